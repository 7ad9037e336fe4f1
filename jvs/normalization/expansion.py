"""The arcs that leave a node: lexicon words and rule pieces that agree with both text and reading."""

from jvs.jit import Record, inline, inner
from jvs.model.model import SYMBOL
from jvs.model.table import BREAKABLE, INDEPENDENT, LETTER, UNSPOKEN, Table
from jvs.model.trie import child
from jvs.normalization.graph import add_arc
from jvs.normalization.origins import LEXICON, SILENT, VARIANT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.workspace import BINDS, IS_PIECE, NONE, OPENS, Tables, Workspace
from jvs.text.hearing import is_voiceless

# A transcriber's space only breaks a tie between a model's words. For a new word it is all the evidence.
SPACE_COST = 1
_SPACE_IN_NEW_WORD_COST = 14000
_VARIANT_COST = 2000
_UNSPOKEN_COST = 4000


@inner
def expand(tables: Tables, work: Workspace, node: int, extra_traits: int) -> None:
    source = work.nodes[node]
    here = work.positions[source.text]
    traits = here.traits | extra_traits
    is_between_words = source.state <= GAP
    has_variants = work.positions[work.sizes[0].text].variants > here.variants
    for form in range(1 + has_variants):
        if is_between_words:
            _add_words(tables, work, node, traits, form == 1)
        _add_pieces(tables, work, node, traits, form == 1)
    if is_between_words and traits & UNSPOKEN:
        arc = add_arc(work, node, source.text + 1, source.sound, BOUNDARY, 0)
        arc.entry, arc.cost, arc.origin, arc.role = NONE, _UNSPOKEN_COST, SILENT, OPENS
        arc.left = arc.right = tables.class_contexts[SYMBOL]


@inline
def _add_words(tables: Tables, work: Workspace, node: int, traits: int, in_common_form: bool) -> None:
    lexicon, positions, source = tables.lexicon, work.positions, work.nodes[node]
    start, slot = positions[source.text], 0
    for end in range(source.text + 1, work.sizes[0].text + 1):
        last = positions[end - 1]
        slot = child(lexicon.slots, slot, last.common if in_common_form else last.key)
        if slot < 0:
            return
        if not positions[end].traits & BREAKABLE or (
            in_common_form and positions[end].variants == start.variants
        ):
            continue
        first = lexicon.slots[slot].first
        for index in range(first, first + lexicon.slots[slot].count):
            entry = lexicon.entries[index]
            sound = _sound_after(tables, work, lexicon, entry, source.sound, traits)
            if sound != NONE:
                arc = add_arc(work, node, end, sound, BOUNDARY, 0)
                arc.cost = (
                    entry.cost + SPACE_COST * (last.spaces - start.spaces) + _VARIANT_COST * in_common_form
                )
                arc.origin = SILENT if not entry.sound_count else VARIANT if in_common_form else LEXICON
                arc.entry, arc.left, arc.right, arc.role = index, entry.left, entry.right, OPENS


@inline
def _add_pieces(tables: Tables, work: Workspace, node: int, traits: int, in_common_form: bool) -> None:
    rules, positions, source = tables.rules, work.positions, work.nodes[node]
    slot = BOUNDARY if source.state == GAP else source.state
    end = source.text
    while slot >= 0:
        if not in_common_form or positions[end].variants != positions[source.text].variants:
            first = rules.slots[slot].first
            for index in range(first, first + rules.slots[slot].count):
                sound = _sound_after(tables, work, rules, rules.entries[index], source.sound, traits)
                if sound != NONE:
                    _add_piece(tables, work, node, index, end, sound)
        if end == work.sizes[0].text:
            return
        slot = child(rules.slots, slot, positions[end].common if in_common_form else positions[end].key)
        end += 1


@inner
def _add_piece(tables: Tables, work: Workspace, node: int, index: int, end: int, sound: int) -> None:
    """An arc to the piece's state, and another that finishes the word if it may finish there."""
    entry, source, positions = tables.rules.entries[index], work.nodes[node], work.positions
    state, opens = tables.states[entry.target], source.state <= GAP
    spaces = positions[end - 1].spaces - positions[source.text if opens else source.text - 1].spaces
    needed = BREAKABLE | INDEPENDENT | LETTER * state.binds
    for finishes in range(2):
        if (state.origin and positions[end].traits & needed == needed) if finishes else state.continues:
            arc = add_arc(work, node, end, sound, BOUNDARY if finishes else entry.target, 0)
            arc.entry, arc.origin = index, state.origin if finishes else SILENT
            arc.cost = entry.cost + _SPACE_IN_NEW_WORD_COST * min(spaces, 1) + state.cost * finishes
            arc.role = IS_PIECE | OPENS * opens | BINDS * (finishes & state.binds)
            arc.left = tables.class_contexts[entry.left]
            arc.right = tables.class_contexts[state.word_class] * finishes


@inline
def _sound_after(
    tables: Tables, work: Workspace, table: Table, entry: Record, sound: int, traits: int
) -> int:
    """Where the reading stands after the entry, or NONE if the entry does not fit here."""
    sizes = work.sizes[0]
    if entry.needs & ~traits:
        return NONE
    if not sizes.has_reading:
        return sound
    count = entry.sound_count
    # What is heard ends in a 0, which nothing fits.
    if count and not tables.fits[work.heard[sound], entry.first_sound]:
        return NONE
    for offset in range(1, count):
        if not tables.fits[work.heard[sound + offset], table.sounds[entry.sounds_at + offset]]:
            return NONE
    if entry.is_clipped and not is_voiceless(work.heard[sound + count]):
        return NONE
    return sound + count  # type: ignore[no-any-return]
