"""A table from spellings to sounds. A lexicon is one, and so are the rules that derive words."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.trie import build_trie, find
from jvs.text.cleaning import fold_case
from jvs.text.hearing import KANA_BASE, NO_SOUND
from jvs.text.pools import as_lines, code_pool, sound_pool
from jvs.text.sounds import sound_key

MAX_SOUNDS = 255
HEAD_SOUNDS = 6
ENTRY = np.dtype(
    [
        ("sounds_at", "<i4"),
        ("target", "<i4"),  # a lexicon's word (-1 for punctuation), or a rule's next state
        ("cost", "<i2"),
        ("left", "<u2"),  # contexts for the connection matrix
        ("right", "<u2"),
        ("needs", "<u2"),  # a lexicon's conditions, as the bits below; or the number of a rule's
        ("is_clipped", "u1"),  # it ends in a ッ that a voiceless sound must follow
        ("sound_count", "u1"),
        ("head", "u1", HEAD_SOUNDS),  # the first sounds again, which saves most entries a trip to memory
    ]
)


# What a lexicon's entry can ask of its place in a row. Stored models hold these bits: never renumber them.
# The search knows more about a place, for the rules' sake: see jvs/normalization/traits.py.
UNSPOKEN = 1  # the character may go unspoken
NOT_AFTER_NUMBER = 2
AFTER_LETTER = 8  # something was said earlier, so a particle or a compound's second part can follow
NEVER = 256


class Table(NamedTuple):
    slots: Array
    entries: Array
    sounds: Array


def make_entries(readings: Sequence[str], **columns: Sequence[int]) -> tuple[Array, Array]:
    """Entries with the given columns, and the sounds that they point into."""
    sounds, starts = sound_pool(sound_key(as_lines(readings)))
    entries = np.zeros(len(readings), ENTRY)
    entries["sounds_at"] = starts[:-1]
    entries["sound_count"] = np.diff(starts) - 1
    for offset in range(HEAD_SOUNDS):
        there = sounds.take(starts[:-1] + offset, mode="clip") if len(sounds) else NO_SOUND
        entries["head"][:, offset] = np.where(offset < entries["sound_count"], there, NO_SOUND)
    for name, values in columns.items():
        entries[name] = values
    return entries, sounds


def index_entries(
    spellings: str, entries: Array, sounds: Array, roots: Array, root_count: int
) -> tuple[Table, Array]:
    """Put entries under their spellings, given one a line. Also returns their new order."""
    slots, order = build_trie(code_pool(fold_case(spellings)), roots, root_count, entries["head"][:, 0])
    return Table(slots, entries[order], sounds), order


def table_from(arrays: Mapping[str, Array]) -> Table:
    return Table(*(arrays[name] for name in Table._fields))


def entries_of(table: Table, spelling: str) -> range:
    """The entries of a lexicon that have this spelling, in any case."""
    slot = find(table.slots, fold_case(spelling))
    _, first, count, _ = table.slots[slot].item()
    return range(first, first + count) if slot >= 0 else range(0)


def sounds_of(table: Table, entry: int) -> str:
    start, count = int(table.entries["sounds_at"][entry]), int(table.entries["sound_count"][entry])
    return "".join(chr(KANA_BASE + sound) for sound in table.sounds[start : start + count].tolist())
