"""Build an adaptation corpus."""

import os
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, Literal

from jvs.adaptation.corpus import CorpusMaker, Sentence
from jvs.adaptation.corpus_files import (
    NEW_LEXICON,
    REVIEW,
    Tally,
    convert_to_parquet,
    write_corpus,
    write_new_words,
)
from jvs.adaptation.selection import HeldOut, Selection, Selector
from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.corrections.applying import Corrections
from jvs.formats.corrections.keeping import replacing_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.column_names import SOURCE_COLUMN
from jvs.formats.tables.review_sheet import ReviewSheet, open_review_sheet
from jvs.formats.transcripts.parquet import arrow
from jvs.formats.transcripts.reader import ReadOptions, Rows, name_of, path_of
from jvs.jobs.paths import as_inputs, as_paths, check_beside, check_distinct, check_outside
from jvs.jobs.reviewing import count_still_flagged, write_flagged
from jvs.model.recognizer import Conventions
from jvs.normalization.batches import BatchNormalizer
from jvs.normalization.records import MAX_DOUBT
from jvs.normalization.results import Results
from jvs.reports.review_page import LEFT_OUT, ReviewPage, describe_left_out


@dataclass(frozen=True)
class CorpusSummary:
    """What `build_corpus` wrote.

    Attributes:
        sentences: How many lines the corpus has.
        tokens: How many tokens, with each row counted as often as a query log says.
        new_words: How many distinct words the model lacks.
        new_tokens: How many of the tokens are such words.
        counts: How many of the normalized rows have each status.
        left_out: How many rows are not in the corpus, by cause, such as "flagged" or "excluded_by_id".
        notices: Remarks for the user, which the command prints on standard error.
        corrections: With sheets of corrections, how many rows were "corrected", "confirmed" and "dropped",
            and how many of the first two are "still_flagged".
        unapplied: Why a correction was not applied, by its sheet and line.
    """

    sentences: int
    tokens: int
    new_words: int
    new_tokens: int
    counts: dict[str, int]
    left_out: dict[str, int]
    notices: list[str] = field(default_factory=list, repr=False)
    corrections: dict[str, int] = field(default_factory=dict, repr=False)
    unapplied: dict[str, str] = field(default_factory=dict, repr=False)


