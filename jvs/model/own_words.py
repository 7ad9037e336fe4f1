"""From the lines of a recognizer's lexicon to spellings and readings that transcripts can match."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from jvs.formats.vocabularies.lexicons import Pronunciation
from jvs.formats.vocabularies.tokens import is_silence, parse_token
from jvs.model.dictionary_model import PARTS_OF_SPEECH, Model
from jvs.model.lexicon import NO_WORD, surface_list
from jvs.model.recognizer import COSTS_PER_LOG10, UNTAGGED
from jvs.model.table import MAX_SOUNDS, sounds_of
from jvs.text.cleaning import clean_reading, clean_text, fold_case
from jvs.text.kana import is_katakana, to_katakana
from jvs.text.phones import SILENT_PHONES, has_loan_sound, stands_for, to_kana
from jvs.text.pools import as_lines, string_at
from jvs.text.sounds import sound_key

Predict = Callable[[list[str]], list[str]]  # a reading for each spelling, or ""
_TAG_NUMBERS = {name: number for number, name in enumerate(PARTS_OF_SPEECH)}
_PARTICLES = {"は": "ハワ", "へ": "ヘエ"}
_MOST_PARTICLES = 4
_MOST_COST = 25000
_UNIDIC_COSTS_PER_COST = 2  # UniDic's costs are about 2,000 for each power of ten


class OwnWord(NamedTuple):
    token: str
    surface: str
    readings: tuple[str, ...]  # the first is how it is pronounced; the others also match
    cost: int = 0
    tag: int = UNTAGGED
    twin: int = NO_WORD  # the default dictionary's matching word


class _DefaultEntry(NamedTuple):
    """An entry of the default dictionary."""

    word: int
    sounds: str
    pronunciation: str
    tag: int
    cost: int


class OwnWords(NamedTuple):
    words: list[OwnWord]
    guessed: list[str]  # the tokens whose readings the default dictionary gave
    unusable: list[Pronunciation]


def find_own_words(lines: Sequence[Pronunciation], default: Model, predict: Predict) -> OwnWords:
    spoken = [line for line in lines if not _is_silent(line)]
    written = [parse_token(line.output or line.token).surface for line in spoken]
    surfaces = clean_text(as_lines(written)).replace(" ", "").split("\n")
    known = _known_entries(default, set(map(fold_case, surfaces)))
    words, unread = [], []
    for line, surface in zip(spoken, surfaces, strict=False):
        tag = _TAG_NUMBERS.get(parse_token(line.token).tag, UNTAGGED)
        cost = min(round(-COSTS_PER_LOG10 * line.log10), _MOST_COST)
        word = OwnWord(
            line.token, surface, _given_readings(line, surface, known[fold_case(surface)]), cost, tag
        )
        if word.readings:
            words.append(word)
        elif any(map(str.isalnum, surface)):  # punctuation is never a word
            unread.append(word)
    guessed = list(_guessed(unread, known, predict))
    usable = [
        word for word in words + guessed if 0 < len(word.surface) <= MAX_SOUNDS >= len(word.readings[0])
    ]
    lost = {word.token for word in words + unread} - {word.token for word in usable}
    return OwnWords(
        _with_other_styles(usable, known),
        list(dict.fromkeys(word.token for word in guessed)),
        [line for line in spoken if line.token in lost],
    )


def _is_silent(line: Pronunciation) -> bool:
    if line.phones and SILENT_PHONES.issuperset(line.phones):
        return True
    return is_silence(line.token) and not (line.phones and (line.output or line.token.isalpha()))


def _given_readings(line: Pronunciation, surface: str, known: Sequence[_DefaultEntry]) -> tuple[str, ...]:
    """Phones say how the word is pronounced, but only kana tell デュ from ドゥ where the phones are one."""
    kana = line.kana or parse_token(line.token).reading
    kana = kana if is_katakana(kana) else clean_reading(kana)
    written = [kana] if is_katakana(kana) else []
    if not (pronounced := to_kana(line.phones)):
        return tuple(written)
    if written:
        return (kana,) if stands_for(pronounced, kana) else (pronounced, kana)
    rivals = dict.fromkeys([to_katakana(surface), *(entry.pronunciation for entry in known)])
    return *(rival for rival in rivals if has_loan_sound(rival) and stands_for(pronounced, rival)), pronounced


def _guessed(
    words: list[OwnWord], known: dict[str, list[_DefaultEntry]], predict: Predict
) -> Iterator[OwnWord]:
    unknown = list(dict.fromkeys(word.surface for word in words if not known[fold_case(word.surface)]))
    predicted = dict(zip(unknown, predict(unknown) if unknown else [], strict=True))
    for word in words:
        entries = known[fold_case(word.surface)]
        entries = sorted(
            [entry for entry in entries if entry.tag == word.tag] or entries, key=lambda e: e.cost
        )
        costs: dict[str, int] = {}
        for entry in entries:
            costs.setdefault(entry.pronunciation, (entry.cost - entries[0].cost) // _UNIDIC_COSTS_PER_COST)
        for reading, cost in (costs or {predicted[word.surface]: 0}).items():
            if reading:
                yield word._replace(readings=(reading,), cost=min(word.cost + cost, _MOST_COST))


def _with_other_styles(words: list[OwnWord], known: dict[str, list[_DefaultEntry]]) -> list[OwnWord]:
    """Let は:ワ match ハ, and 言う:ユー match イウ unless another word is read so."""
    sounds = [[sound_key(reading) for reading in word.readings] for word in words]
    taken = {
        (fold_case(word.surface), sound) for word, own in zip(words, sounds, strict=True) for sound in own
    }
    styled = []
    for word, own in zip(words, sounds, strict=True):
        spelling = fold_case(word.surface)
        twins = sorted(
            (entry for entry in known[spelling] if entry.sounds in own),
            key=lambda entry: (entry.tag != word.tag, sound_key(entry.pronunciation) not in own),
        )
        alike = {entry.word for entry in twins if entry.tag == word.tag or twins[0].tag != word.tag}
        others = [e.sounds for e in known[spelling] if e.word in alike and (spelling, e.sounds) not in taken]
        spelled = sorted(_particle_spellings(word.surface, word.readings[0]))
        readings = tuple(dict.fromkeys([*word.readings, *others, *spelled]))
        styled.append(word._replace(readings=readings, twin=twins[0].word if twins else NO_WORD))
    return styled


def _particle_spellings(surface: str, reading: str) -> Iterable[str]:
    """The reading with any of the ワ and エ that are written は and へ as ハ and ヘ."""
    if not 0 < sum(map(surface.count, _PARTICLES)) <= _MOST_PARTICLES:
        return ()
    parts = re.findall("[ぁ-ゖァ-ヺー]|[^ぁ-ゖァ-ヺー]+", surface)
    pattern = "".join(
        f"([{_PARTICLES[part]}])"
        if part in _PARTICLES
        else "."
        if is_katakana(to_katakana(part))
        else ".{0,20}"
        for part in parts
    )
    if pattern.count("{") > _MOST_PARTICLES or not (match := re.fullmatch(pattern, reading)):
        return ()
    written = (to_katakana(part) for part in parts if part in _PARTICLES)
    places = {match.start(group): kana for group, kana in enumerate(written, 1)}
    return map("".join, product(*({kana, places.get(at, kana)} for at, kana in enumerate(reading))))


def _known_entries(default: Model, spellings: set[str]) -> dict[str, list[_DefaultEntry]]:
    lexicon, known = default.lexicon, defaultdict(list)
    surfaces = fold_case(as_lines(surface_list(lexicon))).split("\n")[:-1]
    chosen = np.flatnonzero(np.fromiter(map(spellings.__contains__, surfaces), bool, len(surfaces)))
    entries = lexicon.table.entries[chosen]
    columns = (chosen, entries["target"], default.parts_of_speech[entries["left"]], entries["cost"])
    for index, word, tag, cost in zip(*(column.tolist() for column in columns), strict=True):
        if word != NO_WORD and (pronunciation := string_at(lexicon.pronunciations, word)) != "ー":
            known[surfaces[index]].append(
                _DefaultEntry(word, sounds_of(lexicon.table, index), pronunciation, tag, cost)
            )
    return known
