"""What adapting returns."""

from dataclasses import asdict, dataclass, field
from typing import Any

from jvs.adaptation.trial import Trial
from jvs.errors import for_command_line
from jvs.scoring.results import Comparison, Score


@dataclass(frozen=True)
class Adaptation:
    """What `adapt` found.

    Without a model there is no LM to weigh, and `weight` is 1. Then `corpus` has `sentences`, `tokens`,
    `listed_words` and `left_out`; `sweep` has `min_confidence`, `score_weight`, the dev `cer`, and the CER by
    which the dev references are `spoiled`; and `curve` has `sentences`, `ser`, `cer` and `lenient_cer`.

    Attributes:
        weight: The new LM's weight in `adapted.arpa`.
        chosen_by: "cer", "perplexity", "user" or "default".
        ser_weight: The weight that is best for SER on dev, or None without dev lattices.
        corpus: The fields of the `CorpusSummary`, without its notices.
        sweep: For each weight from 0 to 1, a dict of `weight` and the dev `perplexity`, `ser` and `cer`. What
            was not measured is None.
        held_out: The perplexities and OOV rates of the baseline and the mixture on held-out text, or None if
            the corpus was too small to hold any out.
        comparison: The eval scores of the baseline, of `weight`, and of `ser_weight` if that differs. None
            without `eval`.
        curve: With `curve=True`, a dict for the baseline and for each size of corpus: `sentences`, `weight`,
            `ser_weight`, `ser`, `cer` and `perplexity`.
        faults: By id, why a lattice could not be used.
        notices: Remarks for the user, which the command prints on standard error.
        settings: Without a model: the `closed`, `min_confidence` and `score_weight` that correcting will use.
        terms: Without a model: the domain's most telling terms, as in `hotwords.txt`.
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
    settings: dict[str, Any] = field(default_factory=dict)
    terms: list[str] = field(default_factory=list, repr=False)

    @property
    def baseline(self) -> Score | None:
        """The eval `Score` before adapting, or None without `eval`."""
        return self.comparison.systems[0] if self.comparison else None

    @property
    def adapted(self) -> Score | None:
        """The eval `Score` at `weight`, or None without `eval`."""
        return self.comparison.systems[1] if self.comparison else None

    def to_dict(self) -> dict[str, Any]:
        """Give the figures as plain data.

        Returns:
            What `results.json` holds.
        """
        evaluation = None
        if self.comparison:
            systems = {
                score.name.lower().replace(" ", "_"): score.to_dict() for score in self.comparison.systems
            }
            evaluation = systems | {"differences": list(map(asdict, self.comparison.differences))}
        names: tuple[str, ...] = ("weight", "chosen_by", "ser_weight", "corpus", "held_out", "sweep", "curve")
        names += ("settings", "terms") if self.settings else ()
        faults = {name: for_command_line(why) for name, why in self.faults.items()}
        return {name: getattr(self, name) for name in names} | {"faults": faults, "eval": evaluation}


def curve_rows(trials: list[Trial]) -> list[dict[str, float | None]]:
    """The baseline, then each trial. As in Iso et al., each rate is at the weight that dev chose for it."""
    return [_baseline_row(trials[-1]), *map(_adapted_row, trials)]


def _baseline_row(trial: Trial) -> dict[str, float | None]:
    score = trial.scored.comparison.systems[0] if trial.scored else None
    return {
        "sentences": 0,
        "weight": 0.0,
        "ser_weight": None if trial.ser_weight is None else 0.0,
        "ser": score.ser if score else None,
        "cer": score.cer if score else None,
        "perplexity": trial.fit.baseline_perplexity if trial.fit else None,
    }


def _adapted_row(trial: Trial) -> dict[str, float | None]:
    scores = trial.scored.comparison.systems if trial.scored else None
    return {
        "sentences": trial.sentences,
        "weight": trial.weight,
        "ser_weight": trial.ser_weight,
        "ser": scores[-1].ser if scores else None,  # the last system has the weight that is best for SER
        "cer": scores[1].cer if scores else None,
        "perplexity": trial.fit.adapted_perplexity if trial.fit else None,
    }
