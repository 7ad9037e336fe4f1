"""Edit distance between a text and a lattice: a reference whose spans have other spellings."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.scoring.letters import SEPARATOR
from jvs.text.pools import Pool, item

# `start` and `end` are places in the references' pool. Group -1 is the first that was added, and so on.
ARC = np.dtype([("start", "i4"), ("end", "i4"), ("group", "i4")])
LONGEST_ARC = 63
_TRIAL = LONGEST_ARC + 1  # the column that is not one of the last places'
_SEPARATOR = ord(SEPARATOR)


class Lattices(NamedTuple):
    references: Pool
    arcs: Array  # in the order of their ends
    firsts: Array  # each reference's first arc
    stored: Pool  # each group's spellings
    added: Pool


@kernel
def fewest_edits(
    lattices: Lattices, rows: Array, hypotheses: Pool, columns: Array, last_seen: Array, errors: Array
) -> None:
    """A column holds the fewest edits from the reference so far to each start of the hypothesis."""
    references = lattices.references
    for pair in range(len(rows)):
        row, hypothesis = rows[pair], item(hypotheses, pair)
        first, size, arc = references.starts[row], len(hypothesis) + 1, lattices.firsts[row]
        for character in hypothesis:
            last_seen[character & 0xFFFF] = pair
        column = columns[first & LONGEST_ARC]
        for index in range(size):
            column[index] = index
        for place in range(first + 1, references.starts[row + 1]):
            before, column = column, columns[place & LONGEST_ARC]
            _advance(before, column, references.data[place - 1], hypothesis)
            while arc < lattices.firsts[row + 1] and lattices.arcs[arc].end == place:
                _take_arc(lattices, arc, hypothesis, columns, last_seen, pair)
                arc += 1
        errors[pair] = column[size - 1]


@inline
def _take_arc(
    lattices: Lattices, index: int, hypothesis: Array, columns: Array, last_seen: Array, pair: int
) -> None:
    arc = lattices.arcs[index]
    spellings = item(lattices.stored, arc.group) if arc.group >= 0 else item(lattices.added, -1 - arc.group)
    written, start = lattices.references.data[arc.start : arc.end], 0
    for end in range(len(spellings) + 1):
        if end == len(spellings) or spellings[end] == _SEPARATOR:
            if start < end and _could_help(spellings[start:end], written, last_seen, pair):
                before, trial, column = (
                    columns[arc.start & LONGEST_ARC],
                    columns[_TRIAL],
                    columns[arc.end & LONGEST_ARC],
                )
                for character in spellings[start:end]:
                    _advance(before, trial, character, hypothesis)
                    before = trial
                for place in range(len(hypothesis) + 1):
                    column[place] = min(column[place], trial[place])
            start = end + 1


@inline
def _could_help(spelling: Array, written: Array, last_seen: Array, pair: int) -> bool:
    """A spelling no shorter than the written one must differ, and share a letter with the hypothesis."""
    if len(spelling) < len(written):
        return True
    shares_letter, differs = False, len(spelling) > len(written)
    for index in range(len(spelling)):
        shares_letter |= last_seen[spelling[index] & 0xFFFF] == pair
        differs = differs or spelling[index] != written[index]
    return shares_letter and differs


@inline
def _advance(before: Array, after: Array, character: int, hypothesis: Array) -> None:
    """Take one character of the reference. The two columns may be one."""
    diagonal = before[0]
    least = diagonal + 1
    after[0] = least
    for index in range(len(hypothesis)):
        across = before[index + 1]
        least = min(least + 1, min(across + 1, diagonal + (hypothesis[index] != character)))
        after[index + 1], diagonal = least, across
