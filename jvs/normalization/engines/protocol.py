"""What every engine does, and what it returns."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from jvs.jit import Array
from jvs.normalization.kernels.lines import fill_lines
from jvs.normalization.outcomes import EXACT, EXTENDED, PREDICTED, REVIEW
from jvs.normalization.records import Candidate, Word


class SearchOutput(NamedTuple):
    """The best hypothesis for each row of a batch."""

    outcomes: Array
    words: bytes  # a line of UTF-8 for each row, in the style that was asked for
    under_review: dict[int, str]  # those rows' words again, in the FIELDS style
    doubts: Array = np.zeros(0)  # NaN for a row that has none; empty if no row has
    # For a row under review: the usual pronunciation of an unexplained word, by its surface and reading.
    usual: Mapping[int, Mapping[tuple[str, str], str]] = {}

    @classmethod
    def of(cls, outcomes: Array, words: bytes, details: bytes) -> "SearchOutput":
        """From a kernel's two outputs."""
        rows = np.flatnonzero(outcomes == REVIEW).tolist()
        return cls(outcomes, words, dict(zip(rows, details.decode().split("\n"), strict=False)))

    @property
    def lines(self) -> list[str]:
        return self.words.decode().split("\n")[:-1]

    @property
    def all_doubts(self) -> Array:
        return self.doubts if len(self.doubts) else np.full(len(self.outcomes), np.nan)

    def replacing(self, rows: Mapping[int, tuple[int, str]]) -> "SearchOutput":
        """With another outcome and another line for some rows, which leave `under_review`."""
        if not rows:
            return self
        outcomes, parts, kept = self.outcomes.copy(), list[bytes](), 0
        ends = np.flatnonzero(np.frombuffer(self.words, np.uint8) == ord("\n"))
        for index, (outcome, line) in sorted(rows.items()):
            parts += self.words[kept : ends[index - 1] + 1 if index else 0], line.encode()
            outcomes[index], kept = outcome, ends[index]
        under_review = {index: line for index, line in self.under_review.items() if index not in rows}
        return self._replace(
            outcomes=outcomes, words=b"".join([*parts, self.words[kept:]]), under_review=under_review
        )

    def filled(self, rows: Array, other: "SearchOutput") -> "SearchOutput":
        """With another search's results for some rows that had none, and so have empty lines."""
        outcomes = self.outcomes.copy()
        outcomes[rows] = other.outcomes
        own, added = (np.frombuffer(lines, np.uint8) for lines in (self.words, other.words))
        words = np.empty(len(own) + len(added) - len(rows), np.uint8)
        fill_lines(own, added, rows, words)
        under_review = {int(rows[index]): line for index, line in other.under_review.items()}
        usual = {int(rows[index]): readings for index, readings in other.usual.items()}
        doubts = self.all_doubts.copy()
        doubts[rows] = other.all_doubts
        return SearchOutput(
            outcomes, words.tobytes(), self.under_review | under_review, doubts, {**self.usual, **usual}
        )


class Hypothesis(NamedTuple):
    """One way to cut a row."""

    cost: int
    outcome: int
    words: tuple[Word, ...]


class Lattice(Protocol):
    """All the ways to cut one row. It is a value: later searches leave it as it is."""

    def best_cost(self) -> int: ...

    def best_hypotheses(self, count: int) -> list[Hypothesis]:
        """Enough of the cheapest for `count` that differ in their tokens, if there are so many."""

    def candidates(self) -> tuple[Candidate, ...]:
        """Every word that lies on a complete path."""


class Engine(Protocol):
    """Rows come cleaned. An engine is safe to share between threads."""

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        """`texts` and `readings` have a line feed after each row."""

    def lattice(self, text: str, reading: str) -> Lattice:
        """For a row to which `search` gives words."""


def outcome_for(words: Sequence[Word], reading: str) -> int:
    """For words of which none is unexplained. `kernels.search.outcome_of` does the same in the search."""
    if not reading:
        return PREDICTED
    return EXACT if all(word.origin == "lexicon" for word in words) else EXTENDED
