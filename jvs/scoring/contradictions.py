"""A given reading makes a sentence right only if its own text can be read so."""

import re
from collections.abc import Sequence

import numpy as np

from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.outcomes import MAX_READING
from jvs.scoring.analysis import analyze
from jvs.scoring.pairs import INFERRED, PRONUNCIATION, Pairs, picked

_IS_SEARCHED = re.compile(f"[ァ-ヺー]{{1,{MAX_READING}}}").fullmatch


def without_contradictions(
    engine: BatchNormalizer, pairs: Pairs, matches: Array
) -> tuple[Array, Pairs] | None:
    """Which pairs match by a reading that its text does not explain, and those pairs without it."""
    right = np.flatnonzero(np.isin(matches, (PRONUNCIATION, INFERRED)))
    texts = [picked(side.searchable, right) for side in (pairs.references, pairs.hypotheses)]
    given = [picked(side, right) for side in (pairs.reference_readings, pairs.hypothesis_readings)]
    kept = [_explained(engine, *side) for side in zip(texts, given, strict=True)]
    changed = np.flatnonzero(
        [old != new for old, new in zip(zip(*given, strict=True), zip(*kept, strict=True), strict=True)]
    )
    if not len(changed):
        return None
    references, hypotheses = ((picked(texts[side], changed), picked(kept[side], changed)) for side in (0, 1))
    return right[changed], Pairs(references, np.arange(len(changed)), hypotheses, raw=False)


def _explained(engine: BatchNormalizer, texts: Sequence[str], readings: Sequence[str]) -> list[str]:
    """The readings, with "" for each that is not its text's."""
    kept = [reading if _IS_SEARCHED(reading) else "" for reading in readings]
    if len(rows := np.flatnonzero(list(map(bool, kept)))):
        for row in rows[~analyze(engine, picked(texts, rows), picked(kept, rows)).is_explained].tolist():
            kept[row] = ""
    return kept
