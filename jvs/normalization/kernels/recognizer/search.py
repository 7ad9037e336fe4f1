"""The kernel: each row's likeliest words under the recognizer's n-gram model."""

from jvs.jit import Record, inline, kernel
from jvs.lm.trie import NO_NODE, advance, shortened
from jvs.lm.vocabulary import END, PADDING, START, UNKNOWN, next_word
from jvs.model.recognizer import COSTS_PER_LOG10
from jvs.normalization.kernels.recognizer.tables import IS_GUIDE, Naming, Own, Rows
from jvs.normalization.kernels.recognizer.word_graph import align
from jvs.normalization.kernels.recognizer.word_writer import put_new_token, write_word
from jvs.normalization.kernels.search import EXACT, NO_PATH, REVIEW, outcome_of, prepare_row
from jvs.normalization.kernels.viterbi import offer, trace
from jvs.normalization.kernels.word_writer import ARCS, FIELDS, Output, put
from jvs.normalization.kernels.workspace import MAX_ARCS, NONE, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT
from jvs.text.pools import item

_FINE = 1 << 20  # hypotheses hold costs this many times over, so that rounding decides nothing
_SCATTER = 0x2545F4914F6CDD1D
_LINE_FEED, _SPACE = map(ord, "\n ")


@kernel
def search_own_words(
    tables: Tables,
    own: Own,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    style: int,
    outputs: tuple[Output, Output],
) -> None:
    """Write as `search_rows` does. The last row's graph stays, with each arc's LM word in `work.scratch`."""
    for row in range(len(rows.outcomes)):
        outcome = _search(tables, own, naming, work, rows, row, style)
        for which in range(1 + (outcome == REVIEW)):
            out, count, shown = outputs[which], 0, FIELDS if which else style
            for place in range(
                0 if outcome > REVIEW else work.sizes[0].arcs if shown == ARCS else work.sizes[0].path
            ):
                arc = work.arcs[place if shown == ARCS else work.path[place]]
                if arc.is_kept and arc.origin != SILENT:
                    if count:
                        put(out, _SPACE)
                    write_word(tables, own, naming, work, rows, row, arc, shown, out)
                    count += 1
            put(out, _LINE_FEED)
        rows.outcomes[row] = outcome


@inline
def _search(
    tables: Tables, own: Own, naming: Naming, work: Workspace, rows: Rows, row: int, style: int
) -> int:
    outcome = prepare_row(tables, work, item(rows.texts, row), item(rows.readings, row))
    if outcome != EXACT:
        return outcome
    end = align(tables, own, naming, work, rows, row)
    if end == NONE or not _best_path(tables, own, naming, work, rows, end, style == ARCS):
        return NO_PATH
    latest = SILENT
    for index in work.path[: work.sizes[0].path]:
        latest = max(latest, work.arcs[index].origin, (LEXICON + 1) * (work.arcs[index].role == IS_GUIDE))
    return outcome_of(work, latest)


@inline
def _best_path(
    tables: Tables, own: Own, naming: Naming, work: Workspace, rows: Rows, end: int, needs_words: bool
) -> bool:
    """Viterbi with a hypothesis for each LM state. False if they are too many."""
    sizes = work.sizes[0]
    sizes.hypotheses = 0
    if not needs_words and _take_only_path(work):
        return True
    offer(work, 0, shortened(own.trie, START) - NO_NODE, 0, NONE, NONE)
    for index in range(sizes.arcs):
        arc = work.arcs[index]
        if not arc.is_kept:
            continue
        word = work.scratch[index] = (
            END if arc.target == end else _lm_word(tables, own, naming, work, rows, arc)
        )
        previous = work.nodes[arc.source].hypotheses
        while previous != NONE:
            if sizes.hypotheses == MAX_ARCS:
                return False
            before = work.hypotheses[previous]
            log10, state = 0.0, before.context + NO_NODE
            if word != NONE:
                log10, state = _advance(own, state, word)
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
def _advance(own: Own, state: int, word: int) -> tuple[float, int]:
    """One trip to memory for a query that was made lately, where the trie takes a dozen."""
    query = (state - NO_NODE) << 31 | word + 1
    answer = own.answers[query * _SCATTER >> 32 & len(own.answers) - 1]
    if answer.query != query:
        answer.query = query
        answer.log10, answer.state = advance(own.trie, state, word)
    return float(answer.log10), int(answer.state)


@inline
def _lm_word(tables: Tables, own: Own, naming: Naming, work: Workspace, rows: Rows, arc: Record) -> int:
    """The LM may know a new word's token: one that the lexicon lacks, or reads otherwise."""
    if arc.origin == SILENT:
        return NONE
    if arc.role != IS_GUIDE:
        return own.links[own.lexicon.entries[arc.entry].target].lm_word  # type: ignore[no-any-return]
    if not own.may_know_new_words:
        return UNKNOWN
    token = Output(work.said[: len(work.said) - PADDING], work.scratch[MAX_ARCS:])
    token.size[0] = 0
    put_new_token(tables, naming, work, rows, arc.entry, token)
    put(token, _LINE_FEED)
    word = next_word(own.vocabulary, work.said, 0, False)[0]
    return word if word > END else UNKNOWN
