"""Find the stretches of a row's best path that may be misread, so that only those are searched again.

A word is above suspicion if it is kana that say what they spell, the usual reading of a listed phrase, or the
best reading of its spelling between its two neighbours.
"""

from jvs.jit import Array, Record, inline, inner
from jvs.model.dictionary_model import EDGE_CONTEXT
from jvs.model.knowledge import CATEGORY, OTHER_NAME, PERSON, PLACE, VOICED
from jvs.model.table import Table
from jvs.normalization.kernels.expansion import sound_after
from jvs.normalization.kernels.lookahead import PHRASES, WORDS, step
from jvs.normalization.kernels.path_words import is_users
from jvs.normalization.kernels.slips import starts_number, wrong_number
from jvs.normalization.kernels.weights import start_weighing, weight_of
from jvs.normalization.kernels.workspace import (
    IS_PHRASE,
    IS_PIECE,
    NONE,
    OPENS,
    UNREACHED,
    Costs,
    Tables,
    Workspace,
)
from jvs.normalization.origins import KANA as KANA_WORD
from jvs.normalization.origins import LEXICON, SILENT, UNEXPLAINED
from jvs.normalization.rules.characters import KANA
from jvs.normalization.rules.grammar import GAP
from jvs.normalization.traits import NEVER

_CONTEXT, _MOST_CONTEXT = 2, 8  # characters on either side of a core
_FIRST_KATAKANA, _BAR = ord("ァ"), ord("ー")
_COMMON_COST = 6000
_SAFE_LEAD = 5000  # the weights seldom undo this much, and looking them up is most of the cost of a check
_INSIDE_WORD, _INSIDE_COMMON_WORD = -1, -2  # in `work.scratch`, which elsewhere has the reading's place


@inner
def find_windows(tables: Tables, costs: Costs, work: Workspace) -> int:
    """Fill `work.windows` from the best path, before its phrases are split. Returns how many there are."""
    _note_boundaries(work)
    start_weighing(work)
    count, first, last, mistake, place = 0, NONE, NONE, NONE, 0
    while place < work.sizes[0].path - 1:  # the last arc only ends the row
        reach, is_suspect = _judge(tables, costs, work, place)
        arc = work.arcs[work.path[place]]
        is_mistake = starts_number(work, arc) and wrong_number(tables, work, place) != NONE
        if is_suspect or is_mistake:
            if first != NONE and not _are_near(work, last, place):
                _add_window(work, work.windows[count], first, last, mistake)
                count, first, mistake = count + 1, NONE, NONE
            first, last = place if first == NONE else first, reach
            if is_mistake:
                mistake = _start(work, place).text_end
        place = reach + 1
    if first != NONE:
        _add_window(work, work.windows[count], first, last, mistake)
        count += 1
    return count


@inline
def _note_boundaries(work: Workspace) -> None:
    for index in work.path[: work.sizes[0].path - 1]:
        arc = work.arcs[index]
        start, end = work.nodes[arc.source].text_end, work.nodes[arc.target]
        is_common = _is_word(arc) and arc.cost <= _COMMON_COST and not work.positions[start].kind & KANA
        for position in range(start + 1, end.text_end + 1):
            work.scratch[position] = _INSIDE_COMMON_WORD if is_common else _INSIDE_WORD
        if end.state <= GAP:
            work.scratch[end.text_end] = end.reading_end


@inline
def _judge(tables: Tables, costs: Costs, work: Workspace, place: int) -> tuple[int, bool]:
    """For the word that starts at a place of the path: the last place that is settled, and the verdict."""
    arc, last = work.arcs[work.path[place]], place
    while _end(work, last).state > GAP:
        last += 1
    origin, start, end = work.arcs[work.path[last]].origin, _start(work, place), _end(work, last).text_end
    if _has_ruby(work, place, last) or origin in (SILENT, KANA_WORD):
        return last, False
    if origin == UNEXPLAINED:
        return last, True
    if not arc.role & (IS_PIECE | IS_PHRASE):
        key = costs.word_keys[arc.entry]
        if not key.spelling or is_users(key):
            return last, False
    word, word_end, is_other_cut = _longest_match(tables.lexicon, work, WORDS, start.text_end, end)
    phrase, phrase_end, _ = _longest_match(tables.phrases, work, PHRASES, start.text_end, end)
    reach = max(word_end, phrase_end)
    if _is_word(arc) and is_other_cut and not costs.word_keys[arc.entry].profile & VOICED:
        return last, False  # 東 + 京都 is not 東京 misread
    if _is_word(arc) and reach == end:
        is_kana = work.positions[start.text_end].kind & work.positions[end - 1].kind & KANA
        if end - start.text_end > 1 and _is_name(costs.word_keys[arc.entry]) and not is_kana:
            sounds = start.reading_end, work.scratch[end]
            if _is_usual(tables, work, tables.lexicon, costs.word_keys, word, sounds):
                return last, False
        return last, bool(is_kana) or not _is_best_here(tables, costs, work, place, word)
    if reach == NONE:
        return last, True
    is_plain = True
    while _end(work, last).text_end < reach:
        last += 1
        is_plain &= work.arcs[work.path[last]].origin != UNEXPLAINED
    if _has_ruby(work, place, last):
        return last, False
    sounds = start.reading_end, work.scratch[reach]
    is_usual = word_end == reach and _is_usual(tables, work, tables.lexicon, costs.word_keys, word, sounds)
    if (
        phrase_end == reach
        and not is_usual
        and (word_end != reach or _is_name(costs.word_keys[tables.lexicon.slots[word].first]))
    ):
        is_usual = _is_usual(tables, work, tables.phrases, costs.phrase_keys, phrase, sounds)
    return last, not (is_plain and is_usual)


