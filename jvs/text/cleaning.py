"""Clean spellings and readings: one form for each character, and nothing merged that differs.

Each function works on one row or on many rows joined by line feeds, which it keeps.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import lru_cache

from jvs.text.kana import to_katakana, unvoiced, voiced

WAVE = "〜"
DASHES = "-‐‑‒–—―−─━"

# Everything outside these ranges is looked at; the ranges only make the common case fast.
_UNUSUAL = re.compile("([^\n -}、-〗〜ぁ-ゖァ-ヾ一-鿿])")
_NOT_KATAKANA = re.compile("([^\nァ-ヺー])")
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
    return _map_characters(text, _UNUSUAL, _clean_character)[0] if _UNUSUAL.search(text) else text


def clean_reading(reading: str, *, dashes_lengthen: bool = True) -> str:
    """Katakana without spaces or punctuation. Letters that are not kana stay, for the caller to refuse.

    A dash or a wave after kana is taken for ー, unless `dashes_lengthen` is off.
    """
    reading, present = _map_characters(reading, _NOT_KATAKANA, _clean_reading_character)
    if dashes_lengthen and any(dash in present for dash in DASHES + WAVE):
        reading = _LENGTHENER.sub(lambda dashes: "ー" * len(dashes[0]), reading)
    if "ヽ" in present or "ヾ" in present:
        reading = _REPEATED.sub(_repeat, reading)
    for character in present:
        if not character.isalnum():
            reading = reading.replace(character, "")
    return reading


def fold_case(text: str) -> str:
    """Lower case, one character for one."""
    # Left alone, İ would become two characters, and Σ one of two by its place in the word.
    return text.replace("İ", "i").replace("Σ", "σ").lower()


def _map_characters(text: str, chosen: re.Pattern[str], change: Callable[[str], str]) -> tuple[str, set[str]]:
    """Change the chosen characters and join marks to their letters. Also returns the characters put in."""
    parts = chosen.split(text)
    changes = {character: change(character) for character in set(parts[1::2])}
    parts[1::2] = map(changes.__getitem__, parts[1::2])
    text, present = "".join(parts), "".join(changes.values())
    if _MARK.search(present):
        text = _WITH_MARKS.sub(lambda marked: unicodedata.normalize("NFC", marked[0]), text)
    return text, set(present)


def _clean_reading_character(character: str) -> str:
    """Punctuation goes at once, unless its meaning depends on the kana before it."""
    cleaned = to_katakana(_clean_character(character))
    return "".join(part for part in cleaned if part.isalnum() or part in DASHES + WAVE or _MARK.match(part))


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
