"""The search over a recognizer's words, as Python calls it."""

import threading

import numpy as np

from jvs.jit import Array
from jvs.model.dictionary_model import PARTS_OF_SPEECH
from jvs.model.recognizer import Recognizer
from jvs.normalization.engines.dictionary import Found, LazyEngine, written_by
from jvs.normalization.engines.recognizer.numerals import Guided, NumberWriter, as_written
from jvs.normalization.kernels.recognizer.search import search_own_words
from jvs.normalization.kernels.recognizer.tables import ANSWER, Naming, Own, Rows
from jvs.normalization.kernels.search import EXACT, NO_PATH
from jvs.normalization.kernels.word_writer import SPAN, TOKENS
from jvs.normalization.origins import ORIGINS
from jvs.text.pools import Pool, as_lines, chosen, code_pool, utf8_pool

_ANSWERS = 1 << 18


class RecognizerEngine:
    """Own words are tried alone. A row that they cannot spell is searched again, with guides."""

    def __init__(self, default: LazyEngine, recognizer: Recognizer) -> None:
        self.default, self.recognizer = default, recognizer
        conventions, lm = recognizer.conventions, recognizer.lm
        has_other_words = default.model.facts["recognizer"]["lm_only"] or not conventions.reading_mark
        ngrams = lm._trie, lm._vocabulary, not recognizer.has_lm, bool(has_other_words)
        self._shared = *recognizer.lexicon, recognizer.links, *ngrams
        self._local = threading.local()
        self._naming = Naming(
            default.model.lexicon.tokens,
            default.model.parts_of_speech,
            utf8_pool(as_lines(PARTS_OF_SPEECH * conventions.has_tags)),
            ord(conventions.reading_mark or "\0"),
            conventions.is_wide,
            utf8_pool(as_lines([*ORIGINS, "dictionary"])),
        )
        self._numbers = NumberWriter(default, conventions, self._can_spell)

    def search(self, texts: str, readings: str, style: int) -> Found:
        """Like `LazyEngine.search`."""
        pools = code_pool(texts), code_pool(readings)
        if not self.recognizer.has_lm:
            return self._with_guides(*pools, style)
        found = self._alone(*pools, style)
        is_open = found.outcomes == NO_PATH
        if not is_open.any():
            return found
        rest = self._with_guides(chosen(pools[0], is_open), chosen(pools[1], is_open), style)
        return found.filled(np.flatnonzero(is_open), rest)

    def _can_spell(self, texts: str, readings: str) -> Array:
        return self._alone(code_pool(texts), code_pool(readings), TOKENS).outcomes == EXACT  # type: ignore[no-any-return]

    def _alone(self, texts: Pool, readings: Pool, style: int) -> Found:
        return self._search(texts, as_written(texts, np.zeros(0, SPAN), b""), readings, style)

    def _with_guides(self, texts: Pool, readings: Pool, style: int) -> Found:
        return self._search(
            texts, self._numbers.rewrite(texts, self.default.spans(texts, readings)), readings, style
        )

    def _search(self, written: Pool, guided: Guided, readings: Pool, style: int) -> Found:
        count = len(written.starts) - 1
        rows = Rows(
            guided.texts,
            readings,
            written.data,
            guided.shown,
            guided.guides,
            np.append(0, np.bincount(guided.guides["row"], minlength=count).cumsum()),
            np.frombuffer(guided.said, np.uint8),
            np.empty(count, np.uint8),
        )
        if not hasattr(self._local, "own"):
            self._local.own = Own(*self._shared, np.zeros(_ANSWERS, ANSWER))
        own, tables, work = self._local.own, self.default.tables, self.default.workspace
        _, words, details = written_by(
            lambda *outputs: search_own_words(tables, own, self._naming, work, rows, style, outputs),
            [48 * len(written.data) + 16 * len(readings.data)] * 2,
        )
        return Found.of(rows.outcomes, words, details)
