"""A recognizer's words, which may be `表記`, `表記:読み`, `表記+品詞` or `表記+品詞+発音`."""

import re
from collections.abc import Iterable
from functools import lru_cache

from jvs.formats.shapes import is_kana

SILENCES = frozenset(("<s>", "</s>", "<sp>", "<sil>", "<eps>", "<SIL>", "!SIL", "!NULL", "silB", "silE"))
# Requiring a part of speech keeps C++ and 1+1 whole.
_PART_OF_SPEECH = "[一-龥]{1,4}(?:詞|辞)|(?:補助)?記号|言いよどみ|フィラー|空白|未知語|その他"
TAGGED_WORD = re.compile(rf"(.+?)\+(?:{_PART_OF_SPEECH})(?:[/-][^+]*)?(?:\+(.*))?")


@lru_cache(maxsize=1 << 16)
def split_token(token: str) -> tuple[str, str]:
    """A word's surface, and its reading or "" if it shows none."""
    if tagged := TAGGED_WORD.fullmatch(token):
        return tagged[1], tagged[2] or ""
    surface, _, reading = token.rpartition(":")
    return (surface, reading) if surface and is_kana(reading) else (token, "")


def join_tokens(tokens: Iterable[str]) -> tuple[str, str]:
    """The text and the reading, with spaces between words. There is no reading if a word lacks its own."""
    words = [split_token(token) for token in tokens if token not in SILENCES]
    text = " ".join([surface for surface, _ in words])
    if not any(reading for _, reading in words):
        return text, ""
    spoken = [reading or surface for surface, reading in words if any(map(str.isalnum, reading or surface))]
    return text, " ".join(spoken) if all(map(is_kana, spoken)) else ""
