"""Normalize a file of transcripts."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager, nullcontext
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from jvs.errors import InputError, option
from jvs.formats.corrections.applying import Corrections
from jvs.formats.corrections.keeping import replacing_sheet
from jvs.formats.corrections.report import Applied
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.transcripts import parquet
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    TranscriptBatch,
    TranscriptReader,
    name_of,
    open_transcripts,
    rows_in_memory,
)
from jvs.jobs.paths import Outputs, as_paths, check_beside, check_distinct
from jvs.jobs.reviewing import count_still_flagged, write_flagged
from jvs.normalization.batches import BatchNormalizer, EngineName
from jvs.normalization.output.ranking import ranked_rows
from jvs.normalization.output.spreadsheets import writing_workbook
from jvs.normalization.output.writer import BatchOutline, Format, Writer, format_for, name_notices
from jvs.normalization.records import (
    ACCEPTED,
    FLAGGED,
    MAX_DOUBT,
    STATUSES,
    format_words,
    parse_words,
)
from jvs.normalization.results import Results
from jvs.normalization.styles import FIELDS
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.reports.review_page import NewWords, ReviewPage, new_words_of

_BATCH_ROWS = 8192
_SLOW_BATCH_ROWS = 32  # for N-best lists and the fst engine, so that progress and output keep moving


@dataclass(frozen=True)
class NormalizeSummary:
    """What `normalize_file` did.

    Attributes:
        counts: How many input rows have each status.
        left_out: How many of them the formats `text` and `kaldi` did not write.
        notices: Remarks for the user, which the command prints on standard error.
        dropped: How many of the `rejected` rows a reviewer dropped.
        corrections: With sheets of corrections, how many rows were "corrected", "confirmed" and "dropped",
            and how many of the first two are "still_flagged".
        unapplied: Why a correction was not applied, by its sheet and line.
    """

    counts: dict[str, int]
    left_out: int = 0
    notices: list[str] = field(default_factory=list)
    dropped: int = field(default=0, repr=False)
    corrections: dict[str, int] = field(default_factory=dict, repr=False)
    unapplied: dict[str, str] = field(default_factory=dict, repr=False)

    @property
    def rows(self) -> int:
        """How many rows were read."""
        return sum(self.counts.values())

    @property
    def accepted(self) -> int:
        """How many are `exact` or `extended`."""
        return sum(self.counts[status] for status in ACCEPTED)

    @property
    def flagged(self) -> int:
        """How many are `review` or `rejected`, other than those that a reviewer dropped."""
        return sum(self.counts[status] for status in FLAGGED) - self.dropped


class _Notes(NamedTuple):
    counts: list[int]
    flagged: Results | None
    new_words: NewWords
    outline: BatchOutline
    dropped: int
    applied: Applied


def normalize_file(
    source: StrPath | Rows,
    output: StrPath = "-",
    *,
    to: Format | None = None,
    model: StrPath | None = None,
    engine: EngineName = "lazy",
    graph: StrPath | None = None,
    cut: int | None = None,
    jobs: int = 1,
    nbest: int | None = None,
    large_kana: bool = False,
    include_predicted: bool = False,
    review: StrPath | None = None,
    html: StrPath | None = None,
    read_options: ReadOptions | None = None,
    spark: Any = None,
    max_doubt: float = MAX_DOUBT,
    with_doubt: bool = False,
    corrections: StrPath | Sequence[StrPath] | None = (),
) -> NormalizeSummary:
    """Normalize transcripts and write the results in order, as `jvs normalize` does.

    To get the results in memory, use `Normalizer`.

    Args:
        source: A file, "-" for standard input, or rows in memory as for `Normalizer.normalize_all`.
        output: The file to write, or "-" for standard output.
        to: "tsv", "csv", "xlsx", "jsonl" or "parquet"; or "text" or "kaldi" for the accepted rows' tokens
            alone. By default it is "tsv", unless the output's name ends in `.xlsx`, `.jsonl` or `.parquet`.
        model: A folder made by `build_model`, or None for the default model.
        engine: "lazy", or "fst" for the same search built with pynini, which is far slower.
        graph: A recognition graph from which the fst engine takes its words.
        cut: With `graph`, keep only this many of the word sequences that sound right.
        jobs: How many threads search. The output is the same for any number.
        nbest: Write up to this many results for each row, with their ranks and costs.
        large_kana: Accept readings without small kana, as in トウキヨウ.
        include_predicted: Let rows without a reading into "text" and "kaldi".
        review: Where to write the flagged rows as a sheet: `.xlsx`, `.csv` or `.tsv`. One that is there
            already and was edited is kept beside it, with a warning in the log.
        html: Where to write a report as one page.
        read_options: How to read the transcripts, where that is not detected.
        spark: A master's URL or a SparkSession, to run on Spark. The input must then be in files.
        max_doubt: Flag a row whose reading is a slip with a higher probability than this. 1 turns the check
            off.
        with_doubt: Add the column `doubt` to a table. "jsonl" always has it.
        corrections: A reviewed sheet to apply to the input, or a list of them, of which the later wins.

    Returns:
        A `NormalizeSummary`. A row that cannot be used is counted as `rejected`, and raises nothing.

    Raises:
        InputError: The input as a whole or a sheet cannot be read, or the arguments do not go together.
        ModelError: The model is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    if nbest is not None and nbest < 1:
        raise InputError(f"an N-best list holds at least one result, not {nbest}")
    read_options = read_options or ReadOptions()
    path = source if isinstance(source, str | os.PathLike) else None
    outputs: Outputs = {option("output"): output, option("review"): review, option("html"): html}
    sheets = [] if corrections is None else as_paths(corrections)
    check_distinct([path, read_options.readings, *sheets], outputs)
    check_beside([path], outputs)
    misnamed = [] if to else name_notices(output)
    to = to or format_for(output)
    if to == "parquet" and os.fspath(output).lower().endswith(".gz"):
        raise InputError("Parquet is compressed already; leave .gz out of the name", output)
    if spark is not None and (path is None or graph is not None or cut is not None or jobs != 1):
        others = option("graph") + ", " + option("cut") + " and " + option("jobs")
        raise InputError(option("spark") + " reads a file, and takes none of " + others)
    reviewed, applied, dropped = Corrections(sheets, [name_of(source)]), Applied(), 0
    with ExitStack() as files:
        if spark is None:
            reader = files.enter_context(_open_rows(source, read_options, to))
        else:
            from jvs.jobs.normalize_on_spark import SparkRun

            run = SparkRun(spark, path or "", read_options, output, to, files)
            reader = run.reader
        writer = Writer(
            to,
            reader.extra_columns,
            ranked=bool(nbest),
            include_predicted=include_predicted,
            with_doubt=with_doubt,
        )
        write = files.enter_context(
            _open_sink(output, writer, to) if spark is None or to != "parquet" else nullcontext(len)
        )
        sheet = files.enter_context(replacing_sheet(review, reader.extra_columns)) if review else None
        page_stream = files.enter_context(open_output(html)) if html else None
        correct = partial(reviewed.apply, file=name_of(source), has_ids=reader.has_ids)
        worker = _Worker(writer, nbest, bool(html), bool(html or review), correct)
        if spark is None:
            normalizer = BatchNormalizer(
                model, engine=engine, large_kana=large_kana, graph=graph, cut=cut, max_doubt=max_doubt
            )
            batches = reader.batches(_SLOW_BATCH_ROWS if nbest or engine == "fst" else _BATCH_ROWS)
            finished = in_order(partial(worker.process, normalizer), batches, jobs)
        else:
            finished = run.finished(
                worker.process, writer.columns(), model, engine, large_kana=large_kana, max_doubt=max_doubt
            )
        page = ReviewPage(
            "the given rows" if path is None else "standard input" if path == "-" else Path(path).name, html
        )
        counts: dict[str, int] = dict.fromkeys(STATUSES, 0)
        for data, notes in finished:
            report_progress(
                "Normalizing", reader.fraction_read(), sum(counts.values()), is_writing=output == "-"
            )
            write(data)
            writer.watch(notes.outline)
            for status, count in zip(STATUSES, notes.counts, strict=True):
                counts[status] += count
            # The page takes every rejected row for a flagged one, so dropped rows are counted in after it.
            counts["rejected"] -= notes.dropped
            dropped += notes.dropped
            applied.merge(notes.applied)
            if sheet and notes.flagged:
                write_flagged(sheet, notes.flagged)
            if page_stream and notes.flagged:
                page.add_flagged(notes.flagged, path)
                page.add_new_words(notes.new_words)
        if page_stream:
            page_stream.write(page.render(counts).encode("utf-8", "replace"))
        report = reviewed.report(applied)
    counts["rejected"] += dropped
    notices = [*reader.notices, *writer.notices(), *report.notices, *misnamed]
    return NormalizeSummary(
        counts, writer.left_out(counts), notices, dropped, report.counts, report.unapplied
    )


