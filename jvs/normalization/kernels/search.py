"""The dictionary engine's kernel: search a batch of rows, each in as few passes as it needs."""

from typing import NamedTuple

from jvs.jit import Array, inline, kernel
from jvs.normalization.kernels.alignment import align
from jvs.normalization.kernels.alignment_graph import is_full
from jvs.normalization.kernels.gaps import NO_LIMIT, ONE_SLIP
from jvs.normalization.kernels.matches import prefetch_words
from jvs.normalization.kernels.output import Output, put, put_number
from jvs.normalization.kernels.phrases import split_phrases
from jvs.normalization.kernels.row import lay_out
from jvs.normalization.kernels.slips import mark_slips
from jvs.normalization.kernels.sweep import sweep
from jvs.normalization.kernels.viterbi import NO_BEAM, best_path
from jvs.normalization.kernels.weights import hold_to_spaces, weigh_arcs, write_features
from jvs.normalization.kernels.word_writer import write_spans, write_words
from jvs.normalization.kernels.workspace import IS_PHRASE, NONE, Costs, Names, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED
from jvs.normalization.outcomes import (
    EXACT,
    EXTENDED,
    MAX_READING,
    MAX_TEXT,
    NO_PATH,
    NO_WORDS,
    NOT_KANA,
    PREDICTED,
    REVIEW,
    TOO_LONG,
    USABLE,
)
from jvs.normalization.styles import FEATURES, FIELDS, SPANS
from jvs.normalization.traits import PREDICTING, SECOND_PASS
from jvs.text.hearing import ANYTHING, NO_SOUND, hear
from jvs.text.pools import Pool, item

# Each pass: the traits that it adds, and how much it may leave unexplained. Most faults are one slip,
# which a narrow search finds at once.
_PASSES = (
    (0, 0),
    (SECOND_PASS, 0),
    (SECOND_PASS, ONE_SLIP),
    (SECOND_PASS, NO_LIMIT),
)
ALL_PASSES = len(_PASSES)
# Two lone characters in a row that cost this much together are more likely a new word.
_TRAIL_COST = 17000
_NEW_WORD_REACH = 4  # how many characters before that such a word may start
_WORD_DEPTH, _PHRASE_DEPTH = 3, 2
_LINE_FEED = 10


class Batch(NamedTuple):
    texts: Pool
    readings: Pool
    outcomes: Array
    passes: int  # how many of the passes a row may take
    # For the trainer: a row is weighed even if it has a reading, with noise from this seed.
    is_training: int = False
    noise: int = 0
    seed: int = 0


@kernel
def search_rows(
    tables: Tables,
    costs: Costs,
    names: Names,
    work: Workspace,
    batch: Batch,
    style: int,
    outputs: tuple[Output, Output],
) -> None:
    """Write a line of words for each row to the first output, and each row for review again to the second.

    The last row's alignment graph and best path stay in the workspace.
    """
    for row in range(len(batch.outcomes)):
        reading = item(batch.readings, row)
        outcome = _search(tables, costs, work, batch, row)
        words, details = outputs
        if style == FEATURES:
            _write_for_training(costs, work, outcome, outputs)
            batch.outcomes[row] = outcome
            continue
        if outcome <= REVIEW:
            split_phrases(tables, work)
            if style == SPANS:
                origin = write_spans(tables, names, work, reading, row, outputs)
            else:
                origin = write_words(tables, names, work, reading, style, words)
            outcome = outcome_of(work, origin)
        put(details if style == SPANS else words, _LINE_FEED)
        if outcome == REVIEW and style != SPANS:
            write_words(tables, names, work, reading, FIELDS, details)
            put(details, _LINE_FEED)
        batch.outcomes[row] = outcome


@kernel
def write_path(tables: Tables, names: Names, work: Workspace, reading: Array, out: Output) -> int:
    """Write the words of another path through the graph that is in the workspace."""
    split_phrases(tables, work)
    return outcome_of(work, write_words(tables, names, work, reading, FIELDS, out))


@inline
def _write_for_training(costs: Costs, work: Workspace, outcome: int, outputs: tuple[Output, Output]) -> None:
    """The second output gets three numbers: where the row's features end, its cost, and its passes."""
    features, summary = outputs
    if outcome == USABLE:
        write_features(costs, work, features)
    for number in (features.size[0] // 8, work.sizes[0].cost, work.sizes[0].passes):
        put_number(summary, number)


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
def _search(tables: Tables, costs: Costs, work: Workspace, batch: Batch, row: int) -> int:
    """Leave the best path in the workspace. If there is one, `outcome_of` has the last word on the status."""
    sizes, outcome = (
        work.sizes[0],
        prepare_row(tables, work, item(batch.texts, row), item(batch.readings, row)),
    )
    if outcome != USABLE:
        return outcome
    is_predicting = batch.is_training != 0 or not sizes.has_reading
    is_weighed = is_predicting and len(costs.weights) > 0
    can_sweep = is_weighed and not batch.is_training and not sizes.has_ruby and costs.beam != NO_BEAM
    prefetch_words(tables.lexicon, work, _WORD_DEPTH)
    prefetch_words(tables.phrases, work, _PHRASE_DEPTH)
    is_local = False
    for number in range(batch.passes):
        (traits, limit), sizes.passes = _PASSES[number], number + 1
        if is_local:
            traits = 0
        if is_predicting:
            traits |= PREDICTING
        is_found = can_sweep and not limit and sweep(tables, costs, work, traits)
        end = NONE if is_found else align(tables, work, traits, limit)
        if end != NONE:
            if is_weighed:
                weigh_arcs(costs, work, batch.is_training, batch.noise, batch.seed + row)
            if batch.is_training and sizes.has_reading:
                hold_to_spaces(work)
            best_path(costs, work, end, costs.beam if is_weighed else NO_BEAM)
        if is_found or end != NONE:
            if number or batch.passes == 1 or not _mark_likely_new_words(tables, work):
                has_slip = not is_predicting and mark_slips(tables, work)
                return REVIEW if limit or has_slip else USABLE
            # Without a reading to narrow it, a second pass over the whole row costs five times the first.
            is_local = is_weighed
        elif is_full(work):
            break
    return NO_PATH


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


@inline
def outcome_of(work: Workspace, highest_origin: int) -> int:
    """A row's status follows from the origin of its words that comes last in ORIGINS."""
    if highest_origin == SILENT:
        return NO_WORDS
    if highest_origin == UNEXPLAINED:
        return REVIEW
    if not work.sizes[0].has_reading:
        return PREDICTED
    return EXACT if highest_origin == LEXICON else EXTENDED
