"""The spellings that start at one text position. All the nodes there share them."""

from jvs.jit import inline, inner, prefetch
from jvs.model.table import Table
from jvs.model.trie import child
from jvs.normalization.kernels.lookahead import PHRASES, WORDS, step
from jvs.normalization.kernels.ruby import agrees_with_ruby, touches_ruby
from jvs.normalization.kernels.workspace import NONE, Tables, Workspace
from jvs.normalization.origins import LEXICON, SILENT, VARIANT
from jvs.normalization.rules.characters import STARTS_RULE
from jvs.normalization.rules.grammar import BOUNDARY, SECOND_START
from jvs.normalization.traits import BREAKABLE, SECOND_PASS

PIECES = SILENT  # a match's origin if its entries are pieces of rules
AS_PHRASES = 16  # added to it if they are phrases
_MOST_RUNS = 256  # which leaves room for all the matches that could follow


@inline
def match_word_starts(tables: Tables, work: Workspace, text_start: int, traits: int) -> int:
    """Put what can start a word here at the front of `work.matches`, and return how many there are."""
    count, forms = 0, form_count(work, text_start)
    for form in range(forms):
        if form:
            count = match_spellings(tables.lexicon, work, 0, text_start, form, VARIANT, count)
            count = match_spellings(tables.phrases, work, 0, text_start, form, VARIANT + AS_PHRASES, count)
        else:
            count = _match_as_written(tables.lexicon, work, WORDS, text_start, LEXICON, count)
            count = _match_as_written(tables.phrases, work, PHRASES, text_start, LEXICON + AS_PHRASES, count)
        if form or work.positions[text_start].kind & STARTS_RULE:
            count = match_spellings(tables.rules, work, BOUNDARY, text_start, form, PIECES, count)
        if traits & SECOND_PASS:
            count = match_spellings(tables.rules, work, SECOND_START, text_start, form, PIECES, count)
    return count


@inline
def match_pieces(tables: Tables, work: Workspace, text_start: int, state: int, count: int) -> int:
    """Put the pieces that leave a rule's state after the first `count` matches, and return the new count."""
    if tables.rules.slots[state].count:
        count = _note(tables.rules, work, state, text_start, PIECES, count)
    for form in range(form_count(work, text_start)):
        count = match_spellings(tables.rules, work, state, text_start, form, PIECES, count)
    return count


@inline
def form_count(work: Workspace, text_start: int) -> int:
    """Two if the rest of the row also has a common form, as 髙 has 高."""
    return 1 + int(work.positions[work.sizes[0].text_length].variants > work.positions[text_start].variants)


@inline
def match_spellings(
    table: Table, work: Workspace, slot: int, text_start: int, form: int, origin: int, count: int
) -> int:
    positions = work.positions
    for end in range(text_start + 1, work.sizes[0].text_length + 1):
        slot = child(table.slots, slot, positions[end - 1].common if form else positions[end - 1].key)
        if slot < 0:
            break
        is_new = not form or positions[end].variants != positions[text_start].variants
        if table.slots[slot].count and is_new and (origin == PIECES or positions[end].traits & BREAKABLE):
            count = _note(table, work, slot, end, origin, count)
            if work.sizes[0].has_ruby:
                count = _keep_agreeing(table, work, text_start, count)
    return count


@inline
def _match_as_written(
    table: Table, work: Workspace, trie: int, text_start: int, origin: int, count: int
) -> int:
    """`match_spellings` for the first form of a word, with the steps that were taken ahead."""
    slot = 0
    for end in range(text_start + 1, work.sizes[0].text_length + 1):
        slot = step(table, work, trie, slot, text_start, end)
        if slot < 0:
            break
        if table.slots[slot].count and work.positions[end].traits & BREAKABLE:
            count = _note(table, work, slot, end, origin, count)
            if work.sizes[0].has_ruby:
                count = _keep_agreeing(table, work, text_start, count)
    return count


@inner
def _keep_agreeing(table: Table, work: Workspace, text_start: int, count: int) -> int:
    """Replace the last match by one for each run of its entries that agree with the row's ruby."""
    last = work.matches[count - 1]
    first, stop, end, origin = last.first, last.first + last.count, last.end, last.origin
    if not touches_ruby(work, text_start, end):
        return count
    count, following = count - 1, NONE
    for index in range(first, stop):
        if agrees_with_ruby(table, table.entries[index], work, text_start, end):
            if index == following:
                work.matches[count - 1].count += 1
            elif count < _MOST_RUNS:
                match, count = work.matches[count], count + 1
                match.first, match.count, match.end, match.origin = index, 1, end, origin
            else:
                break
            following = index + 1
    return count


@inline
def _note(table: Table, work: Workspace, slot: int, end: int, origin: int, count: int) -> int:
    match = work.matches[count]
    match.first, match.count, match.end, match.origin = (
        table.slots[slot].first,
        table.slots[slot].count,
        end,
        origin,
    )
    prefetch(table.entries, match.first)
    return count + 1
