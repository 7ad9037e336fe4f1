import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

from jvs.jit import by_reference, inner, kernel

PROGRAM = """
import sys, numpy as np
from jvs.jit import inline, kernel
STEP = {step}
@inline
def bump(value): return value + STEP
@kernel
def total(values) -> int:
    result = 0
    for index in range(len(values)): result += bump(values[index])
    return result
print(total(np.arange(3)), "numba" in sys.modules)
"""


class Pair(NamedTuple):
    matrix: np.ndarray
    scale: float


@kernel
def scaled_trace(pair, offset, out) -> float:
    result = 0.0
    for index in range(len(out)):
        out[index] = pair.matrix[index, index + offset]
        result += pair.scale * out[index]
    return result


def test_arguments_reach_the_kernel():
    out = np.zeros(2, np.int16)
    assert scaled_trace(Pair(np.arange(6, dtype=np.int32).reshape(2, 3), 0.5), 1, out) == 3.0
    assert out.tolist() == [1, 5]
    with pytest.raises(TypeError, match="contiguous"):
        scaled_trace(Pair(np.zeros((3, 3)).T[1:], 1.0), 0, out)


def test_machine_code_is_reused_until_it_is_stale_or_damaged(tmp_path):
    def run(step):
        environment = {**os.environ, "JVS_CACHE_DIR": str(tmp_path)}
        command = [sys.executable, "-c", PROGRAM.format(step=step)]
        return subprocess.check_output(command, env=environment, text=True).split()

    assert run(1) == ["6", "True"]
    assert run(1) == ["6", "False"]
    (stored,) = (tmp_path / "kernels").iterdir()
    stored.write_bytes(stored.read_bytes()[:-9] + b"123456789")
    assert run(1) == ["6", "True"]
    assert run(2) == ["9", "True"]


@by_reference
class Shelf(NamedTuple):
    flag: int
    pair: Pair
    counts: np.ndarray


@inner
def count_on(shelf, index):
    shelf.counts[index] += shelf.flag
    return shelf.pair.scale * shelf.pair.matrix[1, index]


@kernel
def read_shelves(first, between, second) -> float:
    return count_on(first, 0) + count_on(second, between)


def test_a_tuple_by_reference_gives_the_fields_of_each_call():
    for scale in (0.5, 2.0):
        first = Shelf(1, Pair(np.arange(6, dtype=np.int32).reshape(2, 3), scale), np.zeros(3, np.uint8))
        second = Shelf(7, Pair(np.full((2, 3), 10, np.int32), 3.0), np.zeros(3, np.uint8))
        assert read_shelves(first, 2, second) == 3 * scale + 30
        assert (first.counts.tolist(), second.counts.tolist()) == ([1, 0, 0], [0, 0, 7])
