import gc

import numpy as np

from jvs.jit import Array, kernel, prepared


@kernel
def weighted_sum(values: Array, weights: Array, scale: float) -> float:
    total = 0.0
    for index in range(len(values)):
        total += values[index] * weights[index]
    return total * scale


def test_a_prepared_call_sees_new_contents_and_keeps_its_arrays():
    values = np.zeros(100_000)
    call = prepared(weighted_sum, values, np.full(100_000, 2.0), 0.5)
    gc.collect()
    others = [np.full(100_000, 7.0) for _ in range(3)]  # would take the place of freed weights
    for number in (1.0, 3.0):
        values[5] = number
        assert call() == number == weighted_sum(values, others[0], 1.0) / 7
