"""Where a row's reading differs from the usual one, and the words that this makes unexplained."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from jvs.normalization.markup import ANNOTATION
from jvs.normalization.records import Word


class Finding(NamedTuple):
    """Its ends count the characters of the text without spaces, and the kana of the reading."""

    start: int
    end: int
    reading_start: int
    reading_end: int
    doubt: float
    usual: str  # empty if it is very long


class PlacedWord(NamedTuple):
    word: Word
    start: int
    end: int
    reading_start: int
    reading_end: int

    def overlaps(self, finding: Finding) -> bool:
        return (self.start < finding.end and finding.start < self.end) or (
            self.reading_start < finding.reading_end and finding.reading_start < self.reading_end
        )


def place_words(words: Sequence[Word], letters: str) -> Iterator[PlacedWord]:
    end = reading_end = 0
    for word in words:
        surface = ANNOTATION.sub("", word.surface)
        start, reading_start = letters.index(surface, end), reading_end
        end, reading_end = start + len(surface), reading_start + len(word.reading)
        yield PlacedWord(word, start, end, reading_start, reading_end)


def is_unexplained(places: Sequence[PlacedWord], finding: Finding) -> bool:
    return any(place.word.origin == "unexplained" and place.overlaps(finding) for place in places)


def merge_faults(
    places: Sequence[PlacedWord], faults: Sequence[Finding], letters: str, reading: str
) -> tuple[list[Word], dict[tuple[str, str], str]]:
    """The words with each fault's made one that is unexplained; and how each of those is usually read."""
    groups = [-1 - index for index in range(len(places))]  # words of one group are merged
    for number, fault in enumerate(faults):
        inside = [index for index, place in enumerate(places) if place.overlaps(fault)]
        for index in inside:
            groups[index] = groups[inside[0]] if groups[inside[0]] >= 0 else number
    words, usual = [], {}
    for group, members in groupby(zip(groups, places, strict=True), lambda pair: pair[0]):
        run = [place for _, place in members]
        if group < 0:
            words.append(run[0].word)
            continue
        start, end = run[0].reading_start, run[-1].reading_end
        surface, given = letters[run[0].start : run[-1].end], reading[start:end]
        words.append(Word(surface, given, f"{surface}:{given}", "unexplained"))
        own = [fault for fault in faults if any(place.overlaps(fault) for place in run)]
        if all(fault.usual for fault in own):
            usual[surface, given] = _mended(reading, start, end, own)
    return words, usual


def _mended(reading: str, start: int, end: int, faults: Sequence[Finding]) -> str:
    parts: list[str] = []
    for fault in faults:
        parts += reading[start : fault.reading_start], fault.usual
        start = fault.reading_end
    return "".join(parts) + reading[start:end]
