"""References as lattices: each word, number and notation beside its other spellings."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from jvs.jit import Array
from jvs.normalization import origins
from jvs.normalization.styles import NO_ENTRY
from jvs.scoring.compared import Arc, Compared
from jvs.scoring.differences import covered, ranges, slices_of
from jvs.scoring.folding import as_text
from jvs.scoring.lattice_distance import ARC, LONGEST_ARC, Lattices, fewest_edits
from jvs.scoring.letters import SEPARATOR, letter_pool
from jvs.scoring.notations import notations
from jvs.scoring.number_spellings import ESTIMATE, NUMBER, number_spellings
from jvs.scoring.respellings import Respellings
from jvs.text.kana import COLUMNS
from jvs.text.pools import Pool, as_lines, code_points, joined
from jvs.text.tables import read_table

_SPELLED_LONG = dict(zip(COLUMNS, "アイウイウ", strict=True))
_LONG_VOWEL = re.compile("(.)ー")
_IN_NUMBERS = ord("点")  # a word of its own, even where it is a decimal point


def respelled(table: Respellings, compared: Compared) -> Lattices:
    words, letters = compared.words, compared.references.letters
    estimates = list(ESTIMATE.finditer(compared.references.folded))
    # As words of their own, 五 and 六 could be respelled into 56.
    places = [one.start() + step for one in estimates for step in (0, 1)]
    is_digit = np.isin(compared.starts, places) & (compared.ends - compared.starts == 1)
    is_known = (words["entry"] != NO_ENTRY) & ~is_digit
    arcs = np.zeros(np.count_nonzero(is_known), ARC)
    arcs["start"], arcs["end"] = compared.starts[is_known], compared.ends[is_known]
    lacks_reading = compared.lacks_reading[words["row"][is_known]].astype(int)
    arcs["group"] = table.groups[words["entry"][is_known], lacks_reading]
    offers = notations(compared.references.folded)
    derived = [
        *_kana_arcs(compared, compared.starts[~is_known], compared.ends[~is_known]),
        *(Arc(*one.span(), SEPARATOR.join(number_spellings(one[0]))) for one in estimates),
        *_number_arcs(compared, words["origin"] == origins.NUMBER),
        *(Arc(start, end, SEPARATOR.join(dict.fromkeys(ways))) for start, end, ways in offers if ways),
    ]
    return with_arcs(Lattices(letters, arcs, arcs["end"], table.spellings, letter_pool("")), derived)


def with_arcs(lattices: Lattices, derived: Sequence[Arc]) -> Lattices:
    first = len(lattices.added.starts)
    added = np.array([(start, end, -number) for number, (start, end, _) in enumerate(derived, first)], ARC)
    # numpy copies plain numbers several times as fast as records, and `take` is faster than an index.
    arcs = np.concatenate([lattices.arcs.view(np.int32), added.view(np.int32)]).view(ARC)
    arcs = arcs.compress((arcs["start"] < arcs["end"]) & (arcs["end"] - arcs["start"] <= LONGEST_ARC))
    arcs = arcs.take(np.argsort(arcs["end"], kind="stable"))
    return lattices._replace(
        arcs=arcs,
        firsts=np.searchsorted(arcs["end"], lattices.references.starts),
        added=joined(lattices.added, letter_pool(as_lines([arc.spellings for arc in derived]))),
    )


def boundaries(lattices: Lattices) -> Array:
    """Whether each place is one that no arc crosses."""
    return ~covered(len(lattices.references.data), lattices.arcs["start"] + 1, lattices.arcs["end"])


def parts_of(lattices: Lattices, starts: Array, ends: Array) -> Lattices:
    """A lattice for each span, with the arcs that lie inside it."""
    references, arc_ends = slices_of(lattices.references.data, starts, ends), lattices.arcs["end"].copy()
    firsts, lasts = (np.searchsorted(arc_ends, edge, "right") for edge in (starts, ends))
    arcs, owners = (
        lattices.arcs.take(ranges(firsts, lasts)),
        np.repeat(np.arange(len(starts)), lasts - firsts),
    )
    is_inside = arcs["start"] >= starts[owners]
    arcs, shifts = arcs.compress(is_inside), (references.starts[:-1] - starts)[owners[is_inside]]
    arcs["start"] += shifts
    arcs["end"] += shifts
    firsts = np.searchsorted(arcs["end"], references.starts)
    return lattices._replace(references=references, arcs=arcs, firsts=firsts)


def distances(lattices: Lattices, hypotheses: Pool) -> Array:
    """From each lattice to the hypothesis of the same number."""
    sizes = np.diff(hypotheses.starts)
    errors, columns = (
        np.empty(len(sizes), np.int64),
        np.empty((LONGEST_ARC + 2, sizes.max(initial=1)), np.int32),
    )
    fewest_edits(lattices, np.arange(len(sizes)), hypotheses, columns, np.full(1 << 16, -1, np.int32), errors)
    return errors


def _kana_arcs(compared: Compared, starts: Array, ends: Array) -> Iterator[Arc]:
    pronunciations = compared.pronunciations(starts, ends)
    for start, end, sounds in zip(starts.tolist(), ends.tolist(), pronunciations, strict=True):
        if sounds:
            yield Arc(start, end, in_kana(sounds))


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


def _number_arcs(compared: Compared, is_number: Array) -> Iterator[Arc]:
    """A number may take several words (二十 四) or part of one (3本), so it is found in the text."""
    codes = code_points(compared.references.folded)
    numbers = as_text(np.where(compared.in_words(is_number) | (codes == _IN_NUMBERS), codes, np.uint32(0)))
    for number in NUMBER.finditer(numbers):
        if len(number[0]) <= LONGEST_ARC:
            yield Arc(*number.span(), SEPARATOR.join(number_spellings(number[0])))
    pattern, spellings = _counter_spellings()
    is_end = np.bincount(compared.ends[is_number], minlength=len(codes))
    for counter in pattern.finditer(numbers):
        if is_end[counter.end()]:
            yield Arc(*counter.span(), spellings[counter[0]])


@cache
def _counter_spellings() -> tuple[re.Pattern[str], dict[str, str]]:
    """The counters that have several spellings, as ヶ月 has."""
    rows = [spellings for row in read_table("counters") if (spellings := row["spellings"].split())[1:]]
    table = {spelling: SEPARATOR.join(spellings) for spellings in rows for spelling in spellings}
    return re.compile("|".join(map(re.escape, sorted(table, key=len, reverse=True)))), table
