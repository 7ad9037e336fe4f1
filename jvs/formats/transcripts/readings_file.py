"""Joining transcripts by id with a separate file of `id reading` lines."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, NamedTuple

from jvs.errors import InputError, Kind, Problem, option
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.records import Piece, Source
from jvs.formats.transcripts.words import split_id

if TYPE_CHECKING:
    import sqlite3


class _Entry(NamedTuple):
    id: str
    reading: str
    damaged_line: int | None


class _Readings:
    """Follows the file while both are in the same order, and moves the rest to disk when not."""

    def __init__(self, text: TextInput, resources: ExitStack) -> None:
        self.path = text.path
        self._resources = resources
        #: The problems of damaged lines. They stay here, since the table on disk would lose their kind.
        self.damage: dict[int, str] = {}
        self._text = text
        self._entries = (self._entry(number, line) for number, line in text.numbered_lines())
        self._table: sqlite3.Connection | None = None

    def take(self, identifier: str) -> _Entry | None:
        """Each entry is given out once, so rows that share an id get its readings in order."""
        if self._table is None:
            entry = next(self._entries, None)
            if entry is None or entry.id == identifier:
                return entry
            self._table = self._store(chain([entry], self._entries))
        query = "SELECT rowid, * FROM entries WHERE id = ? ORDER BY rowid LIMIT 1"
        if (found := self._table.execute(query, [identifier]).fetchone()) is None:
            return None
        self._table.execute("DELETE FROM entries WHERE rowid = ?", found[:1])
        return _Entry(*found[1:])

    def count_unused(self) -> int:
        if self._table is None:
            return sum(1 for _ in self._entries)
        return int(self._table.execute("SELECT count(*) FROM entries").fetchone()[0])

    def _entry(self, number: int, line: str) -> _Entry:
        if DAMAGE not in line:
            return _Entry(*split_id(line), None)
        self.damage[number] = f"{self.path}: " + self._text.damage_problem(number)
        return _Entry(*split_id(repaired(line)), number)

    def _store(self, entries: Iterator[_Entry]) -> "sqlite3.Connection":
        import sqlite3

        # An empty name makes a temporary database that lives on disk and deletes itself.
        table = self._resources.enter_context(closing(sqlite3.connect("", check_same_thread=False)))
        try:
            table.execute("CREATE TABLE entries (id TEXT, reading TEXT, damaged_line INTEGER)")
            table.executemany("INSERT INTO entries VALUES (?, ?, ?)", entries)
            table.execute("CREATE INDEX by_id ON entries (id)")
        except sqlite3.Error as error:
            message = f"cannot be indexed in the temporary folder ({error}); sort it like the transcripts"
            raise InputError(message, self.path) from error
        return table


def with_readings(
    source: Source, path: str, readings_path: StrPath, encoding: str | None, resources: ExitStack
) -> Source:
    """`source` with its readings taken from the file at `readings_path`."""
    if path == "-" == os.fspath(readings_path):
        raise InputError(
            "it cannot hold both the text and the readings; give " + option("readings") + " a file", path
        )
    readings = _Readings(TextInput(resources.enter_context(open_input(readings_path)), encoding), resources)
    if not source.has_ids and next(source.pieces, None) is not None:
        cause = "the rows have no ids to join " + option("readings") + " by"
        raise InputError(cause + "; name them with " + option("id_column"), path, kind=Kind.COLUMNS)
    return replace(source, pieces=_joined(source, readings), has_readings=True)


def _joined(source: Source, readings: _Readings) -> Iterator[Piece]:
    for rows, characters, lines in source.pieces:
        for index, identifier in enumerate(rows.ids):
            entry = readings.take(identifier)
            rows.readings[index] = entry.reading if entry else ""
            if entry is None:
                missing = f"line {lines[index]} has no reading in {readings.path}; add one with its id"
                rows.problems.setdefault(index, Problem(missing, kind=Kind.MISSING_READING))
            elif entry.damaged_line:
                rows.problems.setdefault(index, readings.damage.pop(entry.damaged_line))
        yield Piece(rows, characters + sum(map(len, rows.readings)), lines)
    if unused := readings.count_unused():
        source.notices.append(f"{unused} of the lines in {readings.path} had no transcript with their id")
