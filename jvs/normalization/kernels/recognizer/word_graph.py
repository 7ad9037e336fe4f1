"""A row's graph of words: the recognizer's own wherever they fit, and fallbacks where they do not.

Fallbacks have penalties, which outrank all costs. So own words spell as much of the row as they can, and a
new word is always cut as the default model cut it.
"""

from jvs.jit import Array, Record, inline
from jvs.model.recognizer import UNTAGGED
from jvs.normalization.kernels.alignment import add_end
from jvs.normalization.kernels.alignment_graph import add_arc, clear, find_node, is_full, keep_best_alignments
from jvs.normalization.kernels.expansion import SPACE_COST, sound_after
from jvs.normalization.kernels.matches import form_count, match_spellings
from jvs.normalization.kernels.recognizer.prediction import (
    AGREES,
    MISREAD_PIECE,
    OTHER_READING,
    compare_with_prediction,
)
from jvs.normalization.kernels.recognizer.tables import IS_FALLBACK, Naming, RecognizerTables, Rows
from jvs.normalization.kernels.workspace import NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED, VARIANT
from jvs.normalization.rules.characters import LATIN
from jvs.normalization.rules.grammar import BOUNDARY
from jvs.normalization.traits import BREAKABLE, UNSPOKEN

CASE_COST = 1  # like a space, another letter case only breaks a tie
_VARIANT_PENALTY, _FALLBACK_PENALTY, _UNEXPLAINED_PENALTY = 1, 2, 1 << 13
_OTHER_READING_COST = 2000  # the LM settles a reading if it finds that one a hundred times as likely
_SAME_WORD_BONUS, _SAME_TAG_BONUS = 1500, 500


@inline
def align(
    tables: Tables, recognizer: RecognizerTables, naming: Naming, work: Workspace, rows: Rows, row: int
) -> int:
    """Returns the end node, or NONE."""
    fallback, last = rows.first_fallbacks[row], rows.first_fallbacks[row + 1]
    _relax(work, rows.fallbacks[fallback:last])
    clear(work)
    is_predicted, predicted = recognizer.follows_predictions and not work.sizes[0].has_reading, NONE
    for text_start in range(work.sizes[0].text_length + 1):
        here = NONE
        while fallback < last and rows.fallbacks[fallback].start == text_start:
            _add_fallback(work, rows.fallbacks[fallback], fallback)
            here, fallback = fallback, fallback + 1
        if is_predicted and here != NONE:
            predicted = here
        if text_start < work.sizes[0].text_length and work.positions[text_start].node_count:
            first = work.sizes[0].arcs
            _expand_position(tables, recognizer, work, rows, text_start, predicted)
            if recognizer.has_no_lm and here != NONE and rows.fallbacks[here].entry != NONE:
                _favour(tables, recognizer, naming, work, first, rows.fallbacks[here])
    end = add_end(work)
    if end == NONE or is_full(work):
        return NONE
    keep_best_alignments(work, end)
    return end


@inline
def _relax(work: Workspace, fallbacks: Array) -> None:
    """A recognizer may cut anywhere, as in Ａ Ｂ Ｃ. What lies between the fallbacks was not spoken."""
    for text_start in range(work.sizes[0].text_length + 1):
        work.positions[text_start].traits |= BREAKABLE
    start = 0
    for fallback in fallbacks:
        _leave_unspoken(work, start, fallback.start)
        start = fallback.end
    if len(fallbacks):
        _leave_unspoken(work, start, work.sizes[0].text_length)


@inline
def _leave_unspoken(work: Workspace, start: int, end: int) -> None:
    for position in range(start, end):
        work.positions[position].traits |= UNSPOKEN


