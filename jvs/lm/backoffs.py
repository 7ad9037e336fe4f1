"""Back-off weights that normalize a model.

A history of a query log may leave its unlisted words less than 32-bit probabilities can resolve, so what
is left is never taken from 1. It is taken from the history's *total*: what its probabilities, as they are
stored, really add up to. Totals are by node, and the last, at NO_NODE, is that of the unigrams.
"""

import numpy as np

from jvs.jit import Array
from jvs.lm.lookup import find_nodes, log_probabilities
from jvs.lm.trie import NO_NODE, Block, Trie, blocks, order_of
from jvs.lm.vocabulary import START

_LEAST_MASS = 1e-15
_ROUNDING = 4e-6  # a total that is further from 1 is a fault of the model, and is not handed on


def has_placeholder(trie: Trie) -> bool:
    """KenLM gives <s> a log probability of 0, which means none."""
    return bool(trie.probabilities[START] == 0)


def find_totals(trie: Trie) -> Array:
    totals = _unigram_totals(trie)
    for order in range(2, order_of(trie) + 1):
        for block in blocks(trie, order):
            listed, unlisted = _masses(trie, block, totals)
            totals[block.histories] = (
                listed + 10 ** trie.backoffs[block.histories].astype(np.float64) * unlisted
            )
    return np.where(np.abs(totals - 1) < _ROUNDING, totals, 1)


def totals_after(trie: Trie, totals: Array, histories: Array) -> Array:
    """For rows of word ids, which need not be nodes."""
    found, length = np.full(len(histories), NO_NODE), histories.shape[1]
    for start in range(length - 1, max(length - order_of(trie), -1), -1):
        nodes = find_nodes(trie, histories, start, length)
        found = np.where(nodes == NO_NODE, found, nodes)
    return totals[found]  # type: ignore[no-any-return]


def set_backoffs(trie: Trie, wanted: Array) -> None:
    """Choose the weights that give each history its wanted total."""
    totals = _unigram_totals(trie)
    for order in range(2, order_of(trie) + 1):
        for block in blocks(trie, order):
            listed, unlisted = _masses(trie, block, totals)
            freed = np.maximum(wanted[block.histories] - listed, _LEAST_MASS)
            weights = np.where((listed > 0) & (unlisted > _LEAST_MASS), freed / unlisted, 1)
            trie.backoffs[block.histories], totals[block.histories] = (
                np.log10(weights),
                listed + weights * unlisted,
            )


def _unigram_totals(trie: Trie) -> Array:
    total = (10 ** trie.probabilities[: trie.firsts[1]].astype(np.float64)).sum() - has_placeholder(trie)
    return np.full(len(trie.backoffs) + 1, total)


def _masses(trie: Trie, block: Block, totals: Array) -> tuple[Array, Array]:
    """For each history: what its n-grams have, and what the lower order gives all other words."""
    histories, order = block.histories, block.rows.shape[1]
    logs = trie.probabilities[block.nodes].astype(np.float64), log_probabilities(trie, block.rows, 1, order)
    own, lower = (np.bincount(block.groups, 10**log, histories.stop - histories.start) for log in logs)
    if order < 4:
        below = totals[trie.words[histories] if order == 3 else NO_NODE]
    else:
        below = totals[trie.suffixes[histories.start - trie.firsts[2] : histories.stop - trie.firsts[2]]]
    return own, np.maximum(below - lower, _LEAST_MASS)
