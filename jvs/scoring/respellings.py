"""The spellings of each word of the default model, gathered from its sources' lemmas into the cache."""

import logging
import re
from collections import defaultdict
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from jvs.cache import load_or_build, source_digest
from jvs.formats.files.array_folder import MANIFEST, Stored, read_folder, write_folder
from jvs.jit import Array
from jvs.model.dictionary_model import Model
from jvs.model.lexicon import NO_WORD, surface_list
from jvs.model.sources.registry import read_words
from jvs.model.sources.source import SourceWord
from jvs.scoring.folding import fold
from jvs.scoring.letters import SEPARATOR, common_forms, letter_pool
from jvs.scoring.number_spellings import NUMBER, number_spellings
from jvs.text.cleaning import fold_case
from jvs.text.counters import counters
from jvs.text.kana import is_katakana
from jvs.text.pools import Pool, as_lines
from jvs.text.sounds import sound_key
from jvs.text.tables import FOLDER

_KIND, _FORMAT = "respelling table", 1
_NOT_KANJI = re.compile("[^々㐀-鿿\uf900-\ufaff𠀀-𱍊]+")
_LARGE_VOWELS = str.maketrans("ァィゥェォ", "アイウエオ")
_log = logging.getLogger(__name__)


class Respellings(NamedTuple):
    #: [entry, 0] is a group for a word whose reading was given, and [entry, 1] for one whose reading was not.
    groups: Array
    spellings: Pool  # by group, with SEPARATOR between them; group 0 is empty


class _Key(NamedTuple):
    """What the spellings of one word have in common."""

    lemma: str
    lemma_reading: str
    sound: str
    is_sign: bool
    kanji: str | None


def load_respellings(model: Model) -> Respellings:
    """`model` is the default one, whose manifest stands for all that it was built from."""
    here = Path(__file__).parent
    sources = [here / f"{name}.py" for name in ("respellings", "folding", "letters", "number_spellings")]
    digest = source_digest(*sources, Path(model.folder or "", MANIFEST), FOLDER / "variants.tsv")
    return load_or_build(f"respellings-{digest}", _load, lambda folder: _build(model, folder))


def _load(folder: Path) -> Respellings:
    arrays = read_folder(folder, _KIND, _FORMAT).arrays
    return Respellings(arrays["groups"], Pool(arrays["spellings"], arrays["starts"]))


def _build(model: Model, folder: Path) -> None:
    _log.warning("Building the table of respellings (once) in %s", folder)
    words = [word for word in read_words() if word.kana]
    numbers: dict[str, int] = {"": 0}
    known: dict[tuple[str, str], dict[int, list[int]]] = defaultdict(dict)  # homonyms differ in cost
    for word, sound, spellings in _spellings(words):
        groups_of_word = [numbers.setdefault(joined, len(numbers)) for joined in spellings]
        known[fold_case(word.surface), sound].setdefault(word.cost, groups_of_word)
    lexicon = model.lexicon
    sounds = sound_key(lexicon.pronunciations.data.tobytes().decode()).split("\n")
    entries = zip(
        surface_list(lexicon),
        *(lexicon.table.entries[name].tolist() for name in ("cost", "target")),
        strict=True,
    )
    groups = [
        _nearest(known.get((fold_case(surface), sounds[word])) if word != NO_WORD else None, cost)
        for surface, cost, word in entries
    ]
    data, starts = letter_pool(as_lines(list(numbers)))
    arrays = {"groups": np.array(groups, np.int32), "spellings": data, "starts": starts}
    write_folder(folder, _KIND, Stored(_FORMAT, {}, arrays))


def _nearest(by_cost: dict[int, list[int]] | None, cost: int) -> list[int]:
    """An entry whose cost the model changed is its spelling's likeliest word of that sound."""
    return by_cost.get(cost) or by_cost[min(by_cost)] if by_cost else [0, 0]


