"""Find the domain's words that sound like a stretch of the sentence: the sounds ∘ the edits ∘ the lexicon."""

from jvs.correction.kernels.workspace import NONE, Tables, Workspace
from jvs.correction.sound_trie import ROOT
from jvs.jit import Record, inline, inner

_SCATTER = 0x2545F4914F6CDD1D


@inner
def match_words(
    tables: Tables, work: Workspace, start: int, end: int, before: float, most_edits: float, steps: int
) -> bool:
    """Fill `work.matches` with the words from one node to another, or to any if that is NONE.

    False if it needs more steps than given. A walk ends where its cost, with `before` and the least that
    its words cost, is beyond the node's reach.
    """
    sizes, sounds, edits = work.sizes[0], tables.sounds.nodes, tables.edits
    sizes.matches, sizes.walks = 0, sizes.walks + 1
    height = _push(tables, work, 0, start, ROOT, 0.0, 0.0, before)
    for _ in range(steps):
        if height == 0:
            return True
        height -= 1
        walk = work.stack[height]
        node, sound_node, cost, spent = walk.node, walk.sound_node, walk.cost, walk.edits
        if spent > 0 and _is_revisited(work, walk):
            continue
        has_words = sounds[sound_node].pronunciations < sounds[sound_node + 1].pronunciations
        if has_words and node != start and (end == NONE or end == node):  # noqa: SIM109 - numba
            _add_match(work, walk)
        first, last, left = sounds[sound_node].children, sounds[sound_node + 1].children, most_edits - spent
        for following in range(first, last):
            edit = edits.losses[sounds[following].mora]
            if edit <= left:
                height = _push(tables, work, height, node, following, cost + edit, spent + edit, before)
        if node != start and work.nodes[node].is_barrier:
            continue
        number = work.nodes[node].first_arc
        while number != NONE:
            arc = work.arcs[number]
            substitutions, heard, number = edits.substitutions[arc.mora], cost + arc.cost, arc.next
            edit = edits.additions[arc.mora]
            if edit <= left:
                height = _push(
                    tables, work, height, arc.target, sound_node, heard + edit, spent + edit, before
                )
            for following in range(first, last):
                edit = substitutions[sounds[following].mora]
                if edit <= left:
                    height = _push(
                        tables, work, height, arc.target, following, heard + edit, spent + edit, before
                    )
    return height == 0


@inline
def _push(
    tables: Tables,
    work: Workspace,
    height: int,
    node: int,
    sound_node: int,
    cost: float,
    edits: float,
    before: float,
) -> int:
    if before + cost + tables.sounds.nodes[sound_node].least_cost > work.nodes[node].reach or height == len(
        work.stack
    ):
        return height
    walk = work.stack[height]
    walk.node, walk.sound_node, walk.cost, walk.edits = node, sound_node, cost, edits
    return height + 1


@inline
def _is_revisited(work: Workspace, walk: Record) -> bool:
    """Whether this search has been here as cheaply. The table forgets where two states collide."""
    state = walk.sound_node * len(work.nodes) + walk.node
    visit = work.visits[state * _SCATTER >> 40 & len(work.visits) - 1]
    if visit.state == state and visit.walk == work.sizes[0].walks & 0x7FFFFFFF and visit.cost <= walk.cost:
        return True
    visit.state, visit.walk, visit.cost = state, work.sizes[0].walks & 0x7FFFFFFF, walk.cost
    return False


@inline
def _add_match(work: Workspace, walk: Record) -> None:
    sizes = work.sizes[0]
    if sizes.matches < len(work.matches):
        match, sizes.matches = work.matches[sizes.matches], sizes.matches + 1
        match.node, match.sound_node, match.cost, match.edits = (
            walk.node,
            walk.sound_node,
            walk.cost,
            walk.edits,
        )
