"""What one value means as a sentence, a text, an id or a cell of another column."""

import sys
from collections.abc import Mapping, Sequence
from typing import Any

from jvs.errors import InputError
from jvs.formats.transcripts.records import Transcript, TranscriptBatch

Sentence = str | tuple[str, str | None] | Transcript
_CONTAINERS = (bytes, bytearray, memoryview, list, tuple, set, frozenset, Mapping)
_NEVER_MISSING = {str, int, bool, type(None)}


class RowsError(InputError, TypeError):
    """What was given in memory is not rows, or could be read in more than one way."""


def is_a(value: object, library: str, *classes: str) -> bool:
    """`isinstance` without an import: if a library is not loaded, nothing came from it."""
    module = sys.modules.get(library)
    return module is not None and any(isinstance(value, getattr(module, name, ())) for name in classes)


def is_missing(value: object) -> bool:
    """None, NaN, NaT or `pd.NA`."""
    if isinstance(value, float) or is_a(value, "numpy", "floating", "datetime64", "timedelta64"):
        return bool(value != value)
    pandas = sys.modules.get("pandas")
    return value is None or (pandas is not None and (value is pandas.NA or value is pandas.NaT))


def is_nested(value: object) -> bool:
    """Whether it is more than one string, number or date, as audio is."""
    return isinstance(value, _CONTAINERS) or bool(getattr(value, "ndim", 0))


def as_batch(rows: Sequence[Sentence]) -> TranscriptBatch:
    """A row without an id has None there."""
    batch = TranscriptBatch()
    for index, row in enumerate(rows):
        name, text, reading = None, row, None
        if isinstance(row, Transcript):
            name, text, reading = row.id, row.text, row.reading
            for column, value in row.extras.items():
                if column not in batch.extras:
                    batch.extras[column] = [None] * len(rows)
                batch.extras[column][index] = value
            if row.problem:
                batch.problems[index] = row.problem
            if row.confirmed:
                batch.confirmed.add(index)
        elif isinstance(row, tuple | list) and len(row) == 2:
            text, reading = row
        if not isinstance(text, str) or not isinstance(reading, str | None):
            text, reading = _part_of(row, text), _part_of(row, reading)
        batch.ids.append(name)  # type: ignore[arg-type]
        batch.texts.append(text)
        batch.readings.append(reading or "")
    return batch


def _part_of(row: object, value: object) -> str:
    if isinstance(value, str):
        return value
    if is_missing(value):
        return ""
    raise RowsError(
        f"a row is a text, a (text, reading) pair of strings, a Transcript or a dict, not {row!r:.80}"
    )


def as_strings(cells: list[Any], column: str) -> list[str]:
    """The cells of a text or reading column. A number is refused, since 007 and 7 are read differently."""
    if set(map(type, cells)) <= {str}:
        return cells
    strings = []
    for cell in cells:
        if isinstance(cell, str):
            strings.append(cell)
        elif is_missing(cell):
            strings.append("")
        else:
            remedy = "decode it" if isinstance(cell, bytes) else "load it as strings, or name another column"
            raise RowsError(f"{column} must hold strings, not {cell!r:.60}; {remedy}")
    return strings


def as_ids(cells: list[Any], column: str) -> list[Any]:
    """Strings, and None where there is no id."""
    if set(map(type, cells)) <= {str, int}:
        return [str(cell).strip() or None for cell in cells]
    return [_as_id(cell, column) for cell in as_plain(cells)]


def _as_id(cell: object, column: str) -> str | None:
    if cell is None:
        return None
    if isinstance(cell, bool) or is_nested(cell):
        raise RowsError(f"{column} cannot be the ids, since it holds {cell!r:.60}; give another as id_column")
    return str(as_whole(cell)).strip() or None


def as_whole(cell: object) -> object:
    """7 for 7.0, since one gap makes pandas turn a column of integers into floats."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


def as_plain(cells: list[Any]) -> list[Any]:
    """Python's own numbers in place of numpy's, and None for whatever is missing."""
    if set(map(type, cells)) <= _NEVER_MISSING:
        return cells
    return [None if is_missing(cell) else _unwrapped(cell) for cell in cells]


def _unwrapped(cell: Any) -> Any:
    is_scalar = getattr(cell, "ndim", None) == 0 and not is_a(cell, "numpy", "datetime64", "timedelta64")
    return cell.item() if is_scalar else cell
