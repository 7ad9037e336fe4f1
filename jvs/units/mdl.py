"""Gouvêa, Ezzat and Raj's subwords: recursive splitting under λ L(Q|U) + (1 - λ) L(U).

Every distinct substring of the words is a *node*, which is a unit or is split in two. As in Morfessor, all
the words that reach a node share its split.
"""

from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.jit import Array, inline, inner, kernel

NODE = np.dtype([("count", "i8"), ("split", "i8")])
TOTALS = np.dtype([("tokens", "f8"), ("entropy", "f8"), ("spelling", "f8")])  # Σc, Σ c log c, and L(U)
_MOST_SUBSTRINGS = 1 << 28
_MOST_ROUNDS, _LEAST_GAIN = 30, 1e-4


class _Forest(NamedTuple):
    ids: Array  # the node of the substring from `start` to `end` is at offsets[start] + end
    offsets: Array
    spelled: Array  # the cost of all the symbols before each place
    nodes: Array
    totals: Array
    counting: Array  # two stacks of spans
    splitting: Array


class Splitter:
    """`words` are distinct sequences of symbols, and `costs` has each symbol's -log p."""

    def __init__(self, words: Sequence[Sequence[int]], counts: Sequence[int], costs: Array) -> None:
        symbols, lengths = np.fromiter(chain(*words), np.int64), np.array(list(map(len, words)))
        self._bounds, self._counts = np.append(0, lengths.cumsum()), np.array(counts, np.int64)
        starts = np.arange(len(symbols))
        left = self._bounds[1:].repeat(lengths) - starts
        if left.sum() > _MOST_SUBSTRINGS:
            raise InputError(
                "the words have over 2^28 substrings; give text that is cut into words, or less of it"
            )
        offsets, ids = left.cumsum() - left - starts - 1, np.zeros(left.sum(), np.int32)
        found, count = np.zeros(len(symbols), np.int64), 0
        for length in range(1, lengths.max() + 1):
            starts, found = starts[left[starts] >= length], found[left[starts] >= length]
            distinct, found = np.unique(
                found * len(costs) + symbols[starts + length - 1], return_inverse=True
            )
            ids[offsets[starts] + starts + length], count = count + found, count + len(distinct)
        stacks = (np.zeros((lengths.max() + 1, 2), np.int64) for _ in range(2))
        spelled = np.append(0, costs[symbols].cumsum())
        self._forest = _Forest(ids, offsets, spelled, np.zeros(count, NODE), np.zeros(1, TOTALS), *stacks)
        self._singles = len(np.unique(symbols))

    def train(self, weight: float, seed: int) -> float:
        """From whole words, with `weight` as λ. Returns the cost, as it has been kept up all along."""
        forest, random = self._forest, np.random.default_rng(seed)
        forest.nodes[:] = forest.totals[:] = 0
        cost = _add_words(forest, self._bounds, self._counts, weight)
        for _ in range(_MOST_ROUNDS):
            before, cost = cost, _resplit(forest, self._bounds, random.permutation(len(self._counts)), weight)
            if before - cost <= _LEAST_GAIN * cost:
                break
        return cost

    def size(self) -> int:
        """Every single symbol counts, since new words may need it."""
        longer = self._forest.nodes[self._singles :]
        return self._singles + int(np.count_nonzero((longer["count"] > 0) & (longer["split"] == 0)))

    def cuts(self) -> Iterator[list[int]]:
        """For each word, where its units end."""
        is_end = np.zeros(self._bounds[-1] + 1, bool)
        _mark_ends(self._forest, self._bounds, is_end)
        ends, bounds = is_end.tolist(), self._bounds.tolist()
        for start, end in zip(bounds, bounds[1:], strict=False):  # noqa: RUF007
            yield [place - start for place in range(start + 1, end + 1) if ends[place]]


@kernel
def _add_words(forest: _Forest, bounds: Array, counts: Array, weight: float) -> float:
    for word in range(len(counts)):
        _add(forest, bounds[word], bounds[word + 1], counts[word])
    return _cost(forest, weight)


@kernel
def _resplit(forest: _Forest, bounds: Array, order: Array, weight: float) -> float:
    stack = forest.splitting
    for word in order:
        stack[0, 0], stack[0, 1], depth = bounds[word], bounds[word + 1], 1
        while depth:
            depth -= 1
            start, end = stack[depth, 0], stack[depth, 1]
            if end - start > 1:
                depth = _push_halves(stack, depth, start, _choose_split(forest, start, end, weight), end)
    return _cost(forest, weight)


@inner
def _choose_split(forest: _Forest, start: int, end: int, weight: float) -> int:
    """Take a node out, and put it back in the cheapest way. Returns its split, which is 0 for none."""
    node, totals = forest.nodes[forest.ids[forest.offsets[start] + end]], forest.totals[0]
    count, best, lowest = node.count, 0, np.inf
    _add(forest, start, end, -count)
    tokens, entropy, spelling = totals.tokens, totals.entropy, totals.spelling
    for split in range(end - start):
        node.split = split
        _add(forest, start, end, count)
        cost = _cost(forest, weight)
        if cost < lowest:
            best, lowest = split, cost
        _add(forest, start, end, -count)
        totals.tokens, totals.entropy, totals.spelling = tokens, entropy, spelling  # without rounding errors
    node.split = best
    _add(forest, start, end, count)
    return best


@inner
def _add(forest: _Forest, start: int, end: int, count: int) -> None:
    stack, totals = forest.counting, forest.totals[0]
    stack[0, 0], stack[0, 1], depth = start, end, 1
    while depth:
        depth -= 1
        first, last = stack[depth, 0], stack[depth, 1]
        node = forest.nodes[forest.ids[forest.offsets[first] + last]]
        old, new = node.count, node.count + count
        if not node.split:
            totals.tokens += count
            totals.entropy += new * np.log(max(new, 1)) - old * np.log(max(old, 1))
            totals.spelling += (int(new > 0) - int(old > 0)) * (forest.spelled[last] - forest.spelled[first])
        depth = _push_halves(stack, depth, first, node.split, last)
        node.count, node.split = new, node.split if new else 0


@kernel
def _mark_ends(forest: _Forest, bounds: Array, is_end: Array) -> None:
    stack = forest.counting
    for word in range(len(bounds) - 1):
        stack[0, 0], stack[0, 1], depth = bounds[word], bounds[word + 1], 1
        while depth:
            depth -= 1
            start, end = stack[depth, 0], stack[depth, 1]
            is_end[end] = True
            depth = _push_halves(
                stack, depth, start, forest.nodes[forest.ids[forest.offsets[start] + end]].split, end
            )


@inline
def _push_halves(stack: Array, depth: int, start: int, split: int, end: int) -> int:
    if not split:
        return depth
    stack[depth, 0], stack[depth, 1], stack[depth + 1, 0], stack[depth + 1, 1] = (
        start + split,
        end,
        start,
        start + split,
    )
    return depth + 2


@inline
def _cost(forest: _Forest, weight: float) -> float:
    totals = forest.totals[0]
    corpus = totals.tokens * np.log(totals.tokens) - totals.entropy
    return weight * corpus + (1 - weight) * totals.spelling  # type: ignore[no-any-return]
