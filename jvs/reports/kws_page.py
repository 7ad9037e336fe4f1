"""The table and the DET chart of `jvs kws score`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from jvs.reports.charts import Axis, Series, line_chart
from jvs.reports.pages import render_page

if TYPE_CHECKING:
    from jvs.search.values import TermValue

_NAMES = {"all": "all", "iv": "in vocabulary", "oov": "OOV"}


def value_rows(groups: Mapping[str, "TermValue"]) -> list[tuple[str, ...]]:
    rows = [
        (
            _NAMES[name],
            *(f"{count:,}" for count in (one.keywords, one.occurrences, one.hits, one.false_alarms)),
            f"{one.atwv:.4f}",
            "{:.3f} to {:.3f}".format(*one.interval),
            f"{one.mtwv:.4f}",
        )
        for name, one in groups.items()
    ]
    return [("", "keywords", "occurrences", "hits", "false alarms", "ATWV", "95% interval", "MTWV"), *rows]


def kws_page(groups: Mapping[str, "TermValue"], name: str, seconds: float) -> str:
    series = [
        Series(_NAMES[group], [(100 * false, 100 * miss) for false, miss in one.curve[1:] or one.curve])
        for group, one in groups.items()
    ]
    chart = line_chart(series, Axis("false alarms, %", is_deviate=True), Axis("misses, %", is_deviate=True))
    about = f"In {seconds:,.0f} s of speech. ATWV judges the decisions, and MTWV the best single threshold."
    return render_page(
        "table.html",
        title=f"Keyword search: {name}",
        about=about,
        rows=value_rows(groups),
        labels=1,
        chart=chart,
    )
