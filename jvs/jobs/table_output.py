"""Write a table as TSV, or as the CSV or workbook that its name asks for."""

import codecs
import csv
import io
import json
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import PurePath
from typing import Any, BinaryIO

from jvs.formats.files.streams import StrPath
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.tables.xlsx_writer import xlsx_rows

Rows = Sequence[Sequence[Any]]
RowWriter = Callable[[Rows], None]
SPREADSHEETS = ("csv", "xlsx")
_WIDE_COLUMNS, _WIDE, _NARROW = ("text", "old", "new"), 48, 18


def extension_of(path: StrPath) -> str:
    return PurePath(os.fspath(path).lower().removesuffix(".gz")).suffix[1:]


@contextmanager
def table_in(stream: BinaryIO, path: StrPath, header: Sequence[str]) -> Iterator[RowWriter]:
    """Yields a function that adds rows."""
    extension = extension_of(path)
    if extension == "xlsx":
        widths = [_WIDE if name in _WIDE_COLUMNS else _NARROW for name in header]
        with xlsx_rows(stream, os.fspath(path), widths, {}, title="corrected") as write_row:

            def write_cells(rows: Rows) -> None:
                for row in rows:
                    write_row(list(map(_as_text, row)))

            write_row(header)
            yield write_cells
        return

    def write_lines(rows: Rows) -> None:
        if rows:
            stream.write(_csv(rows) if extension == "csv" else tsv_bytes(list(zip(*rows, strict=True))))

    if extension == "csv":
        stream.write(codecs.BOM_UTF8)  # or Japanese Excel would assume CP932
    write_lines([header])
    yield write_lines


def _csv(rows: Rows) -> bytes:
    lines = io.StringIO()
    csv.writer(lines).writerows(map(_as_text, row) for row in rows)
    return lines.getvalue().encode("utf-8", "replace")


def _as_text(cell: Any) -> str:
    if cell is None:
        return ""
    return cell if isinstance(cell, str) else json.dumps(cell, ensure_ascii=False, default=str)
