"""Remove from a sentence what no recognizer should be blamed for: width, case, spaces and punctuation."""

import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.pools import one_a_line

_SPOKEN_SIGNS = "%‰&#@°〒〓\ufffd"
_UNSPOKEN_MATH = "<>|~←→↑↓⇒⇔∀▽△◇≧≦"
_UNSPOKEN = "・"
_SPACE = ord(" ")
_MARKERS = re.compile(r"<(?:/?s|sp|sil|eps|\|[^|\n]{1,30}\|)>", re.IGNORECASE)
_UNKNOWN = re.compile("<unk>", re.IGNORECASE)
_NUMERAL = "[0-9〇一二三四五六七八九十]"
# Each pattern starts with its rare character, which keeps the scan fast.
_MARK_IN_NUMBER = re.compile(
    rf"[.:/〜・-](?:(?<={_NUMERAL}.)(?={_NUMERAL})|(?<={_NUMERAL} .)(?= {_NUMERAL})"
    "|(?<=-)(?<![0-9A-Za-z].)(?=[0-9]))"  # a minus sign
)
_THOUSANDS_COMMA = re.compile(",(?<=[0-9],)(?=[0-9]{3})")
_SPACE_IN_JAPANESE = re.compile(" (?:(?<![0-9A-Za-z] )|(?![0-9A-Za-z]))")


class Folded(NamedTuple):
    texts: list[str]  # what is compared
    #: The same for the lexicon search, character for character, but with case, and with spaces for pauses.
    searchable: list[str]


def fold(texts: Sequence[str], *, raw: bool = False) -> Folded:
    lines = one_a_line(texts)
    if raw:
        return Folded(list(texts), _rows(map_characters(code_points(lines), _searchable_form)))
    lines = clean_text(lines)
    if "<" in lines:
        lines = _UNKNOWN.sub("〓", _MARKERS.sub(" ", lines))
    lines = _THOUSANDS_COMMA.sub("", lines)
    codes = code_points(lines)
    spaced = map_characters(codes, _spoken_or_space)
    kept = [mark.start() for mark in _MARK_IN_NUMBER.finditer(lines)]
    spaced[kept] = codes[kept]
    spaced = np.delete(spaced, [space.start() for space in _SPACE_IN_JAPANESE.finditer(lines)])
    return Folded(_rows(map_characters(spaced[spaced != _SPACE], fold_case)), _rows(spaced))


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def as_text(codes: Array) -> str:
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


def map_characters(codes: Array, change: Callable[[str], str]) -> Array:
    """Replace each character by one other, calling `change` once for each that ever occurs."""
    table = _table_for(change)
    mapped = table.take(codes)
    if not mapped.all():
        new = np.unique(codes[mapped == 0])
        table[new] = code_points("".join(map(change, as_text(new)))) + 1
        mapped = table.take(codes)
    return mapped - np.uint32(1)


@cache
def _table_for(change: Callable[[str], str]) -> Array:
    """One more than each character's replacement, or 0 until that is known."""
    return np.zeros(sys.maxunicode + 1, np.uint32)


def _rows(codes: Array) -> list[str]:
    return as_text(codes).split("\n")[:-1]


def _spoken_or_space(character: str) -> str:
    category = unicodedata.category(character)
    is_spoken = category[0] in "LNM" or category in ("Sc", "Sm", "Co", "Cn", "Cc")
    return character if (is_spoken and character not in _UNSPOKEN_MATH) or character in _SPOKEN_SIGNS else " "


def _searchable_form(character: str) -> str:
    cleaned = clean_text(character)
    return cleaned if len(cleaned) == 1 and cleaned != " " else _UNSPOKEN
