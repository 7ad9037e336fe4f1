"""Every state's log likelihood for every frame, by matrix products."""

from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from jvs.decoding.hmmdefs import HmmSet
from jvs.errors import InputError
from jvs.jit import Array

_BOOKS_AT_ONCE = 16  # so that a block's likelihoods stay in the processor's cache
_LEAST_LOG = -60.0  # smaller likelihoods would be denormal numbers, which are slow


class _Block(NamedTuple):
    """Codebooks of one size. A codebook is a list of Gaussians that some states share."""

    terms: Array  # [book, Gaussian, term]: what multiplies x², x and 1 in the log density
    weights: Array  # [book, state, Gaussian]
    states: Array  # [book, state]; the number of states where a book has fewer


class Gmm:
    def __init__(self, arrays: Mapping[str, Array]) -> None:
        self.states, self.dimensions = arrays["gmm-size"].tolist()
        self._blocks, ends = [], [0, 0, 0]
        for books, states, size in arrays["gmm-shapes"].tolist():
            shapes = (books, size, 2 * self.dimensions + 1), (books, states, size), (books, states)
            parts = []
            for place, (name, shape) in enumerate(zip(_Block._fields, shapes, strict=True)):
                parts.append(arrays[f"gmm-{name}"][ends[place] :][: np.prod(shape)].reshape(shape))
                ends[place] += parts[-1].size
            self._blocks.append(_Block(*parts))

    def scores(self, features: Array) -> Array:
        """[frame, state]."""
        powers = np.vstack([features.T**2, features.T, np.ones(len(features))]).astype(np.float32)
        scores = np.empty((self.states + 1, len(features)), np.float32)
        for terms, weights, states in self._blocks:
            logs = (terms.reshape(-1, len(powers)) @ powers).reshape(*terms.shape[:2], -1)
            best = logs.max(axis=1, keepdims=True)
            logs -= best
            mixed = weights @ np.exp(np.maximum(logs, _LEAST_LOG, out=logs), out=logs)
            mixed += np.float32(1e-35)
            scores[states] = np.log(mixed, out=mixed) + best
        return np.ascontiguousarray(scores[:-1].T)


def gmm_arrays(model: HmmSet, columns: list[int]) -> dict[str, Array]:
    """`columns` has each state's place in the scores."""
    means, variances = (np.array(part) for part in zip(*model.gaussians, strict=True))
    with np.errstate(over="ignore"):
        constants = (np.log(2 * np.pi * variances) + means**2 / variances).sum(axis=1, keepdims=True)
        terms, count = np.hstack([-0.5 / variances, means / variances, -0.5 * constants]), max(columns) + 1
    if np.abs(terms).max() > 1e30:
        raise InputError("the acoustic model has a mean too large, or a variance too small, to compute with")
    users: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for number, state in enumerate(model.states):
        users[state.gaussians].append(number)
    by_size: dict[int, list[tuple[int, ...]]] = defaultdict(list)
    for book in sorted(users, key=lambda book: len(users[book])):
        by_size[len(book)].append(book)
    blocks = []
    for size, every in by_size.items():
        for books in (
            every[start : start + _BOOKS_AT_ONCE] for start in range(0, len(every), _BOOKS_AT_ONCE)
        ):
            shape = len(books), len(users[books[-1]])
            block = _Block(terms[np.array(books)], np.zeros((*shape, size)), np.full(shape, count))
            for row, book in enumerate(books):
                block.weights[row, : len(users[book])] = [
                    model.states[state].weights for state in users[book]
                ]
                block.states[row, : len(users[book])] = [columns[state] for state in users[book]]
            blocks.append(block)
    kinds = zip(_Block._fields, zip(*blocks, strict=True), (np.float32, np.float32, np.int32), strict=True)
    flat = {
        f"gmm-{name}": np.concatenate(list(map(np.ravel, parts))).astype(kind) for name, parts, kind in kinds
    }
    shapes = np.array([block.weights.shape for block in blocks])
    return flat | {"gmm-shapes": shapes, "gmm-size": np.array([count, means.shape[1]])}
