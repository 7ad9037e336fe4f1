"""Repetition loops, in which a decoder writes the same words again and again. Texts are folded."""

import re
from collections.abc import Hashable, Iterator, Sequence
from itertools import groupby

#: From the shortest and the longest unit, in characters, to how often in a row it makes a loop.
#: People repeat short words freely, as in はいはいはい, and long phrases hardly ever.
TIMES_IN_ROW = {(1, 1): 16, (2, 2): 8, (3, 3): 6, (4, 7): 4, (8, 19): 3, (20, 100): 2}
#: The same for whole rows, by whether the rows that repeat have fewer than `SHORT` characters.
SHORT, TIMES_SHORT, TIMES_LONG = 6, 5, 3
MOST_ROWS_IN_CYCLE = 3

_find_loop = re.compile(
    "|".join(
        rf"(.{{{shortest},{longest}}})\{group}{{{times - 1}}}"
        for group, ((shortest, longest), times) in enumerate(TIMES_IN_ROW.items(), 1)
    )
).search
_SHORTEST_LOOP = min(shortest * times for (shortest, _), times in TIMES_IN_ROW.items())


def has_loop(text: str) -> bool:
    return len(text) >= _SHORTEST_LOOP and _find_loop(text) is not None


def repeated_rows(texts: Sequence[str], voices: Sequence[Hashable]) -> set[int]:
    """The rows that repeat, alone or in a cycle, while the voice stays the same. Empty rows are passed over.

    The first of them is among them: it may be the one that was said, but nothing shows that.
    """
    found: set[int] = set()
    for _, group in groupby((row for row, text in enumerate(texts) if text), voices.__getitem__):
        rows = list(group)
        spoken = [texts[row] for row in rows]
        for period in range(1, MOST_ROWS_IN_CYCLE + 1):
            for start, end in _cycles(spoken, period):
                found.update(rows[start:end])
    return found


def _cycles(texts: Sequence[str], period: int) -> Iterator[tuple[int, int]]:
    start = 0
    for is_same, run in groupby(map(str.__eq__, texts, texts[period:])):
        length = sum(1 for _ in run)
        if is_same:
            is_short = max(map(len, texts[start : start + period])) < SHORT
            if length + period >= period * (TIMES_SHORT if is_short else TIMES_LONG):
                yield start, start + length + period
        start += length
