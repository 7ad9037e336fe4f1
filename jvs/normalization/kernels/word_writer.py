"""Write a path's words as UTF-8, in the style that the output needs."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, inner
from jvs.model.trie import child
from jvs.normalization.kernels.output import Output, put, put_bytes, put_character
from jvs.normalization.kernels.workspace import (
    BINDS,
    IS_PART,
    IS_PIECE,
    IS_RUBY,
    NONE,
    OPENS,
    Names,
    Tables,
    Workspace,
)
from jvs.normalization.origins import KANA, LEXICON, SILENT, UNEXPLAINED
from jvs.normalization.styles import FIELDS, PAIRS, SPAN, TOKENS
from jvs.text.hearing import BAR, KANA_BASE, LONG, mark_long, plain_sound
from jvs.text.pools import item

_SPAN_BYTES = SPAN.itemsize
_SPACE, _TAB, _COLON = map(ord, " \t:")


class _Word(NamedTuple):
    first: int  # its arcs' places in the path
    last: int
    origin: int
    sounds: int  # how many of `work.pronunciation` it has, if it is derived


@inner
def write_words(
    tables: Tables, names: Names, work: Workspace, reading: Array, style: int, out: Output
) -> int:
    """Returns the highest origin among the words, in the order of ORIGINS."""
    highest, first = SILENT, 0
    while first < work.sizes[0].path:
        word = _next_word(tables, work, first)
        first = word.last + 1
        if word.origin == SILENT:
            continue
        if highest != SILENT:
            put(out, _SPACE)
        entry, origin = _lexicon_entry(tables, work, word)
        known = NONE if entry == NONE else tables.lexicon.entries[entry].target
        highest = max(highest, origin)
        if style != TOKENS:
            _put_surface(work, word, out)
            put(out, _TAB if style == FIELDS else _COLON)
            _put_reading(names, work, reading, word, known, out)
        if style == FIELDS:
            put(out, _TAB)
        if style != PAIRS:
            _put_token(names, work, reading, word, known, out)
        if style == FIELDS:
            put(out, _TAB)
            put_bytes(out, item(names.origins, origin))
    return highest


@inner
def write_spans(
    tables: Tables, names: Names, work: Workspace, reading: Array, row: int, outputs: tuple[Output, Output]
) -> int:
    """Like `write_words`, in the SPANS style. A span's origin is the rule's, even if it has an entry."""
    (spans, pronunciation), highest, first = outputs, SILENT, 0
    while first < work.sizes[0].path:
        word = _next_word(tables, work, first)
        first = word.last + 1
        if word.origin == SILENT:
            continue
        (entry, origin), pronunciation_start = _lexicon_entry(tables, work, word), pronunciation.size[0]
        highest = max(highest, origin)
        if entry != NONE:
            put_bytes(pronunciation, item(names.pronunciations, tables.lexicon.entries[entry].target))
        elif origin == UNEXPLAINED and work.sizes[0].has_reading:
            _put_reading(names, work, reading, word, NONE, pronunciation)
        elif origin == UNEXPLAINED:
            _put_surface(work, word, pronunciation)
        else:
            _put_pronunciation(work, word, pronunciation)
        start = work.nodes[work.arcs[work.path[word.first]].source]
        end = work.nodes[work.arcs[work.path[word.last]].target]
        at = spans.size[0]
        spans.size[0] += _SPAN_BYTES
        if spans.size[0] <= len(spans.data):
            span = spans.data[at : at + _SPAN_BYTES].view(np.int32)
            span[0], span[1], span[2], span[3], span[4] = (
                row,
                start.text_end,
                end.text_end,
                start.reading_end,
                end.reading_end,
            )
            span[5], span[6], span[7], span[8] = (
                entry,
                word.origin,
                pronunciation_start,
                pronunciation.size[0],
            )
    return highest


@inline
def _next_word(tables: Tables, work: Workspace, first: int) -> _Word:
    """Gather the arcs of one word, and the sounds that they stand for."""
    last, origin, count = first, SILENT, 0
    while True:
        arc = work.arcs[work.path[last]]
        origin = max(origin, arc.origin)
        if arc.role & IS_PART:
            part = tables.parts[arc.entry]
            for offset in range(part.sound_count):
                work.pronunciation[count + offset] = tables.part_sounds[part.entry + offset]
            count += part.sound_count
        elif arc.role & IS_RUBY:
            base = work.positions[work.nodes[arc.source].text_end]
            for sound in work.ruby[base.ruby_start : base.ruby_end]:
                work.pronunciation[count], count = sound, count + 1
        elif arc.entry != NONE and (arc.role & IS_PIECE or last > first):
            table = tables.rules if arc.role & IS_PIECE else tables.lexicon
            entry = table.entries[arc.entry]
            for offset in range(entry.sound_count):
                work.pronunciation[count + offset] = table.sounds[entry.sounds_at + offset]
            count += entry.sound_count
        if last + 1 == work.sizes[0].path or (
            work.arcs[work.path[last + 1]].role & OPENS and not arc.role & BINDS
        ):
            break
        last += 1
    if count:
        mark_long(work.pronunciation[:count])
    return _Word(first, last, origin, count)


@inline
def _lexicon_entry(tables: Tables, work: Workspace, word: _Word) -> tuple[int, int]:
    """The model's entry and the origin. A derived word may be the model's after all, as 一本 is."""
    lexicon, arc = tables.lexicon, work.arcs[work.path[word.first]]
    if word.origin == UNEXPLAINED:
        return NONE, word.origin
    if not arc.role & IS_PIECE:
        return arc.entry, word.origin
    slot = 0
    for index in range(
        work.nodes[arc.source].text_end, work.nodes[work.arcs[work.path[word.last]].target].text_end
    ):
        slot = child(lexicon.slots, slot, work.positions[index].key)
        if slot < 0:
            return NONE, word.origin
    for index in range(lexicon.slots[slot].first, lexicon.slots[slot].first + lexicon.slots[slot].count):
        entry, same = lexicon.entries[index], 0
        while same < entry.sound_count and lexicon.sounds[entry.sounds_at + same] == plain_sound(
            work.pronunciation[same]
        ):
            same += 1
        if same == entry.sound_count == word.sounds and same:
            return index, LEXICON
    return NONE, word.origin


@inline
def _put_surface(work: Workspace, word: _Word, out: Output) -> None:
    start, end = work.arcs[work.path[word.first]].source, work.arcs[work.path[word.last]].target
    for index in range(work.nodes[start].text_end, work.nodes[end].text_end):
        put_character(out, work.positions[index].character)


@inline
def _put_reading(names: Names, work: Workspace, reading: Array, word: _Word, known: int, out: Output) -> None:
    if work.sizes[0].has_reading:
        start, end = work.arcs[work.path[word.first]].source, work.arcs[work.path[word.last]].target
        for character in reading[
            work.offsets[work.nodes[start].reading_end] : work.offsets[work.nodes[end].reading_end]
        ]:
            put_character(out, character)
    elif known != NONE:
        put_bytes(out, item(names.pronunciations, known))
    else:
        _put_pronunciation(work, word, out)


@inner
def _put_token(names: Names, work: Workspace, reading: Array, word: _Word, known: int, out: Output) -> None:
    if known != NONE:
        put_bytes(out, item(names.tokens, known))
        return
    _put_surface(work, word, out)
    put(out, _COLON)
    if word.origin == UNEXPLAINED:
        _put_reading(names, work, reading, word, known, out)
    else:
        _put_pronunciation(work, word, out)


@inline
def _put_pronunciation(work: Workspace, word: _Word, out: Output) -> None:
    """Only in a kana word does a vowel lengthen the piece before it: AS is エーエス, not エーース."""
    for sound in work.pronunciation[: word.sounds]:
        kana = plain_sound(sound) if word.origin == KANA else min(sound & (LONG - 1), BAR)
        put_character(out, KANA_BASE + kana)
