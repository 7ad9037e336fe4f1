"""Score systems against references."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from jvs._version import __version__
from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.scoring.joining import Joined, join
from jvs.scoring.measure import Counts, measure
from jvs.scoring.metrics import WITHOUT_MODEL
from jvs.scoring.results import Comparison
from jvs.scoring.sides import Side
from jvs.scoring.statistics import Sampling
from jvs.scoring.summary import differences, find_groups, summarize

_SHOWN_IDS = 3
_MOST_RESAMPLES = 1_000_000


@dataclass(frozen=True)
class Settings:
    metrics: tuple[str, ...]
    raw: bool = False
    identical_kana: bool = False
    model: StrPath | None = None
    by: Sequence[str] = ()
    resamples: int = 1000
    seed: int = 0
    jobs: int = 1

    def __post_init__(self) -> None:
        if not 0 <= self.resamples <= _MOST_RESAMPLES:
            raise InputError(f"resamples must be from 0 to {_MOST_RESAMPLES:,}, not {self.resamples}")
        if self.seed < 0:
            raise InputError(f"the seed must not be negative, as {self.seed} is")


@dataclass(frozen=True)
class Scored:
    """A comparison, with all that the reports show of each utterance."""

    comparison: Comparison
    references: Side
    counts: dict[str, Counts]
    raw: bool


def score_sides(references: Side, systems: Mapping[str, Side], settings: Settings) -> Scored:
    joined = join(references, list(systems.values()))
    groups, with_model, model_name = find_groups(references, settings.by), None, "none"
    if not WITHOUT_MODEL.issuperset(settings.metrics):
        from jvs.scoring.model_metrics import ModelMetrics

        by_model = ModelMetrics(settings.model, settings.metrics, identical_kana=settings.identical_kana)
        with_model, model_name = by_model.measure, by_model.signature
    measured = measure(references, joined, settings.metrics, with_model, raw=settings.raw, jobs=settings.jobs)
    counts = dict(zip(systems, measured, strict=True))
    sampling, signature = Sampling(settings.resamples, settings.seed), _signature(settings, model_name)
    notices = [*references.notices, *_empty_references(references, measured[0])]
    scores = []
    for (name, side), pairs in zip(systems.items(), joined, strict=True):
        own = [*notices, *side.notices, *_unpaired(side, pairs)]
        score = summarize(name, counts[name], groups, sampling, signature)
        scores.append(replace(score, missing=pairs.missing, unused=pairs.unused, notices=own))
    told = list(dict.fromkeys(notice for score in scores for notice in score.notices))
    comparison = Comparison(scores, list(differences(counts, sampling)), signature, told)
    return Scored(comparison, references, counts, settings.raw)


def _signature(settings: Settings, model: str) -> str:
    parts = {
        "jvs": __version__,
        "cleaning": "raw" if settings.raw else "standard",
        "kana": "identical" if settings.identical_kana else "equivalent",
        "model": model,
        "resamples": settings.resamples,
        "seed": settings.seed,
    }
    return "|".join(f"{name}:{value}" for name, value in parts.items())


def _empty_references(references: Side, counts: Counts) -> Iterator[str]:
    if len(empty := np.flatnonzero(counts.characters == 0)):
        ids = _listed([references.rows.ids[row] for row in empty.tolist()])
        yield f"{references.name}: empty references, where all that was recognized counts as inserted: {ids}"


def _unpaired(side: Side, pairs: Joined) -> Iterator[str]:
    if pairs.missing:
        yield f"{side.name}: missing hypotheses, which count as empty: {_listed(pairs.missing)}"
    if pairs.unused:
        yield f"{side.name}: hypotheses without a reference, which are not scored: {_listed(pairs.unused)}"


def _listed(ids: Sequence[str]) -> str:
    return f"{len(ids):,} ({', '.join(ids[:_SHOWN_IDS])}{', …' * (len(ids) > _SHOWN_IDS)})"
