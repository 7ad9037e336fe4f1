"""A back-off model as a sorted trie, and the queries that compiled code makes of it.

Every n-gram is a *node*. Nodes are numbered by order, then by history, then by word, so a unigram's node
is its word's id, and the n-grams that extend a node lie together.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, Record, inline, kernel

NO_NODE = -1  # also the state of the empty history
LOG_ZERO = -99.0
_BLOCK_NODES = 1 << 16


class Trie(NamedTuple):
    firsts: Array  # each order's first node, and then the number of nodes
    words: Array  # the last word of each n-gram
    probabilities: Array  # log10
    # The next two are for the nodes below the top order, and the last for those of them from order 3.
    backoffs: Array
    children: Array  # the first node that extends this one; one more ends the last
    suffixes: Array  # the longest shorter ending that is a node


class Block(NamedTuple):
    """The n-grams of some consecutive histories."""

    nodes: slice
    histories: slice
    rows: Array  # [n-gram, place]: word ids
    groups: Array  # each n-gram's history, counted from the block's first


def order_of(trie: Trie) -> int:
    return len(trie.firsts) - 1


def blocks(trie: Trie, order: int) -> Iterator[Block]:
    """All the n-grams of an order from 2, a few at a time."""
    first, last = trie.firsts[order - 2 : order].tolist()
    while first < last:
        reach = np.uint32(min(int(trie.children[first]) + _BLOCK_NODES, int(trie.children[last])))
        stop = min(max(int(np.searchsorted(trie.children, reach, "right")) - 1, first + 1), last)
        bounds = trie.children[first : stop + 1].astype(np.int64)
        nodes, groups = slice(*bounds[[0, -1]].tolist()), np.repeat(np.arange(stop - first), np.diff(bounds))
        rows, places = np.empty((len(groups), order), np.uint32), np.arange(first, stop, dtype=np.uint32)
        rows[:, -1] = trie.words[nodes]
        for column in range(order - 2, -1, -1):
            rows[:, column] = trie.words[places][groups]
            if column:
                places = (np.searchsorted(trie.children, places, "right") - 1).astype(np.uint32)
        yield Block(nodes, slice(first, stop), rows, groups)
        first = stop


def rows_of(trie: Trie, order: int) -> Array:
    return np.concatenate([np.empty((0, order), np.uint32), *(block.rows for block in blocks(trie, order))])


@inline
def child(trie: Trie, node: int, word: int) -> int:
    """The node that extends one below the top order by a word, or NO_NODE."""
    low: Record = np.int64(trie.children[node])
    count = trie.children[node + 1] - low
    if not count:
        return NO_NODE
    while count > 1:
        half = count >> 1
        low += half * (trie.words[low + half] <= word)
        count -= half
    return int(low) if trie.words[low] == word else NO_NODE


@inline
def advance(trie: Trie, state: int, word: int) -> tuple[float, int]:
    """The log10 probability of a word in a state, and the state after it.

    A state is the node of the longest ending of the history that can still matter, so histories with one
    state have the same future. Start from `shortened(trie, START)`, or from NO_NODE for no history.
    """
    total, found = 0.0, word
    while state != NO_NODE:
        node = child(trie, state, word)
        if node != NO_NODE:
            found = node
            break
        total, state = total + trie.backoffs[state], suffix(trie, state)
    total += trie.probabilities[found]
    if found >= len(trie.backoffs) and state != NO_NODE:
        found = extended(trie, suffix(trie, state), word)
    return total, shortened(trie, found)


@inline
def extended(trie: Trie, node: int, word: int) -> int:
    """The longest ending of a node's words and then this word that is a node."""
    while node != NO_NODE:
        found = child(trie, node, word)
        if found != NO_NODE:
            return found
        node = suffix(trie, node)
    return word


@inline
def shortened(trie: Trie, node: int) -> int:
    """The state for a node: itself, less the words that no later probability depends on."""
    if node >= len(trie.backoffs):
        return NO_NODE
    while node != NO_NODE and trie.children[node] == trie.children[node + 1] and trie.backoffs[node] == 0:
        node = suffix(trie, node)
    return node


@inline
def suffix(trie: Trie, node: int) -> int:
    if node < trie.firsts[1]:
        return NO_NODE
    return int(np.int64(trie.words[node] if node < trie.firsts[2] else trie.suffixes[node - trie.firsts[2]]))


@kernel
def link_suffixes(trie: Trie) -> None:
    for parent in range(trie.firsts[1], trie.firsts[len(trie.firsts) - 3]):
        for node in range(trie.children[parent], trie.children[parent + 1]):
            trie.suffixes[node - trie.firsts[2]] = extended(trie, suffix(trie, parent), trie.words[node])
