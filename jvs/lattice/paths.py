"""A lattice's best paths."""

import heapq
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, kernel
from jvs.lattice.lattice import Lattice

_Trail = tuple[int, "_Trail"] | None  # a path's last arc, and the trail before it


class Path(NamedTuple):
    """The scores are natural logs, unscaled. `acoustic` is all but the LM's score and the word penalty."""

    words: tuple[str, ...]
    acoustic: float
    lm: float


def best_arcs(lattice: Lattice, scores: Array, is_shown: Array, most: int) -> list[Array]:
    """The arcs of the paths with the highest scores that differ in the words that are shown."""
    ahead, choices = np.full(lattice.nodes, -np.inf), np.zeros(lattice.nodes, np.int64)
    best = np.empty(lattice.nodes, np.int64)
    best = best[: _best_path(lattice.arcs, scores, ahead, choices, best)]
    return [best] if most == 1 else list(_distinct_paths(lattice, is_shown, scores, ahead, most))


def words_along(lattice: Lattice, path: Array, is_shown: Array) -> tuple[str, ...]:
    return tuple(
        lattice.words[word] for word in lattice.arcs["word"][path].tolist() if word and is_shown[word]
    )


def _distinct_paths(
    lattice: Lattice, is_shown: Array, scores: Array, ahead: Array, most: int
) -> Iterator[Array]:
    """A* with exact estimates. Of paths that reach a node with the same words, only the first goes on."""
    arcs, serial = lattice.arcs, count()
    firsts = np.searchsorted(arcs["source"], np.arange(lattice.nodes + 1)).tolist()
    losses = (ahead[arcs["source"]] - (scores + ahead[arcs["target"]])).tolist()
    targets, words = arcs["target"].tolist(), (arcs["word"] * is_shown[arcs["word"]]).tolist()
    # Of equal paths the newest goes first, or ties would make the search breadth-first.
    waiting: list[tuple[float, int, int, int, _Trail]] = [(0.0, 0, 0, 0, None)]
    seen: set[tuple[int, int]] = set()
    sentences: dict[
        tuple[int, int], int
    ] = {}  # a number for each sequence: by that of its start, and its last word
    while waiting and most:
        loss, _, node, said, trail = heapq.heappop(waiting)
        if (node, said) in seen:
            continue
        seen.add((node, said))
        if node == lattice.nodes - 1:
            most -= 1
            yield np.array(list(_backwards(trail))[::-1])
        for arc in reversed(range(firsts[node], firsts[node + 1])):
            longer = sentences.setdefault((said, words[arc]), len(sentences) + 1) if words[arc] else said
            heapq.heappush(waiting, (loss + losses[arc], -next(serial), targets[arc], longer, (arc, trail)))


def _backwards(trail: _Trail) -> Iterator[int]:
    while trail:
        arc, trail = trail
        yield arc


@kernel
def _best_path(arcs: Array, scores: Array, ahead: Array, choices: Array, path: Array) -> int:
    """Fill `ahead` with each node's best score to the end, and `path` with arcs. Returns how many."""
    ahead[len(ahead) - 1] = 0
    for index in range(len(arcs) - 1, -1, -1):
        source, score = arcs[index].source, scores[index] + ahead[arcs[index].target]
        if not score < ahead[source]:
            ahead[source], choices[source] = score, index
    node = length = 0
    while node < len(ahead) - 1:
        path[length], node = choices[node], arcs[choices[node]].target
        length += 1
    return length
