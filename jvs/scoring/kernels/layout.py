"""Lay the pairs out: their letters, what is true at each place, and the references' arcs."""

from jvs.jit import Array, inline, inner, kernel
from jvs.normalization.origins import DICTIONARY, KANJI, LATIN, NUMBER
from jvs.normalization.styles import NO_ENTRY
from jvs.scoring.kernels.workspace import (
    IN_NAME,
    IN_NUMBER,
    LONGEST_ARC,
    NO_GROUP,
    Sentences,
    Tables,
    Workspace,
)

UNKNOWN_SCRIPT = -1
_LINE_FEED = ord("\n")
_POINT = ord("点")  # a word of its own, even where it is a decimal point


@kernel
def lay_out(tables: Tables, work: Workspace) -> int:
    """Returns how many words are `derived`; or UNKNOWN_SCRIPT, and then it can be called again."""
    pairs, references, hypotheses = work.sizes[0].pairs, work.references, work.hypotheses
    if not (_find_scripts(tables, references, pairs) and _find_scripts(tables, hypotheses, pairs)):
        return UNKNOWN_SCRIPT
    derived = _place_words(tables, work)
    for place in range(references.starts[pairs]):
        code = references.letters[place]
        work.numbers[place] = code if references.traits[place] & IN_NUMBER or code == _POINT else 0
    _to_letters(tables, references.letters, references.starts[pairs])
    _to_letters(tables, hypotheses.letters, hypotheses.starts[pairs])
    return derived


@inner
def merge_arcs(tables: Tables, work: Workspace) -> None:
    """Fill `arcs` from the words and from `added`."""
    sizes, added, spellings = work.sizes[0], work.added, work.added_spellings
    line = place = 0
    while line < sizes.added:
        place += 1
        if spellings.data[place - 1] == _LINE_FEED:
            line += 1
            spellings.starts[line] = place
    _to_letters(tables, spellings.data, place)
    sizes.arcs = index = taken = 0
    while index < sizes.words or taken < sizes.added:
        if index == sizes.words or (taken < sizes.added and added[taken].end < work.words[index].end):
            _add_arc(work, added[taken].start, added[taken].end, added[taken].group)
            taken += 1
        else:
            if work.groups[index] != NO_GROUP:
                _add_arc(work, work.words[index].start, work.words[index].end, work.groups[index])
            index += 1


@inline
def _add_arc(work: Workspace, start: int, end: int, group: int) -> None:
    if 0 < end - start <= LONGEST_ARC:
        arc = work.arcs[work.sizes[0].arcs]
        arc.start, arc.end, arc.group = start, end, group
        work.sizes[0].arcs += 1


@inline
def _find_scripts(tables: Tables, side: Sentences, pairs: int) -> bool:
    """Also where each sentence starts."""
    pair = place = 0
    while pair < pairs:
        code = side.letters[place]
        if tables.scripts[code] == 0:
            return False
        side.traits[place] |= tables.scripts[code] - 1
        place += 1
        if code == _LINE_FEED:
            pair += 1
            side.starts[pair] = place
    return True


@inline
def _place_words(tables: Tables, work: Workspace) -> int:
    references, derived = work.references, 0
    for index in range(work.sizes[0].words):
        word = work.words[index]
        word.start += references.starts[word.row]
        word.end += references.starts[word.row]
        if word.entry == NO_ENTRY:
            work.groups[index], is_name = NO_GROUP, word.origin in (DICTIONARY, KANJI, LATIN)
        else:
            work.groups[index] = tables.groups[word.entry, 0 if work.has_reading[word.row] else 1]
            is_name = tables.is_name[word.entry]
        traits = (IN_NAME if is_name else 0) | (IN_NUMBER if word.origin == NUMBER else 0)
        for place in range(word.start, word.end):
            references.traits[place] |= traits
        if word.entry == NO_ENTRY or word.origin == NUMBER:
            work.derived[derived] = index
            derived += 1
    return derived


@inline
def _to_letters(tables: Tables, codes: Array, size: int) -> None:
    changes = tables.letter_changes
    for place in range(size):
        codes[place] += changes[min(codes[place], len(changes) - 1)]
