"""Scores utterance by utterance: as TSV, and as alignments for a terminal."""

import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from typing import BinaryIO

from jvs.formats.tables.rows_out import tsv_bytes
from jvs.reports.columns import width
from jvs.scoring.counts import Counts, Place, Selection
from jvs.scoring.edits import Chunk
from jvs.scoring.kinds import kinds_in
from jvs.scoring.metrics import metric_columns
from jvs.scoring.pairs import MATCHES, WRONG
from jvs.scoring.scorer import Scored
from jvs.scoring.utterance_scores import align_texts, place_columns, utterance_columns

_LABELS = ("REF ", "HYP ", "    ")
_MARKS = {"equal": "", "replace": "S", "delete": "D", "insert": "I"}


def write_utterances(scored: Scored, stream: BinaryIO) -> None:
    for number, counts in enumerate(scored.counts.values()):
        columns = utterance_columns(Selection(counts, slice(None)))
        for name, numbers in metric_columns(counts.errors, counts.totals).items():
            columns[name] = numbers.tolist()
        for name, cells in place_columns(Selection(counts, slice(None))).items():
            columns[name] = ["" if cell is None else cell for cell in cells]
        if number == 0:
            stream.write(tsv_bytes([[name] for name in columns]))
        stream.write(tsv_bytes([list(map(str, cells)) for cells in columns.values()]))


def clock(seconds: float) -> str:
    """As a player shows it: 1:02:03.4."""
    minutes, tenths = divmod(round(10 * max(seconds, 0)), 600)
    return f"{minutes // 60}:{minutes % 60:02}:{tenths / 10:04.1f}"


def time_span(place: Place) -> str:
    """With the recording's name. Empty where there are no times."""
    times = [clock(time) for time in (place.start, place.end) if time is not None]
    return f"{place.recording} {' to '.join(times)}".strip() if times else ""


def alignments(counts: Counts, raw: bool) -> Iterator[list[Chunk]]:
    return align_texts(counts.references, counts.hypotheses, raw=raw)


def alignment_blocks(scored: Scored, line_width: int) -> Iterator[str]:
    """A block for each hypothesis whose characters differ from its reference's."""
    systems = [(name, counts, alignments(counts, scored.raw)) for name, counts in scored.counts.items()]
    for row, identifier in enumerate(scored.references.rows.ids):
        for name, counts, aligned in systems:
            chunks, errors = next(aligned), counts.character_errors[row]
            if errors:
                heading = _printable(f"{identifier} ({name})" if len(systems) > 1 else identifier)
                if counts.places and (time := time_span(counts.places[row])):
                    heading += f" [{_printable(time)}]"
                match = counts.matches[row]
                verdict = "" if match == WRONG else f"; right by sound ({MATCHES[match]})"
                summary = f"{heading}: {errors} of {counts.characters[row]} characters{verdict}"
                if kinds := kinds_in(counts.error_kinds, row):
                    summary += f"; {kinds}"
                yield "\n".join([summary, *aligned_lines(chunks, line_width), "", ""])


def aligned_lines(chunks: list[Chunk], line_width: int) -> Iterator[str]:
    lines, used = list(_LABELS), len(_LABELS[0])
    for chunk in chunks:
        for pair in zip_longest(*map(_printable, (chunk.reference, chunk.hypothesis)), fillvalue=""):
            room = max(*map(width, pair), len(_MARKS[chunk.kind]))
            if used + room > line_width:
                yield from map(str.rstrip, lines)
                lines, used = list(_LABELS), len(_LABELS[0])
            cells = (*(cell or "*" * room for cell in pair), _MARKS[chunk.kind])
            lines = [
                line + cell + " " * (room - width(cell)) for line, cell in zip(lines, cells, strict=True)
            ]
            used += room
    yield from map(str.rstrip, lines)


def _printable(text: str) -> str:
    """A control character would move the cursor, and a lone mark would take no cell."""
    return "".join(
        "?" if unicodedata.category(c) in ("Cc", "Cs", "Zl", "Zp") or not width(c) else c for c in text
    )
