"""Matches that overlap in time become one hit."""

import numpy as np

from jvs.jit import Array, kernel

# `proxy` tells apart what was searched for; `weight` is the posterior, times the proxy's likelihood.
MATCH = np.dtype([("utterance", "i8"), ("start", "f8"), ("end", "f8"), ("weight", "f8"), ("proxy", "i8")])
_ROUNDING = 1e-3  # seconds


def merge_overlapping(matches: Array) -> tuple[Array, Array]:
    """Each hit's best match and its posterior, the likeliest first.

    The likeliest span takes those whose middle halves overlap its own. One proxy's matches add up.
    Different proxies may lie on one path, so the best of them counts.
    """
    starts, ends, weights = matches["start"], matches["end"], matches["weight"]
    base = matches["utterance"] * (2 * np.abs([starts, ends]).max() + 1)
    lefts, rights = base + (3 * starts + ends) / 4, base + (starts + 3 * ends) / 4 + _ROUNDING
    order = np.lexsort((rights, lefts))
    is_new = np.append(True, (np.diff(lefts[order]) != 0) | (np.diff(rights[order]) != 0))
    spans, lefts, rights = np.empty_like(order), lefts[order[is_new]], rights[order[is_new]]
    spans[order] = is_new.cumsum() - 1
    heads = np.full(len(lefts), -1)
    ranked = np.argsort(-np.bincount(spans, weights), kind="stable")
    _gather(lefts, rights, np.maximum.accumulate(rights), ranked, heads)
    hits = heads[spans]
    groups = np.unique(hits << 32 | matches["proxy"], return_inverse=True)[1]
    sums = np.bincount(groups, weights)[groups]
    order = np.lexsort((-weights, -sums, hits))
    best = order[np.diff(hits[order], prepend=-1) > 0]
    best = best[np.argsort(-sums[best], kind="stable")]
    return best, np.minimum(sums[best], 1)


@kernel
def _gather(lefts: Array, rights: Array, reach: Array, ranked: Array, heads: Array) -> None:
    """`lefts` rise, and `reach` is the furthest right so far."""
    for head in ranked:
        if heads[head] >= 0:
            continue
        span = head
        while span > 0 and reach[span - 1] >= lefts[head]:
            span -= 1
        while span < len(lefts) and lefts[span] <= rights[head]:
            if heads[span] < 0 and rights[span] >= lefts[head]:
                heads[span] = head
            span += 1
