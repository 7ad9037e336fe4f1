"""Dates and times beyond the plainest: weekdays, eras, AM and PM, and seconds."""

from itertools import product

from jvs.model.dictionary_model import COUNTER, NOUN, NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.digit_strings import YEARS, add_counted
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.numbers import NUMBER_COST, UNUSUAL_COST
from jvs.normalization.traits import (
    AFTER_ERA,
    AFTER_MONTH_NO,
    AFTER_SPACE,
    CAPITAL_LETTER,
    FIGURE,
    NOT_AFTER_NUMBER,
    OPENS_WEEKDAY,
    OUTSIDE_NUMBER,
    SECOND_PASS,
    STARTS_TIME,
    STARTS_YEAR,
    WEEKDAY,
)
from jvs.text.counters import counters
from jvs.text.tables import read_table

_SURE_COST = -6000  # of a reading that its place settles: below any word of the lexicon
_RARE_COST = 18000
_SPACE_REFUND = -14000  # what the search asks for a space inside a derived word
_LONGEST_ERA = 64
_HOURS = range(13)


def add_calendar(grammar: Grammar) -> None:
    for row in read_table("calendar"):
        add = {"weekday": _add_weekday, "era": _add_era, "half of the day": _add_half_day}[row["kind"]]
        for spelling in row["spellings"].split():
            add(grammar, spelling, row["readings"].split())
    _add_dates(grammar)
    _add_seconds(grammar)
    grammar.start("calendar words", NOUN, 0)
    grammar.start("calendar numbers", NUMBER, NUMBER_COST, needs=NOT_AFTER_NUMBER)
    for state, following in (
        ("before year", STARTS_YEAR),
        ("before time", STARTS_TIME),
        ("before digits", FIGURE),
    ):
        grammar.finish(state, origins.SYMBOL, NOUN, next_is=following)
    grammar.finish("before weekday", origins.NUMBER, COUNTER, next_is=OPENS_WEEKDAY)
    grammar.finish("whole date", origins.NUMBER, COUNTER, next_is=OUTSIDE_NUMBER)


def _add_weekday(grammar: Grammar, spelling: str, readings: list[str]) -> None:
    for reading, cost in ranked(readings):
        grammar.add("calendar words", spelling, reading, "symbol", _SURE_COST + cost, needs=WEEKDAY)


def _add_era(grammar: Grammar, letter: str, readings: list[str]) -> None:
    """S63 alone may be a model's name, so it is predicted to be a year only before 年 or in a date."""
    for spelling, (reading, cost) in product((letter, letter + "."), ranked(readings)):
        grammar.add(
            "calendar words", spelling, reading, "before year", _SURE_COST + cost, needs=CAPITAL_LETTER
        )
        grammar.add("calendar words", spelling, reading, "before digits", _RARE_COST + cost)


def _add_half_day(grammar: Grammar, spelling: str, readings: list[str]) -> None:
    """After a time it is still said first: 9:00 AM is ゴゼンクジ."""
    (reading,) = readings
    grammar.add("calendar words", spelling, reading, "before time", _SURE_COST)
    grammar.add("calendar words", spelling, reading, "symbol", _RARE_COST)
    minutes, suffix = ("minutes", reading), ("half of the day", reading)
    grammar.add(suffix, spelling, "", "counted", _SURE_COST)
    grammar.add(suffix, spelling, "", "counted", _SURE_COST + _SPACE_REFUND, needs=AFTER_SPACE)
    for hour in _HOURS:
        for (said, cost), written in product(ranked(counters()["時"].say(hour)), (str(hour), f"{hour:02}")):
            for sign, target in ((":", minutes), ("", suffix), ("時", suffix)):
                grammar.add("calendar numbers", written + sign, reading + said, target, cost)
    _add_minutes(grammar, minutes, "", suffix)
    grammar.add(minutes, "30", "ハン", suffix, UNUSUAL_COST)


def _add_minutes(grammar: Grammar, source: object, sign: str, target: object) -> None:
    grammar.add(source, "00" + sign, "", target)
    for minute in range(1, 60):
        for reading, cost in ranked(counters()["分"].say(minute)):
            if not reading.endswith(("ブ", "ブン")):
                grammar.add(source, f"{minute:02}{sign}", reading, target, cost)


def _add_seconds(grammar: Grammar) -> None:
    """12:34:56 as a time of day, and in the second pass that or 3:45 as a length of time."""
    _add_minutes(grammar, "minutes", ":", "seconds")
    grammar.add("minutes", "00:", "ゼロフン", "seconds", UNUSUAL_COST)
    grammar.add("seconds", "00", "", "counted")
    for second in range(60):
        for reading, cost in ranked(counters()["秒"].say(second)):
            grammar.add("seconds", f"{second:02}", reading, "counted", cost if second else UNUSUAL_COST)
    _add_minutes(grammar, "minutes of a length", ":", "seconds")
    for number in range(1, 60):
        add_counted(grammar, "lengths of time", number, ":", "時間", "minutes of a length")
        add_counted(grammar, "lengths of time", number, ":", "分", "seconds")
    grammar.start("lengths of time", NUMBER, NUMBER_COST + UNUSUAL_COST, needs=SECOND_PASS)


def _add_dates(grammar: Grammar) -> None:
    for sign in "/-.":
        for year in range(1, _LONGEST_ERA + 1):
            add_counted(grammar, "era's years", year, sign, "年", ("month", sign))
        for month in range(1, 13):
            # 2010-11 is more often two years.
            add_counted(
                grammar, ("month", sign), month, "", "月", "whole date", 4 * UNUSUAL_COST * (sign == "-")
            )
            add_counted(grammar, "dates", month, sign, "月", "day before weekday")
    for year in YEARS:  # again, and cheaper than a decimal
        add_counted(grammar, "calendar numbers", year, ".", "年", ("month", "."), -UNUSUAL_COST // 2)
    for year in range(1, _LONGEST_ERA + 1):
        add_counted(grammar, "era's years", year, "", "年", "counted", _RARE_COST)
    for day in range(2, 32):
        add_counted(grammar, "day before weekday", day, "", "日", "before weekday")
    for written in ("1", "01"):
        grammar.add("day before weekday", written, "ツイタチ", "before weekday")
    for written in ("1日", "01日", "一日"):
        grammar.add("dates", written, "ツイタチ", "before weekday")
        grammar.add("dates", written, "ツイタチ", "counted", needs=AFTER_MONTH_NO)
    grammar.include("calendar numbers", "era's years", -UNUSUAL_COST // 2, needs=AFTER_ERA)
    grammar.include("calendar numbers", "dates", _SURE_COST)
