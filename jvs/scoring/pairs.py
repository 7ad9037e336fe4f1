"""A batch of references, each beside one hypothesis, with what several metrics need of them."""

from collections.abc import Sequence
from functools import cached_property
from operator import eq
from typing import TYPE_CHECKING, TypeVar

import numpy as np

from jvs.jit import Array
from jvs.scoring.folding import Folded, fold
from jvs.text.cleaning import clean_reading
from jvs.text.pools import one_a_line

if TYPE_CHECKING:
    from jvs.normalization.batches import BatchNormalizer
    from jvs.scoring.analysis import Analysis

T = TypeVar("T")
MATCHES = ("spelling", "pronunciation", "inferred", "wrong")
SPELLING, PRONUNCIATION, INFERRED, WRONG = range(len(MATCHES))
Columns = tuple[Sequence[str], Sequence[str]]  # texts and readings


def picked(items: Sequence[T], indices: Array) -> list[T]:
    if len(indices) and (np.diff(indices) == 1).all():
        return list(items[indices[0] : indices[-1] + 1])
    return list(map(items.__getitem__, indices.tolist()))


class Pairs:
    """`versions` numbers each pair's reference in `references`; pairs that share one share its analysis."""

    def __init__(self, references: Columns, versions: Array, hypotheses: Columns, *, raw: bool) -> None:
        used, rows = np.unique(versions, return_inverse=True)
        folded = fold(picked(references[0], used), raw=raw)
        self._texts, self._versions = folded, rows
        self._given_readings = picked(references[1], used), hypotheses[1]
        self._analyses: dict[BatchNormalizer, Analysis] = {}
        self.references = Folded(picked(folded.texts, rows), lambda: picked(folded.searchable, rows))
        self.hypotheses = fold(hypotheses[0], raw=raw)
        self.is_spelled_alike = np.fromiter(map(eq, self.references.texts, self.hypotheses.texts), bool)
        #: The pairs whose references are analyzed. Most metrics have nothing to ask of a perfect one.
        self.needs_analysis = ~self.is_spelled_alike

    @cached_property
    def reference_readings(self) -> list[str]:
        return picked(self._readings, self._versions)

    @cached_property
    def hypothesis_readings(self) -> list[str]:
        return _cleaned(self._given_readings[1])

    @cached_property
    def analyzed_rows(self) -> Array:
        """Each pair's row in `analysis`, if it needs one."""
        return np.searchsorted(self._analyzed, self._versions)

    @cached_property
    def analyzed_references(self) -> Columns:
        return picked(self._texts.texts, self._analyzed), picked(self._readings, self._analyzed)

    def analysis(self, engine: "BatchNormalizer") -> "Analysis":
        from jvs.scoring.analysis import analyze

        if engine not in self._analyses:
            searchable = picked(self._texts.searchable, self._analyzed)
            self._analyses[engine] = analyze(engine, searchable, self.analyzed_references[1])
        return self._analyses[engine]

    @cached_property
    def _analyzed(self) -> Array:
        return np.flatnonzero(np.bincount(self._versions[self.needs_analysis]))

    @cached_property
    def _readings(self) -> list[str]:
        return _cleaned(self._given_readings[0])


def _cleaned(readings: Sequence[str]) -> list[str]:
    return clean_reading(one_a_line(readings)).split("\n")[:-1]
