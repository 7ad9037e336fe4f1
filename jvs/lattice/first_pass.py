"""A lattice as its own recognizer scored it."""

import numpy as np

from jvs.formats.tokens import is_silence
from jvs.jit import Array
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
