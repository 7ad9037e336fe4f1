"""Arcs for what nothing explains. Their penalties outrank all costs, so the span is the smallest."""

from jvs.jit import inline, inner
from jvs.model.model import NOUN
from jvs.model.table import BREAKABLE, INDEPENDENT
from jvs.normalization.graph import add_arc, find_node
from jvs.normalization.origins import UNEXPLAINED
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.workspace import NONE, OPENS, Tables, Workspace
from jvs.text.hearing import is_dependent

# Opening a gap is dear enough that a kana which fits by chance does not cut one in two.
_OPENING, _PER_CHARACTER, _PER_SOUND = 5, 2, 1
# No gap opens this far before the point where the words stop fitting.
_LOOK_BACK = 4
ONE_SLIP = _OPENING + _PER_CHARACTER + 3 * _PER_SOUND


@inner
def skip_sounds(tables: Tables, work: Workspace, text: int, limit: int) -> None:
    """Add the arcs that pass over sounds at one text position, from left to right."""
    lowest, highest = work.sizes[0].sounds, 0
    node = work.positions[text].first_node
    while node != NONE:
        lowest, highest = min(lowest, work.nodes[node].sound), max(highest, work.nodes[node].sound)
        node = work.nodes[node].next_here
    for sound in range(lowest, work.sizes[0].sounds):
        before = work.sizes[0].arcs
        for state in (BOUNDARY, GAP):
            node = find_node(work, text, sound, state)
            if node != NONE:
                _add_gap(tables, work, node, text, sound + 1, _PER_SOUND, limit)
        if sound >= highest and work.sizes[0].arcs == before:
            return


@inline
def skip_character(tables: Tables, work: Workspace, node: int, limit: int) -> None:
    source = work.nodes[node]
    _add_gap(tables, work, node, source.text + 1, source.sound, _PER_CHARACTER, limit)


@inline
def is_gap_edge(work: Workspace, node: int) -> bool:
    """A gap neither starts nor ends inside a number, a Latin word or a syllable."""
    place = work.nodes[node]
    needed = BREAKABLE | INDEPENDENT
    is_in_syllable = place.sound > 0 and is_dependent(work.heard[place.sound])
    return work.positions[place.text].traits & needed == needed and not is_in_syllable


@inline
def _add_gap(
    tables: Tables, work: Workspace, node: int, text: int, sound: int, penalty: int, limit: int
) -> None:
    opens = work.nodes[node].state == BOUNDARY
    penalty += _OPENING * opens
    is_near_fault = text + _LOOK_BACK >= work.sizes[0].frontier
    if is_near_fault and work.nodes[node].penalty + penalty <= limit and (not opens or is_gap_edge(work, node)):
        arc = add_arc(work, node, text, sound, GAP, penalty)
        arc.entry, arc.cost, arc.origin, arc.role = NONE, 0, UNEXPLAINED, OPENS * opens
        arc.left = arc.right = tables.class_contexts[NOUN]
