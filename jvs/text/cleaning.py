"""Clean spellings and readings: one form for each character, and nothing merged that differs.

Each function works on one row or on many rows joined by line feeds, which it keeps.
"""

import re
import unicodedata
from functools import lru_cache

from jvs.text.kana import to_katakana, unvoiced, voiced

WAVE = "〜"
DASHES = "-‐‑‒–—―−─━"

# Everything outside these ranges is looked at; the ranges only make the common case fast.
_UNUSUAL = re.compile("[^\n -}、-〗〜ぁ-ゖァ-ヾ一-鿿]+")
_WITH_MARKS = re.compile(".[\u0300-\u036f\u3099\u309a]+")
_MARK = re.compile("[\u0300-\u036f\u3099\u309a]")
_NOT_KATAKANA = re.compile("[^\nァ-ヺー]+")
_LENGTHENER = re.compile(f"(?<=[ァ-ヺー])[{re.escape(DASHES + WAVE)}]+")
_REPEATED = re.compile("([ァ-ヺ])([ヽヾ]+)")
_UNSPOKEN = re.compile(r"[^\w\n]+|_+")
_REPLACEMENTS = {
    **dict.fromkeys("~～∼〰⁓", WAVE),
    **dict.fromkeys("‐‑‒–−", "-"),
    **dict.fromkeys("’‘´", "'"),
    "゛": "\u3099",  # NFKC would put a space before these two
    "゜": "\u309a",
}


def clean_text(text: str) -> str:
    """Fold widths and compatibility forms, join voicing marks, and drop invisible characters.

    Unlike NFKC, this keeps ①, ², ½ and Ⅲ, which would otherwise merge into their neighbours.
    """
    text, changes = _UNUSUAL.subn(lambda run: "".join(map(_clean_character, run[0])), text)
    if changes and _MARK.search(text):
        text = _WITH_MARKS.sub(lambda marked: unicodedata.normalize("NFC", marked[0]), text)
    return text


def clean_reading(reading: str, *, dashes_lengthen: bool = True) -> str:
    """Katakana without spaces or punctuation. Letters that are not kana stay, for the caller to refuse.

    A dash or a wave after kana is taken for ー, unless `dashes_lengthen` is off.
    """
    if not _NOT_KATAKANA.search(reading.replace(" ", "")):
        return reading.replace(" ", "")
    reading = _NOT_KATAKANA.sub(lambda run: to_katakana(clean_text(run[0])), reading)
    reading = _WITH_MARKS.sub(lambda marked: unicodedata.normalize("NFC", marked[0]), reading)
    if dashes_lengthen:
        reading = _LENGTHENER.sub(lambda dashes: "ー" * len(dashes[0]), reading)
    return _UNSPOKEN.sub("", _REPEATED.sub(_repeat, reading))


def fold_case(text: str) -> str:
    """Lower case, one character for one."""
    lower = text.lower()
    if len(lower) == len(text) and "Σ" not in text:  # Σ has two lower forms, by position
        return lower
    return "".join(character.lower()[0] for character in text)


def _repeat(match: re.Match[str]) -> str:
    kana = unvoiced(match[1])
    return match[1] + "".join(voiced(kana) if mark == "ヾ" else kana for mark in match[2])


@lru_cache(maxsize=16384)
def _clean_character(character: str) -> str:
    if character in _REPLACEMENTS:
        return _REPLACEMENTS[character]
    category = unicodedata.category(character)
    if character.isspace() or category == "Cc":
        return " "
    if category in ("Cf", "Cs") or "VARIATION SELECTOR" in unicodedata.name(character, ""):
        return ""
    if category in ("No", "Nl"):
        return character
    plain = unicodedata.normalize("NFKC", character)
    if plain != " " and plain.startswith(" "):  # a spacing accent, such as ¨ or ￣
        return character
    return "".join(_REPLACEMENTS.get(part, part) for part in plain)