@inline
def _add_fallback(work: Workspace, fallback: Record, number: int) -> None:
    source = find_node(work, fallback.start, fallback.reading_start, BOUNDARY)
    if source != NONE:
        weight = _UNEXPLAINED_PENALTY if fallback.origin == UNEXPLAINED else _FALLBACK_PENALTY
        arc = add_arc(
            work,
            source,
            fallback.end,
            fallback.reading_end,
            BOUNDARY,
            weight * max(fallback.end - fallback.start, 1),
        )
        arc.entry, arc.cost, arc.origin, arc.role = number, 0, fallback.origin, IS_FALLBACK


@inline
def _expand_position(
    tables: Tables, recognizer: RecognizerTables, work: Workspace, rows: Rows, text_start: int, predicted: int
) -> None:
    """`predicted` is the last fallback to have started, if own words must be held to it."""
    count = 0
    for form in range(form_count(work, text_start)):
        count = match_spellings(
            recognizer.lexicon, work, 0, text_start, form, VARIANT if form else LEXICON, count
        )
    node = work.positions[text_start].first_node
    while node != NONE:
        for match in work.matches[:count]:
            _add_words(tables, recognizer, work, rows, node, match, predicted)
        if work.positions[text_start].traits & UNSPOKEN:
            arc = add_arc(work, node, text_start + 1, work.nodes[node].reading_end, BOUNDARY, 0)
            arc.entry, arc.cost, arc.origin, arc.role = NONE, 0, SILENT, OPENS
        node = work.nodes[node].next_here


@inline
def _add_words(
    tables: Tables,
    recognizer: RecognizerTables,
    work: Workspace,
    rows: Rows,
    node: int,
    match: Record,
    predicted: int,
) -> None:
    text_start, reading_start = work.nodes[node].text_end, work.nodes[node].reading_end
    fitting = tables.fits[work.kana[reading_start]]
    spaces = work.positions[match.end - 1].spaces - work.positions[text_start].spaces
    for index in range(match.first, match.first + match.count):
        entry = recognizer.lexicon.entries[index]
        after = (
            sound_after(tables, work, recognizer.lexicon, entry, reading_start)
            if fitting[entry.head[0]]
            else NONE
        )
        if after != NONE:
            penalty, verdict = _VARIANT_PENALTY if match.origin == VARIANT else 0, AGREES
            if predicted != NONE:
                word = rows.fallbacks[predicted]
                verdict = compare_with_prediction(
                    tables, recognizer, work, rows, predicted, entry, text_start, match.end
                )
                if verdict == MISREAD_PIECE:  # the new word, whole, is better
                    penalty += _FALLBACK_PENALTY * (max(word.end, match.end) - word.start) + 1
            arc = add_arc(work, node, match.end, after, BOUNDARY, penalty)
            arc.entry, arc.origin, arc.role = index, match.origin, OPENS
            arc.cost = entry.cost + SPACE_COST * spaces
            if verdict == OTHER_READING:
                arc.cost += _OTHER_READING_COST
            if _differs(recognizer, work, index, text_start, match.end):
                arc.cost += CASE_COST


@inline
def _differs(recognizer: RecognizerTables, work: Workspace, entry: int, start: int, end: int) -> bool:
    """Whether a word that matches is written otherwise than the text."""
    for text_start in range(start, end):
        here = work.positions[text_start]
        if (
            here.kind & LATIN
            and recognizer.surfaces.data[recognizer.surfaces.starts[entry] + text_start - start]
            != here.character
        ):
            return True
    return False


@inline
def _favour(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    first: int,
    fallback: Record,
) -> None:
    """Of the arcs from `first` on, make those cheaper that have the fallback's word."""
    chosen = tables.lexicon.entries[fallback.entry]
    for arc in work.arcs[first : work.sizes[0].arcs]:
        if arc.entry != NONE and work.nodes[arc.target].text_end == fallback.end:
            entry = recognizer.lexicon.entries[arc.entry]
            if recognizer.links[entry.target].twin == chosen.target:
                has_tag = entry.left == UNTAGGED or entry.left == naming.parts_of_speech[chosen.left]
                arc.cost -= _SAME_WORD_BONUS + (_SAME_TAG_BONUS if has_tag else 0)
