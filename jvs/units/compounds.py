"""Zhou, Shi and Qin's criterion: what an n-gram model gains when two words become one."""

from typing import Literal, NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.units.text import EDGE, Encoded

Criterion = Literal["both", "prediction", "history", "mutual-information"]


class Ranked(NamedTuple):
    """Pairs of word ids, the best first."""

    lefts: Array
    rights: Array
    scores: Array


def rank_pairs(text: Encoded, criterion: Criterion, order: int, min_count: int) -> Ranked:
    """N-grams seen fewer than `min_count` times add nothing to a score."""
    words, weights = _padded(text, order)
    size = int(words.max()) + 1
    keys, pairs = np.unique(np.roll(words, 1) * size + words, return_inverse=True)
    lefts, rights = np.divmod(keys, size)
    if criterion == "mutual-information":
        counts, singles = np.bincount(pairs, weights), np.bincount(words, weights * (words != EDGE))
        with np.errstate(divide="ignore", invalid="ignore"):
            scores = counts * np.log(counts * singles.sum() / (singles[lefts] * singles[rights]))
        is_seen = counts >= min_count
    else:
        gains, is_counted = _gains(words, weights, order, min_count)
        # The gain at a word is the prediction part of the pair that it ends, and history for those before.
        lags = {"prediction": range(1), "history": range(1, order), "both": range(order)}[criterion]
        scores = sum(np.bincount(np.roll(pairs, lag), gains, len(keys)) for lag in lags) / weights.sum()
        is_seen = np.bincount(pairs, weights) >= min_count
        is_seen &= sum(np.bincount(np.roll(pairs, lag), is_counted, len(keys)) for lag in lags) > 0
    kept = np.flatnonzero(is_seen & (lefts != EDGE) & (rights != EDGE))
    kept = kept[np.argsort(-scores[kept], kind="stable")]
    return Ranked(lefts[kept], rights[kept], scores[kept])


def _padded(text: Encoded, order: int) -> tuple[Array, Array]:
    """Enough weightless edges follow each sentence that no n-gram reaches the one before."""
    repeats = np.where(text.ids == EDGE, order, 1)
    weights = np.zeros(repeats.sum())
    weights[repeats.cumsum() - repeats] = text.weights
    return text.ids.repeat(repeats).astype(np.int64), weights


def _gains(words: Array, weights: Array, order: int, min_count: int) -> tuple[Array, Array]:
    """At each word: weight · log[P(word | `order` words before) / P(word | one fewer)]."""
    histories, logs = np.roll(words, 1), []
    for length in range(1, order + 1):
        ngrams = np.unique(histories * (words.max() + 1) + words, return_inverse=True)[1]
        counts = np.bincount(ngrams, weights)[ngrams]
        if length >= order - 1:
            logs.append(
                np.log(np.maximum(counts, 1) / np.maximum(np.bincount(histories, weights)[histories], 1))
            )
        histories = np.roll(ngrams, 1)
    is_counted = (counts >= min_count) & (weights > 0)
    return weights * (logs[1] - logs[0]) * is_counted, is_counted
