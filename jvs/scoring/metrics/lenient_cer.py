"""The fewest edits between a hypothesis and any respelling of its reference."""

import numpy as np

from jvs.scoring.lenient import lenient_errors
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import PairCounts, Pairs, picked


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    errors = np.zeros(len(pairs), np.int64)
    different = np.flatnonzero(~pairs.is_spelled_alike)
    errors[different] = lenient_errors(
        model.respellings,
        pairs.analyzed_references,
        model.default_analysis(pairs),
        pairs.analyzed_rows[different],
        picked(pairs.hypotheses.texts, different),
    )
    return PairCounts(errors)
