"""The model, as the metrics that need one use it."""

import threading
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.model.build import base_model, model_signature
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import Analysis, analyze, cut, words_of
from jvs.scoring.asides import may_have_asides, without_asides
from jvs.scoring.compared import Compared, Lines
from jvs.scoring.edits import MATCHED, reference_marks
from jvs.scoring.folding import Folded
from jvs.scoring.kinds import KINDS
from jvs.scoring.lenient import judge
from jvs.scoring.lenient_pieces import are_long, in_pieces
from jvs.scoring.pairs import INFERRED, WRONG, Pairs, picked
from jvs.scoring.respellings import load_respellings
from jvs.scoring.sentences import accept_same_words, match_by_sound, refuse_fused_numbers
from jvs.text.cleaning import fold_case
from jvs.text.pools import one_a_line


class Findings(NamedTuple):
    matches: Array  # by pair
    kinds: Array  # character errors by kind, in the order of KINDS (so `spelling` first), and by pair


class ScoringModel:
    """Safe to share between threads: what it learns about a batch is kept in that batch's `Pairs`."""

    def __init__(self, model: StrPath | None, *, identical_kana: bool, needs_respellings: bool) -> None:
        self.identical_kana, self._local = identical_kana, threading.local()
        self.engine = self.default_engine = BatchNormalizer(model)
        if needs_respellings:
            if model is not None:  # only the dictionary knows which spellings are one word
                self.default_engine = BatchNormalizer(None if self.engine.model.knowledge else base_model())
            self._respellings = load_respellings(self.default_engine.model)
        self.signature = model_signature(self.engine.model)

    def analyze(self, side: Folded, readings: list[str]) -> Analysis:
        """The words and the pronunciation of each sentence. A reading may be empty."""
        return analyze(self.engine, side.searchable, readings)

    def matches(self, pairs: Pairs) -> Array:
        """How each pair matches: SPELLING, PRONUNCIATION, INFERRED or WRONG."""
        if pairs.sound_matches is None:
            pairs.sound_matches = self._findings(pairs).matches
        return pairs.sound_matches

    def pronunciations(self, pairs: Pairs) -> tuple[list[str], list[str]]:
        """Of the references and of the hypotheses, in katakana. A missing reading is predicted."""
        hypotheses = self.analyze(pairs.hypotheses, pairs.hypothesis_readings)
        return pairs.reference_pronunciations(self.engine), hypotheses.pronunciations

    def words(self, side: Folded) -> list[list[str]]:
        """Cut without readings, pauses or case, so that the same characters always give the same words."""
        return cut(self.engine, side.texts, [fold_case(line.replace(" ", "")) for line in side.searchable])

    def error_kinds(self, pairs: Pairs) -> dict[str, Array]:
        """Each pair's character errors by kind. Lenient CER counts all but those of `spelling`."""
        return dict(zip(KINDS, self._findings(pairs).kinds, strict=True))

    @property
    def compared(self) -> Compared:
        """This thread's, which holds the pairs that were judged last."""
        try:
            return self._local.compared  # type: ignore[no-any-return]
        except AttributeError:
            compared = self._local.compared = Compared(self._respellings)
            return compared

    def judge(self, pairs: Pairs, different: Array) -> Array:
        """The lenient errors of some pairs that are not spelled alike, in the default model's words."""
        analysis, edits, compared = pairs.analysis(self.default_engine), pairs.alignments, self.compared
        compared.load(
            _lines(pairs.references, different, map(reference_marks, picked(edits.operations, different))),
            _lines(pairs.hypotheses, different, picked(edits.hypothesis_marks, different)),
            picked(pairs.reference_readings, different),
            words_of(analysis, pairs.analyzed_rows[different]).tobytes(),
            analysis.pronunciation_bytes,
        )
        return np.array(judge(self.default_engine, compared))

    def _findings(self, pairs: Pairs) -> Findings:
        if pairs.findings is None:
            pairs.findings = self._find(pairs)
            if not pairs.raw:
                self._forgive_asides(pairs, pairs.findings)
        return pairs.findings

    def _find(self, pairs: Pairs) -> Findings:
        kinds, is_long = np.zeros((len(KINDS), len(pairs)), np.int64), are_long(pairs)
        whole = np.flatnonzero(~pairs.is_spelled_alike & ~is_long)
        is_respelled = np.zeros(len(pairs), bool)
        if len(whole):
            is_respelled[whole] = self.judge(pairs, whole) == 0
        matches = match_by_sound(self.engine, pairs, is_respelled, identical_kana=self.identical_kana)
        refuse_fused_numbers(pairs, matches)
        if len(whole):
            counted = self.compared.count_kinds((matches[whole] != WRONG).tobytes())
            kinds[:, whole] = np.reshape(counted, (len(whole), len(KINDS))).T
        for pair in np.flatnonzero(~pairs.is_spelled_alike & is_long).tolist():
            kinds[1:, pair] = self._findings(in_pieces(pairs, pair)).kinds[1:].sum(axis=1)
            kinds[0, pair] = pairs.character_errors[pair] - kinds[1:, pair].sum()
        accept_same_words(self.engine, pairs, matches, np.flatnonzero(~kinds[1:].any(axis=0)))
        return Findings(matches, kinds)

    def _forgive_asides(self, pairs: Pairs, findings: Findings) -> None:
        """A pair with ruby or a speaker's name is also tried without, and keeps the better result."""
        sides = pairs.given_texts
        rows = np.union1d(*map(may_have_asides, sides)).astype(np.int64)
        if not len(rows := rows[~(pairs.is_spelled_alike | are_long(pairs))[rows]]):
            return
        changes = [
            without_asides(self.default_engine, self._respellings, picked(side, rows)) for side in sides
        ]
        if not (changed := sorted(changes[0] | changes[1])):
            return
        references, hypotheses = (
            ([change.get(number, side[rows[number]]) for number in changed], picked(readings, rows[changed]))
            for change, side, readings in zip(
                changes, sides, (pairs.reference_readings, pairs.hypothesis_readings), strict=True
            )
        )
        rows = rows[changed]
        found = self._find(Pairs(references, np.arange(len(rows)), hypotheses, raw=False))
        found.kinds[0] = pairs.character_errors[rows] - found.kinds[1:].sum(axis=0)
        is_better = found.kinds[0] > findings.kinds[0, rows]
        findings.kinds[:, rows[is_better]] = found.kinds[:, is_better]
        findings.matches[rows[(findings.matches[rows] == WRONG) & (found.matches != WRONG)]] = INFERRED


def _lines(side: Folded, chosen: Array, marks: Iterable[str]) -> Lines:
    return (
        one_a_line(picked(side.texts, chosen)),
        MATCHED.join(marks) + MATCHED,
        picked(side.searchable, chosen),
    )
