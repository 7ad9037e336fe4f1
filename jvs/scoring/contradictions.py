"""A given reading makes a sentence right only if its own text can be read so."""

from collections.abc import Callable, Sequence

import numpy as np

from jvs.jit import Array
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze, is_searched
from jvs.scoring.pairs import INFERRED, PRONUNCIATION, Pairs, picked


def without_contradictions(
    engine: BatchNormalizer, pairs: Pairs, matches: Array
) -> tuple[Array, Pairs] | None:
    """Which pairs match by a reading that its text does not explain, and those pairs without it."""
    right = np.flatnonzero(np.isin(matches, (PRONUNCIATION, INFERRED)))
    texts = [picked(side.searchable, right) for side in (pairs.references, pairs.hypotheses)]
    given = [picked(side, right) for side in (pairs.reference_readings, pairs.hypothesis_readings)]
    kept = [
        _explained(given[0], lambda rows: pairs.analyzed_references(engine, right[rows])[1]),
        _explained(
            given[1],
            lambda rows: analyze(engine, picked(texts[1], rows), picked(given[1], rows)).is_explained,
        ),
    ]
    changed = np.flatnonzero(
        [old != new for old, new in zip(zip(*given, strict=True), zip(*kept, strict=True), strict=True)]
    )
    if not len(changed):
        return None
    references, hypotheses = ((picked(texts[side], changed), picked(kept[side], changed)) for side in (0, 1))
    return right[changed], Pairs(references, np.arange(len(changed)), hypotheses, raw=False)


def _explained(readings: Sequence[str], are_explained: Callable[[Array], Array]) -> list[str]:
    """The readings, with "" for each that is not its text's."""
    kept = [reading if is_searched(reading) else "" for reading in readings]
    if len(rows := np.flatnonzero(list(map(bool, kept)))):
        for row in rows[~are_explained(rows)].tolist():
            kept[row] = ""
    return kept