def _spellings(words: list[SourceWord]) -> Iterable[tuple[SourceWord, str, tuple[str, str]]]:
    """Each word with its sound, and its spellings: with its reading known, and with it open."""
    surfaces = _in_common_forms(fold([word.surface for word in words]).texts)
    kana = _in_common_forms([word.kana for word in words])
    sounds = sound_key(as_lines([word.pronunciation for word in words])).split("\n")[:-1]
    keys = list(map(_word_keys, words, surfaces, sounds))
    same_word: dict[_Key, list[str]] = defaultdict(list)
    same_spelling: dict[Hashable, list[str]] = defaultdict(list)
    same_writing: dict[tuple[str, str], set[_Key]] = defaultdict(set)
    for word, surface, reading, sound, own_keys in zip(words, surfaces, kana, sounds, keys, strict=True):
        for key in own_keys:
            same_word[key] += (surface, reading, *_with_other_numerals(word, surface))
        same_spelling[word.surface, word.part_of_speech, word.inflection].append(reading)
        if own_keys[0].kanji is None and not _NOT_KANJI.fullmatch(
            surface
        ):  # the noun 貸し切り, and the verb's form that it comes from
            same_writing[surface, sound].add(own_keys[0])
    joined = {key: _joined(spellings) for key, spellings in same_word.items()}
    for word, surface, sound, (key, *_) in zip(words, surfaces, sounds, keys, strict=True):
        as_read, relatives = joined[key], same_writing.get((surface, sound), ())
        if len(relatives) > 1 and key in relatives:
            as_read = _joined(spelling for relative in relatives for spelling in same_word[relative])
        readings = same_spelling[word.surface, word.part_of_speech, word.inflection]
        yield (
            word,
            sound,
            (as_read, _joined([*as_read.split(SEPARATOR), *readings]) if readings[1:] else as_read),
        )


def _word_keys(word: SourceWord, surface: str, sound: str) -> tuple[_Key, ...]:
    """The word's own key, and any other that lists its spelling."""
    lemma, _, gloss = word.lemma.partition("-")
    if gloss.isascii() and gloss and len(sound) > 3:
        sound = sound.removesuffix("ー").translate(
            _LARGE_VOWELS
        )  # コンピュータ(ー), ウィンドウ and ウインドウ
    key = _Key(
        word.lemma or word.surface, word.lemma_reading, sound, word.part_of_speech.startswith("記号"), None
    )
    if not (key.is_sign or is_katakana(lemma) or word.part_of_speech.startswith("名詞-固有名詞")):
        return (key,)
    # A name's lemma is only its sound, so 田中 and 田仲 share one. In kana it may be either.
    key = key._replace(kanji=_NOT_KANJI.sub("", surface))
    return (key,) if key.is_sign or not key.kanji else (key, key._replace(kanji=""))


def _with_other_numerals(word: SourceWord, surface: str) -> list[str]:
    """1つ for 一つ, but not 1緒 for 一緒, nor 10分 for the 十分 that means enough."""
    number = (
        NUMBER.match(surface) if word.part_of_speech.startswith(("名詞-普通", "名詞-数詞", "副詞")) else None
    )
    if not number:
        return []
    rest, spellings = surface[number.end() :], number_spellings(number[0])
    if not rest:
        return list(spellings) if word.part_of_speech.startswith("名詞-数詞") else []
    if rest not in counters() or not spellings[0].isdecimal() or int(spellings[0]) > 9999:
        return []
    counter = counters()[rest]
    usual = counter._replace(readings=counter.readings[:1]).say(int(spellings[0]))
    is_counted = sound_key(word.pronunciation) in map(sound_key, usual)
    return [spelling + rest for spelling in spellings] * is_counted


def _in_common_forms(texts: list[str]) -> list[str]:
    return as_lines(texts).translate(common_forms()).split("\n")[:-1]


def _joined(spellings: Iterable[str]) -> str:
    return SEPARATOR.join(sorted(set(spellings) - {""}))
