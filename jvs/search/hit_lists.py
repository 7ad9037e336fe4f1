"""Reading hits: NIST's kwslist, or the table that search wrote, also after a spreadsheet has saved it."""

import os
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path, PureWindowsPath

from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.tables.cell_guard import unguarded
from jvs.formats.tables.column_names import fold
from jvs.formats.transcripts.detection import open_source
from jvs.formats.transcripts.records import ReadOptions, Source
from jvs.search.fields import channel_of, end_of, number_in
from jvs.search.files import SYSTEM, Keyword
from jvs.search.values import Detection
from jvs.search.xml_records import is_xml, records

_NEEDED = ("utterance", "score", "decision")
_NUMBERS = ("start", "end", "score", "searched_seconds")
_USED = {fold(name): name for name in (*_NEEDED, *_NUMBERS, "vocabulary", "channel")}
_IS_OOV = {"OOV": True, "IV": False, "": None}
_SAMPLE_ROWS = 5000  # for telling a decimal point from a decimal comma
_REMEDY = "give what `jvs kws search` wrote, with its header, or a kwslist"
# A formula's error, or a long number cut short.
_SPOILED = re.compile(r"#(?:NAME\?|VALUE!|REF!|DIV/0!|N/A)|Err:5\d\d|\d(?:\.\d+)?E\+\d\d").fullmatch
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{others} '’]\d{{3}})+(?:[{mark}]\d*)?").fullmatch
    for mark, others in (".,", ",.")
}


@dataclass
class HitList:
    keywords: dict[str, Keyword] = field(default_factory=dict)
    detections: dict[str, list[Detection]] = field(default_factory=dict)
    seconds: set[float] = field(default_factory=set)  # the lengths of the speech that its rows state
    keyword_file: Path | None = None
    assumes_channel: bool = False  # lattices have none, so search writes 1 in a kwslist
    text_fault: InputError | None = None  # why the keywords' texts cannot be trusted
    notices: list[str] = field(default_factory=list)


def read_hits(path: StrPath) -> HitList:
    with open_input(path) as stream, ExitStack() as resources:
        if is_xml(stream):
            return _read_kwslist(stream)
        try:
            _, source = open_source(stream, ReadOptions(id_column="id", text_column="keyword"), resources)
        except InputError as error:
            # Their remedies are the options for reading, which are the reference's.
            if error.kind is Kind.COLUMNS:
                raise _no_column("id or keyword", stream.path) from error
            if error.kind is Kind.ENCODING:
                cause = "it is not text, or its encoding is unclear; save it as xlsx or CSV UTF-8"
                raise InputError(cause, path, kind=Kind.ENCODING) from error
            raise
        return _read_table(source, stream.path)


def _read_kwslist(stream: ByteInput) -> HitList:
    hits, own = HitList(), list[Detection]()
    for one in records(stream, ("kwslist", "detected_kwlist", "kw")):
        if one.tag == "kwslist":
            hits.keyword_file = _keyword_file(Path(stream.path).parent, one.get("kwlist_filename", ""))
            hits.assumes_channel = one.get("system_id", "") == SYSTEM
        elif one.tag == "detected_kwlist":
            name, unknown = one.get("kwid"), one.get("oov_count", "")
            is_oov = bool(unknown.strip("0")) if unknown.isdecimal() else None
            hits.keywords[name], own = Keyword(name, "", "", is_oov), hits.detections.setdefault(name, [])
        else:
            start, channel = one.number("tbeg"), channel_of(one.get("channel", ""))
            span = start, end_of(start, one.number("dur"), one.path, one.line)
            is_accepted = _is_yes(one.get("decision"), one.path, one.line)
            own.append(Detection.at(one.get("file"), channel, span, one.number("score"), is_accepted))
            hits.assumes_channel &= channel == "1"
    return hits


def _keyword_file(folder: Path, name: str) -> Path:
    """The path may be another machine's, with the file now beside the hits."""
    return folder / (name if os.path.isfile(folder / name) else PureWindowsPath(name).name)  # noqa: PTH113


def _read_table(source: Source, path: str) -> HitList:
    rows = _rows(source, path)
    if not (sample := list(islice(rows, _SAMPLE_ROWS))):
        raise InputError("it has no rows; " + _REMEDY, path)
    shown = {name: {mark for _, row in sample if (mark := _decimal_mark(row[name]))} for name in _NUMBERS}
    marks = {name: own or set().union(*shown.values()) for name, own in shown.items()}
    hits, has_times = HitList(), False
    for line, row in chain(sample, rows):
        _add_keyword(hits, row, source.encoding, path, line)
        start, end, score, seconds = (
            _number(row[name], marks[name], path, line) if row[name] else None for name in _NUMBERS
        )
        if seconds is not None:
            hits.seconds.add(seconds)
        if not any(row[name] for name in (*_NEEDED, "start", "end")):
            continue
        if not row["utterance"] or score is None or (start is None) != (end is None):
            lacking = next(name for name in ("utterance", "score", "start", "end") if not row[name])
            raise InputError(f"the hit lacks its {lacking}; fill it in, or delete the row", path, line)
        span = 0.0, 0.0
        if start is not None and end is not None:
            span, has_times = (start, end_of(start, end - start, path, line)), True
        is_accepted = _is_yes(row["decision"], path, line)
        hit = Detection.at(sys.intern(row["utterance"]), channel_of(row["channel"]), span, score, is_accepted)
        hits.detections.setdefault(row["id"], []).append(hit)
    hits.notices = [f"{path}: " + notice for notice in source.notices]
    if hits.detections and not has_times:
        hits.notices.append("The hits have no start and end, so each need only be in the right utterance")
    return hits


