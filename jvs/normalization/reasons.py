"""Say why a row was flagged, and what reading would have fitted."""

import difflib
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jvs.normalization import outcomes
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.protocol import Engine
from jvs.normalization.long_vowels import spelled_out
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


class Advice(NamedTuple):
    """On one unexplained word."""

    surface: str
    reading: str
    fitting: list[str]  # the readings that its surface could have
    usual: str | None = None  # the one that it most likely has here, if the row was checked

    def readings(self) -> list[str]:
        """The best suggestion first."""
        if not self.surface:
            return [""]
        by_sound = {sound_key(reading): reading for reading in (*filter(None, [self.usual]), *self.fitting)}
        if self.usual:
            by_sound[sound_key(self.usual)] = self.usual
            by_sound.pop(sound_key(self.reading), None)
        # A reading that the given one is a slip of comes before the likeliest.
        close = difflib.get_close_matches(sound_key(self.reading), by_sound, n=1)
        return [by_sound[sounds] for sounds in dict.fromkeys([*close, *by_sound])]

    def spelled_out(self) -> "Advice":
        fitting = [spelled_out(self.surface, reading) for reading in self.fitting]
        return self._replace(fitting=fitting, usual=self.usual and spelled_out(self.surface, self.usual))


def review_reason(spans: Sequence[Advice], *, has_reading: bool) -> str:
    parts = [_describe(span, has_reading) for span in spans[:_SHOWN_SPANS]]
    if len(spans) > _SHOWN_SPANS:
        parts.append(f"and {len(spans) - _SHOWN_SPANS} more")
    return "; ".join(parts)


def suggestion(words: Sequence[Word], spans: Sequence[Advice]) -> str:
    mended = (next(iter(span.readings()), span.reading) for span in spans)
    return "".join(next(mended) if word.origin == "unexplained" else word.reading for word in words)


def _describe(span: Advice, has_reading: bool) -> str:
    surface, reading = _short(span.surface), _short(span.reading)
    if not surface:
        return f"nothing in the text is read {reading}"
    if not has_reading:
        return f"no reading is known for {surface}"
    if span.usual and reading:
        return f"{surface} is read {_short(span.usual)}, not {reading}"
    fitting = [other for other in span.fitting if other != span.reading]  # it may fit elsewhere, but not here
    mismatch = f"{surface} is not read {reading}" if reading else f"the reading leaves out {surface}"
    return f"{mismatch} (would fit: {_short(', '.join(fitting))})" if fitting else mismatch


def _short(text: str) -> str:
    return text if len(text) <= _SHOWN_CHARACTERS else text[: _SHOWN_CHARACTERS - 1] + "…"
