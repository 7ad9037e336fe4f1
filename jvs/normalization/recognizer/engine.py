"""The search over a recognizer's words, as Python calls it."""

from itertools import compress

import numpy as np

from jvs.jit import Array
from jvs.model.model import PARTS_OF_SPEECH
from jvs.model.recognizer import Recognizer
from jvs.normalization.lazy import Found, LazyEngine, written_by
from jvs.normalization.origins import ORIGINS
from jvs.normalization.recognizer.numerals import Guided, NumberWriter
from jvs.normalization.recognizer.search import search_own_words
from jvs.normalization.recognizer.tables import Naming, Own, Rows
from jvs.normalization.search import EXACT, NO_PATH
from jvs.normalization.spelling import SPAN, TOKENS
from jvs.text.pools import as_lines, code_points, code_pool, utf8_pool


class RecognizerEngine:
    """Own words are tried alone. A row that they cannot spell is searched again, with guides."""

    def __init__(self, default: LazyEngine, recognizer: Recognizer) -> None:
        self.default, self.recognizer = default, recognizer
        conventions, lm = recognizer.conventions, recognizer.lm
        self._own = Own(
            *recognizer.lexicon, recognizer.links, lm._trie, lm._vocabulary, not recognizer.has_lm
        )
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
        if not self.recognizer.has_lm:
            return self._with_guides(texts, readings, style)
        found = self._alone(texts, readings, style)
        is_open = found.outcomes == NO_PATH
        if not is_open.any():
            return found
        chosen = is_open.tolist()
        rest = (as_lines(list(compress(lines.split("\n"), chosen))) for lines in (texts, readings))
        return found.filled(np.flatnonzero(is_open), self._with_guides(next(rest), next(rest), style))

    def _can_spell(self, texts: str, readings: str) -> Array:
        return self._alone(texts, readings, TOKENS).outcomes == EXACT  # type: ignore[no-any-return]

    def _alone(self, texts: str, readings: str, style: int) -> Found:
        unguided = Guided(texts, np.arange(len(texts) + 1, dtype=np.int32), np.zeros(0, SPAN), b"")
        return self._search(texts, unguided, readings, style)

    def _with_guides(self, texts: str, readings: str, style: int) -> Found:
        return self._search(
            texts, self._numbers.rewrite(texts, self.default.spans(texts, readings)), readings, style
        )

    def _search(self, written: str, guided: Guided, readings: str, style: int) -> Found:
        texts = code_pool(guided.texts)
        count = len(texts.starts) - 1
        rows = Rows(
            texts,
            code_pool(readings),
            texts.data if written is guided.texts else code_points(written),
            guided.shown,
            guided.guides,
            np.searchsorted(guided.guides["row"], np.arange(count + 1)),
            np.frombuffer(guided.said, np.uint8),
            np.empty(count, np.uint8),
        )
        tables, work = self.default.tables, self.default.workspace
        _, words, details = written_by(
            lambda *outputs: search_own_words(tables, self._own, self._naming, work, rows, style, outputs),
            [48 * len(written) + 16 * len(readings)] * 2,
        )
        return Found.of(rows.outcomes, words, details)
