"""Search one plain row at little fixed cost. A batch of one spends nearly all its time on its arrays."""

import re
import struct
from functools import partial

import numpy as np

from jvs.jit import prepared
from jvs.normalization.engines.checked import shipped_doubt_model
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.kernels.doubt import FINDING, Check
from jvs.normalization.kernels.output import Output
from jvs.normalization.kernels.passes import ALL_PASSES
from jvs.normalization.kernels.search import Batch, search_rows
from jvs.normalization.markup import OPENER
from jvs.normalization.outcomes import PREDICTED, REVIEW
from jvs.normalization.records import STATUSES, Normalized, parse_words
from jvs.normalization.styles import FIELDS
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.pools import Pool

_MOST_CHARACTERS = 1024  # of text and reading together
_MOST_BYTES = 64 * _MOST_CHARACTERS
_MOST_FINDINGS = 32
_IS_KATAKANA = re.compile("[ァ-ヺー]*").fullmatch
# What changes with each row: the two pools' starts, and then the counts that the kernel raises.
_COUNTS = struct.Struct("4i3q")


class OneRowSearch:
    """For one thread. It gives what a batch would, or None for a row that needs more than one search."""

    def __init__(self, engine: DictionaryEngine, max_doubt: float) -> None:
        self._max_doubt, self._has_doubt = max_doubt, bool(engine.model.knowledge)
        self._characters, self._words = memoryview(bytearray(4 * _MOST_CHARACTERS)), bytearray(_MOST_BYTES)
        self._outcome, counts = bytearray(1), bytearray(_COUNTS.size)
        self._reset, self._counts = partial(_COUNTS.pack_into, counts, 0), partial(_COUNTS.unpack, counts)
        starts, sizes = np.frombuffer(counts, np.int32, 4), np.frombuffer(counts, np.int64, 3, 16)
        codes, findings = np.frombuffer(self._characters, np.uint32), np.zeros(_MOST_FINDINGS, FINDING)
        self._doubts = findings["doubt"]
        self._search = prepared(
            search_rows,
            engine.tables,
            engine.costs,
            engine.names,
            engine.workspace,
            Batch(
                Pool(codes, starts[:2]),
                Pool(codes, starts[2:]),
                np.frombuffer(self._outcome, np.uint8),
                ALL_PASSES,
            ),
            Check(*shipped_doubt_model(), findings, sizes[2:]),
            FIELDS,
            (
                Output(np.frombuffer(self._words, np.uint8), sizes[:1]),
                Output(np.zeros(0, np.uint8), sizes[1:2]),
            ),
        )

    def normalize(self, text: str, reading: str) -> Normalized | None:
        if "\n" in text or "\n" in reading:
            return None
        letters, kana = clean_text(text), reading if _IS_KATAKANA(reading) else clean_reading(reading)
        middle, end = len(letters) + 1, len(letters) + len(kana) + 2
        if end > _MOST_CHARACTERS or OPENER.search(letters):
            return None
        self._characters[: 4 * end] = f"{letters}\n{kana}\n".encode("utf-32-le")
        self._reset(0, middle, middle, end, 0, 0, 0)
        self._search()
        *_, size, _, found = self._counts()
        outcome = self._outcome[0]
        if outcome >= REVIEW or size > _MOST_BYTES or found > _MOST_FINDINGS:
            return None
        doubt = None
        if self._has_doubt and outcome != PREDICTED:
            doubt = (
                round(max(self._doubts[:found].tolist()) * 1000) / 1000 if found else 0.0
            )  # as numpy rounds
            if doubt > self._max_doubt:
                return None
        words = parse_words(self._words[: size - 1].decode())
        return Normalized(text, reading, STATUSES[outcome], words, None, None, None, None, doubt)
