"""Score systems against references."""

import threading
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from jvs.errors import InputError, option
from jvs.formats.files.streams import StrPath
from jvs.parallel import available_jobs
from jvs.scoring.counts import Counts
from jvs.scoring.joining import Joined
from jvs.scoring.lenient_pieces import LONGEST_WHOLE
from jvs.scoring.measure import measure
from jvs.scoring.metrics import BY_NAME
from jvs.scoring.recordings.pairing import pair_sides
from jvs.scoring.results import Comparison
from jvs.scoring.sides import Side
from jvs.scoring.signatures import make_signature
from jvs.scoring.statistics import Sampling
from jvs.scoring.summary import differences, find_groups, summarize

if TYPE_CHECKING:
    from jvs.scoring.model_metrics import ScoringModel

_SHOWN_IDS = 3


@dataclass(frozen=True)
class Settings:
    metrics: tuple[str, ...]
    raw: bool = False
    identical_kana: bool = False
    model: StrPath | None = None
    by: Sequence[str] = ()
    resamples: int = 1000
    seed: int = 0
    jobs: int | None = 1  # None for the cores of the machine that scores
    join: bool = False
    ignore_fillers: bool = False

    def __post_init__(self) -> None:
        self.sampling.check()
        if self.raw and self.ignore_fillers:
            both = option("raw", True) + " compares every character, so it cannot take "
            raise InputError(both + option("ignore_fillers", True) + "; leave one out")
        if self.jobs is not None and self.jobs < 1:
            raise InputError(f"jobs must be at least 1, not {self.jobs}")

    @property
    def sampling(self) -> Sampling:
        return Sampling(self.resamples, self.seed)


class ModelLoader:
    """Opens the model that some settings need, once, when it is first asked for. It pickles unopened."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._lock = settings, threading.Lock()
        self._model: ScoringModel | None = None

    def load(self) -> "ScoringModel | None":
        """None if no metric needs a model."""
        metrics = [BY_NAME[name] for name in self._settings.metrics]
        if self._model is None and any(metric.needs_model for metric in metrics):
            from jvs.scoring.model_metrics import ScoringModel

            with self._lock:
                if self._model is None:  # another thread may have opened it while this one waited
                    self._model = ScoringModel(
                        self._settings.model,
                        identical_kana=self._settings.identical_kana,
                        needs_respellings=any(metric.needs_respellings for metric in metrics),
                    )
        return self._model

    def __reduce__(self) -> tuple[Any, ...]:
        return ModelLoader, (self._settings,)


@dataclass(frozen=True)
class Scored:
    """A comparison, with all that the reports show of each utterance."""

    comparison: Comparison
    references: Side
    counts: dict[str, Counts]
    raw: bool


def score_sides(
    references: Side, systems: Mapping[str, Side], settings: Settings, loader: ModelLoader | None = None
) -> Scored:
    """`loader` is for callers that keep the model open between calls."""
    loader = loader or ModelLoader(settings)
    references, paired, joined_by = pair_sides(
        references,
        list(systems.values()),
        join=settings.join,
        raw=settings.raw,
        load_model=loader.load,
    )
    joined = dict(zip(systems, paired, strict=True))
    groups = find_groups(references, settings.by)
    model = loader.load()
    metrics, jobs = [BY_NAME[name] for name in settings.metrics], settings.jobs or available_jobs()
    fillers = None
    if settings.ignore_fillers:
        from jvs.scoring.fillers import Fillers  # its patterns take 20 ms to compile

        fillers = Fillers.of(references, systems.values())
    counts = measure(references, joined, metrics, model, raw=settings.raw, jobs=jobs, fillers=fillers)
    signature = make_signature(
        model.signature if model else "none",
        settings.sampling,
        raw=settings.raw,
        ignore_fillers=settings.ignore_fillers,
        identical_kana=settings.identical_kana,
        joined_by=joined_by,
    )
    first = next(iter(counts.values()))
    shared_notices = [*references.notices, *_empty_references(references, first)]
    shared_notices += [] if joined_by else _long_references(references, first)
    scores = []
    for name, side in systems.items():
        pairs = joined[name]
        notices = [*shared_notices, *side.notices, *_unpaired(side, pairs)]
        score = summarize(counts[name], groups, settings.sampling, signature)
        scores.append(replace(score, missing=pairs.missing, unused=pairs.unused, notices=notices))
    notices = list(dict.fromkeys(notice for score in scores for notice in score.notices))
    comparison = Comparison(scores, list(differences(counts, settings.sampling)), signature, notices)
    return Scored(comparison, references, counts, settings.raw)


def _empty_references(references: Side, counts: Counts) -> Iterator[str]:
    if len(empty := np.flatnonzero(counts.characters == 0)):
        ids = _listed([references.rows.ids[row] for row in empty.tolist()])
        yield f"{references.name}: empty references, where all that was recognized counts as inserted: {ids}"


def _long_references(references: Side, counts: Counts) -> Iterator[str]:
    if len(long := np.flatnonzero(counts.characters > LONGEST_WHOLE)):
        ids = _listed([references.rows.ids[row] for row in long.tolist()])
        yield (
            f"{references.name}: references of more than {LONGEST_WHOLE:,} characters, each of which is one "
            f"utterance to SER and the intervals: {ids}; "
            + option("join", True)
            + " cuts them into sentences"
        )


def _unpaired(side: Side, pairs: Joined) -> Iterator[str]:
    if pairs.missing:
        yield f"{side.name}: missing hypotheses, which count as empty: {_listed(pairs.missing)}"
    if pairs.unused:
        yield f"{side.name}: hypotheses without a reference, which are not scored: {_listed(pairs.unused)}"


def _listed(ids: Sequence[str]) -> str:
    shown = [*ids[:_SHOWN_IDS], "…"] if len(ids) > _SHOWN_IDS else ids
    return f"{len(ids):,} ({', '.join(shown)})"
