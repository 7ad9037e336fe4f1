"""Align texts of any length in about linear time.

An exact alignment costs the length times the number of edits. So long texts are first aligned in blocks,
cut where both sides agree, and that alignment is then checked against the exact one if this is affordable.
"""

import itertools
from collections.abc import Hashable, Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from rapidfuzz.distance import Editops, Opcodes
from rapidfuzz.distance.Levenshtein import distance, opcodes

#: Two texts whose lengths multiply to no more than this are aligned at once.
BLOCK_CELLS = 20_000**2
#: The most that the check may cost, as the length times the edits.
CHECKED_CELLS = 200_000 * 75_000
_PROBES = 200
_PROBE_LENGTH = 8
_CONTEXT = 100


class Run(NamedTuple):
    """Characters that match, by where they start on each side."""

    reference: int
    hypothesis: int
    length: int


class Alignment(NamedTuple):
    """Between two runs, characters are substituted as far as both sides have some."""

    runs: tuple[Run, ...]  # the first and the last are empty, and lie at the ends
    errors: int
    is_exact: bool  # if not, a shorter alignment may exist

    def editops(self) -> Editops:
        steps = []
        for (row, column, length), following in zip(self.runs, self.runs[1:], strict=False):
            top, left = row + length, column + length
            shared = min(following.reference - top, following.hypothesis - left)
            steps += [
                ("equal", row, top, column, left),
                ("replace", top, top + shared, left, left + shared),
                ("delete", top + shared, following.reference, left + shared, left + shared),
                ("insert", top + shared, top + shared, left + shared, following.hypothesis),
            ]
        filled: list[Any] = [step for step in steps if step[1] < step[2] or step[3] < step[4]]
        return Opcodes(filled, *self.runs[-1][:2]).as_editops()


def is_long(reference: Sequence[Hashable], hypothesis: Sequence[Hashable]) -> bool:
    return len(reference) * len(hypothesis) > BLOCK_CELLS


def long_alignment(reference: str, hypothesis: str) -> Alignment:
    """Of equally short alignments, this prefers the one with long runs."""
    align = _remembered if is_long(reference, hypothesis) else _aligned
    return align(reference, hypothesis)


def _aligned(reference: str, hypothesis: str) -> Alignment:
    ends = Run(0, 0, 0), Run(len(reference), len(hypothesis), 0)
    runs = list(_in_blocks(reference, hypothesis, 0, 0))
    errors, is_exact = _errors([ends[0], *runs, ends[1]]), not is_long(reference, hypothesis)
    if not is_exact and min(ends[1][:2]) * errors <= CHECKED_CELLS:
        fewest, is_exact = distance(reference, hypothesis, score_cutoff=errors), True
        if fewest < errors:
            runs = _runs(opcodes(reference, hypothesis, score_hint=fewest), 0, 0)
    runs = _mirrored(_extended(runs, reference, hypothesis), ends[1])
    runs = _mirrored(_extended(runs, reference[::-1], hypothesis[::-1]), ends[1])
    whole = (ends[0], *runs, ends[1])
    return Alignment(whole, _errors(whole), is_exact)


# The counts, lenient CER and each report all ask for the same alignment.
_remembered = lru_cache(maxsize=8)(_aligned)


def _errors(runs: Sequence[Run]) -> int:
    return sum(
        max(after.reference - run.reference, after.hypothesis - run.hypothesis) - run.length
        for run, after in itertools.pairwise(runs)
    )


def _runs(steps: Opcodes, row: int, column: int) -> list[Run]:
    return [Run(row + a, column + c, b - a) for kind, a, b, c, _ in steps.as_list() if kind == "equal"]


def _in_blocks(reference: str, hypothesis: str, row: int, column: int) -> Iterator[Run]:
    if not is_long(reference, hypothesis) or min(len(reference), len(hypothesis)) < 2:
        yield from _runs(opcodes(reference, hypothesis), row, column)
        return
    if len(reference) <= len(hypothesis):
        down, across = _meeting_point(reference, hypothesis)
    else:
        across, down = _meeting_point(hypothesis, reference)
    yield from _in_blocks(reference[:down], hypothesis[:across], row, column)
    yield from _in_blocks(reference[down:], hypothesis[across:], row + down, column + across)


def _meeting_point(short: str, long: str) -> tuple[int, int]:
    """A place in each, near the middle, around which they agree. Unrelated texts are cut in half."""
    middle = len(short) // 2
    for probe in sorted(range(-_PROBES // 2, _PROBES // 2), key=abs):
        place = middle + int(probe * 0.8 * len(short) / _PROBES)
        wanted, expected = short[place : place + _PROBE_LENGTH], place * len(long) // len(short)
        found = long.find(wanted, expected), long.rfind(wanted, 0, expected + _PROBE_LENGTH)
        for other in sorted(found, key=lambda at: abs(at - expected)):
            if other >= 0 and place > 0 and _agree_around(short, place, long, other):
                return place, other
    return middle, len(long) // 2


def _agree_around(first: str, place: int, second: str, other: int) -> bool:
    before = first[max(place - _CONTEXT, 0) : place], second[max(other - _CONTEXT, 0) : other]
    after = first[place : place + _CONTEXT], second[other : other + _CONTEXT]
    return max(distance(*before), distance(*after)) <= _CONTEXT // 2


def _extended(runs: Sequence[Run], reference: str, hypothesis: str) -> list[Run]:
    """Each run grows backwards at the expense of shorter ones, which never adds an edit.

    Without this, the sentence after a lost stretch is matched letter by letter with bits of that stretch.
    """
    kept = [Run(0, 0, 0)]
    for row, column, length in runs:
        while row and column and reference[row - 1] == hypothesis[column - 1]:
            last = kept[-1]
            room = row - last.reference - last.length, column - last.hypothesis - last.length
            if room == (0, 0):
                row, column, length = last.reference, last.hypothesis, kept.pop().length + length
                continue
            if min(room) == 0:
                if last.length > length:
                    break
                kept[-1:] = [last._replace(length=last.length - 1)] * (last.length > 1)
            row, column, length = row - 1, column - 1, length + 1
        kept.append(Run(row, column, length))
    return kept[1:]


def _mirrored(runs: Sequence[Run], end: Run) -> list[Run]:
    return [
        Run(end.reference - row - length, end.hypothesis - column - length, length)
        for row, column, length in reversed(runs)
    ]
