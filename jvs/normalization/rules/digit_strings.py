"""Digits that are not said as one quantity: codes, English numbers, times, dates and fractions."""

from itertools import product

from jvs.model.dictionary_model import NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.numbers import NUMBER_COST, UNUSUAL_COST
from jvs.text.counters import counters
from jvs.text.numerals import DIGIT_NAMES, KANJI_DIGITS, in_english, say_number

_DIGIT_COST = 500
YEARS = range(1868, 2100)


def add_digit_strings(grammar: Grammar) -> None:
    _add_digit_by_digit(grammar)
    _add_english(grammar)
    _add_times(grammar)
    _add_dates(grammar)
    _add_fractions(grammar)
    grammar.start("digit strings", NUMBER, NUMBER_COST)
    grammar.start("digits", NUMBER, NUMBER_COST + UNUSUAL_COST)
    for state in ("digits", "telephone", "english pair"):
        grammar.finish(state, origins.NUMBER, NUMBER)


def _add_digit_by_digit(grammar: Grammar) -> None:
    for digit, names in enumerate(DIGIT_NAMES):
        for name, cost in ranked(names):
            grammar.add("digits", str(digit), name, "digits", _DIGIT_COST + cost)
            grammar.add("digits", KANJI_DIGITS[digit], name, "digits", _DIGIT_COST + cost)
            grammar.add("telephone", str(digit), name, "telephone", cost)
            # Only a number that starts with 0 is taken for a telephone number when there is no reading.
            grammar.add("digit strings", f"0{digit}", "ゼロ" + name, "telephone", _DIGIT_COST + cost)
        for name, cost in ranked(in_english(digit)):
            grammar.add("digits", str(digit), name, "digits", 3 * _DIGIT_COST + cost)
        for count, word in ((2, "ダブル"), (3, "トリプル"), (3, "スリー")):
            for name in in_english(digit):
                grammar.add("digits", str(digit) * count, word + name, "digits", 2 * UNUSUAL_COST)
    for reading, cost in ranked(("", "ノ")):
        grammar.add("telephone", "-", reading, "after hyphen", cost)
    grammar.include("after hyphen", "telephone")
    grammar.add("digit strings", "110", "ヒャクトー", "number", UNUSUAL_COST)
    grammar.add("digit strings", "110番", "ヒャクトーバン", "counted", -UNUSUAL_COST)


def _add_english(grammar: Grammar) -> None:
    """48, 360 and 1999 in pairs; 101 and 2001 in full. Twenty and one is 21, so it is never 201."""
    cost = 3 * _DIGIT_COST
    for number in range(1, 100):
        for reading in in_english(number):
            if number >= 10:
                grammar.add("digits", str(number), reading, "english pair", cost)
            for joint in ("", "アンド"):
                grammar.add("after hundred", f"{number:02}", joint + reading, "number")
            is_small = number < 10
            for zero in ("オー", "ゼロ") if is_small else ("",):
                grammar.add("english pair", f"{number:02}", zero + reading, "english pair", cost)
            for word, zeros, state in (
                ("ハンドレッド", 2, "after hundred"),
                ("サウザンド", 3, "after thousand"),
            ):
                grammar.add("english", f"{number}{'0' * zeros}", reading + word, "number")
                grammar.add("english", str(number), reading + word, state)
            if is_small:
                grammar.add("after thousand", f"{number}00", reading + "ハンドレッド", "number")
                grammar.add("after thousand", str(number), reading + "ハンドレッド", "after hundred")
    grammar.add("after thousand", "0", "", "after hundred")
    grammar.add("english", "100", "ハンドレッド", "number")
    grammar.add("english", "1000", "サウザンド", "number")
    grammar.include("digit strings", "english", UNUSUAL_COST + cost)


def _add_times(grammar: Grammar) -> None:
    for hour in range(30):
        add_counted(grammar, "digit strings", hour, ":", "時", "minutes")
    for minute in range(1, 60):
        for reading, cost in ranked(counters()["分"].say(minute)):
            if not reading.endswith(("ブ", "ブン")):
                grammar.add("minutes", f"{minute:02}", reading, "counted", cost)
    grammar.add("minutes", "00", "", "counted")
    grammar.add("minutes", "30", "ハン", "counted", UNUSUAL_COST)


def _add_dates(grammar: Grammar) -> None:
    for separator in "/-.":
        for year in YEARS:
            add_counted(grammar, "digit strings", year, separator, "年", ("month", separator))
        for month in range(1, 13):
            add_counted(grammar, ("month", separator), month, separator, "月", "day")
    grammar.include("digit strings", ("month", "/"), 300)
    for day in range(2, 32):
        add_counted(grammar, "day", day, "", "日", "counted")
    for written in ("1", "01"):
        grammar.add("day", written, "ツイタチ", "counted")


def _add_fractions(grammar: Grammar) -> None:
    for above, below in product(range(1, 32), (*range(2, 33), 48, 50, 60, 64, 72, 100, 144, 1000)):
        if above < below:
            reading = "ブンノ".join(
                stem + ending.plain[0] for stem, ending in map(say_number, (below, above))
            )
            grammar.add("digit strings", f"{above}/{below}", reading, "counted", 0 if below <= 4 else 700)


def add_counted(
    grammar: Grammar, source: object, number: int, sign: str, counter: str, target: object, cost: int = 0
) -> None:
    """The number and a sign, said as the number and the counter."""
    for reading, extra in ranked(counters()[counter].say(number)):
        for written in (str(number), f"{number:02}"):
            grammar.add(source, written + sign, reading, target, cost + extra)
