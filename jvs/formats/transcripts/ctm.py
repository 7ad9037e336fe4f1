"""NIST's ctm: `file channel begin duration word [confidence]`, a word on each line."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from jvs.errors import InputError
from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather
from jvs.formats.transcripts.trn import ALTERNATIVES
from jvs.formats.vocabularies.tokens import SILENCES, join_tokens, mean_confidence

_CLEAR_LINE = re.compile(
    r" *\S+ +[0-9A-Za-z]+ +(\d+\.?\d* +\d+\.\d+ +\S+( +(-?[\d.e-]+|NA)( .*)?)?|\* +\* +<ALT\S*>.*) *"
)
_BEGIN, _OR, _END = "<ALT_BEGIN>", "<ALT>", "<ALT_END>"


class TimedWord(NamedTuple):
    """Times are in seconds. The word is as written, so it may be `表記+品詞`; `join_tokens` reads those."""

    recording: str
    channel: str
    start: float
    end: float
    word: str


class _Word(NamedTuple):
    start: float
    end: float
    token: str
    confidence: str


@dataclass
class _Channel:
    line: int
    #: Each place in the transcript, with the ways to fill it. A plain word is one way of one word.
    slots: list[list[list[_Word]]] = field(default_factory=list)
    problem: str | None = None
    #: The line of an <ALT_BEGIN> that is not closed yet.
    open_line: int = 0

    def add(self, number: int, begin: str, duration: str, token: str, confidence: str) -> None:
        start, length = seconds(begin), seconds(duration)
        if token.upper() in (_BEGIN, _OR, _END):
            self._mark(number, token.upper())
        elif self.open_line and token == "@":
            return
        elif not token or start is None:
            self.problem = self.problem or f"line {number} is not: file channel begin duration word"
        elif self.open_line:
            self.slots[-1][-1].append(_Word(start, start + (length or 0), token, confidence))
        else:
            self.slots.append([[_Word(start, start + (length or 0), token, confidence)]])

    def _mark(self, number: int, mark: str) -> None:
        if (mark == _BEGIN) == bool(self.open_line):
            remedy = f"write alternatives as {_BEGIN}, words, {_OR}, words, {_END}"
            self.problem = self.problem or f"line {number} has a stray {mark}; {remedy}"
        elif mark == _BEGIN:
            self.slots.append([[]])
            self.open_line = number
        elif mark == _OR:
            self.slots[-1].append([])
        else:
            self.open_line = 0

    def close(self) -> None:
        if self.open_line:
            self.problem = self.problem or f"line {self.open_line} has an {_BEGIN} with no {_END}; add one"
        filled = (slot for slot in self.slots if any(slot))
        self.slots = sorted(filled, key=lambda slot: min(word.start for way in slot for word in way))

    def first_words(self) -> list[_Word]:
        return [word for slot in self.slots for word in slot[0]]


def seconds(text: str) -> float | None:
    try:
        value = float(text)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def is_ctm(lines: Sequence[str]) -> bool:
    return share(_CLEAR_LINE.fullmatch, (line for line in lines if not line.startswith(";;"))) >= 0.8


def open_ctm(text: TextInput, options: ReadOptions) -> Source:
    """A row is one file's words in order of time. With several channels, the ids are `file-channel`."""
    rows = list(_rows(text))  # a file's lines need not be together
    columns = ["confidence"] * any("confidence" in row.extras for _, row, _ in rows)
    return Source(gather(rows), True, any(row.reading for _, row, _ in rows), columns)


def timed_words(path: StrPath, encoding: str | None = None) -> Iterator[TimedWord]:
    """Each channel's words in order of time, without silences. Of alternatives, the first is taken.

    Raises InputError for a line that cannot be read.
    """
    with open_input(path) as stream:
        channels = _channels(TextInput(stream, encoding))
    for (recording, channel), found in channels.items():
        if found.problem:
            raise InputError(found.problem, path)
        for word in found.first_words():
            if word.token not in SILENCES:
                yield TimedWord(recording, channel, word.start, word.end, word.token)


def _channels(text: TextInput) -> dict[tuple[str, str], _Channel]:
    channels: dict[tuple[str, str], _Channel] = {}
    for number, line in text.numbered_lines():
        if not line.lstrip().startswith(";;"):
            file, channel, begin, duration, token, confidence = (*repaired(line).split(), *[""] * 5)[:6]
            found = channels.get((file, channel)) or channels.setdefault((file, channel), _Channel(number))
            if DAMAGE in line:
                found.problem = text.damage_problem(number)
            else:
                found.add(number, begin, duration, token, confidence)
    for found in channels.values():
        found.close()
    return channels


def _rows(text: TextInput) -> Iterator[tuple[int, Row, int]]:
    channels = _channels(text)
    has_channels = len({file for file, _ in channels}) < len(channels)
    for (file, channel), found in channels.items():
        words = found.first_words()
        sentence, reading = join_tokens(word.token for word in words)
        identifier = f"{file}-{channel}" if has_channels else file
        extras: dict[str, Any] = mean_confidence((word.token, word.confidence) for word in words)
        if any(len(slot) > 1 for slot in found.slots):
            extras[ALTERNATIVES] = [
                [" ".join(word.token for word in way) for way in slot] for slot in found.slots
            ]
        yield found.line, Row(identifier, sentence, reading, extras, found.problem), len(sentence)


FORMAT = TextFormat(name="ctm", recognises=is_ctm, open=open_ctm, extensions=(".ctm",), has_alternatives=True)
