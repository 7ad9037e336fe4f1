"""Edits between the words, over the reference's words."""

from jvs.scoring.edits import distances, lengths
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import PairCounts, Pairs


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    references, hypotheses = model.words(pairs.references), model.words(pairs.hypotheses)
    return PairCounts(distances(references, hypotheses), lengths(references))
