"""For a closed list: the words that sound most like a whole hypothesis."""

import numpy as np

from jvs.correction.cutting import MOST_TOKENS
from jvs.correction.kernels.matching import match_words
from jvs.correction.kernels.sound_lattice import lay_out
from jvs.correction.kernels.workspace import NONE, UNREACHED, Sentences, Tables, Workspace
from jvs.jit import Array, inline, inner, kernel

NEAR_WORD = np.dtype([("word", "i4"), ("cost", "f4")])
_MARGIN = 6.0  # a word that costs this much more than the best could not win
_DEEPENING = 5.0
_MOST_EDITS, _EDITS_A_MORA = 12.0, 4.0
_MOST_STEPS = 200_000


@kernel
def find_nearest(
    tables: Tables, sentences: Sentences, work: Workspace, lists: Array, row_costs: Array, found: Array
) -> None:
    """Each row is a sentence. `found[row]` gets its nearest words, in no order, and starts UNREACHED."""
    for number in range(len(lists) - 1):
        best = UNREACHED
        for row in range(lists[number], lists[number + 1]):
            first = sentences.firsts[row]
            end = min(sentences.firsts[row + 1], first + MOST_TOKENS)
            if first < end and row_costs[row] < best + _MARGIN:
                for kept in work.kept[: end - first + 1]:
                    kept.word, kept.leaving, kept.reach = NONE, 0, UNREACHED
                lay_out(tables, sentences, work, first, end, True)
                morae = sentences.tokens[end - 1].morae_end - sentences.tokens[first].morae_start
                most = min(_MOST_EDITS + _EDITS_A_MORA * morae, best + _MARGIN - row_costs[row])
                best = min(
                    best,
                    row_costs[row] + _deepen(tables, work, work.kept[end - first].node, most, found[row]),
                )


@inner
def _deepen(tables: Tables, work: Workspace, end: int, most_edits: float, found: Array) -> float:
    """Allow more and more edits until a word fits. Returns the least cost."""
    edits, lowest = min(_MARGIN, most_edits), UNREACHED
    while True:
        is_complete = match_words(tables, work, 0, end, 0.0, edits, _MOST_STEPS)
        for match in work.matches[: work.sizes[0].matches]:
            sounds, lowest = tables.sounds.nodes, min(lowest, match.cost)
            for index in range(
                sounds[match.sound_node].pronunciations, sounds[match.sound_node + 1].pronunciations
            ):
                _note(found, tables.sounds.pronunciations[index].word, match.cost)
        if edits >= most_edits or lowest < UNREACHED or not is_complete:
            return lowest
        edits = min(edits + _DEEPENING, most_edits)


@inline
def _note(found: Array, word: int, cost: float) -> None:
    place = 0
    for index in range(len(found)):
        if found[index].word == word:
            place = index
            break
        if found[index].cost > found[place].cost:
            place = index
    if cost < found[place].cost:
        found[place].word, found[place].cost = word, cost
