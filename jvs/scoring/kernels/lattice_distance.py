"""Edit distance between a text and a lattice: a reference whose spans have other spellings.

For each place of the reference, a state tells how few edits lead to each place of the hypothesis.
"""

from jvs.jit import Array, Record, inline, inner
from jvs.scoring.kernels.workspace import LONGEST_ARC, Tables, Workspace
from jvs.scoring.letters import SEPARATOR
from jvs.text.pools import item

_MOST_BITS = 62
_TRIAL = LONGEST_ARC + 1  # the state that is not one of the last places'
_SEPARATOR = ord(SEPARATOR)


@inner
def fewest_edits(
    tables: Tables, work: Workspace, start: int, end: int, first_arc: int, hypothesis: Array, enough: int
) -> int:
    """For a span of the references, given that `enough` edits do. No arc before `first_arc` ends in it."""
    if enough == 0:
        return 0
    for index in range(len(hypothesis)):
        work.masks[hypothesis[index]] |= 2 << min(index, _MOST_BITS - 1)
    if max(len(hypothesis), enough) <= _MOST_BITS:
        edits = _by_bits(tables, work, start, end, first_arc, len(hypothesis), enough)
    else:
        edits = _by_columns(tables, work, start, end, first_arc, hypothesis)
    for letter in hypothesis:
        work.masks[letter] = 0
    return edits


@inline
def _by_bits(tables: Tables, work: Workspace, start: int, end: int, arc: int, size: int, enough: int) -> int:
    """Wu and Manber's automaton: bit j of `state[k]` says that k edits reach place j of the hypothesis.

    A letter then costs a step for each edit that could be saved, rather than for each of the hypothesis's.
    """
    states, letters, trial = work.states, work.references.letters, work.states[_TRIAL]
    state = states[start & LONGEST_ARC]
    for edits in range(enough):
        state[edits] = (2 << edits) - 1
    for place in range(start + 1, end + 1):
        before, state = state, states[place & LONGEST_ARC]
        _advance_bits(before, state, work.masks[letters[place - 1]], enough)
        while arc < work.sizes[0].arcs and work.arcs[arc].end == place:
            taken, arc = work.arcs[arc], arc + 1
            if taken.start < start or states[taken.start & LONGEST_ARC, enough - 1] == 0:
                continue
            group = taken.group
            spellings = (
                item(tables.spellings, group) if group >= 0 else item(work.added_spellings, -1 - group)
            )
            first, last = _next_spelling(work, taken, spellings, 0)
            while first < last:
                before = states[taken.start & LONGEST_ARC]
                for letter in spellings[first:last]:
                    _advance_bits(before, trial, work.masks[letter], enough)
                    before = trial
                for edits in range(enough):
                    state[edits] |= trial[edits]
                first, last = _next_spelling(work, taken, spellings, last + 1)
    for edits in range(enough):
        if state[edits] >> size & 1:
            return edits
    return enough


@inline
def _advance_bits(before: Array, after: Array, matches: int, enough: int) -> None:
    """Take one letter of the reference. The two states may be one."""
    with_an_edit = 0
    for edits in range(enough):
        old = before[edits]
        new = old << 1 & matches | with_an_edit
        after[edits], with_an_edit = new, old | (old | new) << 1


@inline
def _by_columns(tables: Tables, work: Workspace, start: int, end: int, arc: int, hypothesis: Array) -> int:
    """The state is a column of the usual table, which suits any length."""
    columns, size = work.columns, len(hypothesis) + 1
    column, trial = columns[(start & LONGEST_ARC) * size :], columns[_TRIAL * size :]
    for index in range(size):
        column[index] = index
    for place in range(start + 1, end + 1):
        before, column = column, columns[(place & LONGEST_ARC) * size :]
        _advance_column(before, column, work.references.letters[place - 1], hypothesis)
        while arc < work.sizes[0].arcs and work.arcs[arc].end == place:
            taken, arc = work.arcs[arc], arc + 1
            if taken.start < start:
                continue
            group = taken.group
            spellings = (
                item(tables.spellings, group) if group >= 0 else item(work.added_spellings, -1 - group)
            )
            first, last = _next_spelling(work, taken, spellings, 0)
            while first < last:
                before = columns[(taken.start & LONGEST_ARC) * size :]
                for letter in spellings[first:last]:
                    _advance_column(before, trial, letter, hypothesis)
                    before = trial
                for index in range(size):
                    column[index] = min(column[index], trial[index])
                first, last = _next_spelling(work, taken, spellings, last + 1)
    return int(column[size - 1])


@inline
def _advance_column(before: Array, after: Array, letter: int, hypothesis: Array) -> None:
    """Take one letter of the reference. The two columns may be one."""
    diagonal = before[0]
    least = diagonal + 1
    after[0] = least
    for index in range(len(hypothesis)):
        across = before[index + 1]
        least = min(least + 1, min(across + 1, diagonal + (hypothesis[index] != letter)))
        after[index + 1], diagonal = least, across


@inline
def _next_spelling(work: Workspace, arc: Record, spellings: Array, first: int) -> tuple[int, int]:
    """The next that could help, or an empty span.

    One that is no shorter than what is written must differ from that, and share a letter with the hypothesis.
    """
    written = arc.end - arc.start
    while first < len(spellings):
        last, shared = first, 0
        while last < len(spellings) and spellings[last] != _SEPARATOR:
            shared |= work.masks[spellings[last]]
            last += 1
        if 0 < last - first < written or (shared and last - first > written):
            return first, last
        if shared:
            for index in range(written):
                if spellings[first + index] != work.references.letters[arc.start + index]:
                    return first, last
        first = last + 1
    return first, first
