"""Put a trie together, one order after another."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.jit import Array
from jvs.lm.lookup import find_nodes, log_probabilities
from jvs.lm.sorting import distinct
from jvs.lm.trie import LOG_ZERO, Trie, blocks, link_suffixes, order_of

MAX_NODES = (1 << 32) - 1


class Builder:
    """Call `begin_order`, then `add` its n-grams in sorted order, then `end_order`."""

    def __init__(self, unigrams: Array, room: int = 0) -> None:
        """`room` is for that many more n-grams. Beyond it, the arrays grow."""
        self._firsts, self._size = [0, len(unigrams)], len(unigrams)
        self._words = np.empty(len(unigrams) + room, np.uint32)
        self._probabilities = np.empty(len(unigrams) + room, np.float32)
        self._words[: self._size], self._probabilities[: self._size] = np.arange(self._size), unigrams
        self._children = np.full(1, len(unigrams), np.uint32)
        #: Those of the last finished order can be set once the next has begun.
        self.backoffs = np.zeros(0, np.float32)

    def trie(self) -> Trie:
        """The finished orders, without suffixes. It is good only until more is added."""
        nodes, histories = self._firsts[-1], self._firsts[-2]
        lower = self.backoffs[:histories], self._children[: histories + 1]
        firsts = np.array(self._firsts, np.int64)
        return Trie(firsts, self._words[:nodes], self._probabilities[:nodes], *lower, np.zeros(0, np.uint32))

    def begin_order(self) -> None:
        # Resizing in place lets the system move pages rather than copy them.
        self.backoffs.resize(self._size, refcheck=False)
        self._children.resize(self._size + 1, refcheck=False)

    def add(self, histories: Array, words: Array, probabilities: Array | float) -> None:
        self.append(words, probabilities)
        if len(words):
            counts = np.bincount(histories - histories[0]).astype(np.uint32)
            self._children[histories[0] + 1 : histories[-1] + 2] += counts

    def append(self, words: Array, probabilities: Array | float) -> None:
        """N-grams in any order, for a caller that will sort and count them through `open_order`."""
        start, self._size = self._size, self._size + len(words)
        if self._size > MAX_NODES:
            raise InputError(f"a model holds at most {MAX_NODES:,} n-grams; set cut-offs, or grow it")
        put(self._words, start, self._size, words)
        put(self._probabilities, start, self._size, probabilities)

    def open_order(self) -> tuple[Array, Array, Array]:
        """The words and probabilities of the unfinished order, and each history's count of n-grams."""
        histories, start = self._firsts[-2:]
        nodes = slice(start, self._size)
        return self._words[nodes], self._probabilities[nodes], self._children[histories + 1 :]

    def end_order(self) -> None:
        counted = self._children[self._firsts[-2] :]
        np.cumsum(counted, out=counted)
        self._firsts.append(self._size)

    def finish(self, *, keeps_empty_orders: bool = False) -> Trie:
        """Otherwise those above the second are left off."""
        while not keeps_empty_orders and len(self._firsts) > 3 and self._firsts[-1] == self._firsts[-2]:
            self._firsts.pop()
        trie = self.trie()
        if order_of(trie) > 3:
            trie = trie._replace(suffixes=np.zeros(len(trie.backoffs) - trie.firsts[2], np.uint32))
            link_suffixes(trie)
        return trie


def put(array: Array, start: int, stop: int, values: Array | float) -> None:
    """The array grows in place if it must, which spoils any view of it."""
    if stop > len(array):
        array.resize(stop, refcheck=False)
    array[start:stop] = values


def as_log(probabilities: Array) -> Array:
    return np.log10(np.maximum(probabilities, 10**LOG_ZERO))


def skeleton(word_count: int, orders: Sequence[Array], *, keeps_empty_orders: bool = False) -> Trie:
    """A trie of these n-grams, from order 2, with all their prefixes and suffixes. Its values are all 0.

    A trie needs the prefixes. KenLM, when it loads a model, has room for only a few missing suffixes.
    """
    closed: list[Array] = []
    for rows in reversed(orders):
        parts = [rows, closed[-1][:, :-1], closed[-1][:, 1:]] if closed else [rows]
        closed.append(distinct(np.concatenate(parts), word_count))
    builder = Builder(np.zeros(word_count))
    while closed:
        rows = closed.pop()
        builder.begin_order()
        builder.add(find_nodes(builder.trie(), rows, 0, rows.shape[1] - 1), rows[:, -1], 0.0)
        builder.end_order()
    return builder.finish(keeps_empty_orders=keeps_empty_orders)


class Listed(NamedTuple):
    """The n-grams of one order. The unigrams are in the order of their ids."""

    rows: Array
    probabilities: Array
    backoffs: Array


def completed(orders: Sequence[Listed]) -> Trie:
    """The same distributions, from a trie with the prefixes and suffixes that are not listed."""
    words = len(orders[0].probabilities)
    trie = skeleton(words, [listed.rows for listed in orders[1:]], keeps_empty_orders=True)
    trie.probabilities[words:] = np.nan
    for order, listed in enumerate(orders, 1):
        nodes = find_nodes(trie, listed.rows, 0, order) if order > 1 else slice(words)
        trie.probabilities[nodes] = listed.probabilities
        if order < len(orders):
            trie.backoffs[nodes] = listed.backoffs
    for order in range(2, len(orders) + 1):
        for places, histories, rows, groups in blocks(trie, order):
            lacking = np.flatnonzero(np.isnan(trie.probabilities[places]))
            logs = trie.backoffs[histories][groups[lacking]] + log_probabilities(
                trie, rows[lacking], 1, order
            )
            trie.probabilities[places][lacking] = np.minimum(logs, 0)
    return trie
