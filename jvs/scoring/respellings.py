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
from jvs.model.sources import sudachi
from jvs.model.sources.registry import read_words
from jvs.model.sources.source import SourceWord
from jvs.scoring.folding import fold_characters
from jvs.scoring.letters import SEPARATOR, common_forms, letter_pool
from jvs.scoring.number_spellings import NUMBER, number_spellings
from jvs.scoring.word_forms import loan_key, rival_kanji
from jvs.text.cleaning import fold_case
from jvs.text.counters import counters
from jvs.text.kana import is_katakana, unvoiced
from jvs.text.pools import Pool, as_lines
from jvs.text.sounds import sound_key
from jvs.text.tables import FOLDER

_KIND, _FORMAT = "respelling table", 2
_NOT_KANJI = re.compile("[^々㐀-鿿\uf900-\ufaff𠀀-𱍊]+")
_NAME = "名詞-固有名詞"
_PLAIN_FORMS = ("*", "終止形-一般")
_VOWELS = "あいうえおぁぃぅぇぉー〜"
_LIKELY = 4000  # a reading that costs this much more than the likeliest is a hundred times as rare
_log = logging.getLogger(__name__)


class Respellings(NamedTuple):
    #: [entry, 0] is a group for a word whose reading was given, and [entry, 1] for one whose reading was not.
    groups: Array
    spellings: Pool  # by group, with SEPARATOR between them; group 0 is empty
    is_name: Array  # by entry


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
    names = ("respellings", "folding", "letters", "number_spellings", "word_forms")
    sources = [*(here / f"{name}.py" for name in names), Path(model.folder or "", MANIFEST)]
    digest = source_digest(*sources, FOLDER / "variants.tsv", names=[sudachi.SOURCE.name])
    return load_or_build(f"respellings-{digest}", _load, lambda folder: _build(model, folder))


def _load(folder: Path) -> Respellings:
    arrays = read_folder(folder, _KIND, _FORMAT).arrays
    return Respellings(arrays["groups"], Pool(arrays["spellings"], arrays["starts"]), arrays["is-name"])


def _build(model: Model, folder: Path) -> None:
    _log.warning("Building the table of respellings (once) in %s", folder)
    words = [word for word in read_words() if word.kana]
    numbers: dict[str, int] = {"": 0}
    known: dict[tuple[str, str], dict[int, list[int]]] = defaultdict(dict)  # homonyms differ in cost
    for word, sound, spellings in _spellings(words):
        groups_of_word = [numbers.setdefault(joined, len(numbers)) for joined in spellings]
        is_name = word.part_of_speech.startswith(_NAME)
        known[fold_case(word.surface), sound].setdefault(word.cost, [*groups_of_word, is_name])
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
    table = np.array(groups, np.int32)
    arrays = {"groups": table[:, :2].copy(), "is-name": table[:, 2] > 0, "spellings": data, "starts": starts}
    write_folder(folder, _KIND, Stored(_FORMAT, {}, arrays))


def _nearest(by_cost: dict[int, list[int]] | None, cost: int) -> list[int]:
    """An entry whose cost the model changed is its spelling's likeliest word of that sound."""
    return by_cost.get(cost) or by_cost[min(by_cost)] if by_cost else [0, 0, 0]


def _spellings(words: list[SourceWord]) -> Iterable[tuple[SourceWord, str, tuple[str, str]]]:
    """Each word with its sound, and its spellings: with its reading known, and with it open."""
    surfaces = _in_common_forms(fold_characters([word.surface for word in words]).texts)
    kana = _in_common_forms([word.kana for word in words])
    sounds = sound_key(as_lines([word.pronunciation for word in words])).split("\n")[:-1]
    keys = list(map(_word_keys, words, surfaces, sounds))
    same_word: dict[_Key, list[str]] = defaultdict(list)
    same_spelling: dict[Hashable, list[tuple[int, str, str]]] = defaultdict(list)
    same_writing: dict[tuple[str, str], set[_Key]] = defaultdict(set)
    for word, surface, reading, sound, own_keys in zip(words, surfaces, kana, sounds, keys, strict=True):
        # A form that is spelled short and said long, as ほし for 欲しい, stands only for itself.
        is_clipped = (
            word.part_of_speech.startswith("形容詞") and sound[-1] == "ー" and surface[-1] not in _VOWELS
        )
        for key in own_keys:
            same_word[key] += () if is_clipped else (surface, reading, *_with_other_numerals(word, surface))
        same_spelling[word.surface, word.part_of_speech, word.inflection].append(
            (word.cost, reading, word.lemma)
        )
        if own_keys[0].kanji is None and not _NOT_KANJI.fullmatch(
            surface
        ):  # the noun 貸し切り, and the verb's form that it comes from
            same_writing[surface, sound].add(own_keys[0])
    joined = {key: _joined(spellings) for key, spellings in same_word.items()}
    rivals = _rivals(words, surfaces)
    for word, surface, sound, (key, *_) in zip(words, surfaces, sounds, keys, strict=True):
        relatives = same_writing.get((surface, sound), ())
        own_keys = tuple(relatives) if len(relatives) > 1 and key in relatives else (key,)
        as_read = joined[key]
        if own_keys[1:] or (surface, key.lemma) in rivals:
            as_read = _joined(
                spelling
                for one in own_keys
                for others in [rivals.get((surface, one.lemma), frozenset())]
                for spelling in same_word[one]
                if others.isdisjoint(spelling)
            )
        readings = _likely_readings(word, same_spelling[word.surface, word.part_of_speech, word.inflection])
        yield word, sound, (as_read, _joined([*as_read.split(SEPARATOR), *readings]) if readings else as_read)


def _rivals(words: list[SourceWord], surfaces: list[str]) -> dict[tuple[str, str], frozenset[str]]:
    """UniDic files 撮る and 盗る under one lemma. By spelling and lemma, the kanji of such other words."""
    plain_forms: dict[str, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for word, surface in zip(words, surfaces, strict=True):
        if word.inflection in _PLAIN_FORMS and not word.part_of_speech.startswith(_NAME):
            plain_forms[word.lemma][_NOT_KANJI.sub("", surface)].add(word.surface)
    by_lemma = {lemma: found for lemma, forms in plain_forms.items() if (found := rival_kanji(forms))}
    return {
        (surface, word.lemma): others
        for word, surface in zip(words, surfaces, strict=True)
        if word.lemma in by_lemma and (others := by_lemma[word.lemma].get(_NOT_KANJI.sub("", surface)))
    }


def _likely_readings(word: SourceWord, readings: list[tuple[int, str, str]]) -> list[str]:
    """Of those of one spelling and part of speech. The readings of a lone kanji are mostly other words."""
    if len(readings) == 1 or (len(word.surface) == 1 and not word.part_of_speech.startswith("代名詞")):
        return []
    limit, every = min(readings)[0] + _LIKELY, {kana for _, kana, _ in readings}
    likely = (kana for cost, kana, lemma in readings if cost <= limit or lemma == word.lemma)
    return [kana for kana in likely if unvoiced(kana) not in every - {kana}]


def _word_keys(word: SourceWord, surface: str, sound: str) -> tuple[_Key, ...]:
    """The word's own key, and any other that lists its spelling."""
    lemma, _, gloss = word.lemma.partition("-")
    if gloss.isascii() and gloss:
        sound = loan_key(sound)
    key = _Key(
        word.lemma or word.surface, word.lemma_reading, sound, word.part_of_speech.startswith("記号"), None
    )
    if not (key.is_sign or is_katakana(lemma) or word.part_of_speech.startswith(_NAME)):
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
