"""How much of its count each n-gram keeps. n_r is the number of n-grams whose count is r."""

from collections.abc import Callable
from typing import Literal, NamedTuple

import numpy as np

from jvs.jit import Array
from jvs.lm.counting import Counted, OrderCounts

Smoothing = Literal["kneser-ney", "absolute", "good-turing", "witten-bell"]
_FALLBACK_DISCOUNTS = (0.5, 1.0, 1.5)
_KATZ_LIMIT = 5  # larger counts are taken as they are


class Discounter(NamedTuple):
    shares: Callable[[Counted], Array]  # each n-gram's discounted share of its history
    interpolates: bool
    fallback: str | None = None  # what was used because the counts gave no discounts


def discounter(smoothing: Smoothing, counts: OrderCounts) -> Discounter:
    if smoothing == "witten-bell":
        return Discounter(_witten_bell, True)
    if smoothing == "kneser-ney":
        return _kneser_ney(counts.adjusted_tallies.tolist())
    return (_absolute if smoothing == "absolute" else _good_turing)(counts.tallies.tolist())


def _totals(block: Counted, counts: Array) -> Array:
    return np.add.reduceat(counts.astype(np.float64), block.firsts)[block.groups]


def _witten_bell(block: Counted) -> Array:
    return block.counts / _totals(block, block.counts + 1)


def _kneser_ney(tallies: list[int]) -> Discounter:
    """Chen and Goodman's three discounts, D_k = k - (k + 1) Y n_(k+1) / n_k with Y = n_1 / (n_1 + 2 n_2)."""
    discounts, fallback = _FALLBACK_DISCOUNTS, "discounts of 0.5, 1 and 1.5"
    if all(tallies[1:4]):
        scale = tallies[1] / (tallies[1] + 2 * tallies[2])
        one, two, more = (k - (k + 1) * scale * tallies[k + 1] / tallies[k] for k in (1, 2, 3))
        if min(one, two, more) > 0:
            discounts, fallback = (one, two, more), ""
    by_count = np.array([0, *discounts])

    def shares(block: Counted) -> Array:
        return (block.adjusted - by_count.take(block.adjusted, mode="clip")) / _totals(block, block.adjusted)  # type: ignore[no-any-return]

    return Discounter(shares, True, fallback or None)


def _absolute(tallies: list[int]) -> Discounter:
    """Ney's discount, D = n_1 / (n_1 + 2 n_2)."""
    is_known = all(tallies[1:3])
    discount = tallies[1] / (tallies[1] + 2 * tallies[2]) if is_known else _FALLBACK_DISCOUNTS[0]
    fallback = None if is_known else f"a discount of {discount}"
    return Discounter(lambda block: (block.counts - discount) / _totals(block, block.counts), False, fallback)


def _good_turing(tallies: list[int]) -> Discounter:
    """With the largest limit up to Katz's for which every discount is a proper fraction."""
    ratios = next(filter(None, (_katz_ratios(tallies, limit) for limit in range(_KATZ_LIMIT, 1, -1))), None)
    if ratios is None:
        absolute = _absolute(tallies)
        return absolute._replace(fallback=absolute.fallback or "absolute discounting")
    by_count = np.array([0, *ratios, 1])

    def shares(block: Counted) -> Array:
        kept, totals = block.counts * by_count.take(block.counts, mode="clip"), _totals(block, block.counts)
        # A history with only large counts would leave nothing for other words, so it gets one more.
        return kept / (totals + (_totals(block, block.counts <= len(ratios)) == 0))  # type: ignore[no-any-return]

    return Discounter(shares, False)


def _katz_ratios(tallies: list[int], limit: int) -> list[float] | None:
    """d_r = (r*/r - A) / (1 - A), with r* = (r + 1) n_(r+1) / n_r and A = (k + 1) n_(k+1) / n_1."""
    if not all(tallies[1 : limit + 2]) or (spared := (limit + 1) * tallies[limit + 1] / tallies[1]) >= 1:
        return None
    ratios = [
        ((r + 1) * tallies[r + 1] / (r * tallies[r]) - spared) / (1 - spared) for r in range(1, limit + 1)
    ]
    return ratios if all(0 < ratio < 1 for ratio in ratios) else None
