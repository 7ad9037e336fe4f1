"""The table and the chart of `jvs units compare`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.pages import render_page

if TYPE_CHECKING:
    from jvs.units.comparing import UnitFigures


def units_rows(figures: Sequence["UnitFigures"]) -> list[tuple[str, ...]]:
    rows = [
        (
            one.name,
            one.method,
            f"{one.size:,}",
            f"{one.phones:,}",
            f"{100 * one.oov_rate:.2f}",
            f"{one.ngrams:,}",
            f"{one.perplexity_per_phone:.3f}",
        )
        for one in figures
    ]
    return [("inventory", "method", "size", "phones", "OOV %", "n-grams", "perplexity per phone"), *rows]


def units_page(figures: Sequence["UnitFigures"], text: str, order: int) -> str:
    series = [
        Series(
            method,
            sorted((max(one.phones, 1), one.perplexity_per_phone) for one in figures if one.method == method),
        )
        for method in dict.fromkeys(one.method for one in figures)
    ]
    chart = line_chart(
        series, Axis("length of the inventory, in phones", is_log=True), Axis("perplexity per phone")
    )
    about = (
        f"A {order}-gram model for each inventory, on held-out text. Lower and further left is better. "
        "Words also tell homophones apart, so sounds have the easier task."
    )
    return render_page(
        "table.html", title=f"Units for {text}", about=about, rows=units_rows(figures), labels=2, chart=chart
    )
