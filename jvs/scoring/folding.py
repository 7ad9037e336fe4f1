"""Remove from a sentence what no recognizer should be blamed for: width, case, punctuation and markup."""

import re
import sys
import unicodedata
from collections.abc import Callable, Sequence
from functools import cache, cached_property

import numpy as np

from jvs.jit import Array
from jvs.scoring.unspoken import spoken_text
from jvs.text.cleaning import clean_text, fold_case
from jvs.text.pools import code_points, one_a_line

_SPOKEN_SIGNS = "%‰&#@°〒〓\ufffd"
_UNSPOKEN_MATH = "<>|~←→↑↓⇒⇔∀▽△◇≧≦≪≫"
_UNSPOKEN = "・"
_SPACE = ord(" ")
_KANJI_NUMERALS = "〇一二三四五六七八九十"
_NUMERAL = f"[0-9{_KANJI_NUMERALS}]"
_WITH_PLACES = _KANJI_NUMERALS + "百千"  # only before a break: after one, they mostly begin words, as 千葉
_NUMBER_MARKS = ".:/〜・-<>≦≧→*"
_AFTER_COUNTER = "|".join(f"(?<={_NUMERAL}[^ぁ-ん\n]{{{size}}}.)" for size in (1, 2, 3))
_MARK_IN_NUMBER = re.compile(
    rf".(?:(?<={_NUMERAL}.)(?={_NUMERAL})|(?<={_NUMERAL} .)(?= {_NUMERAL})"
    "|(?<=-)(?<![0-9A-Za-z].)(?=[0-9]))"  # a minus sign
    f"|〜(?={_NUMERAL})(?:{_AFTER_COUNTER})"  # 3時〜5時
    "|(?<=[0-9])[〜-](?=[¥$€£₩][0-9])"
)
_TYPED_HYPHEN = re.compile(
    "ー(?<=[0-9]ー)(?=[0-9])"
)  # what the hyphen's key gives in a Japanese input method
_LEGACY_YEN = re.compile(r"\\(?<![0-9A-Za-z:]\\)(?=[0-9])")  # Shift_JIS has ¥ where ASCII has the backslash
_THOUSANDS_COMMA = re.compile(
    ",(?<=[0-9],)(?<![0-9]{4},)(?=[0-9]{3}(?![0-9]))"
    "|[ 、](?<=[0-9〇一二三四五六七八九].)(?=000(?![0-9])|〇〇〇)"
)
_BETWEEN_NUMBERS = re.compile(
    rf"(?<=[0-9])[^\w\n]+(?=[0-9])|(?<=[{_WITH_PLACES}])[^\w\n]+(?=[{_KANJI_NUMERALS}])"
)
_NUMERAL_CODES = code_points("0123456789" + _WITH_PLACES)
_TWO_NUMBERS = re.compile(r"(?<!:[0-9]{2})(?:(?<=[0-9]{2}) |(?<=[0-9]) +[0-9]\w)")  # a time ends by itself
#: Stands for whatever unspoken thing parted two numbers.
NUMBER_BREAK = "、"
_ASCII_ALPHANUMERICS = [code for code in range(128) if chr(code).isalnum()]


class Folded:
    def __init__(self, texts: list[str], searchable: Callable[[], list[str]]) -> None:
        #: What is compared.
        self.texts = texts
        self._searchable = searchable

    @cached_property
    def searchable(self) -> list[str]:
        """The same for the lexicon search, character for character, but with case, and spaces for pauses."""
        return self._searchable()


def fold(texts: Sequence[str], *, raw: bool = False) -> Folded:
    lines = one_a_line(texts)
    if raw:
        return Folded(list(texts), lambda: _rows(map_characters(code_points(lines), _searchable_form)))
    return _fold_clean(spoken_text(lines))


def fold_characters(texts: Sequence[str]) -> Folded:
    """Like `fold`, for words that hold no markup."""
    return _fold_clean(clean_text(one_a_line(texts)))


def _fold_clean(lines: str) -> Folded:
    lines = _LEGACY_YEN.sub("¥", _TYPED_HYPHEN.sub("-", _THOUSANDS_COMMA.sub("", lines)))
    codes = code_points(lines)
    spaced = map_characters(codes, _spoken_or_space)
    dropped = np.flatnonzero(spaced == _SPACE)
    marks = dropped[np.isin(codes[dropped], code_points(_NUMBER_MARKS))].tolist()
    kept = [place for place in marks if _MARK_IN_NUMBER.match(lines, place)]
    spaced[kept] = codes[kept]
    after_numerals = dropped[np.isin(codes[dropped - 1], _NUMERAL_CODES)].tolist()
    spaced[[place for place in after_numerals if _parts_numbers(lines, spaced, place)]] = ord(NUMBER_BREAK)
    return Folded(
        _rows(map_characters(spaced[spaced != _SPACE], fold_case)), lambda: _rows(_with_pauses(codes, spaced))
    )


def _parts_numbers(lines: str, spaced: Array, place: int) -> bool:
    """Spaces around single digits or between kanji do not, since tokens are often single characters."""
    between = _BETWEEN_NUMBERS.match(lines, place)
    if not between or (spaced[place : between.end()] != _SPACE).any():
        return False
    return bool(between[0].strip() or _TWO_NUMBERS.match(lines, place))


def _with_pauses(codes: Array, spaced: Array) -> Array:
    """A space of the text's own is no pause, as in 3 本, unless it parts Latin words or numbers."""
    spaces = np.flatnonzero((codes == _SPACE) & (spaced == _SPACE))
    is_between = np.all([np.isin(codes[spaces + step], _ASCII_ALPHANUMERICS) for step in (-1, 1)], axis=0)
    return np.delete(spaced, spaces[~is_between])


def as_text(codes: Array) -> str:
    return codes.tobytes().decode("utf-32-le", "surrogatepass")


def map_characters(codes: Array, change: Callable[[str], str]) -> Array:
    """Replace each character by one other, calling `change` once for each that ever occurs."""
    table = _table_for(change)
    mapped = table.take(codes)
    if not mapped.all():
        new = np.flatnonzero(np.bincount(codes[mapped == 0])).astype(np.uint32)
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
