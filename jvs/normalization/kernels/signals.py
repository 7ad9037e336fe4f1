"""What the trees know of a difference between a given reading and the usual one.

The shipped trees hold these signals' numbers, so a change here needs them trained again.
"""

from typing import NamedTuple

from jvs.jit import Array, inline, inner
from jvs.model.knowledge import (
    CATEGORY,
    GRADE_BITS,
    GRADES_SHIFT,
    NATIVE,
    PARTS,
    PARTS_SHIFT,
    RIVAL,
    SINO_JAPANESE,
    VOICED,
)
from jvs.normalization.kernels.features import script_at
from jvs.normalization.kernels.path_words import GIVEN, USUAL, cost_before, sounds_before, text_before
from jvs.normalization.kernels.slips import GA, NO, UNVOICED
from jvs.normalization.kernels.workspace import Tables, Workspace
from jvs.normalization.phrases.evidence import MUCH_CHEAPER
from jvs.text.hearing import BAR, KANA_BASE, LONG

_OF_STRETCH = (
    *(
        "excess cost",
        "window's excess cost",
        "usual cost",
        "characters",
        "other characters",
        "is in a sentence",
    ),
    *("script before", "first script", "last script", "script after"),
    *("kind of difference", "sounds added", "sounds lost", "sounds before", "sounds after"),
    *("first sound added", "first sound lost", "last character"),
)
# The last nine are of the word in which the difference starts.
_OF_SIDE = (
    *("words", "pieces", "latest origin", "highest cost", "lowest grade"),
    *("length", "cost", "category", "parts", "stratum", "voiced or rival", "first grade", "second grade"),
    "frequency",
)
SIGNALS = (*_OF_STRETCH, *(f"{side}: {name}" for side in ("usual", "given") for name in _OF_SIDE))
# Frequencies are sorted hashes of spellings. These last bits of each hold the logarithm of its count instead.
FREQUENCY_BITS = 4
_FIRST_OF_SIDE, _PER_SIDE = len(_OF_STRETCH), len(_OF_SIDE)
# Neighbours here are alike, since a tree splits by order.
(
    _SMALL_MADE_LARGE,
    _VOWEL_SHORTENED,
    _SOUND_LOST,
    _SOUND_REPLACED,
    _VOICING_LOST,
    _VOICING_ADDED,
    _VOICING_CHANGED,
    _GA_ADDED,
    _NO_ADDED,
    _SOUND_ADDED,
    _VOWEL_LENGTHENED,
    _NO_LOST,
    _OTHER_READING,
) = range(13)
_HA, _WA, _HE, _E = (ord(kana) - KANA_BASE for kana in "ハワヘエ")
_SMALL = tuple(ord(kana) - KANA_BASE for kana in "ァィゥェォッャュョ")


class Stretch(NamedTuple):
    """The words of the two paths that cover one span of text."""

    usual_first: int
    usual_end: int
    given_first: int
    given_end: int


@inner
def write_signals(
    tables: Tables,
    work: Workspace,
    frequencies: Array,
    stretch: Stretch,
    given: Array,
    usual: Array,
    row_length: int,
    window_excess: int,
    out: Array,
) -> None:
    start, end = text_before(work, GIVEN, stretch.given_first), text_before(work, GIVEN, stretch.given_end)
    usual_cost = cost_before(work, USUAL, stretch.usual_end) - cost_before(work, USUAL, stretch.usual_first)
    given_cost = cost_before(work, GIVEN, stretch.given_end) - cost_before(work, GIVEN, stretch.given_first)
    out[0], out[1], out[2] = given_cost - usual_cost, window_excess, usual_cost
    out[3], out[4], out[5] = end - start, row_length - (end - start), work.sizes[0].is_in_sentence
    out[6], out[7] = script_at(work, start - 1), script_at(work, start)
    out[8], out[9] = script_at(work, end - 1), script_at(work, end)
    before, after = common_start(tables, given, usual), 0
    while before + after < min(len(given), len(usual)) and _fits(
        tables, given[len(given) - 1 - after], usual[len(usual) - 1 - after]
    ):
        after += 1
    added, lost = given[before : len(given) - after], usual[before : len(usual) - after]
    out[10], out[11], out[12], out[13], out[14] = _kind(added, lost), len(added), len(lost), before, after
    out[15], out[16] = added[0] & (LONG - 1) if len(added) else 0, lost[0] if len(lost) else 0
    out[17] = work.positions[end - 1].common if end else 0
    _write_side(
        work, frequencies, USUAL, stretch.usual_first, stretch.usual_end, before, out[_FIRST_OF_SIDE:]
    )
    _write_side(
        work,
        frequencies,
        GIVEN,
        stretch.given_first,
        stretch.given_end,
        before,
        out[_FIRST_OF_SIDE + _PER_SIDE :],
    )


