"""Cutting delimited text into cells.

The csv module alone will not do: one unclosed quote makes it swallow the rows that follow,
and its limit on a cell's length can only be raised for the whole process.
"""

import csv
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from jvs.formats.files.lines import split_lines, with_lf
from jvs.formats.tables.column_names import is_review_sheet
from jvs.formats.tables.layout import Record, usual_width
from jvs.formats.tables.shapes import share

# The most that an Excel cell holds. A quote that closes later than this was never an opening one.
_LONGEST_MULTILINE_CELL = 32767
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n)")
_ESCAPED_CELL = re.compile(r'"[^"]*(?:""[^"]*)+"')
_FULLY_QUOTED_CELL = re.compile(r'"[^"]*(?:""[^"]*)*"|[-+.\d]*')


@dataclass(frozen=True)
class Dialect:
    """How a file separates and quotes its cells."""

    delimiter: str
    #: Quotes around a cell are syntax only if it holds one of these; None if they always are.
    quoted_for: str | None = None
    width: int = 1

    def is_plain(self, chunk: str) -> bool:
        """Can `chunk` be cut at every delimiter and line end?"""
        return self.quoted_for == "" or '"' not in chunk


def tab_dialect(lines: Sequence[str]) -> Dialect:
    """Most TSV has no quoting at all, but spreadsheets and R write it with CSV's rules."""
    rows = [line.split("\t") for line in lines]
    # The lines of a cell that spans several would give too small a width.
    unquoted = [row for line, row in zip(lines, rows, strict=True) if len(row) > 1 and '"' not in line]
    dialect = Dialect("\t", width=usual_width(unquoted or rows))
    if rows and is_review_sheet(rows[0]):
        return dialect
    if share(lambda row: '"' in "".join(row) and all(map(_FULLY_QUOTED_CELL.fullmatch, row)), rows) > 0.6:
        return dialect
    cells = [cell for row in rows for cell in row]
    escaped = sum(bool(_ESCAPED_CELL.fullmatch(cell)) for cell in cells)
    # A writer that quotes would never leave a quote inside an unquoted cell.
    bare = sum('"' in cell.replace('""', "")[1:-1] for cell in cells)
    if bare > escaped:
        return replace(dialect, quoted_for="")
    # Excel quotes a cell for a comma too, so a comma without quotes rules Excel out.
    not_excel = "client_id" in cells[:1] or any("," in cell and '"' not in cell for cell in cells)
    return replace(dialect, quoted_for='"\t\r\n' if not_excel and not escaped else '"\t\r\n,')


def split_columns(chunk: str, dialect: Dialect) -> list[list[str]] | None:
    """The columns of `chunk` if each line is one row of the usual width, else None."""
    if not dialect.is_plain(chunk):
        return _split_quoted_columns(chunk, dialect)
    delimiter, stride = dialect.delimiter, dialect.width + 1
    chunk = with_lf(chunk)
    # Each line end becomes a cell of its own, so one split serves to cut and to check the rows.
    marked = chunk.replace("\n", f"{delimiter}\n{delimiter}")
    count = (len(marked) - len(chunk)) // 2
    cells = marked.split(delimiter)
    cells.pop()
    if len(cells) != count * stride or cells[dialect.width :: stride].count("\n") != count:
        return None
    return [cells[index::stride] for index in range(dialect.width)]


def _split_quoted_columns(chunk: str, dialect: Dialect) -> list[list[str]] | None:
    if dialect.quoted_for is not None or ' "' in chunk:
        return None
    lines = split_lines(chunk)
    try:
        rows = list(csv.reader(lines, delimiter=dialect.delimiter, strict=True))
    except csv.Error:
        return None
    if len(rows) != len(lines) or set(map(len, rows)) != {dialect.width}:
        return None
    return list(map(list, zip(*rows, strict=True)))


def split_records(text: str, stop: int, line: int, dialect: Dialect) -> tuple[list[Record], int, int]:
    """The records that start before `stop`, then the position and the line number after them."""
    records, position = [], 0
    while position < stop and (match := _LINE.match(text, position)):
        quoted = None if dialect.is_plain(match[1]) else _quoted_record(text, position, dialect)
        cells, end = quoted or (match[1].split(dialect.delimiter), match.end())
        records.append(Record(line, cells))
        line += 1 if end == match.end() else len(split_lines(text[position:end]))
        position = end
    return records, position, line


@cache
def _cell_patterns(delimiter: str) -> tuple[re.Pattern[str], re.Pattern[str]]:
    separator = re.escape(delimiter)
    padding = "" if delimiter == "\t" else " *"
    end = rf"({separator}|\r\n?|\n)"
    return (
        re.compile(rf'{padding}"([^"]*+(?:""[^"]*+)*)"{padding}{end}'),
        re.compile(rf"([^{separator}\r\n]*){end}"),
    )


def _quoted_record(text: str, start: int, dialect: Dialect) -> tuple[list[str], int] | None:
    """The record at `start` and its end. A quote that does not close properly is an ordinary character."""
    quoted_cell, plain_cell = _cell_patterns(dialect.delimiter)
    cells, position = [], start
    while True:
        if (match := quoted_cell.match(text, position)) and _is_quoting(match[1], dialect):
            cells.append(match[1].replace('""', '"'))
        elif match := plain_cell.match(text, position):
            cells.append(match[1])
        else:
            return None
        position = match.end()
        if match[2] != dialect.delimiter:
            return None if _joins_whole_rows(text[start:position], dialect) else (cells, position)


def _is_quoting(content: str, dialect: Dialect) -> bool:
    if len(content) > _LONGEST_MULTILINE_CELL and ("\n" in content or "\r" in content):
        return False
    return dialect.quoted_for is None or any(character in content for character in dialect.quoted_for)


def _joins_whole_rows(record: str, dialect: Dialect) -> bool:
    """In TSV, one row's stray opening quote must not pair with a later cell's stray closing one."""
    if dialect.quoted_for is None:
        return False
    lines = split_lines(record)
    if len(lines) == 1:
        return record.count("\t") == dialect.width - 1 and _has_quoted_tab(record)
    return min(lines[0].count("\t"), lines[-1].count("\t")) >= dialect.width - 1


def _has_quoted_tab(record: str) -> bool:
    return any("\t" in inside for inside in record.split('"')[1::2])
