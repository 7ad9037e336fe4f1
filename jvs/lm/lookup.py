"""Many queries of a trie at once. Searching side by side hides the wait for memory.

These need no suffixes, so they also serve a trie that is being built.
"""

import numpy as np

from jvs.jit import Array, kernel
from jvs.lm.trie import NO_NODE, Trie, order_of
from jvs.lm.vocabulary import END, START

_LANES = 32


def find_nodes(trie: Trie, rows: Array, start: int, stop: int) -> Array:
    """The node of the n-gram in these columns of each row, or NO_NODE."""
    nodes = rows[:, start].astype(np.int64)
    for column in range(start + 1, stop):
        nodes = _children(trie, nodes, rows[:, column])
    return nodes


def log_probabilities(trie: Trie, rows: Array, start: int, stop: int) -> Array:
    """Of the last of these columns' words, after the others."""
    words = rows[:, stop - 1]
    scores = trie.probabilities[words].astype(np.float64)
    for first in range(stop - 2, max(start, stop - order_of(trie)) - 1, -1):
        histories = find_nodes(trie, rows, first, stop - 1)
        _lengthen(trie, histories, _children(trie, histories, words), scores)
    return scores


def token_scores(trie: Trie, ids: Array) -> Array:
    """The log probability of each id of whole sentences."""
    scores, nodes = trie.probabilities[ids].astype(np.float64), ids.astype(np.int64)
    starts = np.flatnonzero(np.roll(ids, 1) == END)
    for length in range(1, order_of(trie)):
        histories = np.roll(nodes, 1)
        histories[starts] = START if length == 1 else NO_NODE
        nodes = _children(trie, histories, ids)
        _lengthen(trie, histories, nodes, scores)
    return scores


def _children(trie: Trie, parents: Array, words: Array) -> Array:
    nodes = np.empty(len(parents), np.int64)
    _search(trie, parents, np.ascontiguousarray(words, np.uint32), np.empty(_LANES, np.int64), nodes)
    return nodes


@kernel
def _search(trie: Trie, parents: Array, words: Array, counts: Array, nodes: Array) -> None:
    for first in range(0, len(parents), _LANES):
        lanes, most = min(_LANES, len(parents) - first), 0
        for lane in range(lanes):
            parent, low, count = parents[first + lane], 0, 0
            if 0 <= parent < len(trie.backoffs):
                low = int(np.int64(trie.children[parent]))
                count = trie.children[parent + 1] - low
            nodes[first + lane], counts[lane], most = low * (count > 0), count, max(most, count)
        while most > 1:
            for lane in range(lanes):
                half, low = counts[lane] >> 1, nodes[first + lane]
                nodes[first + lane] = low + half * (trie.words[low + half] <= words[first + lane])
                counts[lane] -= half
            most -= most >> 1
        for lane in range(lanes):
            is_found = counts[lane] & (trie.words[nodes[first + lane]] == words[first + lane])
            nodes[first + lane] = nodes[first + lane] if is_found else NO_NODE


@kernel
def _lengthen(trie: Trie, histories: Array, nodes: Array, scores: Array) -> None:
    """From scores after shorter histories to those after these, whose n-grams are `nodes`."""
    for index in range(len(nodes)):
        if nodes[index] != NO_NODE:
            scores[index] = trie.probabilities[nodes[index]]
        elif histories[index] != NO_NODE:
            scores[index] += trie.backoffs[histories[index]]
