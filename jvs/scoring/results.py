"""What scoring returns."""

from dataclasses import KW_ONLY, InitVar, asdict, dataclass, field, replace
from typing import TYPE_CHECKING, Any

from jvs.errors import InputError
from jvs.scoring.counts import CountTree
from jvs.scoring.metrics import BY_NAME
from jvs.scoring.rates import Rate, resampled_rate
from jvs.scoring.signatures import with_sampling
from jvs.scoring.statistics import Sampling
from jvs.scoring.utterance_scores import UtteranceScore, utterance_scores


def _value_of(metric: str) -> Any:
    def value(score: "Score") -> float | None:
        rate = score.rates.get(metric)
        return None if rate is None else rate.value

    return property(value, doc=f"`rates[{metric!r}].value`, or None if that was not measured.")


@dataclass(frozen=True)
class Score:
    """One system's error rates over a set of utterances.

    Each metric is also an attribute: `score.cer` is `score.rates["cer"].value`, or None if CER was not
    measured. A Score pickles, with its utterances.

    `a + b` and `sum(scores)` give the counts, rates and breakdowns of all their utterances together, under
    the first one's name. A sum has no intervals until `with_intervals` is called. Adding raises InputError
    if the metrics, the columns of the breakdowns or the signatures differ, `resamples` and `seed` aside.

    Attributes:
        name: The system's name. In a breakdown, the column's value.
        utterances: How many references were scored.
        rates: The Rate of each metric, by name. N-best input adds `oracle_cer` and so on.
        substitutions: Characters that were recognized as others.
        deletions: Characters of the references that the hypotheses lack.
        insertions: Characters of the hypotheses that the references lack.
        matched: How many sentences were right by `spelling`; with `ser`, also by `pronunciation` and as
            `inferred`.
        signature: The version and the settings. Figures compare only if their signatures agree.
        missing: The ids of the references that had no hypothesis, and were scored against an empty one.
        unused: The ids of the hypotheses that had no reference, and were not scored.
        breakdown: For each column in `by`, a Score for each of its values.
        notices: What the command would say on standard error about the input.
        error_kinds: The character errors by kind: `spelling`, `homophone`, `number`, `name`, `misheard`,
            `inserted` and `lost`. They add up to CER's errors. None unless `lenient_cer` was measured.
    """

    name: str
    utterances: int
    rates: dict[str, Rate]
    substitutions: int
    deletions: int
    insertions: int
    matched: dict[str, int]
    signature: str
    missing: list[str] = field(default_factory=list, repr=False)
    unused: list[str] = field(default_factory=list, repr=False)
    breakdown: dict[str, dict[str, "Score"]] = field(default_factory=dict, repr=False)
    notices: list[str] = field(default_factory=list, repr=False)
    error_kinds: dict[str, int] | None = field(default=None, repr=False)
    _: KW_ONLY
    # Not a field, so that `asdict`, `repr` and `==` see the figures alone. `replace` still carries it over.
    _counts: InitVar[CountTree | None] = None

    def __post_init__(self, _counts: CountTree | None) -> None:
        object.__setattr__(self, "_counts", _counts)

    # These are spelled out for editors. Any other metric of the table is found by __getattr__.
    ser = _value_of("ser")
    ser_orthographic = _value_of("ser_orthographic")
    cer = _value_of("cer")
    lenient_cer = _value_of("lenient_cer")
    kana_error_rate = _value_of("kana_error_rate")
    wer = _value_of("wer")

    if not TYPE_CHECKING:  # a type checker would take every misspelled attribute for a metric

        def __getattr__(self, name: str) -> float | None:
            if name not in BY_NAME:
                raise AttributeError(f"'Score' object has no attribute {name!r}", name=name, obj=self)
            return self.rates[name].value if name in self.rates else None

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        """For IPython and notebooks: a line for each metric, by the name of its attribute."""
        lines = [f"Score of {self.name}"]
        for name, rate in self.rates.items():
            interval = ", 95% from {:.2%} to {:.2%}".format(*rate.interval) if rate.interval else ""
            lines.append(f"  {name:17}{rate.value:7.2%}  ({rate.errors:,} of {rate.total:,}{interval})")
        printer.text("\n".join(lines))

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as plain data.

        Returns:
            What `jvs score --json` prints for one system.
        """
        breakdown = {
            column: {value: score._figures() for value, score in scores.items()}
            for column, scores in self.breakdown.items()
        }
        ends = {"missing": self.missing, "unused": self.unused, "breakdown": breakdown}
        return {"name": self.name, **self._figures(), **ends, "signature": self.signature}

    def per_utterance(self) -> list[UtteranceScore]:
        """Give each utterance's counts and alignment. They are made on each call, so keep the list.

        Returns:
            An UtteranceScore for each reference, in order.

        Raises:
            InputError: This Score, or a term of this sum, was built from figures alone.
        """
        selections = self._required_counts().selections()
        return [score for selection in selections for score in utterance_scores(selection, self.rates)]

    def with_intervals(self, *, resamples: int = 1000, seed: int = 0) -> "Score":
        """Compute the 95% intervals, which a sum lacks.

        Args:
            resamples: How many times the utterances are resampled; 0 for no intervals.
            seed: Of the resampling.

        Returns:
            A copy with the intervals that scoring these utterances in one call gives, breakdowns included.

        Raises:
            InputError: An argument is out of range, or the Score was built from figures alone.
        """
        sampling, counts = Sampling(resamples, seed), self._required_counts()
        sampling.check()
        rates = {name: resampled_rate(*counts.errors_and_totals(name), sampling) for name in self.rates}
        breakdown = {
            column: {
                key: score.with_intervals(resamples=resamples, seed=seed) for key, score in scores.items()
            }
            for column, scores in self.breakdown.items()
        }
        signature = with_sampling(self.signature, resamples=resamples, seed=seed)
        return replace(self, rates=rates, signature=signature, breakdown=breakdown)

    def __add__(self, other: "Score") -> "Score":
        from jvs.scoring.sums import add_scores  # which imports this module

        return add_scores(self, other) if isinstance(other, Score) else NotImplemented

    def __radd__(self, other: int) -> "Score":
        """`sum` starts from 0."""
        return self if isinstance(other, int) and other == 0 else NotImplemented

    def _required_counts(self) -> CountTree:
        if counts := counts_of(self):
            return counts
        raise InputError("this Score was built from figures alone, and has no utterances; score them again")

    def _figures(self) -> dict[str, Any]:
        rates = self.rates.items()
        return {
            "utterances": self.utterances,
            **{name: rate.value for name, rate in rates},
            "substitutions": self.substitutions,
            "deletions": self.deletions,
            "insertions": self.insertions,
            "matched": self.matched,
            **({"error_kinds": self.error_kinds} if self.error_kinds else {}),
            "errors": {name: rate.errors for name, rate in rates},
            "totals": {name: rate.total for name, rate in rates},
            "intervals": {name: list(rate.interval) for name, rate in rates if rate.interval},
        }


def counts_of(score: Score) -> CountTree | None:
    """None for a Score that was built by hand, or pickled by a release that kept no utterances."""
    return vars(score).get("_counts")


@dataclass(frozen=True, slots=True)
class Difference:
    """How a system differs from the baseline in one metric, on the same references.

    Attributes:
        baseline: The first system's name.
        system: The name of the system that is tested against it.
        metric: The rate's name, as in `Score.rates`.
        value: The system's rate less the baseline's, so below zero is better.
        interval: The 95% paired bootstrap interval of `value`, or None if nothing was resampled.
        p_value: Two-sided, from swapping each utterance's two results at random; None likewise.
        better: How many utterances have fewer errors than the baseline's.
        worse: How many have more.
    """

    baseline: str
    system: str
    metric: str
    value: float
    interval: tuple[float, float] | None
    p_value: float | None
    better: int
    worse: int


@dataclass(frozen=True)
class Comparison:
    """Systems scored on the same references, and each later one tested against the first.

    Attributes:
        systems: Each system's Score, in the order given.
        differences: A Difference for each later system and each rate that it shares with the first.
        signature: The version and the settings, as in each Score.
        notices: Every system's notices, each once.
    """

    systems: list[Score]
    differences: list[Difference]
    signature: str
    notices: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as plain data.

        Returns:
            What `jvs score --json` prints. For one system, that is its Score's `to_dict()`.
        """
        if len(self.systems) == 1:
            return self.systems[0].to_dict()
        return {
            "systems": [score.to_dict() for score in self.systems],
            "differences": list(map(asdict, self.differences)),
            "signature": self.signature,
        }
