"""Intervals and paired tests, by resampling utterances.

Utterances with the same counts are interchangeable, so a resample is drawn as how many of each kind it
holds. That has the distribution of the usual bootstrap, and takes time by kinds rather than utterances.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError
from jvs.jit import Array

_PERCENTILES = (2.5, 97.5)
_CELLS_AT_ONCE = 1 << 20
_FLIPS_PER_RESAMPLE = 10
_MOST_RESAMPLES = 1_000_000


class Sampling(NamedTuple):
    resamples: int
    seed: int

    def check(self) -> None:
        if not 0 <= self.resamples <= _MOST_RESAMPLES:
            raise InputError(f"resamples must be from 0 to {_MOST_RESAMPLES:,}, not {self.resamples}")
        if self.seed < 0:
            raise InputError(f"the seed must not be negative, as {self.seed} is")


def rate(errors: Array, totals: Array) -> Array:
    """Over an empty reference, each insertion counts as one whole."""
    return errors / np.maximum(totals, 1)


def interval(errors: Array, totals: Array, sampling: Sampling) -> tuple[float, float]:
    """The middle 95% of the rates of the resamples."""
    return _middle(rate(*_resampled_sums([errors, totals], sampling)))


def difference_interval(
    first: tuple[Array, Array], second: tuple[Array, Array], sampling: Sampling
) -> tuple[float, float]:
    """For the second rate less the first, each given as errors and totals, on the same resamples."""
    if np.array_equal(first[1], second[1]):
        return interval(second[0] - first[0], first[1], sampling)
    sums = _resampled_sums([*first, *second], sampling)
    return _middle(rate(*sums[2:]) - rate(*sums[:2]))


def p_value(first: Array, second: Array, sampling: Sampling) -> float:
    """How often the errors differ as much, either way, when each utterance's two results swap at random."""
    sizes, counts = np.unique(np.abs(second - first), return_counts=True)
    trials, random = _FLIPS_PER_RESAMPLE * sampling.resamples, np.random.default_rng(sampling.seed)
    observed, as_extreme = abs(int((second - first).sum())), 0
    for size in _portions(trials, len(sizes)):
        differences = (2 * random.binomial(counts, 0.5, (size, len(sizes))) - counts) @ sizes
        as_extreme += int(np.count_nonzero(np.abs(differences) >= observed))
    return float(as_extreme + 1) / (trials + 1)


def _middle(values: Array) -> tuple[float, float]:
    low, high = np.percentile(values, _PERCENTILES).tolist()
    return low, high


def _resampled_sums(columns: list[Array], sampling: Sampling) -> Array:
    """[column, resample]. The result does not depend on the order of the utterances."""
    rows = np.column_stack(columns)[np.lexsort(columns)]
    firsts = np.flatnonzero(np.concatenate([[True], (rows[1:] != rows[:-1]).any(axis=1)]))
    random, count = np.random.default_rng(sampling.seed), len(rows)
    if count < 4 * len(firsts):  # kinds are dearer to draw than utterances
        drawn = (random.integers(count, size=(size, count)) for size in _portions(sampling.resamples, count))
        return np.hstack([[column[chosen].sum(axis=1) for column in rows.T] for chosen in drawn])
    shares = np.diff(firsts, append=count) / count
    kinds = (random.multinomial(count, shares, size) for size in _portions(sampling.resamples, len(shares)))
    return np.vstack([drawn @ rows[firsts] for drawn in kinds]).T


def _portions(count: int, cells_each: int) -> Iterator[int]:
    step = max(_CELLS_AT_ONCE // cells_each, 1)
    return (min(step, count - start) for start in range(0, count, step))
