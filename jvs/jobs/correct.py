"""Correct a recognizer's output files."""

from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, islice
from pathlib import Path

from jvs.correction.records import Correction
from jvs.errors import option
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.transcripts.folder import is_folder
from jvs.formats.transcripts.reader import ReadOptions, path_of
from jvs.jobs.correct_tally import CorrectedBatch, Tally
from jvs.jobs.corrector import Corrector
from jvs.jobs.domain_input import Sources, as_sources
from jvs.jobs.hypothesis_files import TABLE, HypothesisFile, Wanted, read_folder, read_hypothesis_file
from jvs.jobs.hypothesis_input import Hypothesis, scored_texts
from jvs.jobs.hypothesis_output import in_batches
from jvs.jobs.paths import check_beside, check_distinct, check_outside
from jvs.jobs.table_output import SPREADSHEETS, extension_of, table_in
from jvs.lattice.reading import holds_lattices
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.reports.correction_pages import ChangesPage

_CHANGE_COLUMNS = ("id", "start", "end", "old", "new", "reason", "confidence")
_MOST_NOTICES = 20
#: The formats that may stand under each extension.
_PROMISED = {
    "tsv": (TABLE, "text", "whisper-table"),
    "srt": ("srt",),
    "vtt": ("vtt",),
    "json": ("json", "jsonl"),
    "jsonl": ("json", "jsonl"),
    "parquet": (),
    "xls": (),
}


@dataclass(frozen=True)
class CorrectSummary:
    """What `correct_file` did.

    Attributes:
        utterances: How many there were. An N-best list is one, and so is a subtitle's cue.
        changed: How many of them were changed.
        changes: The number of changes.
        reasons: The number of changes for each reason, the commonest first.
        notices: Remarks for the user, which the command prints on standard error.
    """

    utterances: int
    changed: int
    changes: int
    reasons: dict[str, int] = field(default_factory=dict)
    notices: list[str] = field(default_factory=list)


def correct_file(
    source: StrPath,
    output: StrPath = "-",
    *,
    text: Sources | None = None,
    words: Sources | None = None,
    closed: bool = False,
    adapted: StrPath | None = None,
    changes: StrPath | None = None,
    html: StrPath | None = None,
    min_confidence: float | None = None,
    score_weight: float | None = None,
    jobs: int = 1,
    read_options: ReadOptions | None = None,
    keep_columns: bool = False,
) -> CorrectSummary:
    """Correct a recognizer's output towards a domain, as `jvs correct` does.

    Args:
        source: Any file or folder of hypotheses that `score` reads, or "-" for standard input.
        output: Where to write, or "-" for standard output. Subtitles, JSON and plain lines come back in their
            own format, and the rest as TSV. A name that ends in .csv or .xlsx gets a table of that format.
            A folder comes back as a folder, or as one table if `output` is "-" or names a table.
        text: The domain's transcripts or query log, as for `Corrector`.
        words: Names and terms, with their readings if known.
        closed: Each utterance is one of `words`.
        adapted: A folder made by `adapt` without a model, in place of those three.
        changes: Where to list each change with its reason and confidence: TSV, or by its name CSV or .xlsx.
        html: Where to show the changes on one page.
        min_confidence: Make only the changes that are at least this likely to be right. The default is 0.6.
        score_weight: Multiplies the scores of an N-best list. The default is 1.
        jobs: Threads to search with.
        read_options: How to read `source`, where that is not detected.
        keep_columns: A table keeps the input's other columns, after `id` and `text`.

    Returns:
        A `CorrectSummary`.

    Raises:
        InputError: No domain is given, a file cannot be read, or a setting is out of range.
        ModelError: `adapted` is missing, damaged, or from a later release.
        OutputError: An output cannot be written.
    """
    options, notices = read_options or ReadOptions(), list[str]()
    texts, lists = as_sources(text), as_sources(words)
    inputs = [source, *map(path_of, (*texts, *lists))]
    outputs: dict[str, StrPath | None] = {
        option("output"): output,
        option("changes"): changes,
        option("html"): html,
    }
    check_distinct(inputs, outputs)
    check_beside([*inputs, adapted], outputs)
    is_table = output == "-" or extension_of(output) in (TABLE, *SPREADSHEETS)
    is_by_file = is_folder(source) and not is_table and not holds_lattices(source)
    if is_by_file:
        check_outside([*inputs, adapted, changes, html], output, option("output"))
    wanted, tally = Wanted(output, keep_columns), Tally(ChangesPage() if html else None)
    with ExitStack() as opened:
        change_list, page = (
            opened.enter_context(open_output(path)) if path else None for path in (changes, html)
        )
        if is_by_file:
            folder = opened.enter_context(open_output_folder(output, "corrected folder"))
        else:
            stream = opened.enter_context(open_output(output))
        # Whatever can still fail as it is closed must do so before any output appears.
        working = opened.enter_context(ExitStack())
        if is_by_file:
            files = dict(read_folder(Path(source), options, wanted, working, notices))
        else:
            files = {"": read_hypothesis_file(source, options, wanted, working)}
        corrector = Corrector(
            text=texts,
            words=lists,
            closed=closed,
            adapted=adapted,
            min_confidence=min_confidence,
            score_weight=score_weight,
        )
        if changes and change_list:
            tally.list_changes = working.enter_context(table_in(change_list, changes, _CHANGE_COLUMNS))
        results = _corrected(corrector, list(files.values()), tally, jobs, "-" in (output, changes))
        corrected = working.enter_context(closing(results))
        if is_by_file:
            _write_folder(folder, files, corrected)
        else:
            files[""].write(corrected, stream)
            notices += _misnamed(output, files[""].format)
        notices += tally.notices()
        notices += islice(chain.from_iterable(file.notices for file in files.values()), _MOST_NOTICES)
        reasons = dict(tally.reasons.most_common())
        if page and tally.page:
            shown = tally.page.render(Path(source).name, tally.utterances, reasons)
            page.write(shown.encode("utf-8", "replace"))
    notices = [*corrector.notices, *notices]
    return CorrectSummary(tally.utterances, tally.changed, tally.reasons.total(), reasons, notices)


def _correct(corrector: Corrector, utterances: Sequence[tuple[str, list[Hypothesis]]]) -> CorrectedBatch:
    labels, groups = zip(*utterances, strict=True)
    results = corrector._correct_lists(list(map(scored_texts, groups)))
    return CorrectedBatch(labels, [group[0] for group in groups], results, corrector._unlisted(results))


def _corrected(
    corrector: Corrector, files: Sequence[HypothesisFile], tally: Tally, jobs: int, is_writing: bool
) -> Generator[tuple[Hypothesis, Correction], None, None]:
    """Batches run on from file to file, since a folder's may hold one utterance each."""
    labelled = ((file.label(group[0].id), group) for file in files for group in file.utterances)
    total = sum(file.size for file in files)
    for batch in in_order(partial(_correct, corrector), in_batches(labelled), jobs):
        tally.add(batch)
        report_progress("Correcting", tally.utterances / total, tally.utterances, is_writing=is_writing)
        yield from zip(batch.best, batch.results, strict=True)


def _misnamed(output: StrPath, format: str) -> list[str]:
    if format in _PROMISED.get(extension_of(output), (format,)):
        return []
    return [f"{output}: wrote the format {format}, since correcting converts only to .csv and .xlsx"]


def _write_folder(
    folder: Path, files: dict[str, HypothesisFile], corrected: Iterator[tuple[Hypothesis, Correction]]
) -> None:
    for name, file in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with open_output(folder / name) as stream:
            file.write(islice(corrected, file.size), stream)
