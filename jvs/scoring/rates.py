"""An error rate, with the counts that it comes from."""

from dataclasses import dataclass

from jvs.jit import Array
from jvs.scoring import statistics
from jvs.scoring.statistics import Sampling


@dataclass(frozen=True, slots=True)
class Rate:
    """One metric's result.

    Attributes:
        value: `errors` over `total`, as a fraction. Insertions can take it above 1. If `total` is 0, it
            is the number of errors.
        errors: The wrong sentences, or the edits.
        total: The references' utterances, characters, kana or words, as the metric has it.
        interval: The 95% bootstrap interval of `value`, or None if nothing was resampled.
    """

    value: float
    errors: int
    total: int
    interval: tuple[float, float] | None


def plain_rate(errors: int, total: int, interval: tuple[float, float] | None = None) -> Rate:
    return Rate(errors / max(total, 1), errors, total, interval)


def resampled_rate(errors: Array, totals: Array, sampling: Sampling) -> Rate:
    """From counts by utterance."""
    interval = statistics.interval(errors, totals, sampling) if sampling.resamples else None
    return plain_rate(int(errors.sum()), int(totals.sum()), interval)
