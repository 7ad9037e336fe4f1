"""References as lattices: each word, number and notation beside its other spellings."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from functools import cache, lru_cache

from jvs.normalization import origins
from jvs.scoring.compared import Arc, Compared
from jvs.scoring.kernels.workspace import LONGEST_ARC
from jvs.scoring.letters import SEPARATOR
from jvs.scoring.notations import may_have_notations, notations
from jvs.scoring.number_spellings import ESTIMATE, NUMBER, number_spellings
from jvs.text.kana import COLUMNS
from jvs.text.tables import read_table

_SPELLED_LONG = dict(zip(COLUMNS, "アイウイウ", strict=True))
_LONG_VOWEL = re.compile("(.)ー")


def derived_arcs(compared: Compared) -> list[Arc]:
    """The spellings that the table of respellings lacks."""
    text, arcs, number_ends = compared.references.folded, [], set()
    for word in compared.derived:
        if not compared.is_listed(word):
            arcs += _kana_arcs(compared, word)
        if compared.origins[word] == origins.NUMBER:
            number_ends.add(compared.ends[word])
    if number_ends:
        arcs += _number_arcs(compared.numbers(), number_ends)
    if may_have_notations(text):
        arcs += _estimate_arcs(compared)
        arcs += [
            Arc(start, end, SEPARATOR.join(dict.fromkeys(ways)))
            for start, end, ways in notations(text)
            if ways
        ]
    return arcs


def _kana_arcs(compared: Compared, word: int) -> list[Arc]:
    start, end = compared.starts[word], compared.ends[word]
    sounds = compared.pronunciation(start, end)
    return [Arc(start, end, in_kana(sounds))] if sounds else []


def _estimate_arcs(compared: Compared) -> Iterator[Arc]:
    for estimate in ESTIMATE.finditer(compared.references.folded):
        start, end = estimate.span()
        yield Arc(start, end, SEPARATOR.join(number_spellings(estimate[0])))
        # As words of their own, 五 and 六 could be respelled into 56.
        for word in range(bisect_left(compared.starts, start), bisect_right(compared.starts, end - 1)):
            if compared.ends[word] - compared.starts[word] == 1 and compared.is_listed(word):
                compared.unlist(word)
                yield from _kana_arcs(compared, word)


@lru_cache(maxsize=1 << 14)
def in_kana(sounds: str) -> str:
    """As it sounds, and with its long vowels spelled out."""
    spelled = _LONG_VOWEL.sub(
        lambda pair: (
            pair[1] + next((kana for column, kana in _SPELLED_LONG.items() if pair[1] in column), "ー")
        ),
        sounds,
    )
    return SEPARATOR.join(dict.fromkeys([sounds, spelled]))


def _number_arcs(numbers: str, word_ends: set[int]) -> Iterator[Arc]:
    """A number may take several words (二十 四) or part of one (3本), so it is found in the text."""
    for number in NUMBER.finditer(numbers):
        if len(number[0]) <= LONGEST_ARC:
            yield Arc(*number.span(), SEPARATOR.join(number_spellings(number[0])))
    pattern, spellings = _counter_spellings()
    for counter in pattern.finditer(numbers):
        if counter.end() in word_ends:
            yield Arc(*counter.span(), spellings[counter[0]])


@cache
def _counter_spellings() -> tuple[re.Pattern[str], dict[str, str]]:
    """The counters that have several spellings, as ヶ月 has."""
    rows = [spellings for row in read_table("counters") if (spellings := row["spellings"].split())[1:]]
    table = {spelling: SEPARATOR.join(spellings) for spellings in rows for spelling in spellings}
    return re.compile("|".join(map(re.escape, sorted(table, key=len, reverse=True)))), table
