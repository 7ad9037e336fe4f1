"""Stolcke's pruning by relative entropy."""

from itertools import pairwise, starmap

import numpy as np

from jvs.errors import InputError, option
from jvs.jit import Array
from jvs.lm.backoffs import find_totals, set_backoffs
from jvs.lm.building import MAX_NODES, Builder, Listed, completed
from jvs.lm.language_model import AnyModel, LanguageModel, as_model
from jvs.lm.lookup import find_nodes, log_probabilities
from jvs.lm.trie import NO_NODE, Trie, blocks, order_of, rows_of
from jvs.lm.vocabulary import END, START

DEFAULT_THRESHOLD = 1e-8
_LEAST_MASS = 1e-7  # what is left of a distribution whose 32-bit probabilities seem to add up to one


def prune(model: AnyModel, *, threshold: float | None = None, size: int | None = None) -> LanguageModel:
    """Drop the n-grams that matter least, by relative entropy, as `jvs lm prune` does.

    Args:
        model: A `LanguageModel`, a path, or a `Mixture`, which is merged first.
        threshold: Drop the n-grams whose loss raises perplexity by a smaller fraction than this. Default:
            1e-8.
        size: Instead, keep this many n-grams. That counts the unigrams, which all stay.

    Returns:
        A new `LanguageModel`.

    Raises:
        InputError: The file cannot be read, a setting is out of range, or both are given.
        ModelError: A binary model is damaged, or from a later release.
    """
    size = check_target(threshold, size, option("threshold"), option("size"))
    model = as_model(model)
    trie = _with_suffixes(model._trie)
    is_kept = choose(trie, _losses(trie), DEFAULT_THRESHOLD if threshold is None else threshold, size)
    pruned = subset(trie, is_kept)
    set_backoffs(pruned, find_totals(trie)[:-1][is_kept[: len(trie.backoffs)]])
    return LanguageModel(model._vocabulary, pruned)


def check_target(
    threshold: float | None, size: int | None, threshold_name: str, size_name: str
) -> int | None:
    """Returns the size as an int, since it may be given as 2e6."""
    if threshold is not None and size is not None:
        raise InputError("give either " + threshold_name + " or " + size_name + ", not both")
    if threshold is not None and not 0 <= threshold < np.inf:
        raise InputError(threshold_name + f" must be a small number such as 1e-8, not {threshold}")
    if size is not None and not size >= 1:
        raise InputError(size_name + f" must be at least 1, not {size}")
    return size and int(min(size, MAX_NODES))


def loss_of_dropping(own: Array, lower: Array, groups: Array, history_probabilities: Array) -> Array:
    """The relative rise in perplexity if each n-gram alone backed off (Stolcke 1998).

    `own` and `lower` are its probability and the lower order's; the last is by n-gram, too.
    """
    freed, unseen = (np.maximum(1 - np.bincount(groups, mass), _LEAST_MASS)[groups] for mass in (own, lower))
    weight = (freed + own) / (unseen + lower)
    change = own * np.log(weight * lower / own) + freed * np.log(weight * unseen / freed)
    return np.expm1(np.maximum(-history_probabilities * change, 0))  # type: ignore[no-any-return]


def choose(trie: Trie, losses: Array, threshold: float, size: int | None) -> Array:
    """Which nodes stay. One that stays keeps its prefix and its suffix, so `losses` is raised for those."""
    for order in range(order_of(trie), 2, -1):
        for nodes, histories, rows, groups in blocks(trie, order):
            for shorter in (groups + histories.start, find_nodes(trie, rows, 1, order)):
                np.maximum.at(losses, shorter, losses[nodes].copy())
    words = int(trie.firsts[1])
    losses[:words] = np.inf
    if size is None:
        return losses >= threshold
    if size < words:
        raise InputError(
            f"the size counts the model's {words:,} words, so it cannot be {size:,}; train with fewer words"
        )
    least = np.partition(losses, -size)[-size] if size < len(losses) else -np.inf
    is_kept = losses > least
    is_kept[np.flatnonzero(losses == least)[: size - np.count_nonzero(is_kept)]] = True  # the shorter first
    return is_kept


def subset(trie: Trie, is_kept: Array) -> Trie:
    """The chosen nodes with their probabilities, and no back-off weights yet."""
    builder = Builder(trie.probabilities[: trie.firsts[1]])
    numbers = np.cumsum(is_kept[: len(trie.backoffs)]) - 1
    for order in range(2, order_of(trie) + 1):
        builder.begin_order()
        for nodes, histories, rows, groups in blocks(trie, order):
            kept = is_kept[nodes]
            builder.add(numbers[histories][groups[kept]], rows[kept, -1], trie.probabilities[nodes][kept])
        builder.end_order()
    return builder.finish()


def _losses(trie: Trie) -> Array:
    losses = np.zeros(len(trie.words), np.float32)
    # Each history's own log probability. A sentence starts as often as one ends.
    reached = trie.probabilities[: max(len(trie.backoffs), trie.firsts[1])].copy()
    reached[START] = reached[END]
    for order in range(2, order_of(trie) + 1):
        for nodes, histories, rows, groups in blocks(trie, order):
            logs = trie.probabilities[nodes].astype(np.float64), log_probabilities(trie, rows, 1, order)
            before = reached[histories][groups].astype(np.float64)
            losses[nodes] = loss_of_dropping(10 ** logs[0], 10 ** logs[1], groups, 10**before)
            if order < order_of(trie):
                reached[nodes] += before
    return losses


def _with_suffixes(trie: Trie) -> Trie:
    """The same distributions, from a trie that has the suffix of each n-gram."""
    orders = range(2, order_of(trie) + 1)
    found = (find_nodes(trie, block.rows, 1, order) for order in orders[1:] for block in blocks(trie, order))
    if not any((nodes == NO_NODE).any() for nodes in found):
        return trie
    nodes = starmap(slice, pairwise(trie.firsts.tolist()))
    return completed(
        [
            Listed(
                rows_of(trie, order) if order > 1 else trie.words[:0],
                trie.probabilities[part],
                trie.backoffs[part],
            )
            for order, part in enumerate(nodes, 1)
        ]
    )
