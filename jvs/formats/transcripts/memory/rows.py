"""Rows in memory as batches of transcripts. Columns are found by the names that they have in files."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, groupby, islice
from typing import Any, NamedTuple

from jvs.errors import Kind, option
from jvs.formats.tables.column_names import (
    HYPOTHESIS_NAMES,
    REFERENCE_NAMES,
    ROLES,
    best_named,
    fold,
    positions_of,
    role_of,
    written_by_jvs,
)
from jvs.formats.tables.header import column_number
from jvs.formats.transcripts.memory.cells import (
    RowsError,
    as_batch,
    as_ids,
    as_plain,
    as_strings,
    as_whole,
    is_a,
)
from jvs.formats.transcripts.memory.frames import CHUNK_ROWS, Chunk, Frame, holds_nested, index_holds_ids
from jvs.formats.transcripts.memory.hugging_face import lazy_frame
from jvs.formats.transcripts.memory.kinds import Rows, is_lazy_row, unpack
from jvs.formats.transcripts.records import Piece, ReadOptions, Source, Transcript, TranscriptBatch

_SENTENCE_TYPES = {str, tuple, list, Transcript}
_WHOLE_NUMBER_NAMES = {"rank", "順位", "answer"}  # their cells are compared as strings
# These are read whatever they hold, or scoring would pass over a column of token ids in silence.
_SIDE_NAMES = {
    name for side in (REFERENCE_NAMES, HYPOTHESIS_NAMES) for names in side.values() for name in names.split()
}


class _Layout(NamedTuple):
    """Which columns are read, by their 0-based positions."""

    names: Sequence[str]
    roles: dict[str, int]
    extras: dict[str, int]

    @property
    def positions(self) -> list[int]:
        return [*self.roles.values(), *self.extras.values()]

    def batch(self, chunk: Chunk) -> TranscriptBatch:
        """`chunk` has the columns at `positions`."""
        count, main = len(chunk[0]), {}
        for (role, at), cells in zip(self.roles.items(), chunk, strict=False):
            convert = as_ids if role == "id" else as_strings
            main[role] = convert(cells, f"the column {self.names[at]!r}")
        extras = dict(zip(self.extras, map(as_plain, chunk[len(self.roles) :]), strict=True))
        for name in extras:
            if fold(name) in _WHOLE_NUMBER_NAMES:
                extras[name] = list(map(as_whole, extras[name]))
        ids: list[Any] = main.get("id", [None] * count)
        return TranscriptBatch(ids, main["text"], main.get("reading", [""] * count), extras)


class _Part(NamedTuple):
    rows: TranscriptBatch
    layouts: list[_Layout]  # none for sentences, which have no columns


def row_batches(rows: Rows, options: ReadOptions) -> Iterator[TranscriptBatch]:
    """Ids, texts and readings, a few thousand at a time. A row without an id has None there.

    A table's columns are checked at once, but no row is taken before it is needed.
    """
    parts, _ = _open(rows, options, with_extras=False)
    unused = set(options.columns)
    if _has_index_of_ids(rows, options):
        unused.discard("id")

    def batches() -> Iterator[TranscriptBatch]:
        for batch, layouts in parts:
            if unused and not layouts:
                raise _column_error("these rows have no columns; leave out ", min(unused))
            yield batch

    return batches()


def open_rows(rows: Rows, options: ReadOptions) -> Source:
    """The rows as a file's format gives them. Only a table or records have `column_names`."""
    parts, layout = _open(rows, options, with_extras=True)
    # A list's later rows may have more columns than its first, and it is in memory anyway.
    seen = list(parts if isinstance(rows, Sequence) else islice(parts, 1))
    layouts = [layout] if layout else [one for part in seen for one in part.layouts]
    source = Source(_pieces(part.rows for part in chain(seen, parts)))
    for one in reversed(layouts):
        source.column_names |= {role: one.names[at] for role, at in one.roles.items()}
        source.positions |= one.roles | one.extras
    extras = chain(layout.extras if layout else (), *(part.rows.extras for part in seen))
    source.extra_columns = list(dict.fromkeys(extras))
    source.has_ids = any(any(part.rows.ids) for part in seen)
    source.has_readings = "reading" in source.column_names or any(any(part.rows.readings) for part in seen)
    return source


def _pieces(batches: Iterable[TranscriptBatch]) -> Iterator[Piece]:
    first = 1
    for rows in batches:
        yield Piece(rows, sum(map(len, rows.texts)), range(first, first + len(rows)))
        first += len(rows)


def _open(rows: Rows, options: ReadOptions, *, with_extras: bool) -> tuple[Iterator[_Part], _Layout | None]:
    """Also returns the layout, if one holds for all the rows."""
    given = unpack(rows)
    if isinstance(given, Frame):
        layout = _find_layout(tuple(given.names), frozenset(given.nested), options, with_extras)
        return (_Part(layout.batch(chunk), [layout]) for chunk in given.read(layout.positions)), layout
    parts = _item_parts(iter(given), options, with_extras)
    return _with_index(parts, rows.index) if _has_index_of_ids(rows, options) else parts, None


