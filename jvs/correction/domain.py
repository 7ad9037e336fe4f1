"""What is known of a domain: its words, how they sound, and a 3-gram of its text."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from jvs.correction.general import general_model
from jvs.correction.keys import key_table
from jvs.correction.sound_trie import SoundTrie
from jvs.errors import ModelError, option, worded
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.lm.trie import Trie
from jvs.text.pools import Pool, string_at

KIND, FORMAT = "adapted domain", 1
# What a word takes from its first token.
AS_TOKEN = [("key", "<i8"), ("cost", "<i2"), ("length", "<i2"), ("word_class", "u1"), ("scripts", "u1")]
WORD = np.dtype(
    [
        *AS_TOKEN,
        ("count", "<u2"),  # in the text, up to what fits
        ("id", "<i4"),  # in the domain's 3-gram; UNKNOWN if the word is only listed
        # These two are found again when a stored domain is opened, since the general model may have changed.
        ("general_id", "<i4"),
        ("class_cost", "<f4"),
        ("is_listed", "<i4"),
    ]
)


class Domain(NamedTuple):
    words: Array
    keys: Array  # a table from a word's key to its number
    spellings: Pool  # UTF-8
    sounds: SoundTrie
    lm: Trie
    facts: dict[str, Any]  # sentences, tokens, singletons and listed

    def spelling(self, word: int) -> str:
        return string_at(self.spellings, word)

    @property
    def has_text(self) -> bool:
        return bool(self.facts["tokens"])


def make_domain(words: Array, spellings: Pool, sounds: SoundTrie, lm: Trie, facts: dict[str, Any]) -> Domain:
    words["general_id"], words["class_cost"] = general_model().words_of(words)
    return Domain(words, key_table(words["key"]), spellings, sounds, lm, facts)


def save_domain(
    domain: Domain, folder: Path, settings: Mapping[str, Any], files: Mapping[str, bytes]
) -> None:
    parts: dict[str, NamedTuple] = {"spellings": domain.spellings, "sounds": domain.sounds, "lm": domain.lm}
    arrays = {
        f"{name}-{field}": array for name, part in parts.items() for field, array in part._asdict().items()
    }
    facts = {**domain.facts, "settings": dict(settings)}
    write_folder(folder, KIND, Stored(FORMAT, facts, {"words": domain.words, **arrays}), files)


def load_domain(folder: Path) -> Domain:
    """Its facts have the `settings` that it was saved with."""
    if (folder / "adapted.arpa").exists():
        remedy = "run " + worded(python="jvs.adapt", command_line="jvs adapt") + " without " + option("model")
        raise ModelError(f"{folder} holds a recognizer's adapted LM, which cannot correct; " + remedy)
    _, facts, arrays = read_folder(folder, KIND, FORMAT)
    spellings = Pool(*(arrays[f"spellings-{field}"] for field in Pool._fields))
    sounds = SoundTrie(*(arrays[f"sounds-{field}"] for field in SoundTrie._fields))
    lm = Trie(*(arrays[f"lm-{field}"] for field in Trie._fields))
    return make_domain(arrays["words"].copy(), spellings, sounds, lm, facts)
