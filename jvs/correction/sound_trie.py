"""The domain's pronunciations as a trie of morae. A level's nodes lie together, in their parents' order."""

from typing import NamedTuple

import numpy as np

from jvs.correction.keys import Strings
from jvs.jit import Array

LONGEST = 64  # morae; the rest of a longer word is not compared
ROOT = 0
# A node's children and pronunciations end where those of the next node start.
NODE = np.dtype([("children", "<i4"), ("pronunciations", "<i4"), ("least_cost", "<f4"), ("mora", "<i4")])
PRONUNCIATION = np.dtype([("word", "<i4"), ("cost", "<f4")])


class SoundTrie(NamedTuple):
    nodes: Array
    pronunciations: Array


def build_sound_trie(morae: Strings, pronunciations: Array, word_costs: Array) -> SoundTrie:
    """`word_costs` has the least that each pronunciation's word is likely to cost, for pruning."""
    lengths = np.minimum(morae.ends - morae.starts, LONGEST)
    rows = np.zeros((len(lengths), max(lengths.max(initial=0), 1)), np.uint8)
    for depth in range(rows.shape[1]):
        rows[lengths > depth, depth] = morae.data[morae.starts[lengths > depth] + depth]
    going = np.argsort(rows.view(f"S{rows.shape[1]}").ravel(), kind="stable")
    going = going[lengths[going] > 0]
    ends, levels, parents, size = (
        np.zeros(len(rows), np.int32),
        [np.zeros(1, NODE)],
        [np.zeros(0, np.int32)],
        1,
    )
    while len(going):
        column = rows[going, len(levels) - 1]
        is_new = (np.diff(ends[going], prepend=-1) != 0) | (column != np.roll(column, 1))
        level = np.zeros(is_new.sum(), NODE)
        level["mora"], level["least_cost"] = (
            column[is_new],
            np.minimum.reduceat(word_costs[going], np.flatnonzero(is_new)),
        )
        parents.append(ends[going][is_new])
        ends[going], size = size - 1 + np.cumsum(is_new), size + len(level)
        going = going[lengths[going] > len(levels)]
        levels.append(level)
    nodes = np.concatenate([*levels, np.zeros(1, NODE)])
    del levels, rows
    order = np.argsort(ends, kind="stable")
    order = order[lengths[order] > 0]
    nodes["children"][1:] = np.bincount(np.concatenate(parents), minlength=size).cumsum()
    nodes["children"] += 1
    nodes["pronunciations"][1:] = np.bincount(ends[order], minlength=size).cumsum()
    return SoundTrie(nodes, pronunciations[order])
