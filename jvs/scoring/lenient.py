"""The fewest edits between a hypothesis and any respelling of its reference."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from jvs.jit import Array
from jvs.normalization import origins
from jvs.normalization.styles import NO_ENTRY
from jvs.scoring.analysis import Analysis
from jvs.scoring.folding import as_text
from jvs.scoring.lattice_distance import ARC, LONGEST_ARC, Lattices, fewest_edits
from jvs.scoring.letters import SEPARATOR, letter_pool
from jvs.scoring.number_spellings import NUMBER, TIME, number_spellings, time_spellings
from jvs.scoring.pairs import Columns
from jvs.scoring.respellings import Respellings
from jvs.text.kana import COLUMNS
from jvs.text.pools import as_lines, code_points, one_a_line
from jvs.text.tables import read_table

Arc = tuple[int, int, str]  # a span of the references, all as one text, and its other spellings
_SPELLED_LONG = dict(zip(COLUMNS, "アイウイウ", strict=True))
_LONG_VOWEL = re.compile("(.)ー")
_IN_NUMBERS = ord("点")  # a word of its own, even where it is a decimal point


def lenient_errors(
    table: Respellings, references: Columns, analysis: Analysis, rows: Array, hypotheses: Sequence[str]
) -> Array:
    """`rows` has each hypothesis's place among the references."""
    lattices = respelled(table, references, analysis)
    letters, errors = letter_pool(one_a_line(hypotheses)), np.empty(len(rows), np.int64)
    columns = np.empty((LONGEST_ARC + 2, max(map(len, hypotheses), default=0) + 1), np.int32)
    fewest_edits(lattices, rows.astype(np.int64), letters, columns, np.full(1 << 16, -1, np.int32), errors)
    return errors


def respelled(table: Respellings, references: Columns, analysis: Analysis) -> Lattices:
    text, words = one_a_line(references[0]), analysis.words
    letters = letter_pool(text)
    starts, ends = (words[edge] + letters.starts[words["row"]] for edge in ("start", "end"))
    lacks_reading = np.array([not reading for reading in references[1]], np.int64)
    is_known, is_number = words["entry"] != NO_ENTRY, words["origin"] == origins.NUMBER
    derived = [
        *_kana_arcs(analysis, starts, ends, ~is_known),
        *_number_arcs(text, starts[is_number], ends[is_number]),
    ]
    arcs = np.zeros(np.count_nonzero(is_known) + len(derived), ARC)
    stored, added = np.split(arcs, [len(arcs) - len(derived)])
    stored["start"], stored["end"] = starts[is_known], ends[is_known]
    stored["group"] = table.groups[words["entry"][is_known], lacks_reading[words["row"][is_known]]]
    added[:] = [(start, end, -1 - number) for number, (start, end, _) in enumerate(derived)]
    arcs = arcs[(arcs["start"] < arcs["end"]) & (arcs["end"] - arcs["start"] <= LONGEST_ARC)]
    arcs = arcs[np.argsort(arcs["end"], kind="stable")]
    firsts = np.searchsorted(arcs["end"], letters.starts)
    return Lattices(
        letters, arcs, firsts, table.spellings, letter_pool(as_lines([arc[2] for arc in derived]))
    )


def _kana_arcs(analysis: Analysis, starts: Array, ends: Array, chosen: Array) -> Iterator[Arc]:
    spans = analysis.words[["pronunciation_start", "pronunciation_end"]][chosen].tolist()
    for start, end, (first, last) in zip(starts[chosen].tolist(), ends[chosen].tolist(), spans, strict=True):
        if first < last:
            yield start, end, _in_kana(analysis.pronunciation_bytes[first:last])


@lru_cache(maxsize=1 << 14)
def _in_kana(pronunciation: bytes) -> str:
    """As it sounds, and with its long vowels spelled out."""
    sounds = pronunciation.decode()
    spelled = _LONG_VOWEL.sub(
        lambda pair: (
            pair[1] + next((kana for column, kana in _SPELLED_LONG.items() if pair[1] in column), "ー")
        ),
        sounds,
    )
    return SEPARATOR.join(dict.fromkeys([sounds, spelled]))


def _number_arcs(text: str, starts: Array, ends: Array) -> Iterator[Arc]:
    """A number may take several words (二十 四) or part of one (3本), so it is found in the text."""
    codes = code_points(text)
    is_end = np.bincount(ends, minlength=len(codes))
    depth = np.bincount(starts, minlength=len(codes)) - is_end
    numbers = as_text(np.where((np.cumsum(depth) > 0) | (codes == _IN_NUMBERS), codes, np.uint32(0)))
    for number in NUMBER.finditer(numbers):
        if len(number[0]) <= LONGEST_ARC:
            yield *number.span(), SEPARATOR.join(number_spellings(number[0]))
        if text[number.end()] in "時:" and (time := TIME.match(text, number.start())):
            yield *time.span(), SEPARATOR.join(time_spellings(time[1], time[2] or time[3]))
        if numbers[number.end()] == "-":  # inside one word, as in a telephone number
            yield number.end() - 1, number.end() + 1, number[0][-1]
    pattern, spellings = _counter_spellings()
    for counter in pattern.finditer(numbers):
        if is_end[counter.end()]:
            yield *counter.span(), spellings[counter[0]]


@cache
def _counter_spellings() -> tuple[re.Pattern[str], dict[str, str]]:
    """The counters that have several spellings, as ヶ月 has."""
    rows = [spellings for row in read_table("counters") if (spellings := row["spellings"].split())[1:]]
    table = {spelling: SEPARATOR.join(spellings) for spellings in rows for spelling in spellings}
    return re.compile("|".join(map(re.escape, sorted(table, key=len, reverse=True)))), table
