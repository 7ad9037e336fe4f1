"""Lhotse's cuts, as JSON lines. The words are in each cut's supervisions, or in those of its tracks."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

from jvs.errors import InputError, Kind, Problem, option
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.limits import TOO_DEEP, is_too_deep
from jvs.formats.files.lines import SAMPLE_ROWS, TextInput, repaired, split_lines
from jvs.formats.tables.column_names import best_named
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import END, RECORDING, START, ReadOptions, Row, Source, gather

_CUT = re.compile(r'\s*\{.*"(?:supervisions"\s*:\s*\[|type"\s*:\s*"(?:Mono|Multi|Mixed|Padding)Cut")')
_SURROGATE = re.compile("[\ud800-\udfff]")
_NOT_EXTRAS = ("id", "recording_id", "start", "duration")
_decode = json.JSONDecoder(parse_constant=lambda name: None, strict=False).decode


def is_lhotse(lines: Sequence[str]) -> bool:
    return any(map(_CUT.match, lines[:2]))


def open_lhotse(text: TextInput, options: ReadOptions) -> Source:
    """A row is a cut. Where the first cuts hold several supervisions, each of those is a segment's row."""
    parser, lines = _Parser(options), list(filter(str.strip, split_lines(repaired(text.head))))[:SAMPLE_ROWS]
    first = [parser.segments(line) for line in lines]
    has_segments = any(len(segments) > 1 for segments in first)
    sample = [row for segments in first for row in (segments if has_segments else [_whole(segments)])]
    for role, column in options.columns.items():
        if role not in parser.used and not all(row.problem and not row.extras for row in sample):
            keys = ", ".join(dict.fromkeys(name for row in sample for name in ("text", *row.extras)))
            remedy = "give " + option(f"{role}_column") + f" one of {keys}"
            raise InputError(
                f"no supervision has the key {column!r}; " + remedy, text.path, kind=Kind.COLUMNS
            )

    def rows() -> Iterator[tuple[int, Row, int]]:
        for number, line in text.numbered_lines():
            segments = parser.segments(repaired(line))
            for row in segments if has_segments else [_whole(segments, keeps_id="id" in options.columns)]:
                problem = row.problem and f"line {number} " + row.problem
                problem = text.damage_problem(number) if DAMAGE in line else problem
                yield number, row._replace(problem=problem), len(row.text)

    columns = list(dict.fromkeys(name for row in sample for name in row.extras))
    names = {"id": "id", "text": "text"} | parser.used
    return Source(
        gather(rows()), True, "reading" in names, columns, column_names=names, has_segments=has_segments
    )


def _whole(segments: list[Row], *, keeps_id: bool = False) -> Row:
    """One row under the cut's id, which is what icefall's results have."""
    first = segments[0]
    extras = {name: value for name, value in first.extras.items() if name not in (RECORDING, START, END)}
    readings = [row.reading for row in segments]
    return Row(
        first.id if keeps_id else first.extras.get(RECORDING, ""),
        " ".join(row.text for row in segments),
        " ".join(readings) if all(readings) else "",
        extras,
        next((row.problem for row in segments if row.problem), None),
    )


def _supervisions(cut: dict[str, Any], offset: float) -> Iterator[tuple[float, dict[str, Any]]]:
    """Each with its start in the cut. Noise and padding are tracks that have none."""
    for supervision in cut.get("supervisions") or ():
        yield offset + float(supervision.get("start") or 0), supervision
    for track in cut.get("tracks") or ():
        if not track.get("mute"):
            yield from _supervisions(track["cut"], offset + float(track.get("offset") or 0))


def _plain_fields(supervision: dict[str, Any]) -> dict[str, Any]:
    """With those under `custom`, and without alignments and other structures."""
    fields = {**(supervision.get("custom") or {}), **supervision}
    return {
        name: _SURROGATE.sub("\ufffd", value) if isinstance(value, str) else value
        for name, value in fields.items()
        if isinstance(value, str | int | float) and not _SURROGATE.search(name)
    }


@lru_cache(maxsize=256)
def _reading_key(names: tuple[str, ...]) -> str:
    return next((names[index] for index in best_named("reading", names)), "")


class _Parser:
    def __init__(self, options: ReadOptions) -> None:
        given = {role: str(column).removeprefix("custom.") for role, column in options.columns.items()}
        self._keys = {"id": "id", "text": "text"} | given
        #: The keys that were found, by role.
        self.used: dict[str, str] = {}

    def segments(self, line: str) -> list[Row]:
        """In order of time, and at least one."""
        try:
            cut = _decode(line)
            name = _plain_fields(cut)["id"]
            if is_too_deep(cut, line):
                return [Row("", line, problem=TOO_DEEP)]
            found = sorted(_supervisions(cut, 0.0), key=lambda placed: placed[0])
            rows = [self._row(str(name), start, _plain_fields(one)) for start, one in found]
        except json.JSONDecodeError as error:
            return [Row("", line, problem=f"is not valid JSON at column {error.colno}; mend it")]
        except (AttributeError, KeyError, TypeError, ValueError, OverflowError, RecursionError):
            return [Row("", line, problem="is not a cut as Lhotse writes it; mend it")]
        silence = Problem("is a cut with no supervisions, so no words; leave it out", kind=Kind.ONLY_NOISE)
        return rows or [Row(str(name), "", "", {RECORDING: str(name)}, silence)]

    def _row(self, cut: str, start: float, fields: dict[str, Any]) -> Row:
        keys = {"reading": _reading_key(tuple(fields))} | self._keys
        self.used |= {role: key for role, key in keys.items() if key in fields}
        if not math.isfinite(end := start + float(fields.get("duration", 0))):
            raise ValueError(end)
        extras: dict[str, Any] = {RECORDING: cut, START: round(start, 8), END: round(end, 8)}
        taken = {*extras, *_NOT_EXTRAS, *keys.values()}
        extras |= {name: value for name, value in fields.items() if name not in taken}
        problem = None
        if keys["text"] not in fields:
            problem = Problem(f"has a supervision with no {keys['text']}; add it", kind=Kind.MISSING_TEXT)
        identifier, text, reading = (str(fields.get(keys[role], "")) for role in ("id", "text", "reading"))
        return Row(identifier or cut, text, reading, extras, problem)


FORMAT = TextFormat(
    name="lhotse",
    recognises=is_lhotse,
    open=open_lhotse,
    borrowed_extensions=(".jsonl", ".ndjson", ".json"),
    has_columns=True,
    is_usual_with_readings=True,
    splits_by_lines=True,
)