def build_corpus(
    sources: StrPath | Sequence[StrPath] | Rows,
    output: StrPath,
    *,
    model: StrPath | None = None,
    exclude: StrPath | Sequence[StrPath] | Rows = (),
    exclude_text: bool = False,
    include_predicted: bool = False,
    count_column: str | int | None = None,
    min_confidence: float | None = None,
    confidence_column: str | int | None = None,
    sample: int | None = None,
    seed: int = 0,
    large_kana: bool = False,
    jobs: int = 1,
    read_options: ReadOptions | None = None,
    to: Literal["text", "parquet"] = "text",
    spark: Any = None,
    max_doubt: float = MAX_DOUBT,
    corrections: StrPath | Sequence[StrPath] | None = (),
    agree: StrPath | Rows | None = None,
    max_error: float = 0,
) -> CorpusSummary:
    """Write the accepted rows' tokens, and their new words, to a folder, as `jvs corpus` does.

    Args:
        sources: A file of transcripts, a table in memory as for `Normalizer.normalize_all`, or a list of
            those.
        output: The folder to write. It is replaced whole.
        model: A folder made by `build_model`, or None for the default model.
        exclude: Transcripts or lists of ids, as files or tables. Rows with their ids are left out.
        exclude_text: Also leave out the rows that have the text of a held-out utterance.
        include_predicted: Keep the rows that have no reading.
        count_column: The column of a query log's counts, by its name or its number from 1, if it is not
            detected.
        min_confidence: Keep automatic transcripts only from this confidence.
        confidence_column: The column of those confidences, if it is not detected.
        sample: Keep this many accepted rows, drawn at random.
        seed: Of that draw.
        large_kana: Accept readings without small kana, as in トウキヨウ.
        jobs: How many threads search. The output is the same for any number.
        read_options: How to read the transcripts, where that is not detected.
        to: "text" for `corpus.txt`, or "parquet" for `corpus.parquet`.
        spark: A master's URL or a SparkSession, to run on Spark. The input must then be in files.
        max_doubt: Flag a row whose reading is a slip with a higher probability than this. 1 turns the check
            off.
        corrections: A reviewed sheet to apply to the input, or a list of them, of which the later wins.
        agree: A second system's transcripts of the same speech, or its subtitles, as a file or a table. Only
            rows that agree with them up to spelling are kept, and no repetition loop or stock hallucination.
        max_error: The lenient CER, from 0 to 1, up to which a row still agrees.

    Returns:
        A `CorpusSummary`.

    Raises:
        InputError: An input cannot be read, the arguments do not go together, or no row is left.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: The folder cannot be written, or holds files that jvs did not write.
    """
    given, excluded, options = as_inputs(sources), as_inputs(exclude), read_options or ReadOptions()
    paths = list(map(path_of, given))
    if exclude_text and not excluded:
        cause = option("exclude_text") + " does nothing without " + option("exclude")
        raise InputError(cause + "; name the dev and eval references")
    selection = Selection(
        excluded,
        exclude_text,
        include_predicted,
        count_column,
        min_confidence,
        confidence_column,
        sample,
        seed,
        agree,
        max_error,
    )
    sheets = [] if corrections is None else as_paths(corrections)
    inputs = [*paths, *map(path_of, excluded), path_of(agree), options.readings, *sheets]
    check_distinct(inputs, {})
    check_outside(inputs, output, option("output"))
    check_beside([*paths, path_of(agree)], {option("output"): output})
    if spark is not None and agree is not None:
        cause = option("agree") + " joins whole files on one machine, so it does not run on Spark"
        raise InputError(cause + "; leave out " + option("spark") + ", and give " + option("jobs"))
    if spark is not None and (jobs != 1 or "://" in os.fspath(output)):
        remedy = (
            "leave out " + option("jobs") + ", and give " + option("output") + " a folder on this machine"
        )
        raise InputError("with " + option("spark") + ", " + remedy)
    if spark is not None and None in paths:
        raise InputError("Spark reads files, not rows in memory; write them as Parquet, or leave out spark")
    if to not in ("text", "parquet"):
        raise InputError(f"there is no corpus format {to!r}; choose text or parquet")
    if to == "parquet":
        arrow()
    with replacing_folder(output, "corpus", REVIEW) as folder, ExitStack() as cluster:
        reviewed = Corrections(sheets, list(map(name_of, given)))
        normalizer = BatchNormalizer(model, large_kana=large_kana, max_doubt=max_doubt)
        job = CorpusJob(normalizer, selection, HeldOut(given), options, reviewed)
        if spark is not None:
            from jvs.cluster.session import open_spark
            from jvs.cluster.shipping import ship
            from jvs.jobs.corpus_on_spark import write_on_spark

            session = cluster.enter_context(open_spark(spark))
            job.write_elsewhere = partial(
                write_on_spark, session, ship(session, model, large_kana=large_kana, max_doubt=max_doubt)
            )
        summary = job.run(given, folder, "report.html", jobs)
        if to == "parquet":
            convert_to_parquet(folder)
        return summary


