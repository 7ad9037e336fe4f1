"""The model, as the metrics that need one use it."""

from jvs.formats.files.streams import StrPath
from jvs.jit import Array
from jvs.model.build import base_model, model_signature
from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import Analysis, analyze, cut
from jvs.scoring.folding import Folded
from jvs.scoring.pairs import Pairs
from jvs.scoring.respellings import Respellings, load_respellings
from jvs.scoring.sentences import match_by_sound
from jvs.text.cleaning import fold_case


class ScoringModel:
    """Safe to share between threads: what it learns about a batch is kept in that batch's `Pairs`."""

    def __init__(self, model: StrPath | None, *, identical_kana: bool, needs_respellings: bool) -> None:
        self.identical_kana = identical_kana
        self._engine = self._default_engine = BatchNormalizer(model)
        if needs_respellings:
            if model is not None:  # only the dictionary knows which spellings are one word
                self._default_engine = BatchNormalizer(None if self._engine.model.knowledge else base_model())
            self._respellings = load_respellings(self._default_engine.model)
        self.signature = model_signature(self._engine.model)

    def analyze(self, side: Folded, readings: list[str]) -> Analysis:
        """The words and the pronunciation of each sentence. A reading may be empty."""
        return analyze(self._engine, side.searchable, readings)

    def matches(self, pairs: Pairs) -> Array:
        """How each pair matches: SPELLING, PRONUNCIATION, INFERRED or WRONG."""
        if pairs.sound_matches is None:
            pairs.sound_matches = match_by_sound(self._engine, pairs, identical_kana=self.identical_kana)
        return pairs.sound_matches

    def pronunciations(self, pairs: Pairs) -> tuple[list[str], list[str]]:
        """Of the references and of the hypotheses, in katakana. A missing reading is predicted."""
        hypotheses = self.analyze(pairs.hypotheses, pairs.hypothesis_readings)
        return pairs.reference_pronunciations(self._engine), hypotheses.pronunciations

    def words(self, side: Folded) -> list[list[str]]:
        """Cut without readings, pauses or case, so that the same characters always give the same words."""
        return cut(self._engine, side.texts, [fold_case(line.replace(" ", "")) for line in side.searchable])

    @property
    def respellings(self) -> Respellings:
        """Of the default model's words. For a metric with `needs_respellings`."""
        return self._respellings

    def default_analysis(self, pairs: Pairs) -> Analysis:
        """`pairs.analyzed_references` in the words that `respellings` is about."""
        return pairs.analysis(self._default_engine)
