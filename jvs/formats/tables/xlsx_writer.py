"""Writing a one-sheet workbook in which every cell is text, with the same bytes on every run."""

import datetime
import io
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from copy import copy
from typing import IO, Any, BinaryIO

from jvs.errors import OutputError
from jvs.formats.files.streams import reporting_write_errors
from jvs.formats.tables.xlsx_cells import escaped

_MOST_ROWS = 1_048_576
_MOST_PROPERTY_BYTES = 1 << 16
_TEXT_FORMAT = "@"
_FIXED_TIME = datetime.datetime(2000, 1, 1)
_FONT = "Yu Gothic"  # With a Latin font, Excel may draw kanji in their Chinese forms.


class _TextSheet:
    def __init__(self, workbook: Any, name: str, widths: Sequence[int], title: str) -> None:
        from openpyxl.cell import WriteOnlyCell
        from openpyxl.styles import Alignment, Font
        from openpyxl.utils import get_column_letter

        self.worksheet = workbook.create_sheet(title)
        self.worksheet.freeze_panes = "A2"
        for number, width in enumerate(widths, 1):
            column = self.worksheet.column_dimensions[get_column_letter(number)]
            column.width, column.number_format = width, _TEXT_FORMAT
        self._name = name
        self._count = 0
        self._header_cell, self._body_cell = WriteOnlyCell(self.worksheet), WriteOnlyCell(self.worksheet)
        for cell in (self._header_cell, self._body_cell):
            cell.number_format = _TEXT_FORMAT
            cell.font = Font(name=_FONT, size=11, bold=cell is self._header_cell)
            cell.alignment = Alignment(vertical="top", wrap_text=True)

    def offer(self, column: int, choices: Sequence[str]) -> None:
        """Give a column's cells a drop-down list. Other words may still be typed."""
        from openpyxl.utils import get_column_letter
        from openpyxl.worksheet.datavalidation import DataValidation

        letter = get_column_letter(column)
        cells, listed = f"{letter}2:{letter}{_MOST_ROWS}", '"' + ",".join(choices) + '"'
        self.worksheet.data_validations.append(
            DataValidation(
                type="list", formula1=listed, sqref=cells, allow_blank=True, showErrorMessage=False
            )
        )

    def write_row(self, texts: Sequence[str]) -> None:
        if self._count == _MOST_ROWS:
            raise OutputError(f"cannot write {self._name}: Excel holds {_MOST_ROWS:,} rows at most; use .csv")
        model = self._body_cell if self._count else self._header_cell
        self._count += 1
        with reporting_write_errors(self._name):
            self.worksheet.append([_text_cell(model, text) for text in texts])


def _text_cell(model: Any, text: str) -> Any:
    cell = copy(model)
    if text:
        cell.value = escaped(text)
        cell.data_type = "s"  # openpyxl would take =1+1 for a formula and #N/A for an error.
    return cell


@contextmanager
def xlsx_rows(
    file: BinaryIO,
    name: str,
    widths: Sequence[int],
    choices: Mapping[int, Sequence[str]],
    *,
    title: str = "review",
) -> Iterator[Callable[[Sequence[str]], None]]:
    """Yield a function that adds a row; the first is the frozen header. `choices` are by column, from 1."""
    from openpyxl import Workbook

    workbook = Workbook(write_only=True)
    workbook.properties.creator = "jvs"
    workbook.properties.created = workbook.properties.modified = _FIXED_TIME
    sheet = _TextSheet(workbook, name, widths, title)
    for column, offered in choices.items():
        sheet.offer(column, offered)
    try:
        yield sheet.write_row
    except BaseException:
        with suppress(Exception):  # Left open, openpyxl's generators complain when collected.
            sheet.worksheet.close()
        raise
    with reporting_write_errors(name):
        _save(workbook, file)


def was_saved_again(workbook: bytes) -> bool:
    """By another program, which stamps its own time. So it seems if the workbook cannot be read."""
    import zipfile

    stamp = f">{_FIXED_TIME.isoformat()}Z</dcterms:modified>".encode()
    try:
        with (
            zipfile.ZipFile(io.BytesIO(workbook)) as archive,
            archive.open("docProps/core.xml") as properties,
        ):
            return stamp not in properties.read(_MOST_PROPERTY_BYTES)
    except Exception:  # zipfile lets out whatever its decompressors raise
        return True


def _save(workbook: Any, file: BinaryIO) -> None:
    import shutil
    import tempfile
    import zipfile

    from openpyxl.writer.excel import ExcelWriter

    with tempfile.TemporaryFile() as dated, tempfile.TemporaryFile() as undated:
        # Workbook.save would stamp the present time into the document's properties.
        ExcelWriter(workbook, zipfile.ZipFile(dated, "w")).save()
        _copy_without_times(dated, undated)
        undated.seek(0)
        shutil.copyfileobj(undated, file)


def _copy_without_times(dated: IO[bytes], undated: IO[bytes]) -> None:
    import shutil
    import zipfile

    with zipfile.ZipFile(dated) as source, zipfile.ZipFile(undated, "w") as target:
        for member in source.infolist():
            entry = zipfile.ZipInfo(member.filename)
            entry.compress_type, entry.file_size = zipfile.ZIP_DEFLATED, member.file_size
            with source.open(member) as reader, target.open(entry, "w") as writer:
                shutil.copyfileobj(reader, writer)
