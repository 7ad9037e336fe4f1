"""Compare a window's given reading with its usual one, and say how likely each difference is to be a slip.

The window is searched twice with the learned weights: freely, and held to the reading. Between two places
where both paths cut, they either say the same or make a *finding*. Boosted trees turn its signals into doubt.
"""

import math
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, Record, by_reference, inline, inner
from jvs.model.knowledge import CATEGORY, USERS
from jvs.normalization.kernels.passes import ALL_PASSES, PASSES_WITHOUT_GAPS, Manner, search_row
from jvs.normalization.kernels.path_words import GIVEN, USUAL, list_words, sounds_before, text_before
from jvs.normalization.kernels.signals import SIGNALS, Stretch, common_start, write_signals
from jvs.normalization.kernels.workspace import Costs, Tables, Workspace
from jvs.normalization.outcomes import REVIEW, USABLE
from jvs.text.hearing import hear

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
# All the trees are one array, which starts at the first root. A leaf's `low` is the next root, or -1.
TREE_NODE = np.dtype([("signal", "<i4"), ("value", "<f4"), ("low", "<i4"), ("high", "<i4")])
LEAF = -1  # as a signal. Its value adds to the log odds; any other node's is the most that goes to `low`
_WRONG_NUMBER_DOUBT = 0.99


@by_reference
class Check(NamedTuple):
    trees: Array
    findings: Array  # empty if rows are not to be checked
    count: Array  # of one element; it keeps counting when `findings` is full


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
) -> None:
    """This searches in the workspace, so the row's own words must have been written."""
    sizes = work.sizes[0]
    sizes.is_in_sentence, row_length = sizes.has_hiragana, sizes.text_length
    for window in work.windows[:count]:
        letters = text[window.first_place : window.last_place + 1]
        kana = reading[window.reading_start : window.reading_end]
        freely, held = Manner(PASSES_WITHOUT_GAPS, 0, 0, 0, 0), Manner(ALL_PASSES, 1, 0, 0, 0)
        if len(kana) == 0 or search_row(tables, costs, work, letters, kana[:0], freely) != USABLE:
            continue
        words, usual_cost = list_words(tables, costs, work, USUAL), sizes.cost
        usual = work.usual_sounds[: sounds_before(work, USUAL, words)]
        if _is_same(tables, work.kana[: hear(kana, work.kana, work.offsets)], usual):
            continue
        if search_row(tables, costs, work, letters, kana, held) <= REVIEW:
            counts = words, list_words(tables, costs, work, GIVEN)
            _add_findings(tables, work, check, window, counts, row, row_length, sizes.cost - usual_cost)
    sizes.is_in_sentence = False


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
        if (is_in_core or touches_gap) and is_other:
            finding = check.findings[min(check.count[0], len(check.findings) - 1)]
            check.count[0] += 1
            finding.row, finding.start, finding.end = row, start, end
            finding.reading_start = window.reading_start + work.offsets[first]
            finding.reading_end = window.reading_start + work.offsets[last]
            finding.usual_length = len(usual)
            for index in range(min(len(usual), LONGEST_USUAL)):
                finding.usual[index] = usual[index]
            write_signals(
                tables, work, stretch, work.kana[first:last], usual, row_length, excess, work.features
            )
            for index in range(len(finding.signals)):
                finding.signals[index] = work.features[index]
            is_wrong_number = start <= window.wrong_number < end
            finding.doubt = (
                _WRONG_NUMBER_DOUBT if is_wrong_number else _probability(check.trees, work.features)
            )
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
        if word.profile & CATEGORY == USERS:
            return False
    for word in work.path_words[GIVEN, stretch.given_first : stretch.given_end]:  # noqa: SIM110
        if word.has_choice:
            return True
    return False


@inline
def _is_same(tables: Tables, given: Array, usual: Array) -> bool:
    return len(given) == len(usual) and common_start(tables, given, usual) == len(usual)


@inline
def _probability(trees: Array, signals: Array) -> float:
    log_odds, index = 0.0, 0 if len(trees) else -1
    while index >= 0:
        node = trees[index]
        if node.signal == LEAF:
            log_odds, index = log_odds + node.value, node.low
        else:
            index = node.low if signals[node.signal] <= node.value else node.high
    return 1 / (1 + math.exp(-log_odds))
