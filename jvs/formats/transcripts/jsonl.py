"""JSON lines: plain records, NeMo manifests, Lhotse supervisions and jvs's own output."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any, NamedTuple

from jvs.errors import InputError, Kind, option
from jvs.formats.files.limits import DEEPEST_JSON, TOO_DEEP, is_too_deep
from jvs.formats.files.lines import SAMPLE_ROWS, TextInput, repaired, split_lines
from jvs.formats.tables.column_names import ROLES, best_named, positions_of, written_by_jvs
from jvs.formats.tables.header import column_number
from jvs.formats.tables.shapes import is_kana, share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import Piece, ReadOptions, Row, Source, parse_lines

_NESTED = "custom"  # Lhotse keeps users' own fields under this key.
_RECORD_START = re.compile(r'\s*(\[\s*)?\{\s*("|$)|\s*\[\s*$')
_ESCAPED_SURROGATE = re.compile(r"\\u[dD][89a-fA-F]")
_SURROGATE = re.compile("[\ud800-\udfff]")
# pandas writes a missing value as NaN, which is not JSON and could not be written out again.
_decode = json.JSONDecoder(parse_constant=lambda name: None, strict=False).decode


class _Keys(NamedTuple):
    id: str | None
    text: str | None
    reading: str | None
    extras: tuple[str, ...]


def is_jsonl(lines: Sequence[str]) -> bool:
    return any(map(_RECORD_START.match, lines[:1])) or share(_RECORD_START.match, lines) >= 0.5


def open_jsonl(text: TextInput, options: ReadOptions) -> Source:
    parser = RecordParser(options.columns)
    lines = list(islice(filter(str.strip, split_lines(repaired(text.head))), SAMPLE_ROWS))
    records = [record for record, _ in map(_load, lines) if record is not None]
    if lines and not records and _load(lines[0])[1] == TOO_DEEP:
        raise InputError("this line " + TOO_DEEP, text.path, 1, kind=Kind.FORMAT)
    if lines and (not records or lines[0].strip() in ("[", "{")):
        message = "this is not one JSON object a line; mend it, or for a whole document give "
        raise InputError(message + option("format", "json"), text.path, 1, kind=Kind.FORMAT)
    return parser.source(parse_lines(text, parser.row), records, text.path, options)


def _unused_readings(records: list[dict[str, Any]], found: list[_Keys]) -> list[str]:
    names = dict.fromkeys(
        name for record, keys in zip(records, found, strict=True) for name in record if name != keys.text
    )
    return [
        f"key {name!r} looks like readings but is not used; to use it, give " + option("reading_column", name)
        for name in names
        if share(is_kana, (value[:200] for r in records if isinstance(value := r.get(name), str))) >= 0.8
    ]


def _load(line: str) -> tuple[dict[str, Any] | None, str | None]:
    """The record on a line, if there is one, and what is wrong with it."""
    try:
        record = _decode(line)
        if not isinstance(record, dict):
            return None, 'is not a JSON object; write it as {"text": ..., "reading": ...}'
        if len(line) > 2 * DEEPEST_JSON and is_too_deep(record, line):
            return None, TOO_DEEP
        if _ESCAPED_SURROGATE.search(line):
            mended, count = _SURROGATE.subn("\ufffd", json.dumps(record, ensure_ascii=False))
            if count:
                return _decode(mended), "has half of a surrogate pair; retype the character"
    except json.JSONDecodeError as error:
        return None, f"is not valid JSON ({error.msg.removesuffix(' at')} at column {error.colno}); mend it"
    except RecursionError:
        return None, TOO_DEEP
    except ValueError:
        return None, "has a number too long to read; write it as a string"
    return record, None


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    nested = record.get(_NESTED)
    if not isinstance(nested, dict):
        return record
    return record | {f"{_NESTED}.{name}": value for name, value in nested.items()}


class RecordParser:
    def __init__(self, columns: Mapping[str, str | int]) -> None:
        self._columns = columns
        # Records may differ in their keys, but seldom in many ways.
        self.keys = lru_cache(maxsize=256)(self._find_keys)

    def source(
        self, pieces: Iterator[Piece], records: list[dict[str, Any]], path: str, options: ReadOptions
    ) -> Source:
        """The rows, with what their first records show."""
        records = list(map(_flattened, records))
        found = [self.keys(tuple(record)) for record in records]
        for role in dict.fromkeys(["text", *options.columns]) if records else ():
            if all(getattr(keys, role) is None for keys in found):
                wanted = (
                    f"the key {options.columns[role]!r}" if role in options.columns else "a key for the text"
                )
                names = ", ".join(repr(name[:30]) for name in islice(records[0], 20))
                remedy = "give " + option(f"{role}_column") + f" one of {names}"
                raise InputError(f"no record has {wanted}; " + remedy, path, kind=Kind.COLUMNS)
        has_readings = any(keys.reading is not None for keys in found)
        extras = list(dict.fromkeys(name for keys in found for name in keys.extras))
        notices = [] if has_readings or options.readings else _unused_readings(records, found)
        has_ids = any(keys.id is not None for keys in found)
        used = {role: key for keys in found[::-1] for role, key in zip(ROLES, keys[:3], strict=True) if key}
        return Source(pieces, has_ids, has_readings, extras, notices, column_names=used)

    def row(self, line: str) -> Row:
        record, problem = _load(line)
        if record is None:
            return Row("", line, problem=problem)
        record = _flattened(record)
        keys = self.keys(tuple(record))
        if keys.text is None:
            problem = problem or "has no key for the text; add one"
        cells = []
        for key in keys[:3]:
            value = None if key is None else record[key]
            if not isinstance(value, str | None):
                if isinstance(value, bool | list | dict):
                    problem = problem or f"has a {key!r} that is not a string; put it in quotes"
                value = json.dumps(value, ensure_ascii=False)
            cells.append(value or "")
        return Row(
            cells[0].strip(), cells[1], cells[2], {name: record[name] for name in keys.extras}, problem
        )

    def _find_keys(self, names: tuple[str, ...]) -> _Keys:
        inner = [name.removeprefix(f"{_NESTED}.") for name in names]
        roles: dict[str, int] = {}
        for role, column in self._columns.items():
            found = positions_of(str(column), names) or positions_of(str(column), inner)
            if not found and (number := column_number(column)) and 0 < number <= len(names):
                found = [number - 1]
            if found:
                roles[role] = found[0]
        for role in ROLES:
            if role not in self._columns and (found := best_named(role, inner, roles.values())):
                roles[role] = found[0]
        used = {*roles.values(), *written_by_jvs(names)}
        is_lifted = [_NESTED in names and name != bare for name, bare in zip(names, inner, strict=True)]
        extras = tuple(name for index, name in enumerate(names) if index not in used and not is_lifted[index])
        identifier, text, reading = (names[roles[role]] if role in roles else None for role in ROLES)
        return _Keys(identifier, text, reading, extras)


FORMAT = TextFormat(
    name="jsonl",
    recognises=is_jsonl,
    open=open_jsonl,
    extensions=(".jsonl", ".ndjson", ".json"),
    borrowed_extensions=(".csv",),
    has_columns=True,
    is_usual_with_readings=True,
    splits_by_lines=True,
)
