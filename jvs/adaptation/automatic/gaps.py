"""Cues for which the other side has nothing at that time, as where subtitles skip an aside.

An alignment must give their text to some neighbour, which then seems wrong.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from jvs.scoring.recordings.cues import Cue, cues_of
from jvs.scoring.recordings.grouping import find_recordings
from jvs.scoring.sides import Side


def unopposed_rows(own: Side, other: Side) -> tuple[set[int], set[int]]:
    """Of each side. Recordings without times on both sides have none."""
    found: tuple[set[int], set[int]] = set(), set()
    for recording in find_recordings(own, cues_of(own), other, cues_of(other)):
        first, second = (
            [cue for cue in cues if cue.text] for cues in (recording.references, recording.hypotheses)
        )
        if first and second and all(None not in (cue.start, cue.end) for cue in first + second):
            found[0].update(_unopposed(first, second))
            found[1].update(_unopposed(second, first))
    return found


def _unopposed(cues: Sequence[Cue], others: Sequence[Cue]) -> Iterator[int]:
    """Two cues face each other if the middle of one lies in the other, since their edges are never exact."""
    spans, facing = (np.array([(cue.start, cue.end) for cue in side], float) for side in (cues, others))
    facing = facing[np.argsort(facing[:, 0])]
    middles, facing_middles = spans.mean(axis=1), np.sort(facing.mean(axis=1))
    reached = np.concatenate([[-np.inf], np.maximum.accumulate(facing[:, 1])])
    is_inside = reached[np.searchsorted(facing[:, 0], middles, "right")] >= middles
    holds_one = np.searchsorted(facing_middles, spans[:, 0]) < np.searchsorted(
        facing_middles, spans[:, 1], "right"
    )
    return (cues[at].row for at in np.flatnonzero(~(is_inside | holds_one)).tolist())
