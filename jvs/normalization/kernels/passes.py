"""Search one row, in as few passes as it needs."""

from typing import NamedTuple

from jvs.jit import Array, inline, inner
from jvs.normalization.kernels.alignment import align
from jvs.normalization.kernels.alignment_graph import is_full
from jvs.normalization.kernels.gaps import NO_LIMIT, ONE_SLIP
from jvs.normalization.kernels.row import lay_out
from jvs.normalization.kernels.sweep import sweep
from jvs.normalization.kernels.viterbi import NO_BEAM, best_path
from jvs.normalization.kernels.weights import hold_to_spaces, weigh_arcs
from jvs.normalization.kernels.workspace import IS_PHRASE, NONE, Costs, Tables, Workspace
from jvs.normalization.origins import LEXICON
from jvs.normalization.outcomes import (
    MAX_READING,
    MAX_TEXT,
    NO_PATH,
    NO_WORDS,
    NOT_KANA,
    REVIEW,
    TOO_LONG,
    USABLE,
)
from jvs.normalization.traits import PREDICTING, SECOND_PASS
from jvs.text.hearing import ANYTHING, NO_SOUND, hear

# Each pass: the traits that it adds, and how much it may leave unexplained. Most faults are one slip,
# which a narrow search finds at once.
_PASSES = (
    (0, 0),
    (SECOND_PASS, 0),
    (SECOND_PASS, ONE_SLIP),
    (SECOND_PASS, NO_LIMIT),
)
ALL_PASSES, PASSES_WITHOUT_GAPS = len(_PASSES), 2
# Two lone characters in a row that cost this much together are more likely a new word.
_TRAIL_COST = 17000
_NEW_WORD_REACH = 4  # how many characters before that such a word may start


class Manner(NamedTuple):
    """How a row is searched."""

    passes: int  # how many it may take
    is_window: int  # of a row that was just searched
    is_training: int  # this and a window are weighed even with a reading
    noise: int
    seed: int
    ahead: int  # its place in the text that was looked ahead at


@inner
def search_row(
    tables: Tables, costs: Costs, work: Workspace, text: Array, reading: Array, manner: Manner
) -> int:
    """Leave the best path in the workspace. Returns USABLE, REVIEW if it has a gap, or why there is none."""
    sizes, outcome = work.sizes[0], prepare_row(tables, work, text, reading)
    if outcome != USABLE:
        return outcome
    sizes.ahead = manner.ahead if _is_as_given(work, text) else NONE
    is_predicting = manner.is_window != 0 or manner.is_training != 0 or not sizes.has_reading
    is_weighed = is_predicting and len(costs.weights) > 0
    needs_graph = sizes.has_reading or sizes.has_ruby or manner.is_training or costs.beam == NO_BEAM
    is_local = False
    for number in range(manner.passes):
        (traits, limit), sizes.passes = _PASSES[number], number + 1
        if is_local:
            traits = 0
        if is_predicting:
            traits |= PREDICTING
        is_found = is_weighed and not needs_graph and not limit and sweep(tables, costs, work, traits)
        end = NONE if is_found else align(tables, work, traits, limit)
        if end != NONE:
            if is_weighed:
                weigh_arcs(costs, work, manner.is_training, manner.noise, manner.seed)
            if manner.is_training and sizes.has_reading:
                hold_to_spaces(work)
            best_path(costs, work, end, costs.beam if is_weighed else NO_BEAM)
        if is_found or end != NONE:
            if number or manner.passes == 1 or not _mark_likely_new_words(tables, work):
                return REVIEW if limit else USABLE
            # Without a reading to narrow it, a second pass over the whole row costs five times the first.
            is_local = is_weighed
        elif is_full(work):
            break
    return NO_PATH


@inline
def prepare_row(tables: Tables, work: Workspace, text: Array, reading: Array) -> int:
    """Put a row in the workspace. Returns USABLE, or why it cannot be searched."""
    sizes = work.sizes[0]
    if len(text) > MAX_TEXT or len(reading) > MAX_READING:
        return TOO_LONG
    sizes.reading_length, sizes.has_reading = hear(reading, work.kana, work.offsets), len(reading) > 0
    if sizes.reading_length == NONE:
        return NOT_KANA
    work.kana[sizes.reading_length] = NO_SOUND if sizes.has_reading else ANYTHING
    lay_out(text, tables.characters, work)
    return USABLE if sizes.text_length else NO_WORDS


@inline
def _is_as_given(work: Workspace, text: Array) -> bool:
    """Whether the row is looked up by its own characters: it has no spaces, ruby or capitals."""
    is_same = len(text) == work.sizes[0].text_length
    for index in range(work.sizes[0].text_length):
        is_same &= work.positions[index].key == text[index]
    return bool(is_same)


@inline
def _mark_likely_new_words(tables: Tables, work: Workspace) -> bool:
    """Where the best path has a trail of rare single characters, allow the second pass's rules."""
    before, is_marked = 0, False
    for index in work.path[: work.sizes[0].path]:
        arc = work.arcs[index]
        start, end = work.nodes[arc.source].text_end, work.nodes[arc.target].text_end
        is_word = arc.origin == LEXICON and not arc.role & IS_PHRASE
        cost = tables.lexicon.entries[arc.entry].cost if is_word and end - start == 1 else 0  # not as weighed
        if cost and before and before + cost >= _TRAIL_COST:
            is_marked = True
            for position in range(max(start - _NEW_WORD_REACH, 0), end):
                work.positions[position].traits |= SECOND_PASS
        before = cost
    return is_marked
