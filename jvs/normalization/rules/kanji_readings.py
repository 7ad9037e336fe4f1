"""The readings that single kanji take inside words, gathered from pykakasi and UniDic.

Dictionaries list many readings that are a commoner one less a kana: 口 is ク as well as クチ, and 並 is
ナ in 並み. Taken everywhere, these would explain away a transcriber's slips, so they are kept only where
UniDic's compounds show them: before another kanji, or at the end of a word.
"""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from jvs.model.sources.source import SourceWord
from jvs.text.kana import half_voiced, is_katakana, to_katakana, voiced
from jvs.text.sounds import sound_key

_KANJI = "[㐀-鿿﨎-﨩𠀀-𱍊]"
_ONE_KANJI = re.compile(f"{_KANJI}[ぁ-ゖ]*").fullmatch
_TWO_KANJI = re.compile(f"{_KANJI}{{2}}").fullmatch
_MIN_WORDS = 2  # a reading that no dictionary lists must explain this many words
_MIN_SHARE = 0.06  # of the uses of the longer reading, for one that looks like a slip
_COST_PER_NAT = 400
_CANNOT_START = "ァィゥェォャュョッンー"


class Reading(NamedTuple):
    sounds: str
    cost: int
    is_voiced: bool  # by a sound change, so that it cannot start a row
    can_lead: bool  # another kanji may follow
    can_end: bool


class _Uses(NamedTuple):
    """How many two-kanji words have each (kanji, sounds) as their first half, and as their second."""

    leading: Counter[tuple[str, str]]
    ending: Counter[tuple[str, str]]


def is_evidence(word: SourceWord) -> bool:
    return bool(word.kana and (_ONE_KANJI(word.surface) or _TWO_KANJI(word.surface)))


def kanji_readings(words: Iterable[SourceWord]) -> dict[str, list[Reading]]:
    """The readings of each kanji, and of the common two-kanji names that cannot be taken apart."""
    listed: dict[str, set[str]] = defaultdict(set)
    pairs: dict[tuple[str, str], bool] = {}
    for kanji, reading in _pykakasi_readings():
        listed[kanji].add(sound_key(reading))
    for word in words:
        if _TWO_KANJI(word.surface):
            is_noun = word.part_of_speech.startswith("名詞")
            pairs[word.surface, word.kana] = is_noun or pairs.get((word.surface, word.kana), False)
        else:
            listed[word.surface[0]].update(map(sound_key, _stem_readings(word)))
    uses, guessed, unsplit = _align(pairs, listed)
    for (kanji, sounds), count in (guessed.leading + guessed.ending).items():
        if count >= _MIN_WORDS:
            listed[kanji].add(sounds)
    uses = _Uses(uses.leading + guessed.leading, uses.ending + guessed.ending)
    readings = {kanji: list(_readings(kanji, ways, uses)) for kanji, ways in sorted(listed.items())}
    for surface, kana in unsplit:
        if pairs[surface, kana]:
            readings.setdefault(surface, []).append(
                Reading(sound_key(kana), 2 * _COST_PER_NAT, False, True, True)
            )
    return readings


def clipped(reading: str) -> str | None:
    """ガク → ガッ, as in 学校."""
    return reading[:-1] + "ッ" if len(reading) > 1 and reading[-1] in "ツチクキ" else None


def _pykakasi_readings() -> Iterator[tuple[str, str]]:
    from pykakasi.kanji import Kanwa

    dictionary = Kanwa()
    for kanji in map(chr, range(0x3400, 0xA000)):
        for reading, _ in (dictionary.load(kanji) or {}).get(kanji, ()):
            if is_katakana(to_katakana(reading)):
                yield kanji, to_katakana(reading)


def _stem_readings(word: SourceWord) -> Iterator[str]:
    """売り gives ウ, and also ウリ, since names leave such endings unwritten."""
    ending = to_katakana(word.surface[1:])
    if word.kana.endswith(ending) and len(word.kana) > len(ending):
        yield word.kana[: len(word.kana) - len(ending)]
        is_noun_form = word.part_of_speech.startswith("名詞") or word.inflection == "連用形-一般"
        if is_noun_form and len(ending) == 1 and not word.part_of_speech.startswith("形容詞"):
            yield word.kana


def _voicings(sounds: str) -> set[str]:
    return {sound_key(voiced(sounds)), half_voiced(sounds)} - {sounds}


def _align(
    pairs: Iterable[tuple[str, str]], listed: dict[str, set[str]]
) -> tuple[_Uses, _Uses, list[tuple[str, str]]]:
    """Count the known readings that words use, and the new ones that would complete the other words."""
    heads = {kanji: ways | set(filter(None, map(clipped, ways))) for kanji, ways in listed.items()}
    tails = {kanji: ways.union(*map(_voicings, ways)) for kanji, ways in listed.items()}
    uses, guessed, unsplit = _Uses(Counter(), Counter()), _Uses(Counter(), Counter()), []
    for surface, kana in pairs:
        first, second = surface[0], surface[1]
        halves = [(sound_key(kana[:cut]), sound_key(kana[cut:])) for cut in range(1, len(kana))]
        # The length of each half that is a known reading, or 0.
        cuts = [
            (
                len(head) * (head in heads.get(first, ())),
                len(tail) * (tail in tails.get(second, ())),
                head,
                tail,
            )
            for head, tail in halves
            if tail[0] not in _CANNOT_START
        ]
        known_head, known_tail, head, tail = max(
            cuts, key=lambda cut: cut[0] + cut[1], default=(0, 0, "", "")
        )
        if known_head and known_tail:
            uses.leading[first, head] += 1
            uses.ending[second, tail] += 1
            continue
        unsplit.append((surface, kana))
        if known_head:
            guessed.ending[second, tail] += 1
        elif known_tail:
            guessed.leading[first, head] += 1
    return uses, guessed, unsplit


def _readings(kanji: str, listed: set[str], uses: _Uses) -> Iterator[Reading]:
    plain = {sounds for sounds in listed if sounds[0] not in _CANNOT_START}
    forms = sorted(plain.union(*map(_voicings, plain)))
    counts = {sounds: uses.leading[kanji, sounds] + uses.ending[kanji, sounds] for sounds in forms}
    total = sum(counts.values()) + len(forms) / 2
    for sounds in forms:
        longer = [other for other in forms if _is_one_kana_short(sounds, other)]
        can_lead, can_end = (
            not longer or used[kanji, sounds] > _MIN_SHARE * sum(used[kanji, other] for other in longer)
            for used in uses
        )
        cost = round(_COST_PER_NAT * math.log(total / (counts[sounds] + 0.5)))
        yield Reading(sounds, cost, sounds not in plain, can_lead, can_end)


def _is_one_kana_short(short: str, long: str) -> bool:
    """A missing ー or ン is left out of this: names drop those often, and by no one's mistake."""
    return len(long) == len(short) + 1 and any(
        long[index] not in "ーン" and long[:index] + long[index + 1 :] == short for index in range(len(long))
    )
