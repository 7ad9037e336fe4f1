"""Excel workbooks."""

import warnings
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from itertools import chain, islice
from typing import Any

from jvs.errors import InputError, Kind, option
from jvs.formats.files.limits import refuse_large_workbook
from jvs.formats.files.lines import SAMPLE_ROWS
from jvs.formats.files.streams import ByteInput
from jvs.formats.tables.cells import Table
from jvs.formats.tables.column_names import positions_of
from jvs.formats.tables.header import column_number, find_named_header
from jvs.formats.tables.layout import Record, find_layout, is_blank
from jvs.formats.tables.xlsx_cells import cell_text
from jvs.formats.transcripts.format_types import BinaryFormat
from jvs.formats.transcripts.records import ReadOptions, Source

_ZIP_MAGIC = b"PK\x03\x04"
_MOST_ROWS = 1 << 20


class _Sheet:
    """A worksheet's non-blank rows, of which the first are at hand as a sample."""

    def __init__(self, worksheet: Any, path: str) -> None:
        self.title: str = worksheet.title
        self._stated_rows = worksheet.max_row or 0
        self._line = 0
        worksheet.reset_dimensions()  # Many programs state them wrongly, which would hide rows.
        self.rest = self._records(worksheet, path)
        self.sample = list(islice(self.rest, SAMPLE_ROWS))
        # A row stops at its last filled cell, but an empty cell is not a missing one.
        self._width = max((len(cells) for _, cells in self.sample), default=0)

    def padded(self, record: Record) -> Record:
        return Record(record.line, record.cells + [""] * (self._width - len(record.cells)))

    def has_named_header(self) -> bool:
        return find_named_header([cells for _, cells in self.sample]) is not None

    def fraction_read(self) -> float | None:
        return min(1.0, self._line / self._stated_rows) if self._stated_rows > 1 else None

    def _records(self, worksheet: Any, path: str) -> Iterator[Record]:
        rows, last_filled = worksheet.iter_rows(), 0
        while True:
            with _reading_workbook(path):
                block = [list(map(cell_text, row)) for row in islice(rows, 256)]
            if not block:
                return
            for cells in block:
                self._line += 1
                if not is_blank(cells):
                    last_filled = self._line
                    yield Record(self._line, cells)
            if self._line - last_filled > _MOST_ROWS:  # openpyxl makes up every row that a number skips
                message = (
                    f"sheet {self.title!r} numbers a row beyond Excel's last; save it again as .xlsx or CSV"
                )
                raise InputError(message, path, last_filled + 1, kind=Kind.FORMAT)


@contextmanager
def _reading_workbook(path: str) -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # About styles that we do not read.
            yield
    except Exception as error:  # openpyxl lets out whatever its zip and XML parsers raise.
        message = f"this is not an xlsx workbook, or it is damaged ({error}); save it again as .xlsx or CSV"
        raise InputError(message, path, kind=Kind.FORMAT) from error


def is_xlsx(stream: ByteInput) -> bool:
    return stream.peek(len(_ZIP_MAGIC)) == _ZIP_MAGIC


def open_xlsx(stream: ByteInput, options: ReadOptions, resources: ExitStack) -> Source:
    workbook = _load_workbook(stream, resources)
    notices = []
    if options.sheet is not None:
        sheet = _Sheet(_named_worksheet(workbook, options.sheet, stream.path), stream.path)
    else:
        visible = (_Sheet(each, stream.path) for each in workbook.worksheets if each.sheet_state == "visible")
        if not (filled := [sheet for sheet in visible if sheet.sample]):
            return Source(iter(()))
        sheet = next(filter(_Sheet.has_named_header, filled), None) or max(
            filled, key=lambda s: len(s.sample)
        )
        if others := ", ".join(repr(other.title) for other in filled if other is not sheet):
            remedy = option("sheet") + " chooses another"
            notices.append(f"read sheet {sheet.title!r} only, not {others}; " + remedy)
    layout = find_layout(list(map(sheet.padded, sheet.sample)), options, stream.path)
    table = Table(layout)
    source = table.source(table.from_records(map(sheet.padded, chain(sheet.sample, sheet.rest))))
    source.notices[:0] = notices
    source.fraction_read = sheet.fraction_read
    return source


def _load_workbook(stream: ByteInput, resources: ExitStack) -> Any:
    import tempfile
    import zipfile

    import openpyxl

    # A zip file is read from its end, which a pipe or a gzip stream cannot do.
    try:
        copy = resources.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        copy.writelines(stream.blocks())
    except OSError as error:
        message = f"cannot be copied to the temporary folder ({error.strerror}); set TMPDIR to another"
        raise InputError(message, stream.path) from error
    with _reading_workbook(stream.path):
        members = zipfile.ZipFile(copy).infolist()
    refuse_large_workbook(members, stream.path)
    with _reading_workbook(stream.path):
        workbook = openpyxl.load_workbook(copy, read_only=True, data_only=True, keep_links=False)
    return resources.enter_context(closing(workbook))


def _named_worksheet(workbook: Any, wanted: str | int, path: str) -> Any:
    titles = [worksheet.title for worksheet in workbook.worksheets]
    if isinstance(wanted, str) and (found := positions_of(wanted, titles)):
        return workbook.worksheets[found[0]]
    if 0 < (number := column_number(wanted) or 0) <= len(titles):
        return workbook.worksheets[number - 1]
    remedy = "give " + option("sheet") + f" one of {', '.join(map(repr, titles))}"
    raise InputError(f"there is no sheet {wanted!r}; " + remedy, path)


FORMAT = BinaryFormat(
    name="xlsx", recognises=is_xlsx, open=open_xlsx, has_columns=True, guesses_columns=True, has_sheets=True
)
