"""The kernel: each row's likeliest words under the recognizer's n-gram model."""

from jvs.jit import Record, inline, inner, kernel_of_short_loops
from jvs.lm.trie import NO_NODE, advance, shortened
from jvs.lm.vocabulary import END, PADDING, START, UNKNOWN, next_word
from jvs.model.recognizer import COSTS_PER_LOG10
from jvs.normalization.kernels.output import Output, put
from jvs.normalization.kernels.passes import prepare_row
from jvs.normalization.kernels.recognizer.tables import IS_FALLBACK, Naming, RecognizerTables, Rows
from jvs.normalization.kernels.recognizer.word_graph import align
from jvs.normalization.kernels.recognizer.word_writer import put_new_token, write_word
from jvs.normalization.kernels.search import outcome_of
from jvs.normalization.kernels.viterbi import offer, trace
from jvs.normalization.kernels.workspace import MAX_ARCS, NONE, Tables, Workspace
from jvs.normalization.origins import SILENT, VARIANT
from jvs.normalization.outcomes import NO_PATH, REVIEW, USABLE
from jvs.normalization.styles import ARCS, FIELDS
from jvs.text.pools import item

_FINE = 1 << 20  # hypotheses hold costs this many times over, so that rounding decides nothing
_SCATTER = 0x2545F4914F6CDD1D
_LINE_FEED, _SPACE = map(ord, "\n ")


@kernel_of_short_loops
def search_own_words(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    style: int,
    outputs: tuple[Output, Output],
) -> None:
    """Write as `search_rows` does. The last row's graph stays, with each arc's LM word in `work.scratch`."""
    for row in range(len(rows.outcomes)):
        outcome = _search(tables, recognizer, naming, work, rows, row, style)
        if outcome <= REVIEW:
            _write_words(tables, recognizer, naming, work, rows, row, style, outputs[0])
        put(outputs[0], _LINE_FEED)
        if outcome == REVIEW:
            _write_words(tables, recognizer, naming, work, rows, row, FIELDS, outputs[1])
            put(outputs[1], _LINE_FEED)
        rows.outcomes[row] = outcome


@inner
def _write_words(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    row: int,
    style: int,
    out: Output,
) -> None:
    is_first = True
    for place in range(work.sizes[0].arcs if style == ARCS else work.sizes[0].path):
        arc = work.arcs[place if style == ARCS else work.path[place]]
        if arc.is_kept and arc.origin != SILENT:
            if not is_first:
                put(out, _SPACE)
            write_word(tables, recognizer, naming, work, rows, row, arc, style, out)
            is_first = False


@inline
def _search(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    row: int,
    style: int,
) -> int:
    outcome = prepare_row(tables, work, item(rows.texts, row), item(rows.readings, row))
    if outcome != USABLE:
        return outcome
    end = align(tables, recognizer, naming, work, rows, row)
    if end == NONE or not _best_path(tables, recognizer, naming, work, rows, end, style == ARCS):
        return NO_PATH
    highest = SILENT
    for index in work.path[: work.sizes[0].path]:
        highest = max(highest, work.arcs[index].origin)
        if work.arcs[index].role == IS_FALLBACK:  # the recognizer lacks it, whatever its origin
            highest = max(highest, VARIANT)
    return outcome_of(work, highest)


@inline
def _best_path(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    end: int,
    needs_words: bool,
) -> bool:
    """Viterbi with a hypothesis for each LM state. False if they are too many."""
    sizes = work.sizes[0]
    sizes.hypotheses = 0
    if not needs_words and _take_only_path(work):
        return True
    offer(work, 0, shortened(recognizer.trie, START) - NO_NODE, 0, NONE, NONE)
    for index in range(sizes.arcs):
        arc = work.arcs[index]
        if not arc.is_kept:
            continue
        word = work.scratch[index] = (
            END if arc.target == end else _lm_word(tables, recognizer, naming, work, rows, arc)
        )
        previous = work.nodes[arc.source].hypotheses
        while previous != NONE:
            if sizes.hypotheses == MAX_ARCS:
                return False
            before = work.hypotheses[previous]
            log10, state = 0.0, before.context + NO_NODE
            if word != NONE:
                log10, state = _advance(recognizer, state, word)
            cost = before.cost + arc.cost * _FINE - int(log10 * (COSTS_PER_LOG10 * _FINE))
            offer(work, arc.target, 0 if word == END else state - NO_NODE, cost, index, previous)
            previous = before.next
    trace(work, work.nodes[end].hypotheses)
    return True


@inline
def _take_only_path(work: Workspace) -> bool:
    """False if the graph leaves a choice."""
    sizes, node = work.sizes[0], 0
    sizes.path = 0
    for index in range(sizes.arcs):
        if work.arcs[index].is_kept:
            if work.arcs[index].source != node:
                return False
            work.path[sizes.path], node = index, work.arcs[index].target
            sizes.path += 1
    return True


@inline
def _advance(recognizer: RecognizerTables, state: int, word: int) -> tuple[float, int]:
    """One trip to memory for a query that was made lately, where the trie takes a dozen."""
    query = (state - NO_NODE) << 31 | word + 1
    answer = recognizer.answers[query * _SCATTER >> 32 & len(recognizer.answers) - 1]
    if answer.query != query:
        answer.query = query
        answer.log10, answer.state = advance(recognizer.trie, state, word)
    return float(answer.log10), int(answer.state)


@inline
def _lm_word(
    tables: Tables, recognizer: RecognizerTables, naming: Naming, work: Workspace, rows: Rows, arc: Record
) -> int:
    """The LM may know a new word's token: one that the lexicon lacks, or reads otherwise."""
    if arc.origin == SILENT:
        return NONE
    if arc.role != IS_FALLBACK:
        return recognizer.links[recognizer.lexicon.entries[arc.entry].target].lm_word  # type: ignore[no-any-return]
    if not recognizer.may_know_new_words:
        return UNKNOWN
    token = Output(work.pronunciation[: len(work.pronunciation) - PADDING], work.scratch[MAX_ARCS:])
    token.size[0] = 0
    put_new_token(tables, naming, work, rows, arc.entry, token)
    put(token, _LINE_FEED)
    word = next_word(recognizer.vocabulary, work.pronunciation, 0, False)[0]
    return word if word > END else UNKNOWN
