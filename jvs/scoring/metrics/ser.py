"""Sentences that match neither in characters nor in pronunciation."""

from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import WRONG, PairCounts, Pairs


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    return PairCounts(model.matches(pairs) == WRONG)
