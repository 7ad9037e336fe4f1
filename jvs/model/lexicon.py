"""A model's words, as flat arrays."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.table import UNSPOKEN, Table, index_entries, make_entries, table_from
from jvs.text.cleaning import fold_case
from jvs.text.pools import Pool, as_lines, code_pool, joined, utf8_pool
from jvs.text.sounds import sound_key, sound_keys

NO_WORD = -1


class Entry(NamedTuple):
    """One line of a dictionary, already cleaned. Punctuation has no readings."""

    surface: str
    readings: tuple[str, ...]  # the first is how the word is pronounced; the others also match
    cost: int = 0
    left: int = 0
    right: int = 0
    needs: int = 0


class Lexicon(NamedTuple):
    table: Table
    surfaces: Pool  # by entry of the table; the source of its trie
    tokens: Pool  # by word
    pronunciations: Pool  # by word


def build_lexicon(entries: Iterable[Entry]) -> Lexicon:
    """Entries of one spelling (in any case) and one sound are one word, named after the cheapest."""
    ordered = sorted(entries, key=lambda entry: (fold_case(entry.surface), entry.cost))
    said = [entry.readings[0] if entry.readings else "" for entry in ordered]
    tokens: list[str] = []
    pronunciations: list[str] = []
    words, spelling = [], ""
    known: dict[str, int] = {}
    for entry, reading, sound in zip(ordered, said, sound_keys(said), strict=True):
        if fold_case(entry.surface) != spelling:
            spelling, known = fold_case(entry.surface), {"": NO_WORD}
        if sound not in known:
            known[sound] = len(tokens)
            tokens.append(f"{entry.surface}:{reading}")
            pronunciations.append(reading)
        words.append(known[sound])
    table, surfaces = index_words(ordered, words)
    return Lexicon(table, surfaces, utf8_pool(as_lines(tokens)), utf8_pool(as_lines(pronunciations)))


def extend_lexicon(lexicon: Lexicon, extra: Lexicon) -> Lexicon:
    """Both lexicons in one. A word that both have keeps the token of the first."""
    return merge_lexicons(lexicon, extra)[0]


def merge_lexicons(lexicon: Lexicon, extra: Lexicon) -> tuple[Lexicon, Array]:
    """Like `extend_lexicon`. Also gives each entry's old place, with those of `extra` after the others."""
    added = extra.table.entries.copy()
    added["sounds_at"] += len(lexicon.table.sounds)
    added["target"][added["target"] != NO_WORD] += len(lexicon.tokens.starts) - 1
    entries = np.concatenate([lexicon.table.entries, added])
    sounds = np.concatenate([lexicon.table.sounds, extra.table.sounds])
    spellings = surface_list(lexicon) + surface_list(extra)
    _share_words(entries, sounds, [fold_case(spelling) for spelling in spellings], len(added))
    table, surfaces, order = _index(spellings, entries, sounds)
    pronunciations = joined(lexicon.pronunciations, extra.pronunciations)
    return Lexicon(table, surfaces, joined(lexicon.tokens, extra.tokens), pronunciations), order


def surface_list(lexicon: Lexicon) -> list[str]:
    return lexicon.surfaces.data.tobytes().decode("utf-32-le").split("\n")[:-1]


def sound_list(lexicon: Lexicon) -> list[str]:
    """The sound key of each entry's word; empty for punctuation."""
    by_word = sound_key(lexicon.pronunciations.data.tobytes().decode()).split("\n")  # ends in "", for NO_WORD
    return [by_word[word] for word in lexicon.table.entries["target"].tolist()]


def lexicon_arrays(lexicon: Lexicon) -> dict[str, Array]:
    arrays = lexicon.table._asdict()
    for name in Lexicon._fields[1:]:
        arrays[name], arrays[f"{name}-starts"] = getattr(lexicon, name)
    return arrays


def lexicon_from(arrays: Mapping[str, Array]) -> Lexicon:
    pools = (Pool(arrays[name], arrays[f"{name}-starts"]) for name in Lexicon._fields[1:])
    return Lexicon(table_from(arrays), *pools)


def index_words(ordered: list[Entry], words: list[int]) -> tuple[Table, Pool]:
    """One row for each distinct sound of each entry."""
    sources, readings = [], []
    for source, entry in enumerate(ordered):
        distinct = (
            entry.readings if len(entry.readings) < 2 else dict.fromkeys(map(sound_key, entry.readings))
        )
        for reading in distinct or ("",):
            sources.append(source)
            readings.append(reading)
    rows = [ordered[source] for source in sources]
    entries, sounds = make_entries(
        readings,
        target=[words[source] for source in sources],
        cost=[row.cost for row in rows],
        left=[row.left for row in rows],
        right=[row.right for row in rows],
        needs=[row.needs if row.readings else UNSPOKEN for row in rows],
    )
    return _index([row.surface for row in rows], entries, sounds)[:2]


def _index(spellings: list[str], entries: Array, sounds: Array) -> tuple[Table, Pool, Array]:
    table, order = index_entries(as_lines(spellings), entries, sounds, np.zeros(len(entries), np.int64), 1)
    return table, code_pool(as_lines([spellings[index] for index in order.tolist()])), order


def _share_words(entries: Array, sounds: Array, spellings: list[str], added: int) -> None:
    """Point each of the last `added` entries at the earliest word of the same spelling and sound."""
    wanted = set(spellings[len(spellings) - added :])
    known: dict[tuple[str, bytes], int] = {}
    for index, spelling in enumerate(spellings):
        if spelling in wanted:
            start, count = int(entries["sounds_at"][index]), int(entries["sound_count"][index])
            word = known.setdefault(
                (spelling, sounds[start : start + count].tobytes()), entries["target"][index]
            )
            if index >= len(spellings) - added:
                entries["target"][index] = word
