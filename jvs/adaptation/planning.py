"""What a file's first rows show of how to take all its rows."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jvs.adaptation.numbers import ID_COLUMN
from jvs.errors import InputError
from jvs.formats.tables.column_names import positions_of
from jvs.formats.transcripts.reader import IN_MEMORY, TranscriptBatch, TranscriptReader
from jvs.formats.transcripts.records import RowNumber

FIRST_ROWS = 8192
_FIRST_CHARACTERS = 1_000_000


class Plan(NamedTuple):
    """`counted`, `rated` and `ranked` name the columns of counts, of confidences and of N-best ranks."""

    path: str
    counted: str | None
    rated: str | None
    has_ids: bool
    ranked: str | None
    #: The format itself numbers each list from 1, so a row's rank is enough to judge it.
    ranks_from_one: bool
    keeps_predicted: bool


def first_rows(batches: Iterable[TranscriptBatch], columns: Sequence[str]) -> TranscriptBatch:
    """The same rows wherever the batches end. `columns` are the extra ones that the reader announced."""
    first, characters = TranscriptBatch(extras={name: [] for name in columns}), 0
    for rows in batches:
        count = 0
        while count < min(len(rows), FIRST_ROWS - len(first)) and characters < _FIRST_CHARACTERS:
            characters += len(rows.texts[count])
            count += 1
        first.extend(rows.part(0, count))
        if len(first) == FIRST_ROWS or characters >= _FIRST_CHARACTERS:
            break
    # A batch of JSON lines has late keys in its own order, and also those of the rows after these.
    late = {name: cells for name, cells in first.extras.items() if name not in columns}
    first.extras = {name: first.extras[name] for name in columns} | {
        name: late[name] for name in sorted(late) if any(cell is not None for cell in late[name])
    }
    return first


def find_column(
    reader: TranscriptReader, rows: TranscriptBatch, given: str | int | None, usual: Sequence[str], path: str
) -> str | None:
    names = list(rows.extras)
    for name in usual if given is None else (str(given), f"column_{given}"):
        if found := positions_of(name, names):
            return names[found[0]]
    if given is None or not rows:
        return None
    if str(given) in (
        reader.column_names.get("id"),
        str(reader.positions.get("id", 0 if reader.format == "kaldi" else -1) + 1),
    ):
        return ID_COLUMN
    if numbered := [
        name for name, place in reader.positions.items() if str(place + 1) == str(given) and name in names
    ]:
        return numbered[0]
    choices = f"name one of {', '.join(names)}" if names else "it has only ids, texts and readings"
    raise InputError(f"there is no column {given!r} to take numbers from; {choices}", path)


def log_counts(reader: TranscriptReader, rows: TranscriptBatch) -> str | None:
    """A query log has no header, and only a text and a whole number, which must fall if it comes first."""
    if reader.format == IN_MEMORY or reader.column_names or any(rows.readings):
        return None
    if reader.positions.get("text") != 0:
        given = (name for name in rows.ids if reader.has_ids and not isinstance(name, RowNumber))
        numbers = [int(name) for name in given if name.isdecimal() and len(name) < 100]
        are_most = len(numbers) > max(1, 0.7 * len(rows))
        return ID_COLUMN if are_most and numbers == sorted(numbers, reverse=True) else None
    name = ID_COLUMN if reader.positions.get("id") == 1 else "column_2"
    cells = rows.ids if name == ID_COLUMN else rows.extras.get(name)
    return name if cells and 2 * sum(str(cell).strip().isdecimal() for cell in cells) > len(cells) else None
