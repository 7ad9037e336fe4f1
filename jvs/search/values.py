"""NIST's term-weighted value: the mean over keywords of 1 - P(miss) - β P(false alarm)."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from jvs.errors import InputError, option
from jvs.scoring.statistics import Sampling, interval

BETA = 999.9
TOLERANCE = 0.5  # seconds from a hit's middle to an occurrence
_CURVE_POINTS = 40
Span = tuple[float, float]


class Detection(NamedTuple):
    utterance: str
    middle: float | None  # None without times
    score: float
    is_accepted: bool
    channel: str = ""  # empty if it is unknown
    span: Span | None = None

    @classmethod
    def at(cls, utterance: str, channel: str, span: Span, score: float, is_accepted: bool) -> "Detection":
        """Search writes a hit without times as ending at 0."""
        if not span[1]:
            return cls(utterance, None, score, is_accepted, channel)
        return cls(utterance, sum(span) / 2, score, is_accepted, channel, span)


class Judged(NamedTuple):
    """A keyword's occurrences, and each detection with whether it is one."""

    occurrences: int
    detections: list[tuple[Detection, bool]]


@dataclass(frozen=True)
class TermValue:
    """NIST's term-weighted value, over the keywords that occur in the reference.

    Attributes:
        keywords: How many keywords occur.
        occurrences: How often they do.
        hits: How many of the YES decisions are right.
        false_alarms: How many are wrong.
        atwv: The value of the decisions as they were made. 1 is perfect, and 0 is as good as finding nothing.
        interval: The 95% bootstrap interval of `atwv`, over keywords.
        mtwv: The value at the best single threshold.
        best_threshold: That threshold on the scores, or None if it is best to accept nothing.
        curve: Pairs of the false-alarm rate and the miss rate, as the threshold falls.
    """

    keywords: int
    occurrences: int
    hits: int
    false_alarms: int
    atwv: float
    interval: tuple[float, float]
    mtwv: float
    best_threshold: float | None
    curve: list[tuple[float, float]] = field(repr=False)


def judge(detections: Sequence[Detection], occurrences: Mapping[str, Sequence[Span | None]]) -> Judged:
    """The highest scores go first. One takes an occurrence from an earlier one that has another near.

    So the pairs are as many as can be, and then of the highest scores, whatever the decisions are.
    """
    taken: dict[str, dict[int, Detection]] = {name: {} for name in occurrences}
    judged = [
        (one, one.utterance in taken and _pair(one, occurrences[one.utterance], taken[one.utterance]))
        for one in sorted(detections, key=lambda one: (-one.score, not one.is_accepted))
    ]
    return Judged(sum(map(len, occurrences.values())), judged)


def _pair(new: Detection, spans: Sequence[Span | None], taken: dict[int, Detection]) -> bool:
    """Bipartite matching's augmenting path, breadth first."""
    if len(taken) >= len(spans):
        return False
    reached: dict[int, tuple[Detection, int | None]] = {}  # by whom, and the occurrence that it would leave
    waiting: list[tuple[Detection, int | None]] = [(new, None)]
    for one, left in waiting:
        near = [at for at, span in enumerate(spans) if at not in reached and _is_near(one.middle, span)]
        reached |= dict.fromkeys(near, (one, left))
        free = next((at for at in near if at not in taken), None)
        if free is not None:
            while free is not None:
                taken[free], free = reached[free]
            return True
        waiting += [(taken[at], at) for at in near]
    return False


def _is_near(middle: float | None, span: Span | None) -> bool:
    return span is None or middle is None or max(span[0] - middle, middle - span[1]) <= TOLERANCE + 1e-9


def term_value(keywords: Sequence[Judged], seconds: float) -> TermValue:
    trials = round(seconds)  # as in KWSEval
    if trials <= max(keyword.occurrences for keyword in keywords):
        remedy = "give " + option("seconds") + " or " + option("ecf")
        raise InputError(f"{seconds:g} s of speech is less than one for each occurrence; " + remedy)
    rows = [
        (number, one.score, one.is_accepted, is_right / occurrences, (not is_right) / (trials - occurrences))
        for number, (occurrences, detections) in enumerate(keywords)
        for one, is_right in detections
    ]
    numbers, scores, accepted, found, false = np.array(sorted(rows, key=lambda row: -row[1])).reshape(-1, 5).T
    values = np.bincount(numbers.astype(int), accepted * (found - BETA * false), len(keywords))
    is_last = np.diff(scores, append=-np.inf) != 0
    recalls, alarms = (np.append(0, column.cumsum()[is_last]) / len(keywords) for column in (found, false))
    best = int(np.argmax(recalls - BETA * alarms))
    shown = np.unique(np.append(np.geomspace(1, len(recalls), _CURVE_POINTS).round().astype(int) - 1, best))
    low, high = interval(
        (1e6 * (1 - values)).round().astype(np.int64), np.full(len(values), 10**6), Sampling(1000, 0)
    )
    return TermValue(
        len(keywords),
        sum(keyword.occurrences for keyword in keywords),
        int(np.count_nonzero(accepted * found)),
        int(np.count_nonzero(accepted * false)),
        float(values.mean()),
        (1 - high, 1 - low),
        float(recalls[best] - BETA * alarms[best]),
        float(scores[is_last][best - 1]) if best else None,
        list(zip(alarms[shown].tolist(), (1 - recalls[shown]).tolist(), strict=True)),
    )
