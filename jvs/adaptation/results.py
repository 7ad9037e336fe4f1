"""What adapting returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from jvs.adaptation.trial import ADAPTED, BASELINE, Trial
from jvs.scoring.results import Comparison, Score


@dataclass(frozen=True)
class Adaptation:
    """`weight` is the adaptation model's, and `chosen_by` is "cer", "perplexity" or "user".

    `comparison` has the eval scores: the baseline's, those at `weight`, and those at `ser_weight` if that
    differs. `sweep`, `held_out` and `curve` are as in results.json.
    """

    weight: float
    chosen_by: str
    ser_weight: float | None
    corpus: dict[str, Any]
    sweep: list[dict[str, float | None]] = field(repr=False)
    held_out: dict[str, float] | None = field(repr=False)
    comparison: Comparison | None = field(repr=False)
    curve: list[dict[str, float | None]] = field(repr=False)
    faults: dict[str, str] = field(default_factory=dict, repr=False)
    notices: list[str] = field(default_factory=list, repr=False)

    @property
    def baseline(self) -> Score | None:
        return self.comparison.systems[0] if self.comparison else None

    @property
    def adapted(self) -> Score | None:
        return self.comparison.systems[1] if self.comparison else None

    def to_dict(self) -> dict[str, Any]:
        """What results.json holds."""
        evaluation = None
        if self.comparison:
            systems = {
                score.name.lower().replace(" ", "_"): score.to_dict() for score in self.comparison.systems
            }
            evaluation = systems | {"differences": list(map(asdict, self.comparison.differences))}
        names = ("weight", "chosen_by", "ser_weight", "corpus", "held_out", "sweep", "curve", "faults")
        return {name: getattr(self, name) for name in names} | {"eval": evaluation}


def curve_rows(trials: list[Trial]) -> list[dict[str, float | None]]:
    """The baseline, then each trial. As in the paper, each rate is at the weight that dev chose for it."""
    rows = []
    for trial, system in [(trials[-1], BASELINE), *((trial, ADAPTED) for trial in trials)]:
        is_adapted, scores = system == ADAPTED, trial.scored.comparison.systems if trial.scored else None
        rows.append(
            {
                "sentences": trial.sentences * is_adapted,
                "weight": trial.weight * is_adapted,
                "ser_weight": trial.ser_weight and trial.ser_weight * is_adapted,
                "ser": scores[-is_adapted].ser if scores else None,
                "cer": scores[is_adapted].cer if scores else None,
                "perplexity": trial.fit[is_adapted] if trial.fit else None,
            }
        )
    return rows
