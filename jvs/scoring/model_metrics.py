"""The metrics that need a model."""

from collections.abc import Collection

import numpy as np

from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.model.build import model_signature
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze, cut
from jvs.scoring.edits import distances, lengths
from jvs.scoring.lenient import lenient_errors
from jvs.scoring.pairs import INFERRED, WRONG, Pairs, picked
from jvs.scoring.respellings import load_respellings
from jvs.scoring.sentences import match_by_sound
from jvs.text.cleaning import fold_case
from jvs.text.sounds import sound_keys


class ModelMetrics:
    """Safe to share between threads."""

    def __init__(self, model: StrPath | None, metrics: Collection[str], *, identical_kana: bool) -> None:
        self._metrics, self._identical_kana = metrics, identical_kana
        self._engine = self._default_engine = BatchNormalizer(model)
        if "lenient_cer" in metrics:
            if model is not None:  # only the dictionary knows which spellings are one word
                self._default_engine = BatchNormalizer()
            self._respellings = load_respellings(self._default_engine.model)
        self.signature = model_signature(self._engine.model)

    def measure(self, pairs: Pairs) -> dict[str, Array]:
        """Each metric's errors by pair; `<metric>_total` where they are not counted over characters."""
        counts = {}
        if "kana_error_rate" in self._metrics:
            pairs.needs_analysis[:] = True
        if "ser" in self._metrics or "kana_error_rate" in self._metrics:
            counts["match"] = match_by_sound(self._engine, pairs, identical_kana=self._identical_kana)
            counts["ser"] = counts["match"] == WRONG
        if "lenient_cer" in self._metrics:
            counts["lenient_cer"] = self._lenient_errors(pairs)
        if "kana_error_rate" in self._metrics:
            counts["kana_error_rate"], counts["kana_error_rate_total"] = self._kana_errors(
                pairs, counts["match"]
            )
        if "wer" in self._metrics:
            said, heard = (
                self._words(side.texts, side.searchable) for side in (pairs.references, pairs.hypotheses)
            )
            counts["wer"], counts["wer_total"] = distances(said, heard), lengths(said)
        return counts

    def _lenient_errors(self, pairs: Pairs) -> Array:
        errors, unlike = (
            np.zeros(len(pairs.is_spelled_alike), np.int64),
            np.flatnonzero(~pairs.is_spelled_alike),
        )
        errors[unlike] = lenient_errors(
            self._respellings,
            pairs.analyzed_references,
            pairs.analysis(self._default_engine),
            pairs.analyzed_rows[unlike],
            picked(pairs.hypotheses.texts, unlike),
        )
        return errors

    def _kana_errors(self, pairs: Pairs, matches: Array) -> tuple[Array, Array]:
        said = picked(pairs.analysis(self._engine).pronunciations, pairs.analyzed_rows)
        heard = analyze(self._engine, pairs.hypotheses.searchable, pairs.hypothesis_readings).pronunciations
        said, heard = sound_keys(said), sound_keys(heard)
        is_read = np.array(
            list(map(all, zip(pairs.reference_readings, pairs.hypothesis_readings, strict=True)))
        )
        if self._identical_kana:
            for pair in np.flatnonzero(is_read).tolist():
                said[pair], heard[pair] = pairs.reference_readings[pair], pairs.hypothesis_readings[pair]
        # A right sentence is not blamed for a reading that jvs guessed.
        is_excused = np.where(pairs.is_spelled_alike, ~is_read, matches <= INFERRED)
        return distances(said, heard) * ~is_excused, lengths(said)

    def _words(self, texts: list[str], searchable: list[str]) -> list[list[str]]:
        """Cut without readings, pauses or case, so that the same characters always give the same words."""
        return cut(self._engine, texts, [fold_case(line.replace(" ", "")) for line in searchable])
