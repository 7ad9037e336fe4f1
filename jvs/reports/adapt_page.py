"""The page that `jvs adapt` writes, and its tables for a terminal."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from jvs.adaptation.results import Adaptation
from jvs.adaptation.trial import ADAPTED, BASELINE
from jvs.reports import score_tables
from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.columns import table
from jvs.reports.pages import render_page
from jvs.reports.utterances import alignments
from jvs.scoring.edits import Chunk
from jvs.scoring.metrics import title
from jvs.scoring.pairs import WRONG
from jvs.scoring.scorer import Scored

Rows = Sequence[Mapping[str, float | None]]
SHOWN_UTTERANCES = 200
_REASONS = {
    "cer": "the best for CER on dev",
    "perplexity": "the best for perplexity on held-out text",
    "user": "as given",
}
_MEASURES = {"cer": ("CER %", 100), "ser": ("SER %", 100), "perplexity": ("Perplexity", 1)}


class _Change(NamedTuple):
    id: str
    reference: str
    before: list[Chunk]
    after: list[Chunk]
    errors: tuple[int, int]


def render_adapt_page(result: Adaptation, scored: Scored | None) -> str:
    marks = {"cer": result.weight, "ser": result.ser_weight}
    return render_page(
        "adapt.html",
        result=result,
        weight=describe_weight(result),
        sweep=list(_charts(result.sweep, "weight", Axis("Weight of the adaptation model"), marks)),
        curve=list(_charts(result.curve[1:], "sentences", Axis("Sentences", is_log=True), {})),
        curve_table=_curve_table(result.curve),
        changes=changed_utterances(scored) if scored else {},
        shown=SHOWN_UTTERANCES,
        title=title,
        text=score_tables,
    )


def describe_weight(result: Adaptation) -> str:
    other = f"; {result.ser_weight:g} is the best for SER" if result.ser_weight is not None else ""
    return f"Weight {result.weight:g}, {_REASONS[result.chosen_by]}{other}"


def eval_rows(result: Adaptation) -> list[list[str]]:
    """With a header."""
    rows, comparison = [["", BASELINE, ADAPTED, "points", "95% interval", "p"]], result.comparison
    if comparison is None:
        return rows
    for one in comparison.differences:
        if one.system == ADAPTED and (one.metric in _MEASURES or result.settings):
            rates = (score_tables.percent(score.rates[one.metric].value) for score in comparison.systems[:2])
            change = score_tables.points(one.value), score_tables.span(one.interval, signed=True)
            rows.append(
                [f"eval {title(one.metric)} %", *rates, *change, score_tables.probability(one.p_value)]
            )
    return rows


def describe(result: Adaptation) -> str:
    rows = eval_rows(result)
    if (fit := result.held_out) is not None:
        perplexities = (f"{fit[f'{name}_perplexity']:,.1f}" for name in (BASELINE, ADAPTED))
        rates = (score_tables.percent(fit[f"{name}_oov_rate"]) for name in (BASELINE, ADAPTED))
        rows[1:1] = ["held-out perplexity", *perplexities, "", "", ""], ["held-out OOV %", *rates, "", "", ""]
    parts = [describe_weight(result)]
    if rows[1:]:
        width = 6 if result.comparison else 3
        parts.append(table([row[:width] for row in rows], "<>>>>>"[:width]))
    if result.curve:
        parts.append(table(_curve_table(result.curve), "<" + ">" * len(result.curve)))
    return "\n\n".join(parts)


def _curve_table(curve: Rows) -> list[list[str]]:
    formats = {
        "sentences": ("sentences", 1, ",.0f"),
        "ser": ("eval SER %", 100, ".2f"),
        "ser_weight": ("  at weight", 1, ".2f"),
        "cer": ("eval CER %", 100, ".2f"),
        "weight": ("  at weight" if curve and curve[0]["cer"] is not None else "weight", 1, ".2f"),
        "perplexity": ("perplexity", 1, ",.1f"),
    }
    return [
        [label, *(format(factor * (row[name] or 0), style) for row in curve)]
        for name, (label, factor, style) in formats.items()
        if curve and curve[0][name] is not None and (name != "ser_weight" or curve[0]["ser"] is not None)
    ]


def _charts(rows: Rows, across: str, axis: Axis, marks: Mapping[str, float | None]) -> Iterator[str]:
    for name, (label, factor) in _MEASURES.items():
        points = [(row[across] or 0, factor * value) for row in rows if (value := row[name]) is not None]
        if len(points) > 1:
            yield line_chart([Series(label, points, marks.get(name))], axis, Axis(label))


def changed_utterances(scored: Scored) -> dict[str, list[_Change]]:
    """The utterances whose verdict or errors changed, the largest changes first."""
    before, after = scored.counts[BASELINE], scored.counts[ADAPTED]
    groups: dict[str, list[_Change]] = {name: [] for name in ("Fixed", "Broken", "Better", "Worse")}
    for row, chunks in enumerate(zip(alignments(before, False), alignments(after, False), strict=True)):
        errors = int(before.character_errors[row]), int(after.character_errors[row])
        change = _Change(scored.references.rows.ids[row], before.references[row], *chunks, errors)
        was_wrong, is_wrong = before.matches[row] == WRONG, after.matches[row] == WRONG
        if was_wrong != is_wrong:
            groups["Broken" if is_wrong else "Fixed"].append(change)
        elif errors[0] != errors[1]:
            groups["Better" if errors[1] < errors[0] else "Worse"].append(change)
    return {
        name: sorted(group, key=lambda one: -abs(one.errors[1] - one.errors[0]))
        for name, group in groups.items()
    }
