"""Make the 3-gram of general Japanese that `jvs correct` uses: dictionaries/weights/general.npz.

    .venv/bin/python scripts/train_general_lm.py written.txt.gz READINGS/

The sentences of the sets in READINGS/ are left out, so that they can measure what correcting spoils.
"""

import argparse
import zlib
from itertools import pairwise
from pathlib import Path

import numpy as np
from machine_labels import read_lines
from reading_sets import SETS, letters, read_set

import jvs
from jvs.correction.cutting import CLASS_COUNT, Cutter
from jvs.correction.general import GENERAL, save_general
from jvs.lm.vocabulary import UNKNOWN, word_list
from jvs.normalization.batches import BatchNormalizer

LEAST_COUNT = 3  # a rarer word stands for its class
UNSEEN_WORDS = 4  # in a class, for each that the text has


def is_held_out(line: str) -> bool:
    """For train_corrections.py, which needs right text that this model has not seen."""
    return zlib.crc32(line.encode()) % 80 == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("text", type=Path)
    parser.add_argument("readings", type=Path)
    arguments = parser.parse_args()
    taken = {letters(text) for name in SETS for text, _ in read_set(arguments.readings, name)}
    lines = [
        line for line in read_lines(arguments.text) if letters(line) not in taken and not is_held_out(line)
    ]
    cut = Cutter(BatchNormalizer()).cut(lines)
    _, firsts, which, counts = np.unique(cut.tokens["key"], True, True, True)
    classes, is_rare = cut.tokens["word_class"].astype(np.int64), counts < LEAST_COUNT
    words = list(map(str, np.where(is_rare[which], _class_keys(classes), cut.tokens["key"]).tolist()))
    model = jvs.lm.train(
        (words[start:end] for start, end in pairwise(cut.sentences.tolist())), min_counts=(1, 1, 2)
    )
    # The special words get keys that no spelling has, as the classes do.
    keys = [
        -2 * number - 2 if word[:1] == b"<" else int(word)
        for number, word in enumerate(word_list(model._vocabulary))
    ]
    class_ids = [
        keys.index(key) if key in keys else UNKNOWN for key in _class_keys(np.arange(CLASS_COUNT)).tolist()
    ]
    sizes = np.log(UNSEEN_WORDS * (1 + np.bincount(classes[firsts[is_rare]], minlength=CLASS_COUNT)))
    save_general(GENERAL, model._trie, np.array(keys), np.array(class_ids), sizes)
    print(f"Wrote {GENERAL}: {model!r}, from {len(words):,} tokens")


def _class_keys(classes: np.ndarray) -> np.ndarray:
    """Even, as no spelling's key is."""
    return 2 * classes + 4


if __name__ == "__main__":
    main()
