"""Cut a long pair into pieces for lenient CER, whose cost is the product of the two lengths."""

import itertools

import numpy as np

from jvs.jit import Array
from jvs.scoring.edits import lengths
from jvs.scoring.folding import Folded
from jvs.scoring.long_alignment import Run, long_alignment
from jvs.scoring.pairs import Pairs
from jvs.text.pools import code_points

#: A longer reference is taken in pieces.
LONGEST_WHOLE = 2000
_SHORTEST_PIECE, _LONGEST_PIECE = 150, 600


def are_long(pairs: Pairs) -> Array:
    return lengths(pairs.references.texts) > LONGEST_WHOLE


def in_pieces(pairs: Pairs, pair: int) -> Pairs:
    """The cuts lie on the alignment of the characters, so the pieces' edits add up to no more than CER's."""
    cuts = _cuts(long_alignment(pairs.references.texts[pair], pairs.hypotheses.texts[pair]).runs)
    references, hypotheses = (
        _cut(side, pair, places, raw=pairs.raw)
        for side, places in zip((pairs.references, pairs.hypotheses), zip(*cuts, strict=True), strict=True)
    )
    blank = [""] * len(references)
    return Pairs((references, blank), np.arange(len(blank)), (hypotheses, blank), raw=pairs.raw)


def _cuts(runs: tuple[Run, ...]) -> list[tuple[int, int]]:
    """In the middle of the longest run within reach, where no respelling is needed."""
    cuts, best = [(0, 0)], None
    for run, following in itertools.pairwise(runs):
        for point in _points(run, following):
            if best and point.reference > cuts[-1][0] + _LONGEST_PIECE:
                cuts.append((best.reference, best.hypothesis))
                best = None
            if point.reference >= cuts[-1][0] + _SHORTEST_PIECE and (not best or point.length > best.length):
                best = point
    return [*cuts, (runs[-1].reference, runs[-1].hypothesis)]


def _points(run: Run, following: Run) -> list[Run]:
    """Places on the alignment from one run up to the next, each with how many matches surround it."""
    count = run.length // _SHORTEST_PIECE + 1
    inside = [run.length * (2 * number + 1) // (2 * count) for number in range(count)]
    points = [Run(run.reference + step, run.hypothesis + step, run.length) for step in inside]
    top, left = run.reference + run.length, run.hypothesis + run.length
    for step in range(_SHORTEST_PIECE, following.reference - top, _SHORTEST_PIECE):
        points.append(Run(top + step, min(left + step, following.hypothesis), 0))
    return points


def _cut(side: Folded, pair: int, places: tuple[int, ...], *, raw: bool) -> list[str]:
    """With the pauses, which help to find the words."""
    text = side.texts[pair] if raw else side.searchable[pair]
    if not raw:
        kept = np.flatnonzero(code_points(text) != ord(" "))
        places = tuple(np.append(kept, len(text))[list(places)].tolist())
    return [text[start:end] for start, end in itertools.pairwise(places)]
