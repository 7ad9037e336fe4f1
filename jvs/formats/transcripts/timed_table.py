"""Tables of `start`, `end` and `text`: Whisper's tsv, whisper.cpp's csv, and Audacity's labels."""

import re
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from jvs.formats.files.lines import TextInput
from jvs.formats.tables.shapes import share
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.records import ReadOptions
from jvs.formats.transcripts.segments.excerpts import Line, lines_of
from jvs.formats.transcripts.segments.markup import without_marks
from jvs.formats.transcripts.segments.rows import Located, Segment, continue_times, located_segments
from jvs.formats.transcripts.segments.times import seconds

_HEADER = re.compile(r'(?i)[" ]*start[" ]*([\t,;])[" ]*end[" ]*\1(?:[" ]*(speaker)[" ]*\1)?[" ]*text[" ]*')
_TIMES = r'[" ]*(\d{1,12}(?:\.\d+)?)[" ]*([\t,;])[" ]*(\d{1,12}(?:\.\d+)?)[" ]*\2'
_ROW = re.compile(_TIMES + "() *(.*?) *")
_ROW_WITH_SPEAKER = re.compile(_TIMES + r'[" ]*([^\t,;"]*)[" ]*\2 *(.*?) *')
# Without a header, two numbers could also be an id and a count. The second form is early whisper.cpp's.
_BARE_ROW = re.compile(r'\d+\.\d+\t\d+\.\d+\t[^\t]*|\d+, \d+, ".*"')
# whisper.cpp once put a backslash before a quote, and now doubles it.
_QUOTED = re.compile(r'"(?:[^"\\]|""|\\.)*+"')
_ESCAPE = re.compile(r'""|\\["\\]')
_EMPTY = '\t,;" '


def is_timed_table(lines: Sequence[str]) -> bool:
    """Rows whose times do not rise are clips of several recordings, and an ordinary table."""
    header = _HEADER.fullmatch(lines[0]) if lines else None
    if not header and share(_BARE_ROW.fullmatch, lines) < 1:
        return False
    body = [line for line in lines if line.strip(_EMPTY) and not _HEADER.fullmatch(line)]
    rows = [(float(row[1]), float(row[3])) for row in map(_ROW.fullmatch, body) if row]
    falls = sum(after[0] <= before[0] for before, after in pairwise(rows))
    falls += sum(end < start for start, end in rows)
    return len(rows) >= 0.8 * len(body) and falls <= 0.2 * len(rows)


def locate_timed_table(text: TextInput, options: ReadOptions) -> Located:
    document = text.document()
    segments, pattern = [], _ROW
    for line in lines_of(document):
        if header := _HEADER.fullmatch(line.text):
            pattern = _ROW_WITH_SPEAKER if header[2] else _ROW
        elif line.text.strip(_EMPTY):
            segments.append(_segment(line, pattern.fullmatch(line.text)))
    times = [(one, one.start, one.end) for one in segments if one.start is not None and one.end is not None]
    are_whole = all(start.is_integer() and end.is_integer() for _, start, end in times)
    if times and are_whole and median(end - start for _, start, end in times) >= 40:  # so, milliseconds
        for segment, start, end in times:
            segment.start, segment.end = start / 1000, end / 1000
    located = located_segments(text, document, segments, continue_times(segments, lambda segment: True))
    if any(document[segment.text.ends[-1]] == '"' for segment in located.segments if segment.text):
        located.escaped = lambda new: new.replace('"', '""')
    return located


def _segment(line: Line, row: re.Match[str] | None) -> Segment:
    if row is None:
        return Segment(line.number, line.excerpt(), problem="is not: start, end, text; mend it or delete it")
    cell = line.excerpt()[row.start(5) : row.end(5)]
    # Whisper quotes nothing in its tsv, but a spreadsheet may have.
    if _QUOTED.fullmatch(cell.text):
        cell = cell[1:-1].replaced(_ESCAPE, lambda escape: escape[0][1])
    words, speaker = without_marks(cell)
    return Segment(line.number, words, seconds(row[1]), seconds(row[3]), row[4].strip("? ") or speaker)


FORMAT = TextFormat(
    name="whisper-table",
    recognises=is_timed_table,
    open=lambda text, options: locate_timed_table(text, options).source,
    locate=locate_timed_table,
    borrowed_extensions=(".csv",),
)
