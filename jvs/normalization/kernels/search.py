"""The dictionary engine's kernel: search a batch of rows, write their words, and check their readings."""

from typing import NamedTuple

from jvs.jit import Array, inline, kernel, kernel_of_short_loops, prefetch
from jvs.normalization.kernels.doubt import Check, check_windows
from jvs.normalization.kernels.lookahead import look_ahead
from jvs.normalization.kernels.output import Output, put, put_number
from jvs.normalization.kernels.passes import Manner, search_row
from jvs.normalization.kernels.phrases import split_phrases
from jvs.normalization.kernels.slips import mark_slips
from jvs.normalization.kernels.suspects import find_windows
from jvs.normalization.kernels.weights import write_features
from jvs.normalization.kernels.word_writer import write_spans, write_words
from jvs.normalization.kernels.workspace import IS_PHRASE, IS_PIECE, NONE, Costs, Names, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED
from jvs.normalization.outcomes import (
    EXACT,
    EXTENDED,
    NO_WORDS,
    PREDICTED,
    REVIEW,
    USABLE,
)
from jvs.normalization.styles import FEATURES, FIELDS, NOTHING, PAIRS, SPANS
from jvs.text.pools import Pool, item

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


@kernel_of_short_loops
def search_rows(
    tables: Tables,
    costs: Costs,
    names: Names,
    work: Workspace,
    batch: Batch,
    check: Check,
    style: int,
    outputs: tuple[Output, Output],
) -> None:
    """Write a line of words for each row to the first output, and each row for review again to the second.

    The last row's alignment graph and best path stay in the workspace, unless it is checked.
    """
    (words, details), first_row, end_row = outputs, 0, 0
    for row in range(len(batch.outcomes)):
        if row == end_row:
            first_row, end_row = row, look_ahead(tables, work, batch.texts, row)
        ahead = batch.texts.starts[row] - batch.texts.starts[first_row]
        text, reading = item(batch.texts, row), item(batch.readings, row)
        manner = Manner(batch.passes, 0, batch.is_training, batch.noise, batch.seed + row, ahead)
        outcome, windows = search_row(tables, costs, work, text, reading, manner), 0
        if style == FEATURES:
            _write_for_training(costs, work, outcome, outputs)
            batch.outcomes[row] = outcome
            continue
        if outcome <= REVIEW:
            _ask_for_words(tables, costs, names, work, style)
        if outcome <= REVIEW and len(reading) > 0:
            if len(costs.weights) == 0:
                mark_slips(tables, work)
            elif len(check.findings) > 0:
                windows = find_windows(tables, costs, work)
        if outcome <= REVIEW and style != NOTHING:
            split_phrases(tables, work)
            if style == SPANS:
                origin = write_spans(tables, names, work, reading, row, outputs)
            else:
                origin = write_words(tables, names, work, reading, style, words)
            outcome = outcome_of(work, origin)
        put(details if style == SPANS else words, _LINE_FEED)
        if outcome == REVIEW and style not in (SPANS, NOTHING):
            write_words(tables, names, work, reading, FIELDS, details)
            put(details, _LINE_FEED)
        batch.outcomes[row] = outcome
        if windows:
            check_windows(tables, costs, work, check, row, text, reading, windows, ahead)


@kernel
def write_path(tables: Tables, names: Names, work: Workspace, reading: Array, out: Output) -> int:
    """Write the words of another path through the graph that is in the workspace."""
    split_phrases(tables, work)
    return outcome_of(work, write_words(tables, names, work, reading, FIELDS, out))


@inline
def _ask_for_words(tables: Tables, costs: Costs, names: Names, work: Workspace, style: int) -> None:
    """Prefetch what the check and the writer will read of the path, so that the waits overlap."""
    for index in work.path[: work.sizes[0].path]:
        arc = work.arcs[index]
        if arc.role & IS_PHRASE:
            prefetch(tables.parts, tables.phrases.entries[arc.entry].target)
            prefetch(costs.phrase_keys, arc.entry)
        elif arc.entry != NONE and not arc.role & IS_PIECE:
            prefetch(costs.word_keys, arc.entry)
            word = tables.lexicon.entries[arc.entry].target
            if word >= 0 and not work.sizes[0].has_reading:
                prefetch(names.pronunciations.data, names.pronunciations.starts[word])
            if word >= 0 and style != PAIRS:
                prefetch(names.tokens.data, names.tokens.starts[word])


@inline
def _write_for_training(costs: Costs, work: Workspace, outcome: int, outputs: tuple[Output, Output]) -> None:
    """The second output gets three numbers: where the row's features end, its cost, and its passes."""
    features, summary = outputs
    if outcome == USABLE:
        write_features(costs, work, features)
    for number in (features.size[0] // 8, work.sizes[0].cost, work.sizes[0].passes):
        put_number(summary, number)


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
