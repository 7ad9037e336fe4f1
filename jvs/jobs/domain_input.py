"""Read a domain's text and its lists of words."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from jvs.adaptation.selection import HeldOut, Selection, Selector
from jvs.correction.building import Transcripts, build_closed_domain, build_domain
from jvs.correction.cutting import Cutter
from jvs.correction.domain import Domain
from jvs.correction.listing import Listed, list_words
from jvs.errors import InputError, option
from jvs.formats.corrections.applying import Corrections
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.reader import (
    ReadOptions,
    Rows,
    TranscriptBatch,
    name_of,
)
from jvs.formats.vocabularies.term_lists import open_terms, tidied
from jvs.jobs.domain_messages import naming_no_options
from jvs.jobs.paths import as_inputs
from jvs.progress import report_progress

Sources = StrPath | Sequence[StrPath] | Rows
_IS_FILE_NAME = re.compile(r"(?i).+\.(?:[ct]sv|txt|gz|jsonl?|xlsx|parquet|srt|vtt|log|list)").fullmatch


def as_sources(given: Sources | None) -> list[StrPath | Rows]:
    """Strings in a list are sentences or words, unless they all name files."""
    if given is None:
        return []
    sources = as_inputs(given)
    if (
        isinstance(given, str | os.PathLike)
        or not sources
        or not all(isinstance(one, str) for one in sources)
    ):
        return sources
    are_paths = all(_IS_FILE_NAME(one) or one == "-" or os.path.isfile(one) for one in map(str, sources))  # noqa: PTH113
    return sources if are_paths else [sources]


def plain_selector(options: ReadOptions) -> Selector:
    return Selector(Selection(include_predicted=True), HeldOut(), options, Corrections([], []))


def read_text(selector: Selector, sources: Sequence[StrPath | Rows]) -> Iterator[Transcripts]:
    """What could not be read is among the selector's notices."""
    for rows, counts, _, path in selector.offered(sources):
        usable = _usable(rows, path, selector.notices)
        picked = rows.picked(usable)
        yield Transcripts(picked.texts, picked.readings, counts and [counts[row] for row in usable])


def read_words(
    cutter: Cutter, sources: Sequence[StrPath | Rows], options: ReadOptions, notices: list[str]
) -> Listed:
    def batches() -> Iterator[tuple[Sequence[str], Sequence[str]]]:
        for source in sources:
            with open_terms(source, options) as reader:
                for number, rows in enumerate(reader.batches()):
                    report_progress("Reading the words", reader.fraction_read(), None if number else 0)
                    rows = rows.picked(_usable(rows, name_of(source), notices))
                    yield tidied(rows.texts, rows.readings)
                notices.extend(f"{name_of(source)}: " + notice for notice in reader.notices)

    with naming_no_options(notices):
        listed = list_words(cutter, batches())
    if listed.unsaid_count:
        examples = ", ".join(word[:30] for word in listed.unsaid)
        many = f"{listed.unsaid_count:,} words that need a reading, such as"
        notices.append(
            f"Left out {many if listed.unsaid_count > 1 else '1 word that needs a reading:'} {examples}"
        )
    if sources and not len(listed.keys):
        raise InputError(
            "there are no words; write one on each line, perhaps with its reading", name_of(sources[0])
        )
    return listed


def make_domain_of(cutter: Cutter, text: Iterable[Transcripts], listed: Listed, *, closed: bool) -> Domain:
    domain = (build_closed_domain if closed else build_domain)(cutter, text, listed)
    if not len(domain.words):
        raise InputError("the domain's text has no sentences; check it, or give " + option("words"))
    return domain


def _usable(rows: TranscriptBatch, path: str, notices: list[str]) -> list[int]:
    if rows.problems and not any(notice.startswith(f"{path}: left out") for notice in notices):
        notices.append(
            f"{path}: left out the rows that cannot be used; the first: " + next(iter(rows.problems.values()))
        )
    return [row for row in range(len(rows)) if row not in rows.problems]
