"""Edits between the pronunciations, over the reference's kana."""

import numpy as np

from jvs.scoring.edits import distances, lengths
from jvs.scoring.model_metrics import ScoringModel
from jvs.scoring.pairs import WRONG, PairCounts, Pairs
from jvs.text.sounds import sound_keys


def count(pairs: Pairs, model: ScoringModel) -> PairCounts:
    references, hypotheses = map(sound_keys, model.pronunciations(pairs))
    readings = list(zip(pairs.reference_readings, pairs.hypothesis_readings, strict=True))
    has_both_readings = np.array(list(map(all, readings)))
    is_right = model.matches(pairs) != WRONG
    if pairs.rejudged:
        rows, again = pairs.rejudged
        has_both_readings[rows] = False
        for pair, *both in zip(rows.tolist(), *map(sound_keys, model.pronunciations(again)), strict=True):
            references[pair], hypotheses[pair] = both
    if model.identical_kana:
        for pair in np.flatnonzero(has_both_readings).tolist():
            references[pair], hypotheses[pair] = readings[pair]
    errors = distances(references, hypotheses)
    # A right sentence is not blamed for a reading that jvs guessed.
    errors[np.where(pairs.is_spelled_alike, ~has_both_readings, is_right)] = 0
    return PairCounts(errors, lengths(references))
