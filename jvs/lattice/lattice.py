"""A recognizer's alternatives for one utterance, whatever file they came from."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jvs.errors import Message
from jvs.jit import Array, kernel

LN10 = math.log(10)
# Scores are natural logs, unscaled. `graph` is scaled as the LM's score is, and holds whatever else the
# recognizer's graph added. `word` is a place in the lattice's words, where the first is no word.
ARC = np.dtype([("source", "i4"), ("target", "i4"), ("word", "i4"), ("acoustic", "f8"), ("graph", "f8")])
NO_WORD = ""
Scores = Sequence[float] | Array


class Weights(NamedTuple):
    """What a file says of the LM scale and the word penalty, or what is usual for its format."""

    lm_scale: float
    word_penalty: float = 0.0  # in the file's own logarithm
    log_unit: float = 1.0  # the natural log of that logarithm's base
    is_stated: bool = False


@dataclass(frozen=True)
class Lattice:
    """Every path leads from node 0 to the last node, through rising numbers. Arcs are sorted by source."""

    id: str
    words: list[str]
    arcs: Array
    weights: Weights
    times: Array = field(default_factory=lambda: np.zeros(0))  # by node, if known
    holds_old_lm: bool = False  # `graph` includes the first pass's LM score

    @property
    def nodes(self) -> int:
        return int(self.arcs["target"][-1]) + 1


class Fault(NamedTuple):
    """An utterance whose lattice cannot be used."""

    id: str
    problem: str


class UnusableError(ValueError):
    """Says what is wrong with one lattice."""

    @property
    def message(self) -> Message:
        """What `str` gives, but still able to take the command line's wording."""
        return Message(*self.args)


def make_arcs(
    sources: Sequence[int], targets: Sequence[int], words: Sequence[str], acoustic: Scores, graph: Scores
) -> tuple[list[str], Array]:
    """The distinct words, and arcs that are not yet in order."""
    numbers = {word: number for number, word in enumerate(dict.fromkeys([NO_WORD, *words]))}
    arcs = np.zeros(len(words), ARC)
    arcs["source"], arcs["target"], arcs["word"] = sources, targets, list(map(numbers.__getitem__, words))
    arcs["acoustic"], arcs["graph"] = acoustic, graph
    scores = arcs["acoustic"] + arcs["graph"]
    if not (scores < 1e30).all():
        raise UnusableError("one of its scores is not a number")
    return list(numbers), arcs[scores > -1e30]


def in_order(arcs: Array, nodes: int, start: int, end: int) -> tuple[Array, Array]:
    """The arcs that lie on complete paths, as a Lattice has them, and the old number of each node."""
    if not len(arcs):
        raise UnusableError("it is empty")
    arcs = arcs[np.argsort(arcs["source"], kind="stable")]
    firsts = np.searchsorted(arcs["source"], np.arange(nodes + 1))
    waiting, order = np.bincount(arcs["target"], minlength=nodes), np.zeros(nodes, np.int64)
    if _sort_nodes(arcs, firsts, waiting, order) < nodes:
        raise UnusableError("it has a cycle")
    marks = np.zeros(nodes, np.uint8)
    _mark_paths(arcs, firsts, order, start, end, marks)
    kept = order[marks[order] == _ON_A_PATH]
    if len(kept) < 2:
        raise UnusableError("no path leads from its start to its end")
    numbers = np.full(nodes, -1)
    numbers[kept] = np.arange(len(kept))
    arcs["source"], arcs["target"] = numbers[arcs["source"]], numbers[arcs["target"]]
    arcs = arcs[(arcs["source"] >= 0) & (arcs["target"] >= 0)]
    return arcs[np.argsort(arcs["source"], kind="stable")], kept


_REACHED, _ON_A_PATH = 1, 2


@kernel
def _sort_nodes(arcs: Array, firsts: Array, waiting: Array, order: Array) -> int:
    """Kahn's algorithm. Returns how many nodes no cycle holds back."""
    count = done = 0
    for node in range(len(waiting)):
        order[count] = node
        count += waiting[node] == 0
    while done < count:
        for arc in arcs[firsts[order[done]] : firsts[order[done] + 1]]:
            waiting[arc.target] -= 1
            if waiting[arc.target] == 0:
                order[count] = arc.target
                count += 1
        done += 1
    return count


@kernel
def _mark_paths(arcs: Array, firsts: Array, order: Array, start: int, end: int, marks: Array) -> None:
    marks[start] = _REACHED
    for node in order:
        for arc in arcs[firsts[node] : firsts[node + 1]]:
            marks[arc.target] |= marks[node]
    marks[end] *= _ON_A_PATH
    for place in range(len(order) - 1, -1, -1):
        node = order[place]
        for arc in arcs[firsts[node] : firsts[node + 1]]:
            if marks[node] and marks[arc.target] == _ON_A_PATH:
                marks[node] = _ON_A_PATH
