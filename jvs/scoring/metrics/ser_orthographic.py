"""Sentences whose characters differ."""

from jvs.scoring.pairs import PairCounts, Pairs


def count(pairs: Pairs) -> PairCounts:
    return PairCounts(~pairs.is_spelled_alike)
