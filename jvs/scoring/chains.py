"""Choose where a recording's hypothesis is cut, among a few candidates at each boundary."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array


class Chain(NamedTuple):
    """For each candidate hypothesis of a segment, the cuts that it lies between.

    Cuts are numbered in order from 0, and a recording's last cut is the next one's first.
    """

    starts: Array
    ends: Array
    #: Whether it ends in the middle of a phrase, though the hypothesis pauses at a place that fits as well.
    off_pause: Array


def cheapest_path(chain: Chain, costs: Sequence[Array]) -> Array:
    """The candidates that lead from the first cut to the last. Later costs only break ties."""
    combined = [0] * len(chain.starts)
    for column in costs:
        scale = int(column.sum()) + 1
        combined = [total * scale + cost for total, cost in zip(combined, column.tolist(), strict=True)]
    starts, ends = chain.starts.tolist(), chain.ends.tolist()
    cheapest, arrivals = {0: 0}, {}
    for link in np.argsort(chain.starts, kind="stable").tolist():
        if starts[link] in cheapest:
            cost = cheapest[starts[link]] + combined[link]
            if cost < cheapest.get(ends[link], cost + 1):
                cheapest[ends[link]], arrivals[ends[link]] = cost, link
    path, cut = [], max(ends)
    while cut:
        path.append(arrivals[cut])
        cut = starts[path[-1]]
    return np.array(path[::-1], np.int64)
