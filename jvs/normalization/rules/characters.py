"""What the search knows about each character."""

import unicodedata

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import EDITION, FIRST_EDITION
from jvs.text.cleaning import DASHES, WAVE, fold_case
from jvs.text.kana import SMALL, to_hiragana, unvoiced, voiced
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.tables import read_table

# The last row stands for every character beyond the table, so the other forms are given as distances.
CHARACTER = np.dtype(
    [("to_lower", "<i4"), ("to_common", "<i4"), ("to_voiced", "<i2"), ("to_unvoiced", "<i2"), ("kind", "<u4")]
)
SPOKEN, DIGIT, NUMERAL, LATIN, CAPITAL, KANA, LEANING, DASH, REPEAT, VOICED_REPEAT, CURRENCY = (
    1 << bit for bit in range(11)
)
STARTS_RULE = 1 << 11  # in the first pass
# The first edition's table has neither of these. A row without the first is not looked at for notation.
NOTATION, OPERATOR = 1 << 12, 1 << 13
# A fraction's common form is written in these. Cleaning leaves no such digits in a text.
FRACTION_ZERO, FRACTION_BAR = map(ord, "𝟎⁄")
_TABLE_SIZE = 0x21000
_MEMBERS = {
    DIGIT: "0123456789",
    NUMERAL: "".join(NUMERAL_CHARACTERS) + "何数",
    KANA: "ーゝゞヽヾ" + "".join(map(chr, (*range(0x3041, 0x3097), *range(0x30A1, 0x30FB)))),
    LEANING: SMALL + to_hiragana(SMALL) + "ーンん",
    DASH: DASHES + WAVE,
    REPEAT: "々〻ゝヽゞヾ",
    VOICED_REPEAT: "ゞヾ",
    CURRENCY: "¥$€£",
    SPOKEN: "〓\ufffd",  # they stand for a character that was lost
}
_LATER_MEMBERS = {NOTATION: "0123456789一元([【×÷", OPERATOR: "×✕x*÷/+-=:<>≦≤≧≥≠≒"}


def character_table(rule_starts: set[str], edition: int = EDITION) -> Array:
    characters = list(map(chr, range(_TABLE_SIZE)))
    table = np.zeros(_TABLE_SIZE, CHARACTER)
    table["kind"] = [SPOKEN * (c.isalnum() or unicodedata.category(c) == "Co") for c in characters]
    table["kind"][-1] = SPOKEN
    for kind, members in (_MEMBERS if edition == FIRST_EDITION else _MEMBERS | _LATER_MEMBERS).items():
        table["kind"][list(map(ord, members))] |= kind
    for code, character in enumerate(characters):
        if character.isupper() or character.islower():
            _set_cased(table, code, character)
    lower = np.arange(_TABLE_SIZE) + table["to_lower"]
    table["kind"][np.isin(lower, list(map(ord, rule_starts)))] |= STARTS_RULE
    for kana in _MEMBERS[KANA]:
        table["to_unvoiced"][ord(kana)] = ord(unvoiced(kana)) - ord(kana)
        table["to_voiced"][ord(kana)] = ord(voiced(unvoiced(kana))) - ord(kana)
    for row in read_table("variants"):
        for variant in row["variants"]:
            if ord(variant) < _TABLE_SIZE:
                table["to_common"][ord(variant)] = ord(row["common"]) - ord(variant)
    return table


def _set_cased(table: Array, code: int, character: str) -> None:
    lower = fold_case(character)
    bare = unicodedata.normalize("NFD", lower)[0]  # é is read as e
    table["to_lower"][code] = ord(lower) - code
    table["to_common"][code] = ord(bare) - code
    if character.isalpha() and (bare.isascii() or "LATIN" in unicodedata.name(character, "")):
        table["kind"][code] |= LATIN | CAPITAL * character.isupper()
