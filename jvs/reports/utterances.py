"""Scores utterance by utterance: as TSV, and as alignments for a terminal."""

import unicodedata
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any

from jvs.reports.columns import width
from jvs.scoring.edits import Chunk, align
from jvs.scoring.folding import fold
from jvs.scoring.measure import Counts
from jvs.scoring.pairs import MATCHES, WRONG
from jvs.scoring.scorer import Scored

_LABELS = ("REF ", "HYP ", "    ")
_MARKS = {"equal": "", "replace": "S", "delete": "D", "insert": "I"}
_COUNTED = {
    "lenient_cer": ("lenient_errors", None),
    "kana_error_rate": ("kana_errors", "kana"),
    "wer": ("word_errors", "words"),
}


def utterance_columns(scored: Scored) -> Iterator[dict[str, list[Any]]]:
    """Each system's part of the table."""
    ids = scored.references.rows.ids
    for name, counts in scored.counts.items():
        columns: dict[str, list[Any]] = {
            "id": ids,
            "system": [name] * len(ids),
            "reference": counts.references,
            "hypothesis": counts.hypotheses,
            "match": [MATCHES[match] for match in counts.matches.tolist()],
        }
        numbers = {"characters": counts.characters, "errors": counts.character_errors, **counts.edits}
        for metric, (errors, total) in _COUNTED.items():
            if metric in counts.errors:
                numbers |= {errors: counts.errors[metric]} | ({total: counts.totals[metric]} if total else {})
        yield columns | {column: list(map(str, values.tolist())) for column, values in numbers.items()}


def alignments(counts: Counts, raw: bool) -> Iterator[list[Chunk]]:
    """Of the characters that were compared."""
    return map(align, *(fold(texts, raw=raw).texts for texts in (counts.references, counts.hypotheses)))


def alignment_blocks(scored: Scored, line_width: int) -> Iterator[str]:
    """A block for each hypothesis whose characters differ from its reference's."""
    systems = [(name, counts, alignments(counts, scored.raw)) for name, counts in scored.counts.items()]
    for row, identifier in enumerate(scored.references.rows.ids):
        for name, counts, aligned in systems:
            chunks, errors = next(aligned), counts.character_errors[row]
            if errors:
                heading = _printable(f"{identifier} ({name})" if systems[1:] else identifier)
                match = counts.matches[row]
                verdict = "" if match == WRONG else f"; right by sound ({MATCHES[match]})"
                summary = f"{heading}: {errors} of {counts.characters[row]} characters{verdict}"
                yield "\n".join([summary, *aligned_lines(chunks, line_width), "", ""])


def aligned_lines(chunks: list[Chunk], line_width: int) -> Iterator[str]:
    lines, used = list(_LABELS), len(_LABELS[0])
    for chunk in chunks:
        for pair in zip_longest(*map(_printable, chunk[1:]), fillvalue=""):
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
