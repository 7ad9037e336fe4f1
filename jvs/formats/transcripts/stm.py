"""NIST's stm: `file channel speaker begin end [<labels>] words`, a segment on each line."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import Any

from jvs.errors import Kind, Problem
from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.ctm import seconds
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import (
    CHANNEL,
    END,
    RECORDING,
    SPEAKER,
    START,
    ReadOptions,
    Row,
    Source,
    parse_lines,
)
from jvs.formats.transcripts.trn import row_of_words

#: The extra column that is true for a segment whose time is left out of scoring.
IGNORED = "ignored"
LABELS = "labels"
_IGNORE = "IGNORE_TIME_SEGMENT_IN_SCORING"
_CLEAR_LINE = re.compile(r" *[^\s\[]\S* +[0-9A-Za-z]+ +\S+ +\d+\.?\d* +\d+\.\d+( .*)?")
_LABELS = re.compile(r"<([^<>\s]*)>(?:\s+|$)")


def is_stm(lines: Sequence[str]) -> bool:
    return share(_CLEAR_LINE.fullmatch, (line for line in lines if not line.startswith(";;"))) >= 0.8


def open_stm(text: TextInput, options: ReadOptions) -> Source:
    """A row is a segment. Its id is the recording and the segment's number in it."""
    counts = Counter[str]()

    def numbered(line: str) -> Row:
        row = _parse(line)
        counts[row.id] += 1
        return row._replace(id=f"{row.id}-{counts[row.id]}")

    sample = [_parse(line) for line in text.sample if not line.startswith(";;")]
    columns = [RECORDING, CHANNEL, SPEAKER, START, END]
    columns += [name for name in (LABELS, IGNORED) if any(name in row.extras for row in sample)]
    pieces = parse_lines(text, numbered, comment=";;")
    return Source(pieces, True, any(row.reading for row in sample), columns, has_segments=True)


def _parse(line: str) -> Row:
    recording, channel, speaker, begin, finish, words = (*line.split(None, 5), *[""] * 6)[:6]
    start, end = seconds(begin), seconds(finish)
    extras: dict[str, Any] = {RECORDING: recording, CHANNEL: channel, SPEAKER: speaker}
    if start is None or end is None:
        return Row(recording, line, "", extras, "is not: file channel speaker begin end words")
    extras |= {START: start, END: end}
    if labels := _LABELS.match(words):
        extras[LABELS], words = labels[1], words[labels.end() :]
    if end < start:
        return Row(recording, words, "", extras, "ends before it begins; give the end, not the duration")
    if _IGNORE in words.upper():
        problem = Problem("is a segment to be ignored, with no words", kind=Kind.ONLY_NOISE)
        return Row(recording, "", "", extras | {IGNORED: True}, problem)
    row = row_of_words(recording, words)
    return row._replace(extras={**extras, **row.extras})


FORMAT = TextFormat(name="stm", recognises=is_stm, open=open_stm, extensions=(".stm",), has_alternatives=True)
