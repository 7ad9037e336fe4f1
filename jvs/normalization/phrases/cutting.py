"""Cut phrases into parts: the words that the search itself gives for their spelling and reading."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.model.knowledge import OTHER_NAME, PART, PERSON, PLACE
from jvs.normalization import origins
from jvs.normalization.engines.dictionary import DictionaryEngine, Spans
from jvs.normalization.phrases.evidence import Listed
from jvs.normalization.styles import NO_ENTRY
from jvs.text.hearing import KANA_BASE
from jvs.text.pools import as_lines, code_points, code_pool
from jvs.text.sounds import sound_keys

# A place's name keeps these apart, as UniDic does in the names that it knows.
_SUFFIXES = code_points("都道府県市区町村郡駅川山島線寺")
_KANA_BYTES = 3


class Cuts(NamedTuple):
    rows: Array  # the phrase of each part; a phrase that cannot be used has none
    parts: Array
    sounds: Array  # of the new parts, which point into it


def cut_phrases(engine: DictionaryEngine, phrases: Sequence[Listed]) -> Cuts:
    texts = [phrase.surface for phrase in phrases]
    spans = engine.spans(as_lines(texts), as_lines([phrase.kana for phrase in phrases]))
    letters = code_pool(as_lines(texts).replace(" ", ""))
    words = spans.words[_is_covered(spans.words, np.diff(letters.starts) - 1)[spans.words["row"]]]
    is_name = np.isin([phrase.category for phrase in phrases], (PERSON, PLACE, OTHER_NAME))
    first_letters = letters.data[letters.starts[words["row"]] + words["start"]]
    joins = _joins_previous(words, first_letters, is_name)
    # Where UniDic alone reads a name so, its cut is the one that users' corpora have.
    doubtful = np.unique(words["row"][joins])
    joins &= ~np.isin(
        words["row"], doubtful[_is_read_so(engine, [phrases[row] for row in doubtful.tolist()])]
    )
    return _merged(spans, words, joins)


def _is_covered(words: Array, lengths: Array) -> Array:
    """By phrase: whether its words spell all of it, each with some characters and some sounds."""
    sizes = words["end"] - words["start"]
    is_hollow = (sizes == 0) | (words["reading_end"] == words["reading_start"])
    is_hollow &= words["origin"] != origins.UNEXPLAINED
    covered = np.bincount(words["row"], sizes, len(lengths))
    return (covered == lengths) & (np.bincount(words["row"], is_hollow, len(lengths)) == 0)  # type: ignore[no-any-return]


def _joins_previous(words: Array, first_letters: Array, is_name: Array) -> Array:
    """In a name, lone kanji and stretches that no word explains run together."""
    sizes, origin = words["end"] - words["start"], words["origin"]
    is_kanji = (first_letters >= ord("㐀")) | (first_letters == ord("々"))
    is_unexplained = origin == origins.UNEXPLAINED
    is_fragment = is_unexplained | (origin == origins.KANJI) | (is_kanji & (sizes == 1))
    follows = np.diff(words["row"], prepend=-1) == 0
    is_last = ~np.roll(follows, -1)
    is_suffix = (
        is_last & ~is_unexplained & (sizes == 1) & (words["start"] > 1) & np.isin(first_letters, _SUFFIXES)
    )
    joins = follows & is_fragment & np.roll(is_fragment, 1) & ~is_suffix
    joins &= is_name[words["row"]] | is_unexplained | np.roll(is_unexplained, 1)
    # A stretch with no characters or no sounds cannot be a word, so its phrase stays whole.
    is_hollow = (sizes == 0) | (words["reading_end"] == words["reading_start"])
    return joins | (follows & np.isin(words["row"], words["row"][is_hollow]))  # type: ignore[no-any-return]


def _is_read_so(engine: DictionaryEngine, phrases: Sequence[Listed]) -> Array:
    texts = as_lines([phrase.surface for phrase in phrases])
    lines = engine.spans(texts, "\n" * len(phrases), first_pass_only=True).pronunciations.decode()
    predicted = sound_keys(lines.split("\n")[:-1])
    return np.array([sound == phrase.sound for sound, phrase in zip(predicted, phrases, strict=True)], bool)


def _merged(spans: Spans, words: Array, joins: Array) -> Cuts:
    firsts, lasts = words[~joins], words[~np.roll(joins, -1)]
    is_joined = np.roll(joins, -1)[~joins]
    parts = np.zeros(len(firsts), PART)
    parts["length"] = lasts["end"] - firsts["start"]
    parts["origin"] = np.where(
        is_joined | (firsts["origin"] == origins.UNEXPLAINED), origins.DICTIONARY, firsts["origin"]
    )
    parts["is_new"] = is_new = (parts["origin"] > origins.VARIANT) | (firsts["entry"] == NO_ENTRY)
    starts, ends = firsts["pronunciation_start"], lasts["pronunciation_end"]
    parts["sound_count"] = np.minimum((ends - starts) // _KANA_BYTES, 255)
    said = b"".join(
        map(spans.pronunciations.__getitem__, map(slice, starts[is_new].tolist(), ends[is_new].tolist()))
    )
    counts = ((ends - starts) // _KANA_BYTES)[is_new]
    parts["entry"] = firsts["entry"]
    parts["entry"][is_new] = counts.cumsum() - counts
    return Cuts(firsts["row"], parts, (code_points(said.decode()) - KANA_BASE).astype(np.uint8))