@contextmanager
def _open_sink(output: StrPath, writer: Writer, to: Format) -> Iterator[Callable[[bytes], object]]:
    with open_output(output) as stream:
        if to == "parquet":
            names = writer.columns()
            with parquet.writing_parquet(
                stream, parquet.string_batch(dict.fromkeys(names, ())).schema
            ) as write:
                yield lambda data: write(parquet.from_bytes(data, names))
        elif to == "xlsx":
            with writing_workbook(stream, os.fspath(output), writer.columns()) as write_rows:
                yield write_rows
        else:
            headers = [
                writer.header()
            ]  # held back, so that nothing is printed before an error in the options
            yield lambda data: stream.write(headers.pop() + data if headers else data)
            stream.writelines(headers)


def _open_rows(
    source: StrPath | Rows, options: ReadOptions, to: Format
) -> AbstractContextManager[TranscriptReader]:
    if isinstance(source, str | os.PathLike):
        return open_transcripts(source, options)
    return rows_in_memory(source, options, numbers_sentences=to == "kaldi")  # its lines must start with ids


@dataclass(frozen=True)
class _Worker:
    writer: Writer
    nbest: int | None
    counts_new_words: bool
    keeps_flagged: bool
    correct: Callable[[TranscriptBatch], Applied]

    def process(self, normalizer: BatchNormalizer, rows: TranscriptBatch) -> tuple[bytes, _Notes]:
        style, applied = self.writer.style, self.correct(rows)
        results = normalizer.normalize(rows, FIELDS if self.counts_new_words or self.nbest else style)
        count_still_flagged(results, applied)
        new_words: NewWords = Counter()
        if self.counts_new_words:
            words = list(map(parse_words, results.lines))
            extended = (
                row for row, status in zip(words, results.statuses, strict=True) if status == "extended"
            )
            new_words.update(word for row in extended for word in new_words_of(row))
            if not self.nbest:
                results = results.with_lines([format_words(row, style) for row in words])
        shown = ranked_rows(normalizer, results, self.nbest, style) if self.nbest else (results, ())
        flagged = results.only_flagged() if self.keeps_flagged else None
        return self.writer.render(*shown), _Notes(
            results.counts(), flagged, new_words, self.writer.outline(rows), len(rows.dropped()), applied
        )
