"""Applying reviewed sheets to the input, a batch at a time."""

from collections.abc import Sequence
from typing import NamedTuple

from jvs.errors import InputError
from jvs.formats.corrections.matching import InputRow, Sheet, is_same_content
from jvs.formats.corrections.report import Applied, Report, report_of
from jvs.formats.corrections.resaving import (
    cell_key,
    id_key,
    is_convertible_id,
    is_same_cell,
    without_losses,
)
from jvs.formats.corrections.sheets import Content, SheetRow, read_sheet
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.decisions import Decision
from jvs.formats.transcripts.records import DROPPED, TranscriptBatch

_LOST = "saving as CP932 put ? in place of some characters; type them again, and save as xlsx or CSV UTF-8"
_UNCLEAR = "its row has moved, and the sheet treats other rows with the same text and reading differently"


class _Change(NamedTuple):
    decision: Decision
    content: Content | None  # None if saving lost a part of it


class Corrections:
    """Sheets in the order of their rounds of review, for a job whose input files are named `inputs`.

    It is safe to share between threads, and can be sent to an executor.
    """

    def __init__(self, paths: Sequence[StrPath] = (), inputs: Sequence[str] = ()) -> None:
        self._sheets: list[Sheet] = []
        self._notices: list[str] = []
        for path in paths:
            rows, notices = read_sheet(path)
            self._sheets.append(Sheet(rows, inputs))
            self._notices += notices
        self._ids = {key for sheet in self._sheets for key in sheet.ids}
        self._cells = {key for sheet in self._sheets for key in sheet.cells}
        self._has_converted_ids = any(sheet.has_converted_ids for sheet in self._sheets)

    def apply(self, rows: TranscriptBatch, file: str, *, has_ids: bool) -> Applied:
        """Change, confirm and drop rows in place. Without `has_ids`, their ids are only their numbers."""
        applied = Applied(has_numbered_rows=not has_ids)
        if not self._sheets:
            return applied
        for index, (name, text, reading) in enumerate(zip(rows.ids, rows.texts, rows.readings, strict=True)):
            name = name or ""  # rows in memory may have None
            is_named = id_key(name) in self._ids
            if is_named and has_ids:
                applied.seen_ids.add(id_key(name))
            may_have_moved = not has_ids or (self._has_converted_ids and is_convertible_id(name))
            if is_named or (may_have_moved and not self._cells.isdisjoint(map(cell_key, (text, reading)))):
                given = InputRow(file, name, has_ids, [Content(text, reading)])
                if decision := self._decide(given, applied, may_have_moved=may_have_moved):
                    _carry_out(decision, given.versions[-1], rows, index, applied)
        return applied

    def report(self, applied: Applied) -> Report:
        """After the last row. Raises InputError if a line turned out to fit rows that differ."""
        if not self._sheets:
            return Report({}, {}, [])
        rows = [row for sheet in self._sheets for row in sheet.rows]
        for row in rows:
            if len(applied.targets.get(row.place, ())) > 1:
                cause = f"several rows have the id {row.id}, and the sheet does not say which this one is"
                remedy = "add the columns original_text and original_reading, with the input's cells"
                raise InputError(f"{cause}; {remedy}", row.path, row.line)
        report = report_of(rows, applied)
        return report._replace(notices=[*self._notices, *report.notices])

    def _decide(self, given: InputRow, applied: Applied, *, may_have_moved: bool) -> Decision | None:
        """The last sheet's decision about the row. Its corrections are added to `given.versions`."""
        decision, is_by_content = None, False
        for sheet in self._sheets:
            if lines := sheet.by_id(given):
                if change := _agreed(lines, given, applied):
                    # A later sheet's lines about rows like this one are not about this one.
                    may_have_moved = is_by_content = False
            elif may_have_moved and (change := _shared(sheet.by_content(given), given, applied)):
                is_by_content = True
            else:
                continue
            if change and change.content:
                decision = change.decision
                given.versions.append(change.content)
        if decision and is_by_content:
            applied.counts["by_content"] += 1
        return decision


def _agreed(lines: Sequence[SheetRow], given: InputRow, applied: Applied) -> _Change | None:
    """What the lines with the row's id ask for. There are several only if the input repeats the row."""
    changes = {change: row for row in lines if (change := _change(row, given))}
    if len(changes) > 1:
        first, second, *_ = sorted(row.line for row in changes.values())
        cause = f"line {first} is about the same id, text and reading, and says something else"
        raise InputError(f"{cause}; make the two agree, or delete one", lines[0].path, second)
    for row in changes.values():
        if not row.original:
            applied.targets.setdefault(row.place, set()).add(given.versions[0])
    change = next(iter(changes), None)
    _record(lines, change, applied)
    return change


def _shared(groups: Sequence[Sequence[SheetRow]], given: InputRow, applied: Applied) -> _Change | None:
    """What the lines with the row's text and reading ask for, if they all ask for the same."""
    changes = {_change(group[0], given) for group in groups}
    if len(changes) > 1:
        for group in groups:
            applied.refused.update((row.place, _UNCLEAR) for row in group)
        return None
    change = next(iter(changes), None)
    for group in groups:
        if group[0].place not in applied.used_groups:  # once is enough, and a group may be long
            applied.used_groups.add(group[0].place)
            _record(group, change, applied)
    return change


def _record(lines: Sequence[SheetRow], change: _Change | None, applied: Applied) -> None:
    if change and not change.content:
        applied.refused.update((row.place, _LOST) for row in lines)
    else:
        applied.used.update(row.place for row in lines)


def _change(row: SheetRow, given: InputRow) -> _Change | None:
    """None for a line that the reviewer left alone."""
    if row.decision == "drop":
        return _Change("drop", given.versions[0])
    # The version that the reviewer saw, or else the one that they wrote, has the characters to restore.
    known = (one for one in reversed(given.versions) if is_same_content(row.original or row.content, one))
    seen = next(known, given.versions[-1])
    originals = row.original or (None, None)
    text, reading = map(_edited, row.content, originals, seen, given.versions[-1])
    if text is None or reading is None:
        return _Change(row.decision or "correct", None)
    if row.decision is None and (row.is_untouched or (not row.original and seen == (text, reading))):
        return None
    return _Change(row.decision or "correct", Content(text, reading))


def _edited(cell: str, original: str | None, given: str, latest: str) -> str | None:
    """What a cell of the sheet stands for. One that was not edited stays exactly as it was given."""
    if latest != given and is_same_cell(cell, latest):  # an earlier round's correction
        return latest
    if original == given:
        return cell
    return given if is_same_cell(cell, given) else without_losses(cell, given)


def _carry_out(
    decision: Decision, content: Content, rows: TranscriptBatch, index: int, applied: Applied
) -> None:
    rows.confirmed.discard(index)
    if decision == "drop":
        rows.problems[index] = DROPPED
        applied.counts["dropped"] += 1
        return
    rows.originals[index] = rows.texts[index], rows.readings[index]
    rows.texts[index], rows.readings[index] = content
    rows.problems.pop(index, None)  # a broken line is replaced by what the reviewer approved
    if decision == "confirm":
        rows.confirmed.add(index)
    applied.counts["confirmed" if decision == "confirm" else "corrected"] += 1
