"""A character trie held in one open-addressed hash table: a step costs one probe."""

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.text.pools import Pool, item

# The first slots are roots. `first` and `count` give the entries whose spelling ends at the node.
SLOT = np.dtype([("edge", "<i8"), ("first", "<i4"), ("count", "<u2"), ("has_children", "<u2")])
_ROOT = -1
_SCATTER = 0x2545F4914F6CDD1D


def build_trie(keys: Pool, roots: Array, root_count: int) -> tuple[Array, Array]:
    """Index key `n` under root `roots[n]`. Returns the slots, and the order to store the entries in."""
    nodes = np.empty(len(roots), np.int64)
    size = 1 << (root_count + len(roots)).bit_length()
    while True:
        slots = np.zeros(size, SLOT)
        slots["edge"][:root_count] = _ROOT
        if _insert_keys(slots, keys, roots.astype(np.int64), size * 2 // 3 - root_count, nodes):
            break
        size *= 2
    # Entries stay in the order of their keys' first appearance, which keeps neighbours near in memory.
    used, earliest, which, counts = np.unique(
        nodes, return_index=True, return_inverse=True, return_counts=True
    )
    order = np.argsort(earliest[which], kind="stable")
    slots["first"][used] = np.argsort(order)[earliest]
    slots["count"][used] = counts
    return slots, order


def find(slots: Array, key: str) -> int:
    """The node of a key under the first root, or -1; for Python, where compiling would not pay."""
    edges, mask, node = slots["edge"], len(slots) - 1, 0
    for character in key:
        edge = (node + 1) << 21 | ord(character)
        node = (edge * _SCATTER) >> 31 & mask
        while edges[node] != edge:
            if not edges[node]:
                return -1
            node = (node + 1) & mask
    return node


@inline
def child(slots: Array, node: int, character: int) -> int:
    """The node below `node` along `character`, or -1."""
    if not slots[node].has_children:
        return -1
    slot = _probe(slots, _edge(node, character))
    return slot if slots[slot].edge else -1


@inline
def _edge(node: int, character: int) -> int:
    return (node + 1) << 21 | np.int64(character)  # type: ignore[return-value]


@inline
def _probe(slots: Array, edge: int) -> int:
    """The slot that holds the edge, or the empty one where it belongs."""
    mask = len(slots) - 1
    slot = (edge * _SCATTER) >> 31 & mask
    while slots[slot].edge != edge and slots[slot].edge != 0:
        slot = (slot + 1) & mask
    return slot


@kernel
def _insert_keys(slots: Array, keys: Pool, roots: Array, room: int, nodes: Array) -> bool:
    for index in range(len(roots)):
        node = roots[index]
        for character in item(keys, index):
            edge = _edge(node, character)
            slots[node].has_children = 1
            node = _probe(slots, edge)
            if slots[node].edge == 0:
                room -= 1
                if room < 0:
                    return False
                slots[node].edge = edge
        nodes[index] = node
    return True
