"""The dictionary engine's lattice: N-best lists, explanations, and whole words for the fst engine."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.model.table import sounds_of
from jvs.normalization.engines.buffers import written_by
from jvs.normalization.engines.nbest import Edge, best_paths, by_margin, in_text_order
from jvs.normalization.engines.protocol import Hypothesis
from jvs.normalization.engines.row_graph import Place, RowGraph
from jvs.normalization.kernels.search import write_path
from jvs.normalization.kernels.workspace import BINDS, IS_PHRASE, IS_PIECE, NONE, OPENS
from jvs.normalization.origins import SILENT
from jvs.normalization.records import Candidate, Word, parse_words
from jvs.normalization.rules.grammar import GAP
from jvs.text.pools import code_points, string_at
from jvs.text.sounds import sound_key

if TYPE_CHECKING:
    from jvs.normalization.engines.dictionary import DictionaryEngine


class Step(NamedTuple):
    """An arc of a path, with the place where it ends."""

    text_end: int
    reading_end: int
    entry: int
    origin: int
    role: int


class Span(NamedTuple):
    """One arc, or all the arcs of a word as one."""

    source: int
    target: int
    cost: int
    left: int
    right: int
    steps: tuple[Step, ...]


class DictionaryLattice:
    def __init__(self, engine: "DictionaryEngine", graph: RowGraph) -> None:
        self._engine, self.graph, self.places = engine, graph, graph.places()
        self._is_boundary: list[bool] = (graph.nodes["state"] <= GAP).tolist()
        columns = ["source", "target", "cost", "left", "right", "entry", "origin", "role"]
        self._arcs = [
            Span(source, target, cost, left, right, (Step._make((*self.places[target], *arc)),))
            for source, target, cost, left, right, *arc in graph.arcs[columns].tolist()
        ]

    def best_cost(self) -> int:
        return int(self.graph.sizes["cost"][0])

    def best_hypotheses(self, count: int) -> list[Hypothesis]:
        # A few paths more, since a derived word can turn out to be one that another path has.
        paths = best_paths(self._edges(self._arcs), 2 * count + 2)
        return [Hypothesis(int(cost), *self.words_of([arc.steps[0] for arc in arcs])) for cost, arcs in paths]

    def candidates(self) -> tuple[Candidate, ...]:
        words = self.word_spans()
        margins: dict[Span, int] = {}
        for margin, edge in by_margin(self._edges(words)):
            margins.setdefault(edge.item, int(margin))
        candidates: dict[tuple[Word, Place], Candidate] = {}
        for span in sorted(words, key=margins.__getitem__):
            start, last = self.places[span.source], span.steps[-1]
            if last.origin != SILENT:
                for candidate in self._candidates_in(span, margins[span]):
                    candidates.setdefault((candidate.word, (candidate.start, start[1])), candidate)
        return in_text_order(candidates.values())

    def _candidates_in(self, span: Span, margin: int) -> Iterator[Candidate]:
        """One word, or a phrase's words, which share its cost evenly."""
        start = self.places[span.source][0]
        _, words = self.words_of(span.steps, self.places[span.source])
        for number, word in enumerate(words, 1):
            end = span.steps[-1].text_end if number == len(words) else start + len(word.surface)
            yield Candidate(word, start, end, span.cost // len(words), margin)
            start = end

    def word_spans(self) -> list[Span]:
        """The cheapest chain of arcs for each word's place and contexts, in topological order."""
        # For each node: the unfinished words that reach it, by where they began.
        open_words: dict[int, dict[tuple[int, ...], Span]] = defaultdict(dict)
        finished: dict[tuple[int, ...], Span] = {}
        for arc in self._arcs:
            for span in _extended(arc, open_words[arc.source]):
                _keep_cheapest(open_words[arc.target], (span.source, span.left), span)
                if self._is_boundary[arc.target]:
                    lone_entry = span.steps[0].entry if len(span.steps) == 1 else NONE
                    _keep_cheapest(
                        finished, (span.source, span.target, span.left, span.right, lone_entry), span
                    )
        return sorted(finished.values(), key=lambda span: (self.places[span.source], -span.source))

    def words_of(self, steps: Sequence[Step], start: Place = (0, 0)) -> tuple[int, tuple[Word, ...]]:
        """The outcome and the words of a path. The search's own writer spells them, so that all agree."""
        engine, graph, count = self._engine, self.graph, len(steps)
        work = engine.workspace
        work.sizes[:], work.sizes["path"] = graph.sizes, count
        work.positions[: len(graph.positions)] = graph.positions
        work.offsets[: len(graph.offsets)] = graph.offsets
        work.ruby[:] = graph.ruby
        text_ends, reading_ends, entries, origins, roles = zip(*steps, strict=True)
        nodes, arcs = work.nodes[: count + 1], work.arcs[:count]
        nodes["text_end"], nodes["reading_end"] = (start[0], *text_ends), (start[1], *reading_ends)
        arcs["entry"], arcs["origin"], arcs["role"] = entries, origins, roles
        arcs["source"] = work.path[:count] = np.arange(count)
        arcs["target"] = arcs["source"] + 1
        reading = code_points(graph.reading)
        outcome, line = written_by(
            lambda out: write_path(engine.tables, engine.names, work, reading, out), [64 * count]
        )
        return outcome, parse_words(line.decode())

    def _edges(self, spans: Sequence[Span]) -> list[Edge[Span]]:
        """A state is a node and the context of the word that reached it, so an edge holds its connection."""
        connections, edges = self._engine.model.connections, []
        contexts: dict[int, dict[int, None]] = defaultdict(dict, {0: {EDGE_CONTEXT: None}})
        for span in spans:
            label, opens = self._label(span), span.steps[0].role & OPENS
            for context in contexts[span.source]:
                cost = span.cost + (int(connections[span.left, context]) if opens else 0)
                edges.append(Edge((span.source, context), (span.target, span.right), cost, label, span))
            contexts[span.target][span.right] = None
        return edges

    def _label(self, span: Span) -> str:
        """Sounds and word ends: paths that differ only in parts of speech or in pieces are one."""
        step = span.steps[-1]
        if step.role & IS_PHRASE:
            words = self._candidates_in(span, 0)
            return "".join(f"{sound_key(one.word.token.rpartition(':')[2])}{one.end} " for one in words)
        ends_word = self._is_boundary[span.target] and step.origin != SILENT and not step.role & BINDS
        return self._sounds(step) + (f"{step.text_end} " if ends_word else "")

    def _sounds(self, step: Step) -> str:
        tables = self._engine.tables
        if step.role & IS_PIECE:
            return sounds_of(tables.rules, step.entry)
        if step.entry == NONE or step.origin == SILENT:
            return ""
        word = tables.lexicon.entries["target"][step.entry]
        return sound_key(string_at(self._engine.names.pronunciations, word))


def _extended(arc: Span, open_words: dict[tuple[int, ...], Span]) -> Iterator[Span]:
    if arc.steps[0].role & OPENS:
        yield arc
        return
    for word in open_words.values():
        yield Span(
            word.source, arc.target, word.cost + arc.cost, word.left, arc.right, word.steps + arc.steps
        )


def _keep_cheapest(spans: dict[tuple[int, ...], Span], key: tuple[int, ...], span: Span) -> None:
    if key not in spans or span.cost < spans[key].cost:
        spans[key] = span
