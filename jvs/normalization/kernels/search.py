"""The dictionary engine's kernel: search a batch of rows, each in as few passes as it needs."""

from typing import NamedTuple

from jvs.jit import Array, inline, kernel
from jvs.normalization.kernels.alignment import align
from jvs.normalization.kernels.alignment_graph import is_full
from jvs.normalization.kernels.gaps import NO_LIMIT, ONE_SLIP
from jvs.normalization.kernels.matches import prefetch_words
from jvs.normalization.kernels.row import lay_out
from jvs.normalization.kernels.slips import mark_slips
from jvs.normalization.kernels.viterbi import best_path
from jvs.normalization.kernels.word_writer import Output, put, write_spans, write_words
from jvs.normalization.kernels.workspace import NONE, Costs, Names, Tables, Workspace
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
)
from jvs.normalization.styles import FIELDS, SPANS
from jvs.normalization.traits import SECOND_PASS, UNREAD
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
        words, details = outputs
        if outcome <= REVIEW:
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
    return outcome_of(work, write_words(tables, names, work, reading, FIELDS, out))


@inline
def prepare_row(tables: Tables, work: Workspace, text: Array, reading: Array) -> int:
    """Put a row in the workspace. Returns EXACT, or why it cannot be searched."""
    sizes = work.sizes[0]
    if len(text) > MAX_TEXT or len(reading) > MAX_READING:
        return TOO_LONG
    sizes.reading_length, sizes.has_reading = hear(reading, work.kana, work.offsets), len(reading) > 0
    if sizes.reading_length == NONE:
        return NOT_KANA
    work.kana[sizes.reading_length] = NO_SOUND if sizes.has_reading else ANYTHING
    sizes.text_length = lay_out(text, tables.characters, work.positions, 0 if sizes.has_reading else UNREAD)
    return EXACT if sizes.text_length else NO_WORDS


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
        is_lone = (
            arc.origin == LEXICON and work.nodes[arc.target].text_end - work.nodes[arc.source].text_end == 1
        )
        if is_lone and before and before + arc.cost >= _TRAIL_COST:
            return True
        before = arc.cost if is_lone else 0
    return False


@inline
def outcome_of(work: Workspace, latest_origin: int) -> int:
    """A row's status follows from the origin of its words that comes last in ORIGINS."""
    if latest_origin == SILENT:
        return NO_WORDS
    if latest_origin == UNEXPLAINED:
        return REVIEW
    if not work.sizes[0].has_reading:
        return PREDICTED
    return EXACT if latest_origin == LEXICON else EXTENDED
