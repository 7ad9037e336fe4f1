"""The recognizer engine: a recognizer's own words, under its n-gram model."""

import threading

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import PARTS_OF_SPEECH
from jvs.model.recognizer import Recognizer
from jvs.normalization.engines.buffers import written_by
from jvs.normalization.engines.dictionary import DictionaryEngine, Spans
from jvs.normalization.engines.protocol import SearchOutput
from jvs.normalization.engines.recognizer.lattice import RecognizerLattice
from jvs.normalization.engines.recognizer.numerals import NumberWriter, Rewritten, as_written
from jvs.normalization.engines.row_graph import RowGraph
from jvs.normalization.kernels.recognizer.search import search_own_words
from jvs.normalization.kernels.recognizer.tables import ANSWER, Naming, RecognizerTables, Rows
from jvs.normalization.origins import ORIGINS
from jvs.normalization.outcomes import EXACT, NO_PATH
from jvs.normalization.records import parse_words
from jvs.normalization.styles import ARCS, SPAN, TOKENS
from jvs.text.pools import Pool, as_lines, chosen, code_pool, utf8_pool

_ANSWERS = 1 << 18


class RecognizerEngine:
    """Own words are tried alone. A row that they cannot spell is searched again, with fallbacks.

    A row without a reading always gets fallbacks, since they are the default model's prediction.
    """

    def __init__(self, default: DictionaryEngine, recognizer: Recognizer) -> None:
        self.default, self.recognizer = default, recognizer
        conventions, lm = recognizer.conventions, recognizer.lm
        self.follows_predictions = bool(default.model.knowledge)
        has_other_words = default.model.facts["recognizer"]["lm_only"] or not conventions.reading_mark
        ngrams = (
            lm._trie,
            lm._vocabulary,
            not recognizer.has_lm,
            self.follows_predictions,
            bool(has_other_words),
        )
        self._shared = *recognizer.lexicon, recognizer.links, *ngrams
        self._local = threading.local()
        self._naming = Naming(
            default.model.lexicon.tokens,
            default.model.parts_of_speech,
            utf8_pool(as_lines(PARTS_OF_SPEECH if conventions.has_tags else ())),
            ord(conventions.reading_mark or "\0"),
            conventions.is_wide,
            utf8_pool(as_lines(ORIGINS)),
        )
        self._numbers = NumberWriter(default, conventions, self._can_spell)

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        return self.search_with(code_pool(texts), code_pool(readings), style, None)

    def search_with(self, texts: Pool, readings: Pool, style: int, spans: Spans | None) -> SearchOutput:
        pools = texts, readings
        if not self.recognizer.has_lm:
            return self._with_fallbacks(*pools, style, spans)
        has_reading = np.diff(pools[1].starts) > 1
        if has_reading.all() or not self.follows_predictions:
            found = self._alone(*pools, style)
        else:
            found = SearchOutput(np.full(len(has_reading), NO_PATH, np.uint8), b"\n" * len(has_reading), {})
            read = self._alone(chosen(pools[0], has_reading), chosen(pools[1], has_reading), style)
            found = found.filled(np.flatnonzero(has_reading), read)
        is_open = found.outcomes == NO_PATH
        if not is_open.any():
            return found
        spans = spans and spans.chosen(is_open)
        rest = self._with_fallbacks(chosen(pools[0], is_open), chosen(pools[1], is_open), style, spans)
        return found.filled(np.flatnonzero(is_open), rest)

    def lattice(self, text: str, reading: str) -> RecognizerLattice:
        words = parse_words(self.search(text + "\n", reading + "\n", ARCS).lines[0])
        work = self.default.workspace
        is_kept = work.arcs["is_kept"][: work.sizes["arcs"][0]] == 1
        lm_words = work.scratch[: len(is_kept)][is_kept].tolist()
        return RecognizerLattice(RowGraph.copied_from(work, reading), words, lm_words, self.recognizer.lm)

    def _can_spell(self, texts: str, readings: str) -> Array:
        return self._alone(code_pool(texts), code_pool(readings), TOKENS).outcomes == EXACT  # type: ignore[no-any-return]

    def _alone(self, texts: Pool, readings: Pool, style: int) -> SearchOutput:
        return self._search(texts, as_written(texts, np.zeros(0, SPAN), b""), readings, style)

    def _with_fallbacks(self, texts: Pool, readings: Pool, style: int, spans: Spans | None) -> SearchOutput:
        rewritten = self._numbers.rewrite(texts, spans or self.default.spans(texts, readings))
        return self._search(texts, rewritten, readings, style)

    def _search(self, written: Pool, rewritten: Rewritten, readings: Pool, style: int) -> SearchOutput:
        count = len(written.starts) - 1
        rows = Rows(
            rewritten.texts,
            readings,
            written.data,
            rewritten.shown,
            rewritten.fallbacks,
            np.append(0, np.bincount(rewritten.fallbacks["row"], minlength=count).cumsum()),
            np.frombuffer(rewritten.pronunciations, np.uint8),
            np.empty(count, np.uint8),
        )
        if not hasattr(self._local, "tables"):
            self._local.tables = RecognizerTables(*self._shared, np.zeros(_ANSWERS, ANSWER))
        recognizer, tables, work = self._local.tables, self.default.tables, self.default.workspace
        _, words, details = written_by(
            lambda *outputs: search_own_words(tables, recognizer, self._naming, work, rows, style, outputs),
            [48 * len(written.data) + 16 * len(readings.data)] * 2,
        )
        return SearchOutput.of(rows.outcomes, words, details)
