"""Write an arc's word as UTF-8."""

from jvs.jit import Array, Record, inline
from jvs.normalization.kernels.output import Output, put, put_bytes, put_character
from jvs.normalization.kernels.recognizer.tables import (
    IS_FALLBACK,
    Naming,
    RecognizerTables,
    Rows,
)
from jvs.normalization.kernels.workspace import NONE, Tables, Workspace
from jvs.normalization.origins import DICTIONARY, VARIANT
from jvs.normalization.styles import ENTRIES, PAIRS, TOKENS
from jvs.text.pools import item

_SPACE, _TAB, _COLON, _PLUS, _TILDE = map(ord, " \t:+~")
_TO_FULL_WIDTH = ord("Ａ") - ord("A")


@inline
def write_word(
    tables: Tables,
    recognizer: RecognizerTables,
    naming: Naming,
    work: Workspace,
    rows: Rows,
    row: int,
    arc: Record,
    style: int,
    out: Output,
) -> None:
    is_fallback = arc.role == IS_FALLBACK
    word = NONE if is_fallback else recognizer.lexicon.entries[arc.entry].target
    if style != TOKENS:
        if style == ENTRIES and is_fallback:
            _put_spelling(tables, naming, work, rows.fallbacks[arc.entry], out)
        else:
            _put_surface(work, rows, row, arc, out)
        put(out, _COLON if style == PAIRS else _TAB)
        if work.sizes[0].has_reading and style != ENTRIES:
            _put_reading(work, item(rows.readings, row), arc, out)
        elif is_fallback:
            put_bytes(
                out,
                rows.pronunciations[
                    rows.fallbacks[arc.entry].pronunciation_start : rows.fallbacks[
                        arc.entry
                    ].pronunciation_end
                ],
            )
        else:
            put_bytes(out, item(recognizer.pronunciations, word))
        if style == PAIRS:
            return
        put(out, _TAB)
    if is_fallback:
        put_new_token(tables, naming, work, rows, arc.entry, out)
    else:
        put_bytes(out, item(recognizer.tokens, word))
    if style != TOKENS:
        put(out, _TAB)
        put_bytes(
            out, item(naming.origins, DICTIONARY if is_fallback and arc.origin <= VARIANT else arc.origin)
        )


@inline
def put_new_token(
    tables: Tables, naming: Naming, work: Workspace, rows: Rows, number: int, out: Output
) -> None:
    fallback = rows.fallbacks[number]
    _put_spelling(tables, naming, work, fallback, out)
    if len(naming.tags.data):
        put(out, _PLUS)
        tag = (
            0
            if fallback.entry == NONE
            else naming.parts_of_speech[tables.lexicon.entries[fallback.entry].left]
        )
        put_bytes(out, item(naming.tags, tag))
    if naming.reading_mark:
        put(out, naming.reading_mark)
        put_bytes(out, rows.pronunciations[fallback.pronunciation_start : fallback.pronunciation_end])


@inline
def _put_spelling(tables: Tables, naming: Naming, work: Workspace, fallback: Record, out: Output) -> None:
    """A word of the default dictionary has one spelling, whatever its case or variant in the text."""
    if fallback.entry == NONE:
        for position in range(fallback.start, fallback.end):
            _put_in_width(naming, work.positions[position].character, out)
        return
    token = item(naming.default_tokens, tables.lexicon.entries[fallback.entry].target)
    for byte in token[: len(token) - 1 - (fallback.pronunciation_end - fallback.pronunciation_start)]:
        if byte <= _TILDE:
            _put_in_width(naming, byte, out)
        else:
            put(out, byte)


@inline
def _put_in_width(naming: Naming, character: int, out: Output) -> None:
    is_widened = naming.is_wide and character <= _TILDE
    put_character(out, character + _TO_FULL_WIDTH if is_widened else character)


@inline
def _put_surface(work: Workspace, rows: Rows, row: int, arc: Record, out: Output) -> None:
    start, last = work.nodes[arc.source].text_end, work.nodes[arc.target].text_end - 1
    if start <= last:
        first = rows.texts.starts[row]
        begin, end = first + work.positions[start].place, first + work.positions[last].place + 1
        for character in rows.written[rows.shown[begin] : rows.shown[end]]:
            if character != _SPACE:
                put_character(out, character)


@inline
def _put_reading(work: Workspace, reading: Array, arc: Record, out: Output) -> None:
    start, end = work.nodes[arc.source].reading_end, work.nodes[arc.target].reading_end
    for character in reading[work.offsets[start] : work.offsets[end]]:
        put_character(out, character)
