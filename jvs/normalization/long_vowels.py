"""Write a pronunciation's long vowels as a row's transcriber does: トーキョー, or トウキョウ."""

import re

from jvs.text.kana import COLUMNS, is_katakana, to_katakana
from jvs.text.sounds import sound_key

_USUAL_VOWEL = {kana: vowel for vowel, column in zip("アイウイウ", COLUMNS, strict=True) for kana in column}
# The few words that kana spell with オオ or エエ, by their kanji.
_DOUBLED = {
    **dict.fromkeys("大多覆狼概仰", ("オオ",)),
    **dict.fromkeys("遠通十", ("トオ", "ドオ")),
    **dict.fromkeys("氷凍郡", ("コオ", "ゴオ")),
    "頬": ("ホオ",),
    "炎": ("ノオ",),
    "姉": ("ネエ",),
}
_HAS_LATIN = re.compile("[A-Za-z]").search
_LONG_VOWEL = re.compile("(.)(ー+)")
_IS_FOREIGN = re.compile("[ーA-Za-z]").search


def spells_out(text: str, reading: str) -> bool:
    """Whether a reading has no ー but those of the text's own foreign words."""
    return reading.count("ー") <= text.count("ー") or bool(_HAS_LATIN(text))


def spelled_out(surface: str, pronunciation: str) -> str:
    if is_katakana(kana := to_katakana(surface)) and sound_key(kana) == sound_key(pronunciation):
        return kana
    if "ー" not in pronunciation or _IS_FOREIGN(surface):
        return pronunciation
    for doubled in (pair for character in surface for pair in _DOUBLED.get(character, ())):
        pronunciation = pronunciation.replace(doubled[0] + "ー", doubled, 1)
    return _LONG_VOWEL.sub(
        lambda long: long[1] + _USUAL_VOWEL.get(long[1], "ー") * len(long[2]), pronunciation
    )
