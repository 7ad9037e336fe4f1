"""The table of results as CSV or as a workbook. Both are made from its TSV, whose cells hold no tab."""

import codecs
import csv
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import BinaryIO

from jvs.formats.tables.xlsx_writer import xlsx_rows

_WIDTHS = {"text": 40, "reading": 48, "status": 10, "words": 60, "reason": 48}
_OTHER_WIDTH = 16


def csv_header(tsv: bytes) -> bytes:
    """Without a byte-order mark, Japanese Excel would take the file for CP932."""
    return codecs.BOM_UTF8 + as_csv(tsv)


def as_csv(tsv: bytes) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(_rows(tsv))
    return text.getvalue().encode()


@contextmanager
def writing_workbook(file: BinaryIO, name: str, columns: Sequence[str]) -> Iterator[Callable[[bytes], None]]:
    """Yields a function that takes lines of TSV."""
    widths = [_WIDTHS.get(column, _OTHER_WIDTH) for column in columns]
    with xlsx_rows(file, name, widths, {}, title="words") as write_row:

        def write(tsv: bytes) -> None:
            for row in _rows(tsv):
                write_row(row)

        write_row(columns)
        yield write


def _rows(tsv: bytes) -> Iterator[list[str]]:
    return (line.split("\t") for line in tsv.decode().split("\n")[:-1])
