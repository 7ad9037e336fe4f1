"""Transcripts of the Corpus of Spontaneous Japanese: timed units of `spelling & pronunciation` lines.

That is Form 1. In Form 2 a unit is one line, with the spelling after its header and no pronunciation.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import PurePath

from jvs.errors import Kind, Problem
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather

_UNIT_HEADER = re.compile(r"\s*(\d+) +(\d+\.\d+)-(\d+\.\d+) +([A-Z]):(.*)")
_TALK_ID = re.compile(r"%講演ID[:：]\s*(\S+)")
_TALK_FILE = re.compile(r"[A-Z]\d\d[MF]\d{4}(?=\.)")
_MARKER = re.compile(r"<[^<>]*>")
_TOKEN = re.compile(r"\((?P<tag>[A-Z]\d?|[?笑泣咳])(?: |(?=\)))|[^();,]+|.")
_EXTRAS = ("start", "end", "channel")
# A line of the corpus holds one phrase, so this many with no unit header is another kind of file.
_MOST_LINES_IN_UNIT = 5000
# Far beyond any utterance; resolving deep nesting takes quadratic time.
_LONGEST_TAGGED_TEXT = 50_000


@dataclass
class _Unit:
    line: int
    id: str = ""
    extras: dict[str, str] = field(default_factory=dict)
    spellings: list[str] = field(default_factory=list)
    pronunciations: list[str] = field(default_factory=list)
    problem: str | None = None

    def add(self, number: int, line: str) -> None:
        spelling, ampersand, pronunciation = line.rpartition("&")
        if not ampersand:
            spelling, pronunciation = line, ""
            if _MARKER.sub("", line).strip():
                self.problem = self.problem or f"line {number} has no &; write spelling & pronunciation"
        self.spellings.append(spelling.strip())
        self.pronunciations.append(pronunciation.strip())

    def placed_row(self) -> tuple[int, Row, int]:
        text, reading = (without_tags(" ".join(side)) for side in (self.spellings, self.pronunciations))
        problem = self.problem
        if not text and not problem:
            message = f"line {self.line} starts a unit with no words, only noise; leave it out"
            problem = Problem(message, kind=Kind.ONLY_NOISE)
        row = Row(self.id, text, reading, self.extras, problem)
        return self.line, row, len(text) + len(reading)


@dataclass
class _Tag:
    name: str
    choices: list[str] = field(default_factory=lambda: [""])
    holds_filler: bool = False

    def resolved(self) -> str:
        # (A kana;letters) and (K kana;kanji) end with the usual spelling, unless a filler
        # interrupts the word. (W said;intended), (B said;right) and (? a,b) start with what was heard.
        return self.choices[-1 if self.name in ("A", "K") and not self.holds_filler else 0]


def without_tags(tagged: str) -> str:
    """What was spoken. A tag may open in one unit and close in a later one, so neither is an error."""
    if len(tagged) > _LONGEST_TAGGED_TEXT:
        return tagged
    stack = [_Tag("")]
    for token in _TOKEN.finditer(_MARKER.sub("", tagged)):
        top = stack[-1]
        if token["tag"] or token[0] == "(":
            top.holds_filler |= token["tag"] in ("F", "D", "D2")
            stack.append(_Tag(token["tag"] or ""))
        elif token[0] == ")":
            _close(stack)
        elif token[0] == ("," if top.name == "?" else ";") and top.name:
            top.choices.append("")
        else:
            top.choices[-1] += token[0]
    while len(stack) > 1:
        _close(stack)
    return " ".join(stack[0].resolved().split())


def _close(stack: list[_Tag]) -> None:
    if len(stack) > 1:
        content = stack.pop().resolved()
        stack[-1].choices[-1] += content


def is_csj(lines: Sequence[str]) -> bool:
    content = [line for line in lines if not line.startswith("%")]
    return any(map(_UNIT_HEADER.match, content[:3]))


def open_csj(text: TextInput, options: ReadOptions) -> Source:
    headers = [header for line in text.sample if (header := _UNIT_HEADER.match(line))]
    is_form_2 = share(lambda line: "&" in line, text.sample) < 0.1 and any(one[5].strip() for one in headers)
    pieces = gather(unit.placed_row() for unit in _units(text, is_form_2=is_form_2))
    return Source(pieces, has_ids=True, has_readings=not is_form_2, extra_columns=list(_EXTRAS))


def _units(text: TextInput, *, is_form_2: bool) -> Iterator[_Unit]:
    # In Form 2 only the file's name says which talk it is.
    named = _TALK_FILE.match(PurePath(text.path).name) if is_form_2 else None
    prefix, unit = f"{named[0]}_" if named else "", None
    for number, raw in text.numbered_lines():
        line = repaired(raw)
        if line.startswith("%"):
            prefix = f"{talk[1]}_" if (talk := _TALK_ID.match(line)) else prefix
            continue
        header = _UNIT_HEADER.match(line)
        if unit and (header or len(unit.spellings) >= _MOST_LINES_IN_UNIT):
            yield unit
            unit = None
        if header:
            unit = _Unit(number, prefix + header[1], dict(zip(_EXTRAS, header.groups()[1:4], strict=True)))
            line = header[5]
        elif unit is None:
            problem = f"line {number} is in no unit; put a line like 0001 00000.250-00001.900 L: above it"
            unit = _Unit(number, problem=problem)
        if DAMAGE in raw:
            unit.problem = text.damage_problem(number)
        if header and is_form_2:
            unit.spellings.append(line)
        else:
            unit.add(number, line)
    if unit:
        yield unit


FORMAT = TextFormat(name="csj", recognises=is_csj, open=open_csj, borrowed_extensions=(".trn",))
