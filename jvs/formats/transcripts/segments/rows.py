"""Cues and segments, and the rows that they become."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.transcripts.records import END, RECORDING, SPEAKER, START, Row, Source, gather
from jvs.formats.transcripts.segments.excerpts import Excerpt

_NAME = re.compile(r"([^\W\d][\w ・.()（）@-]{0,39})(?::\s|：)\s*(?=\S)")


@dataclass(slots=True)
class Segment:
    line: int
    text: Excerpt
    start: float | None = None
    end: float | None = None
    speaker: str | None = None
    recording: str | None = None
    #: Continues "line N ...".
    problem: str | None = None
    #: The other places that repeat some of the text. Each is in parts, given with their offsets in the text.
    copies: list[list[tuple[int, Excerpt]]] = field(default_factory=list)

    def extras(self) -> dict[str, Any]:
        cells = {RECORDING: self.recording, SPEAKER: self.speaker, START: self.start, END: self.end}
        return {
            name: repaired(cell) if isinstance(cell, str) else cell
            for name, cell in cells.items()
            if cell is not None
        }


@dataclass
class Located:
    """A whole file's rows, with what it takes to change their words in place."""

    source: Source
    #: The decoded file, in which the excerpts stand.
    document: str
    #: One for each row, in order.
    segments: list[Segment]
    #: How the format writes new text.
    escaped: Callable[[str], str] = str


def located_segments(text: TextInput, document: str, segments: list[Segment], notices: list[str]) -> Located:
    """Segments with nothing in them are no rows."""
    segments = [segment for segment in segments if segment.text or segment.problem]
    notices = notices + _take_out_names(segments)
    rows = [(segment.line, _row(text, segment), len(segment.text)) for segment in segments]
    known = {name for _, row, _ in rows for name in row.extras} | {START, END}
    columns = [name for name in (RECORDING, SPEAKER, START, END) if name in known]
    source = Source(gather(rows), extra_columns=columns, notices=notices, has_segments=True)
    return Located(source, document, segments)


def _take_out_names(segments: list[Segment]) -> list[str]:
    """Zoom starts nearly every cue with a name, and names recur. Gives a notice."""
    named = [(one, name) for one in segments if (name := _NAME.match(one.text.text))]
    if len(named) < 0.8 * len(segments) or len({name[1] for _, name in named}) == len(named):
        return []
    if any(one.copies or one.speaker for one in segments):
        return []
    for one, name in named:
        one.speaker, one.text = name[1], one.text[name.end() :]
    return [f"took what starts the cues, such as {named[0][1][1]!r}, for the speakers' names"]


def continue_times(segments: list[Segment], may_restart: Callable[[Segment], bool]) -> list[str]:
    """Where the clock starts again, count on, or putting the rows in order of time would shuffle them.

    It does so in files put end to end, and every 30 seconds in some output of transformers. Gives a notice.
    """
    before, last_start, shift, lines = None, 0.0, 0.0, []
    for one in segments:
        if one.start is None:
            continue
        if before is None or one.recording != before.recording:
            shift = 0.0
        elif _goes_back(one, last_start, before.speaker) and may_restart(one):
            shift = max(before.end or 0, before.start or 0)
            lines.append(one.line)
        before, last_start = one, one.start
        if shift:
            one.start, one.end = round(one.start + shift, 6), one.end and round(one.end + shift, 6)
    return [f"the times start again at line {line}; counted on from the end before it" for line in lines[:1]]


def _goes_back(one: Segment, last_start: float, last_speaker: str | None) -> bool:
    """A small step back is only a segment that overlaps the one before."""
    start = one.start or 0
    return start < last_start / 2 or (start == last_start == 0 and one.speaker == last_speaker)


def _row(text: TextInput, segment: Segment) -> Row:
    problem = segment.problem and f"line {segment.line} {segment.problem}"
    if DAMAGE in segment.text.text:
        problem = text.damage_problem(segment.line)
    return Row("", repaired(segment.text.text), "", segment.extras(), problem)
