"""Choose the settings of correcting on dev speech."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cpdist

from jvs.correction.engine import CorrectionEngine, Settings
from jvs.correction.lists import Hypotheses, as_lists
from jvs.correction.records import Correction
from jvs.jit import Array
from jvs.scoring.folding import fold

_MIN_CONFIDENCES = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1.0)
# Wide, since recognizers scale their scores in many ways.
_SCORE_WEIGHTS = (0.02, 0.1, 0.3, 0.6, 1.0, 2.0, 5.0, 20.0)


class Heard(NamedTuple):
    references: Sequence[str]
    lists: Sequence[Hypotheses]


class Point(NamedTuple):
    min_confidence: float
    score_weight: float
    cer: float
    spoiled: float  # the CER that correcting gives the references themselves


def tune(engine: CorrectionEngine, dev: Heard, start: Settings) -> tuple[Settings, list[Point]]:
    """One setting and then the other. Returns the points of the second.

    What correcting does to right text counts as much as what it does to the hypotheses. A dev set is small,
    so a setting moves only for a gain beyond its standard error.
    """
    said = fold(dev.references).texts
    letters = max(sum(map(len, said)), 1)
    correct_hypotheses = _corrector(engine, dev.lists, start)
    correct_references = _corrector(engine, [[(text, None)] for text in dev.references], start)

    def errors(results: list[Correction]) -> Array:
        texts = fold([result.text for result in results]).texts
        return cpdist(said, texts, scorer=Levenshtein.distance).astype(int)

    def best_of(current: Settings, choices: list[Settings]) -> tuple[Settings, list[Point]]:
        counts = {one: (errors(correct_hypotheses(one)), errors(correct_references(one))) for one in choices}
        gains = {one: np.sum(counts[current], 0) - np.sum(counts[one], 0) for one in choices}
        best = max(
            choices,
            key=lambda one: gains[one].sum() - np.sqrt((gains[one] ** 2).sum()) + 1e-9 * (one == current),
        )
        points = [
            Point(one.min_confidence, one.score_weight, *(part.sum() / letters for part in counts[one]))
            for one in choices
        ]
        return best, points

    settings, points = start, list[Point]()
    if any(len(hypotheses) > 1 for hypotheses in dev.lists):
        settings, points = best_of(settings, [settings._replace(score_weight=one) for one in _SCORE_WEIGHTS])
    if not start.closed:
        settings, points = best_of(
            settings, [settings._replace(min_confidence=one) for one in _MIN_CONFIDENCES]
        )
    return settings, points


def _corrector(
    engine: CorrectionEngine, lists: Sequence[Hypotheses], start: Settings
) -> Callable[[Settings], list[Correction]]:
    if start.closed:
        return lambda settings: engine.correct(lists, settings)
    judged = engine.judge(as_lists(lists))
    return lambda settings: engine.choose(judged, settings)
