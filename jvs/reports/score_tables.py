"""Scores as tables for a terminal."""

from collections.abc import Iterator, Mapping

from jvs.reports.columns import table
from jvs.scoring.kinds import KINDS
from jvs.scoring.metrics import detail_of, title
from jvs.scoring.results import Comparison, Difference, Score

_MATCH_LABELS = {"spelling": "by spelling", "pronunciation": "by pronunciation", "inferred": "inferred"}


def percent(fraction: float) -> str:
    return f"{100 * fraction:.2f}"


def points(fraction: float) -> str:
    return f"{100 * fraction:+.2f}"


def span(interval: tuple[float, float] | None, *, signed: bool = False) -> str:
    return " to ".join(map(points if signed else percent, interval)) if interval else ""


def probability(p_value: float | None) -> str:
    if p_value is None:
        return ""
    return "<0.001" if p_value < 0.001 else f"{p_value:.3f}"


def detail(score: Score, metric: str) -> str:
    """What a rate is made of."""
    if detail_of(metric) == "matches":
        return "right: " + ", ".join(
            f"{count:,} {_MATCH_LABELS[match]}" for match, count in score.matched.items()
        )
    if detail_of(metric) == "edits":
        return (
            f"{score.substitutions:,} substituted, {score.deletions:,} deleted, {score.insertions:,} inserted"
        )
    return ""


def kind_rows(score: Score) -> list[tuple[str, str, str, str]]:
    """Each kind of error that occurs: its label, count, share and hint."""
    kinds = score.error_kinds or {}
    return [
        (KINDS[kind].label, f"{count:,}", f"{100 * count / sum(kinds.values()):.0f}", KINDS[kind].hint)
        for kind, count in kinds.items()
        if count
    ]


def describe(comparison: Comparison) -> str:
    parts = [part for score in comparison.systems for part in _system(score)]
    for score in comparison.systems[1:]:
        parts.append(_differences([one for one in comparison.differences if one.system == score.name]))
    return "\n\n".join([*parts, comparison.signature])


def _system(score: Score) -> Iterator[str]:
    heading = f"{score.name}: {score.utterances:,} {'utterance' if score.utterances == 1 else 'utterances'}"
    if score.missing:
        heading += f", {len(score.missing):,} of them missing"
    rows = [
        (
            title(name),
            percent(rate.value),
            span(rate.interval),
            f"{rate.errors:,}",
            f"{rate.total:,}",
            detail(score, name),
        )
        for name, rate in score.rates.items()
    ]
    yield heading + "\n" + table([("", "%", "95% interval", "errors", "of", ""), *rows], "<>>>><")
    if kinds := kind_rows(score):
        yield table([("character errors", "", "%", ""), *kinds], "<>><")
    for column, scores in score.breakdown.items():
        yield _breakdown(column, scores, list(score.rates))


def _breakdown(column: str, scores: Mapping[str, Score], metrics: list[str]) -> str:
    rows = [
        (
            " ".join(value.split()) or "(none)",
            f"{score.utterances:,}",
            *(percent(rate.value) for rate in score.rates.values()),
        )
        for value, score in scores.items()
    ]
    return table([(column, "utterances", *map(title, metrics)), *rows], "<>" + ">" * len(metrics))


def _differences(differences: list[Difference]) -> str:
    rows = [
        (
            title(one.metric),
            points(one.value),
            span(one.interval, signed=True),
            probability(one.p_value),
            f"{one.better:,}",
            f"{one.worse:,}",
        )
        for one in differences
    ]
    heading = f"{differences[0].system} against {differences[0].baseline}"
    return heading + "\n" + table([("", "points", "95% interval", "p", "better", "worse"), *rows], "<>>>>>")
