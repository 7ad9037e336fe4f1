"""The lazy engine's kernel: search a batch of rows, each in as few passes as it needs."""

from typing import NamedTuple

from jvs.jit import Array, inline, kernel
from jvs.model.table import SECOND_PASS, UNREAD
from jvs.normalization.kernels.alignment import align
from jvs.normalization.kernels.alignment_graph import is_full
from jvs.normalization.kernels.gaps import NO_LIMIT, ONE_SLIP
from jvs.normalization.kernels.matches import prefetch_words
from jvs.normalization.kernels.row import lay_out
from jvs.normalization.kernels.slips import mark_slips
from jvs.normalization.kernels.viterbi import best_path
from jvs.normalization.kernels.word_writer import FIELDS, SPANS, Output, put, write_spans, write_words
from jvs.normalization.kernels.workspace import MAX_READING, MAX_TEXT, NONE, Costs, Names, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED
from jvs.text.hearing import ANYTHING, NO_SOUND, hear
from jvs.text.pools import Pool, item

# How a row came out.
EXACT, EXTENDED, PREDICTED, REVIEW, NO_WORDS, TOO_LONG, NOT_KANA, NO_PATH, NOT_IN_GRAPH = range(9)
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
_LINE_FEED = 10


class Batch(NamedTuple):
    texts: Pool
    readings: Pool
    outcomes: Array
    passes: int  # how many of the passes a row may take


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
        outcome = _search(tables, costs, work, item(batch.texts, row), reading, batch.passes)
        if style == SPANS:
            if outcome <= REVIEW:
                outcome = outcome_of(work, write_spans(tables, names, work, reading, row, outputs))
            put(outputs[1], _LINE_FEED)
        for which in range(0 if style == SPANS else 1 + (outcome == REVIEW)):
            out = outputs[which]
            if outcome <= REVIEW:
                outcome = outcome_of(
                    work, write_words(tables, names, work, reading, FIELDS if which else style, out)
                )
            put(out, _LINE_FEED)
        batch.outcomes[row] = outcome


@kernel
def write_path(tables: Tables, names: Names, work: Workspace, reading: Array, out: Output) -> int:
    """Write the words of another path through the graph that is in the workspace."""
    return outcome_of(work, write_words(tables, names, work, reading, FIELDS, out))


@inline
def prepare_row(tables: Tables, work: Workspace, text: Array, reading: Array) -> int:
    """Put a row in the workspace. Returns EXACT, or why it cannot be searched."""
    sizes = work.sizes[0]
    if len(text) > MAX_TEXT or len(reading) > MAX_READING:
        return TOO_LONG
    sizes.sounds, sizes.has_reading = hear(reading, work.heard, work.offsets), len(reading) > 0
    if sizes.sounds == NONE:
        return NOT_KANA
    work.heard[sizes.sounds] = NO_SOUND if sizes.has_reading else ANYTHING
    sizes.text = lay_out(text, tables.characters, work.positions, 0 if sizes.has_reading else UNREAD)
    return EXACT if sizes.text else NO_WORDS


@inline
def _search(tables: Tables, costs: Costs, work: Workspace, text: Array, reading: Array, passes: int) -> int:
    sizes, outcome = work.sizes[0], prepare_row(tables, work, text, reading)
    if outcome != EXACT:
        return outcome
    prefetch_words(tables.lexicon, work)
    for number in range(passes):
        traits, limit = _PASSES[number]
        end = align(tables, work, traits, limit)
        if end != NONE:
            best_path(costs, work, end)
            if traits or passes == 1 or not _has_trail(work):
                has_slip = sizes.has_reading and mark_slips(tables, work)
                return REVIEW if limit or has_slip else EXACT
        elif is_full(work):
            break
    return NO_PATH


@inline
def _has_trail(work: Workspace) -> bool:
    before = 0
    for index in work.path[: work.sizes[0].path]:
        arc = work.arcs[index]
        is_lone = arc.origin == LEXICON and work.nodes[arc.target].text - work.nodes[arc.source].text == 1
        if is_lone and before and before + arc.cost >= _TRAIL_COST:
            return True
        before = arc.cost * is_lone
    return False


@inline
def outcome_of(work: Workspace, latest_origin: int) -> int:
    if latest_origin == SILENT:
        return NO_WORDS
    if latest_origin == UNEXPLAINED:
        return REVIEW
    if not work.sizes[0].has_reading:
        return PREDICTED
    return EXACT if latest_origin == LEXICON else EXTENDED
