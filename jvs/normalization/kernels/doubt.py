"""Compare a window's given reading with its usual one, and say how likely each difference is to be a slip.

The window is searched twice with the learned weights: freely, and held to the reading. Between two places
where both paths cut, they either say the same or make a *finding*. Boosted trees turn its signals into doubt.
"""

import math
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, Record, by_reference, inline, inner
from jvs.model.knowledge import CATEGORY, COMMON_NOUN, OTHER, VOICED
from jvs.normalization.kernels.passes import ALL_PASSES, PASSES_WITHOUT_GAPS, Manner, search_row
from jvs.normalization.kernels.path_words import (
    GIVEN,
    USUAL,
    is_users,
    list_words,
    sounds_before,
    text_before,
)
from jvs.normalization.kernels.signals import SIGNALS, Stretch, common_start, write_signals
from jvs.normalization.kernels.workspace import Costs, Tables, Workspace
from jvs.normalization.origins import LEXICON, UNEXPLAINED
from jvs.normalization.outcomes import REVIEW, USABLE
from jvs.text.hearing import KANA_BASE, hear, plain_sound

LONGEST_USUAL = 64
FINDING = np.dtype(
    [
        *[(name, "i4") for name in ("row", "start", "end", "reading_start", "reading_end")],  # as in a SPAN
        ("doubt", "f4"),
        ("usual_length", "i4"),
        ("usual", "u1", LONGEST_USUAL),  # its first sounds
        ("signals", "i4", len(SIGNALS)),
    ]
)
# A full binary tree, so that walking it takes no branch. Node n has the children 2n + 1 and 2n + 2, and goes
# to the second if its signal is above its limit. The leaves add up to the log odds of a slip.
DEPTH = 5
FORKS = (1 << DEPTH) - 1
TREE = np.dtype(
    [("signals", "u1", FORKS), ("limits", "<i4", FORKS), ("leaves", "<f4", FORKS + 1)], align=True
)
_SMALL_VOWELS = tuple(ord(kana) - KANA_BASE for kana in "ァィゥェォ")
_IMPOSSIBLE_DOUBT = 0.99  # for a form that the language does not allow there


class DoubtModel(NamedTuple):
    trees: Array
    frequencies: Array


@by_reference
class Check(NamedTuple):
    trees: Array
    frequencies: Array
    findings: Array  # empty if rows are not to be checked
    found: Array  # how many. It keeps counting when `findings` is full


@inner
def check_windows(
    tables: Tables,
    costs: Costs,
    work: Workspace,
    check: Check,
    row: int,
    text: Array,
    reading: Array,
    count: int,
    ahead: int,
) -> None:
    """This searches in the workspace, so the row's own words must have been written."""
    sizes = work.sizes[0]
    sizes.is_in_sentence, row_length = sizes.has_hiragana, sizes.text_length
    for window in work.windows[:count]:
        letters = text[window.first_place : window.last_place + 1]
        kana = reading[window.reading_start : window.reading_end]
        freely = Manner(PASSES_WITHOUT_GAPS, 1, 0, 0, 0, ahead + window.first_place)
        held = Manner(ALL_PASSES, 1, 0, 0, 0, ahead + window.first_place)
        if len(kana) == 0 or search_row(tables, costs, work, letters, kana[:0], freely) != USABLE:
            continue
        words, usual_cost = list_words(tables, costs, work, USUAL), sizes.cost
        is_as_long = hear(kana, work.kana, work.offsets) == sounds_before(work, USUAL, words)
        if is_as_long and _has_usual_core(tables, work, window, words):
            continue
        if search_row(tables, costs, work, letters, kana, held) <= REVIEW:
            counts = words, list_words(tables, costs, work, GIVEN)
            _add_findings(tables, work, check, window, counts, row, row_length, sizes.cost - usual_cost)
    sizes.is_in_sentence = False


@inline
def _has_usual_core(tables: Tables, work: Workspace, window: Record, count: int) -> bool:
    """Whether the usual words in the core say what was given. Those at the edges lack their context."""
    first, last = 0, count
    while first < count and text_before(work, USUAL, first + 1) <= window.core_start - window.text_start:
        first += 1
    while last > first and text_before(work, USUAL, last - 1) >= window.core_end - window.text_start:
        last -= 1
    start, end = sounds_before(work, USUAL, first), sounds_before(work, USUAL, last)
    return start < end and _is_same(tables, work.kana[start:end], work.usual_sounds[start:end])


