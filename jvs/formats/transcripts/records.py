"""The options and records that every transcript format shares."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.files.streams import StrPath

#: The problem of a row that a reviewer dropped. It is rejected, but no longer flagged.
DROPPED = "dropped in review"
_PIECE_ROWS = 1024
_PIECE_CHARACTERS = 1 << 17


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """How to read transcripts. Whatever is None is detected.

    Attributes:
        format: The file's format, such as "tsv", "jsonl" or "kaldi". docs/input.md lists them.
        encoding: The name of a Python codec.
        id_column: The column of ids, by its name or its number from 1.
        text_column: The column of texts.
        reading_column: The column of readings.
        header: Whether a table's first row names its columns.
        readings: A Kaldi-style file of `id reading` lines to take the readings from.
        sheet: A workbook's sheet, by its name or its number from 1.
    """

    format: str | None = None
    encoding: str | None = None
    id_column: str | int | None = None
    text_column: str | int | None = None
    reading_column: str | int | None = None
    header: bool | None = None
    readings: StrPath | None = None
    sheet: str | int | None = None

    @property
    def columns(self) -> dict[str, str | int]:
        """The columns that were given, by role: id, text or reading."""
        given = {"id": self.id_column, "text": self.text_column, "reading": self.reading_column}
        return {role: column for role, column in given.items() if column is not None}


@dataclass(frozen=True, slots=True)
class Transcript:
    """One row of input, as given.

    Attributes:
        id: Its id. `read_transcripts` gives a row without one its number from 1.
        text: The spelling.
        reading: The reading, or "" if there is none.
        extras: The row's other cells, by column name.
        problem: Why the row cannot be used, or None.
        confirmed: Whether a reviewer confirmed it, so that its reading is accepted as it is.
    """

    id: str
    text: str
    reading: str = ""
    extras: Mapping[str, Any] = field(default_factory=dict, hash=False)
    problem: str | None = None
    confirmed: bool = False


#: The extra columns of a segment: which recording it is of, and its times in seconds.
RECORDING, CHANNEL, SPEAKER, START, END = "recording", "channel", "speaker", "start", "end"


class RowNumber(str):
    """Stands for an empty cell in a column of ids, which may turn out to be a query log's counts."""

    __slots__ = ()


@dataclass
class TranscriptBatch:
    """Consecutive rows as parallel columns. None in `extras` means that the row has no such value."""

    ids: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)
    extras: dict[str, list[Any]] = field(default_factory=dict)
    problems: dict[int, str] = field(default_factory=dict)
    #: The rows whose readings a reviewer vouches for.
    confirmed: set[int] = field(default_factory=set)
    #: The input's own text and reading, for the rows that a sheet of corrections corrected or confirmed.
    originals: dict[int, tuple[str, str]] = field(default_factory=dict)
    #: The line on which each row starts, in a batch as a file's reader gave it. A part of it has none.
    lines: list[int] = field(default_factory=list, compare=False)
    #: The file that has those lines, where the input is several files on Spark.
    file: str = field(default="", compare=False)

    def __len__(self) -> int:
        return len(self.texts)

    def __iter__(self) -> Iterator[Transcript]:
        for index, row in enumerate(zip(self.ids, self.texts, self.readings, strict=True)):
            extras = {name: cells[index] for name, cells in self.extras.items() if cells[index] is not None}
            yield Transcript(*row, extras, self.problems.get(index), index in self.confirmed)

    def original(self, index: int) -> tuple[str, str]:
        """A row's text and reading as the input has them, before any correction."""
        return self.originals.get(index, (self.texts[index], self.readings[index]))

    def place(self, index: int) -> str:
        """Where a row is, to start a problem with."""
        if len(self.lines) != len(self):
            return f"row {self.ids[index]}"
        return f"line {self.lines[index]}" + (f" of {self.file}" if self.file else "")

    def number_from(self, first: int, *, has_ids: bool) -> None:
        """Give each row that has no id its number. `has_ids` is the source's: all of these may lack one."""
        if not all(self.ids):
            named = RowNumber if has_ids or any(self.ids) else str
            self.ids = [given or named(number) for number, given in enumerate(self.ids, first)]

    def dropped(self) -> list[int]:
        return [index for index, problem in self.problems.items() if problem == DROPPED]

    def extend(self, other: "TranscriptBatch") -> None:
        count = len(self)
        for name in other.extras:
            if name not in self.extras:
                self.extras[name] = [None] * count
        for name, cells in self.extras.items():
            cells += other.extras.get(name) or [None] * len(other)
        self.problems.update((count + index, problem) for index, problem in other.problems.items())
        self.confirmed.update(count + index for index in other.confirmed)
        self.originals.update((count + index, cells) for index, cells in other.originals.items())
        self.ids += other.ids
        self.texts += other.texts
        self.readings += other.readings

    def picked(self, rows: Sequence[int]) -> "TranscriptBatch":
        """Of rising row numbers."""
        if len(rows) == len(self):
            return self
        ids, texts, readings, *extras = (
            [cells[row] for row in rows]
            for cells in (self.ids, self.texts, self.readings, *self.extras.values())
        )
        problems = {index: self.problems[row] for index, row in enumerate(rows) if row in self.problems}
        picked = TranscriptBatch(ids, texts, readings, dict(zip(self.extras, extras, strict=True)), problems)
        if self.confirmed or self.originals:
            picked.confirmed = {index for index, row in enumerate(rows) if row in self.confirmed}
            picked.originals = {
                at: self.originals[row] for at, row in enumerate(rows) if row in self.originals
            }
        return picked

    def part(self, start: int, stop: int) -> "TranscriptBatch":
        return TranscriptBatch(
            self.ids[start:stop],
            self.texts[start:stop],
            self.readings[start:stop],
            {name: cells[start:stop] for name, cells in self.extras.items()},
            {index - start: problem for index, problem in self.problems.items() if start <= index < stop},
            {index - start for index in self.confirmed if start <= index < stop},
            {index - start: cells for index, cells in self.originals.items() if start <= index < stop},
        )


