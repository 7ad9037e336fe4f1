"""Digits that go with Latin letters: 3D, A4, PS5 and 21st. And postal codes."""

from itertools import product

from jvs.model.dictionary_model import NOUN, NUMBER
from jvs.normalization import origins
from jvs.normalization.rules.grammar import Grammar, ranked
from jvs.normalization.rules.numbers import NUMBER_COST
from jvs.normalization.traits import (
    AFTER_POSTAL_MARK,
    CAPITAL_LETTER,
    NOT_AFTER_NUMBER,
    NUMBERS_NAME,
    OUTSIDE_NUMBER,
    PREDICTING,
)
from jvs.text.numerals import in_english, say_number
from jvs.text.tables import read_table

_CODE_COST = 0
_ENGLISH_UP_TO = 15  # higher numbers in a name are mostly said in Japanese
_ORDINALS = "ファースト セカンド サード フォース フィフス シックスス セブンス エイス ナインス テンス イレブンス トゥエルフス"


def add_codes(grammar: Grammar) -> None:
    for row in read_table("codes"):
        _add_code(grammar, row)
    for number in range(1, _ENGLISH_UP_TO + 1):
        grammar.add("numbers of names", str(number), in_english(number)[0], "number")
    _add_ordinals(grammar)
    grammar.start("codes", NOUN, _CODE_COST, needs=NOT_AFTER_NUMBER | OUTSIDE_NUMBER)
    grammar.finish("code", origins.LATIN, NOUN, next_is=OUTSIDE_NUMBER)
    grammar.start("numbers of names", NUMBER, NUMBER_COST - 1500, needs=NUMBERS_NAME | PREDICTING)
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
