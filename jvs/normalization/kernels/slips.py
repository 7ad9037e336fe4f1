"""The slips that a model without knowledge of readings flags, as its release did. Other models have doubt.

天気 read テンギ has a path, 天 + 気 with its voiced reading, and so has 4月 read ヨンガツ. The best path is
checked for such stretches, and each becomes an unexplained span.
"""

import numpy as np

from jvs.jit import Array, Record, inline, inner
from jvs.model.table import Table
from jvs.model.trie import child
from jvs.normalization.kernels.workspace import IS_PIECE, MAX_ARCS, NONE, OPENS, Tables, Workspace
from jvs.normalization.origins import LEXICON, UNEXPLAINED
from jvs.normalization.rules.characters import NUMERAL, SPOKEN
from jvs.normalization.rules.grammar import GAP, MISTAKES
from jvs.normalization.traits import NEVER, NOT_AFTER_NUMBER
from jvs.text.hearing import KANA_BASE, LONG
from jvs.text.kana import KATAKANA, unvoiced

_COMMON_COST = 7000  # a word that costs more may well have a reading that the lexicon lacks
_FIRST_KANJI = 0x3400
_SAME, _SLIPPED, _OTHER = range(3)
NO, GA = (ord(kana) - KANA_BASE for kana in "ノガ")
UNVOICED = np.arange(LONG, dtype=np.uint8)
UNVOICED[1 : len(KATAKANA) + 1] = [ord(unvoiced(kana)) - KANA_BASE for kana in KATAKANA]


@inner
def mark_slips(tables: Tables, work: Workspace) -> None:
    sizes, kept, first = work.sizes[0], 0, 0
    while first < sizes.path:
        last, arc = NONE, work.arcs[work.path[first]]
        if starts_number(work, arc):
            last = wrong_number(tables, work, first)
        if arc.role & OPENS and last == NONE and _is_loose_kanji(work, first):
            last = _misread_word(tables, work, first)
        if last == NONE:
            work.path[kept] = work.path[first]
        else:  # a new arc, since the graph keeps the old ones
            span = work.arcs[MAX_ARCS + kept]
            span.source, span.target = arc.source, work.arcs[work.path[last]].target
            span.entry, span.origin, span.role = NONE, UNEXPLAINED, OPENS
            work.path[kept] = MAX_ARCS + kept
        kept, first = kept + 1, max(first, last) + 1
    sizes.path = kept


@inline
def starts_number(work: Workspace, arc: Record) -> bool:
    start = work.positions[work.nodes[arc.source].text_end]
    return bool(arc.role & OPENS and start.kind & NUMERAL and start.traits & NOT_AFTER_NUMBER)


@inner
def wrong_number(tables: Tables, work: Workspace, first: int) -> int:
    """The place in the path of the last arc of a listed mistake that starts at `first`, or NONE."""
    slot, reading_start = MISTAKES, work.nodes[work.arcs[work.path[first]].source].reading_end
    for last in range(first, work.sizes[0].path):
        slot, end = _follow(tables.rules, work, slot, last), work.nodes[work.arcs[work.path[last]].target]
        if slot < 0:
            break
        for entry in tables.rules.entries[tables.rules.slots[slot].first :][: tables.rules.slots[slot].count]:
            if _compare(tables, tables.rules, entry, work.kana[reading_start : end.reading_end]) == _SAME:
                while work.nodes[work.arcs[work.path[last]].target].state > GAP:
                    last += 1
                return last
    return NONE


@inline
def _misread_word(tables: Tables, work: Workspace, first: int) -> int:
    """The same for kanji, read one by one, that spell a common word and nearly say it."""
    lexicon, slot, source = tables.lexicon, 0, work.nodes[work.arcs[work.path[first]].source]
    for last in range(first, work.sizes[0].path):
        slot = _follow(lexicon, work, slot, last) if _is_loose_kanji(work, last) else NONE
        end = work.nodes[work.arcs[work.path[last]].target]
        if slot < 0:
            break
        if end.state <= GAP and end.text_end - source.text_end > 1:
            is_known = is_near = False
            for entry in lexicon.entries[lexicon.slots[slot].first :][: lexicon.slots[slot].count]:
                likeness = _compare(tables, lexicon, entry, work.kana[source.reading_end : end.reading_end])
                is_known |= likeness == _SAME
                is_near |= likeness == _SLIPPED and entry.cost <= _COMMON_COST and not entry.needs & NEVER
            if is_near and not is_known:
                return last
    return NONE


@inline
def _is_loose_kanji(work: Workspace, place: int) -> bool:
    """A word of one kanji, or a piece of a derived name."""
    arc = work.arcs[work.path[place]]
    start, end = work.nodes[arc.source].text_end, work.nodes[arc.target].text_end
    here = work.positions[start]
    if here.character < _FIRST_KANJI or not here.kind & SPOKEN or here.kind & NUMERAL:
        return False
    return bool(end - start == 1 if arc.origin == LEXICON else arc.role & IS_PIECE)


@inline
def _follow(table: Table, work: Workspace, slot: int, place: int) -> int:
    arc = work.arcs[work.path[place]]
    for position in range(work.nodes[arc.source].text_end, work.nodes[arc.target].text_end):
        if slot >= 0:
            slot = child(table.slots, slot, work.positions[position].key)
    return slot


@inner
def _compare(tables: Tables, table: Table, entry: Record, reading: Array) -> int:
    """_SLIPPED for one voicing mark that differs, or one ノ or ガ too many.

    The first sound does not count, since any word may be voiced as a compound's second part.
    """
    spare, slips = len(reading) - entry.sound_count, 0
    if not 0 <= spare <= 1:
        return _OTHER
    offset = 0
    for index in range(len(reading)):
        kana = reading[index] & (LONG - 1)
        wanted = table.sounds[entry.sounds_at + offset] if offset < entry.sound_count else 0
        if wanted and tables.fits[reading[index], wanted]:
            offset += 1
        elif spare and kana in (NO, GA):
            slips += 1
        elif index and UNVOICED[kana] == UNVOICED[wanted]:
            offset, slips = offset + 1, slips + 1
        else:
            return _OTHER
    return min(slips, _OTHER) if offset == entry.sound_count else _OTHER
