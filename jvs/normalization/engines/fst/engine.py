"""The fst engine: every row that another engine accepts is composed again, with pynini."""

import numpy as np

from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.fst.composition import best_path
from jvs.normalization.engines.fst.recognizer import best_words
from jvs.normalization.engines.protocol import Lattice, SearchOutput, outcome_for
from jvs.normalization.engines.recognizer.engine import RecognizerEngine
from jvs.normalization.outcomes import NO_PATH, REVIEW
from jvs.normalization.records import format_words


class FstEngine:
    def __init__(self, base: DictionaryEngine | RecognizerEngine) -> None:
        self._base = base

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        """For the rows that `base` flags the composition is empty, and `base` has said why."""
        output = self._base.search(texts, readings, style)
        pairs = list(zip(texts.split("\n"), readings.split("\n"), strict=True))
        consistent = np.flatnonzero(output.outcomes < REVIEW).tolist()
        return output.replacing({index: self._compose(*pairs[index], style) for index in consistent})

    def lattice(self, text: str, reading: str) -> Lattice:
        return self._base.lattice(text, reading)

    def _compose(self, text: str, reading: str, style: int) -> tuple[int, str]:
        if isinstance(self._base, RecognizerEngine):
            words = best_words(self._base, text, reading)
            return outcome_for(words, reading), format_words(words, style)
        path = best_path(self._base, text, reading)
        return (path.outcome, format_words(path.words, style)) if path else (NO_PATH, "")
