"""What a model knows about readings beyond its words: longer phrases, and weights learned from text.

A *phrase* is an entry of another dictionary, such as 日曜日. The search takes it as one arc, and then writes
its *parts*, which are the model's words (日曜 and 日) or new ones.
"""

import zlib
from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.table import ENTRY, Table, table_from
from jvs.model.trie import SLOT

# A phrase's `target` is its first part. Its parts follow each other until they cover its spelling.
PART = np.dtype(
    [
        ("entry", "<i4"),  # of the lexicon; for a new word, where its sounds start in `part_sounds`
        ("length", "u1"),
        ("sound_count", "u1"),
        ("origin", "u1"),
        ("is_new", "u1"),
    ]
)
# How the weights know a word, a phrase or a rule's piece. Stored weights depend on how these are made.
KEY = np.dtype(
    [
        ("spelling", "<u4"),  # a hash; 0 for kana and punctuation, which leave no choice
        ("word", "<u4"),  # a hash of its sounds
        ("profile", "<u4"),  # the bit fields below
    ]
)
# A profile says what kind of word it is, so that what is learned carries over to words that no text had.
OTHER, COMMON_NOUN, PERSON, PLACE, OTHER_NAME, AFFIX, PIECE, USERS = range(8)
CATEGORY = 0b111
LENGTH_SHIFT, LENGTH = 3, 0b111 << 3  # in characters, up to 7
PARTS_SHIFT, PARTS = 6, 0b11 << 6  # 0 for a word of the lexicon; for a phrase its parts, up to 3
COST_SHIFT, COST = 8, 0b111 << 8  # its own cost, in steps
VOICED = 1 << 11  # it is another reading of its spelling, voiced as a compound's second part
RIVAL = 1 << 12  # a phrase whose spelling is also a word, with another reading
HAS_NEW_PART = 1 << 13
NATIVE, SINO_JAPANESE = 1 << 14, 1 << 15  # its stratum, for a word of the lexicon
GRADES_SHIFT, GRADE_BITS = 16, 4  # what each other dictionary says of this reading
MOST_SOURCES = 4
GRADES = 0xFFFF << GRADES_SHIFT


class Knowledge(NamedTuple):
    phrases: Table
    parts: Array
    part_sounds: Array
    phrase_keys: Array  # by entry of `phrases`
    word_keys: Array  # by entry of the lexicon
    weights: Array  # each feature's key and weight in one number: see normalization/kernels/weights.py

    def arrays(self) -> dict[str, Array]:
        phrases = {f"phrase-{name}": array for name, array in self.phrases._asdict().items()}
        return phrases | {name.replace("_", "-"): getattr(self, name) for name in self._fields[1:]}

    def with_entries(self, keys: Array, order: Array) -> "Knowledge":
        """After the lexicon has gained entries with these keys, and all have been put in this order."""
        parts = self.parts.copy()
        is_word = parts["is_new"] == 0
        parts["entry"][is_word] = np.argsort(order)[parts["entry"][is_word]]
        return self._replace(parts=parts, word_keys=np.concatenate([self.word_keys, keys])[order])


def no_knowledge() -> Knowledge:
    """Empty arrays, so that one compiled search serves models with knowledge and without."""
    phrases = Table(np.zeros(1, SLOT), np.zeros(0, ENTRY), np.zeros(0, np.uint8))
    keys = np.zeros(0, KEY)
    return Knowledge(phrases, np.zeros(0, PART), np.zeros(0, np.uint8), keys, keys, np.zeros(0, np.int64))


def knowledge_from(arrays: Mapping[str, Array]) -> Knowledge:
    phrases = table_from({name: arrays[f"phrase-{name}"] for name in Table._fields})
    return Knowledge(phrases, *(arrays[name.replace("_", "-")] for name in Knowledge._fields[1:]))


def make_keys(spellings: Iterable[str], sounds: Iterable[str], profiles: Array) -> Array:
    """`spellings` are in lower case, and empty where there is nothing to weigh; `sounds` are sound keys."""
    keys = np.zeros(len(profiles), KEY)
    for field, strings in (("spelling", spellings), ("word", sounds)):
        keys[field] = np.fromiter(map(zlib.crc32, map(str.encode, strings)), np.uint32, len(keys))
    keys["profile"] = profiles
    return keys
