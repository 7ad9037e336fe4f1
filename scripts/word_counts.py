"""How common each word and phrase is, for the model of doubt."""

import zlib
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from machine_labels import read_lines
from reading_sets import SETS, letters, read_set

from jvs.formats.transcripts.reader import as_batch
from jvs.jit import Array
from jvs.model.dictionary_model import Model
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.kernels.signals import FREQUENCY_BITS
from jvs.normalization.styles import PAIRS

_LONGEST_PHRASE = 3  # in words
_LEAST_COUNT = 2
_BATCH_ROWS = 8192


def count_spellings(model: Model, paths: Sequence[Path], readings: Path) -> Array:
    """Of the model's spellings in these texts, less the sets' own sentences, as the kernels read them."""
    taken = {letters(text) for name in SETS for text, _ in read_set(readings, name)}
    lines = [line for path in paths for line in read_lines(path) if letters(line) not in taken]
    normalizer, counts = BatchNormalizer(model), Counter[int]()
    for start in range(0, len(lines), _BATCH_ROWS):
        for line in normalizer.normalize(as_batch(lines[start : start + _BATCH_ROWS]), PAIRS).lines:
            words = [word.rpartition(":")[0].lower().encode() for word in line.split(" ")]
            for length in range(1, _LONGEST_PHRASE + 1):
                counts.update(
                    zlib.crc32(b"".join(words[at : at + length])) for at in range(len(words) - length + 1)
                )
    hashes, uses = np.array(list(counts.items())).T
    known = np.concatenate([model.knowledge.word_keys["spelling"], model.knowledge.phrase_keys["spelling"]])
    is_kept = (uses >= _LEAST_COUNT) & (hashes != 0) & np.isin(hashes, known)
    sizes = np.minimum(np.log2(uses[is_kept]).astype(int), (1 << FREQUENCY_BITS) - 1)
    return np.sort(hashes[is_kept] >> FREQUENCY_BITS << FREQUENCY_BITS | sizes).astype(np.uint32)
