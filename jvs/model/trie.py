"""A character trie held in one open-addressed hash table: a step costs one probe."""

import numpy as np

from jvs.jit import Array, Record, inline, kernel
from jvs.text.pools import Pool, item

# The first slots are roots. `first` and `count` give the entries whose spelling ends at the node.
# `children` has a bit for the last four bits of each child's character, which saves most probes in vain.
SLOT = np.dtype([("edge", "<i8"), ("first", "<i4"), ("count", "<u2"), ("children", "<u2")])
_ROOT = -1
_STRIDE = 67  # odd, so that it visits every slot, and long enough to leave a crowd of neighbours
_SCATTER = 0x2545F4914F6CDD1D


def build_trie(keys: Pool, roots: Array, root_count: int, ranks: Array) -> tuple[Array, Array]:
    """Index key `n` under root `roots[n]`. Returns the slots, and the order to store the entries in.

    Entries of one key are ordered by `ranks`.
    """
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
    order = np.lexsort((ranks, earliest[which]))
    slots["first"][used] = np.searchsorted(earliest[which][order], earliest)
    slots["count"][used] = counts
    return slots, order


def find(slots: Array, key: str) -> int:
    """The node of a key under the first root, or -1; for Python, where compiling would not pay."""
    edges, mask, node = slots["edge"], len(slots) - 1, 0
    for character in key:
        edge = (node + 1) << 21 | ord(character)
        node = ((edge >> 6) * _SCATTER >> 31) + (edge & 63) & mask
        while edges[node] != edge:
            if not edges[node]:
                return -1
            node = (node + _STRIDE) & mask
    return node


@inline
def child(slots: Array, node: int, character: int) -> int:
    """The node below `node` along `character`, or -1."""
    if not has_child(slots[node], character):
        return -1
    slot = _probe(slots, edge_to(node, character))
    return slot if slots[slot].edge else -1


@inline
def has_child(slot: Record, character: int) -> bool:
    """False if the node surely has none along `character`."""
    return bool(slot.children >> (character & 15) & 1)


@inline
def next_probe(slots: Array, slot: int) -> int:
    return (slot + _STRIDE) & len(slots) - 1


@inline
def home_of(slots: Array, edge: int) -> int:
    """Neighbouring characters under one node, such as the kana, are neighbours in memory too."""
    return ((edge >> 6) * _SCATTER >> 31) + (edge & 63) & len(slots) - 1


@inline
def edge_to(node: int, character: int) -> int:
    return (node + 1) << 21 | np.int64(character)  # type: ignore[return-value]


@inline
def _probe(slots: Array, edge: int) -> int:
    """The slot that holds the edge, or the empty one where it belongs."""
    slot = home_of(slots, edge)
    while slots[slot].edge != edge and slots[slot].edge != 0:
        slot = next_probe(slots, slot)
    return slot


@kernel
def _insert_keys(slots: Array, keys: Pool, roots: Array, room: int, nodes: Array) -> bool:
    for index in range(len(roots)):
        node = roots[index]
        for character in item(keys, index):
            edge = edge_to(node, character)
            slots[node].children |= 1 << (character & 15)
            node = _probe(slots, edge)
            if slots[node].edge == 0:
                room -= 1
                if room < 0:
                    return False
                slots[node].edge = edge
        nodes[index] = node
    return True
