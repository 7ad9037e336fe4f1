import gc

import numpy as np

from jvs.jit import Array, kernel, prepared
from jvs.jit.cache_key import describe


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


def test_a_dtype_read_from_a_file_shares_its_machine_code(tmp_path):
    aligned = np.dtype([("small", "u1"), ("large", "i4")], align=True)
    np.save(tmp_path / "a.npy", np.zeros(1, aligned))
    packed = np.dtype([("small", "u1"), ("large", "i4")])
    keys = [repr(describe(kind, {})) for kind in (aligned, np.load(tmp_path / "a.npy").dtype, packed)]
    assert keys[0] == keys[1] != keys[2]
