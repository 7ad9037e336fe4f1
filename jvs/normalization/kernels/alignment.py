"""Build a row's alignment graph: every way to cut text and reading together, whatever it costs.

This is O ∘ D ∘ P expanded on demand, from left to right. Costs come afterwards, and only for the arcs
that lead to the end.
"""

from jvs.jit import Array, inline, inner
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.normalization.kernels.alignment_graph import add_arc, clear, find_node, is_full, keep_best_alignments
from jvs.normalization.kernels.expansion import expand, skip_unspoken
from jvs.normalization.kernels.gaps import advance_gaps, can_open_gap, close_gaps
from jvs.normalization.kernels.matches import match_pieces, match_word_starts
from jvs.normalization.kernels.ruby import add_ruby_word
from jvs.normalization.kernels.workspace import NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import SILENT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.traits import BREAKABLE, SECOND_PASS, STARTS_RUBY, UNSPOKEN

# How many nodes a row may expand. Only long rows that repeat themselves, or barely match, have more.
_NODE_BUDGET = 40000


@inline
def align(tables: Tables, work: Workspace, extra_traits: int, penalty_limit: int) -> int:
    """Returns the end node, or NONE if no path has a penalty within the limit."""
    sizes = work.sizes[0]
    width = _NODE_BUDGET // (sizes.text_length + 1)
    clear(work)
    for text_start in range(sizes.text_length + 1):
        if penalty_limit or work.positions[text_start].node_count:
            _expand_position(
                tables,
                work,
                text_start,
                extra_traits | work.positions[text_start].traits,
                penalty_limit,
                width,
            )
    end = add_end(work)
    if end == NONE or is_full(work):
        return NONE
    keep_best_alignments(work, end)
    return end


@inline
def _expand_position(
    tables: Tables, work: Workspace, text_start: int, traits: int, limit: int, width: int
) -> None:
    is_last = text_start == work.sizes[0].text_length
    word_starts = match_word_starts(tables, work, text_start, traits) if traits & BREAKABLE else 0
    if limit:
        least = advance_gaps(work, text_start)
        if least <= limit:
            close_gaps(
                tables,
                work,
                text_start,
                work.matches[:word_starts],
                limit if is_last else min(limit, least + width),
            )
    worst = _worst_rank(work, text_start, width)
    node = NONE if is_last else work.positions[text_start].first_node
    while node != NONE:
        state = work.nodes[node].state
        if worst == NONE or _rank(work, node) <= worst:
            first = 0 if state <= GAP else word_starts
            last = word_starts if state <= GAP else match_pieces(tables, work, text_start, state, first)
            expand(tables, work, node, work.matches[first:last], traits)
            if state <= GAP and traits & UNSPOKEN:
                skip_unspoken(tables, work, node)
            if state <= GAP and traits & STARTS_RUBY:
                add_ruby_word(tables, work, node)
            if traits & SECOND_PASS and not limit and can_open_gap(work, node):
                work.sizes[0].frontier = text_start
        node = work.nodes[node].next_here


@inline
def add_end(work: Workspace) -> int:
    sizes, end = work.sizes[0], NONE
    for state in (BOUNDARY, GAP):
        node = find_node(work, sizes.text_length, sizes.reading_length, state)
        if node != NONE:
            arc = add_arc(work, node, sizes.text_length + 1, sizes.reading_length, BOUNDARY, 0)
            arc.entry, arc.cost, arc.origin, arc.role = NONE, 0, SILENT, OPENS
            arc.left = arc.right = EDGE_CONTEXT
            end = arc.target
    return end


@inline
def _rank(work: Workspace, node: int) -> int:
    """Lower for less unexplained, then for nearer the diagonal, then for an earlier state."""
    place, sizes = work.nodes[node], work.sizes[0]
    distance = abs(place.reading_end - place.text_end * sizes.reading_length // sizes.text_length)
    return (place.penalty << 40) + (distance << 20) + place.state  # type: ignore[no-any-return]


@inner
def _worst_rank(work: Workspace, text_start: int, width: int) -> int:
    """The rank of the last node that is expanded at this position, or NONE if all are."""
    if work.positions[text_start].node_count <= width:
        return NONE
    count, node = 0, work.positions[text_start].first_node
    while node != NONE:
        work.scratch[count] = _rank(work, node)
        count, node = count + 1, work.nodes[node].next_here
    return _select(work.scratch[:count], width - 1)


@inline
def _select(values: Array, place: int) -> int:
    """The value that sorting would put at `place`, by bisection on its bits."""
    found = 0
    for bit in range(61, -1, -1):
        trial, below = found | 1 << bit, 0
        for value in values:
            below += value < trial
        if below <= place:
            found = trial
    return found
