"""NIST's ctm: `file channel begin duration word [confidence]`, a word on each line."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions, Row, Source, gather
from jvs.formats.vocabularies.tokens import join_tokens, mean_confidence

_CLEAR_LINE = re.compile(r" *\S+ +[0-9A-Za-z]+ +\d+\.?\d* +\d+\.\d+ +\S+( +(-?[\d.e-]+|NA)( .*)?)? *")


@dataclass
class _Channel:
    line: int
    words: list[tuple[float, str, str]] = field(default_factory=list)
    problem: str | None = None


def is_ctm(lines: Sequence[str]) -> bool:
    return share(_CLEAR_LINE.fullmatch, (line for line in lines if not line.startswith(";;"))) >= 0.8


def open_ctm(text: TextInput, options: ReadOptions) -> Source:
    """A row is one file's words in order of time. With several channels, the ids are `file-channel`."""
    rows = list(_rows(text))  # a file's lines need not be together
    columns = ["confidence"] * any(row.extras for _, row, _ in rows)
    return Source(gather(rows), True, any(row.reading for _, row, _ in rows), columns)


def _rows(text: TextInput) -> Iterator[tuple[int, Row, int]]:
    channels: dict[tuple[str, str], _Channel] = {}
    for number, line in text.numbered_lines():
        if not line.startswith(";;"):
            file, channel, begin, _, word, confidence = (*repaired(line).split(), *[""] * 5)[:6]
            found = channels.get((file, channel)) or channels.setdefault((file, channel), _Channel(number))
            if DAMAGE in line:
                found.problem = text.damage_problem(number)
            elif word and math.isfinite(seconds := _number(begin)):
                found.words.append((seconds, word, confidence))
            else:
                found.problem = found.problem or f"line {number} is not: file channel begin duration word"
    has_channels = len({file for file, _ in channels}) < len(channels)
    for (file, channel), found in channels.items():
        words, reading = join_tokens(word for _, word, _ in sorted(found.words, key=lambda timed: timed[0]))
        identifier = f"{file}-{channel}" if has_channels else file
        extras = mean_confidence(timed[1:] for timed in found.words)
        yield found.line, Row(identifier, words, reading, extras, found.problem), len(words)


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


FORMAT = TextFormat(name="ctm", recognises=is_ctm, open=open_ctm, extensions=(".ctm",))
