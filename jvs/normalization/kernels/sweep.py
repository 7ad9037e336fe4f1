"""Search a row without a reading in one sweep from left to right.

Without a reading every word fits, and the whole graph is several times as large as the part that could win.
So Viterbi runs while the graph is built: a word becomes an arc only if it is within the beam, and nothing is
looked up at a place that a longer word has already beaten.
"""

from jvs.jit import Record, inline, inner, prefetch
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.model.knowledge import CATEGORY, USERS
from jvs.normalization.kernels.alignment import add_end
from jvs.normalization.kernels.alignment_graph import clear, link, node_at
from jvs.normalization.kernels.expansion import add_other_arcs, extra_cost, skip_unspoken
from jvs.normalization.kernels.matches import AS_PHRASES, PIECES, match_pieces, match_word_starts
from jvs.normalization.kernels.viterbi import LOW_CONNECTION, cheapest_link, gather, trace
from jvs.normalization.kernels.weights import is_left_to_rules, is_weighed, key_of, start_weighing, weight_of
from jvs.normalization.kernels.workspace import MAX_ARCS, NONE, OPENS, UNREACHED, Costs, Tables, Workspace
from jvs.normalization.origins import SILENT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.traits import BREAKABLE, UNSPOKEN

# How much cheaper a path that passes over a place must be to rule out the words that start there.
# With its connection a word can cost less than nothing: at 1,000, 大 + 声援 loses to 大声 + 援.
_LEAD = 4000
_MOST_NODES_HERE = 64  # a position with more needs the limits that `align` sets
_MOST_ARCS = MAX_ARCS // 2


@inner
def sweep(tables: Tables, costs: Costs, work: Workspace, extra_traits: int) -> bool:
    """Leave the best path in `work.path`. False if there is none, or if the row needs its whole graph."""
    sizes = work.sizes[0]
    clear(work)
    start_weighing(work)
    for here in work.positions[: sizes.text_length]:
        here.cheapest_beyond = UNREACHED
    sizes.hypotheses = 0
    _add_hypothesis(work, 0, EDGE_CONTEXT, 0, NONE, NONE)
    for start in range(sizes.text_length):
        here = work.positions[start]
        if here.node_count > _MOST_NODES_HERE or sizes.arcs > _MOST_ARCS:
            return False
        node = here.first_node
        while node != NONE:
            if _is_live(work.nodes[node], here) and not _leave(
                tables, costs, work, node, extra_traits | here.traits
            ):
                return False
            node = work.nodes[node].next_here
    return _finish(costs, work)


@inline
def _is_live(node: Record, here: Record) -> bool:
    if node.cheapest == UNREACHED:
        return False
    return bool(node.state > GAP or node.cheapest <= here.cheapest_beyond + _LEAD)


@inline
def _leave(tables: Tables, costs: Costs, work: Workspace, node: int, traits: int) -> bool:
    """Extend the node's hypotheses. False at a user's word: holding back its rivals takes the graph."""
    start, state = work.nodes[node].text_end, work.nodes[node].state
    if state > GAP:
        match_count = match_pieces(tables, work, start, state, 0)
    else:
        match_count = match_word_starts(tables, work, start, traits) if traits & BREAKABLE else 0
    for match in work.matches[:match_count]:
        if match.origin != PIECES:
            prefetch(costs.phrase_keys if match.origin > AS_PHRASES else costs.word_keys, match.first)
    count = gather(work, node, work.nodes[node].cheapest + costs.beam)
    has_others = False
    for match in work.matches[:match_count]:
        if match.origin == PIECES or match.origin > AS_PHRASES:
            has_others = True
        elif not _offer_words(tables, costs, work, node, count, match, traits):
            return False
    first_arc = work.sizes[0].arcs
    if has_others:
        add_other_arcs(tables, work, node, match_count, traits)
    if state <= GAP and traits & UNSPOKEN:
        skip_unspoken(tables, work, node)
    for index in range(first_arc, work.sizes[0].arcs):
        _offer_arc(costs, work, index, count)
    return True


@inline
def _offer_words(
    tables: Tables, costs: Costs, work: Workspace, node: int, count: int, match: Record, traits: int
) -> bool:
    start, end, first, origin = work.nodes[node].text_end, match.end, match.first, match.origin
    target = node_at(work, end, 0, BOUNDARY, 0)
    extra, cheapest = extra_cost(work, start, end, origin), work.nodes[target].cheapest
    floor = work.nodes[node].cheapest + LOW_CONNECTION - costs.beam
    for index in range(first, first + match.count):
        entry, key = tables.lexicon.entries[index], costs.word_keys[index]
        if entry.needs & ~traits:
            continue
        cost = entry.cost + extra
        if key.spelling and not is_left_to_rules(work.positions[start], OPENS):
            if key.profile & CATEGORY == USERS:
                return False
            cost += weight_of(costs, work, key, start, end, 0)
        if floor + cost > cheapest:
            continue
        previous, lowest = cheapest_link(costs, work, count, entry.left, 1)
        if lowest + cost <= cheapest + costs.beam:
            cheapest = min(cheapest, lowest + cost)
            arc = link(work, node, target, 0)
            arc.entry, arc.origin, arc.role = index, origin if entry.sound_count else SILENT, OPENS
            _add_hypothesis(work, target, entry.right, lowest + cost, work.sizes[0].arcs - 1, previous)
    _note_beyond(work, start, end, cheapest)
    return True


@inline
def _offer_arc(costs: Costs, work: Workspace, index: int, count: int) -> None:
    arc = work.arcs[index]
    start, target = work.nodes[arc.source].text_end, work.nodes[arc.target]
    previous, cost = cheapest_link(costs, work, count, arc.left, arc.role & OPENS)
    cost += arc.cost
    if is_weighed(costs, work, arc):
        cost += weight_of(costs, work, key_of(costs, arc), start, target.text_end, 0)
    if cost <= target.cheapest + costs.beam:
        _add_hypothesis(work, arc.target, arc.right, cost, index, previous)
        if target.state <= GAP:
            _note_beyond(work, start, target.text_end, cost)


@inline
def _note_beyond(work: Workspace, start: int, end: int, cost: int) -> None:
    for inside in range(start + 1, end):
        work.positions[inside].cheapest_beyond = min(work.positions[inside].cheapest_beyond, cost)


@inline
def _add_hypothesis(work: Workspace, node: int, context: int, cost: int, arc: int, previous: int) -> None:
    """Unlike `offer`, this keeps a context twice: looking for it would cost more than it saves."""
    index, place = work.sizes[0].hypotheses, work.nodes[node]
    made = work.hypotheses[index]
    made.context, made.cost, made.arc, made.previous, made.next = (
        context,
        cost,
        arc,
        previous,
        place.hypotheses,
    )
    place.hypotheses, place.cheapest = index, min(place.cheapest, cost)
    work.sizes[0].hypotheses = index + 1


@inline
def _finish(costs: Costs, work: Workspace) -> bool:
    if add_end(work) == NONE:
        return False
    index = work.sizes[0].arcs - 1
    arc = work.arcs[index]
    if work.nodes[arc.source].cheapest == UNREACHED:
        return False
    previous, cost = cheapest_link(costs, work, gather(work, arc.source, UNREACHED), EDGE_CONTEXT, 1)
    _add_hypothesis(work, arc.target, EDGE_CONTEXT, cost, index, previous)
    trace(work, work.nodes[arc.target].hypotheses)
    return True