class CorpusJob:
    def __init__(
        self,
        normalizer: BatchNormalizer,
        selection: Selection,
        held_out: HeldOut,
        options: ReadOptions,
        corrections: Corrections,
    ) -> None:
        self._batches, self._selection = normalizer, selection
        self._selector = Selector(selection, held_out, options, corrections)
        self._conventions = (
            recognizer.conventions if (recognizer := normalizer.model.recognizer) else Conventions()
        )
        self._bad_numbers, self._first_bad_number = 0, ""
        self.write_elsewhere: Callable[[Sequence[StrPath], Selector, CorpusMaker, Path], Tally] | None = None

    def run(
        self,
        paths: Sequence[StrPath | Rows],
        folder: Path,
        report: str,
        jobs: int,
        keep: Callable[[Sentence], None] | None = None,
    ) -> CorpusSummary:
        """`keep` is shown each sentence of the corpus."""
        if not paths:
            raise InputError("there is no input; name a file of transcripts")
        names = ["standard input" if name == "-" else Path(name).name for name in map(name_of, paths)]
        title = f"{names[0]} and {len(names) - 1} more" if len(names) > 1 else names[0]
        page = ReviewPage(title, folder / report)
        with ExitStack() as files:
            review = _Review(files, folder / REVIEW, page, names_files=bool(paths[1:]))

            def see(results: Results, path: str) -> None:
                count_still_flagged(results, self._selector.applied)
                self._count_bad_numbers(results, path)
                review.add(results, path, self._selector.columns[path])

            maker = CorpusMaker(self._batches, self._selection.seed, see)
            if self.write_elsewhere:
                tally = self.write_elsewhere(paths, self._selector, maker, folder)
            else:
                sentences = maker.sentences(self._selector.offered(paths, jobs), jobs, self._selection.sample)
                tally = write_corpus(_shown(sentences, keep) if keep else sentences, folder)
        summary = self._summary(tally, maker, paths)
        write_new_words(tally.new_words, self._conventions, folder)
        page.add_new_words(Counter({word[1:]: count for word, count in tally.new_words.items()}))
        with open_output(folder / report) as stream:
            stream.write(page.render(summary.counts, summary).encode("utf-8", "replace"))
        return summary

    def _count_bad_numbers(self, results: Results, path: str) -> None:
        problems = results.rows.problems
        if bad := [index for index, problem in problems.items() if kind_of(problem) is Kind.BAD_NUMBER]:
            self._first_bad_number = self._first_bad_number or f"{path}: {problems[min(bad)]}"
            self._bad_numbers += len(bad)

    def _summary(self, tally: Tally, maker: CorpusMaker, paths: Sequence[StrPath | Rows]) -> CorpusSummary:
        counted = self._selector.left_out + maker.left_out
        left_out = {reason: counted[reason] for reason in LEFT_OUT if counted[reason]}
        if not tally.sentences:
            causes = describe_left_out(left_out)
            if self._bad_numbers:
                causes += f" ({self._first_bad_number})"
            raise InputError(
                "no row is left for the corpus: " + (causes or "there are none"),
                None if paths[1:] else path_of(paths[0]),
            )
        report = self._selector.corrections.report(self._selector.applied)
        notices = [*self._selector.notices, *report.notices]
        if self._bad_numbers:
            notices.append(
                f"{self._first_bad_number}. Rows left out for such a cell, and listed in {REVIEW}: "
                f"{self._bad_numbers:,}"
            )
        if (self._selection.sample or 0) > tally.sentences:
            notices.append(f"There are only {tally.sentences:,} sentences, so the sample holds them all")
        if self._conventions.encoding != "utf-8":
            encoding = self._conventions.encoding.upper().replace("_", "-")
            notices.append(
                f"Your lexicon is in {encoding}, but {NEW_LEXICON} and the other files are in UTF-8"
            )
        new_words = len(tally.new_words), tally.new_words.total()
        return CorpusSummary(
            tally.sentences,
            tally.tokens,
            *new_words,
            maker.statuses,
            left_out,
            notices,
            report.counts,
            report.unapplied,
        )


class _Review:
    """Takes the flagged rows. The sheet has the first input's extra columns."""

    def __init__(self, files: ExitStack, path: Path, page: ReviewPage, *, names_files: bool) -> None:
        self._files, self._path, self._page, self._names_files = files, path, page, names_files
        self._sheet: ReviewSheet | None = None

    def add(self, results: Results, path: str, columns: list[str]) -> None:
        if self._names_files:
            results.rows.extras[SOURCE_COLUMN] = [os.fspath(path)] * len(results.rows)
            columns = list(dict.fromkeys([*columns, SOURCE_COLUMN]))
        self._sheet = self._sheet or self._files.enter_context(open_review_sheet(self._path, columns))
        write_flagged(self._sheet, results)
        self._page.add_flagged(results, path)


def _shown(sentences: Iterable[Sentence], show: Callable[[Sentence], None]) -> Iterator[Sentence]:
    for sentence in sentences:
        show(sentence)
        yield sentence
