"""The arcs that leave a node: lexicon words and rule pieces that agree with both text and reading."""

from jvs.jit import Array, Record, inline
from jvs.model.model import SYMBOL
from jvs.model.table import Table
from jvs.normalization.graph import add_arc
from jvs.normalization.matches import PIECES
from jvs.normalization.origins import SILENT, VARIANT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.workspace import BINDS, IS_PIECE, NONE, OPENS, Tables, Workspace
from jvs.text.hearing import is_voiceless

# A transcriber's space only breaks a tie between a model's words. For a new word it is all the evidence.
SPACE_COST = 1
_SPACE_IN_NEW_WORD_COST = 14000
_VARIANT_COST = 2000
_UNSPOKEN_COST = 4000


@inline
def expand(tables: Tables, work: Workspace, node: int, matches: Array, traits: int) -> None:
    """Add an arc for each entry of the matches whose sounds come next in the reading."""
    sound = work.nodes[node].sound
    fitting = tables.fits[work.heard[sound]]
    for match in matches:
        table = tables.rules if match.origin == PIECES else tables.lexicon
        for index in range(match.first, match.first + match.count):
            if not fitting[table.first_sounds[index]]:
                continue
            entry = table.entries[index]
            after = NONE if entry.needs & ~traits else _sound_after(tables, work, table, entry, sound)
            if after != NONE and match.origin == PIECES:
                _add_piece(tables, work, node, index, match.end, after)
            elif after != NONE:
                _add_word(tables, work, node, index, match, after)


@inline
def skip_unspoken(tables: Tables, work: Workspace, node: int) -> None:
    arc = add_arc(work, node, work.nodes[node].text + 1, work.nodes[node].sound, BOUNDARY, 0)
    arc.entry, arc.cost, arc.origin, arc.role = NONE, _UNSPOKEN_COST, SILENT, OPENS
    arc.left = arc.right = tables.class_contexts[SYMBOL]


@inline
def _add_word(tables: Tables, work: Workspace, node: int, index: int, match: Record, sound: int) -> None:
    entry = tables.lexicon.entries[index]
    spaces = work.positions[match.end - 1].spaces - work.positions[work.nodes[node].text].spaces
    arc = add_arc(work, node, match.end, sound, BOUNDARY, 0)
    arc.cost = entry.cost + SPACE_COST * spaces + _VARIANT_COST * (match.origin == VARIANT)
    arc.origin = match.origin if entry.sound_count else SILENT
    arc.entry, arc.left, arc.right, arc.role = index, entry.left, entry.right, OPENS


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
def _sound_after(tables: Tables, work: Workspace, table: Table, entry: Record, sound: int) -> int:
    """Where the reading stands after an entry whose first sound fits, or NONE if another does not."""
    if not work.sizes[0].has_reading:
        return sound
    count: int = entry.sound_count
    for offset in range(1, count):  # what is heard ends in a mark that no sound fits
        if not tables.fits[work.heard[sound + offset], table.sounds[entry.sounds_at + offset]]:
            return NONE
    if entry.is_clipped and not is_voiceless(work.heard[sound + count]):
        return NONE
    return sound + count
