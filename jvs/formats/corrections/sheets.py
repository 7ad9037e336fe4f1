"""Reading a reviewed sheet."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from typing import NamedTuple

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.column_names import DECISION_COLUMNS, ROLES, SOURCE_COLUMN, fold
from jvs.formats.tables.decisions import SHEET_CELLS, Decision, parse_decision
from jvs.formats.transcripts.detection import open_source
from jvs.formats.transcripts.records import ReadOptions, Source, Transcript

# A table that jvs did not write may have these among its other columns.
_USED_COLUMNS = {fold(name): name for name in (*DECISION_COLUMNS, SOURCE_COLUMN)}


class Content(NamedTuple):
    text: str
    reading: str


class SheetRow(NamedTuple):
    """One line of a reviewed sheet."""

    path: str
    line: int
    id: str
    content: Content  # as it should be
    original: Content | None  # as it was in the input; the first release's sheets do not say
    decision: Decision | None
    reason: str
    suggestion: str
    source: str  # the input file, where a corpus had several

    @property
    def is_untouched(self) -> bool:
        """Without `original`, only the input can show that."""
        return self.decision is None and self.content == self.original

    @property
    def place(self) -> str:
        return f"{self.path}, line {self.line}"


def read_sheet(path: StrPath) -> tuple[list[SheetRow], list[str]]:
    """Its rows, and notices. Raises InputError for any line that cannot be understood."""
    name = os.fspath(path)
    with ExitStack() as resources:
        stream = resources.enter_context(open_input(path))
        try:
            _, source = open_source(stream, ReadOptions(), resources)
        except InputError as error:
            # Their remedies are the column options, which are the input's and not the sheet's.
            if error.kind is Kind.COLUMNS:
                raise _not_a_sheet(name) from error
            raise
        if source.column_names.keys() != set(ROLES):
            raise _not_a_sheet(name)
        return list(_rows(source, name)), [f"{name}: " + notice for notice in source.notices]


def _not_a_sheet(path: str) -> InputError:
    cause = "this is not a review sheet, whose header names the columns id, text and reading once each; "
    remedy = "give " + option("corrections") + " a sheet that jvs wrote, with its header as it was"
    return InputError(cause + remedy, path, kind=Kind.COLUMNS)


def _rows(source: Source, path: str) -> Iterator[SheetRow]:
    for rows, _, lines in source.sheet_pieces or source.pieces:
        for row, line in zip(rows, lines, strict=True):
            if kind_of(row.problem) is Kind.ENCODING:  # its remedy is an option for the input
                cause = "some bytes here are not text in the sheet's encoding"
                remedy = "retype the line, and save the sheet as xlsx or CSV UTF-8"
                raise InputError(f"{cause}; {remedy}", path, line, kind=Kind.ENCODING)
            if row.problem:
                raise InputError(row.problem, path)
            cells, original = _named_cells(row), None
            if "original_text" in cells and "original_reading" in cells:
                original = Content(cells["original_text"], cells["original_reading"])
            yield SheetRow(
                path,
                line,
                row.id,
                Content(row.text, row.reading),
                original,
                parse_decision(cells.get("decision", ""), path, line),
                cells.get("reason", ""),
                cells.get("suggestion", ""),
                cells.get(SOURCE_COLUMN, ""),
            )


def _named_cells(row: Transcript) -> Mapping[str, str]:
    others = {
        _USED_COLUMNS[fold(name)]: str(cell)
        for name, cell in row.extras.items()
        if fold(name) in _USED_COLUMNS
    }
    return others | dict(row.extras.get(SHEET_CELLS, {}))
