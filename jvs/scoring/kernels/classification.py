"""Count what lenient CER counts, and sort the errors of CER into kinds."""

from jvs.jit import Array, Record, inline, kernel
from jvs.scoring.kernels.differences import arc_after, count_alone
from jvs.scoring.kernels.lattice_distance import fewest_edits
from jvs.scoring.kernels.layout import merge_arcs
from jvs.scoring.kernels.workspace import (
    FIGURE,
    IN_NAME,
    IN_NUMBER,
    WRONG,
    Tables,
    Workspace,
    count_any,
    count_wrong,
)
from jvs.scoring.kinds import KINDS

_SPELLING, _HOMOPHONE, _NUMBER, _NAME, _MISHEARD, _INSERTED, _LOST = map(
    list(KINDS).index, ("spelling", "homophone", "number", "name", "misheard", "inserted", "lost")
)
_SHORTEST_STRETCH = 5
_LOPSIDED = 3  # a stretch has this many times the wrong characters of the other side


@kernel
def count_errors(tables: Tables, work: Workspace, has_new_arcs: int) -> None:
    """Fill `counted`, and each difference's `share`."""
    if has_new_arcs:
        merge_arcs(tables, work)
        count_alone(tables, work)
    sizes, references, hypotheses = work.sizes[0], work.references, work.hypotheses
    arc = last = 0
    for pair in range(sizes.pairs):
        first, alone = last, 0
        while last < sizes.differences and work.differences[last].pair == pair:
            alone += work.differences[last].counted
            last += 1
        start, end = references.starts[pair], references.starts[pair + 1] - 1
        heard = hypotheses.letters[hypotheses.starts[pair] : hypotheses.starts[pair + 1] - 1]
        arc = arc_after(work, start, arc)
        work.counted[pair] = fewest_edits(tables, work, start, end, arc, heard, alone)
        _share_out(work.differences[first:last], alone - work.counted[pair])


@kernel
def count_kinds(work: Workspace) -> None:
    """Fill `kinds`. `spelling` has what lenient CER forgives, and the others share what it counts."""
    for pair in range(work.sizes[0].pairs):
        work.kinds[pair][:] = 0
    for one in work.differences[: work.sizes[0].differences]:
        work.kinds[one.pair, _SPELLING] += one.errors - one.share
        if one.share:
            work.kinds[one.pair, _kind_of(work, one)] += one.share


@inline
def _share_out(differences: Array, excess: int) -> None:
    """Taken alone the differences may count more, where CER's alignment parts a word from its respelling.

    The excess comes off those that sound alike, and then off the first.
    """
    for sounds_alike in (1, 0):
        for one in differences:
            if one.sounds_alike == sounds_alike:
                one.share = max(one.counted - excess, 0)
                excess -= one.counted - one.share


@inline
def _kind_of(work: Workspace, one: Record) -> int:
    references, hypotheses, pair = work.references, work.hypotheses, one.pair
    said = count_any(references, one.start, one.end, WRONG)
    heard = count_any(hypotheses, one.hypothesis_start, one.hypothesis_end, WRONG)
    is_long = one.counted >= _SHORTEST_STRETCH
    if references.starts[pair + 1] - references.starts[pair] == 1 or (is_long and heard >= _LOPSIDED * said):
        return _INSERTED
    if hypotheses.starts[pair + 1] - hypotheses.starts[pair] == 1 or (is_long and said >= _LOPSIDED * heard):
        return _LOST
    is_alike = one.sounds_alike != 0 or work.sounds_right[pair] != 0
    figures = count_wrong(hypotheses, one.hypothesis_start, one.hypothesis_end, FIGURE)
    if not is_alike and (_is_mostly(work, one, said, IN_NUMBER) or (said == 0 and figures == heard)):
        return _NUMBER
    if _is_mostly(work, one, said, IN_NAME):
        return _NAME
    return _HOMOPHONE if is_alike else _MISHEARD


@inline
def _is_mostly(work: Workspace, one: Record, said: int, trait: int) -> bool:
    """Of the `said` wrong characters; or for an insertion, it is inside such a word."""
    if said:
        return 2 * count_wrong(work.references, one.start, one.end, trait) >= said
    is_inside = one.start < one.end and not work.hypotheses.traits[one.hypothesis_end - 1] & WRONG
    return bool(is_inside and work.references.traits[one.start] & trait)
