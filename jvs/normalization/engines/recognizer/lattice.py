"""The recognizer engine's lattice: one row's graph of words, under the n-gram model."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

from jvs.lm.language_model import LanguageModel
from jvs.model.recognizer import COSTS_PER_LOG10
from jvs.normalization.engines.nbest import Edge, best_paths, by_margin, in_text_order
from jvs.normalization.engines.protocol import Hypothesis, outcome_for
from jvs.normalization.engines.row_graph import Place, RowGraph
from jvs.normalization.kernels.recognizer.tables import IS_FALLBACK
from jvs.normalization.kernels.workspace import NONE
from jvs.normalization.origins import LEXICON, SILENT
from jvs.normalization.records import Candidate, Word


class WordArc(NamedTuple):
    start: Place
    end: Place
    word: Word | None
    lm_word: int
    cost: int
    penalty: int
    entry: int  # of the recognizer's lexicon, if the text spells that very word; else NONE


def lm_step(lm: LanguageModel, state: int, word: int) -> tuple[float, int]:
    """The word's cost, and the next state."""
    log10, following = (0.0, state) if word == NONE else lm._advance(state, word)
    return -COSTS_PER_LOG10 * log10, following


class RecognizerLattice:
    """`words` has one for each arc that is not silent, and `lm_words` one for every arc."""

    def __init__(
        self, graph: RowGraph, words: tuple[Word, ...], lm_words: list[int], lm: LanguageModel
    ) -> None:
        self.graph, self._lm = graph, lm
        places, spoken = graph.places(), iter(words)
        columns = graph.arcs[["source", "target", "entry", "cost", "penalty", "origin", "role"]].tolist()
        #: In topological order. The last ends the sentence.
        self.arcs = [
            WordArc(
                places[source],
                places[target],
                None if origin == SILENT else next(spoken),
                lm_word,
                cost,
                penalty,
                entry if origin == LEXICON and role != IS_FALLBACK else NONE,
            )
            for (source, target, entry, cost, penalty, origin, role), lm_word in zip(
                columns, lm_words, strict=True
            )
        ]

    def best_cost(self) -> int:
        return self.best_hypotheses(1)[0].cost

    def best_hypotheses(self, count: int) -> list[Hypothesis]:
        hypotheses = []
        for cost, arcs in best_paths(self._edges, count):
            words = tuple(arc.word for arc in arcs if arc.word)
            hypotheses.append(Hypothesis(round(cost), outcome_for(words, self.graph.reading), words))
        return hypotheses

    def candidates(self) -> tuple[Candidate, ...]:
        """A word's cost is the one that it has on the best path through it."""
        candidates: dict[tuple[Word, Place], Candidate] = {}
        for margin, edge in by_margin(self._edges):
            if (arc := edge.item).word:
                candidate = Candidate(arc.word, arc.start[0], arc.end[0], round(edge.cost), round(margin))
                candidates.setdefault((arc.word, arc.start), candidate)
        return in_text_order(candidates.values())

    @cached_property
    def _edges(self) -> list[Edge[WordArc]]:
        """A state is a place and a state of the LM."""
        lm, end, edges = self._lm, self.arcs[-1].end, []
        states: dict[Place, dict[int, None]] = defaultdict(dict, {self.arcs[0].start: {lm.start: None}})
        for arc in self.arcs:
            label = f" {arc.word.token}" if arc.word else ""
            for state in states[arc.start]:
                cost, following = lm_step(lm, state, arc.lm_word)
                if arc.end == end:
                    following = 0
                states[arc.end][following] = None
                edges.append(Edge((arc.start, state), (arc.end, following), cost + arc.cost, label, arc))
        return edges
