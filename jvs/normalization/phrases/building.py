"""Make a model's knowledge of readings, all but the weights, from the other dictionaries."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model import knowledge
from jvs.model.dictionary_model import EDITION, NAME, NOUN, Model
from jvs.model.knowledge import Knowledge, make_keys
from jvs.model.lexicon import sound_list, surface_list
from jvs.model.sources.source import NO_CONTEXT, Source
from jvs.model.sources.unidic import describe_contexts
from jvs.model.table import NOT_AFTER_NUMBER, PREDICTING, index_entries, make_entries
from jvs.normalization import origins
from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.phrases.cutting import Cuts, cut_phrases
from jvs.normalization.phrases.evidence import Listed, category_of, grades, read_entries
from jvs.normalization.rules.store import load_rules
from jvs.parallel import available_jobs, in_order
from jvs.progress import report_progress
from jvs.text.cleaning import fold_case
from jvs.text.kana import to_katakana, unvoiced
from jvs.text.numerals import NUMERAL_CHARACTERS
from jvs.text.pools import as_lines
from jvs.text.sounds import sound_key

_BLOCK = 1 << 14
_COST_STEP, _COST_STEPS = 2500, 7
_LOWEST_COST, _HIGHEST_COST = -2000, 20000
_PARTICLES = str.maketrans("ハヘ", "ワエ")
_STRATA = {"和": knowledge.NATIVE, "漢": knowledge.SINO_JAPANESE}
_NAMES = (knowledge.PERSON, knowledge.PLACE, knowledge.OTHER_NAME)


class _Phrase(NamedTuple):
    spelling: str
    entry: Listed
    profile: int


def build_knowledge(base: Model, sources: Sequence[Source]) -> Knowledge:
    listed = read_entries(sources)
    report_progress("Comparing the dictionaries", None)
    spellings, sounds = (
        fold_case(as_lines(surface_list(base.lexicon))).split("\n")[:-1],
        sound_list(base.lexicon),
    )
    spellings = _where_weighed(spellings, sounds)
    known: dict[str, set[str]] = {}
    for spelling, sound in zip(spellings, sounds, strict=True):
        known.setdefault(spelling, set()).add(sound)
    word_keys = make_keys(spellings, sounds, _word_profiles(base, spellings, sounds, known, listed))
    phrases = list(_phrases(listed, known))
    del listed, known
    cuts = _cut(DictionaryEngine(base, load_rules(EDITION)), [phrase.entry for phrase in phrases])
    report_progress("Indexing", None)
    return _indexed(base, phrases, cuts, word_keys)


def _where_weighed(spellings: list[str], sounds: list[str]) -> list[str]:
    """Empty for punctuation, and for kana that are said as they are spelled."""
    spelled, said = (
        sound_key(to_katakana(as_lines(side)).translate(_PARTICLES)).split("\n")
        for side in (spellings, sounds)
    )
    return [
        spelling if sound and sound != as_spelled else ""
        for spelling, sound, as_spelled in zip(spellings, said, spelled, strict=False)
    ]


def _word_profiles(
    base: Model,
    spellings: list[str],
    sounds: list[str],
    known: Mapping[str, set[str]],
    listed: Mapping[str, list[Listed]],
) -> Array:
    entries = base.lexicon.table.entries
    categories = np.zeros(len(base.context_numbers), np.int64)
    categories[base.context_numbers] = [
        category_of(name) | _STRATA.get(stratum, 0) for name, stratum in describe_contexts()
    ]
    evidence = [
        grades(listed.get(spelling, ()), sound, cost) | _voicing(sound, known[spelling]) if spelling else 0
        for spelling, sound, cost in zip(spellings, sounds, entries["cost"].tolist(), strict=True)
    ]
    return categories[entries["left"]] | np.array(evidence) | _sizes(spellings, entries["cost"])  # type: ignore[no-any-return]


def _voicing(sound: str, readings: set[str]) -> int:
    is_voiced = len(readings) > 1 and unvoiced(sound) != sound and unvoiced(sound) in readings
    return knowledge.VOICED if is_voiced else 0


def _sizes(spellings: list[str], costs: Array) -> Array:
    lengths = np.minimum(list(map(len, spellings)), knowledge.LENGTH >> knowledge.LENGTH_SHIFT)
    steps = np.clip(costs.astype(np.int64) // _COST_STEP, 0, _COST_STEPS)
    return lengths << knowledge.LENGTH_SHIFT | steps << knowledge.COST_SHIFT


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


def _cut(engine: DictionaryEngine, entries: list[Listed]) -> Cuts:
    starts, blocks, sound_count = range(0, len(entries), _BLOCK), [], 0
    done = in_order(
        lambda start: cut_phrases(engine, entries[start : start + _BLOCK]), starts, available_jobs()
    )
    for start, block in zip(starts, done, strict=True):
        report_progress("Cutting phrases into words", start / len(entries))
        block.parts["entry"][block.parts["is_new"] == 1] += sound_count
        sound_count += len(block.sounds)
        blocks.append(block._replace(rows=block.rows + start))
    return Cuts(*map(np.concatenate, zip(*blocks, strict=True)))


def _indexed(base: Model, every: list[_Phrase], cuts: Cuts, word_keys: Array) -> Knowledge:
    rows, firsts, counts = np.unique(cuts.rows, return_index=True, return_counts=True)
    is_kept = _is_useful([every[row] for row in rows.tolist()], cuts.parts, firsts)
    latest_origins = np.maximum.reduceat(cuts.parts["origin"], firsts)[is_kept]
    phrases, firsts, counts = [every[row] for row in rows[is_kept].tolist()], firsts[is_kept], counts[is_kept]
    spellings = [phrase.spelling for phrase in phrases]
    costs = np.clip([phrase.entry.cost for phrase in phrases], _LOWEST_COST, _HIGHEST_COST)
    # With a reading, a phrase that words and the first pass's rules can spell adds nothing.
    has_new_part = latest_origins >= origins.KANJI
    needs = np.where(has_new_part & (np.array(list(map(len, spellings))) > 1), 0, PREDICTING)
    needs[[spelling[0] in NUMERAL_CHARACTERS for spelling in spellings]] |= NOT_AFTER_NUMBER
    left, right = _contexts(base, phrases, cuts.parts[firsts], cuts.parts[firsts + counts - 1])
    sounds = [phrase.entry.sound for phrase in phrases]
    entries, pool = make_entries(sounds, target=firsts, cost=costs, left=left, right=right, needs=needs)
    table, order = index_entries(as_lines(spellings), entries, pool, np.zeros(len(entries), np.int64), 1)
    profiles = np.array([phrase.profile for phrase in phrases]) | _sizes(spellings, costs)
    profiles |= np.minimum(counts, knowledge.PARTS >> knowledge.PARTS_SHIFT) << knowledge.PARTS_SHIFT
    profiles[has_new_part] |= knowledge.HAS_NEW_PART
    keys = make_keys(spellings, sounds, profiles)[order]
    return Knowledge(table, cuts.parts, cuts.sounds, keys, word_keys, np.zeros(0, np.int64))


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
