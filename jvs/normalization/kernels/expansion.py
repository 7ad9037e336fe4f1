"""The arcs that leave a node: words, phrases and rule pieces that agree with both text and reading."""

from jvs.jit import Array, Record, inline, inner
from jvs.model.dictionary_model import SYMBOL
from jvs.model.table import HEAD_SOUNDS, Table
from jvs.normalization.kernels.alignment_graph import add_arc, is_full, link, node_at
from jvs.normalization.kernels.matches import AS_PHRASES, PIECES
from jvs.normalization.kernels.workspace import BINDS, IS_PHRASE, IS_PIECE, NONE, OPENS, Tables, Workspace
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
        elif match.origin > AS_PHRASES:
            _add_phrases(tables, work, node, match, traits)
        else:
            _add_words(tables, work, node, match, traits)


@inner
def add_other_arcs(tables: Tables, work: Workspace, node: int, match_count: int, traits: int) -> None:
    """Like `expand`, without the lexicon's words."""
    for match in work.matches[:match_count]:
        if match.origin == PIECES:
            _add_pieces(tables, work, node, match, traits)
        elif match.origin > AS_PHRASES:
            _add_phrases(tables, work, node, match, traits)


@inline
def extra_cost(work: Workspace, start: int, end: int, origin: int) -> int:
    spaces: int = work.positions[end - 1].spaces - work.positions[start].spaces
    return SPACE_COST * spaces + (_VARIANT_COST if origin == VARIANT else 0)


@inline
def skip_unspoken(tables: Tables, work: Workspace, node: int) -> None:
    arc = add_arc(work, node, work.nodes[node].text_end + 1, work.nodes[node].reading_end, BOUNDARY, 0)
    arc.entry, arc.cost, arc.origin, arc.role = NONE, _UNSPOKEN_COST, SILENT, OPENS
    arc.left = arc.right = tables.class_contexts[SYMBOL]


@inline
def _add_words(tables: Tables, work: Workspace, node: int, match: Record, traits: int) -> None:
    reading_start, end, origin, first = work.nodes[node].reading_end, match.end, match.origin, match.first
    fitting = tables.fits[work.kana[reading_start]]
    extra = extra_cost(work, work.nodes[node].text_end, end, origin)
    target = reached = NONE  # entries that differ only in part of speech end at one node
    entries = tables.lexicon.entries[first : first + match.count]
    for offset in range(len(entries)):
        entry = entries[offset]
        if not fitting[entry.head[0]] or entry.needs & ~traits:
            continue
        after = sound_after(tables, work, tables.lexicon, entry, reading_start)
        if after == NONE or is_full(work):
            continue
        if after != reached:
            target, reached = node_at(work, end, after, BOUNDARY, work.nodes[node].penalty), after
        arc = link(work, node, target, 0)
        arc.cost, arc.origin = entry.cost + extra, origin if entry.sound_count else SILENT
        arc.entry, arc.left, arc.right, arc.role = first + offset, entry.left, entry.right, OPENS


@inline
def _add_phrases(tables: Tables, work: Workspace, node: int, match: Record, traits: int) -> None:
    start, reading_start, origin = (
        work.nodes[node].text_end,
        work.nodes[node].reading_end,
        match.origin - AS_PHRASES,
    )
    for index in range(match.first, match.first + match.count):
        entry = tables.phrases.entries[index]
        if entry.needs & ~traits or not tables.fits[work.kana[reading_start], entry.head[0]]:
            continue
        after = sound_after(tables, work, tables.phrases, entry, reading_start)
        if after != NONE and not _has_space_in_word(tables, work, entry.target, start, match.end):
            arc = add_arc(work, node, match.end, after, BOUNDARY, 0)
            arc.cost, arc.origin = entry.cost + (_VARIANT_COST if origin == VARIANT else 0), origin
            arc.entry, arc.left, arc.right, arc.role = index, entry.left, entry.right, OPENS | IS_PHRASE


@inline
def _has_space_in_word(tables: Tables, work: Workspace, part: int, start: int, end: int) -> bool:
    """A phrase may have spaces only between its parts, or "is land" would be an island."""
    while work.positions[start].spaces != work.positions[end - 1].spaces:
        following = start + tables.parts[part].length
        if work.positions[start].spaces != work.positions[following - 1].spaces:
            return True
        start, part = min(following, end - 1), part + 1
    return False


@inline
def _add_pieces(tables: Tables, work: Workspace, node: int, match: Record, traits: int) -> None:
    reading_start, first = work.nodes[node].reading_end, match.first
    fitting = tables.fits[work.kana[reading_start]]
    entries = tables.rules.entries[first : first + match.count]
    for offset in range(len(entries)):
        entry = entries[offset]
        if fitting[entry.head[0]] and not tables.conditions[entry.needs] & ~traits:
            after = sound_after(tables, work, tables.rules, entry, reading_start)
            if after != NONE:
                _add_piece(tables, work, node, first + offset, match.end, after)


@inline
def _add_piece(tables: Tables, work: Workspace, node: int, index: int, end: int, reading_end: int) -> None:
    """An arc to the piece's state, and another that finishes the word if it may finish there."""
    entry, source, positions = tables.rules.entries[index], work.nodes[node], work.positions
    state, opens = tables.states[entry.target], source.state <= GAP
    spaces = positions[end - 1].spaces - positions[source.text_end if opens else source.text_end - 1].spaces
    can_finish = state.origin and positions[end].traits & state.next_is == state.next_is
    can_go_on = tables.continuations[entry.target, work.kana[reading_end]]
    cost = entry.cost + (_SPACE_IN_NEW_WORD_COST if spaces else 0)
    role, left = IS_PIECE | OPENS if opens else IS_PIECE, tables.class_contexts[entry.left]
    if can_go_on:
        arc = add_arc(work, node, end, reading_end, entry.target, 0)
        arc.entry, arc.origin, arc.role, arc.cost = index, SILENT, role, cost
        arc.left, arc.right = left, 0
    if can_finish:
        arc = add_arc(work, node, end, reading_end, BOUNDARY, 0)
        arc.entry, arc.origin, arc.role = index, state.origin, role | BINDS if state.binds else role
        arc.left, arc.right, arc.cost = left, tables.class_contexts[state.word_class], cost + state.cost


@inline
def sound_after(tables: Tables, work: Workspace, table: Table, entry: Record, reading_start: int) -> int:
    """Where the reading stands after an entry whose first sound fits, or NONE if another does not."""
    if not work.sizes[0].has_reading:
        return reading_start
    count: int = entry.sound_count
    for offset in range(1, count):  # the reading ends in a mark that no sound fits
        wanted = entry.head[offset] if offset < HEAD_SOUNDS else table.sounds[entry.sounds_at + offset]
        if not tables.fits[work.kana[reading_start + offset], wanted]:
            return NONE
    if entry.is_clipped and not is_voiceless(work.kana[reading_start + count]):
        return NONE
    return reading_start + count
