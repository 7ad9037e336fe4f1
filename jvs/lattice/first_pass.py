"""A lattice as its own recognizer scored it."""

import numpy as np

from jvs.formats.vocabularies.tokens import is_silence
from jvs.jit import Array, inline, kernel
from jvs.lattice.lattice import Lattice, Weights
from jvs.lattice.paths import best_arcs, words_along


def spoken_words(lattice: Lattice) -> Array:
    return np.array([bool(word) and not is_silence(word) for word in lattice.words])


def own_scores(lattice: Lattice, weights: Weights) -> Array:
    """By arc. The lattice must have been read with its LM scores."""
    arcs = lattice.arcs
    penalties = weights.word_penalty * weights.log_unit * spoken_words(lattice)[arcs["word"]]
    return arcs["acoustic"] + weights.lm_scale * arcs["graph"] + penalties  # type: ignore[no-any-return]


def best_words(lattice: Lattice) -> tuple[str, ...]:
    is_shown = spoken_words(lattice)
    return words_along(
        lattice, best_arcs(lattice, own_scores(lattice, lattice.weights), is_shown, 1)[0], is_shown
    )


def posteriors(lattice: Lattice, scores: Array) -> tuple[Array, Array]:
    """Each arc's probability, and the same given that a path has reached its source."""
    arcs, (before, after) = lattice.arcs, np.full((2, lattice.nodes), -np.inf)
    _forward_backward(arcs, scores, before, after)
    onward = scores + after[arcs["target"]]
    return np.exp(before[arcs["source"]] + onward - after[0]), np.exp(onward - after[arcs["source"]])


@kernel
def _forward_backward(arcs: Array, scores: Array, before: Array, after: Array) -> None:
    before[0] = after[len(after) - 1] = 0
    for index in range(len(arcs)):
        arc, back = arcs[index], len(arcs) - 1 - index
        before[arc.target] = _log_sum(before[arc.target], before[arc.source] + scores[index])
        after[arcs[back].source] = _log_sum(after[arcs[back].source], after[arcs[back].target] + scores[back])


@inline
def _log_sum(first: float, second: float) -> float:
    return max(first, second) + np.log1p(np.exp(-abs(first - second)))  # type: ignore[no-any-return]
