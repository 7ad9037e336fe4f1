"""Entropy growing: choose a model's n-grams while their counts stream past, from the lowest order up."""

from collections.abc import Sequence

import numpy as np

from jvs.jit import Array
from jvs.lm.building import skeleton
from jvs.lm.counting import Counted, OrderCounts
from jvs.lm.estimation import Chooser, estimate
from jvs.lm.lookup import find_nodes
from jvs.lm.pruning import choose, loss_of_dropping, subset
from jvs.lm.smoothing import discounter
from jvs.lm.trie import NO_NODE


class _Admission:
    """Keeps the n-grams that pass the threshold, and for a size, raises the threshold as better ones come."""

    def __init__(self, allowed: Chooser, tokens: float, threshold: float, size: int | None) -> None:
        self._allowed, self._tokens, self._threshold, self._size = allowed, tokens, threshold, size
        self.parts: list[tuple[Array, Array]] = []  # rows of one order, and their losses

    def __call__(self, block: Counted, order: int, shares: Array, lower: Array) -> Array:
        seen = np.add.reduceat(block.counts, block.firsts)[block.groups]
        losses = loss_of_dropping(shares, lower, block.groups, seen / self._tokens).astype(np.float32)
        is_admitted = self._allowed(block, order, shares, lower) & (losses >= self._threshold)
        self.parts.append((block.rows[is_admitted, :order], losses[is_admitted]))
        if self._size and sum(len(rows) for rows, _ in self.parts) > self._size * 5 // 4:
            every = np.concatenate([losses for _, losses in self.parts])
            least = self._threshold = np.partition(every, -self._size)[-self._size]
            self.parts = [(rows[losses >= least], losses[losses >= least]) for rows, losses in self.parts]
        return is_admitted


def grown(
    orders: Sequence[OrderCounts], word_count: int, allowed: Chooser, threshold: float, size: int | None
) -> Chooser:
    """The n-grams that Stolcke's criterion admits to a Good-Turing model, among those that are allowed."""
    tokens = sum(float(block.counts.sum()) for block in orders[0].blocks())
    admission = _Admission(allowed, tokens, threshold, size)
    estimate(orders, [discounter("good-turing", counts) for counts in orders], word_count, admission)
    by_order = [
        np.concatenate(
            [
                np.empty((0, order), np.uint32),
                *(rows for rows, _ in admission.parts if rows.shape[1] == order),
            ]
        )
        for order in range(2, len(orders) + 1)
    ]
    trie = skeleton(word_count, by_order)
    losses = np.zeros(len(trie.words), np.float32)
    for rows, own in admission.parts:
        losses[find_nodes(trie, rows, 0, rows.shape[1])] = own
    trie = subset(trie, choose(trie, losses, threshold, size))

    def is_chosen(block: Counted, order: int, shares: Array, lower: Array) -> Array:
        return find_nodes(trie, block.rows, 0, order) != NO_NODE  # type: ignore[no-any-return]

    return is_chosen
