"""Make a model's knowledge of readings, all but the weights, from the other dictionaries."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model import knowledge
from jvs.model.dictionary_model import EDITION, NAME, NOUN, Model
from jvs.model.knowledge import Knowledge, make_keys
from jvs.model.sources.source import NO_CONTEXT, Source
from jvs.model.table import NOT_AFTER_NUMBER, PREDICTING, index_entries, make_entries
from jvs.normalization import origins
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.phrases.cutting import Cuts, cut_phrases
from jvs.normalization.phrases.evidence import PARTS, Listed, grades, read_entries
from jvs.normalization.phrases.profiles import WordKeys, length_and_cost
from jvs.normalization.rules.store import load_rules
from jvs.progress import report_progress
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.pools import as_lines

_LOWEST_COST, _HIGHEST_COST = -2000, 20000
_HIGHEST_LATIN_COST = 9000  # below that of any guess from the letters
_NAMES = (knowledge.PERSON, knowledge.PLACE, knowledge.OTHER_NAME)


class _Phrase(NamedTuple):
    spelling: str
    entry: Listed
    profile: int


class _Block(NamedTuple):
    """Some phrases as arrays. `entries` point into `sounds` and `parts`, and `parts` into `part_sounds`."""

    spellings: str  # one a line
    entries: Array
    sounds: Array
    keys: Array
    parts: Array
    part_sounds: Array


def build_knowledge(
    base: Model, sources: Sequence[Source], before_search: Callable[[], None] = lambda: None
) -> Knowledge:
    engine, words, blocks = DictionaryEngine(base, load_rules(EDITION)), WordKeys(base), []
    for part, listed in enumerate(read_entries(sources)):
        report_progress("Cutting phrases into words", part / PARTS)
        if phrases := list(_phrases(listed, words.add_evidence(part, listed))):
            before_search()
            blocks.append(_block(base, phrases, cut_phrases(engine, [phrase.entry for phrase in phrases])))
    report_progress("Indexing", None)
    spellings, entries, sounds, keys, parts, part_sounds = _joined(blocks)
    table, order = index_entries(spellings, entries, sounds, np.zeros(len(entries), np.int64), 1)
    return Knowledge(table, parts, part_sounds, keys[order], words.keys, np.zeros(0, np.int64))


def _phrases(listed: Mapping[str, list[Listed]], known: Mapping[str, set[str]]) -> Iterator[_Phrase]:
    """For each reading that the lexicon lacks: the first dictionary's cheapest entry of each category."""
    for spelling, entries in listed.items():
        words, sources, taken = known.get(spelling, ()), dict[str, int](), set[tuple[str, int]]()
        for entry in (
            sorted(entries, key=lambda entry: (entry.source, entry.cost)) if entries[1:] else entries
        ):
            is_first = sources.setdefault(entry.sound, entry.source) == entry.source
            if is_first and entry.sound not in words and (entry.sound, entry.category) not in taken:
                taken.add((entry.sound, entry.category))
                profile = entry.category | grades(entries, entry.sound, entry.cost)
                yield _Phrase(spelling, entry, profile | knowledge.RIVAL if words else profile)


def _block(base: Model, every: list[_Phrase], cuts: Cuts) -> _Block:
    rows, firsts, counts = np.unique(cuts.rows, return_index=True, return_counts=True)
    is_kept = _is_useful([every[row] for row in rows.tolist()], cuts.parts, firsts)
    latest_origins = np.maximum.reduceat(cuts.parts["origin"], firsts)[is_kept]
    phrases, firsts, counts = [every[row] for row in rows[is_kept].tolist()], firsts[is_kept], counts[is_kept]
    spellings = [phrase.spelling for phrase in phrases]
    highest = np.where(list(map(str.isascii, spellings)), _HIGHEST_LATIN_COST, _HIGHEST_COST)
    costs = np.clip([phrase.entry.cost for phrase in phrases], _LOWEST_COST, highest)
    # With a reading, a phrase that words and the first pass's rules can spell adds nothing.
    has_new_part = latest_origins >= origins.KANJI
    needs = np.where(has_new_part & (np.array(list(map(len, spellings))) > 1), 0, PREDICTING)
    needs[[spelling[0] in NUMERAL_CHARACTERS for spelling in spellings]] |= NOT_AFTER_NUMBER
    left, right = _contexts(base, phrases, cuts.parts[firsts], cuts.parts[firsts + counts - 1])
    sounds = [phrase.entry.sound for phrase in phrases]
    entries, pool = make_entries(sounds, target=firsts, cost=costs, left=left, right=right, needs=needs)
    profiles = np.array([phrase.profile for phrase in phrases]) | length_and_cost(spellings, costs)
    profiles |= np.minimum(counts, knowledge.PARTS >> knowledge.PARTS_SHIFT) << knowledge.PARTS_SHIFT
    profiles[has_new_part] |= knowledge.HAS_NEW_PART
    keys = make_keys(spellings, sounds, profiles)
    return _Block(as_lines(spellings), entries, pool, keys, cuts.parts, cuts.sounds)


def _joined(blocks: list[_Block]) -> _Block:
    sounds = parts = part_sounds = 0
    for block in blocks:
        block.entries["sounds_at"] += sounds
        block.entries["target"] += parts
        block.parts["entry"][block.parts["is_new"] == 1] += part_sounds
        sounds, parts = sounds + len(block.sounds), parts + len(block.parts)
        part_sounds += len(block.part_sounds)
    spellings, *arrays = zip(*blocks, strict=True)
    return _Block("".join(spellings), *map(np.concatenate, arrays))


def _is_useful(phrases: list[_Phrase], parts: Array, firsts: Array) -> Array:
    """Numbers are left to the rules, which know their sound changes, and so are lone letters and signs."""
    is_number = np.logical_and.reduceat(parts["origin"] == origins.NUMBER, firsts)
    is_name = np.isin([phrase.entry.category for phrase in phrases], _NAMES)
    is_lone = np.array([len(phrase.spelling) == 1 for phrase in phrases])
    is_listed_only = parts["origin"][firsts] != origins.KANJI
    return ~(is_number & ~is_name) & ~(is_lone & is_listed_only)  # type: ignore[no-any-return]


def _contexts(base: Model, phrases: list[_Phrase], first_parts: Array, last_parts: Array) -> list[Array]:
    """The dictionary's own if it has UniDic's; else a name's, or those of the words at the phrase's ends."""
    is_name = np.isin([phrase.entry.category for phrase in phrases], _NAMES)
    usual = base.class_contexts[np.where(is_name, NAME, NOUN)]
    sides = []
    for side, parts in (("left", first_parts), ("right", last_parts)):
        own = np.array([getattr(phrase.entry, side) for phrase in phrases])
        of_words = base.lexicon.table.entries[side].take(parts["entry"], mode="clip")
        borrowed = np.where(is_name | (parts["is_new"] == 1), usual, of_words)
        sides.append(np.where(own == NO_CONTEXT, borrowed, base.context_numbers[own]))
    return sides
