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
_UNUSUAL = re.compile("[^\n -}、-〗〜ぁ-ゖァ-ヾ一-鿿]")
_NOT_KATAKANA = re.compile("[^\nァ-ヺー]")
_MARK = re.compile("[\u0300-\u036f\u3099\u309a]")
_WITH_MARKS = re.compile(f".{_MARK.pattern}{{1,8}}")
_DASH = f"[{re.escape(DASHES + WAVE)}]"
_LENGTHENER = re.compile(f"{_DASH}(?<=[ァ-ヺー].){_DASH}*")
_REPEATED = re.compile("([ァ-ヺ])([ヽヾ]+)")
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
    cleaned = {character: _clean_character(character) for character in set(_UNUSUAL.findall(text))}
    return _join_marks(_replace(text, cleaned), "".join(cleaned.values()))


def clean_reading(reading: str, *, dashes_lengthen: bool = True) -> str:
    """Katakana without spaces or punctuation. Letters that are not kana stay, for the caller to refuse.

    A dash or a wave after kana is taken for ー, unless `dashes_lengthen` is off.
    """
    found = set(_NOT_KATAKANA.findall(reading))
    cleaned = {character: to_katakana(_clean_character(character)) for character in found}
    present = "".join(cleaned.values())
    reading = _join_marks(_replace(reading, cleaned), present)
    if dashes_lengthen and any(dash in present for dash in DASHES + WAVE):
        reading = _LENGTHENER.sub(lambda dashes: "ー" * len(dashes[0]), reading)
    if "ヽ" in present or "ヾ" in present:
        reading = _REPEATED.sub(_repeat, reading)
    return _replace(reading, {character: "" for character in present if not character.isalnum()})


def fold_case(text: str) -> str:
    """Lower case, one character for one."""
    lower = text.lower()
    if len(lower) == len(text) and "Σ" not in text:  # Σ has two lower forms, by position
        return lower
    return "".join(character.lower()[0] for character in text)


def _replace(text: str, replacements: dict[str, str]) -> str:
    """Many times faster than `translate`. No replacement may hold a character that is replaced."""
    for old, new in replacements.items():
        if old != new:
            text = text.replace(old, new)
    return text


def _join_marks(text: str, characters: str) -> str:
    """`characters` includes every mark that the text has."""
    if not _MARK.search(characters):
        return text
    return _WITH_MARKS.sub(lambda marked: unicodedata.normalize("NFC", marked[0]), text)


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
