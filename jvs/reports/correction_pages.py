"""The pages of `jvs correct`, and of `jvs adapt` without a model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from jvs.adaptation.results import Adaptation
from jvs.correction.records import Change, Correction
from jvs.correction.terms import as_prompt
from jvs.reports import score_tables
from jvs.reports.adapt_page import SHOWN_UTTERANCES, changed_utterances, eval_rows
from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.columns import table
from jvs.reports.pages import render_page
from jvs.scoring.metrics import title
from jvs.scoring.scorer import Scored

_SHOWN_ROWS, _SHOWN_PAIRS = 2000, 100


class _Row(NamedTuple):
    confidence: float  # of its least sure change
    label: str
    parts: list[str | Change]


def render_changes_page(
    name: str, labels: Sequence[str], results: Sequence[Correction], reasons: dict[str, int]
) -> str:
    """The least sure utterances come first, since they are the ones to check."""
    changed = [
        (min(change.confidence for change in result.changes), row)
        for row, result in enumerate(results)
        if result.changes
    ]
    pairs = Counter((change.old, change.new) for result in results for change in result.changes)
    return render_page(
        "correct.html",
        name=name,
        utterances=len(results),
        changed=len(changed),
        reasons=reasons,
        pairs=[pair for pair in pairs.most_common(_SHOWN_PAIRS) if pair[1] > 1],
        rows=[
            _Row(least, labels[row], list(_parts(results[row])))
            for least, row in sorted(changed)[:_SHOWN_ROWS]
        ],
    )


def _parts(result: Correction) -> Iterator[str | Change]:
    kept = 0
    for change in result.changes:
        yield from (result.original[kept : change.start], change)
        kept = change.end
    yield result.original[kept:]


def describe_settings(result: Adaptation) -> str:
    settings = result.settings
    named = "A closed list" if settings["closed"] else f"Least confidence {settings['min_confidence']:g}"
    how = "chosen on dev" if result.chosen_by == "cer" else "the defaults"
    return f"{named} and score weight {settings['score_weight']:g}, {how}"


def describe_adapted(result: Adaptation) -> str:
    parts = [describe_settings(result)]
    if result.comparison:
        parts.append(table(eval_rows(result), "<>>>>>"))
    if result.curve:
        parts.append(table(_curve_table(result), "<" + ">" * len(result.curve)))
    return "\n\n".join(parts)


def _curve_table(result: Adaptation) -> list[list[str]]:
    names = [name for name in result.curve[0] if name != "sentences"] if result.curve else []
    rates = (
        [f"eval {title(name)} %", *(score_tables.percent(row[name] or 0) for row in result.curve)]
        for name in names
    )
    return [["sentences", *(f"{row['sentences']:,}" for row in result.curve)], *rates] if names else []


def render_adapted_page(result: Adaptation, scored: Scored | None) -> str:
    def series(
        label: str, rows: Sequence[dict[str, float | None]], across: str, up: str, marked: float | None = None
    ) -> Series:
        return Series(label, [(row[across] or 0, 100 * (row[up] or 0)) for row in rows], marked)

    sweep, curve = [], []
    if result.sweep and not result.settings["closed"]:
        lines = [
            series(label, result.sweep, "min_confidence", name, result.settings["min_confidence"])
            for label, name in (("hypotheses", "cer"), ("right text", "spoiled"))
        ]
        sweep.append(line_chart(lines, Axis("Least confidence"), Axis("Dev CER %")))
    if result.curve:
        lines = [series(title(name), result.curve[1:], "sentences", name) for name in ("cer", "lenient_cer")]
        curve.append(line_chart(lines, Axis("Sentences", is_log=True), Axis("Eval %")))
    return render_page(
        "adapted.html",
        result=result,
        settings=describe_settings(result),
        prompt=as_prompt(result.terms),
        sweep=sweep,
        curve=curve,
        curve_table=_curve_table(result),
        changes=changed_utterances(scored) if scored else {},
        shown=SHOWN_UTTERANCES,
        title=title,
        text=score_tables,
    )
