"""A row without its markup, and the way back from its words to the row as it was written."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from itertools import combinations

from jvs.normalization.markup import (
    ANCHOR,
    ANNOTATION,
    EXPLICIT,
    NOTE,
    SEPARATOR,
    TAG,
    TERMINATOR,
    Mark,
)
from jvs.normalization.records import Candidate, Word
from jvs.text.sounds import sound_key

_MOST_COMBINED = 4  # a row with more marks has either all or none of each kind said


class MarkedRow:
    """`searched` is what an engine gets."""

    def __init__(self, text: str, reading: str, marks: Sequence[Mark]) -> None:
        self.text, self.reading, self._marks = text, reading, marks
        shown = list(text)
        for mark in marks:
            for part in (*mark.openers, *mark.closers):
                shown[part.start : part.stop] = [" " if mark.kind == TAG else ""] + [""] * (len(part) - 1)
        # Where in `text` each character is that the search counts.
        self._places = [place for place, character in enumerate(shown) if character.strip()]
        self._letters = "".join(text[place] for place in self._places)
        for start, end, kana in (ruby for mark in marks for ruby in mark.rubies):
            shown[start] = ANCHOR + shown[start]
            shown[end - 1] += SEPARATOR + sound_key(kana) + TERMINATOR
        self.searched = "".join(shown)

    def with_marks_said(self) -> Iterator["MarkedRow"]:
        """The row with some of its marks taken as text, fewest first, since a speaker may read them out."""
        sayable = [mark for mark in self._marks if mark.kind != EXPLICIT]
        choices: list[Sequence[Mark]] = []
        if len(sayable) <= _MOST_COMBINED:
            for count in range(1, len(sayable) + 1):
                choices += combinations(sayable, count)
        else:
            kinds = sorted({mark.kind for mark in sayable})
            choices += ([mark for mark in sayable if mark.kind == kind] for kind in kinds)
            choices.append(sayable)
        for said in choices:
            yield MarkedRow(self.text, self.reading, [mark for mark in self._marks if mark not in said])

    def restored(self, words: Sequence[Word]) -> tuple[Word, ...]:
        """The words, with surfaces that are slices of the row as it was written.

        Ruby stays with its word. A tag belongs to no word, but the words of an accepted row hold all its
        letters, so there it stays with its neighbour.
        """
        words = without_annotations(words)
        bounds = self._bounds(words)
        is_explained = all(word.origin != "unexplained" for word in words)
        if not is_explained:
            words, bounds = self._with_whole_rubies(words, bounds)
        written = [own for own in bounds if own[0] < own[1]]
        for mark in self._marks:
            if written and (mark.kind > NOTE or (self.reading and is_explained)):
                _attach(mark, written)
        return tuple(
            word._replace(surface=self.text[start:end].replace(" ", ""))
            for word, (start, end) in zip(words, bounds, strict=True)
        )

    def restored_candidate(self, candidate: Candidate) -> Candidate:
        """By its surface, since a recognizer counts places in a row whose numbers it has rewritten."""
        surface = ANNOTATION.sub("", candidate.word.surface)
        starts = (at for at in range(len(self._letters)) if self._letters.startswith(surface, at))
        start = min(starts, key=lambda at: abs(at - candidate.start))
        start, end = self._slice(start, start + len(surface))
        word = candidate.word._replace(surface=self.text[start:end].replace(" ", ""))
        start -= self.text.count(" ", 0, start)
        return Candidate(word, start, start + len(word.surface), candidate.cost, candidate.margin)

    def _bounds(self, words: Sequence[Word]) -> list[list[int]]:
        bounds, end = [], 0
        for word in words:
            start = self._letters.index(word.surface, end)
            end = start + len(word.surface)
            bounds.append(self._slice(start, end))
        return bounds

    def _slice(self, start: int, end: int) -> list[int]:
        return [self._places[start], self._places[end - 1] + 1] if start < end else [0, 0]

    def _with_whole_rubies(
        self, words: Sequence[Word], bounds: list[list[int]]
    ) -> tuple[list[Word], list[list[int]]]:
        """If part of a ruby's base is unexplained then all of it is, so that advice can quote the ruby."""
        words = list(words)
        for mark in (mark for mark in self._marks if mark.rubies):
            start, end = mark.rubies[0].start, mark.closers[-1].stop
            inside = [at for at, own in enumerate(bounds) if own[0] < end and start < own[1]]
            run = slice(inside[0], inside[-1] + 1) if inside else slice(0)
            if any(word.origin == "unexplained" for word in words[run]):
                surface, reading = ("".join(word[field] for word in words[run]) for field in (0, 1))
                words[run] = [Word(surface, reading, f"{surface}:{reading}", "unexplained")]
                bounds[run] = [[bounds[inside[0]][0], bounds[inside[-1]][1]]]
        return words, bounds


def without_annotations(words: Sequence[Word]) -> list[Word]:
    """A recognizer's surfaces are slices of what was searched."""
    return [word._replace(surface=ANNOTATION.sub("", word.surface)) for word in words]


def _attach(mark: Mark, bounds: list[list[int]]) -> None:
    """Widen the word after each opener, and the word before each closer, to hold it."""
    for part in mark.openers:
        _widen(bounds[min(bisect_right(bounds, part.start, key=lambda own: own[1]), len(bounds) - 1)], part)
    for part in mark.closers:
        _widen(bounds[max(bisect_left(bounds, part.start, key=lambda own: own[0]) - 1, 0)], part)


def _widen(bounds: list[int], part: range) -> None:
    bounds[:] = min(bounds[0], part.start), max(bounds[1], part.stop)
