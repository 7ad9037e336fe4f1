"""Search one row at a time, in buffers that stay where they are."""

from codecs import utf_32_le_encode

import numpy as np

from jvs.jit import prepared
from jvs.normalization.engines.dictionary import _NO_CHECK, DictionaryEngine
from jvs.normalization.kernels.output import Output
from jvs.normalization.kernels.passes import ALL_PASSES
from jvs.normalization.kernels.search import Batch, search_rows
from jvs.normalization.outcomes import MAX_READING, MAX_TEXT
from jvs.normalization.styles import SPANS
from jvs.text.pools import Pool

_ROOM = 1 << 15  # bytes of each output


class RowSpans:
    """`DictionaryEngine.spans` for one row, at a fixed cost of about 2 µs. For its maker's thread alone."""

    def __init__(self, engine: DictionaryEngine) -> None:
        self._engine = engine
        texts, readings = (
            Pool(np.zeros(longest + 1, np.uint32), np.zeros(2, np.int32))
            for longest in (MAX_TEXT, MAX_READING)
        )
        outcomes, sizes = np.zeros(1, np.uint8), np.zeros(2, np.int64)
        outputs = Output(np.zeros(_ROOM, np.uint8), sizes[:1]), Output(np.zeros(_ROOM, np.uint8), sizes[1:])
        fixed = engine.tables, engine.costs, engine.names, engine.workspace
        self._search, self._search_once = (
            prepared(search_rows, *fixed, Batch(texts, readings, outcomes, passes), _NO_CHECK, SPANS, outputs)
            for passes in (ALL_PASSES, 1)
        )
        # A memoryview is read and written several times as fast as an array.
        self._text, self._reading = texts.data.data.cast("B"), readings.data.data.cast("B")
        self._text_starts, self._reading_starts = texts.starts.data, readings.starts.data
        self._outcomes, self._sizes = outcomes.data, sizes.data
        self._words, self._pronunciation = (output.data.data for output in outputs)

    def search(self, text: str, reading: str, first_pass_only: bool = False) -> tuple[int, bytes, bytes]:
        """For a cleaned row without its line feed: the outcome, the SPANs, and the line of pronunciation."""
        text_size, reading_size, sizes = len(text), len(reading), self._sizes
        if text_size <= MAX_TEXT and reading_size <= MAX_READING:
            self._text[: 4 * text_size + 4] = utf_32_le_encode(text + "\n", "surrogatepass")[0]
            if reading:
                self._reading[: 4 * reading_size] = utf_32_le_encode(reading, "surrogatepass")[0]
            self._text_starts[1], self._reading_starts[1] = text_size + 1, reading_size + 1
            sizes[0] = sizes[1] = 0
            (self._search_once if first_pass_only else self._search)()
            words, sounds = sizes[0], sizes[1]
            if words <= _ROOM and sounds <= _ROOM:
                return (
                    self._outcomes[0],
                    self._words[:words].tobytes(),
                    self._pronunciation[:sounds].tobytes(),
                )
        found = self._engine.spans(text + "\n", reading + "\n", first_pass_only=first_pass_only)
        return int(found.outcomes[0]), found.words.tobytes(), found.pronunciations
