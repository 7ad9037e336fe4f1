"""Peñagarikano and others' units: join the best pair of neighbours, and repeat."""

from collections.abc import Callable, Iterator
from typing import Literal, get_args

import numpy as np

from jvs.jit import Array
from jvs.units import pairs
from jvs.units.text import EDGE, Encoded

Criterion = Literal["frequency", "cc", "mcc"]
Allowed = Callable[[int, int], bool]
HELD_OUT_EVERY = 10
_BATCH, _PATIENCE = 100, 1000  # local search gives up after so many pairs in a row have failed
_FIRST_PAIRS = 1 << 12
_JOINS_A_SHORTLIST = 100


class Merger:
    """Each join takes the next id after the `units` that there are, of which there may come to be `most`."""

    def __init__(
        self, text: Encoded, units: int, most: int, criterion: Criterion, min_count: int, *, holds_out: bool
    ) -> None:
        ids, weights = np.append(EDGE, text.ids).astype(np.int32), np.append(0, text.weights)
        if holds_out:
            weights[1:][(ids[:-1] == EDGE).cumsum() % HELD_OUT_EVERY == 0] *= -1
        places = np.arange(len(ids), dtype=np.int32)
        self.units, self._criterion, self._min_count = units, get_args(Criterion).index(criterion), min_count
        counts = np.zeros(min(most, units + len(ids)) + 1, pairs.UNIT)
        empty = np.zeros(0, pairs.PAIR), np.zeros(0, np.int32), np.zeros(1, np.int64)
        self.chain = pairs.Chain(ids, places - 1, places + 1, weights, counts, *empty)
        self._places = np.split(
            places[np.argsort(ids, kind="stable")], np.bincount(ids, minlength=units).cumsum()[:-1]
        )
        counted = 0
        while counted < len(ids) - 1:
            self._make_room(_FIRST_PAIRS)
            counted = pairs.count_from(self.chain, counted)

    def greedy(self, is_allowed: Allowed) -> Iterator[tuple[int, int]]:
        while (scores := self._scores()).any():
            # A pair's count only falls, and bounds its score. So rarer pairs can wait.
            floor = 0 if self._criterion == pairs.CC else scores.max() / 2
            bounds = self.chain.pairs["count"][: len(scores)] / (2 if self._criterion == pairs.MCC else 1)
            numbers = np.flatnonzero((scores > 0) & (bounds >= floor))
            for _ in range(_JOINS_A_SHORTLIST):
                best = pairs.best_pair(self.chain, self._criterion, self._min_count, numbers, len(scores))
                if best == pairs.NO_PAIR or self._scores(best, best + 1)[0] < floor:
                    break
                left, right = self._take(best)
                if is_allowed(left, right):
                    self._keep(left, self._join(left, right))
                    yield left, right

    def local(self, is_allowed: Allowed) -> Iterator[tuple[int, int]]:
        """Of each ranked batch, the joins that lower the held-out text's perplexity."""
        likelihood, failures = pairs.held_out_likelihood(self.chain, self.units), 0
        while failures < _PATIENCE and (scores := self._scores()).any():
            batch = np.flatnonzero((scores >= np.sort(scores)[-_BATCH:][0]) & (scores > 0))
            for number in batch[np.argsort(-scores[batch], kind="stable")[:_BATCH]].tolist():
                left, right = self._take(number)
                if self.chain.pairs["count"][number] < self._min_count or not is_allowed(left, right):
                    continue
                made = self._join(left, right)
                tried = pairs.held_out_likelihood(self.chain, self.units + 1)
                if tried > likelihood:
                    likelihood, failures = tried, 0
                    self._keep(left, made)
                    yield left, right
                else:
                    failures += 1
                    pairs.undo(self.chain, made, left, right)

    def _scores(self, first: int = 0, end: int | None = None) -> Array:
        scores = np.empty((end or self.chain.used[0]) - first)
        pairs.score_pairs(self.chain, self._criterion, self._min_count, first, scores)
        return scores

    def _take(self, number: int) -> tuple[int, int]:
        self.chain.pairs["is_barred"][number] = True
        return self.chain.pairs[number].item()[:2]  # type: ignore[no-any-return]

    def _join(self, left: int, right: int) -> Array:
        self._make_room(2 * self.units + 1)
        made = np.empty((len(self._places[left]), 2), np.int32)
        return made[: pairs.join(self.chain, self._places[left], left, right, self.units, made)]

    def _keep(self, left: int, made: Array) -> None:
        self._places[left] = self._places[left][self.chain.ids[self._places[left]] == left]
        self._places.append(made[:, 0].copy())
        self.units += 1

    def _make_room(self, more: int) -> None:
        used = int(self.chain.used[0])
        if used + more > len(self.chain.pairs):
            size = 1 << (used + more).bit_length()
            table = np.zeros(size, pairs.PAIR)
            table[:used] = self.chain.pairs[:used]
            self.chain = self.chain._replace(pairs=table, slots=np.full(2 * size, pairs.NO_PAIR, np.int32))
            pairs.rehash(self.chain)
