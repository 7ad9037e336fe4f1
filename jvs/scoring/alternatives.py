"""References that list alternatives, as sclite's do."""

import math
from collections.abc import Sequence
from itertools import islice, product

import numpy as np

from jvs.formats.vocabularies.tokens import join_tokens
from jvs.jit import Array
from jvs.scoring.folding import fold
from jvs.text.pools import code_points

Slots = Sequence[Sequence[str]]
_MOST_VERSIONS = 64


def versions(slots: Slots, hypothesis: str, *, raw: bool) -> list[tuple[str, str]]:
    """Each way to fill the slots, as text and reading; of very many, the one nearest the hypothesis."""
    is_few = math.prod(map(len, slots)) <= _MOST_VERSIONS
    fillings = product(*slots) if is_few else [_nearest(slots, hypothesis, raw)]
    return [join_tokens(" ".join(filling).split()) for filling in fillings]


def _nearest(slots: Slots, hypothesis: str, raw: bool) -> list[str]:
    """Edit distance over the slots, from the end; then a walk from the start that stays on a best path."""
    gap = " " if raw else ""  # after every word, the last included
    target = code_points(fold([hypothesis], raw=raw).texts[0] + gap)
    texts = iter(fold([join_tokens(words.split())[0] for slot in slots for words in slot], raw=raw).texts)
    spelled = [[text + gap if text else "" for text in islice(texts, len(slot))] for slot in slots]
    column = np.arange(len(target) + 1)
    remaining = [column]
    for spellings in reversed(spelled[1:]):
        columns = [_advanced(remaining[-1], text[::-1], target[::-1]) for text in spellings]
        remaining.append(np.min(columns, axis=0))
    chosen = []
    for slot, spellings, rest in zip(slots, spelled, reversed(remaining), strict=True):
        columns = [_advanced(column, text, target) for text in spellings]
        best = int(np.argmin([(after + rest[::-1]).min() for after in columns]))
        chosen.append(slot[best])
        column = columns[best]
    return chosen


def _advanced(column: Array, text: str, hypothesis: Array) -> Array:
    """`column[n]` is the fewest edits to the first `n` characters of the hypothesis."""
    steps = np.arange(len(column))
    for character in code_points(text):
        following = column + 1
        following[1:] = np.minimum(following[1:], column[:-1] + (hypothesis != character))
        column = np.minimum.accumulate(following - steps) + steps
    return column
