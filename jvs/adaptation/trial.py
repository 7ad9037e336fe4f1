"""Train an adaptation model on some sentences, choose its weight, and measure what it gains."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from jvs.adaptation.corpus import Sentence
from jvs.adaptation.corpus_files import as_line
from jvs.adaptation.references import score_test_set
from jvs.errors import InputError, option
from jvs.formats.transcripts.reader import ReadOptions
from jvs.jit import Array
from jvs.lattice.hypotheses import NOTHING, as_sentence
from jvs.lattice.lattice import Fault, Lattice
from jvs.lattice.paths import Path
from jvs.lattice.rescorer import Rescorer
from jvs.lm.corpus import CorpusReader
from jvs.lm.language_model import LanguageModel
from jvs.lm.mixing import Mixture, mix
from jvs.lm.smoothing import Smoothing
from jvs.lm.training import train
from jvs.lm.vocabulary import END, UNKNOWN
from jvs.progress import report_progress
from jvs.scoring.scorer import Scored, Settings
from jvs.scoring.sides import Side, load_hypotheses

WEIGHTS = tuple(step / 20 for step in range(21))
BASELINE, ADAPTED, ADAPTED_FOR_SER = "baseline", "adapted", "adapted for SER"
_METRICS = ("ser", "ser_orthographic", "cer", "lenient_cer")
_HELD_OUT_SHARE, _MOST_HELD_OUT = 10, 10000


class TestSet(NamedTuple):
    references: Side
    lattices: list[Lattice | Fault]


class Point(NamedTuple):
    """How one weight does on dev. Perplexity leaves out the words that neither model has."""

    weight: float
    perplexity: float | None = None
    ser: float | None = None
    cer: float | None = None


class Fit(NamedTuple):
    """On held-out text. Both perplexities are over the words that the baseline has."""

    baseline_perplexity: float
    adapted_perplexity: float
    baseline_oov_rate: float
    adapted_oov_rate: float
    tokens: int


@dataclass(frozen=True)
class Trial:
    sentences: int
    model: LanguageModel
    weight: float
    ser_weight: float | None
    sweep: list[Point]
    fit: Fit | None
    notices: list[str]
    scored: Scored | None = None
    hypotheses: dict[str, Path] | None = None


@dataclass(frozen=True)
class Experiment:
    base: LanguageModel
    order: int
    smoothing: Smoothing
    rescorer: Rescorer
    dev_text: list[str]  # as tokens
    dev: TestSet | None
    evaluation: TestSet | None
    seed: int

    def run(self, sentences: Sequence[Sentence], weight: float | None = None) -> Trial:
        """The weight is the given one, or else the best for CER on dev, or else the best for perplexity."""
        model, sweep, ser_weight = self._train(sentences), [Point(step) for step in WEIGHTS], None
        trained, held_out = (model, self.dev_text) if self.dev_text else self._split(sentences)
        notices = list(model.training.notices if model.training else ())
        if self.dev:
            sweep, dev_notices = self._sweep(model, self.dev)
            notices += dev_notices
            ser_weight = min(sweep, key=lambda point: (point.ser, point.cer)).weight
            weight = min(sweep, key=lambda point: (point.cer, point.ser)).weight if weight is None else weight
        elif weight is None:
            if not trained:
                remedy = "give " + option("dev") + " or " + option("weight")
                raise InputError("one sentence is too few to hold any out; " + remedy)
            weight = round(mix(self.base, trained, dev=held_out, counts=False).weights[1], 3)
        fit = None
        if trained:
            perplexities, fit = _measure(mix(self.base, trained, weight=weight), held_out)
            sweep = [
                point._replace(perplexity=value) for point, value in zip(sweep, perplexities, strict=True)
            ]
        trial = Trial(len(sentences), model, weight, ser_weight, sweep, fit, notices)
        return self._evaluate(trial, self.evaluation) if self.evaluation else trial

    def _train(self, sentences: Sequence[Sentence]) -> LanguageModel:
        """With the baseline's words too, so that none is lost at any weight."""
        words = {*self.base.words, *(word for sentence in sentences for word in sentence.tokens.split(" "))}
        lines = [as_line(sentence, True) for sentence in sentences]
        return train(lines, order=self.order, smoothing=self.smoothing, vocabulary=words, counts=True)

    def _split(self, sentences: Sequence[Sentence]) -> tuple[LanguageModel | None, list[str]]:
        count = min(-(len(sentences) // -_HELD_OUT_SHARE), _MOST_HELD_OUT)
        shuffled = sorted(sentences)
        return self._train(shuffled[count:]) if shuffled[count:] else None, [
            one.tokens for one in shuffled[:count]
        ]

    def _sweep(self, model: LanguageModel, dev: TestSet) -> tuple[list[Point], list[str]]:
        results = self._rescore(model, dev, {str(weight): weight for weight in WEIGHTS})
        compared = _score(dev, results, Settings(("ser", "cer"), resamples=0)).comparison
        scores = zip(WEIGHTS, compared.systems, strict=True)
        return [Point(weight, None, score.ser, score.cer) for weight, score in scores], compared.notices

    def _evaluate(self, trial: Trial, test: TestSet) -> Trial:
        weights = {BASELINE: 0.0, ADAPTED: trial.weight}
        if trial.ser_weight is not None and trial.ser_weight != trial.weight:
            weights[ADAPTED_FOR_SER] = trial.ser_weight
        results = self._rescore(trial.model, test, weights)
        scored = _score(test, results, Settings(_METRICS, seed=self.seed))
        return replace(
            trial,
            scored=scored,
            hypotheses=results[ADAPTED],
            notices=trial.notices + scored.comparison.notices,
        )

    def _rescore(
        self, model: LanguageModel, test: TestSet, weights: Mapping[str, float]
    ) -> dict[str, dict[str, Path]]:
        results: dict[str, dict[str, Path]] = {name: {} for name in weights}
        for number, item in enumerate(test.lattices):
            report_progress("Rescoring", number / len(test.lattices))
            expanded = self.rescorer.expand(item, [self.base, model])
            for name, weight in weights.items():
                paths = expanded and expanded.best_paths(
                    (1 - weight, weight), self.rescorer.weights(expanded.lattice)
                )
                results[name][item.id] = paths[0] if paths else NOTHING
        return results


def _score(test: TestSet, results: Mapping[str, Mapping[str, Path]], settings: Settings) -> Scored:
    sides = {
        name: load_hypotheses({key: as_sentence(path.words) for key, path in paths.items()}, ReadOptions())
        for name, paths in results.items()
    }
    for side in sides.values():
        side.name = f"the lattices for {test.references.name}"
    return score_test_set(test.references, sides, settings)


def _measure(mixture: Mixture, text: list[str]) -> tuple[list[float | None], Fit]:
    """The perplexity at each of WEIGHTS, where it is finite; and the fit at the mixture's own weight."""
    ids = np.concatenate([part.ids for part in CorpusReader(mixture._vocabulary, False, False).read(text)])
    base, other = mixture._probabilities(ids)
    is_known, words = ids != UNKNOWN, np.count_nonzero(ids != END)
    is_old = is_known & (base > 0)

    def perplexity(weight: float, chosen: Array) -> float:
        return float(
            np.exp(-np.log(np.maximum((1 - weight) * base[chosen] + weight * other[chosen], 1e-99)).mean())
        )

    curve = [
        perplexity(weight, is_known) if weight or (is_old == is_known).all() else None for weight in WEIGHTS
    ]
    before, after = (float(np.count_nonzero(~known) / words) for known in (is_old, is_known))
    return curve, Fit(perplexity(0, is_old), perplexity(mixture.weights[1], is_old), before, after, len(ids))
