"""Sort rows of word ids, and add up the counts of equal ones.

A row is `order` word ids and then, if it is counted, three more columns: the low and high halves of its
count, and how many different words came before it.
"""

import numpy as np

from jvs.jit import Array, inline, kernel

COUNT_COLUMNS = 3


def distinct(rows: Array, word_count: int, order: int | None = None, spare: Array | None = None) -> Array:
    """The sorted, merged rows. They lie in the memory of `rows` or `spare`; both are overwritten."""
    order = order or rows.shape[1]
    rows = np.ascontiguousarray(rows)
    other = np.empty_like(rows) if spare is None else spare.reshape(-1)[: rows.size].reshape(rows.shape)
    places = np.empty(word_count + 1, np.int64)
    for column in range(order - 1, -1, -1):
        _sort_by(rows, column, places, other)
        rows, other = other, rows
    return rows[: _merge_equal(rows, order)]


def counts_of(rows: Array) -> Array:
    return rows[:, -3] | rows[:, -2].astype(np.int64) << 32  # type: ignore[no-any-return]


@kernel
def _sort_by(rows: Array, column: int, places: Array, out: Array) -> None:
    """A counting sort, which keeps the order of rows with the same word."""
    for word in range(len(places)):
        places[word] = 0
    for row in range(len(rows)):
        places[rows[row, column] + 1] += 1
    for word in range(1, len(places)):
        places[word] += places[word - 1]
    for row in range(len(rows)):
        place = places[rows[row, column]]
        places[rows[row, column]] = place + 1
        _copy(rows, row, out, place)


@kernel
def _merge_equal(rows: Array, order: int) -> int:
    kept = 0
    for row in range(len(rows)):
        same = 0
        while kept and same < order and rows[row, same] == rows[kept - 1, same]:
            same += 1
        if same < order:
            _copy(rows, row, rows, kept)
            kept += 1
        elif rows.shape[1] > order:
            low = np.int64(rows[kept - 1, order]) + np.int64(rows[row, order])
            rows[kept - 1, order] = low & 0xFFFFFFFF
            rows[kept - 1, order + 1] += np.int64(rows[row, order + 1]) + (low >> 32)
            rows[kept - 1, order + 2] += rows[row, order + 2]
    return kept


@inline
def _copy(source: Array, row: int, target: Array, place: int) -> None:
    for column in range(source.shape[1]):
        target[place, column] = source[row, column]
