"""From the links between a graph's states to a lattice of words, with their times.

Determinizing moves a word's label to where the word becomes certain, which is never after its last HMM,
but may be inside the word before. So labels wait in a queue, and the end of a word takes the first.
"""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from jvs.decoding.packed import ENDS_WORD, INSIDE_WORD, KIND_BITS, NO_HMM, WEIGHT_BITS, Packed
from jvs.decoding.search import Beams
from jvs.decoding.trace import Trace
from jvs.jit import Array
from jvs.lattice.lattice import NO_WORD, Lattice, Weights, in_order, make_arcs

_ROUNDING = 1e-5
_Labels = tuple[int, ...]
_Begun = dict[tuple[int, _Labels], tuple[float, float, float]]  # by boundary and queue: excess and two costs


class Decoded(NamedTuple):
    """The lattice's `graph` scores hold the LM's. `cost` is the best path's, as the search counts it."""

    lattice: Lattice
    cost: float
    is_complete: bool  # False if no path within the beam reached the end of a sentence


def word_lattice(
    name: str, trace: Trace, graph: Packed, beams: Beams, word_of: Callable[[int], str], frame_seconds: float
) -> Lattice:
    boundaries: dict[tuple[int, _Labels], int] = {(0, ()): 0}
    begun: dict[int, _Begun] = defaultdict(dict, {0: {(0, ()): (0.0, 0.0, 0.0)}})
    found: dict[tuple[int, int, int], tuple[float, float, float]] = {}
    excess = trace.excess.tolist()
    for source, target, kind, label, over, acoustic, lm in zip(*_links(trace, graph, beams), strict=True):
        slack = beams.lattice_beam + _ROUNDING - excess[target] - over
        for (start, queue), (before, first, second) in begun[source].items():
            if before > slack:
                continue
            queue, costs = (*queue, label) if label else queue, (before + over, first + acoustic, second + lm)
            if kind != INSIDE_WORD:
                word, queue = (queue[0], queue[1:]) if kind == ENDS_WORD and queue else (0, queue)
                end = boundaries.setdefault((target, queue), len(boundaries))
                found[start, end, word] = min(costs, found.get((start, end, word), costs))
                start, costs = end, (costs[0], 0.0, 0.0)
            begun[target][start, queue] = min(costs, begun[target].get((start, queue), costs))
    frames = trace.nodes["frame"][[node for node, _ in boundaries]].tolist()
    last, arcs = len(frames), [(*key, *costs[1:]) for key, costs in found.items()]
    frames.append(int(trace.nodes["frame"][-1]))
    for node in np.flatnonzero(np.isfinite(trace.endings)).tolist():
        for (start, queue), (_, acoustic, lm) in begun[node].items():
            path = [start, *range(len(frames), len(frames) + len(queue)), last]
            frames += [frames[last]] * len(queue)
            ending = lm + (trace.endings[node] / beams.lm_scale if beams.lm_scale else 0)
            arcs += [
                (path[at], path[at + 1], word, acoustic * (not at), ending * (not at))
                for at, word in enumerate((*queue, 0))
            ]
    sources, targets, labels, acoustics, lms = zip(*arcs, strict=True)
    spelled = {label: word_of(label) if label else NO_WORD for label in set(labels)}
    words, unordered = make_arcs(
        sources, targets, [spelled[label] for label in labels], -np.array(acoustics), -np.array(lms)
    )
    ordered, kept = in_order(unordered, len(frames), 0, last)
    weights = Weights(beams.lm_scale, beams.word_penalty, is_stated=True)
    return Lattice(name, words, ordered, weights, np.array(frames)[kept] * frame_seconds, holds_old_lm=True)


def _links(trace: Trace, graph: Packed, beams: Beams) -> list[list[Any]]:
    """Columns: source, target, kind, word, excess over the target's best, acoustic cost and the graph's."""
    links, costs = trace.links, trace.nodes["cost"]
    labels = graph.arcs["labels"][links["arc"]]
    pairs, weights = (
        graph.pairs[labels >> WEIGHT_BITS],
        graph.weights[labels & (1 << WEIGHT_BITS) - 1].astype(float),
    )
    kinds = np.where(pairs["code"] == NO_HMM, INSIDE_WORD, pairs["code"] & (1 << KIND_BITS) - 1)
    acoustic = (
        links["cost"]
        - costs[links["source"]]
        - beams.lm_scale * weights
        + beams.word_penalty * (pairs["word"] > 0)
    )
    over = links["cost"] - costs[links["target"]]
    columns: list[Array] = [links["source"], links["target"], kinds, pairs["word"], over, acoustic, weights]
    return [column.tolist() for column in columns]
