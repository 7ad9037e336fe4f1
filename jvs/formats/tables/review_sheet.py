"""The sheet of flagged rows that a reviewer corrects in Excel and hands back."""

import codecs
import json
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any, BinaryIO

from jvs.errors import OutputError
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.cell_guard import GUARD, guarded
from jvs.formats.tables.column_names import REVIEW_COLUMNS, decision_columns
from jvs.formats.tables.decisions import DECISIONS
from jvs.formats.tables.xlsx_writer import xlsx_rows

RowWriter = Callable[[Sequence[str]], None]

# Without a byte-order mark Japanese Excel assumes CP932. Tab-separated UTF-16 is its "Unicode text".
_DELIMITED = {
    ".csv": (",", "utf-8", codecs.BOM_UTF8),
    ".tsv": ("\t", "utf-16-le", codecs.BOM_UTF16_LE),
    ".txt": ("\t", "utf-16-le", codecs.BOM_UTF16_LE),
}
_WIDTHS = (16, 40, 48, 10, 60, 40)
_EXTRA_WIDTH = 18
_DECISION_WIDTHS = (8, 12, 40, 48)


class ReviewSheet:
    """Takes one flagged row at a time."""

    def __init__(self, write_row: RowWriter, extra_columns: Sequence[str]) -> None:
        self._write_row = write_row
        self._extra_columns = tuple(extra_columns)
        write_row([*REVIEW_COLUMNS, *extra_columns, *decision_columns(extra_columns)])

    def write(
        self,
        id: str,
        text: str,
        reading: str,
        status: str,
        reason: str | None,
        suggestion: str | None,
        extras: Mapping[str, Any],
        *,
        doubt: float | None = None,
        original: tuple[str, str] | None = None,
    ) -> None:
        """Add a row. Of `extras`, only the columns that the sheet was opened with are kept.

        `original` is the input's text and reading, if an earlier round of review may have corrected them.
        """
        original = original or (text, reading)
        # With the decision filled in, a reviewer who changes the row back has not left it untouched.
        decision = "" if original == (text, reading) else "correct"
        cells = [id, text, reading, status, reason, suggestion, *map(extras.get, self._extra_columns)]
        shown_doubt = _Number("" if doubt is None else f"{doubt:.3f}")
        self._write_row([*map(_as_text, cells), shown_doubt, decision, *original])


class _Number(str):
    """A cell that a spreadsheet is welcome to convert, so that it gets no guard."""


def _as_text(value: Any) -> str:
    if value is None:
        return ""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False, default=str)


@contextmanager
def open_review_sheet(path: StrPath, extra_columns: Sequence[str] = ()) -> Iterator[ReviewSheet]:
    """Write a sheet in the format that the extension names; CSV if there is none, as for `-`."""
    name = os.fspath(path)
    extension = PurePath(name.lower().removesuffix(".gz")).suffix or ".csv"
    if extension != ".xlsx" and extension not in _DELIMITED:
        raise OutputError(f"cannot write {name}: a review sheet's name must end in .xlsx, .csv, .tsv or .txt")
    with open_output(name) as file:
        if extension == ".xlsx":
            widths = [*_WIDTHS, *[_EXTRA_WIDTH] * len(extra_columns), *_DECISION_WIDTHS]
            decision_column = len(REVIEW_COLUMNS) + len(extra_columns) + 2
            with xlsx_rows(file, name, widths, {decision_column: DECISIONS}) as write_row:
                yield ReviewSheet(
                    lambda cells: write_row(list(map(_with_own_apostrophe, cells))), extra_columns
                )
        else:
            yield ReviewSheet(_delimited_rows(file, *_DELIMITED[extension]), extra_columns)


def _with_own_apostrophe(cell: str) -> str:
    """The reader takes one off the cells of a review sheet, whatever its format."""
    return GUARD + cell if cell.startswith(GUARD) else cell


def _delimited_rows(file: BinaryIO, delimiter: str, encoding: str, mark: bytes) -> RowWriter:
    def write_row(cells: Sequence[str]) -> None:
        line = delimiter.join(cell if isinstance(cell, _Number) else _quoted(guarded(cell)) for cell in cells)
        file.write(f"{line}\r\n".encode(encoding, "replace"))

    file.write(mark)
    return write_row


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if any(special in cell for special in '",\t\r\n') else cell
