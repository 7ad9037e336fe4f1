"""The fewest edits between a hypothesis and any respelling of its reference."""

import numpy as np

from jvs.scoring.lenient import lenient_errors
from jvs.scoring.lenient_pieces import are_long, in_pieces
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import PairCounts, Pairs, picked


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    errors = np.zeros(len(pairs), np.int64)
    is_long = are_long(pairs)
    for pair in np.flatnonzero(~pairs.is_spelled_alike & is_long).tolist():
        errors[pair] = count(in_pieces(pairs, pair), model).errors.sum()
    different = np.flatnonzero(~pairs.is_spelled_alike & ~is_long)
    if not len(different):
        return PairCounts(errors)
    errors[different] = lenient_errors(
        model.respellings,
        pairs.analyzed_references,
        model.default_analysis(pairs),
        pairs.analyzed_rows[different],
        picked(pairs.hypotheses.texts, different),
    )
    return PairCounts(errors)
