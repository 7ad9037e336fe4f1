"""The readings that single kanji take inside words, gathered from pykakasi and UniDic."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

from jvs.model.unidic import UnidicWord
from jvs.text.kana import half_voiced, is_katakana, to_katakana, voiced
from jvs.text.sounds import sound_key

KANJI = "[㐀-鿿﨎-﨩𠀀-𱍊]"
_ONE_KANJI = re.compile(f"({KANJI})([ぁ-ゖ]*)").fullmatch
_TWO_KANJI = re.compile(f"{KANJI}{{2}}").fullmatch
# A reading that no dictionary lists must explain this many different words.
_MIN_WORDS = 2
_COST_PER_NAT = 400
_CANNOT_START = "ァィゥェォャュョッンー"


def is_evidence(word: UnidicWord) -> bool:
    return bool(word.kana and (_ONE_KANJI(word.surface) or _TWO_KANJI(word.surface)))


def kanji_readings(words: Iterable[UnidicWord]) -> dict[str, dict[str, int]]:
    """For each kanji, its readings with a cost that is lower the more words use them."""
    listed: dict[str, set[str]] = defaultdict(set)
    pairs = set()
    for kanji, reading in _pykakasi_readings():
        listed[kanji].add(sound_key(reading))
    for word in words:
        if _TWO_KANJI(word.surface):
            pairs.add((word.surface, word.kana))
        else:
            listed[word.surface[0]].update(map(sound_key, _stem_readings(word)))
    used, guessed = _align(pairs, listed)
    for (kanji, reading), count in guessed.items():
        if count >= _MIN_WORDS:
            listed[kanji].add(reading)
            used[kanji, reading] = count
    return {kanji: _costs(kanji, readings, used) for kanji, readings in sorted(listed.items())}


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


def _stem_readings(word: UnidicWord) -> Iterator[str]:
    """売り gives ウ, and also ウリ, since names leave such endings unwritten."""
    ending = to_katakana(word.surface[1:])
    if word.kana.endswith(ending) and len(word.kana) > len(ending):
        yield word.kana[: len(word.kana) - len(ending)]
        is_noun_form = word.part_of_speech.startswith("名詞") or word.inflection == "連用形-一般"
        if is_noun_form and len(ending) == 1 and not word.part_of_speech.startswith("形容詞"):
            yield word.kana


def _align(
    pairs: set[tuple[str, str]], listed: dict[str, set[str]]
) -> tuple[Counter[tuple[str, str]], Counter[tuple[str, str]]]:
    """Count the readings that two-kanji words use, and the new ones that would complete the others."""
    heads = {kanji: {clipped(reading): reading for reading in sorted(ways)} for kanji, ways in listed.items()}
    tails = {
        kanji: {change(reading): reading for reading in sorted(ways) for change in (voiced, half_voiced)}
        for kanji, ways in listed.items()
    }
    used: Counter[tuple[str, str]] = Counter()
    guessed: Counter[tuple[str, str]] = Counter()
    for (first, second), kana in ((tuple(surface), kana) for surface, kana in pairs):
        cuts = []
        for cut in range(1, len(kana)):
            head, tail = sound_key(kana[:cut]), sound_key(kana[cut:])
            if tail[0] not in _CANNOT_START:
                cuts.append(
                    (head, tail, _base(first, head, listed, heads), _base(second, tail, listed, tails))
                )
        if whole := [(head, tail) for _, _, head, tail in cuts if head and tail]:
            used.update([(first, whole[0][0]), (second, whole[0][1])])
        elif known := [cut for cut in cuts if cut[2] or cut[3]]:
            # Trust the cut whose known side is longest.
            head, tail, known_head, _ = max(known, key=lambda cut: len(cut[0] if cut[2] else cut[1]))
            guessed[(second, tail) if known_head else (first, head)] += 1
    return used, guessed


def _base(kanji: str, sound: str, listed: dict[str, set[str]], changed: dict[str, dict]) -> str | None:  # type: ignore[type-arg]
    return sound if sound in listed.get(kanji, ()) else changed.get(kanji, {}).get(sound)


def _costs(kanji: str, readings: set[str], used: Counter[tuple[str, str]]) -> dict[str, int]:
    counts = {
        reading: used[kanji, reading] + 0.5 for reading in sorted(readings) if reading[0] not in _CANNOT_START
    }
    total = sum(counts.values())
    return {reading: round(_COST_PER_NAT * math.log(total / count)) for reading, count in counts.items()}
