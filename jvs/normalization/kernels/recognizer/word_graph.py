"""A row's graph of words: the recognizer's own wherever they fit, and guides where they do not.

Guides have penalties, which outrank all costs. So own words spell as much of the row as they can, and a
new word is always cut as the default model cut it.
"""

from jvs.jit import Array, Record, inline
from jvs.model.recognizer import UNTAGGED
from jvs.model.table import BREAKABLE, UNSPOKEN
from jvs.normalization.kernels.alignment import add_end
from jvs.normalization.kernels.alignment_graph import add_arc, clear, find_node, is_full, keep_best_alignments
from jvs.normalization.kernels.expansion import SPACE_COST, sound_after
from jvs.normalization.kernels.matches import form_count, match_spellings
from jvs.normalization.kernels.recognizer.tables import IS_GUIDE, Naming, Own, Rows
from jvs.normalization.kernels.workspace import NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED, VARIANT
from jvs.normalization.rules.characters import LATIN
from jvs.normalization.rules.grammar import BOUNDARY

CASE_COST = 1  # like a space, another letter case only breaks a tie
_VARIANT_PENALTY, _GUIDE_PENALTY, _UNEXPLAINED_PENALTY = 1, 2, 1 << 13
_SAME_WORD_BONUS, _SAME_TAG_BONUS = 1500, 500


@inline
def align(tables: Tables, own: Own, naming: Naming, work: Workspace, rows: Rows, row: int) -> int:
    """Returns the end node, or NONE."""
    guide, last = rows.first_guides[row], rows.first_guides[row + 1]
    _relax(work, rows.guides[guide:last])
    clear(work)
    for text in range(work.sizes[0].text + 1):
        here = NONE
        while guide < last and rows.guides[guide].start == text:
            _add_guide(work, rows.guides[guide], guide)
            here, guide = guide, guide + 1
        if text < work.sizes[0].text and work.positions[text].node_count:
            first = work.sizes[0].arcs
            _expand_position(tables, own, work, text)
            if own.follows_guides and here != NONE and rows.guides[here].entry != NONE:
                _favour(tables, own, naming, work, first, rows.guides[here])
    end = add_end(work)
    if end == NONE or is_full(work):
        return NONE
    keep_best_alignments(work, end)
    return end


@inline
def _relax(work: Workspace, guides: Array) -> None:
    """A recognizer may cut anywhere, as in Ａ Ｂ Ｃ. What lies between the guides was not spoken."""
    for text in range(work.sizes[0].text + 1):
        work.positions[text].traits |= BREAKABLE
    start = 0
    for index in range(len(guides) + (len(guides) > 0)):
        for text in range(start, guides[index].start if index < len(guides) else work.sizes[0].text):
            work.positions[text].traits |= UNSPOKEN
        start = guides[min(index, len(guides) - 1)].end


@inline
def _add_guide(work: Workspace, guide: Record, number: int) -> None:
    source = find_node(work, guide.start, guide.sound, BOUNDARY)
    if source != NONE:
        weight = _UNEXPLAINED_PENALTY if guide.origin == UNEXPLAINED else _GUIDE_PENALTY
        arc = add_arc(
            work, source, guide.end, guide.sound_end, BOUNDARY, weight * max(guide.end - guide.start, 1)
        )
        arc.entry, arc.cost, arc.origin, arc.role = number, 0, guide.origin, IS_GUIDE


@inline
def _expand_position(tables: Tables, own: Own, work: Workspace, text: int) -> None:
    count = 0
    for form in range(form_count(work, text)):
        count = match_spellings(own.lexicon, work, 0, text, form, VARIANT if form else LEXICON, count)
    node = work.positions[text].first_node
    while node != NONE:
        for match in work.matches[:count]:
            _add_words(tables, own, work, node, match)
        if work.positions[text].traits & UNSPOKEN:
            arc = add_arc(work, node, text + 1, work.nodes[node].sound, BOUNDARY, 0)
            arc.entry, arc.cost, arc.origin, arc.role = NONE, 0, SILENT, OPENS
        node = work.nodes[node].next_here


@inline
def _add_words(tables: Tables, own: Own, work: Workspace, node: int, match: Record) -> None:
    text, sound = work.nodes[node].text, work.nodes[node].sound
    fitting = tables.fits[work.heard[sound]]
    spaces = work.positions[match.end - 1].spaces - work.positions[text].spaces
    for index in range(match.first, match.first + match.count):
        entry = own.lexicon.entries[index]
        after = sound_after(tables, work, own.lexicon, entry, sound) if fitting[entry.head[0]] else NONE
        if after != NONE:
            arc = add_arc(
                work, node, match.end, after, BOUNDARY, _VARIANT_PENALTY * (match.origin == VARIANT)
            )
            arc.entry, arc.origin, arc.role = index, match.origin, OPENS
            arc.cost = (
                entry.cost + SPACE_COST * spaces + CASE_COST * _differs(own, work, index, text, match.end)
            )


@inline
def _differs(own: Own, work: Workspace, entry: int, start: int, end: int) -> bool:
    """Whether a word that matches is written otherwise than the text."""
    for text in range(start, end):
        here = work.positions[text]
        if (
            here.kind & LATIN
            and own.surfaces.data[own.surfaces.starts[entry] + text - start] != here.character
        ):
            return True
    return False


@inline
def _favour(tables: Tables, own: Own, naming: Naming, work: Workspace, first: int, guide: Record) -> None:
    """Of the arcs from `first` on, make those cheaper that have the guide's word."""
    chosen = tables.lexicon.entries[guide.entry]
    for arc in work.arcs[first : work.sizes[0].arcs]:
        if arc.entry != NONE and work.nodes[arc.target].text == guide.end:
            entry = own.lexicon.entries[arc.entry]
            if own.links[entry.target].twin == chosen.target:
                has_tag = entry.left == UNTAGGED or entry.left == naming.parts_of_speech[chosen.left]
                arc.cost -= _SAME_WORD_BONUS + _SAME_TAG_BONUS * has_tag