def _has_index_of_ids(rows: Rows, options: ReadOptions) -> bool:
    return is_a(rows, "pandas", "Series") and index_holds_ids(rows.index, options.id_column)


def _with_index(parts: Iterator[_Part], index: Any) -> Iterator[_Part]:
    start = 0
    for part in parts:
        labels = as_ids(index[start : start + len(part.rows)].tolist(), "the index")
        part.rows.ids = [own or label for own, label in zip(part.rows.ids, labels, strict=True)]
        start += len(labels)
        yield part


def _item_parts(items: Iterator[Any], options: ReadOptions, with_extras: bool) -> Iterator[_Part]:
    while chunk := list(islice(items, CHUNK_ROWS)):
        if set(map(type, chunk)) <= _SENTENCE_TYPES:
            yield _Part(as_batch(chunk), [])
            continue
        part = _Part(TranscriptBatch(), [])
        # As in JSON lines, each record's own keys say which is its text.
        for keys, run in groupby(chunk, _keys_of):
            if keys is None:
                part.rows.extend(as_batch(list(run)))
            else:
                rows, layout = _read_records(list(run), keys, options, with_extras)
                part.rows.extend(rows)
                part.layouts.append(layout)
        yield part


def _keys_of(item: Any) -> tuple[Any, ...] | None:
    """Those of a dict, or the fields of a named tuple. None for a sentence."""
    if isinstance(item, Mapping):
        return tuple(item)
    fields = getattr(item, "_fields", None) if isinstance(item, tuple) else None
    return None if fields is None or _is_pair(fields) else tuple(fields)


@lru_cache(maxsize=64)
def _is_pair(fields: tuple[str, ...]) -> bool:
    """Two fields are a text and its reading, unless their names say otherwise."""
    roles = list(map(role_of, fields))
    return len(roles) == 2 and roles[1] != "text" and "id" not in roles


def _read_records(
    records: list[Any], keys: tuple[Any, ...], options: ReadOptions, with_extras: bool
) -> tuple[TranscriptBatch, _Layout]:
    def column(at: int) -> list[Any]:
        return [record[at] if isinstance(record, tuple) else record[keys[at]] for record in records]

    if is_lazy_row(records[0]):
        nested = lazy_frame(records[0]).nested
    else:
        nested = {at for at in range(len(keys)) if holds_nested(column(at))}
    layout = _find_layout(tuple(map(str, keys)), frozenset(nested), options, with_extras)
    return layout.batch(list(map(column, layout.positions))), layout


@lru_cache(maxsize=256)
def _find_layout(
    names: tuple[str, ...], nested: frozenset[int], options: ReadOptions, with_extras: bool
) -> _Layout:
    roles: dict[str, int] = {}
    for role, column in options.columns.items():
        position = _only(_positions_of(column, role, names), role, names)
        if position in roles.values():
            raise _column_error(f"the column {column!r} is given twice; name another with ", role)
        roles[role] = position
    for role in ROLES:
        taken = {*roles.values(), *nested} if role == "id" else roles.values()
        if role not in roles and (found := best_named(role, names, taken)):
            roles[role] = _only(found, role, names)
    if "text" not in roles:
        raise _column_error(f"cannot tell which of the columns ({_listed(names)}) is the text; give ", "text")
    skipped = {*roles.values(), *written_by_jvs(names)}
    skipped.update(at for at in nested if fold(names[at]) not in _SIDE_NAMES)
    extras: dict[str, int] = {}
    for at, name in enumerate(names):
        if with_extras and at not in skipped:
            extras[f"{name}_{at + 1}" if name in extras else name] = at
    return _Layout(names, roles, extras)


def _positions_of(column: str | int, role: str, names: Sequence[str]) -> list[int]:
    """A column is given by its name, or by its number from 1."""
    named, number = positions_of(str(column), names), column_number(column)
    if isinstance(column, int) and named and named != [column - 1]:
        raise _column_error(
            f"{column} could be a number from 1 or a name; give the name '{column}' as ", role
        )
    if named:
        return named
    if number is None or not 1 <= number <= len(names):
        choices = f"one of {_listed(names)}, or a number from 1 to {len(names)}"
        raise _column_error(f"there is no column {column!r}; give {choices}, as ", role)
    return [number - 1]


def _only(found: list[int], role: str, names: Sequence[str]) -> int:
    # In jvs's own output, a second column of the same name is one that was carried through.
    if len(found) > 1 and not written_by_jvs(names):
        columns = " and ".join(f"{at + 1} ({names[at]})" for at in found)
        raise _column_error(f"columns {columns} could each be the {role}; choose by number with ", role)
    return found[0]


def _column_error(message: str, role: str) -> RowsError:
    """The message ends with the option that chooses the column for `role`."""
    return RowsError(message + option(f"{role}_column"), kind=Kind.COLUMNS)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(repr(name[:30]) for name in names[:20])
