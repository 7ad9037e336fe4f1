"""Walk down the tries of words and of phrases for the coming rows, before the search asks.

The tries are far larger than the processor's cache, so one walk waits for memory at every step. Here the
walks from a few hundred places advance in turn, and their waits overlap. The slots that they pass are kept,
since a row's later passes and its windows take the same walks again.
"""

from jvs.jit import Array, inline, inner, prefetch
from jvs.model.table import Table
from jvs.model.trie import child, edge_to, has_child, home_of, next_probe
from jvs.normalization.kernels.workspace import KEPT_STEPS, LOOKAHEAD, NONE, Tables, Workspace
from jvs.normalization.outcomes import MAX_TEXT
from jvs.text.pools import Pool

WORDS, PHRASES = range(2)


@inner
def look_ahead(tables: Tables, work: Workspace, texts: Pool, row: int) -> int:
    """For this row, and those after it that fit in LOOKAHEAD characters. Returns the first that is left."""
    start, end = texts.starts[row], row + 1
    while end + 1 < len(texts.starts) and texts.starts[end + 1] - start <= LOOKAHEAD:
        end += 1
    if texts.starts[end] - start <= MAX_TEXT + 1:  # a longer row is not searched
        text = texts.data[start : texts.starts[end]]
        _walk(tables.lexicon, work.walks, text, work.steps[WORDS])
        _walk(tables.phrases, work.walks, text, work.steps[PHRASES])
    return end


@inline
def step(table: Table, work: Workspace, trie: int, slot: int, start: int, end: int) -> int:
    """The slot of the spelling from `start` to `end`, or NONE. `slot` is that of one character less."""
    ahead = work.sizes[0].ahead
    if ahead != NONE and end - start < KEPT_STEPS:
        return int(work.steps[trie, (ahead + start) * KEPT_STEPS + end - start - 1])
    return child(table.slots, slot, work.positions[end - 1].key)


@inline
def _walk(table: Table, walks: Array, text: Array, steps: Array) -> None:
    """Whether a walk goes on cannot be predicted, so nothing here branches on it. `text` ends a line."""
    slots, count = table.slots, len(text) - 1
    for start in range(count):
        walk = walks[start]
        walk.edge, walk.following, walk.step = edge_to(0, text[start]), start + 1, start * KEPT_STEPS
        walk.slot = home_of(slots, walk.edge)
        prefetch(slots, walk.slot)
    while count > 0:
        kept = 0
        for walk in walks[:count]:
            slot, edge, following, place = walk.slot, walk.edge, walk.following, walk.step
            found, character = slots[slot], text[following]
            is_hit, deeper = found.edge == edge, edge_to(slot, character)
            steps[place], steps[place + 1] = slot if is_hit else NONE, NONE
            has_room = (following + 1 < len(text)) & ((place + 2) % KEPT_STEPS != 0)
            goes_on = has_child(found, character) & has_room if is_hit else found.edge != 0
            moved = walks[kept]
            moved.edge, moved.following, moved.step = (
                deeper if is_hit else edge,
                following + is_hit,
                place + is_hit,
            )
            moved.slot = home_of(slots, deeper) if is_hit else next_probe(slots, slot)
            prefetch(slots, moved.slot if goes_on else slot)
            prefetch(table.entries, found.first if is_hit else 0)
            kept += goes_on
        count = kept
