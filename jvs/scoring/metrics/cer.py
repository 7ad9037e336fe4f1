"""Substitutions, deletions and insertions of characters."""

from jvs.scoring.pairs import PairCounts, Pairs


def count(pairs: Pairs) -> PairCounts:
    return PairCounts(pairs.character_errors)
