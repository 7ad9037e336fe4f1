"""Characters that are one letter in two forms: hiragana and katakana, and a kanji's old and new form."""

from functools import cache

import numpy as np

from jvs.jit import Array
from jvs.text.kana import KATAKANA, to_hiragana
from jvs.text.pools import Pool, code_points, code_pool
from jvs.text.tables import read_table

SEPARATOR = "\t"  # between the spellings of one word


def letter_pool(lines: str) -> Pool:
    """Like `code_pool`, with each letter in one form."""
    data, starts = code_pool(lines)
    changes = letter_changes()
    return Pool(data + changes.take(data, mode="clip"), starts)


@cache
def common_forms() -> dict[int, str]:
    forms = {ord(variant): row["common"] for row in read_table("variants") for variant in row["variants"]}
    return forms | {ord(kana): to_hiragana(kana) for kana in KATAKANA + "ヽヾ"}


@cache
def letter_changes() -> Array:
    """What to add to each code point, modulo 2³². The last stands for all beyond the table."""
    forms = common_forms()
    changes = np.zeros(max(forms) + 2, np.uint32)
    changes[list(forms)] = code_points("".join(forms.values())) - np.array(list(forms), np.uint32)
    return changes
