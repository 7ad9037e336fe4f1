"""Put the kinds of slip that transcribers make into right readings."""

import csv
import random
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, pairwise
from pathlib import Path
from typing import NamedTuple

from reading_sets import comparable

from jvs import Word
from jvs.text.kana import KATAKANA, LARGE, SMALL, half_voiced, to_katakana, unvoiced, voiced
from jvs.text.sounds import sound_key

KANA_PER_SLIP = 300  # doubt is a probability where slips are this frequent
Readings = Mapping[str, Sequence[str]]  # of single kanji
_KANJI = re.compile("[㐀-鿿々]").match
_FULL_SIZE = [kana for kana in KATAKANA if kana not in SMALL + "ヰヱヲヴヂヅ"]


class Slip(NamedTuple):
    """Replace a stretch of the row's reading."""

    start: int
    end: int
    kana: str

    def applied(self, reading: str) -> str:
        return reading[: self.start] + self.kana + reading[self.end :]


def read_kanji(path: Path) -> dict[str, list[str]]:
    with path.open(encoding="utf-8", newline="") as file:
        return {row["kanji"]: row["readings"].split() for row in csv.DictReader(file, delimiter="\t")}


class SlipMaker:
    def __init__(self, kanji: Readings, seed: int) -> None:
        self._kanji, self._random = kanji, random.Random(seed)
        self.kinds: dict[str, Callable[[Sequence[Word], str], Iterator[Slip]]] = {
            "voicing": _voicings,
            "long vowel": _shortenings,
            "small kana": _enlargements,
            "particle": _particles,
            "kanji": self._other_readings,
            "whole word": self._guesses,
            "typo": self._typos,
        }

    def pick(self, kind: str, words: Sequence[Word], count: int) -> list[Slip]:
        reading = "".join(word.reading for word in words)
        slips, right = list(self.kinds[kind](words, reading)), comparable(reading)
        chosen = self._random.sample(slips, min(count, len(slips)))
        return [slip for slip in chosen if comparable(slip.applied(reading)) not in ("", right)]

    def _other_readings(self, words: Sequence[Word], reading: str) -> Iterator[Slip]:
        """Of one kanji in a compound. A kanji that stands alone mostly does have a choice."""
        start = 0
        for index, word in enumerate(words):
            around = "".join(other.surface for other in words[max(index - 1, 0) : index])[-1:] + word.surface
            around += "".join(other.surface for other in words[index + 1 : index + 2])[:1]
            if re.search("[㐀-鿿々]{2}", around):
                for character, first, last in self._aligned(word.surface, word.reading, 0) or ():
                    for other in self._kanji.get(character, ()):
                        if sound_key(other) not in _in_compounds(word.reading[first:last]):
                            yield Slip(start + first, start + last, other)
            start += len(word.reading)

    def _guesses(self, words: Sequence[Word], reading: str) -> Iterator[Slip]:
        """A compound read kanji by kanji, by someone who does not know it."""
        start = 0
        for word in words:
            if len(word.surface) > 1 and all(map(self._kanji.get, word.surface)):
                guess = "".join(self._random.choice(self._kanji[character]) for character in word.surface)
                yield Slip(start, start + len(word.reading), guess)
            start += len(word.reading)

    def _aligned(self, surface: str, reading: str, start: int) -> list[tuple[str, int, int]] | None:
        """Each character with its stretch of the reading, if the table's readings explain them all."""
        if not surface:
            return [] if start == len(reading) else None
        for way in self._kanji.get(surface[0], [to_katakana(surface[0])]):
            end = start + len(way)
            if sound_key(reading[start:end]) in _in_compounds(way):
                rest = self._aligned(surface[1:], reading, end)
                if rest is not None:
                    return [(surface[0], start, end), *rest]
        return None

    def _typos(self, words: Sequence[Word], reading: str) -> Iterator[Slip]:
        for place in range(len(reading)):
            other = self._random.choice(_FULL_SIZE)
            yield from (Slip(place, place + 1, ""), Slip(place, place + 1, other))
            if self._random.random() < 0.3:
                yield Slip(place, place, other)


def _in_compounds(reading: str) -> set[str]:
    return set(map(sound_key, (reading, voiced(reading), half_voiced(reading), reading[:-1] + "ッ")))


def _voicings(words: Sequence[Word], reading: str) -> Iterator[Slip]:
    for place, kana in enumerate(reading):
        for other in sorted({voiced(kana), unvoiced(kana)} - {kana, "ヴ"}):
            yield Slip(place, place + 1, other)


def _shortenings(words: Sequence[Word], reading: str) -> Iterator[Slip]:
    """Not at the end of a Latin word, where メロディ is as right as メロディー."""
    ends = accumulate(len(word.reading) for word in words)
    free = {end - 1 for word, end in zip(words, ends, strict=True) if word.surface.isascii()}
    if len(sounds := sound_key(reading)) == len(reading):
        for place, sound in enumerate(sounds):
            if sound == "ー" and not (place in free and reading[place - 1] in "ィタダサ"):
                yield Slip(place, place + 1, "")


def _enlargements(words: Sequence[Word], reading: str) -> Iterator[Slip]:
    for place, kana in enumerate(reading):
        if kana in "ャュョッ":
            yield Slip(place, place + 1, LARGE[SMALL.index(kana)])


def _particles(words: Sequence[Word], reading: str) -> Iterator[Slip]:
    place = 0
    for word, following in pairwise(words):
        place += len(word.reading)
        if _KANJI(word.surface[-1:]) and _KANJI(following.surface):
            yield from (Slip(place, place, kana) for kana in "ノノガ")
