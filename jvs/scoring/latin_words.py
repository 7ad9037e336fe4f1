"""A word in Latin letters on one side and in kana on the other: iPhone and アイフォン, AI and エーアイ."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache, partial
from itertools import islice, product

from jvs.normalization.batches import BatchNormalizer
from jvs.scoring.analysis import analyze_one
from jvs.scoring.compared import Arc, Compared, Text
from jvs.scoring.kernels.workspace import ASK_LATIN_HEARD, ASK_LATIN_SAID, Question
from jvs.scoring.letters import SEPARATOR
from jvs.scoring.reference_lattices import in_kana
from jvs.scoring.word_forms import forms_of, loan_key
from jvs.text.kana import to_katakana
from jvs.text.tables import read_table

_TOKEN = re.compile("[a-z]?[A-Z]+(?![a-z])|[a-z]?[A-Z]?[a-z]+|[0-9]+|[&+]")  # ChatGPT is two, iPhone one
_KATAKANA_RUN = re.compile("[ァ-ヺー]+")
_MOST_TOKENS = 4  # in one name, as in "New York Times"
_LONGEST_WORD = 30
_SURE_LENGTH = 5  # so many kana are no chance part of a word, even where the analysis has no edge
_REACH = 6  # the alignment may have matched some of the kana with the words around
Word = tuple[int, int, str]  # a span, and its letters with their case and spaces


def latin_arcs(engine: BatchNormalizer, compared: Compared, questions: list[Question]) -> Iterator[Arc]:
    references, hypotheses = compared.references, compared.hypotheses
    readings = cache(partial(_readings, engine))
    for one in questions:
        if one.asks & ASK_LATIN_SAID:
            first, last = hypotheses.around(one.hypothesis_start, one.hypothesis_end, _REACH)
            nearby = to_katakana(hypotheses.folded[first:last])
            for start, end, letters in _words(references, one.start, one.end):
                ways = readings(letters)
                if given := compared.readings[one.pair]:
                    ways = [way for way in ways if loan_key(way) in loan_key(given + "ン")]
                variants = [nearby[a:b] for a, b in _occurrences(letters, ways, nearby)]
                yield Arc(start, end, SEPARATOR.join([*map(in_kana, ways), *variants]))
        if one.asks & ASK_LATIN_HEARD:
            first, last = references.around(one.start, one.end, _REACH)
            for start, end, letters in _words(hypotheses, one.hypothesis_start, one.hypothesis_end):
                for a, b in _occurrences(letters, readings(letters), references.folded[first:last]):
                    if b - a >= _SURE_LENGTH or (compared.is_edge(first + a) and compared.is_edge(first + b)):
                        yield Arc(first + a, first + b, hypotheses.folded[start:end])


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


def _readings(engine: BatchNormalizer, word: str) -> list[str]:
    """What the model predicts, what the dictionaries list, and for an acronym the names of its letters."""
    predicted, listed = (
        analyze_one(engine, word, "").pronunciation,
        sorted(sounds for _, sounds in _forms(word)),
    )
    ways = [predicted, *listed, *engine.lexicon_readings(word.replace(" ", "")), *_spelled_out(word)]
    return list(filter(None, dict.fromkeys(ways)))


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
