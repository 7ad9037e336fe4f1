"""How a sentence may have sounded: each token as predicted, by another reading, or letter by letter."""

import numpy as np

from jvs.correction.cutting import KANJI, MOST_LETTERS, MOST_MORAE
from jvs.correction.kernels.workspace import MOST_NODES, NONE, UNREACHED, Sentences, Tables, Workspace
from jvs.correction.morae import add_kana
from jvs.jit import Array, Record, inline, inner
from jvs.model.table import NEVER
from jvs.model.trie import child
from jvs.text.hearing import KANA_BASE

_MOST_READINGS = 5  # of one spelling
_LONGEST_READING = 12  # in kana, of those besides the predicted one
_COSTS_A_NAT, _DEAREST = 4000, 7000  # for a reading's cost above its spelling's cheapest
_LONGEST_SPELLED_OUT = 4
_HIRAGANA_BASE = KANA_BASE - 0x60
# Other readings are added only while every token that is still to come has room for its predicted one.
_ROOM = (MOST_LETTERS + 1) * _MOST_READINGS * _LONGEST_READING


@inner
def lay_out(
    tables: Tables, sentences: Sentences, work: Workspace, first: int, end: int, is_whole: bool
) -> None:
    """`work.kept` has each token's `leaving` and `reach`. With `is_whole`, a word may cover anything."""
    sizes = work.sizes[0]
    sizes.nodes = sizes.ordered = sizes.arcs = 0
    source = _add_node(work, work.kept[0].reach)
    for index in range(end - first + 1):
        kept, node = work.kept[index], work.nodes[source]
        kept.node, node.boundary = source, index
        _close(work, source)
        if first + index == end:
            break
        token, target = sentences.tokens[first + index], _add_node(work, work.kept[index + 1].reach)
        node.is_barrier = token.follows_mark and not is_whole
        morae = sentences.morae[token.morae_start : min(token.morae_end, token.morae_start + MOST_MORAE)]
        if len(morae) and (is_whole or not token.is_fixed):
            _add_reading(work, source, target, morae, kept.leaving)
            has_room = sizes.nodes + _ROOM + (end - first - index) * (MOST_MORAE + 1) < MOST_NODES
            if has_room and token.end - token.start <= MOST_LETTERS:
                work.readings[0] = _hash(morae)
                _add_other_readings(tables, sentences, work, token, kept, target)
        source = target


@inline
def _add_other_readings(
    tables: Tables, sentences: Sentences, work: Workspace, token: Record, kept: Record, target: int
) -> None:
    letters, cost = sentences.letters[token.start : token.end], kept.leaving + tables.weights.other_reading
    _add_entries(tables, work, letters, kept.node, target, cost, 1)
    # A recognizer that does not know a word spells it with any kanji that fit, and those may be a word too.
    if token.scripts & KANJI and 1 < len(letters) <= _LONGEST_SPELLED_OUT and kept.word == NONE:
        source = kept.node
        for index in range(len(letters)):
            following = target if index == len(letters) - 1 else _add_node(work, work.nodes[target].reach)
            _add_entries(tables, work, letters[index : index + 1], source, following, cost, 0)
            if following != target:
                _close(work, following)
            source, cost = following, tables.weights.other_reading / 2


@inner
def _add_entries(
    tables: Tables, work: Workspace, letters: Array, source: int, target: int, cost: float, known: int
) -> None:
    """The lexicon's readings of a spelling, cheapest first. `work.readings` has `known` that are there."""
    kana = np.int64(letters[0]) - (KANA_BASE if letters[0] > KANA_BASE else _HIRAGANA_BASE)
    length = add_kana(tables.mora_steps, int(kana), work.morae, 0, 0)
    if len(letters) == 1 and length:
        _add_if_new(work, source, target, work.morae[:length], cost, known)
        return
    slot = 0
    for letter in letters:
        slot = child(tables.lexicon.slots, slot, letter)
        if slot < 0:
            return
    first = tables.lexicon.slots[slot].first
    entries, last, cheapest = (
        tables.lexicon.entries[first : first + tables.lexicon.slots[slot].count],
        NONE,
        0,
    )
    while known < _MOST_READINGS:
        index = _next_cheapest(entries, last)
        if index == NONE:
            return
        entry, length = entries[index], 0
        cheapest, last = entry.cost if last == NONE else cheapest, index
        if entry.cost - cheapest > _DEAREST:
            return
        for sound in tables.lexicon.sounds[entry.sounds_at : entry.sounds_at + entry.sound_count]:
            length = add_kana(tables.mora_steps, sound, work.morae, 0, length)
        extra = (entry.cost - cheapest) / _COSTS_A_NAT
        if length and _add_if_new(work, source, target, work.morae[:length], cost + extra, known):
            known += 1


@inline
def _next_cheapest(entries: Array, last: int) -> int:
    """In the order of cost, and then of place."""
    floor, best, lowest = -(1 << 40) if last == NONE else _rank(entries, last), NONE, 1 << 40
    for index in range(len(entries)):
        is_usable = 0 < entries[index].sound_count <= _LONGEST_READING and not entries[index].needs & NEVER
        if is_usable and floor < _rank(entries, index) < lowest:
            best, lowest = index, _rank(entries, index)
    return best


@inline
def _rank(entries: Array, index: int) -> int:
    return int(np.int64(entries[index].cost)) * 65536 + index


@inline
def _add_if_new(work: Workspace, source: int, target: int, morae: Array, cost: float, known: int) -> bool:
    work.readings[known] = _hash(morae)
    for index in range(known):
        if work.readings[index] == work.readings[known]:
            return False
    _add_reading(work, source, target, morae, cost)
    return True


@inline
def _hash(morae: Array) -> int:
    total = 0
    for mora in morae:
        total = total * 251 + int(np.int64(mora))
    return total


@inner
def _add_reading(work: Workspace, source: int, target: int, morae: Array, cost: float) -> None:
    sizes = work.sizes[0]
    for index in range(len(morae)):
        arc = work.arcs[sizes.arcs]
        arc.target, arc.mora, arc.cost = target, morae[index], 0 if index else cost
        if index < len(morae) - 1:
            arc.target = _add_node(work, work.nodes[target].reach)
            _close(work, arc.target)
        arc.next, work.nodes[source].first_arc = work.nodes[source].first_arc, sizes.arcs
        source, sizes.arcs = arc.target, sizes.arcs + 1


@inline
def _add_node(work: Workspace, reach: float) -> int:
    number: int = work.sizes[0].nodes
    node, work.sizes[0].nodes = work.nodes[number], number + 1
    node.first_arc = node.boundary = NONE
    node.is_barrier = node.hypotheses = 0
    node.reach, node.cheapest = reach, UNREACHED
    return number


@inline
def _close(work: Workspace, node: int) -> None:
    """Every arc into it has been made."""
    work.order[work.sizes[0].ordered] = node
    work.sizes[0].ordered += 1
