"""Many queries of a trie at once. Searching side by side hides the wait for memory.

These need no suffixes, so they also serve a trie that is being built.
"""

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.lm.trie import NO_NODE, Trie, order_of
from jvs.lm.vocabulary import END, START

_LANES = 128
_LANE = np.dtype([("query", "i8"), ("low", "i8"), ("count", "i8")])
# Nodes that were found lately, by a hash of their queries. Each is checked against the trie before it is
# trusted, so all models and threads can share them.
_RECENT = np.zeros(1 << 17, np.uint32)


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
    _search(trie, parents, np.ascontiguousarray(words, np.uint32), np.empty(_LANES, _LANE), _RECENT, nodes)
    return nodes


@kernel
def _search(trie: Trie, parents: Array, words: Array, lanes: Array, recent: Array, nodes: Array) -> None:
    """Binary searches take one step each in turn. A lane is a query, and the range that is left to it."""
    for first in range(0, len(parents), _LANES):
        last, active = min(first + _LANES, len(parents)), 0
        for query in range(first, last):
            nodes[query] = NO_NODE
            if 0 <= parents[query] < len(trie.backoffs):
                low, high = trie.children[parents[query]], trie.children[parents[query] + 1]
                guess = recent[_slot(recent, parents[query], words[query])]
                is_known = low <= guess < high and trie.words[guess] == words[query]
                nodes[query], lane = guess if is_known else NO_NODE, lanes[active]
                lane.query, lane.low, lane.count = query, low, high - low
                active += low < high and not is_known
        while active:
            going, active = active, 0
            for index in range(going):
                query, low, count = lanes[index].query, lanes[index].low, lanes[index].count
                half = count >> 1
                is_before = trie.words[low + half] <= words[query]
                low += half * is_before
                nodes[query], lane = low, lanes[active]
                lane.query, lane.low, lane.count = query, low, count - half
                active += count - half > 1
        for query in range(first, last):
            if nodes[query] != NO_NODE and trie.words[nodes[query]] != words[query]:
                nodes[query] = NO_NODE
            elif nodes[query] != NO_NODE:
                slot = _slot(recent, parents[query], words[query])
                if recent[slot] != nodes[query]:  # writing it again would take the line from other cores
                    recent[slot] = nodes[query]


@inline
def _slot(recent: Array, parent: int, word: int) -> int:
    return (parent * 0x9E3779B1 + word * 0x5BD1E995) >> 15 & len(recent) - 1


@kernel
def _lengthen(trie: Trie, histories: Array, nodes: Array, scores: Array) -> None:
    """From scores after shorter histories to those after these, whose n-grams are `nodes`."""
    for index in range(len(nodes)):
        if nodes[index] != NO_NODE:
            scores[index] = trie.probabilities[nodes[index]]
        elif histories[index] != NO_NODE:
            scores[index] += trie.backoffs[histories[index]]
