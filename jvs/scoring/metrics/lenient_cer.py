"""The fewest edits between a hypothesis and any respelling of its reference."""

from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import PairCounts, Pairs


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    pairs.error_kinds = model.error_kinds(pairs)
    return PairCounts(pairs.character_errors - pairs.error_kinds["spelling"])
