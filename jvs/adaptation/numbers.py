"""The counts and confidences of rows. A cell that is neither gives its row a problem, and stops nothing."""

import math
import re
from typing import Any

from jvs.errors import Kind, Problem
from jvs.formats.transcripts.records import RowNumber, TranscriptBatch

#: In place of a column's name: the one that the reader took for ids.
ID_COLUMN = "\tid"
_MOST_COUNT = 10**15 - 1
_WITH_THOUSANDS = re.compile(r" *[1-9]\d{0,2}(,\d{3})+ *").fullmatch


def counts_of(rows: TranscriptBatch, column: str) -> list[int]:
    counts = []
    for index, cell in enumerate(_cells(rows, column)):
        number = _number(cell)
        if number is None or not (0 <= number <= _MOST_COUNT and number.is_integer()):
            _reject(rows, index, cell, "count", "a whole number of at most 15 digits")
            number = 0
        counts.append(int(number))
    return counts


def confidences_of(rows: TranscriptBatch, column: str) -> list[float | None]:
    """NaN for a row that has none, as after a failed search, and None for one that is rejected."""
    cells = _cells(rows, column)
    numbers = list(map(_number, cells))
    for index, number in enumerate(numbers):
        if number is None or number == math.inf:
            _reject(rows, index, cells[index], "confidence", "a number")
            numbers[index] = None
    return numbers


def _cells(rows: TranscriptBatch, column: str) -> list[Any]:
    if column == ID_COLUMN:
        return ["" if isinstance(name, RowNumber) else name for name in rows.ids]
    return rows.extras.get(column, [None] * len(rows))


def _number(cell: Any) -> float | None:
    """NaN for an empty cell."""
    if isinstance(cell, str):
        cell = cell.replace(",", "" if _WITH_THOUSANDS(cell) else ".").strip() or None
    try:
        return math.nan if cell is None else float(cell)
    except (TypeError, ValueError, OverflowError):
        return None


def _reject(rows: TranscriptBatch, index: int, cell: Any, name: str, wanted: str) -> None:
    fault = f"no {name}" if cell in (None, "") else f"the {name} {cell!r:.30}, which is not {wanted}"
    rows.problems.setdefault(
        index, Problem(f"{rows.place(index)} has {fault}; mend it", kind=Kind.BAD_NUMBER)
    )
    rows.confirmed.discard(index)
