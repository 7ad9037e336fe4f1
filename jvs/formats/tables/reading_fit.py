"""Whether a column of kana can be the readings of a column of texts, as far as that shows without a model."""

import re
from collections.abc import Sequence
from unicodedata import normalize

from jvs.formats.tables.shapes import KANJI, is_kana
from jvs.text.kana import to_katakana

_KANJI = re.compile(f"[{KANJI}]")
_SPOKEN = re.compile(f"[ァ-ヺー{KANJI}]")
# Every style of reading keeps these. Vowels, small kana, ヂ, ヅ, ヴ and the particles vary.
_STABLE = re.compile("[カ-ゴサザシスセ-ダテ-ノヒフホマ-モラ-ロン]")
_ASIDE = re.compile(r"\(.*?\)|\[.*?\]|<.*?>|《.*?》|【.*?】")
_LONGEST_LABEL = 12
_MOST_KANA_PER_CHARACTER = 5
_SAMPLE_ROWS = 100


def are_labels(cells: Sequence[str], texts: Sequence[str]) -> bool:
    """Such as speakers: a few short values, each beside several longer texts."""
    values, others = set(cells), set(texts)
    if not values or 2 * len(values) > len(others):
        return False
    length = sum(map(len, values)) / len(values)
    if is_kana("".join(texts)) and not "".join(values).isascii() and 3 * len(values) > len(others):
        return False  # a word with two readings
    return (
        length <= _LONGEST_LABEL
        and length < sum(map(len, others)) / len(others)
        and (not is_kana("".join(texts)) or are_misfits(list(zip(cells, texts, strict=False))))
    )


def are_misfits(pairs: Sequence[tuple[str, str]]) -> bool:
    """Of (text, reading) pairs. A few wrong readings are for review; most being wrong is another column."""
    filled = list(dict.fromkeys((text, reading) for text, reading in pairs if text and is_kana(reading)))
    texts, readings = {text for text, _ in filled}, {reading for _, reading in filled}
    # No word has this many readings, and only a short one has this many spellings.
    is_repeated = len(readings) >= 8 * len(texts) > 0 or (
        len(texts) >= 3 * len(readings) > 0 and sum(map(len, texts)) > 3 * len(texts)
    )
    sample = filled[:_SAMPLE_ROWS]
    misfits = sum(_cannot_be_read(*pair) for pair in sample)
    return (is_repeated and (misfits > 0 or len(sample) >= 8)) or (
        misfits > 1 and misfits > 0.6 * len(sample)
    )


def _cannot_be_read(text: str, reading: str) -> bool:
    text, reading = (to_katakana(_ASIDE.sub("", normalize("NFKC", one[:200]))) for one in (text, reading))
    spelled, spoken = len(_SPOKEN.findall(text)), len(_SPOKEN.findall(reading))
    if spoken < 0.7 * spelled:
        return True
    is_japanese_only = spelled == sum(map(str.isalnum, text)) > 0
    kanji = len(_KANJI.findall(text))
    if is_japanese_only and spoken > _MOST_KANA_PER_CHARACTER * kanji + 1.5 * (spelled - kanji):
        return True
    # The kana of the text come again in its reading, in the same order.
    stable, place, found = _STABLE.findall(text), 0, 0
    for kana in stable:
        if (at := reading.find(kana, place)) >= 0:
            place, found = at + 1, found + 1
    return 2 * found < len(stable)
