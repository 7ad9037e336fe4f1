"""References that list alternatives, as sclite's do."""

import math
from collections.abc import Sequence
from itertools import product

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
    ways = product(*slots) if is_few else [_nearest(slots, hypothesis, raw)]
    return [join_tokens(" ".join(way).split()) for way in ways]


def _nearest(slots: Slots, hypothesis: str, raw: bool) -> list[str]:
    """Edit distance over the slots, from the end; then a walk from the start that stays on a best path."""
    gap = " " * raw  # after every word, the last included
    heard = code_points(fold([hypothesis], raw=raw).texts[0] + gap)
    texts = iter(fold([join_tokens(way.split())[0] for slot in slots for way in slot], raw=raw).texts)
    spelled = [[text + gap * bool(text) for _, text in zip(slot, texts, strict=False)] for slot in slots]
    column = np.arange(len(heard) + 1)
    remaining = [column]
    for ways in spelled[:0:-1]:
        remaining.append(np.min([_advanced(remaining[-1], way[::-1], heard[::-1]) for way in ways], axis=0))
    chosen = []
    for slot, ways, rest in zip(slots, spelled, remaining[::-1], strict=True):
        columns = [_advanced(column, way, heard) for way in ways]
        best = int(np.argmin([(after + rest[::-1]).min() for after in columns]))
        chosen.append(slot[best])
        column = columns[best]
    return chosen


def _advanced(column: Array, text: str, heard: Array) -> Array:
    """`column[n]` is the fewest edits to the first `n` characters heard."""
    steps = np.arange(len(column))
    for character in code_points(text):
        following = column + 1
        following[1:] = np.minimum(following[1:], column[:-1] + (heard != character))
        column = np.minimum.accumulate(following - steps) + steps
    return column
