"""N-best paths and margins, for any engine's lattice."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from math import inf
from typing import Generic, NamedTuple, TypeVar

from jvs.normalization.records import Candidate

T = TypeVar("T")


class Edge(NamedTuple, Generic[T]):
    """A list of edges is in topological order, from the one start state to the one final state."""

    source: Hashable
    target: Hashable
    cost: float
    label: str  # paths count as different only if their labels, joined, do
    item: T


def best_paths(edges: Sequence[Edge[T]], count: int) -> list[tuple[float, tuple[T, ...]]]:
    """The cheapest paths' costs and items. Of those that cost the same, the one found first comes first."""
    reached: dict[Hashable, dict[str, tuple[float, tuple[T, ...]]]] = defaultdict(dict)
    reached[edges[0].source][""] = 0, ()
    for edge in edges:
        kept = reached[edge.target]
        for labels, (before, items) in reached[edge.source].items():
            rival = kept.get(labels + edge.label)
            if rival is None or before + edge.cost < rival[0]:
                kept[labels + edge.label] = before + edge.cost, (*items, edge.item)
        if len(kept) > count:
            for labels in sorted(kept, key=lambda labels: kept[labels][0])[count:]:
                del kept[labels]
    return sorted(reached[edges[-1].target].values(), key=lambda path: path[0])


def margins(edges: Sequence[Edge[T]]) -> list[float]:
    """How much dearer than the best path the best path through each edge is."""
    forward: dict[Hashable, float] = {edges[0].source: 0}
    backward: dict[Hashable, float] = {edges[-1].target: 0}
    for edge in edges:
        forward[edge.target] = min(forward[edge.source] + edge.cost, forward.get(edge.target, inf))
    for edge in reversed(edges):
        backward[edge.source] = min(backward[edge.target] + edge.cost, backward.get(edge.source, inf))
    best = forward[edges[-1].target]
    return [forward[edge.source] + edge.cost + backward[edge.target] - best for edge in edges]


def by_margin(edges: Sequence[Edge[T]]) -> list[tuple[float, Edge[T]]]:
    return sorted(zip(margins(edges), edges, strict=True), key=lambda pair: pair[0])


def in_text_order(candidates: Iterable[Candidate]) -> tuple[Candidate, ...]:
    return tuple(sorted(candidates, key=lambda candidate: (candidate.start, candidate.margin)))
