"""Many queries of a trie at once. Searching side by side hides the wait for memory.

These need no suffixes, so they also serve a trie that is being built.
"""

import numpy as np

from jvs.jit import Array, inline, kernel, prefetch
from jvs.lm.trie import NO_NODE, Trie, order_of
from jvs.lm.vocabulary import END, START

_LANES = 256
_LANE = np.dtype([("query", "u4"), ("word", "u4"), ("low", "u4"), ("count", "u4")])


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
    nodes, histories = ids.astype(np.int64), np.empty(len(ids), np.int64)
    scores = trie.probabilities.take(nodes).astype(np.float64)
    for length in range(1, order_of(trie)):
        _shift(np.ascontiguousarray(ids), nodes, START if length == 1 else NO_NODE, histories)
        nodes = _children(trie, histories, ids)
        _lengthen(trie, histories, nodes, scores)
    return scores


def _children(trie: Trie, parents: Array, words: Array) -> Array:
    if not len(trie.backoffs):
        return np.full(len(parents), NO_NODE, np.int64)
    nodes = np.empty(len(parents), np.int64)
    _search(trie, parents, np.ascontiguousarray(words, np.uint32), np.empty(_LANES, _LANE), nodes)
    return nodes


@kernel
def _search(trie: Trie, parents: Array, words: Array, lanes: Array, nodes: Array) -> None:
    """A lane is a query, and the range that is left to it.

    Nothing branches on what the trie holds, since a wrong guess would throw away the loads under way.
    """
    for first in range(0, len(parents), _LANES):
        last, active = min(first + _LANES, len(parents)), 0
        for query in range(first, last):
            prefetch(trie.children, parents[min(query + _LANES, len(parents) - 1)])
            is_history = (parents[query] >= 0) & (parents[query] < len(trie.backoffs))
            low = np.int64(trie.children[parents[query] * is_history])
            count = (np.int64(trie.children[parents[query] * is_history + 1]) - low) * is_history
            prefetch(trie.words, int(low + (count >> 1)))
            nodes[query], lane = NO_NODE, lanes[active]
            lane.query, lane.word, lane.low, lane.count = query - first, words[query], low, count
            active += count > 0
        while active:
            active = _halve(trie, lanes, active, nodes, first)
        for query in range(first, last):
            nodes[query] |= NO_NODE * (trie.words[max(nodes[query], 0)] != words[query])


@inline
def _halve(trie: Trie, lanes: Array, going: int, nodes: Array, first: int) -> int:
    """One step of each binary search. Those that go on move to the front, and their number is returned."""
    active = 0
    for index in range(going):
        lane = lanes[index]
        query, word, low, count = lane.query, lane.word, np.int64(lane.low), np.int64(lane.count)
        half = count >> 1
        low, count = low + half * (trie.words[low + half] <= word), count - half
        prefetch(trie.words, int(low + (count >> 1)))
        nodes[first + query], lane = low, lanes[active]
        lane.query, lane.word, lane.low, lane.count = query, word, low, count
        active += int(count > 1)
    return active


@kernel
def _shift(ids: Array, nodes: Array, at_start: int, histories: Array) -> None:
    """The n-gram that ends at a token is the history of the next, unless that starts a sentence."""
    if len(ids):
        histories[0] = at_start
    for index in range(len(ids) - 1):
        node = nodes[index]
        histories[index + 1] = at_start if ids[index] == END else node


@kernel
def _lengthen(trie: Trie, histories: Array, nodes: Array, scores: Array) -> None:
    """From scores after shorter histories to those after these, whose n-grams are `nodes`."""
    for index in range(len(nodes)):
        if nodes[index] != NO_NODE:
            scores[index] = trie.probabilities[nodes[index]]
        elif histories[index] != NO_NODE:
            scores[index] += trie.backoffs[histories[index]]