@inner
def _add_findings(
    tables: Tables,
    work: Workspace,
    check: Check,
    window: Record,
    counts: tuple[int, int],
    row: int,
    row_length: int,
    excess: int,
) -> None:
    stretch = _next_stretch(work, Stretch(0, 0, 0, 0), counts)
    while stretch.given_first < stretch.given_end:
        start = window.text_start + text_before(work, GIVEN, stretch.given_first)
        end = window.text_start + text_before(work, GIVEN, stretch.given_end)
        first, last = (
            sounds_before(work, GIVEN, stretch.given_first),
            sounds_before(work, GIVEN, stretch.given_end),
        )
        usual = work.usual_sounds[
            sounds_before(work, USUAL, stretch.usual_first) : sounds_before(work, USUAL, stretch.usual_end)
        ]
        is_in_core = start == end or (start < window.core_end and window.core_start < end)
        touches_gap = window.core_start == window.core_end and start <= window.core_start <= end
        is_other = _leaves_choice(work, stretch) and not _is_same(tables, work.kana[first:last], usual)
        if (is_in_core or touches_gap) and is_other and not _is_known_variant(work, stretch, usual):
            finding = check.findings[min(check.found[0], len(check.findings) - 1)]
            check.found[0] += 1
            finding.row, finding.start, finding.end = row, start, end
            finding.reading_start = window.reading_start + work.offsets[first]
            finding.reading_end = window.reading_start + work.offsets[last]
            finding.usual_length = len(usual)
            for index in range(min(len(usual), LONGEST_USUAL)):
                finding.usual[index] = usual[index]
            write_signals(
                tables,
                work,
                check.frequencies,
                stretch,
                work.kana[first:last],
                usual,
                row_length,
                excess,
                work.features,
            )
            for index in range(len(finding.signals)):
                finding.signals[index] = work.features[index]
            is_impossible = start <= window.wrong_number < end or (
                start == 0 and _starts_voiced(work, stretch)
            )
            finding.doubt = _IMPOSSIBLE_DOUBT if is_impossible else _probability(check.trees, work.features)
        stretch = _next_stretch(work, stretch, counts)


@inline
def _next_stretch(work: Workspace, before: Stretch, counts: tuple[int, int]) -> Stretch:
    """The words of both paths up to the next place where both cut. It is empty after the last."""
    usual, given = before.usual_end, min(before.given_end + 1, counts[GIVEN])
    while text_before(work, USUAL, usual) != text_before(work, GIVEN, given):
        if text_before(work, USUAL, usual) < text_before(work, GIVEN, given):
            usual += 1
        else:
            given += 1
    return Stretch(before.usual_end, usual, before.given_end, given)


@inline
def _leaves_choice(work: Workspace, stretch: Stretch) -> bool:
    """Not if the given words only say what they spell, or are the user's own."""
    for word in work.path_words[GIVEN, stretch.given_first : stretch.given_end]:
        if is_users(word):
            return False
    for word in work.path_words[GIVEN, stretch.given_first : stretch.given_end]:  # noqa: SIM110
        if word.has_choice:
            return True
    return False


@inline
def _is_known_variant(work: Workspace, stretch: Stretch, usual: Array) -> bool:
    """A user's word does not unseat the dictionary's of its spelling. And ウィスキー may be ウイスキー."""
    words = work.path_words[GIVEN, stretch.given_first : stretch.given_end]
    if (
        len(words) == 1
        and words[0].origin == LEXICON
        and is_users(work.path_words[USUAL, stretch.usual_first])
    ):
        return True
    first, last = (
        sounds_before(work, GIVEN, stretch.given_first),
        sounds_before(work, GIVEN, stretch.given_end),
    )
    is_variant = last - first == len(usual)
    for word in words:
        is_variant &= word.origin != UNEXPLAINED
    for index in range(len(usual) if is_variant else 0):
        sound = work.kana[first + index]
        is_enlarged = usual[index] in _SMALL_VOWELS and sound == usual[index] + 1
        is_variant &= is_enlarged or plain_sound(sound) == usual[index]
    return is_variant


@inline
def _starts_voiced(work: Workspace, stretch: Stretch) -> bool:
    """Whether the first word is the usual one as voiced in a compound. A name or one kanji may be."""
    given, usual = work.path_words[GIVEN, stretch.given_first], work.path_words[USUAL, stretch.usual_first]
    is_voiced = given.profile & ~usual.profile & VOICED and given.profile & CATEGORY in (OTHER, COMMON_NOUN)
    return bool(is_voiced and given.spelling == usual.spelling and given.text_end > 1)


@inline
def _is_same(tables: Tables, given: Array, usual: Array) -> bool:
    return len(given) == len(usual) and common_start(tables, given, usual) == len(usual)


@inline
def _probability(trees: Array, signals: Array) -> float:
    log_odds = 0.0
    for tree in trees:
        node = 0
        for _ in range(DEPTH):
            node = 2 * node + 1 + int(signals[tree.signals[node]] > tree.limits[node])
        log_odds += tree.leaves[node - FORKS]
    return 1 / (1 + math.exp(-log_odds))
