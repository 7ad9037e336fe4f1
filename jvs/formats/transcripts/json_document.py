"""JSON that is not a row a line: recognizers' results, arrays of rows, and objects one after another."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from jvs.errors import InputError, Kind
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import is_japanese, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.excerpts import lines_of
from jvs.formats.transcripts.segments.json_rows import JsonRows
from jvs.formats.transcripts.segments.literals import LiteralError, Object, Parser, String, escaped
from jvs.formats.transcripts.segments.logs import is_log, skipped_notice
from jvs.formats.transcripts.segments.results import named, objects_in, segment_list
from jvs.formats.transcripts.segments.rows import Located

_PRINTED = r"(?:Segment|Transcription\w*)\(\w+="
_VALUE = re.compile(rf"""\s*(?:\[\s*)*(?:\{{\s*(?:["'}}]|$)|{_PRINTED})|\s*\[\s*(?:["'\]]|$)""")
_WHOLE_OBJECT = re.compile(r'\s*\{\s*".*\}\s*')
_LIST_OF_STRINGS = re.compile(r"""\s*\[\s*(?:["'].*["'],?\s*\]?|\])\s*""")
_KEY = re.compile(r"""\s*["'][^"']*["']\s*:""")
_DOUBLE_QUOTED_KEY = re.compile(r'[\[{]\s*"')
_STRING = re.compile(r'"(?:[^"\\]|\\.)*+"?')
_WRAPPER = re.compile(r'\s*\{\s*"\w+"\s*:\s*\[\s*\{')
_SEGMENTS = re.compile(r'"(?:segments|chunks|transcription)"\s*:\s*\[\s*[{\]]')
_STREAMED = re.compile(
    r'\s*\{\s*(?:"partial"\s*:|"(?:alternatives|result)"\s*:\s*\[\s*\{|"id": ?\d+, ?"seek":)'
    r'|\s*\{\s*"text"\s*:\s*"[^"]*"\s*,\s*"result"\s*:\s*\[\s*\{\s*"(?:conf|word)"'
)
_SAMPLED_CHARACTERS = 4000
_BETWEEN_VALUES = re.compile(r"[\s,]*([^\r\n]{0,200})")
_REST_OF_LINE = re.compile(r"[^\r\n]*")


def is_json(lines: Sequence[str]) -> bool:
    """Objects that each fill a line are left to `jsonl`, unless they are a recognizer's segments."""
    logs = next((at for at, line in enumerate(lines) if _VALUE.match(line) or not is_log(line)), len(lines))
    lines = lines[logs:]
    if not (lines and _VALUE.match(lines[0])):
        return False
    first, *rest = lines
    is_cut = len(first) >= _SAMPLED_CHARACTERS
    if re.match(r"""\s*\[\s*["'\]]""", first):
        return is_cut or bool(_LIST_OF_STRINGS.fullmatch(first))
    if not re.match(r'\s*\{\s*"', first):
        return True
    if not (is_cut or _WHOLE_OBJECT.fullmatch(first)) and rest:
        return bool(_KEY.match(rest[0])) or first.rstrip().endswith(("[", "{"))
    return '"supervisions"' not in first and _are_results(first, rest, is_cut)


def _are_results(first: str, rest: Sequence[str], is_cut: bool) -> bool:
    """For lines that could be JSON lines, where a record with its whole text stays one row."""
    if any(map(_STREAMED.match, (first, *rest))) or re.search(r"\}\s*\{", _STRING.sub("", first)):
        return True
    segments = _SEGMENTS.search(first)
    if all(is_log(line) and not _VALUE.match(line) for line in rest):
        return is_cut or bool(segments or _WRAPPER.match(first))
    outside = segments and first[: segments.start()] + ("" if is_cut else first.rpartition("]")[2])
    return outside is not None and not re.search(r'"text"\s*:', outside)


def locate_json(text: TextInput, options: ReadOptions, *, finds_copies: bool = True) -> Located:
    document = text.document()
    starts = [line.start for line in lines_of(document)]
    try:
        values, logs = _values(document, places_strings=finds_copies)
    except LiteralError as error:
        line = bisect_right(starts, error.place)
        if document[error.place + 1 :].strip():
            near = document[max(error.place - 20, starts[line - 1]) : error.place + 20].splitlines() or [""]
            message = f"this is not valid JSON: expected {error.wanted} in {near[0].strip()!r}; mend it"
        else:
            message = "the JSON stops before its end; the file may be cut short, so write it again"
        raise InputError(message, text.path, line, kind=Kind.FORMAT) from None
    if logs and not values:
        raise InputError(f"this is not JSON: {logs[0].strip()!r}", text.path, kind=Kind.FORMAT)
    rows = JsonRows(text, options, lambda place: bisect_right(starts, place), finds_copies)
    is_alone = len(values) == 1 and isinstance(values[0], Object)
    # Vosk's results may hold nothing but a text, and then only its way of writing tells them from rows.
    is_vosk = bool(re.search(r'^\{\s*^  "text" : ', document[:100_000].replace("\r", "\n"), re.MULTILINE))
    rows.add(_records(values, options, text.path), is_alone=is_alone, is_vosk=is_vosk)
    source = rows.source()
    source.notices += skipped_notice(logs)
    is_ascii = document.isascii()
    quote = '"' if _DOUBLE_QUOTED_KEY.search(document) else "'"
    return Located(source, document, rows.segments, lambda new: escaped(new, quote, is_ascii=is_ascii))


def _values(document: str, *, places_strings: bool) -> tuple[list[Any], list[str]]:
    """The outermost values, and the lines of log between them."""
    parser, logs = Parser(document, places_strings=places_strings), []
    values: list[Any] = []
    while (ahead := _BETWEEN_VALUES.match(document, parser.place)) and ahead[1]:
        parser.place = ahead.start(1)
        if _VALUE.match(ahead[1]) or ahead[1][0] in "{}]\"'" or not (values or is_log(ahead[1])):
            values.append(value := parser.value())
            if not isinstance(value, Object | list):
                raise LiteralError("an object or a list", ahead.start(1))
        elif is_log(ahead[1]) and not re.match(r"\[\s*[-\d.]+\s*[,\]]", ahead[1]):
            logs.append(ahead[1])
            parser.place += len(_REST_OF_LINE.findall(document, parser.place, parser.place + 10_000)[0])
        else:
            raise LiteralError("an object or a list", ahead.start(1))
    return values, logs


def _records(values: list[Any], options: ReadOptions, path: str) -> list[Object]:
    items = [item for value in values for item in (value if isinstance(value, list) else [value])]
    if len(values) == 1 and isinstance(values[0], Object):
        if not values[0]:
            raise InputError(
                "the JSON object is empty, with no text; write the file again", path, kind=Kind.FORMAT
            )
        items = _unwrapped(values[0], options)
    if not all(isinstance(item, Object | String) for item in items):
        remedy = 'write each row as {"id": ..., "text": ...}'
        raise InputError(
            f"the JSON list holds other things than objects or strings; {remedy}", path, kind=Kind.FORMAT
        )
    return [item if isinstance(item, Object) else _record(item.place, text=item) for item in items]


def _unwrapped(outer: Object, options: ReadOptions) -> list[Any]:
    """The rows of `{"data": [...]}`, or of an object whose keys are ids."""
    if named("text", outer) is not None or segment_list(outer) is not None or options.text_column in outer:
        return [outer]
    lists = [key for key, value in outer.items() if objects_in(value)]
    if len(lists) == 1 and lists[0] not in ("alternatives", "supervisions", "words", "partial_result"):
        return list(outer[lists[0]])
    cells = outer.values()
    if all(isinstance(cell, Object) and named("text", cell) is not None for cell in cells):
        return [_record(cell.place, **{"id": key, **cell}) for key, cell in outer.items()]
    are_texts = all(isinstance(cell, String) for cell in cells) and share(is_japanese, cells) > 0.5
    has_roles = options.columns or named("id", outer) is not None or named("reading", outer) is not None
    if are_texts and len(cells) > 1 and not has_roles:
        return [_record(cell.place, id=key, text=cell) for key, cell in outer.items()]
    return [outer]


def _record(place: int, /, **cells: Any) -> Object:
    record = Object(cells)
    record.place = place
    return record


FORMAT = TextFormat(
    name="json",
    recognises=is_json,
    open=lambda text, options: locate_json(text, options, finds_copies=False).source,
    locate=locate_json,
    borrowed_extensions=(".json", ".jsonl", ".ndjson"),
    has_columns=True,
    is_usual_with_readings=True,
)
