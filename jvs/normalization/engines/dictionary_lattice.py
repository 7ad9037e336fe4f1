"""One row's alignment graph, copied out of a workspace for the slower uses: N-best lists and explanations."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from jvs.jit import Array
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.normalization.engines.dictionary import LazyEngine, Step
from jvs.normalization.kernels.workspace import BINDS, NONE, OPENS
from jvs.normalization.origins import SILENT
from jvs.normalization.rules.grammar import GAP


class Arc(NamedTuple):
    source: int
    target: int
    cost: int
    left: int
    right: int
    step: Step


class Span(NamedTuple):
    """A whole word's arcs, as one."""

    source: int
    target: int
    cost: int
    left: int
    right: int
    steps: tuple[Step, ...]


class Path(NamedTuple):
    cost: int
    steps: tuple[Step, ...]


class Lattice:
    """The graph of the row that this thread searched last. Arcs are in topological order."""

    def __init__(self, engine: LazyEngine) -> None:
        work = engine.workspace
        nodes, arcs = work.nodes[: work.sizes["nodes"][0]], work.arcs[: work.sizes["arcs"][0]]
        arcs = arcs[arcs["is_kept"] == 1]
        self._engine = engine
        self._connections: Array = engine.model.connections
        self.places: list[tuple[int, int]] = nodes[["text", "sound"]].tolist()
        self._is_boundary: list[bool] = (nodes["state"] <= GAP).tolist()
        steps = (
            Step._make((*self.places[target], entry, origin, role))
            for target, entry, origin, role in arcs[["target", "entry", "origin", "role"]].tolist()
        )
        columns = arcs[["source", "target", "cost", "left", "right"]].tolist()
        self.arcs = [Arc._make((*row, step)) for row, step in zip(columns, steps, strict=True)]

    def best_paths(self, count: int) -> list[Path]:
        """The cheapest paths that differ in their words, not just in parts of speech or in pieces."""
        # For each node and context: a description of the words so far -> the cheapest way to them.
        reached: dict[int, dict[int, dict[str, Path]]] = defaultdict(lambda: defaultdict(dict))
        reached[0][EDGE_CONTEXT][""] = Path(0, ())
        for arc in self.arcs:
            mark, kept = self._mark(arc), reached[arc.target][arc.right]
            for context, paths in reached[arc.source].items():
                cost = arc.cost + (int(self._connections[arc.left, context]) if arc.step.role & OPENS else 0)
                for words, path in paths.items():
                    rival = kept.get(words + mark)
                    if rival is None or path.cost + cost < rival.cost:
                        kept[words + mark] = Path(path.cost + cost, (*path.steps, arc.step))
            for words in sorted(kept, key=lambda words: kept[words].cost)[count:]:
                del kept[words]
        return sorted(reached[self.arcs[-1].target][EDGE_CONTEXT].values(), key=lambda path: path.cost)

    def spans(self) -> list[Span]:
        """The cheapest chain of arcs for each word's place and contexts, in topological order."""
        # For each node: the unfinished words that reach it, by where they began.
        open_words: dict[int, dict[tuple[int, int], Span]] = defaultdict(dict)
        finished: dict[tuple[int, ...], Span] = {}
        for arc in self.arcs:
            for span in self._extended(arc, open_words[arc.source]):
                _keep_cheapest(open_words[arc.target], (span.source, span.left), span)
                if self._is_boundary[arc.target]:
                    lone_entry = arc.step.entry if len(span.steps) == 1 else NONE
                    _keep_cheapest(
                        finished, (span.source, span.target, span.left, span.right, lone_entry), span
                    )
        return sorted(finished.values(), key=lambda span: (self.places[span.source], -span.source))

    def margins(self, spans: list[Span]) -> list[int]:
        """How much dearer than the best path the best path through each span is."""
        forward = self._sweep(spans, 0, is_forward=True)
        backward = self._sweep(spans[::-1], self.arcs[-1].target, is_forward=False)[::-1]
        totals = [
            before + span.cost + after for span, before, after in zip(spans, forward, backward, strict=True)
        ]
        best = min(totals)
        return [total - best for total in totals]

    def _sweep(self, spans: list[Span], start: int, *, is_forward: bool) -> list[int]:
        """The least cost from one end of the row up to each span, its connection included."""
        reached: dict[int, list[tuple[int | None, int]]] = defaultdict(list, {start: [(None, 0)]})
        costs = []
        for span in spans:
            near, far = (span.source, span.target) if is_forward else (span.target, span.source)
            costs.append(min(cost + self._join(span, context, is_forward) for context, cost in reached[near]))
            reached[far].append((span.right if is_forward else span.left, costs[-1] + span.cost))
        return costs

    def _join(self, span: Span, context: int | None, is_forward: bool) -> int:
        if is_forward:
            return int(self._connections[span.left, context or EDGE_CONTEXT])
        return 0 if context is None else int(self._connections[context, span.right])

    @staticmethod
    def _extended(arc: Arc, open_words: dict[tuple[int, int], Span]) -> Iterator[Span]:
        if arc.step.role & OPENS:
            yield Span(arc.source, arc.target, arc.cost, arc.left, arc.right, (arc.step,))
            return
        for span in open_words.values():
            yield Span(
                span.source, arc.target, span.cost + arc.cost, span.left, arc.right, (*span.steps, arc.step)
            )

    def _mark(self, arc: Arc) -> str:
        """What the arc adds to the description of a path's words."""
        step = arc.step
        is_last = self._is_boundary[arc.target] and step.origin != SILENT and not step.role & BINDS
        return self._engine.sounds_of(step) + (f"{step.text} " if is_last else "")


def _keep_cheapest(spans: dict, key: tuple[int, ...], span: Span) -> None:  # type: ignore[type-arg]
    if key not in spans or span.cost < spans[key].cost:
        spans[key] = span