@inner
def _longest_match(
    table: Table, work: Workspace, trie: int, start: int, least_end: int
) -> tuple[int, int, bool]:
    """The slot and end of the longest spelling that ends with a word; and whether one cuts a common word."""
    slot, found, found_end, is_other_cut = 0, NONE, NONE, False
    for end in range(start + 1, work.sizes[0].text_length + 1):
        slot = step(table, work, trie, slot, start, end)
        if slot < 0:
            break
        if table.slots[slot].count and end >= least_end:
            if work.scratch[end] >= 0:
                found, found_end = slot, end
            is_other_cut |= work.scratch[end] == _INSIDE_COMMON_WORD and found_end == least_end
    return found, found_end, is_other_cut


@inner
def _is_usual(
    tables: Tables, work: Workspace, table: Table, keys: Array, slot: int, sounds: tuple[int, int]
) -> bool:
    """Whether this stretch of the reading is that of the spelling's cheapest entry.

    If that is a name, any name's will do: names vary so much that the trees would doubt hardly any.
    """
    first, count, (start, end) = table.slots[slot].first, table.slots[slot].count, sounds
    best = first
    for index in range(first + 1, first + count):
        if table.entries[index].cost < table.entries[best].cost:
            best = index
    for index in range(first, first + count):
        entry = table.entries[index]
        is_usual = index == best or (_is_name(keys[best]) and _is_name(keys[index]))
        is_fit = is_usual and tables.fits[work.kana[start], entry.head[0]] and not entry.needs & NEVER
        if is_fit and sound_after(tables, work, table, entry, start) == end:
            return True
    return False


@inline
def _is_name(key: Record) -> bool:
    return key.profile & CATEGORY in (PERSON, PLACE, OTHER_NAME)


@inline
def _is_best_here(tables: Tables, costs: Costs, work: Workspace, place: int, slot: int) -> bool:
    first, count = tables.lexicon.slots[slot].first, tables.lexicon.slots[slot].count
    lead = _lead_over_rivals(tables, costs, work, place, first, count, False)
    return lead >= _SAFE_LEAD or _lead_over_rivals(tables, costs, work, place, first, count, True) >= 0


@inner
def _lead_over_rivals(
    tables: Tables, costs: Costs, work: Workspace, place: int, first: int, count: int, is_weighed: bool
) -> int:
    """How much cheaper the word's reading is than any other of these entries, between its neighbours."""
    given, has_rival = costs.word_keys[work.arcs[work.path[place]].entry].word, False
    for key in costs.word_keys[first : first + count]:
        has_rival |= key.word != given
    if not has_rival:
        return UNREACHED
    start, end = _start(work, place).text_end, _end(work, place).text_end
    before = work.arcs[work.path[place - 1]].right if place else EDGE_CONTEXT
    after = costs.connections[work.arcs[work.path[place + 1]].left]
    own = rival = UNREACHED
    for index in range(first, first + count):
        entry, key = tables.lexicon.entries[index], costs.word_keys[index]
        if entry.needs & ~work.positions[start].traits:
            continue
        cost = costs.connections[entry.left, before] + entry.cost + after[entry.right]
        if is_weighed and key.spelling:
            cost += weight_of(costs, work, key, start, end, 0)
        if key.word == given:
            own = min(own, cost)
        else:
            rival = min(rival, cost)
    return rival - own


@inner
def _add_window(work: Workspace, window: Record, first: int, last: int, mistake: int) -> None:
    window.core_start, window.core_end = _start(work, first).text_end, _end(work, last).text_end
    while first and not _has_ruby(work, first - 1, first - 1):
        if _can_end_window(work, _start(work, first), window.core_start - _start(work, first).text_end):
            break
        first -= 1
    while last + 2 < work.sizes[0].path and not _has_ruby(work, last + 1, last + 1):
        if _can_end_window(work, _end(work, last), _end(work, last).text_end - window.core_end):
            break
        last += 1
    start, end = _start(work, first), _end(work, last)
    window.text_start, window.wrong_number = start.text_end, mistake
    window.first_place, window.last_place = 0, NONE
    if start.text_end < end.text_end:
        window.first_place = work.positions[start.text_end].place
        window.last_place = work.positions[end.text_end - 1].place
    window.reading_start, window.reading_end = work.offsets[start.reading_end], work.offsets[end.reading_end]


@inline
def _can_end_window(work: Workspace, node: Record, context: int) -> bool:
    """Not inside a loanword: a slip breaks it into smaller words, and the reason should name it whole."""
    if node.state > GAP or context < _CONTEXT:
        return False
    if not 0 < node.text_end < work.sizes[0].text_length:  # only sounds without text lie beyond
        return True
    before, after = work.positions[node.text_end - 1].character, work.positions[node.text_end].character
    return context >= _MOST_CONTEXT or not (
        _FIRST_KATAKANA <= min(before, after) <= max(before, after) <= _BAR
    )


@inline
def _are_near(work: Workspace, last: int, following: int) -> bool:
    is_near = _start(work, following).text_end - _end(work, last).text_end <= _CONTEXT
    return bool(is_near) and not _has_ruby(work, last, following)


@inline
def _has_ruby(work: Workspace, first: int, last: int) -> bool:
    """A reading that the text itself gives is not doubted."""
    if work.sizes[0].has_ruby:
        for position in range(_start(work, first).text_end, _end(work, last).text_end):
            if work.positions[position].base_end:
                return True
    return False


@inline
def _is_word(arc: Record) -> bool:
    return bool(arc.origin == LEXICON and arc.role == OPENS)


@inline
def _start(work: Workspace, place: int) -> Record:
    return work.nodes[work.arcs[work.path[place]].source]


@inline
def _end(work: Workspace, place: int) -> Record:
    return work.nodes[work.arcs[work.path[place]].target]
