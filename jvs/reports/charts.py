"""Line charts as SVG, which take a page's colours, and can also stand alone."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from html import escape
from statistics import NormalDist
from typing import NamedTuple

_WIDTH, _HEIGHT = 440, 290
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, 28, 32, 46
_COLOURS = (
    "var(--blue, #2563a8)",
    "var(--amber, #96600a)",
    "var(--green, #2b7a4b)",
    "var(--red, #b3261e)",
    "var(--soft, #5a6672)",
)
_INK, _LINE = "var(--soft, #5a6672)", "var(--line, #dde2e7)"
_DEVIATE_TICKS = [0.0001, 0.001, 0.01, 0.1, 1, 5, 10, 20, 40, 60, 80, 90, 95, 99]


class Series(NamedTuple):
    name: str
    points: Sequence[tuple[float, float]]
    marked: float | None = None  # the x of a point to ring


class Axis(NamedTuple):
    title: str
    is_log: bool = False
    is_deviate: bool = False  # percentages on the scale of the normal deviate, as in a DET chart


def line_chart(series: Sequence[Series], across: Axis, up: Axis) -> str:
    xs, ys = zip(*(point for one in series for point in one.points), strict=True)
    (x_ticks, x_of), (y_ticks, y_of) = (
        _scale(xs, across, _LEFT, _WIDTH - _RIGHT),
        _scale(ys, up, _HEIGHT - _BOTTOM, _TOP),
    )
    parts = []
    for tick in y_ticks:
        parts.append(f'<path d="M{_LEFT} {y_of(tick):.1f}H{_WIDTH - _RIGHT}" style="stroke:{_LINE}"/>')
        parts.append(_text(_LEFT - 7, y_of(tick) + 4, _label(tick), "end"))
    parts += (_text(x_of(tick), _HEIGHT - _BOTTOM + 17, _label(tick), "middle") for tick in x_ticks)
    parts += (
        _text((_LEFT + _WIDTH - _RIGHT) / 2, _HEIGHT - 8, across.title, "middle"),
        _text(4, 15, up.title, "start"),
    )
    legend = _WIDTH - _RIGHT
    for one, colour in reversed(list(zip(series, _COLOURS, strict=False))):
        line = " ".join(f"{x_of(x):.1f},{y_of(y):.1f}" for x, y in one.points)
        parts.append(f'<polyline points="{line}" style="fill:none;stroke:{colour};stroke-width:2"/>')
        for x, y in one.points:
            style = (
                f'r="6" style="fill:none;stroke:{colour};stroke-width:2"'
                if x == one.marked
                else f'r="2.5" style="fill:{colour}"'
            )
            place = f'cx="{x_of(x):.1f}" cy="{y_of(y):.1f}"'
            parts.append(f"<circle {place} {style}><title>{x:,.6g}: {y:,.4g}</title></circle>")
        if series[1:]:
            parts.append(_text(legend, 15, one.name, "end", colour))
            legend -= 7 * len(one.name) + 14
    label = escape(f"{up.title} against {across.title}")
    looks = f'viewBox="0 0 {_WIDTH} {_HEIGHT}" width="{_WIDTH}" font-family="sans-serif" font-size="12"'
    head = f'<svg xmlns="http://www.w3.org/2000/svg" {looks} role="img" aria-label="{label}">'
    return "\n".join([head, *parts, "</svg>\n"])


def _scale(
    values: Sequence[float], axis: Axis, start: float, end: float
) -> tuple[list[float], Callable[[float], float]]:
    """Round ticks that enclose the values, and where a value is drawn."""
    warp: Callable[[float], float] = math.log if axis.is_log else float
    if axis.is_deviate:
        first = min(max(bisect_right(_DEVIATE_TICKS, min(values)) - 1, 0), len(_DEVIATE_TICKS) - 2)
        ticks, warp = (
            _DEVIATE_TICKS[first : max(bisect_left(_DEVIATE_TICKS, max(values)), first + 1) + 1],
            _deviate,
        )
    else:
        ticks = _log_ticks(min(values), max(values)) if axis.is_log else _ticks(min(values), max(values))
    low, high = warp(ticks[0]), warp(ticks[-1])
    return ticks, lambda value: start + (end - start) * (warp(value) - low) / (high - low)


def _deviate(percent: float) -> float:
    return NormalDist().inv_cdf(min(max(percent, _DEVIATE_TICKS[0]), _DEVIATE_TICKS[-1]) / 100)


def _ticks(low: float, high: float) -> list[float]:
    high = max(high, low + max(abs(low), 1) / 100)
    unit = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(unit * size for size in (1, 2, 5, 10) if (high - low) / (unit * size) <= 6)
    return [
        number * step for number in range(math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9) + 1)
    ]


def _log_ticks(low: float, high: float) -> list[float]:
    sizes = (1, 2, 5) if high / low < 30 else (1, 3) if high / low < 1000 else (1,)
    powers = range(math.floor(math.log10(low)), math.floor(math.log10(high)) + 2)
    ticks = [size * 10.0**power for power in powers for size in sizes]
    first = max(place for place, tick in enumerate(ticks) if tick <= low * (1 + 1e-9))
    return ticks[
        first : next(place for place, tick in enumerate(ticks) if tick >= high and place > first) + 1
    ]


def _label(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"


def _text(x: float, y: float, text: str, anchor: str, colour: str = _INK) -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}" style="fill:{colour}">{escape(text)}</text>'
