"""Count n-grams, in sorted order and within a bound on memory.

Only the top order is counted in the text, with as many <s> before each sentence as it takes. Each lower
order is then made of the suffixes of the one above, which also gives Kneser-Ney's adjusted counts.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, kernel
from jvs.lm.corpus import Sentences
from jvs.lm.sorting import COUNT_COLUMNS, counts_of
from jvs.lm.spill import RowFile, Scratch, Sorter
from jvs.lm.vocabulary import END, START
from jvs.progress import report_progress

LARGEST_TALLIED = 7
_BLOCK_ROWS = 1 << 16


class Counted(NamedTuple):
    """The n-grams of some consecutive histories."""

    rows: Array
    counts: Array
    adjusted: Array  # how many words come before each; its count at the top order, or after <s>
    groups: Array  # each n-gram's history, counted from 0
    firsts: Array  # each history's first n-gram


class OrderCounts:
    """The sorted n-grams of one order."""

    def __init__(self, scratch: Scratch, order: int, is_top: bool) -> None:
        self.order, self._is_top = order, is_top
        self._file = RowFile(scratch, order + COUNT_COLUMNS)
        #: How many n-grams have each count, and each adjusted count, up to LARGEST_TALLIED or more.
        self.tallies, self.adjusted_tallies = np.zeros((2, LARGEST_TALLIED + 1), np.int64)

    def __len__(self) -> int:
        return self._file.count

    def append(self, rows: Array) -> None:
        if self.order > 1 and len(rows) and rows[0, 0] <= START:
            rows = rows[rows[:, 1] != START]  # padding, which stands for a shorter n-gram
        self._file.append(rows)
        for tallies, counts in zip((self.tallies, self.adjusted_tallies), self._counts(rows), strict=True):
            tallies += np.bincount(np.minimum(counts, LARGEST_TALLIED), minlength=len(tallies))

    def blocks(self) -> Iterator[Counted]:
        start, size = 0, _BLOCK_ROWS
        while start < len(self):
            rows = self._file.read(start, start + size)
            is_first = np.zeros(len(rows), bool)
            is_first[0] = True
            for column in range(self.order - 1):
                is_first[1:] |= rows[1:, column] != rows[:-1, column]
            firsts = np.flatnonzero(is_first)
            if start + size < len(self):  # the last history may go on
                if len(firsts) == 1:
                    size *= 2
                    continue
                rows, firsts = rows[: firsts[-1]], firsts[:-1]
            yield Counted(rows, *self._counts(rows), np.cumsum(is_first[: len(rows)]) - 1, firsts)
            start, size = start + len(rows), _BLOCK_ROWS

    def _counts(self, rows: Array) -> tuple[Array, Array]:
        counts = counts_of(rows)
        return counts, counts if self._is_top else np.where(rows[:, 0] == START, counts, rows[:, -1])


def count_ngrams(
    scratch: Scratch, text: Iterable[Sentences], tokens: int, order: int, word_count: int
) -> list[OrderCounts]:
    """`tokens` is how many ids the text has."""
    sorter, done = Sorter(scratch, order, word_count, tokens), 0
    for sentences in text:
        report_progress("Counting", done / tokens, done)
        sorter.add(windows_of(sentences, order))
        done += len(sentences.ids)
    return with_lower_orders(scratch, sorter.sorted(), tokens, order, word_count)


def windows_of(sentences: Sentences, order: int) -> Array:
    rows = np.empty((len(sentences.ids), order + COUNT_COLUMNS), np.uint32)
    _windows(*sentences, rows)
    return rows


def with_lower_orders(
    scratch: Scratch, top: Iterable[Array], most_rows: int, order: int, word_count: int
) -> list[OrderCounts]:
    """From the sorted rows of the top order, padded with <s>."""
    orders: list[OrderCounts] = []
    for length in range(order, 0, -1):
        counts = OrderCounts(scratch, length, length == order)
        lower, passed = Sorter(scratch, length - 1, word_count, most_rows * (length > 1)), 0
        for block in top:
            for rows in np.split(block, range(_BLOCK_ROWS, len(block), _BLOCK_ROWS)):
                counts.append(rows)
                rows[:, -1] = 1
                if length > 1:
                    lower.add(rows[:, 1:])
            passed += len(block)
        orders.insert(0, counts)
        top, most_rows = lower.sorted(), passed
    return orders


@kernel
def _windows(ids: Array, weights: Array, rows: Array) -> None:
    """A row for each word: the n-gram that ends in it, with its sentence's weight."""
    order, first, sentence = rows.shape[1] - COUNT_COLUMNS, 0, 0
    for index in range(len(ids)):
        for column in range(order):
            at = index - (order - 1 - column)
            rows[index, column] = ids[at] if at >= first else START
        weight = weights[sentence]
        rows[index, order], rows[index, order + 1], rows[index, order + 2] = (
            weight & 0xFFFFFFFF,
            weight >> 32,
            0,
        )
        if ids[index] == END:
            first, sentence = index + 1, sentence + 1
