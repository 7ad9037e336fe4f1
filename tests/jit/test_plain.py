"""Kernels as plain Python give what compiled kernels give."""

import os
import subprocess
import sys
from typing import NamedTuple

import numpy as np
import pytest

import jvs
from jvs.jit import inline, inner, kernel, load_eight, macro, plain, prefetch, trailing_zeros

PLAIN = {"NUMBA_DISABLE_JIT": "1"}
ARC = np.dtype([("source", "i2"), ("size", "u1"), ("head", "u1", 2), ("cost", "f4")])
TABLE = np.array([200, 100], np.uint8)
SCATTER = 0x2545F4914F6CDD1D
HIGH = np.uint64(1 << 63)
DEBUGGED = """\
import sys, numpy as np
from jvs.jit import inline, kernel
@inline
def doubled(arc):
    print("seen", arc)
    return 2 * arc.source
@kernel
def first(arcs) -> int:
    return doubled(arcs[0])
print(first(np.array([(100,)], [("source", "i1")])), "numba" in sys.modules)
"""


class Given(NamedTuple):
    data: np.ndarray
    arcs: np.ndarray
    zero: int


@macro
def middle(data):
    return data[1:3]


@inline
def hashed(data):
    code = 1
    for byte in data:
        code *= 1000003
        code = code * 31 + byte
    return code


@inner
def halves(number, by=2):
    return number // by, number % by


@kernel
def awkward(given, whole, real) -> bool:
    data, arc, other = given.data, given.arcs[0], given.arcs[1]
    prefetch(data, 99)
    whole[0] = data[0] + data[1] + TABLE[0] * TABLE[1] - 1000 * middle(data)[1]
    whole[1], whole[2] = hashed(data) >> 7, data[0] * SCATTER % 1001
    whole[3], whole[4] = load_eight(data, 1), trailing_zeros(data[0] << 60)
    whole[5] = np.int64((np.uint64(load_eight(data, 0)) | HIGH) * np.uint64(SCATTER) >> np.uint64(3))
    whole[6], whole[7] = halves(-7)
    whole[8], whole[9] = 5 // given.zero, np.int32(data[0] << 24)
    whole[10] = (data[0] > 0) + (data[1] > 0) + ~(data[2] > 0)
    arc.source, arc.size, arc.head[1] = 40000, -1, 258
    arc.size += 3
    other["source"] = arc.source - arc.head[1]
    data[4:8].view(np.int32)[0] = -2
    real[0], real[1], real[2] = arc.cost + other.cost, arc.cost * 0.1, arc.cost / other.cost
    real[3], real[4], real[5] = -1 / given.zero, np.log(given.zero), np.log1p(np.exp(-0.3))
    return arc.source < 0


@kernel
def element(values, index) -> int:
    return values[index]


def test_numbers_records_and_calls_behave_as_when_compiled():
    def results(call):
        given = Given(np.arange(250, 241, -1, dtype=np.uint8), np.zeros(2, ARC), 0)
        given.arcs["cost"] = 0.1, 0.7
        whole, real = np.zeros(11, np.int64), np.zeros(6)
        result = call(given, whole, real)
        return repr(result), whole.tolist(), real.tolist(), given.data.tolist(), given.arcs.tobytes()

    assert results(lambda *values: plain.run(awkward, values)) == results(awkward)


@pytest.mark.parametrize("index", [-1, 3])
def test_an_index_outside_the_array_is_an_error_at_its_line(index):
    with pytest.raises(IndexError) as caught:
        plain.run(element, (np.arange(3), index))
    assert "return values[index]" in [str(entry.statement).strip() for entry in caught.traceback]


def test_print_and_breakpoints_work_without_numba(tmp_path):
    (tmp_path / "program.py").write_text(DEBUGGED)
    shown = subprocess.check_output(
        [sys.executable, "-m", "pdb", tmp_path / "program.py"],
        input="break 6\ncontinue\np arc.source + 1000\ncontinue\nquit\n",
        env={**os.environ, **PLAIN},
        text=True,
    )
    for expected in ("seen Record(source=100)", "program.py(6)doubled()", "1100", "200 False"):
        assert expected in shown


def both(run, *arguments, **options):
    """The output, which must be the same either way."""
    compiled, interpreted = run(*arguments, **options), run(*arguments, **options, env=PLAIN)
    assert "runs as plain Python" in interpreted.stderr
    assert interpreted.stdout == compiled.stdout
    return compiled.stdout


def test_normalizing(run, queries, example_model):
    assert "東:ヒガシ" in both(run, "normalize", queries)
    rows = "text\treading\n今日の雨\tキョウノアメ\n露天の3本\t\n京都の歴史\tキョウトノレシ\n雨\tパンダ\n"
    for model in ((), ("--model", example_model)):
        assert "レシ" in both(run, "normalize", "-", "--to", "jsonl", *model, stdin=rows)


def test_scoring(run):
    assert "CER" in both(run, "score", "examples/reference.tsv", "examples/system-a.txt")


def test_language_models(run, tmp_path):
    (tmp_path / "lm.arpa").write_text(both(run, "lm", "train", "examples/corpus.txt", "-o", "-"))
    assert "erplexity" in both(run, "lm", "ppl", tmp_path / "lm.arpa", "examples/corpus.txt")


def test_decoding(run, example_model, tmp_path):
    pytest.importorskip("pynini")
    graph = jvs.build_graph(tmp_path / "g", model=example_model, tokens="examples/decode/tokens.txt")
    assert "今日の雨" in both(
        run, "decode", "examples/decode/scores.ark", "--graph", graph.path, "--nbest", 3
    )
