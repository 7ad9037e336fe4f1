"""The pages of `jvs correct`, and of `jvs adapt` without a model."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter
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
_COUNTED_PAIRS = 50_000  # beyond these, the rarer half is forgotten


class _Row(NamedTuple):
    confidence: float  # of its least sure change
    label: str
    result: Correction

    @property
    def parts(self) -> list[str | Change]:
        return list(_parts(self.result))


class ChangesPage:
    """Keeps only what the page may show. The least sure utterances come first, as the ones to check."""

    def __init__(self) -> None:
        self._changed = 0
        self._rows: list[_Row] = []
        self._pairs = Counter[tuple[str, str]]()

    def add(self, changed: Sequence[tuple[str, Correction]]) -> None:
        """Results with changes, each after its label."""
        self._changed += len(changed)
        rows = (
            _Row(min(one.confidence for one in result.changes), label, result) for label, result in changed
        )
        self._rows = sorted([*self._rows, *rows], key=attrgetter("confidence"))[:_SHOWN_ROWS]
        self._pairs.update((change.old, change.new) for _, result in changed for change in result.changes)
        if len(self._pairs) > _COUNTED_PAIRS:
            self._pairs = Counter(dict(self._pairs.most_common(_COUNTED_PAIRS // 2)))

    def render(self, name: str, utterances: int, reasons: dict[str, int]) -> str:
        return render_page(
            "correct.html",
            name=name,
            utterances=utterances,
            changed=self._changed,
            reasons=reasons,
            pairs=[pair for pair in self._pairs.most_common(_SHOWN_PAIRS) if pair[1] > 1],
            rows=self._rows,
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
