"""The arcs that leave a node: lexicon words and rule pieces that agree with both text and reading."""

from jvs.jit import Array, Record, inline
from jvs.model.dictionary_model import SYMBOL
from jvs.model.table import HEAD_SOUNDS, Table
from jvs.normalization.kernels.alignment_graph import add_arc, is_full, link, node_at
from jvs.normalization.kernels.matches import PIECES
from jvs.normalization.kernels.workspace import BINDS, IS_PIECE, NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import SILENT, VARIANT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.text.hearing import is_voiceless

# A transcriber's space only breaks a tie between a model's words. For a new word it is all the evidence.
SPACE_COST = 1
_SPACE_IN_NEW_WORD_COST = 14000
_VARIANT_COST = 2000
_UNSPOKEN_COST = 4000


@inline
def expand(tables: Tables, work: Workspace, node: int, matches: Array, traits: int) -> None:
    """Add an arc for each entry of the matches whose sounds come next in the reading."""
    for match in matches:
        if match.origin == PIECES:
            _add_pieces(tables, work, node, match, traits)
        else:
            _add_words(tables, work, node, match, traits)


@inline
def skip_unspoken(tables: Tables, work: Workspace, node: int) -> None:
    arc = add_arc(work, node, work.nodes[node].text + 1, work.nodes[node].sound, BOUNDARY, 0)
    arc.entry, arc.cost, arc.origin, arc.role = NONE, _UNSPOKEN_COST, SILENT, OPENS
    arc.left = arc.right = tables.class_contexts[SYMBOL]


@inline
def _add_words(tables: Tables, work: Workspace, node: int, match: Record, traits: int) -> None:
    sound, end, origin, first = work.nodes[node].sound, match.end, match.origin, match.first
    fitting = tables.fits[work.heard[sound]]
    spaces = work.positions[end - 1].spaces - work.positions[work.nodes[node].text].spaces
    extra_cost = SPACE_COST * spaces + _VARIANT_COST * (origin == VARIANT)
    target = reached = NONE  # entries that differ only in part of speech end at one node
    entries = tables.lexicon.entries[first : first + match.count]
    for offset in range(len(entries)):
        entry = entries[offset]
        if not fitting[entry.head[0]] or entry.needs & ~traits:
            continue
        after = sound_after(tables, work, tables.lexicon, entry, sound)
        if after == NONE or is_full(work):
            continue
        if after != reached:
            target, reached = node_at(work, end, after, BOUNDARY, work.nodes[node].penalty), after
        arc = link(work, node, target, 0)
        arc.cost, arc.origin = entry.cost + extra_cost, origin if entry.sound_count else SILENT
        arc.entry, arc.left, arc.right, arc.role = first + offset, entry.left, entry.right, OPENS


@inline
def _add_pieces(tables: Tables, work: Workspace, node: int, match: Record, traits: int) -> None:
    sound, first = work.nodes[node].sound, match.first
    fitting = tables.fits[work.heard[sound]]
    entries = tables.rules.entries[first : first + match.count]
    for offset in range(len(entries)):
        entry = entries[offset]
        if fitting[entry.head[0]] and not entry.needs & ~traits:
            after = sound_after(tables, work, tables.rules, entry, sound)
            if after != NONE:
                _add_piece(tables, work, node, first + offset, match.end, after)


@inline
def _add_piece(tables: Tables, work: Workspace, node: int, index: int, end: int, sound: int) -> None:
    """An arc to the piece's state, and another that finishes the word if it may finish there."""
    entry, source, positions = tables.rules.entries[index], work.nodes[node], work.positions
    state, opens = tables.states[entry.target], source.state <= GAP
    spaces = positions[end - 1].spaces - positions[source.text if opens else source.text - 1].spaces
    can_finish = state.origin and positions[end].traits & state.next_is == state.next_is
    can_go_on = tables.continuations[entry.target, work.heard[sound]]
    for finishes in range(1 - can_go_on, 2 if can_finish else 1):
        arc = add_arc(work, node, end, sound, BOUNDARY if finishes else entry.target, 0)
        arc.entry, arc.origin = index, state.origin if finishes else SILENT
        arc.cost = entry.cost + _SPACE_IN_NEW_WORD_COST * min(spaces, 1) + state.cost * finishes
        arc.role = IS_PIECE | OPENS * opens | BINDS * (finishes & state.binds)
        arc.left = tables.class_contexts[entry.left]
        arc.right = tables.class_contexts[state.word_class] * finishes


@inline
def sound_after(tables: Tables, work: Workspace, table: Table, entry: Record, sound: int) -> int:
    """Where the reading stands after an entry whose first sound fits, or NONE if another does not."""
    if not work.sizes[0].has_reading:
        return sound
    count: int = entry.sound_count
    for offset in range(1, count):  # what is heard ends in a mark that no sound fits
        wanted = entry.head[offset] if offset < HEAD_SOUNDS else table.sounds[entry.sounds_at + offset]
        if not tables.fits[work.heard[sound + offset], wanted]:
            return NONE
    if entry.is_clipped and not is_voiceless(work.heard[sound + count]):
        return NONE
    return sound + count
