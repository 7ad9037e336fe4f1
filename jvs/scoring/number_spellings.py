"""The other ways to write a number: 12000, 一万二千, 1万2000 and 1万2千."""

import re
from functools import lru_cache
from itertools import pairwise

from jvs.text.numerals import KANJI_DIGITS, MAX_DIGITS, MYRIADS, PLACES, in_kanji

_DIGIT = f"[0-9{KANJI_DIGITS}]"
NUMBER = re.compile(
    f"[0-9{KANJI_DIGITS}{PLACES}](?:[0-9{KANJI_DIGITS}{PLACES}{MYRIADS}]|,(?=[0-9]{{3}}))*(?:[.・点]{_DIGIT}+)?"
)
_PAIRS = "|".join(map("".join, pairwise("一二三四五六七八九")))
#: Two kanji digits in a row, as in 二三日, are "two or three".
ESTIMATE = re.compile(f"(?:{_PAIRS})(?<!{_DIGIT}..)(?!{_DIGIT})")
_TO_FIGURES = str.maketrans(KANJI_DIGITS, "0123456789")
_TO_KANJI = str.maketrans("0123456789", KANJI_DIGITS)
_POINT = re.compile("[.・点]")
_GROUP = re.compile(r"(?:([1-9]?)千)?(?:([1-9]?)百)?(?:([1-9]?)十)?([1-9]?)")
_MYRIAD_GROUPS = re.compile(
    "".join(f"(?:([^{MYRIADS}]+){sign})?" for sign in MYRIADS[::-1]) + f"([^{MYRIADS}]*)"
)


@lru_cache(maxsize=1 << 14)
def number_spellings(written: str) -> tuple[str, ...]:
    """For a match of NUMBER. Numerals that are no one number, as in 〇九〇, change digit for digit."""
    whole, *decimals = _POINT.split(written.replace(",", ""))
    value = _value(whole)
    if not decimals and ESTIMATE.fullmatch(whole):
        return whole, *estimate_spellings(*whole)
    if value is None:
        figures, kanji = [whole.translate(_TO_FIGURES)], [whole.translate(_TO_KANJI)]
    else:
        figures, kanji = _in_figures(value), _in_kanji(value)
    if decimals:
        figures = [f"{number}.{decimals[0].translate(_TO_FIGURES)}" for number in figures]
        kanji = [number + point + decimals[0].translate(_TO_KANJI) for number in kanji for point in "点・."]
    return tuple(dict.fromkeys([*figures, *kanji]))


def is_estimate(digits: str) -> bool:
    return len(digits) == 2 and digits.translate(_TO_FIGURES) in "123456789"


def estimate_spellings(first: str, second: str) -> list[str]:
    """2、3 and 二三, but never 23."""
    figures, kanji = ((first + second).translate(table) for table in (_TO_FIGURES, _TO_KANJI))
    return [kanji, *(mark.join(digits) for digits in (figures, kanji) for mark in "、・〜-")]


def in_figures(text: str) -> str:
    """Digit for digit."""
    return text.translate(_TO_FIGURES)


def time_spellings(hours: str, minutes: str) -> list[str]:
    """10:30 and 十時三十分."""
    figures = [number_spellings(part.lstrip("0") or "0") for part in (hours, minutes)]
    if not all(forms[0].isdecimal() and int(forms[0]) < 60 for forms in figures):
        return []
    with_counters = [f"{hour}時{minute}分" for hour in figures[0] for minute in figures[1]]
    on_the_hour = [f"{hour}時" for hour in figures[0] if figures[1][0] == "0"]
    half_past = [f"{hour}時半" for hour in figures[0] if figures[1][0] == "30"]
    padded = f"{figures[0][0]}時{figures[1][0]:0>2}分"
    with_colon = [f"{figures[0][0]:0>{width}}:{figures[1][0]:0>2}" for width in (1, 2)]
    return [*with_colon, *with_counters, padded, *on_the_hour, *half_past]


def _value(written: str) -> int | None:
    figures = written.translate(_TO_FIGURES)
    if figures.isdigit():
        is_range = len(written) == 2 and not written.isascii() and "〇" not in written
        is_code = (len(figures) > 1 and figures[0] == "0") or len(figures) > MAX_DIGITS
        return None if is_range or is_code else int(figures)
    if not (groups := _MYRIAD_GROUPS.fullmatch(figures)):
        return None
    value = 0
    for group in groups.groups(""):
        if group.isdigit() and len(group) <= 4:
            value = 10000 * value + int(group)
        elif places := _GROUP.fullmatch(group):
            *higher, ones = places.groups("0")
            value = 10000 * value + int("".join(digit or "1" for digit in higher) + (ones or "0"))
        else:
            return None
    return value


def _groups(value: int) -> list[tuple[int, str]]:
    """The groups of four digits that are not zero, each with its sign."""
    groups = [(value // 10000**power % 10000, sign) for power, sign in enumerate(("", *MYRIADS))]
    return [(group, sign) for group, sign in groups[::-1] if group]


def _in_figures(value: int) -> list[str]:
    mixed = "".join(f"{group}{sign}" for group, sign in _groups(value))
    return [
        str(value),
        f"{value:,}",
        mixed or "0",
        re.sub("(?<![0-9])([1-9])000(?![0-9])", r"\1千", mixed) or "0",
    ]


def _in_kanji(value: int) -> list[str]:
    usual = "".join(in_kanji(group) + sign for group, sign in _groups(value)) or "零"
    with_ones = re.sub(f"(?<![{KANJI_DIGITS}])千", "一千", usual)
    return [usual, with_ones, usual if is_estimate(str(value)) else str(value).translate(_TO_KANJI)]
