"""A word in Latin letters on one side and in kana on the other: iPhone and アイフォン, AI and エーアイ."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from itertools import islice, product

import numpy as np

from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze
from jvs.scoring.compared import KATAKANA, LATIN, Arc, Compared, Text
from jvs.scoring.differences import Differences
from jvs.scoring.letters import SEPARATOR
from jvs.scoring.reference_lattices import in_kana
from jvs.scoring.word_forms import forms_of, loan_key
from jvs.text.kana import to_katakana
from jvs.text.tables import read_table

_TOKEN = re.compile("[A-Za-z]+|[0-9]+|[&+]")
_KATAKANA_RUN = re.compile("[ァ-ヺー]+")
_MOST_TOKENS = 4  # in one name, as in "New York Times"
_LONGEST_WORD = 30
_REACH = 6  # the alignment may have matched some of the kana with the words around
Word = tuple[int, int, str]  # a span, and its letters with their case and spaces


def latin_arcs(engine: BatchNormalizer, compared: Compared, differences: Differences) -> Iterator[Arc]:
    references, hypotheses = compared.references, compared.hypotheses
    pairs, starts, ends, other_starts, other_ends, _ = differences
    is_said = references.count(LATIN, starts, ends) > 0
    is_heard = hypotheses.count(LATIN, other_starts, other_ends) > 0
    is_heard &= references.count(KATAKANA, starts, ends) > 0
    spans = np.column_stack([pairs, starts, ends, other_starts, other_ends])
    said = [(word, row) for row in spans[is_said].tolist() for word in _words(references, *row[1:3])]
    heard = [(word, row) for row in spans[is_heard].tolist() for word in _words(hypotheses, *row[3:])]
    readings = _readings(engine, {word[2] for word, _ in said + heard})
    for (start, end, letters), (pair, _, _, *span) in said:
        ways = readings[letters]
        if given := compared.readings[pair]:
            ways = [way for way in ways if loan_key(way) in loan_key(given + "ン")]
        first, last = hypotheses.around(span[0], span[1], _REACH)
        nearby = to_katakana(hypotheses.folded[first:last])
        variants = [nearby[a:b] for a, b in _occurrences(letters, ways, nearby)]
        yield Arc(start, end, SEPARATOR.join([*map(in_kana, ways), *variants]))
    is_edge = np.bincount(np.append(compared.starts, compared.ends), minlength=len(references.folded))
    for (other_start, other_end, letters), (_, start, end, _, _) in heard:
        first, last = references.around(start, end, _REACH)
        for a, b in _occurrences(letters, readings[letters], references.folded[first:last]):
            if is_edge[first + a] and is_edge[first + b]:
                yield Arc(first + a, first + b, hypotheses.folded[other_start:other_end])


def _words(text: Text, start: int, end: int) -> Iterator[Word]:
    """Each token in or around a span, and each few tokens in a row."""
    first, last = text.around(start, end, _LONGEST_WORD)
    searchable = text.searchable(first, last)
    tokens, place, counted = [], first, 0
    for token in _TOKEN.finditer(searchable):
        place, counted = place + len(searchable[counted : token.start()].replace(" ", "")), token.start()
        tokens.append((place, place + len(token[0]), token))
    for number, (word_start, reached, opener) in enumerate(tokens):
        for count, (token_start, word_end, token) in enumerate(tokens[number : number + _MOST_TOKENS]):
            if (count and token_start != reached) or word_end - word_start > _LONGEST_WORD:
                break
            letters, reached = searchable[opener.start() : token.end()], word_end
            if word_start < end and word_end > start and re.search("[A-Za-z]", letters):
                yield word_start, word_end, letters


def _readings(engine: BatchNormalizer, words: set[str]) -> dict[str, list[str]]:
    """What the model predicts, what the dictionaries list, and for an acronym the names of its letters."""
    texts = list(words)
    predicted = analyze(engine, texts, [""] * len(texts)).pronunciations if texts else []
    readings = {}
    for word, prediction in zip(texts, predicted, strict=True):
        listed = sorted(sounds for _, sounds in _forms(word))
        ways = [prediction, *listed, *engine.lexicon_readings(word.replace(" ", "")), *_spelled_out(word)]
        readings[word] = list(filter(None, dict.fromkeys(ways)))
    return readings


@lru_cache(maxsize=1 << 14)
def _forms(word: str) -> frozenset[tuple[str, str]]:
    """Folding made a space of any hyphen."""
    return frozenset().union(*(forms_of(word.lower().replace(" ", joint)) for joint in ("", " ", "-")))


def _spelled_out(word: str) -> list[str]:
    letters = word.replace(" ", "")
    if not letters.isalpha() or not (letters.isupper() or len(letters) == 1):
        return []
    return list(map("".join, islice(product(*(_letter_names()[one] for one in letters.lower())), 8)))


@cache
def _letter_names() -> dict[str, list[str]]:
    """The usual name, and the other usual one of H."""
    return {
        row["letter"]: row["names"].split()[: 1 + (row["letter"] == "h")] for row in read_table("letters")
    }


def _occurrences(word: str, readings: list[str], text: str) -> Iterator[tuple[int, int]]:
    """The spans of katakana that are one of the readings, or a variant of one."""
    keys, listed = set(map(loan_key, readings)), _forms(word)
    forms = {form for one in (listed, *(forms_of(sounds) for _, sounds in listed)) for form, _ in one}
    sizes = {len(reading) + change for reading in readings for change in (-2, -1, 0, 1, 2)}
    onsets = {key[0] for key in keys} | {"ヴ"}
    for run in _KATAKANA_RUN.finditer(text):
        for start in (place for place in range(*run.span()) if text[place] in onsets):
            for end in sorted(start + size for size in sizes if 0 < size <= run.end() - start):
                kana = text[start:end]
                if loan_key(kana) in keys or (forms and any(form in forms for form, _ in forms_of(kana))):
                    yield start, end
