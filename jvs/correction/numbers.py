"""The numbers in a text, which correcting must leave as they are."""

import re

import numpy as np

from jvs.correction.cutting import Cut
from jvs.correction.keys import NUMBER_KEY
from jvs.text.numerals import KANJI_DIGITS, MYRIADS, NUMERAL_CHARACTERS, PLACES

_NUMERALS = "".join(sorted(NUMERAL_CHARACTERS))
_NUMBER = re.compile(rf"[{_NUMERALS}]+(?:,\d{{3}}(?!\d)[{_NUMERALS}]*)*")
_AS_DIGITS = str.maketrans(KANJI_DIGITS, "0123456789", ",")
_PART = re.compile(rf"(\d*)([{PLACES}{MYRIADS}]|$)")
_LONGEST = 40


def numbers_in(text: str) -> tuple[str, ...]:
    """Of cleaned text, each in digits: 1,200 and 千二百 are the same."""
    return tuple(_in_digits(number.translate(_AS_DIGITS)) for number in _NUMBER.findall(text))


def numbers_by_row(cut: Cut) -> dict[int, tuple[str, ...]]:
    """Only those that are words: the 一 of 一緒 is none."""
    tokens, written = cut.tokens[cut.tokens["key"] == NUMBER_KEY], dict[int, str]()
    are_joined = np.roll(tokens["end"], 1) == tokens["start"]
    for (row, start, end), is_joined in zip(
        tokens[["row", "start", "end"]].tolist(), are_joined.tolist(), strict=True
    ):
        written[row] = written.get(row, "") + ("" if is_joined else " ") + cut.spelling(start, end)
    return {row: numbers_in(text) for row, text in written.items()}


def _in_digits(number: str) -> str:
    if number.isdecimal() or len(number) > _LONGEST:
        return number
    total = group = 0
    for digits, sign in _PART.findall(number):
        if sign and sign in PLACES:
            group += int(digits or 1) * 10 ** (PLACES.index(sign) + 1)
        elif sign:
            total, group = total + (group + int(digits or 0) or 1) * 10_000 ** (MYRIADS.index(sign) + 1), 0
        else:
            group += int(digits or 0)
    return str(total + group)
