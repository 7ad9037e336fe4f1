"""Say why a row was flagged, and what reading would have fitted."""

import difflib
from collections.abc import Iterable, Sequence

from jvs.normalization import outcomes
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.protocol import Engine
from jvs.normalization.outcomes import MAX_READING, MAX_TEXT
from jvs.normalization.records import Word
from jvs.normalization.styles import TOKENS
from jvs.text.cleaning import clean_reading
from jvs.text.kana import is_katakana, to_katakana
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

Fitting = dict[str, list[str]]  # for each span of text, the readings that it could have
_SHOWN_READINGS = 4
_SHOWN_SPANS = 3
_SHOWN_CHARACTERS = 60
_REMEMBERED_SPANS = 50000


def rejection(outcome: int, text: str, reading: str) -> str:
    if outcome == outcomes.TOO_LONG:
        return f"the row is over the limit of {MAX_TEXT:,} characters, or {MAX_READING:,} of reading"
    if outcome == outcomes.NOT_KANA:
        stray = next(
            character for character in clean_reading(reading.replace("\n", " ")) if not is_katakana(character)
        )
        return f"the reading must be in kana, but it holds {stray!r}"
    if outcome == outcomes.NO_WORDS:
        return "the text has nothing to say aloud" if text.strip() else "the text is empty"
    if outcome == outcomes.NOT_IN_GRAPH:
        return "the graph gave no words with this spelling and reading"
    return "the text and the reading cannot be aligned"


class Adviser:
    """Finds the readings that a span of text could have."""

    def __init__(self, dictionary: DictionaryEngine, engine: Engine) -> None:
        """`engine` is the dictionary engine too, but may read a span's ruby."""
        self._dictionary, self._engine = dictionary, engine
        self._known: Fitting = {}

    def readings_of(self, spans: Iterable[str]) -> Fitting:
        """The likeliest come first. Spans are searched together, and remembered."""
        if len(self._known) > _REMEMBERED_SPANS:
            self._known = {}
        known, wanted = self._known, set(spans)
        new = [span for span in wanted if span not in known]
        if new:
            found = self._engine.search(as_lines(new), "\n" * len(new), TOKENS)
            for span, outcome, line in zip(new, found.outcomes.tolist(), found.lines, strict=True):
                predicted = "".join(token.rpartition(":")[2] for token in line.split(" "))
                readings = self._dictionary.lexicon_readings(span)
                if outcome == outcomes.PREDICTED:
                    readings = [predicted, *readings]
                if is_katakana(to_katakana(span)):
                    readings = [to_katakana(span)]
                distinct: dict[str, str] = {}
                for reading in readings:
                    distinct.setdefault(sound_key(reading), reading)
                known[span] = list(distinct.values())[:_SHOWN_READINGS]
        return {span: known[span] for span in wanted}


def unexplained(line: str) -> list[tuple[str, str]]:
    """The surface and reading of each unexplained span, from words in the FIELDS style."""
    spans = (word.split("\t") for word in line.split(" ") if word.endswith("unexplained"))
    return [(surface, reading) for surface, reading, _, _ in spans]


def review_reason(spans: Sequence[tuple[str, str]], fitting: Fitting, *, has_reading: bool) -> str:
    parts = [_describe(*span, fitting[span[0]], has_reading) for span in spans[:_SHOWN_SPANS]]
    if len(spans) > _SHOWN_SPANS:
        parts.append(f"and {len(spans) - _SHOWN_SPANS} more")
    return "; ".join(parts)


def suggestion(words: Sequence[Word], fitting: Fitting) -> str:
    return "".join(
        _mended(word, fitting[word.surface]) if word.origin == "unexplained" else word.reading
        for word in words
    )


def _mended(word: Word, fitting: list[str]) -> str:
    """The fitting reading that the given one is a slip of, or else the likeliest."""
    by_sound = {sound_key(reading): reading for reading in fitting}
    close = difflib.get_close_matches(sound_key(word.reading), by_sound, n=1)
    if close:
        return by_sound[close[0]]
    if fitting:
        return fitting[0]
    return word.reading if word.surface else ""


def _describe(surface: str, reading: str, fitting: list[str], has_reading: bool) -> str:
    fitting = [other for other in fitting if other != reading]  # it may fit elsewhere, but not here
    surface, reading = _short(surface), _short(reading)
    if not surface:
        return f"nothing in the text is read {reading}"
    if not has_reading:
        return f"no reading is known for {surface}"
    mismatch = f"{surface} is not read {reading}" if reading else f"the reading leaves out {surface}"
    return f"{mismatch} (would fit: {_short(', '.join(fitting))})" if fitting else mismatch


def _short(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else text[: _SHOWN_CHARACTERS - 1] + "…"
