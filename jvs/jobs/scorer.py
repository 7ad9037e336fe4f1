"""Score many times with one open model."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import ReadOptions, Sentence, Transcript
from jvs.jobs.score_job import ScoreJob, Systems
from jvs.scoring.one_pair import PairScorer
from jvs.scoring.results import Comparison, Score
from jvs.scoring.sides import Sentences


class Scorer:
    """Scores hypotheses against references, with the model opened once.

    Threads may share one. It pickles as its settings, so it can be sent to a worker process, which opens
    the model when it first scores.

    Args:
        metrics: Names in a list or with commas between them, or "all". docs/score.md and `jvs score --help`
            list them. The default is `ser`, `ser_orthographic`, `cer` and `lenient_cer`.
        raw: Compare the characters as they are, spaces and punctuation too.
        ignore_fillers: Fillers, word fragments and sclite's optional words count on neither side.
        identical_kana: Two readings match only if their kana are the same, not just equivalent.
        join: The rows are segments of longer recordings, which the two sides may cut differently. Subtitle
            and segment files are joined without it.
        model: A folder made by `build_model`, or None for the default model.
        by: A column of the references, or several, to break the rates down by.
        resamples: How many times the utterances are resampled for intervals and tests; 0 for none.
        seed: Of the resampling.
        jobs: Threads to use. The default is the cores, up to 4.
        reference_options: How to read the references, where that is not detected.
        hypothesis_options: The same for the hypotheses.

    Raises:
        InputError: There is no such metric, or a setting is out of range.
        ModelError: A metric needs the model, and it is missing or damaged.
    """

    def __init__(
        self,
        *,
        metrics: str | Iterable[str] | None = None,
        raw: bool = False,
        ignore_fillers: bool = False,
        identical_kana: bool = False,
        join: bool = False,
        model: StrPath | None = None,
        by: str | Sequence[str] = (),
        resamples: int = 1000,
        seed: int = 0,
        jobs: int | None = None,
        reference_options: ReadOptions | None = None,
        hypothesis_options: ReadOptions | None = None,
    ) -> None:
        if model is not None:
            model = Path(model).absolute()  # a copy may be unpickled in another working directory
        self._job = ScoreJob.create(
            metrics=metrics,
            raw=raw,
            ignore_fillers=ignore_fillers,
            identical_kana=identical_kana,
            join=join,
            model=model,
            by=by,
            resamples=resamples,
            seed=seed,
            jobs=jobs,
            reference_options=reference_options,
            hypothesis_options=hypothesis_options,
        )
        self._job.loader.load()

    def score(self, references: Sentences, hypotheses: Sentences | None = None) -> Score:
        """Score one system's hypotheses, as `jvs.score` does.

        Args:
            references: A file's path, a list of sentences, a mapping from ids to sentences, or a table such
                as a data frame. A sentence is a text, a (text, reading) pair or a Transcript. A str is a
                path.
            hypotheses: In any of the same forms, or the path of lattices. They are joined to the references
                by id if both sides have ids, and otherwise in order. None if `references` holds both sides.

        Returns:
            The rates with their intervals, and each utterance's results.

        Raises:
            InputError: A side cannot be read, or the sides cannot be paired.
        """
        return self._job.score(references, hypotheses)

    def pair(self, reference: Sentence, hypothesis: Sentence) -> Score:
        """Score one utterance, without intervals. For many utterances, `score` is much faster.

        Args:
            reference: A text, a (text, reading) tuple or a Transcript. A str is a text, never a path.
            hypothesis: The same.

        Returns:
            What `score([reference], [hypothesis])` gives with `resamples=0`. Such Scores add up.

        Raises:
            InputError: An argument is not one sentence, or the reference lacks a column in `by`.
        """
        said, heard = _text_and_reading(reference), _text_and_reading(hypothesis)
        if said and heard and self._pair_scorer and (score := self._pair_scorer.score(*said, *heard)):
            return score
        for sentence in (reference, hypothesis):
            _check_one_sentence(sentence)
        job = replace(self._job, settings=replace(self._job.settings, resamples=0))
        return job.score([reference], [hypothesis])

    def compare(
        self,
        references: Sentences,
        systems: Systems | None = None,
        *,
        utterances: StrPath | None = None,
        alignments: StrPath | None = None,
        html: StrPath | None = None,
    ) -> Comparison:
        """Score several systems and test each later one against the first, as `jvs.compare_systems` does.

        Args:
            references: In any form that `score` takes.
            systems: Each system's hypotheses, in any form that `score` takes, in a list or by name. The first
                is the baseline. None if `references` holds both sides.
            utterances: Where to write each utterance's counts as TSV; "-" is standard output.
            alignments: Where to write the alignments that have errors.
            html: Where to write a report as one page.

        Returns:
            Each system's Score, and the differences with their intervals and p-values.

        Raises:
            InputError: A side cannot be read, or the sides cannot be paired.
            OutputError: A report cannot be written.
        """
        return self._job.compare(references, systems, utterances, alignments, html)

    @cached_property
    def _pair_scorer(self) -> PairScorer | None:
        job = self._job
        has_options = not job.reference_options == job.hypothesis_options == ReadOptions()
        if has_options or not PairScorer.takes(job.settings):
            return None
        return PairScorer(job.settings, job.loader.load())

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_pair_scorer"}


def _text_and_reading(sentence: object) -> tuple[str, str] | None:
    """None for what only the reader of rows understands, such as a Transcript with its id."""
    if type(sentence) is str:
        return sentence, ""
    if type(sentence) is tuple and len(sentence) == 2:
        text, reading = sentence
        if type(text) is str and (reading is None or type(reading) is str):
            return text, reading or ""
    return None


def _check_one_sentence(sentence: object) -> None:
    """A list of two sentences would otherwise pass as a text and its reading."""
    if not (isinstance(sentence, str | Transcript) or (isinstance(sentence, tuple) and len(sentence) == 2)):
        raise InputError(
            f"pair takes a text, a (text, reading) tuple or a Transcript, not {sentence!r:.60}; "
            "for a file or several sentences, call score"
        )
