"""Quantities that are not said as they are written: fractions, rough numbers and speeds."""

from itertools import product

from jvs.model.dictionary_model import COUNTER, NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.characters import FRACTION_BAR, FRACTION_ZERO
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.numbers import (
    BOUND_COUNTER_ADJUSTMENT,
    NUMBER_COST,
    UNUSUAL_COST,
    Cardinals,
    digit_groups,
)
from jvs.normalization.rules.units import loan_counter
from jvs.normalization.traits import (
    AFTER_MONTH,
    ENDS_FRACTION,
    LETTER,
    NOT_AFTER_NUMBER,
    OUTSIDE_NUMBER,
    SECOND_PASS,
    STARTS_FRACTION,
    STARTS_PROPER_FRACTION,
)
from jvs.text.counters import counters
from jvs.text.numerals import (
    ENDINGS,
    KANJI_DIGITS,
    MAX_DIGITS,
    PLACES,
    UNITS,
    Said,
    say_digit,
    say_number,
)

_FRACTION_FIGURES = "".join(chr(FRACTION_ZERO + digit) for digit in range(10))
_FRACTION_COST = 1400  # 4/20 is a date first
_ROUGH_COST = -5000  # below the lexicon's own 5、6, which cannot bind a counter
_POSITIONAL_COST = 1000
_SPEEDS = {
    "km/h": ("ジソク", ["キロ", "キロメートル"]),
    "m/s": ("ビョーソク", ["メートル"]),
    "km/s": ("ビョーソク", ["キロ", "キロメートル"]),
    "m/min": ("フンソク", ["メートル"]),
    "mph": ("ジソク", ["マイル"]),
}


def add_quantities(grammar: Grammar, cardinals: Cardinals) -> None:
    _add_fractions(grammar)
    _add_rough_numbers(grammar, cardinals)
    _add_positional_pairs(grammar, cardinals)
    _add_speeds(grammar)
    grammar.start("quantities", NUMBER, NUMBER_COST, needs=NOT_AFTER_NUMBER)


def _add_fractions(grammar: Grammar) -> None:
    """These read a fraction's common form, in which the denominator comes first."""
    for side, digits, commas in product(("below", "above"), range(1, MAX_DIGITS + 1), (False, True)):
        if digits > 3 or not commas:
            source = side, digits, commas
            for spelling, (stem, ending), left, cost in digit_groups(digits, commas, _FRACTION_FIGURES):
                if left:
                    grammar.add(
                        source, spelling, stem + ending.plain[0], (side, left, commas and left > 3), cost
                    )
                else:
                    _end_fraction_side(grammar, source, spelling, (stem, ending), cost)
            grammar.include(side, source)
    grammar.start("below", NUMBER, NUMBER_COST + _FRACTION_COST, needs=STARTS_PROPER_FRACTION)
    grammar.start("below", NUMBER, NUMBER_COST + 4 * UNUSUAL_COST, needs=STARTS_FRACTION)  # as in 120/80
    grammar.finish("fraction", origins.NUMBER, COUNTER, next_is=ENDS_FRACTION)
    grammar.finish(
        "binding fraction",
        origins.NUMBER,
        NUMBER,
        2 * UNUSUAL_COST,
        next_is=ENDS_FRACTION | LETTER,
        binds=True,
    )


def _end_fraction_side(
    grammar: Grammar, source: tuple[str, int, bool], spelling: str, said: Said, cost: int
) -> None:
    stem, ending = said
    for form, extra in ranked(ending.plain):
        if source[0] == "below":
            grammar.add(source, spelling + chr(FRACTION_BAR), f"{stem}{form}ブンノ", "above", cost + extra)
        else:
            grammar.add(source, spelling, stem + form, "fraction", cost + extra)
    for form in ending.clipped if source[0] == "above" else ():
        grammar.add(source, spelling, stem + form, "binding fraction", cost, is_clipped=True)


def _add_rough_numbers(grammar: Grammar, cardinals: Cardinals) -> None:
    """5、6個 is ゴロッコ, and 2、3日 ニサンニチ: only the second digit meets the counter."""
    day, thing = counters()["日"], counters()["つ"]
    for low, figures in product(range(1, 9), ("0123456789", KANJI_DIGITS)):
        high = low + 1
        for name, cost in ranked(UNITS[low].plain[::-1]):  # シゴ and シチハチ
            for sign in "、,":
                pair = figures[low] + sign + figures[high]
                cardinals.add_last("quantities", pair, (name, UNITS[high]), _ROUGH_COST + cost)
                for place, unit in enumerate(PLACES, 1):
                    stem, ending = say_digit(high, place)[0]
                    cardinals.add_last("quantities", pair + unit, (name + stem, ending), _ROUGH_COST + cost)
            for sign, (form, extra) in product("〜-・", ranked(day.after(UNITS[high]))):
                spelling = f"{figures[low]}{sign}{figures[high]}日"
                grammar.add(
                    "quantities", spelling, name + form, "counted", BOUND_COUNTER_ADJUSTMENT + cost + extra
                )
        for sign, (counter, needs) in product("、,・〜-", ((day, AFTER_MONTH), (thing, 0))):
            first = "ツイタチ" if counter is day and low == 1 else counter.say(low)[0]
            reading = first + ("カラ" if sign in "〜-" else "") + counter.say(high)[0]
            spelling = figures[low] + sign + figures[high] + counter.spelling
            grammar.add("quantities", spelling, reading, "counted", -3 * UNUSUAL_COST, needs=needs)


def _add_positional_pairs(grammar: Grammar, cardinals: Cardinals) -> None:
    """二〇日 and 一五分. Neighbouring digits, as in 二三日, stay a rough number except in a date."""
    for tens, ones in product(range(1, 10), range(10)):
        number, written = 10 * tens + ones, KANJI_DIGITS[tens] + KANJI_DIGITS[ones]
        if ones != tens + 1:
            cardinals.add_last("quantities", written, say_number(number), _POSITIONAL_COST if ones else 0)
        for spelling, counter in counters(grammar.edition).items():
            is_date = (spelling, number) in (("月", 12), ("時", 12), ("時", 23), ("日", 12), ("日", 23))
            if is_date or number in counter.wholes:
                needs = AFTER_MONTH if is_date and spelling == "日" else 0
                for form, cost in ranked(counter.say(number), UNUSUAL_COST // 2):
                    grammar.add(
                        "quantities", written + spelling, form, "counted", cost - UNUSUAL_COST, needs=needs
                    )


def _add_speeds(grammar: Grammar) -> None:
    """60km/h as ジソクロクジュッキロ, below 1,000 and with one decimal at most."""
    for period in dict.fromkeys(period for period, _ in _SPEEDS.values()):
        for number in range(1000):
            stem, ending = say_number(number)
            grammar.add("speeds", str(number), period + stem, ("speed", period, ending))
        for ending, digit in product(ENDINGS, range(10)):
            for form in (*ending.plain, *(ending.clipped if ending.value in ("1", "8", "10") else ())):
                grammar.add(
                    ("speed", period, ending), f".{digit}", form + "テン", ("speed", period, UNITS[digit])
                )
    for (spelling, (period, readings)), ending in product(_SPEEDS.items(), ENDINGS):
        for form, cost in ranked(loan_counter(spelling, readings).after(ending)):
            grammar.add(("speed", period, ending), spelling, form, "counted", cost)
    grammar.start("speeds", NUMBER, NUMBER_COST + UNUSUAL_COST, needs=SECOND_PASS | OUTSIDE_NUMBER)
