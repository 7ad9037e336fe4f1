"""The words of a window's two best paths, kept in `work.path_words` to be compared. A phrase is one word."""

from jvs.jit import Record, inline, inner
from jvs.model.knowledge import OTHER, USERS
from jvs.normalization.kernels.weights import key_of
from jvs.normalization.kernels.workspace import IS_PHRASE, IS_PIECE, NONE, Costs, Tables, Workspace
from jvs.normalization.origins import KANA, SILENT, UNEXPLAINED
from jvs.normalization.rules.grammar import GAP

USUAL, GIVEN = 0, 1


@inner
def list_words(tables: Tables, costs: Costs, work: Workspace, side: int) -> int:
    """Returns how many there are. The usual words' sounds go to `work.usual_sounds`."""
    count = sounds = 0
    is_new = True
    for index in work.path[: work.sizes[0].path - 1]:
        arc, word = work.arcs[index], work.path_words[side, count]
        if is_new:
            word.cost = word.pieces = word.profile = word.spelling = word.has_choice = 0
        if arc.entry != NONE:
            table = tables.rules if arc.role & IS_PIECE else tables.lexicon
            if arc.role & IS_PHRASE:
                table = tables.phrases
            entry = table.entries[arc.entry]
            _add_entry(word, arc, entry, key_of(costs, arc))
            if side == USUAL:
                for sound in table.sounds[entry.sounds_at : entry.sounds_at + entry.sound_count]:
                    work.usual_sounds[sounds], sounds = sound, sounds + 1
        end = work.nodes[arc.target]
        is_new = end.state <= GAP
        if is_new:
            word.text_end, word.sounds_end = end.text_end, sounds if side == USUAL else end.reading_end
            word.path_cost, word.origin = arc.path_cost, arc.origin
            if arc.origin == UNEXPLAINED or (word.pieces and arc.origin not in (SILENT, KANA)):
                word.has_choice = True
            count += 1
    return count


@inline
def _add_entry(word: Record, arc: Record, entry: Record, key: Record) -> None:
    word.cost, word.profile = word.cost + entry.cost, key.profile
    if arc.role & IS_PIECE:
        word.pieces += 1
    else:
        word.spelling, word.has_choice = key.spelling, key.spelling != 0


@inline
def is_users(key: Record) -> bool:
    """For a key or a path's word. The words that a user adds have a category, and no more of a profile."""
    return bool(key.spelling and key.profile in (USERS, OTHER))


@inline
def text_before(work: Workspace, side: int, word: int) -> int:
    return int(work.path_words[side, word - 1].text_end) if word else 0


@inline
def sounds_before(work: Workspace, side: int, word: int) -> int:
    return int(work.path_words[side, word - 1].sounds_end) if word else 0


@inline
def cost_before(work: Workspace, side: int, word: int) -> int:
    return int(work.path_words[side, word - 1].path_cost) if word else 0
