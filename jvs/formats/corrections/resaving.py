"""Seeing through what a spreadsheet does to cells when it saves them again."""

import re
import unicodedata

from jvs.formats.files.lines import with_lf
from jvs.formats.tables.cell_guard import guarded

# Saving as CP932 turns what it lacks into one ? or two, and may turn 〜 and a few others into look-alikes.
_LOSS = re.compile("[?～－∥￠￡￢]+")
# 1.23457E+15 for a long number, and what 1-2 or 2024-01-02 become once they are taken for dates.
_CONVERTED_ID = re.compile(
    r"\d(\.\d+)?E\+\d+|\d+月\d+日|\d+年\d+月(\d+日)?|\d+/\d+/\d+|\d{4}-\d\d-\d\d"
    r"|\d+-[A-Z][a-z]{2}|[A-Z][a-z]{2}-\d+"
)


def id_key(name: str) -> str:
    """The same for 007, 7 and 7.0."""
    digits = name.strip().removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdecimal() else name.strip()


def is_converted_id(name: str) -> bool:
    """Whether it may be all that a spreadsheet left of some other id."""
    return bool(_CONVERTED_ID.fullmatch(name))


def is_convertible_id(name: str) -> bool:
    return guarded(name) != name and not is_converted_id(name)


def cell_key(cell: str) -> str:
    """The same for a cell before and after it is saved again."""
    return _LOSS.sub("?", _through_cp932(_tidy(cell)))


def is_same_cell(saved: str, given: str) -> bool:
    """Whether a sheet's cell is the input's, apart from what saving may have done to it."""
    if _tidy(saved) == _tidy(given):
        return True
    return _fits_cp932(saved) and not _fits_cp932(given) and cell_key(saved) == cell_key(given)


def without_losses(edited: str, given: str) -> str | None:
    """An edit of `given`, with the characters that saving as CP932 lost. None if their places are unclear."""
    if _fits_cp932(given) or not _fits_cp932(edited) or not _LOSS.search(edited):
        return edited
    # Each character keeps its place, since Python writes one ? for one that CP932 lacks.
    runs = [given[run.start() : run.end()] for run in _LOSS.finditer(_through_cp932(given))]
    if len(runs) != len(_LOSS.findall(edited)):
        return None
    return _LOSS.sub(lambda _: runs.pop(0), edited)


def _tidy(cell: str) -> str:
    return unicodedata.normalize("NFC", with_lf(cell).strip())


def _through_cp932(cell: str) -> str:
    return cell.encode("cp932", "replace").decode("cp932")


def _fits_cp932(cell: str) -> bool:
    return _through_cp932(cell) == cell
