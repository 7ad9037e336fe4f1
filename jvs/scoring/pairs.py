"""A batch of references, each beside one hypothesis, with what several metrics need of them."""

from collections.abc import Sequence
from functools import cached_property
from operator import eq, itemgetter
from typing import TYPE_CHECKING, NamedTuple, TypeVar

import numpy as np

from jvs.jit import Array
from jvs.scoring.edits import find_edits
from jvs.scoring.folding import Folded, fold
from jvs.scoring.unspoken import spoken_text
from jvs.text.cleaning import clean_reading
from jvs.text.pools import one_a_line

if TYPE_CHECKING:
    from jvs.normalization.batches import BatchNormalizer
    from jvs.scoring.analysis import Analysis
    from jvs.scoring.model_metrics import Findings

T = TypeVar("T")
MATCHES = ("spelling", "pronunciation", "inferred", "wrong")
SPELLING, PRONUNCIATION, INFERRED, WRONG = range(len(MATCHES))
Columns = tuple[Sequence[str], Sequence[str]]  # texts and readings


def picked(items: Sequence[T], indices: Array) -> list[T]:
    if len(indices) and (np.diff(indices) == 1).all():
        return list(items[indices[0] : indices[-1] + 1])
    return list(itemgetter(*indices.tolist())(items)) if len(indices) else []  # one index is a run, above


class PairCounts(NamedTuple):
    """What a metric counts: whole numbers or booleans, one for each pair."""

    errors: Array
    totals: Array | None = None  # only for a metric that is Per.OWN_UNIT


class Pairs:
    """`reference_rows` has each pair's place in `references`; pairs that share one share its analysis."""

    #: Set by `match_by_sound`: the pairs that it judged again, without a reading that contradicts its text.
    rejudged: "tuple[Array, Pairs] | None" = None

    def __init__(self, references: Columns, reference_rows: Array, hypotheses: Columns, *, raw: bool) -> None:
        used, rows = np.unique(reference_rows, return_inverse=True)
        self.raw, self._given_texts = raw, (picked(references[0], used), hypotheses[0])
        folded = fold(self._given_texts[0], raw=raw)
        self._texts, self._rows = folded, rows
        self._given_readings = picked(references[1], used), hypotheses[1]
        self._analyses: dict[BatchNormalizer, Analysis] = {}
        self.references = Folded(picked(folded.texts, rows), lambda: picked(folded.searchable, rows))
        self.hypotheses = fold(hypotheses[0], raw=raw)
        self.is_spelled_alike = np.fromiter(map(eq, self.references.texts, self.hypotheses.texts), bool)
        self.alignments = find_edits(self.references.texts, self.hypotheses.texts, raw=raw)
        #: Substitutions, deletions and insertions of characters.
        self.edits = self.alignments.counts
        self.character_errors: Array = np.sum(self.edits, axis=0)
        #: Set once a metric has asked the model how the pairs match.
        self.sound_matches: Array | None = None
        #: Set by lenient CER: the character errors of each kind.
        self.error_kinds: dict[str, Array] = {}
        #: What the model has found out, whichever metric asked first.
        self.findings: Findings | None = None

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def matches(self) -> Array:
        """How each pair matches, as far as the metrics have found out."""
        if self.sound_matches is None:
            return np.where(self.is_spelled_alike, SPELLING, WRONG)
        return self.sound_matches

    @property
    def given_texts(self) -> tuple[Sequence[str], Sequence[str]]:
        """Each pair's reference and hypothesis, before folding."""
        return picked(self._given_texts[0], self._rows), self._given_texts[1]

    @cached_property
    def reference_readings(self) -> list[str]:
        return picked(self._readings, self._rows)

    @cached_property
    def hypothesis_readings(self) -> list[str]:
        return cleaned_readings(self._given_readings[1])

    @cached_property
    def analyzed_rows(self) -> Array:
        """Each pair's row in `analysis`, unless it is spelled alike."""
        return np.searchsorted(self._analyzed, self._rows)

    def analysis(self, engine: "BatchNormalizer") -> "Analysis":
        """Of the references whose hypotheses differ. Most metrics have nothing to ask about the others."""
        from jvs.scoring.analysis import analyze

        if engine not in self._analyses:
            searchable = picked(self._texts.searchable, self._analyzed)
            self._analyses[engine] = analyze(engine, searchable, picked(self._readings, self._analyzed))
        return self._analyses[engine]

    def analyzed_references(self, engine: "BatchNormalizer", chosen: Array) -> tuple[list[str], Array]:
        """For some pairs that differ, the `pronunciations` and `is_explained` of their references."""
        from jvs.scoring.analysis import analyze

        if engine in self._analyses:
            whole, rows = self._analyses[engine], self.analyzed_rows[chosen]
            return picked(whole.pronunciations, rows), whole.is_explained[rows]
        found = analyze(
            engine, picked(self.references.searchable, chosen), picked(self.reference_readings, chosen)
        )
        return found.pronunciations, found.is_explained

    def reference_pronunciations(self, engine: "BatchNormalizer") -> list[str]:
        """For every pair. Only the references that `analysis` leaves out are analyzed here."""
        from jvs.scoring.analysis import analyze

        others = np.delete(np.arange(len(self._readings)), self._analyzed)
        rest = analyze(engine, picked(self._texts.searchable, others), picked(self._readings, others))
        pronunciations = self.analysis(engine).pronunciations + rest.pronunciations
        places = np.argsort(np.concatenate([self._analyzed, others]))
        return picked(pronunciations, places[self._rows])

    @cached_property
    def _analyzed(self) -> Array:
        return np.flatnonzero(np.bincount(self._rows[~self.is_spelled_alike]))

    @cached_property
    def _readings(self) -> list[str]:
        return cleaned_readings(self._given_readings[0])


def cleaned_readings(readings: Sequence[str]) -> list[str]:
    lines = one_a_line(readings)
    if any(opener in lines for opener in "(（<[{【"):
        lines = spoken_text(lines)
    return clean_reading(lines).split("\n")[:-1]
