"""Correct a recognizer's output files."""

import os
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path

from jvs.correction.lists import Hypotheses
from jvs.correction.records import Correction
from jvs.errors import option
from jvs.formats.files.output_folder import open_output_folder
from jvs.formats.files.streams import StrPath, open_output
from jvs.formats.tables.rows_out import tsv_bytes
from jvs.formats.transcripts.folder import is_folder
from jvs.formats.transcripts.reader import ReadOptions, path_of
from jvs.jobs.corrector import Corrector
from jvs.jobs.domain_input import Sources, as_sources
from jvs.jobs.hypothesis_files import HypothesisFile, read_folder, read_hypothesis_file
from jvs.jobs.paths import check_beside, check_distinct, check_outside
from jvs.lattice.reading import holds_lattices
from jvs.parallel import in_order
from jvs.progress import report_progress
from jvs.reports.correction_pages import render_changes_page

_BATCH_UTTERANCES = 512
_CHANGE_COLUMNS = ("id", "start", "end", "old", "new", "reason", "confidence")
_MOST_NOTICES = 20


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
) -> CorrectSummary:
    """Correct a recognizer's output towards a domain, as `jvs correct` does.

    Args:
        source: Any file or folder of hypotheses that `score` reads, or "-" for standard input.
        output: Where to write, or "-" for standard output. Subtitles, JSON and plain lines come back in their
            own format, and the rest as TSV. A folder comes back as a folder, or as one table if `output` is
            "-" or ends in .tsv.
        text: The domain's transcripts or query log, as for `Corrector`.
        words: Names and terms, with their readings if known.
        closed: Each utterance is one of `words`.
        adapted: A folder made by `adapt` without a model, in place of those three.
        changes: Where to list each change with its reason and confidence, as TSV.
        html: Where to show the changes on one page.
        min_confidence: Make only the changes that are at least this likely to be right. The default is 0.6.
        score_weight: Multiplies the scores of an N-best list. The default is 1.
        jobs: Threads to search with.
        read_options: How to read `source`, where that is not detected.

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
    is_table = output == "-" or os.fspath(output).lower().removesuffix(".gz").endswith(".tsv")
    is_by_file = is_folder(source) and not is_table and not holds_lattices(source)
    if is_by_file:
        check_outside([*inputs, adapted, changes, html], output, option("output"))
    with ExitStack() as opened:
        change_list, page = (
            opened.enter_context(open_output(path)) if path else None for path in (changes, html)
        )
        if is_by_file:
            folder = opened.enter_context(open_output_folder(output, "corrected folder"))
            files = dict(read_folder(Path(source), options, notices))
        else:
            stream = opened.enter_context(open_output(output))
            files = {"": read_hypothesis_file(source, options)}
        corrector = Corrector(
            text=texts,
            words=lists,
            closed=closed,
            adapted=adapted,
            min_confidence=min_confidence,
            score_weight=score_weight,
        )
        ids = [name for file in files.values() for name in file.ids]
        results = _corrected(corrector, [one for file in files.values() for one in file.lists], jobs)
        if is_by_file:
            _write_folder(folder, files, results)
        else:
            stream.write(files[""].written(results))
            notices += _misnamed(output, files[""].format)
        if unlisted := [ids[number] for number in corrector._unlisted(results)]:
            notices.append(
                f"Left as they are, since no listed word is near: {len(unlisted):,}, such as {unlisted[0]}"
            )
        notices += islice(chain.from_iterable(file.notices for file in files.values()), _MOST_NOTICES)
        summary = _summarize(results, [*corrector.notices, *notices])
        if change_list:
            change_list.write(_change_rows(ids, results))
        if page:
            shown = render_changes_page(Path(source).name, ids, results, summary.reasons)
            page.write(shown.encode("utf-8", "replace"))
    return summary


def _corrected(corrector: Corrector, lists: Sequence[Hypotheses], jobs: int) -> list[Correction]:
    batches = (lists[at : at + _BATCH_UTTERANCES] for at in range(0, len(lists), _BATCH_UTTERANCES))
    results: list[Correction] = []
    for batch in in_order(corrector._correct_lists, batches, jobs):
        results += batch
        report_progress("Correcting", len(results) / len(lists), len(results))
    return results


def _misnamed(output: StrPath, format: str) -> list[str]:
    named = Path(os.fspath(output).lower().removesuffix(".gz")).suffix[1:]
    is_other = named in ("csv", "xlsx", "parquet", "srt", "vtt", "json", "jsonl") and named[:4] != format[:4]
    if not is_other or (named, format) == ("csv", "whisper-table"):
        return []
    return [f"{output}: wrote the format {format}, since correcting converts to no other"]


def _write_folder(folder: Path, files: dict[str, HypothesisFile], results: Sequence[Correction]) -> None:
    remaining = iter(results)
    for name, file in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        with open_output(folder / name) as stream:
            stream.write(file.written(list(islice(remaining, len(file.lists)))))


def _summarize(results: Sequence[Correction], notices: list[str]) -> CorrectSummary:
    reasons = Counter[str](change.reason for result in results for change in result.changes)
    changed = sum(bool(result.changes) for result in results)
    return CorrectSummary(len(results), changed, reasons.total(), dict(reasons.most_common()), notices)


def _change_rows(ids: Sequence[str], results: Sequence[Correction]) -> bytes:
    rows = [(name, *change) for name, result in zip(ids, results, strict=True) for change in result.changes]
    return tsv_bytes(list(zip(_CHANGE_COLUMNS, *rows, strict=True)))