class Row(NamedTuple):
    """A row on its way into a batch; much cheaper to make than a Transcript."""

    id: str
    text: str
    reading: str = ""
    extras: Mapping[str, Any] = {}
    problem: str | None = None


class Piece(NamedTuple):
    """As many rows as a format finds it convenient to parse at once, and roughly their size."""

    rows: TranscriptBatch
    characters: int
    #: The line on which each row starts.
    lines: Sequence[int]


@dataclass
class Source:
    """What a format's opener returns. A row without an id has "" there; the reader numbers it."""

    pieces: Iterator[Piece]
    has_ids: bool = False
    has_readings: bool = False
    extra_columns: list[str] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    #: Only for formats whose progress is not that of their bytes.
    fraction_read: Callable[[], float | None] | None = None
    #: The names of the id, text and reading columns, where they have names.
    column_names: dict[str, str] = field(default_factory=dict)
    #: In a table, the 0-based places of those columns and of the extra ones.
    positions: dict[str, int] = field(default_factory=dict)
    #: Where the rows begin, in a format whose blank lines could stand for empty rows.
    first_line: int | None = None
    #: That of a text file, as far as its first lines show.
    encoding: str | None = None
    #: How many lines have been read, blank ones included.
    line_count: Callable[[], int] = int
    #: Whether the rows are cues or segments of longer recordings, which scoring must join.
    has_segments: bool = False
    #: To read instead of `pieces`: a review sheet's rows as they stand, with its own cells among the extras.
    sheet_pieces: Iterator[Piece] | None = None


def gather(placed_rows: Iterable[tuple[int, Row, int]]) -> Iterator[Piece]:
    """Group rows, each given as (line, row, size in characters), into pieces."""
    rows: list[Row] = []
    lines: list[int] = []
    characters = 0
    for line, row, size in placed_rows:
        rows.append(row)
        lines.append(line)
        characters += size
        if len(rows) >= _PIECE_ROWS or characters >= _PIECE_CHARACTERS:
            yield Piece(_as_columns(rows), characters, lines)
            rows, lines, characters = [], [], 0
    if rows:
        yield Piece(_as_columns(rows), characters, lines)


def _as_columns(rows: list[Row]) -> TranscriptBatch:
    ids, texts, readings, extras, problems = zip(*rows, strict=True)
    names = dict.fromkeys(name for row in extras for name in row)
    return TranscriptBatch(
        list(ids),
        list(texts),
        list(readings),
        {name: [row.get(name) for row in extras] for name in names},
        {index: problem for index, problem in enumerate(problems) if problem},
    )


def parse_lines(
    text: TextInput, parse: Callable[[str], Row], comment: str | tuple[()] = ()
) -> Iterator[Piece]:
    """The pieces of a format with one row a line. A problem from `parse` continues "line N ..."."""

    def parsed(number: int, line: str) -> Row:
        if DAMAGE in line:
            return parse(repaired(line))._replace(problem=text.damage_problem(number))
        row = parse(line)
        return row._replace(problem=f"line {number} " + row.problem) if row.problem else row

    lines = ((number, line) for number, line in text.numbered_lines() if not line.startswith(comment))
    return gather((number, parsed(number, line), len(line)) for number, line in lines)
