"""Digits that go with Latin letters: 3D, A4, PS5 and 21st. And postal codes."""

from itertools import product

from jvs.model.dictionary_model import COUNTER, NOUN, NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.numbers import NUMBER_COST
from jvs.normalization.rules.units import units
from jvs.normalization.traits import (
    AFTER_FIGURE,
    AFTER_POSTAL_MARK,
    CAPITAL_LETTER,
    NOT_AFTER_NUMBER,
    NUMBERS_NAME,
    OUTSIDE_NUMBER,
    PREDICTING,
    SMALL_LETTER,
)
from jvs.text.numerals import in_english, say_number
from jvs.text.tables import read_table

_CODE_COST = -7000  # below its number and its letters as two words
_NAME_DISCOUNT = 500  # so little that 10km2 stays an area
_LETTER_COST = 12500  # below the letter as a syllable: d is ディー, not ド
_ENGLISH_UP_TO = 15  # higher numbers in a name are mostly said in Japanese
_ORDINALS = (
    "ファースト セカンド サード フォース フィフス シックスス "
    "セブンス エイス ナインス テンス イレブンス トゥエルフス"
)


def add_codes(grammar: Grammar) -> None:
    for row in read_table("codes"):
        _add_code(grammar, row)
    for number in range(1, _ENGLISH_UP_TO + 1):
        grammar.add("numbers of names", str(number), in_english(number)[0], "number")
    _add_ordinals(grammar)
    _add_lone_letters(grammar)
    grammar.start("codes", NOUN, _CODE_COST, needs=NOT_AFTER_NUMBER | OUTSIDE_NUMBER)
    grammar.finish("code", origins.LATIN, NOUN, next_is=OUTSIDE_NUMBER)
    grammar.start("numbers of names", NUMBER, NUMBER_COST - _NAME_DISCOUNT, needs=NUMBERS_NAME | PREDICTING)
    grammar.start("telephone", NUMBER, 0, needs=AFTER_POSTAL_MARK)


def _add_code(grammar: Grammar, row: dict[str, str]) -> None:
    first, last = map(int, row["numbers"].split("-"))
    before, after = row["pattern"].split("#")
    needs = CAPITAL_LETTER if (before + after).isupper() else 0
    for number in range(first, last + 1):
        stem, ending = say_number(number)
        name = in_english(number)[0] if row["language"] == "English" else stem + ending.plain[0]
        if before:
            grammar.add("codes", f"{before}{number}", row["letters"] + name, "code", needs=needs)
        else:
            grammar.add("codes", str(number), name, ("before letters", row["pattern"], row["language"]))
    if after:
        source = "before letters", row["pattern"], row["language"]
        grammar.add(source, after, row["letters"], "code", needs=needs)


def _add_lone_letters(grammar: Grammar) -> None:
    """After digits, a letter that is no usual unit in its case is said by name. The lexicon ignores case."""
    usual = {(unit.counter.spelling.lower(), unit.needs) for unit in units(grammar.edition) if not unit.cost}
    for row in read_table("letters"):
        letter, name = row["letter"], row["names"].split()[0]
        if letter != "a":
            grammar.add("lone letters", letter, name, "word's end")
        for case in (CAPITAL_LETTER, SMALL_LETTER):
            if letter != "x" and usual.isdisjoint({(letter, 0), (letter, case)}):  # 3x4 is a product
                grammar.add("letters after digits", letter, name, "word's end", needs=case)
    grammar.start("lone letters", NOUN, _LETTER_COST, needs=PREDICTING)
    grammar.start("letters after digits", COUNTER, 0, needs=AFTER_FIGURE | PREDICTING)


def _add_ordinals(grammar: Grammar) -> None:
    """From 11th to 99th, and 100th. The first ten are symbols."""
    small = _ORDINALS.split()
    grammar.add("codes", "100th", "ハンドレッドス", "code")
    for number in range(11, 100):
        tens, ones = divmod(number, 10)
        if number <= len(small):
            readings = [small[number - 1]]
        elif tens == 1:
            readings = [in_english(number)[0] + "ス"]
        else:
            endings = [small[ones - 1]] if ones else ["ス", "エス"]
            readings = ["".join(parts) for parts in product(in_english(10 * tens), endings)]
        suffix = {1: "st", 2: "nd", 3: "rd"}.get(ones, "th") if tens > 1 else "th"
        for reading, cost in ranked(readings):
            grammar.add("codes", f"{number}{suffix}", reading, "code", cost)
