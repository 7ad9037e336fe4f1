"""A batch of pairs that differ, laid out as two long texts, with the references' words."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.scoring.analysis import Analysis
from jvs.scoring.differences import covered, matched_characters, ranges
from jvs.scoring.folding import Folded, map_characters
from jvs.scoring.letters import letter_pool
from jvs.text.pools import code_points, one_a_line

KANJI, HIRAGANA, KATAKANA, LATIN, FIGURE, OTHER = "KhkL0."


class Arc(NamedTuple):
    """A span of the references, all as one text, and its other spellings."""

    start: int
    end: int
    spellings: str  # with SEPARATOR between them


class Text:
    """One side. Places count through `folded`, which has a line feed after each sentence."""

    def __init__(self, side: Folded, is_matched: Array) -> None:
        self.folded, self.is_matched, self._side = one_a_line(side.texts), is_matched, side
        self.letters = letter_pool(self.folded)
        self._scripts = map_characters(code_points(self.folded), _script)
        self._counts: dict[str, Array] = {}  # of the characters before each place

    def is_in(self, scripts: str) -> Array:
        """By place."""
        return np.asarray(np.logical_or.reduce([self._scripts == ord(script) for script in scripts]))

    def count(self, scripts: str, starts: Array, ends: Array) -> Array:
        if scripts not in self._counts:
            self._counts[scripts] = np.append(0, np.cumsum(self.is_in(scripts), dtype=np.int32))
        return self._counts[scripts][ends] - self._counts[scripts][starts]

    def searchable(self, start: int, end: int) -> str:
        """A span with its case and its pauses."""
        lines, places = self._searchable
        return lines[places[start] : places[end - 1] + 1] if start < end else ""

    def around(self, start: int, end: int, reach: int) -> tuple[int, int]:
        """A wider span, inside its sentence."""
        first, last = max(start - reach, 0), min(end + reach, len(self.folded))
        before, after = self.folded.rfind("\n", first, start), self.folded.find("\n", end, last)
        return max(first, before + 1), last if after < 0 else after

    @cached_property
    def _searchable(self) -> tuple[str, Array]:
        lines = one_a_line(self._side.searchable)
        return lines, np.flatnonzero(code_points(lines) != ord(" "))


class Compared:
    """`rows` has each pair's row in `analysis`, and `readings` what was given for its reference."""

    def __init__(
        self, references: Folded, hypotheses: Folded, readings: list[str], analysis: Analysis, rows: Array
    ) -> None:
        is_matched = matched_characters(references.texts, hypotheses.texts)
        self.references, self.hypotheses = map(Text, (references, hypotheses), is_matched)
        self.readings, self.lacks_reading = readings, np.array([not one for one in readings], bool)
        firsts, lasts = np.searchsorted(analysis.words["row"], [rows, rows + 1])
        #: As in an Analysis, but `row` is the pair, and places count through all the references.
        self.words = words = analysis.words.take(ranges(firsts, lasts))
        words["row"] = np.repeat(np.arange(len(rows)), lasts - firsts)
        self.starts, self.ends = (
            words[edge] + self.references.letters.starts[words["row"]] for edge in ("start", "end")
        )
        self._pronunciations = analysis.pronunciation_bytes

    def in_words(self, chosen: Array) -> Array:
        """Whether each place of the references is in one of the chosen words."""
        return covered(len(self.references.folded), self.starts[chosen], self.ends[chosen])

    def pronunciations(self, starts: Array, ends: Array) -> list[str]:
        """Of the words in each span of the references."""
        firsts, lasts = np.searchsorted(self.starts, starts), np.searchsorted(self.starts, ends) - 1
        if not len(self.words):
            return [""] * len(starts)
        begins = self.words["pronunciation_start"].take(firsts, mode="clip")
        stops = np.where(firsts <= lasts, self.words["pronunciation_end"].take(lasts, mode="clip"), 0)
        return [
            self._pronunciations[a:b].decode() for a, b in zip(begins.tolist(), stops.tolist(), strict=True)
        ]


def _script(character: str) -> str:
    if "ぁ" <= character <= "ゖ":
        return HIRAGANA
    if "ァ" <= character <= "ヺ" or character == "ー":
        return KATAKANA
    if character.isascii():
        return LATIN if character.isalpha() else FIGURE if character.isdigit() else OTHER
    return KANJI if character >= "々" and character.isalnum() else OTHER
