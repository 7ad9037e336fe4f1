"""Split a lattice's nodes by an n-gram model's states, so that each arc has one exact LM score."""

from typing import NamedTuple

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.lattice.lattice import UnusableError
from jvs.lm.trie import NO_NODE, Trie, advance, shortened
from jvs.lm.vocabulary import START

TRANSPARENT = -1  # in place of a word's id: the model does not see it
MOST_ARCS = 1 << 25
_NODE = np.dtype([("old", "i8"), ("state", "i8"), ("next_here", "i4"), ("next_in_bucket", "i4")])
_STEP = np.dtype([("source", "i4"), ("target", "i4"), ("arc", "i8"), ("log10", "f8")])
_NONE = -1


class _Room(NamedTuple):
    nodes: Array
    used: Array  # how many of those
    heads: Array  # each old node's first new one
    buckets: Array
    numbers: Array  # the nodes' places in topological order
    steps: Array


def expand(arcs: Array, words: Array, trie: Trie) -> tuple[Array, Array, Array]:
    """New arcs in a lattice's order; the old arc of each; and its log10 probability.

    `words` has the model's id for each arc. The last node is never split.
    """
    nodes, size = int(arcs["target"][-1]) + 1, 4 * len(arcs)
    firsts = np.searchsorted(arcs["source"], np.arange(nodes + 1))
    while True:
        heads, buckets = np.full(nodes, _NONE, np.int32), np.full(1 << size.bit_length(), _NONE, np.int32)
        room = _Room(
            np.empty(size + 1, _NODE),
            np.zeros(1, np.int64),
            heads,
            buckets,
            np.empty(size + 1, np.int32),
            np.empty(size, _STEP),
        )
        if count := _expand(arcs, firsts, words, trie, room):
            break
        if size >= MOST_ARCS:
            raise UnusableError(
                f"it has over {MOST_ARCS:,} arcs once expanded; prune it, or use a lower order"
            )
        size = min(4 * size, MOST_ARCS)
    steps = room.steps[:count]
    expanded = arcs[steps["arc"]]
    expanded["source"], expanded["target"] = room.numbers[steps["source"]], room.numbers[steps["target"]]
    return expanded, steps["arc"].copy(), steps["log10"].copy()


@kernel
def _expand(arcs: Array, firsts: Array, words: Array, trie: Trie, room: _Room) -> int:
    """Returns the number of steps, or 0 if there is no room for them."""
    count, number, last = 0, 0, len(room.heads) - 1
    _node_for(room, 0, shortened(trie, START))
    for old in range(last + 1):
        node = room.heads[old]
        while node != _NONE:
            room.numbers[node], number = number, number + 1
            for index in range(firsts[old], firsts[old + 1]):
                if count == len(room.steps):
                    return 0
                log10, state, target = 0.0, room.nodes[node].state, arcs[index].target
                if words[index] != TRANSPARENT:
                    log10, state = advance(trie, state, words[index])
                step, count = room.steps[count], count + 1
                step.source, step.arc, step.log10 = node, index, log10
                step.target = _node_for(room, target, NO_NODE if target == last else state)
            node = room.nodes[node].next_here
    return count


@inline
def _node_for(room: _Room, old: int, state: int) -> int:
    bucket = (old * 0x9E3779B1 + state * 0x5BD1E995) >> 8 & len(room.buckets) - 1
    node = np.int64(room.buckets[bucket])
    while node != _NONE and (room.nodes[node].old != old or room.nodes[node].state != state):
        node = np.int64(room.nodes[node].next_in_bucket)
    if node == _NONE:
        node, made = room.used[0], room.nodes[room.used[0]]
        made.old, made.state, made.next_here, made.next_in_bucket = (
            old,
            state,
            room.heads[old],
            room.buckets[bucket],
        )
        room.heads[old] = room.buckets[bucket] = node
        room.used[0] += 1
    return int(node)
