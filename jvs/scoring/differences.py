"""Where two sentences differ: runs of the reference's words, each with what the hypothesis has there."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance.Levenshtein import editops

from jvs.jit import Array
from jvs.text.pools import Pool, as_lines


class Differences(NamedTuple):
    """In order. Places count through all the sentences of a side, with a line feed after each."""

    pairs: Array
    starts: Array  # in the references
    ends: Array
    hypothesis_starts: Array
    hypothesis_ends: Array
    errors: Array  # a pair's add up to its edit distance

    def only(self, chosen: Array) -> "Differences":
        return Differences(*(column[chosen] for column in self))


def matched_characters(references: Sequence[str], hypotheses: Sequence[str]) -> tuple[Array, Array]:
    """Whether CER's alignment matches each character, on each side. The line feeds match."""
    edits = list(map(editops, references, hypotheses))
    # Applied to stand-ins for the two texts, the edits leave an "m" for each character that matched.
    sides = [one.inverse() for one in edits], edits
    marks = (as_lines([one.apply("m" * one.src_len, "x" * one.dest_len) for one in side]) for side in sides)
    first, second = (np.frombuffer(side.encode(), np.uint8) != ord("x") for side in marks)
    return first, second


def find_differences(references: Pool, is_matched: tuple[Array, Array], is_boundary: Array) -> Differences:
    """Each run of edits is widened to the nearest boundaries, and runs that then touch are one."""
    ends, other_ends = map(np.flatnonzero, is_matched)
    starts, other_starts = (np.append(0, side[:-1] + 1) for side in (ends, other_ends))
    errors = np.maximum(ends - starts, other_ends - other_starts)
    starts, ends, other_starts, other_ends, errors = (
        column[errors > 0] for column in (starts, ends, other_starts, other_ends, errors)
    )
    pairs, boundaries = np.searchsorted(references.starts, starts, "right") - 1, np.flatnonzero(is_boundary)
    # What is inserted after a word may be its ending, as in 受付け.
    reaches_back = (starts == ends) & (starts > references.starts[pairs])
    wide_starts = boundaries[np.searchsorted(boundaries, starts - reaches_back, "right") - 1]
    wide_ends = boundaries[np.searchsorted(boundaries, ends)]
    firsts = np.flatnonzero(wide_starts > np.append(-1, wide_ends[:-1]))
    lasts = np.append(firsts, len(starts))[1:] - 1
    return Differences(
        pairs[firsts],
        wide_starts[firsts],
        wide_ends[lasts],
        (other_starts - starts + wide_starts)[firsts],
        (other_ends - ends + wide_ends)[lasts],
        np.add.reduceat(errors, firsts),
    )


def ranges(starts: Array, ends: Array) -> Array:
    """The numbers of each range in turn."""
    sizes = ends - starts
    numbers: Array = np.repeat(starts - np.cumsum(sizes) + sizes, sizes)
    return numbers + np.arange(len(numbers))


def slices_of(data: Array, starts: Array, ends: Array) -> Pool:
    places = np.append(0, np.cumsum(ends - starts + 1)).astype(np.int32)
    taken = data[ranges(starts, ends + 1)]
    taken[places[1:] - 1] = ord("\n")
    return Pool(taken, places)


def count_in(is_counted: Array, starts: Array, ends: Array) -> Array:
    before: Array = np.append(0, np.cumsum(is_counted, dtype=np.int32))
    return before.take(ends) - before.take(starts)


def covered(size: int, starts: Array, ends: Array) -> Array:
    """Whether each place is in some range."""
    return np.cumsum(np.bincount(starts, minlength=size + 1) - np.bincount(ends, minlength=size + 1))[:-1] > 0
