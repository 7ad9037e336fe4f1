"""What scoring returns."""

from dataclasses import asdict, dataclass, field
from typing import Any


@dataclass(frozen=True, slots=True)
class Rate:
    """`errors` over `total`, as a fraction, with its 95% interval if there are resamples."""

    value: float
    errors: int
    total: int
    interval: tuple[float, float] | None


def _value_of(metric: str) -> Any:
    def value(score: "Score") -> float | None:
        return score.rates[metric].value if metric in score.rates else None

    return property(value, doc=f"`rates[{metric!r}].value`, or None if that was not measured.")


@dataclass(frozen=True)
class Score:
    """One system's rates over a set of utterances."""

    name: str
    utterances: int
    #: By metric; N-best input adds `oracle_cer` and so on.
    rates: dict[str, Rate]
    substitutions: int
    deletions: int
    insertions: int
    #: How many sentences were right by `spelling`, and with `ser` by `pronunciation` and as `inferred`.
    matched: dict[str, int]
    signature: str
    #: The ids of the references that had no hypothesis, and of the hypotheses that had no reference.
    missing: list[str] = field(default_factory=list, repr=False)
    unused: list[str] = field(default_factory=list, repr=False)
    #: For each column that was asked for, a score for each of its values.
    breakdown: dict[str, dict[str, "Score"]] = field(default_factory=dict, repr=False)
    notices: list[str] = field(default_factory=list, repr=False)

    ser = _value_of("ser")
    ser_orthographic = _value_of("ser_orthographic")
    cer = _value_of("cer")
    lenient_cer = _value_of("lenient_cer")
    kana_error_rate = _value_of("kana_error_rate")
    wer = _value_of("wer")

    def to_dict(self) -> dict[str, Any]:
        """What `jvs score --json` prints for one system."""
        breakdown = {
            column: {value: score._figures() for value, score in scores.items()}
            for column, scores in self.breakdown.items()
        }
        ends = {"missing": self.missing, "unused": self.unused, "breakdown": breakdown}
        return {"name": self.name, **self._figures(), **ends, "signature": self.signature}

    def _figures(self) -> dict[str, Any]:
        rates = self.rates.items()
        return {
            "utterances": self.utterances,
            **{name: rate.value for name, rate in rates},
            "substitutions": self.substitutions,
            "deletions": self.deletions,
            "insertions": self.insertions,
            "matched": self.matched,
            "errors": {name: rate.errors for name, rate in rates},
            "totals": {name: rate.total for name, rate in rates},
            "intervals": {name: list(rate.interval) for name, rate in rates if rate.interval},
        }


@dataclass(frozen=True, slots=True)
class Difference:
    """`system`'s rate less `baseline`'s, so below zero is better. `better` and `worse` count utterances."""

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
    """Systems scored on the same references, and each later one tested against the first."""

    systems: list[Score]
    differences: list[Difference]
    signature: str
    notices: list[str] = field(default_factory=list)

    def to_dict(self) -> dict[str, Any]:
        """What `jvs score --json` prints."""
        if len(self.systems) == 1:
            return self.systems[0].to_dict()
        return {
            "systems": [score.to_dict() for score in self.systems],
            "differences": list(map(asdict, self.differences)),
            "signature": self.signature,
        }
