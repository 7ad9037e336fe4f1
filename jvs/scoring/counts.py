"""Errors by utterance, and how a Score keeps them through breakdowns and sums without copying."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.scoring.metrics import value_for

EDITS = ("substitutions", "deletions", "insertions")


class Place(NamedTuple):
    """Where a segment lies. Times are in seconds."""

    recording: str
    start: float | None = None
    end: float | None = None


@dataclass(frozen=True)
class Counts:
    """One system's results. Each array and list has an element for every utterance."""

    system: str
    raw: bool
    has_ids: bool  # if not, `ids` numbers the utterances from 1
    ids: list[str]
    errors: dict[str, Array]  # by metric
    totals: dict[str, Array]
    edits: dict[str, Array]  # in the order of EDITS
    character_errors: Array
    characters: Array
    matches: Array
    references: list[str]  # as given, with the alternatives that fit best
    hypotheses: list[str]
    places: list[Place] | None = None  # only for the segments of recordings
    error_kinds: dict[str, Array] | None = None  # only with lenient CER


class Selection(NamedTuple):
    """Some utterances of one call's results."""

    counts: Counts
    rows: Array | slice
    offset: int = 0  # added to the numbers of utterances that have no ids


class CountTree:
    """A Score's utterances. A sum only points to its terms, so that `sum` takes linear time."""

    __slots__ = ("_children", "_offset", "numbered")

    def __init__(self, children: Sequence["Selection | CountTree"], numbered: int, offset: int = 0) -> None:
        self._children, self._offset = children, offset
        #: How many numbers the utterances take up. It is 0 for a breakdown's group, which keeps the whole's.
        self.numbered = numbered

    def shifted(self, offset: int) -> "CountTree":
        return CountTree([self], self.numbered, offset)

    def selections(self) -> Iterator[Selection]:
        """In order. A long sum is too deep for recursion."""
        stack: list[tuple[Selection | CountTree, int]] = [(self, 0)]
        while stack:
            node, offset = stack.pop()
            if isinstance(node, Selection):
                yield node._replace(offset=node.offset + offset)
            else:
                stack.extend((child, offset + node._offset) for child in reversed(node._children))

    def errors_and_totals(self, metric: str) -> tuple[Array, Array]:
        errors, totals = [], []
        for counts, rows, _ in self.selections():
            errors.append(value_for(metric, counts.errors)[rows])
            totals.append(value_for(metric, counts.totals)[rows])
        return np.concatenate(errors), np.concatenate(totals)

    def __reduce__(self) -> tuple[Any, ...]:
        return CountTree, (list(self.selections()), self.numbered)
