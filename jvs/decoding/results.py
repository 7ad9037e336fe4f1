"""What a decoded lattice says: its best paths, their words' times, and SLF."""

from dataclasses import replace

import numpy as np

from jvs.jit import Array
from jvs.lattice.lattice import Lattice
from jvs.lattice.paths import Path, best_arcs, words_along
from jvs.lattice.slf import write_slf


def best_paths(lattice: Lattice, most: int) -> list[Path]:
    arcs = lattice.arcs
    return [
        Path(
            words_along(lattice, path, _all_shown(lattice)),
            float(arcs["acoustic"][path].sum()),
            float(arcs["graph"][path].sum()),
        )
        for path in _best_arcs(lattice, most)
    ]


def word_times(lattice: Lattice, spoken_ends: Array | None) -> list[tuple[str, float, float]]:
    """The best path's words, with their starts and ends.

    A word ends at the last of `spoken_ends` that lies in it, if any does. Words that lie inside one
    piece have no length in the lattice, and share the start of the word after them.
    """
    arcs = lattice.arcs[_best_arcs(lattice, 1)[0]]
    times: list[tuple[str, float, float]] = []
    inside: list[str] = []
    for source, target, word in arcs[["source", "target", "word"]].tolist():
        start, end = lattice.times[[source, target]]
        ends = (
            [] if spoken_ends is None else spoken_ends[(start < spoken_ends) & (spoken_ends <= end)].tolist()
        )
        if word and start == end:
            inside.append(lattice.words[word])
        elif word:
            edges = np.linspace(start, min(ends, default=end), len(inside) + 2).tolist()
            edges[-1] = max(ends, default=float(end))
            times += zip([*inside, lattice.words[word]], edges, edges[1:], strict=False)
            inside = []
    return [*times, *((word, float(end), float(end)) for word in inside)]


def as_ctm(lattice: Lattice, spoken_ends: Array | None) -> str:
    name, times = "_".join(lattice.id.split()), word_times(lattice, spoken_ends)
    return "".join(f"{name} 1 {start:.3f} {end - start:.3f} {word}\n" for word, start, end in times)


def as_slf(lattice: Lattice) -> str:
    arcs = lattice.arcs.copy()
    arcs["graph"] = 0
    return write_slf(replace(lattice, arcs=arcs), lattice.arcs["graph"], lattice.weights)


def _best_arcs(lattice: Lattice, most: int) -> list[Array]:
    arcs, weights = lattice.arcs, lattice.weights
    scores = arcs["acoustic"] + weights.lm_scale * arcs["graph"] + weights.word_penalty * (arcs["word"] > 0)
    return best_arcs(lattice, scores, _all_shown(lattice), most)


def _all_shown(lattice: Lattice) -> Array:
    return np.ones(len(lattice.words), bool)
