"""Recognising a row from a sheet that does not record the original text and reading.

The first release's sheets do not, but a row's reason quotes its faulty spans, and its suggestion has the
rest of its reading. The patterns here are that release's wording, and do not follow later ones.
"""

import os
import re
from collections.abc import Sequence
from typing import NamedTuple

from jvs.formats.corrections.resaving import cell_key
from jvs.formats.corrections.sheets import Content, SheetRow
from jvs.text.cleaning import clean_reading, clean_text

_SPANS = [
    re.compile(pattern + r"(?: \(would fit: (?P<fitting>.*)\))?")
    for pattern in (
        r"(?P<surface>\S+) is not read (?P<reading>\S+)",
        r"nothing in the text is read (?P<reading>\S+)",
        r"the reading leaves out (?P<surface>\S+)",
        r"no reading is known for (?P<surface>\S+)",
    )
]
_NOT_KANA = re.compile(r"the reading must be in kana, but it holds '(.)'")


class _Span(NamedTuple):
    """As a reason quotes it, which may be only its start."""

    surface: str
    reading: str
    fitting: list[str]


def fits_reason(row: SheetRow, given: Content) -> bool | None:
    """Whether the sheet's reason and suggestion could be those of `given`. None if they do not tell."""
    reading = clean_reading(given.reading)
    if row.reason == "the text is empty":
        return not given.text.strip()
    if stray := _NOT_KANA.fullmatch(row.reason):
        return cell_key(stray[1]) in cell_key(reading)
    parts = row.reason.split("; ")
    spans = [span for span in map(_span, parts) if span]
    if not spans:
        return None
    if row.reason.startswith("no reading is known") and reading:
        return False
    text = cell_key(clean_text(given.text).replace(" ", ""))
    if not all(cell_key(span.surface) in text and span.reading in reading for span in spans):
        return False
    is_cut_short = len(spans) < len(parts) or "…" in row.reason
    return is_cut_short or not (row.suggestion and reading) or _mends_to(reading, row.suggestion, spans)


def _span(part: str) -> _Span | None:
    for pattern in _SPANS:
        if match := pattern.fullmatch(part):
            quoted = match.groupdict("")
            surface, reading = (quoted.get(name, "").removesuffix("…") for name in ("surface", "reading"))
            return _Span(surface, reading, quoted["fitting"].split(", "))
    return None


def _mends_to(reading: str, suggestion: str, spans: Sequence[_Span]) -> bool:
    """A suggestion is the reading with each span left as it is, or replaced by a reading that would fit."""
    if not spans:
        return reading == suggestion
    span, shared = spans[0], len(os.path.commonprefix([reading, suggestion]))  # noqa: RUF071
    return any(
        _mends_to(reading[start + len(span.reading) :], suggestion[start + len(mended) :], spans[1:])
        for start in range(shared + 1)
        if reading.startswith(span.reading, start)
        for mended in (span.reading, *span.fitting)
        if suggestion.startswith(mended, start)
    )
