"""Keeping a reviewer's work when a new sheet takes the place of theirs."""

import logging
import os
import shutil
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from jvs.errors import InputError, option
from jvs.formats.corrections.sheets import read_sheet
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_input, reporting_write_errors
from jvs.formats.tables.review_sheet import ReviewSheet, open_review_sheet
from jvs.formats.tables.xlsx_writer import was_saved_again
from jvs.formats.transcripts.reader import open_transcripts, read_transcripts
from jvs.formats.transcripts.xlsx import is_xlsx

_log = logging.getLogger(__name__)


@contextmanager
def replacing_sheet(path: StrPath, extra_columns: Sequence[str]) -> Iterator[ReviewSheet]:
    """A reviewed flagged.xlsx is kept as flagged.kept-1.xlsx."""
    with _keeping(Path(path), Path(path)) as keep, open_review_sheet(path, extra_columns) as sheet:
        yield sheet
        if path != "-":
            keep(extra_columns)


@contextmanager
def replacing_folder(path: StrPath, kind: str, sheet: str) -> Iterator[Path]:
    """The folder is replaced whole, so a reviewed corpus/review.csv is kept as corpus-review.kept-1.csv."""
    beside = Path(f"{Path(path).resolve()}-{sheet}")
    with _keeping(Path(path, sheet), beside) as keep, open_output_folder(path, kind) as folder:
        yield folder
        keep(_extra_columns(folder / sheet) if (folder / sheet).exists() else ())


@contextmanager
def _keeping(sheet: Path, beside: Path) -> Iterator[Callable[[Sequence[str]], None]]:
    """Gives a function of the new sheet's extra columns. Call it last: a reviewer may save meanwhile."""
    whole_copy, is_edited = None, False

    def keep(new_columns: Sequence[str]) -> None:
        nonlocal whole_copy, is_edited
        if not (sheet.is_file() and sheet.stat().st_size):
            return
        is_edited = _may_hold_work(sheet, new_columns)
        if is_edited or new_columns:  # Notes in the input's own columns show only beside the new sheet.
            copy = _free_name(beside)
            try:
                with reporting_write_errors(str(copy)):
                    shutil.copyfile(sheet, copy)
                whole_copy = copy
            finally:
                if not whole_copy:
                    copy.unlink(missing_ok=True)

    try:
        yield keep
    finally:
        # They are alike if the job failed, or wrote the same again.
        if whole_copy and (
            _are_alike(sheet, whole_copy) or not (is_edited or _differ_in_extras(whole_copy, sheet))
        ):
            whole_copy.unlink()
        elif whole_copy:
            kept = f"{sheet} may hold a reviewer's work, so it was kept as {whole_copy}; "
            _log.warning(kept + option("corrections") + " applies its decisions")


def _may_hold_work(sheet: Path, new_columns: Sequence[str]) -> bool:
    """Decisions, edits, a column of notes or a workbook's colours; and whatever cannot be read as a sheet."""
    try:
        with open_input(sheet) as stream:
            if is_xlsx(stream) and was_saved_again(stream.rest()):
                return True
        if not {*_extra_columns(sheet)} <= {*new_columns}:
            return True
        return not all(row.is_untouched for row in read_sheet(sheet)[0])
    except InputError:
        return True


def _differ_in_extras(old: Path, new: Path) -> bool:
    """Whether a row that both sheets have has other cells in the columns that came from the input."""
    try:
        cells = {(row.id, row.text, row.reading): row.extras for row in read_transcripts(new)}
        return any(
            cells.get((row.id, row.text, row.reading), row.extras) != row.extras
            for row in read_transcripts(old)
        )
    except InputError:
        return True


def _extra_columns(sheet: Path) -> list[str]:
    with open_transcripts(sheet) as reader:
        return reader.extra_columns


def _free_name(path: Path) -> Path:
    extension = "".join(path.suffixes[-2:]) if path.suffix.lower() == ".gz" else path.suffix
    stem = path.name.removesuffix(extension)
    names = (path.with_name(f"{stem}.kept-{number}{extension}") for number in count(1))
    return next(name for name in names if not os.path.lexists(name))


def _are_alike(first: Path, second: Path) -> bool:
    with suppress(OSError):
        return first.read_bytes() == second.read_bytes()
    return False
