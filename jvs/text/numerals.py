"""How numbers are said.

A number's last element is its *ending*: 1 to 9, 10, 100 and so on. Only the ending changes its sound
before a counter, so numbers are handled as a stem and an ending.
"""

from typing import NamedTuple

KANJI_DIGITS = "〇一二三四五六七八九"
FORMAL_DIGITS = {"零": 0, "壱": 1, "弐": 2, "参": 3}
PLACES = "十百千"
MYRIADS = "万億兆"
NUMERAL_CHARACTERS = frozenset("0123456789" + KANJI_DIGITS + PLACES + MYRIADS)
MAX_DIGITS = 4 * (len(MYRIADS) + 1)

# Each digit on its own, as in a telephone number; the usual reading comes first.
DIGIT_NAMES = (
    ("ゼロ", "レー", "マル"),
    ("イチ",),
    ("ニ", "ニー"),
    ("サン",),
    ("ヨン", "シ", "シー"),
    ("ゴ", "ゴー"),
    ("ロク",),
    ("ナナ", "シチ"),
    ("ハチ",),
    ("キュー", "ク"),
)


class Ending(NamedTuple):
    value: str  # as dictionaries/counters.tsv names it
    plain: tuple[str, ...]
    clipped: tuple[str, ...] = ()  # before a counter that doubles its first consonant


UNITS = (
    Ending("0", ("ゼロ", "レー")),
    Ending("1", ("イチ",), ("イッ",)),
    Ending("2", ("ニ",)),
    Ending("3", ("サン",)),
    Ending("4", ("ヨン", "シ")),
    Ending("5", ("ゴ",)),
    Ending("6", ("ロク",), ("ロッ",)),
    Ending("7", ("ナナ", "シチ")),
    Ending("8", ("ハチ",), ("ハッ",)),
    Ending("9", ("キュー", "ク")),
)
TEN = Ending("10", ("ジュー",), ("ジュッ", "ジッ"))
HUNDRED, BYAKU, PYAKU = (Ending("100", (f"{first}ャク",), (f"{first}ャッ",)) for first in "ヒビピ")
THOUSAND, ZEN = Ending("1000", ("セン",)), Ending("1000", ("ゼン",))
MYRIAD_ENDINGS = (Ending("10000", ("マン",)), Ending("億", ("オク",), ("オッ",)), Ending("兆", ("チョー",)))
HOW_MANY = Ending("何", ("ナン",))
ENDINGS = (*UNITS, TEN, HUNDRED, BYAKU, PYAKU, THOUSAND, ZEN, *MYRIAD_ENDINGS, HOW_MANY)

Said = tuple[str, Ending]  # a stem and the ending after it

_IRREGULAR: dict[tuple[int, int], list[Said]] = {
    (1, 1): [("", TEN)],
    (1, 2): [("", HUNDRED)],
    (1, 3): [("", THOUSAND), ("イッ", THOUSAND)],
    (4, 1): [("ヨン", TEN), ("シ", TEN)],
    (7, 1): [("ナナ", TEN), ("シチ", TEN)],
    (9, 1): [("キュー", TEN), ("ク", TEN)],
    (3, 2): [("サン", BYAKU)],
    (6, 2): [("ロッ", PYAKU)],
    (7, 2): [("ナナ", HUNDRED), ("シチ", HUNDRED)],
    (8, 2): [("ハッ", PYAKU)],
    (3, 3): [("サン", ZEN)],
    (8, 3): [("ハッ", THOUSAND)],
}
_ENGLISH_ONES = (
    "ゼロ/オー ワン ツー/トゥー/トゥ スリー フォー ファイブ シックス セブン エイト ナイン テン イレブン "
    "トゥエルブ/トゥウェルブ/トエルブ サーティーン フォーティーン フィフティーン シックスティーン "
    "セブンティーン エイティーン ナインティーン"
)
_ENGLISH_TENS = (
    "トゥエンティ/トゥウェンティ/トエンティ サーティ フォーティ フィフティ "
    "シックスティ セブンティ エイティ ナインティ"
)


def say_digit(digit: int, place: int) -> list[Said]:
    """A digit from 1 to 9 in the ones (0), tens, hundreds or thousands (3)."""
    if place == 0:
        return [("", UNITS[digit])]
    regular = [(UNITS[digit].plain[0], (TEN, HUNDRED, THOUSAND)[place - 1])]
    return _IRREGULAR.get((digit, place), regular)


def with_myriad(said: Said, myriad: int) -> list[Said]:
    """Add 万 (0), 億 or 兆."""
    stem, ending = said
    clips = MYRIADS[myriad] == "兆" and ending.value in ("1", "8", "10")
    return [(stem + form, MYRIAD_ENDINGS[myriad]) for form in (ending.clipped if clips else ending.plain[:1])]


def say_number(number: int) -> Said:
    """The usual way to say a number below 10,000."""
    parts = [say_digit(int(digit), place)[0] for place, digit in enumerate(str(number)[::-1]) if digit != "0"]
    if not parts:
        return "", UNITS[0]
    return "".join(stem + ending.plain[0] for stem, ending in parts[:0:-1]) + parts[0][0], parts[0][1]


def in_kanji(number: int) -> str:
    """A number from 1 to 9,999, as 二十四."""
    parts = [
        (KANJI_DIGITS[int(digit)] if digit != "1" or not place else "") + ("", *PLACES)[place]
        for place, digit in enumerate(str(number)[::-1])
        if digit != "0"
    ]
    return "".join(reversed(parts))


def in_english(number: int) -> list[str]:
    """The ways to say a number below 100 in English."""
    if number < 20:
        return _ENGLISH_ONES.split()[number].split("/")
    tens = [form + bar for form in _ENGLISH_TENS.split()[number // 10 - 2].split("/") for bar in ("ー", "")]
    return [ten + one for ten in tens for one in (in_english(number % 10) if number % 10 else [""])]
