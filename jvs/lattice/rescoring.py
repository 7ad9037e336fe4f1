"""Score a lattice under new n-gram models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from jvs.formats.vocabularies.tokens import SENTENCE_EDGES, is_silence
from jvs.jit import Array
from jvs.lattice.expansion import TRANSPARENT, expand
from jvs.lattice.lattice import ARC, LN10, NO_WORD, Lattice, Weights
from jvs.lattice.paths import Path, best_arcs, words_along
from jvs.lm.building import as_log
from jvs.lm.language_model import LanguageModel
from jvs.lm.vocabulary import END

_EDGES = SENTENCE_EDGES | {NO_WORD}
_UNKNOWN_WORDS = ("<unk>", "<UNK>")


@dataclass(frozen=True)
class Expanded:
    """A lattice in which each arc has one probability under each model."""

    lattice: Lattice
    probabilities: Array  # [model, arc]; a word that a model lacks has that of its <unk>
    is_known: Array  # [model, word]
    is_scored: Array  # by word

    def lm_scores(self, shares: Sequence[float]) -> Array:
        """Natural logs under the models' mixture, which gives a word nothing from those that lack it."""
        weighted = self.is_known * np.array(shares)[:, None]
        weighted[:, ~weighted.any(axis=0)] = np.array(shares)[:, None]
        return LN10 * as_log((weighted[:, self.lattice.arcs["word"]] * self.probabilities).sum(axis=0))

    def best_paths(self, shares: Sequence[float], weights: Weights, most: int = 1) -> list[Path]:
        """Those that differ in their words, best first."""
        arcs, lm = self.lattice.arcs, self.lm_scores(shares)
        rest = arcs["acoustic"] + weights.lm_scale * arcs["graph"]
        penalties = (
            weights.word_penalty * weights.log_unit * self.is_scored[arcs["word"]] * (arcs["word"] > 0)
        )
        scores = rest + weights.lm_scale * lm + penalties
        return [
            Path(
                words_along(self.lattice, path, self.is_scored),
                float(rest[path].sum()),
                float(lm[path].sum()),
            )
            for path in best_arcs(self.lattice, scores, self.is_scored, most)
        ]


def expanded(lattice: Lattice, models: Sequence[LanguageModel], old: LanguageModel | None) -> Expanded:
    """Where the graph's score holds the old LM's, that of `old` is taken out; without `old`, all of it is."""
    arcs, times = _with_sentence_end(lattice)
    ids = [_ids(lattice.words, model) for model in models]
    is_scored = np.array(
        [word not in _EDGES and (word in _UNKNOWN_WORDS or not is_silence(word)) for word in lattice.words]
    )
    is_known = np.array(ids) > END
    is_scored |= is_known.any(axis=0) & np.array([word not in _EDGES for word in lattice.words])
    subtracted = [old] if lattice.holds_old_lm and old else []
    columns: list[Array] = []
    for model in [*models, *[model for model in subtracted if model not in models]]:
        words = np.where(is_scored, _ids(lattice.words, model), TRANSPARENT)[arcs["word"]]
        words[arcs["target"] == arcs["target"][-1]] = END
        before, (arcs, origins, logs) = arcs, expand(arcs, words, model._trie)
        columns = [*(column[origins] for column in columns), logs]
        if len(times):
            old_times, times = times, np.zeros(arcs["target"][-1] + 1)
            times[0], times[arcs["target"]] = old_times[0], old_times[before["target"][origins]]
    if lattice.holds_old_lm:
        arcs["graph"] = arcs["graph"] - LN10 * columns[[*models, old].index(old)] if old else 0
    result = replace(lattice, arcs=arcs, times=times, holds_old_lm=False)
    return Expanded(result, 10 ** np.array(columns[: len(models)]), is_known, is_scored)


def _ids(words: Sequence[str], model: LanguageModel) -> Array:
    """A word that holds white space is no model's."""
    return model._ids([word if word and min(word) > " " else "<unk>" for word in words]).astype(np.int64)


def _with_sentence_end(lattice: Lattice) -> tuple[Array, Array]:
    last = np.array([(lattice.nodes - 1, lattice.nodes, 0, 0, 0)], ARC)
    return np.concatenate([lattice.arcs, last]), np.append(lattice.times, lattice.times[-1:])
