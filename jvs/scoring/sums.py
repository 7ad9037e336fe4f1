"""Add Scores, as if their utterances had been scored at once."""

from collections.abc import Iterable
from dataclasses import replace

from jvs.errors import InputError
from jvs.scoring.counts import CountTree
from jvs.scoring.metrics import ORACLE, value_for
from jvs.scoring.rates import plain_rate
from jvs.scoring.results import Score, counts_of
from jvs.scoring.signatures import counting_parts, with_sampling


def add_scores(first: Score, second: Score) -> Score:
    _check_addable(first, second)
    metrics = list(first.rates | second.rates)  # one of them may have oracle rates as well
    signature = with_sampling(first.signature, resamples=0)
    counts = counts_of(first)
    offset = counts.numbered if counts else 0
    is_first_unchanged = signature == first.signature and metrics == list(first.rates)
    breakdown = {}
    for column, earlier in first.breakdown.items():
        later, groups = second.breakdown[column], {}
        for value in sorted(earlier | later):
            if value not in later and is_first_unchanged:  # as most are, in a long sum
                groups[value] = earlier[value]
            else:
                terms = [(earlier.get(value), 0), (later.get(value), offset)]
                groups[value] = _total([(one, shift) for one, shift in terms if one], metrics, signature)
        breakdown[column] = groups
    return replace(
        _total([(first, 0), (second, offset)], metrics, signature),
        missing=first.missing + second.missing,
        unused=first.unused + second.unused,
        breakdown=breakdown,
        notices=list(dict.fromkeys(first.notices + second.notices)),
    )


def _total(terms: list[tuple[Score, int]], metrics: list[str], signature: str) -> Score:
    """Each term comes with what to add to the numbers of its utterances."""
    scores = [score for score, _ in terms]
    rates = {}
    for metric in metrics:
        parts = [value_for(metric, score.rates) for score in scores]
        rates[metric] = plain_rate(sum(rate.errors for rate in parts), sum(rate.total for rate in parts))
    trees = [tree.shifted(offset) for score, offset in terms if (tree := counts_of(score))]
    kinds = [score.error_kinds or {} for score in scores]
    return Score(
        scores[0].name,
        sum(score.utterances for score in scores),
        rates,
        sum(score.substitutions for score in scores),
        sum(score.deletions for score in scores),
        sum(score.insertions for score in scores),
        {match: sum(score.matched[match] for score in scores) for match in scores[0].matched},
        signature,
        error_kinds={kind: sum(one[kind] for one in kinds) for kind in kinds[0]} if all(kinds) else None,
        _counts=CountTree(trees, sum(tree.numbered for tree in trees)) if len(trees) == len(terms) else None,
    )


def _check_addable(first: Score, second: Score) -> None:
    metrics = [[name for name in score.rates if not name.startswith(ORACLE)] for score in (first, second)]
    _check_same("metrics", *metrics)
    _check_same("signatures", counting_parts(first.signature), counting_parts(second.signature))
    _check_same("breakdowns", first.breakdown, second.breakdown)


def _check_same(what: str, first: Iterable[str], second: Iterable[str]) -> None:
    sides = {"first": set(first) - set(second), "second": set(second) - set(first)}
    if differences := [
        f"only the {side} has {', '.join(sorted(names))}" for side, names in sides.items() if names
    ]:
        raise InputError(
            f"these scores cannot be added, since their {what} differ: {' and '.join(differences)}; "
            "score every part with the same settings, as one Scorer does"
        )