def _rows(source: Source, path: str) -> Iterator[tuple[int, dict[str, str]]]:
    columns = {name: _USED[fold(name)] for name in source.extra_columns if fold(name) in _USED}
    if lacking := [name for name in _NEEDED if name not in columns.values()]:
        raise _no_column(lacking[0], path)
    for name in source.extra_columns:
        if name.removesuffix("_2") in columns and name not in columns:  # as the reader names a second one
            raise InputError(f"the column {name.removesuffix('_2')} is there twice; delete one", path)
    for rows, _, lines in source.pieces:
        for row, line in zip(rows, lines, strict=True):
            if kind_of(row.problem) is Kind.ENCODING:  # its remedy is an option for the reference
                cause = "some bytes here are not text in the file's encoding; save it as xlsx or CSV UTF-8"
                raise InputError(cause, path, line, kind=Kind.ENCODING)
            if row.problem:
                raise InputError(row.problem, path)
            cells = dict.fromkeys(_USED.values(), "") | {"id": row.id or "", "keyword": row.text.strip()}
            for column, name in columns.items():
                cell = "" if (given := row.extras.get(column)) is None else str(given)
                cells[name] = cell.strip() if name == "utterance" else _tidy(cell)
            yield line, cells


def _add_keyword(hits: HitList, row: dict[str, str], encoding: str | None, path: str, line: int) -> None:
    name, text = row["id"], row["keyword"]
    if not name:
        raise InputError("the row has no id; fill it in, or delete the row", path, line)
    if (vocabulary := row["vocabulary"].upper()) not in _IS_OOV:
        raise InputError(f"a vocabulary is IV or OOV, not {vocabulary[:30]!r}; mend it", path, line)
    first = hits.keywords.setdefault(name, Keyword(name, text, "", _IS_OOV[vocabulary]))
    if first.text != text:
        cause = f"the id {name} is that of both {first.text!r} and {text!r}"
        raise InputError(cause + "; give each keyword an id of its own, on all its rows", path, line)
    if not hits.text_fault and (_SPOILED(text) or (encoding in ("cp932", "euc_jp") and "?" in text)):
        cause = f"the keyword {text!r} seems to have been changed when the file was saved; "
        hits.text_fault = InputError(cause + "give their list as " + option("keywords"), path, line)


def _tidy(cell: str) -> str:
    return unguarded(unicodedata.normalize("NFKC", cell).strip()).replace("−", "-")


def _decimal_mark(cell: str) -> str | None:
    """None if it shows none, as 12 and 3,600 do."""
    mark = next((character for character in reversed(cell) if character in ".,"), None)
    return None if mark is None or _GROUPED["," if mark == "." else "."](cell) else mark


def _number(cell: str, usual_marks: set[str], path: str, line: int) -> float:
    """With a decimal point or comma, marks between thousands, an exponent or a percent sign."""
    if usual_marks == {"."} and cell.replace(".", "", 1).isdecimal():
        return number_in(cell, path, line)
    mark, digits = _decimal_mark(cell), cell.removesuffix("%").rstrip()
    if mark is None and len(usual_marks) != 1 and ("," in cell or (usual_marks and "." in cell)):
        cause = f"{cell[:30]!r} may mark decimals or thousands; write all numbers with a decimal point alone"
        raise InputError(cause, path, line)
    mark = mark or max(usual_marks, default=".")
    if _GROUPED[mark](digits):
        digits = re.sub(rf"[^-\d{mark}]", "", digits)
    try:
        return number_in(digits.replace(mark, "."), path) / (100 if cell.endswith("%") else 1)
    except InputError:
        raise InputError(f"{cell[:30]!r} should be a number; mend it", path, line) from None


def _is_yes(decision: str, path: str, line: int) -> bool:
    if decision.upper() not in ("YES", "NO", "TRUE", "FALSE"):
        raise InputError(f"a decision is YES or NO, not {decision[:30]!r}; mend it", path, line)
    return decision.upper() in ("YES", "TRUE")


def _no_column(name: str, path: str) -> InputError:
    return InputError(f"there is no column {name}; " + _REMEDY, path, kind=Kind.COLUMNS)
