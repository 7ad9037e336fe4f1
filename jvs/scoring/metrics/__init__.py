"""The table of metrics. `--help` reads it, so this module imports nothing heavy.

To add a metric, add a line to METRICS, and a module of the metric's name to this package. The module has
`count(pairs)`, or `count(pairs, model)` if the metric needs a model, which returns `PairCounts`.
"""

import importlib
from collections.abc import Iterable, Mapping
from dataclasses import KW_ONLY, dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, Literal, TypeVar

from jvs.errors import InputError

if TYPE_CHECKING:
    from jvs.scoring.model_metrics import ScoringModel
    from jvs.scoring.pairs import PairCounts, Pairs

T = TypeVar("T")
ORACLE = "oracle_"  # before a metric's name, for its rate on the best hypothesis of each N-best list


class Per(Enum):
    """What a metric's errors are divided by."""

    UTTERANCE = auto()
    CHARACTER = auto()  # of the reference, with the alternatives that are best for CER
    OWN_UNIT = auto()  # the `totals` that the metric's `count` returns


@dataclass(frozen=True)
class Metric:
    name: str
    label: str
    per: Per
    _: KW_ONLY
    needs_model: bool = False
    needs_respellings: bool = False  # as well as the model
    is_default: bool = False
    #: Which of a Score's other counts the reports show beside the rate.
    detail: Literal["matches", "edits"] | None = None
    #: What `--utterances` calls its errors and its total, if not `<name>_errors` and `<name>_total`.
    #: It writes only as many of the two as are named.
    columns: tuple[str, ...] | None = None

    @property
    def column_names(self) -> tuple[str, ...]:
        if self.columns is not None:
            return self.columns
        if self.per is Per.OWN_UNIT:
            return f"{self.name}_errors", f"{self.name}_total"
        return (f"{self.name}_errors",)

    def count(self, pairs: "Pairs", model: "ScoringModel | None") -> "PairCounts":
        module = importlib.import_module(f"{__name__}.{self.name}")
        counts: PairCounts = module.count(pairs, model) if self.needs_model else module.count(pairs)
        if (counts.totals is not None) != (self.per is Per.OWN_UNIT):
            raise TypeError(f"{module.__name__}.count must return totals if, and only if, it is Per.OWN_UNIT")
        return counts


# In the order in which every output lists them.
METRICS = (
    Metric(
        "ser",
        "SER",
        Per.UTTERANCE,
        needs_model=True,
        needs_respellings=True,
        is_default=True,
        detail="matches",
        columns=(),
    ),
    Metric("ser_orthographic", "orthographic SER", Per.UTTERANCE, is_default=True, columns=()),
    Metric("cer", "CER", Per.CHARACTER, is_default=True, detail="edits", columns=()),
    Metric(
        "lenient_cer",
        "lenient CER",
        Per.CHARACTER,
        needs_model=True,
        needs_respellings=True,
        is_default=True,
        columns=("lenient_errors",),
    ),
    Metric(
        "kana_error_rate",
        "kana error rate",
        Per.OWN_UNIT,
        needs_model=True,
        needs_respellings=True,
        columns=("kana_errors", "kana"),
    ),
    Metric("wer", "WER", Per.OWN_UNIT, needs_model=True, columns=("word_errors", "words")),
)
BY_NAME = {metric.name: metric for metric in METRICS}
DEFAULT_METRICS = tuple(metric.name for metric in METRICS if metric.is_default)


def choose_metrics(names: str | Iterable[str] | None) -> tuple[str, ...]:
    """From a list or a comma-separated string of names, or `all`."""
    if names is None:
        return DEFAULT_METRICS
    chosen = {name.strip().lower() for name in (names.split(",") if isinstance(names, str) else names)} - {""}
    if not chosen or (unknown := chosen - {*BY_NAME, "all"}):
        fault = f"there is no metric {min(unknown)!r}" if chosen else "no metric is named"
        raise InputError(f"{fault}; choose from {', '.join(BY_NAME)}, or all")
    return tuple(name for name in BY_NAME if name in chosen or "all" in chosen)


def title(name: str) -> str:
    """The label of a rate, which may be an oracle's."""
    if name.startswith(ORACLE):
        return f"oracle {BY_NAME[name.removeprefix(ORACLE)].label}"
    return BY_NAME[name].label


def detail_of(name: str) -> str | None:
    """An oracle has none, since a Score's other counts are those of the first hypotheses."""
    return None if name.startswith(ORACLE) else BY_NAME[name].detail


def value_for(name: str, by_metric: Mapping[str, T]) -> T:
    """Without N-best lists there is no oracle, and the only hypothesis is the best."""
    return by_metric[name] if name in by_metric else by_metric[name.removeprefix(ORACLE)]


def metric_columns(errors: Mapping[str, T], totals: Mapping[str, T]) -> dict[str, T]:
    """The columns that the measured metrics add to `--utterances`."""
    columns: dict[str, T] = {}
    for metric in METRICS:
        if metric.name in errors:
            columns.update(zip(metric.column_names, (errors[metric.name], totals[metric.name]), strict=False))
    return columns
