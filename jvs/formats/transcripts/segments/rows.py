"""Cues and segments, and the rows that they become."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from jvs.formats.files.encodings import DAMAGE
from jvs.formats.files.lines import TextInput, repaired
from jvs.formats.transcripts.records import END, RECORDING, SPEAKER, START, Row, Source, gather
from jvs.formats.transcripts.segments.excerpts import Excerpt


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
    #: The other places that repeat some of the text, each with its offset in the text.
    copies: list[tuple[int, Excerpt]] = field(default_factory=list)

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
    #: How the format writes new text that goes at a place in the document.
    escaped: Callable[[str, int], str] = lambda text, place: text


def located_segments(text: TextInput, document: str, segments: list[Segment], notices: list[str]) -> Located:
    """Segments with nothing in them are no rows."""
    segments = [segment for segment in segments if segment.text or segment.problem]
    rows = [(segment.line, _row(text, segment), len(segment.text)) for segment in segments]
    known = {name for _, row, _ in rows for name in row.extras} | {START, END}
    columns = [name for name in (RECORDING, SPEAKER, START, END) if name in known]
    source = Source(gather(rows), extra_columns=columns, notices=notices, has_segments=True)
    return Located(source, document, segments)


def _row(text: TextInput, segment: Segment) -> Row:
    problem = segment.problem and f"line {segment.line} {segment.problem}"
    if DAMAGE in segment.text.text:
        problem = text.damage_problem(segment.line)
    return Row("", repaired(segment.text.text), "", segment.extras(), problem)
