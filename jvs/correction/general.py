"""A 3-gram of general Japanese, against which a domain is weighed. scripts/train_general_lm.py makes it.

It knows its common words by their keys, and the others by their classes.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.correction.cutting import DERIVED
from jvs.correction.keys import ABSENT, key_table, numbers_of
from jvs.jit import Array
from jvs.lm.trie import Trie, link_suffixes
from jvs.model.dictionary_model import PARTS_OF_SPEECH
from jvs.normalization import origins
from jvs.text.tables import FOLDER

GENERAL = FOLDER / "weights" / "general.npz"
RARE_NOUN = PARTS_OF_SPEECH.index("名詞")  # a class
_STEP = 0.03  # of a stored logarithm
# Within its class, a word of the lexicon is as likely as its cost says, and a derived one as its letters.
_COSTS_A_NAT, _USUAL_COST = 1500, 7000
_NATS_A_LETTER = {origins.KANA: 3.0, origins.LATIN: 2.5, origins.KANJI: 6.0}
_NATS_A_NEW_WORD, _NATS_A_LISTED_NAME, _MOST_NATS = 3.0, 12.0, 100.0


class General(NamedTuple):
    trie: Trie
    keys: Array  # a table from a word's key to its id
    class_ids: Array
    class_sizes: Array  # the natural logarithm of how many words share each class

    def words_of(self, tokens: Array) -> tuple[Array, Array]:
        """For tokens, or a domain's words: each one's id, and if that is a class's, its cost within it."""
        ids, classes = numbers_of(self.keys, tokens["key"]), tokens["word_class"]
        within = self.class_sizes[classes] + np.maximum(
            (tokens["cost"] - float(_USUAL_COST)) / _COSTS_A_NAT, -2
        )
        within[classes >= DERIVED] = _NATS_A_LISTED_NAME
        for origin, nats in _NATS_A_LETTER.items():
            is_such = classes == DERIVED + origin
            within[is_such] = _NATS_A_NEW_WORD + nats * tokens["length"][is_such]
        return np.where(ids == ABSENT, self.class_ids[classes], ids), np.where(
            ids == ABSENT, np.minimum(within, _MOST_NATS), 0
        )


@cache
def general_model(path: Path = GENERAL) -> General:
    with np.load(path, allow_pickle=False) as stored:
        firsts = stored["firsts"]
        trie = Trie(
            firsts,
            stored["words"].astype(np.uint32),
            stored["probabilities"] * np.float32(-_STEP),
            stored["backoffs"] * np.float32(-_STEP),
            np.cumsum(np.append(firsts[1], stored["child_counts"])).astype(np.uint32),
            np.zeros(firsts[-2] - firsts[2], np.uint32),
        )
        link_suffixes(trie)
        return General(trie, key_table(stored["keys"]), stored["class_ids"], stored["class_sizes"])


def save_general(path: Path, trie: Trie, keys: Array, class_ids: Array, class_sizes: Array) -> None:
    """`keys` are by id. Logarithms are rounded to a byte, which halves the file."""
    np.savez_compressed(
        path,
        firsts=trie.firsts,
        words=trie.words.astype(np.uint16),
        probabilities=np.round(trie.probabilities / -_STEP).clip(0, 255).astype(np.uint8),
        backoffs=np.round(trie.backoffs / -_STEP).clip(-128, 127).astype(np.int8),
        child_counts=np.diff(trie.children).astype(np.uint16),
        keys=keys,
        class_ids=class_ids,
        class_sizes=class_sizes,
    )
