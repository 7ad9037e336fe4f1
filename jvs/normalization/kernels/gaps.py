"""Arcs over what nothing explains. Their penalties outrank all costs, so the span is the smallest.

As the search moves through the text, `work.gaps` holds the cheapest open gap that reaches each place in
the reading. A gap becomes an arc only where a word could take up from it.
"""

from jvs.jit import Array, inline, inner
from jvs.model.dictionary_model import NOUN
from jvs.normalization.kernels.alignment_graph import add_arc
from jvs.normalization.kernels.matches import AS_PHRASES, PIECES
from jvs.normalization.kernels.workspace import NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import UNEXPLAINED
from jvs.normalization.rules.characters import DIGIT
from jvs.normalization.rules.grammar import BOUNDARY, GAP
from jvs.normalization.traits import BREAKABLE, INDEPENDENT, LETTER, OUTSIDE_NUMBER, STARTS_RUBY, UNSPOKEN
from jvs.text.hearing import ANYTHING, LONG, NO_SOUND, is_dependent

# Opening a gap is dear enough that a kana which fits by chance does not cut one in two.
_OPENING, _PER_CHARACTER, _PER_SOUND = 5, 2, 1
ONE_SLIP = _OPENING + 2 * _PER_CHARACTER + 3 * _PER_SOUND
NO_LIMIT = 1 << 28
# No gap opens more characters than this before the point where the words stop fitting.
_LOOK_BACK = 4


@inner
def advance_gaps(work: Workspace, text_end: int) -> int:
    """Bring the open gaps to this position, and open new ones. Returns the least penalty of any."""
    gaps = work.gaps[: work.sizes[0].reading_length + 1]
    for gap in gaps:
        gap.penalty = gap.penalty + _PER_CHARACTER if text_end else NO_LIMIT + 1
    node = work.positions[text_end].first_node if text_end + _LOOK_BACK >= work.sizes[0].frontier else NONE
    while node != NONE:
        place = work.nodes[node]
        is_better = place.penalty + _OPENING <= gaps[place.reading_end].penalty
        if is_better and can_open_gap(work, node):
            gaps[place.reading_end].penalty, gaps[place.reading_end].source = place.penalty + _OPENING, node
        node = place.next_here
    least = gaps[0].penalty
    for reading_end in range(1, len(gaps)):
        before, gap = gaps[reading_end - 1], gaps[reading_end]
        if before.penalty + _PER_SOUND < gap.penalty:
            gap.penalty, gap.source = before.penalty + _PER_SOUND, before.source
        least = min(least, gap.penalty)
    return least  # type: ignore[no-any-return]


@inner
def close_gaps(tables: Tables, work: Workspace, text_end: int, matches: Array, limit: int) -> None:
    """Add an arc for each gap within the limit that one of the matches, or the row's end, could follow."""
    sizes, onsets = work.sizes[0], work.onsets
    _find_onsets(tables, work, text_end, matches)
    for reading_end in range(
        sizes.reading_length if text_end == sizes.text_length else 0, sizes.reading_length + 1
    ):
        gap, kana = work.gaps[reading_end], work.kana[reading_end]
        could_go_on = onsets[NO_SOUND] or kana >= ANYTHING or onsets[kana]
        if gap.penalty <= limit and could_go_on and _is_edge(work, text_end, reading_end):
            arc = add_arc(
                work, gap.source, text_end, reading_end, GAP, gap.penalty - work.nodes[gap.source].penalty
            )
            arc.entry, arc.cost, arc.origin, arc.role = NONE, 0, UNEXPLAINED, OPENS
            arc.left = arc.right = tables.class_contexts[NOUN]


@inline
def can_open_gap(work: Workspace, node: int) -> bool:
    """A counter is not parted from its digits, since they decide how it is read."""
    place = work.nodes[node]
    is_counter = (
        place.text_end > 0
        and work.positions[place.text_end - 1].kind & DIGIT
        and work.positions[place.text_end].traits & LETTER
    )
    return place.state == BOUNDARY and not is_counter and _is_edge(work, place.text_end, place.reading_end)


@inline
def _find_onsets(tables: Tables, work: Workspace, text_end: int, matches: Array) -> None:
    for sound in range(LONG):
        work.onsets[sound] = False
    here = work.positions[text_end]
    work.onsets[NO_SOUND] = text_end == work.sizes[0].text_length or here.traits & UNSPOKEN
    if here.traits & STARTS_RUBY:
        work.onsets[work.ruby[here.ruby_start]] = True
    for match in matches:
        entries = tables.lexicon.entries
        if match.origin == PIECES:
            entries = tables.rules.entries
        elif match.origin > AS_PHRASES:
            entries = tables.phrases.entries
        for index in range(match.first, match.first + match.count):
            work.onsets[entries[index].head[0]] = True


@inline
def _is_edge(work: Workspace, text_end: int, reading_end: int) -> bool:
    """A gap neither starts nor ends inside a number, a Latin word or a syllable."""
    needed = BREAKABLE | INDEPENDENT | OUTSIDE_NUMBER
    is_in_syllable = 0 < reading_end < work.sizes[0].reading_length and is_dependent(work.kana[reading_end])
    return work.positions[text_end].traits & needed == needed and not is_in_syllable