@inner
def _write_side(
    work: Workspace, frequencies: Array, side: int, first: int, end: int, same_sounds: int, out: Array
) -> None:
    for index in range(_PER_SIDE):
        out[index] = 0
    if first == end:
        return
    out[0], out[4], differing = end - first, MUCH_CHEAPER, first
    for index in range(first, end):
        word = work.path_words[side, index]
        out[1], out[2], out[3] = out[1] + word.pieces, max(out[2], word.origin), max(out[3], word.cost)
        if word.has_choice:
            out[4] = min(out[4], max(_grade(word.profile, 0), _grade(word.profile, 1)))
        if sounds_before(work, side, index) <= sounds_before(work, side, first) + same_sounds:
            differing = index
    word = work.path_words[side, differing]
    profile = word.profile
    out[5], out[6] = word.text_end - text_before(work, side, differing), word.cost
    out[7], out[8] = profile & CATEGORY, (profile & PARTS) >> PARTS_SHIFT
    out[9], out[10] = profile & (NATIVE | SINO_JAPANESE), profile & (VOICED | RIVAL)
    out[11], out[12] = _grade(profile, 0), _grade(profile, 1)
    out[13] = _frequency(frequencies, word.spelling)


@inline
def _frequency(frequencies: Array, spelling: int) -> int:
    low, high, wanted = 0, len(frequencies), spelling >> FREQUENCY_BITS
    while low < high:
        middle = (low + high) // 2
        if frequencies[middle] >> FREQUENCY_BITS < wanted:
            low = middle + 1
        else:
            high = middle
    if low == len(frequencies) or frequencies[low] >> FREQUENCY_BITS != wanted:
        return 0
    return int(frequencies[low] & (1 << FREQUENCY_BITS) - 1)


@inline
def _grade(profile: int, source: int) -> int:
    return profile >> GRADES_SHIFT + GRADE_BITS * source & MUCH_CHEAPER - 1


@inline
def _kind(added: Array, lost: Array) -> int:
    if len(added) > 1 or len(lost) > 1:
        return _OTHER_READING
    if len(added) == 0:
        return _VOWEL_SHORTENED if lost[0] == BAR else _NO_LOST if lost[0] == NO else _SOUND_LOST
    kana = added[0] & (LONG - 1)
    if len(lost) == 0:
        if added[0] & LONG:
            return _VOWEL_LENGTHENED
        return _NO_ADDED if kana == NO else _GA_ADDED if kana == GA else _SOUND_ADDED
    if lost[0] in _SMALL and kana == lost[0] + 1:
        return _SMALL_MADE_LARGE
    if UNVOICED[kana] != UNVOICED[lost[0]]:
        return _SOUND_REPLACED
    if UNVOICED[kana] == kana:
        return _VOICING_LOST
    return _VOICING_ADDED if UNVOICED[kana] == lost[0] else _VOICING_CHANGED


@inline
def common_start(tables: Tables, given: Array, usual: Array) -> int:
    count = 0
    while count < min(len(given), len(usual)) and _fits(tables, given[count], usual[count]):
        count += 1
    return count


@inline
def _fits(tables: Tables, heard: int, sound: int) -> bool:
    """Transcribers spell the particles は and へ either way."""
    return (
        bool(tables.fits[heard, sound]) or (heard == _HA and sound == _WA) or (heard == _HE and sound == _E)
    )
