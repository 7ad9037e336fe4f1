"""Score recognizer output in one call."""

from collections.abc import Iterable, Sequence

from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import ReadOptions
from jvs.jobs.score_job import ScoreJob, Systems
from jvs.scoring.results import Comparison, Score
from jvs.scoring.sides import Sentences


def score(
    references: Sentences,
    hypotheses: Sentences | None = None,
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
) -> Score:
    """Score one system's hypotheses against the references.

    Each call opens the model. To score many times, make a Scorer.

    Args:
        references: A file's path, a list of sentences, a mapping from ids to sentences, or a table such as
            a data frame. A sentence is a text, a (text, reading) pair or a Transcript. A str is a path.
        hypotheses: In any of the same forms, or the path of lattices. They are joined to the references by
            id if both sides have ids, and otherwise in order. None if `references` holds both sides.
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

    Returns:
        The rates with their intervals, and each utterance's results.

    Raises:
        InputError: A setting is out of range, a side cannot be read, or the sides cannot be paired.
        ModelError: The model is missing or damaged.
    """
    job = ScoreJob.create(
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
    return job.score(references, hypotheses)


def compare_systems(
    references: Sentences,
    systems: Systems | None = None,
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
    utterances: StrPath | None = None,
    alignments: StrPath | None = None,
    html: StrPath | None = None,
) -> Comparison:
    """Score several systems on the same references, and test each later one against the first.

    This is the call behind `jvs score`.

    Args:
        references: A file's path, a list of sentences, a mapping from ids to sentences, or a table such as
            a data frame. A sentence is a text, a (text, reading) pair or a Transcript. A str is a path.
        systems: Each system's hypotheses, in any form that `score` takes, in a list or by name. The first
            is the baseline. None if `references` holds both sides.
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
        utterances: Where to write each utterance's counts as TSV; "-" is standard output.
        alignments: Where to write the alignments that have errors.
        html: Where to write a report as one page.

    Returns:
        Each system's Score, and the differences with their intervals and p-values.

    Raises:
        InputError: A setting is out of range, a side cannot be read, or the sides cannot be paired.
        ModelError: The model is missing or damaged.
        OutputError: A report cannot be written.
    """
    job = ScoreJob.create(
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
    return job.compare(references, systems, utterances, alignments, html)
