"""The compiled rules, which are built into the cache on first use."""

import logging
from pathlib import Path
from typing import NamedTuple

from jvs.cache import load_or_build, source_digest
from jvs.formats.files.array_folder import Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.model.dictionary_model import EDITION, FIRST_EDITION
from jvs.model.table import Table, table_from
from jvs.text.tables import FOLDER

_KIND, _FORMAT = "rule table", 1
_log = logging.getLogger(__name__)


class Rules(NamedTuple):
    table: Table
    states: Array
    conditions: Array  # the traits that a piece needs, by the number in its `needs`
    onsets: Array  # [state, sound]: whether a piece that leaves the state starts with the sound
    keys: Array  # how the learned weights know each piece
    characters: Array


def load_rules(edition: int = EDITION) -> Rules:
    return load_or_build(rules_name(edition), _load, lambda folder: _build(edition, folder))


def rules_name(edition: int) -> str:
    here = Path(__file__).parent
    package = here.parent.parent
    sources = [package / "model" / name for name in ("table.py", "trie.py", "sources/unidic.py")]
    return (
        f"rules{edition}-{source_digest(here, here.parent / 'traits.py', package / 'text', FOLDER, *sources)}"
    )


def _load(folder: Path) -> Rules:
    arrays = read_folder(folder, _KIND, _FORMAT).arrays
    return Rules(table_from(arrays), *(arrays[name] for name in Rules._fields[1:]))


def _build(edition: int, folder: Path) -> None:
    from jvs.model.sources.registry import read_words
    from jvs.normalization.rules import (
        calendar,
        characters,
        codes,
        digit_strings,
        kanji_readings,
        latin,
        names,
        numbers,
        quantities,
        symbols,
    )
    from jvs.normalization.rules.grammar import Grammar

    _log.warning("Building the rules for new words (once) in %s", folder)
    loanwords, kanji_words, counter_costs = [], [], dict[str, int]()
    for word in read_words(_may_be_useful):
        if "-" in word.lemma:
            loanwords.append(word)
        if kanji_readings.is_evidence(word):
            kanji_words.append(word)
        if "助数詞" in word.part_of_speech:
            counter_costs[word.surface] = min(word.cost, counter_costs.get(word.surface, word.cost))
    grammar = Grammar(edition)
    cardinals = numbers.add_numbers(grammar, counter_costs)
    digit_strings.add_digit_strings(grammar)
    symbols.add_symbols(grammar)
    latin.add_latin(grammar, latin.collect_loanwords(loanwords))
    names.add_listed_words(grammar)
    names.add_kana_words(grammar)
    names.add_kanji_names(grammar, kanji_readings.kanji_readings(kanji_words))
    if edition > FIRST_EDITION:
        calendar.add_calendar(grammar)
        quantities.add_quantities(grammar, cardinals)
        codes.add_codes(grammar)
    table, states, conditions, onsets, keys = grammar.compile()
    arrays = {
        **table._asdict(),
        "states": states,
        "conditions": conditions,
        "keys": keys,
        "onsets": onsets,
        "characters": characters.character_table(grammar.first_characters(), edition),
    }
    write_folder(folder, _KIND, Stored(_FORMAT, {}, arrays))


def _may_be_useful(surface: str, part_of_speech: str, lemma: str) -> bool:
    is_kanji_word = surface[0] >= "㐀" and (len(surface) < 3 or surface[1] < "ァ")
    return is_kanji_word or "-" in lemma or "助数詞" in part_of_speech
