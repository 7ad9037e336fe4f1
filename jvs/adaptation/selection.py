"""Which rows of the inputs are offered to a corpus, and how much each counts."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from itertools import chain, repeat
from typing import Any, NamedTuple

from jvs.adaptation.automatic import REASONS
from jvs.adaptation.held_out_files import HeldOutReading
from jvs.adaptation.numbers import ID_COLUMN, confidences_of, counts_of
from jvs.adaptation.planning import Plan, find_column, first_rows, log_counts
from jvs.errors import InputError, Kind, kind_of, option
from jvs.formats.corrections.applying import Corrections
from jvs.formats.corrections.report import Applied
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.shapes import audio_name
from jvs.formats.transcripts.parquet import COUNT_NAMES
from jvs.formats.transcripts.ranks import RANK_NAMES, best_ranks, runners_up
from jvs.formats.transcripts.reader import (
    IN_MEMORY,
    ReadOptions,
    Rows,
    TranscriptBatch,
    TranscriptReader,
    can_be_read_again,
    name_of,
    open_transcripts,
)
from jvs.formats.transcripts.registry import FORMATS
from jvs.progress import report_progress
from jvs.scoring.folding import fold

_CONFIDENCE_NAMES = ("confidence", "conf", "信頼度")
Batches = Iterator[tuple[TranscriptBatch, Sequence[str]]]  # each with the verdicts of a second transcript


@dataclass(frozen=True)
class Selection:
    """The options of `jvs corpus` that choose rows."""

    exclude: Sequence[StrPath | Rows] = ()
    exclude_text: bool = False
    include_predicted: bool = False
    count_column: str | int | None = None
    min_confidence: float | None = None
    confidence_column: str | int | None = None
    sample: int | None = None
    seed: int = 0
    agree: StrPath | Rows | None = None
    max_error: float = 0

    def __post_init__(self) -> None:
        if self.sample is not None and self.sample < 1:
            raise InputError(f"a sample holds at least one row, not {self.sample}")
        if self.seed < 0:
            raise InputError(f"the seed must not be negative, as {self.seed} is")
        if self.confidence_column is not None and self.min_confidence is None:
            cause = option("confidence_column") + " does nothing without " + option("min_confidence")
            raise InputError(cause + "; give a threshold")
        if math.isnan(self.min_confidence or 0):
            raise InputError(option("min_confidence") + " must be a number such as 0.9")
        if not 0 <= self.max_error <= 1:
            raise InputError(option("max_error") + " is a share from 0 to 1; for 10%, give 0.1")
        if self.max_error and self.agree is None:
            cause = option("max_error") + " does nothing without " + option("agree")
            raise InputError(cause + "; name a second system's transcripts")


class Offered(NamedTuple):
    rows: TranscriptBatch
    counts: list[int] | None
    keeps_predicted: bool
    path: str


class HeldOut:
    """The utterances that must stay out of a corpus."""

    def __init__(self, transcripts: Sequence[StrPath | Rows] = ()) -> None:
        """The files that are read may be laid out like the first of `transcripts`."""
        self._transcripts = next(filter(can_be_read_again, transcripts[:1]), None)
        self.ids: set[str] = set()
        self.texts: set[str] = set()
        self._names: set[str] = set()

    def add(self, ids: Sequence[str], texts: Sequence[str]) -> None:
        self.ids.update(ids)
        self._names.update(map(audio_name, ids))
        self.texts.update(filter(None, fold(texts).texts))

    def reading(self, options: ReadOptions) -> HeldOutReading:
        return HeldOutReading(options, self._transcripts)

    def read(self, path: StrPath | Rows, options: ReadOptions) -> None:
        """Transcripts; or a list, whose lines may be ids or sentences."""

        def read(source: StrPath | Rows, fitting: ReadOptions) -> None:
            with open_transcripts(source, replace(fitting, encoding=options.encoding)) as reader:
                for rows in reader.batches():
                    self.add(
                        rows.ids if reader.has_ids else [text.strip() for text in rows.texts], rows.texts
                    )

        self.reading(options).load(path, read)

    def has_id(self, name: str) -> bool:
        """As in scoring, clips/a.wav is the utterance a."""
        return name in self.ids or name in self._names or audio_name(name) in self.ids


class Selector:
    def __init__(
        self, selection: Selection, held_out: HeldOut, options: ReadOptions, corrections: Corrections
    ) -> None:
        self.corrections, self.applied = corrections, Applied()
        self.selection, self._held_out, self.options = selection, held_out, options
        for path in selection.exclude:
            held_out.read(path, options)
        self.left_out: Counter[str] = Counter()
        self.notices: list[str] = []
        self.shared_texts, self._has_confidence = 0, False
        #: The extra columns of each input's first rows.
        self.columns: dict[str, list[str]] = {}

    def offered(self, paths: Sequence[StrPath | Rows], jobs: int = 1) -> Iterator[Offered]:
        done, agreement = 0, None
        if (second := self.selection.agree) is not None:
            # These load the scorer, which other corpora do without.
            from jvs.adaptation.automatic.agreement import Agreement
            from jvs.adaptation.automatic.batches import judged_batches

            agreement = Agreement(second, self.selection.max_error, self.options.encoding, jobs, len(paths))
        for number, path in enumerate(paths):
            with open_transcripts(path, self.options) as reader:
                batches: Batches = (
                    judged_batches(reader, name_of(path), agreement)
                    if agreement
                    else zip(reader.batches(), repeat(()))
                )
                first, batches = _with_first_rows(batches, reader.extra_columns)
                plan, best = self.plan(reader, first, name_of(path)), dict[str, float]()
                if plan.ranked and not agreement:
                    best, batches = self._with_best_ranks(batches, path, plan.ranked)
                for rows, judged in batches:
                    fraction = reader.fraction_read()
                    report_progress("Normalizing", fraction and (number + fraction) / len(paths), done)
                    lower = runners_up(rows, plan.ranked, best) if plan.ranked else ()
                    if offered := self.select(rows, plan, lower, judged):
                        done += len(offered.rows)
                        yield offered
                self.close(reader, first, plan)
        self.notices += agreement.notices if agreement else []
        self.finish(self.left_out)

    def _with_best_ranks(
        self, batches: Batches, path: StrPath | Rows, column: str
    ) -> tuple[dict[str, float], Batches]:
        """A list's best row may come last. So a file is read twice, and what cannot be is held."""
        if all(map(can_be_read_again, (path, self.options.readings or path))):
            with open_transcripts(path, self.options) as reader:
                return best_ranks(reader.batches(), column), batches
        held = list(batches)
        return best_ranks((rows for rows, _ in held), column), iter(held)

    def plan(self, reader: TranscriptReader, first: TranscriptBatch, path: str) -> Plan:
        selection, rated = self.selection, None
        counted = find_column(reader, first, selection.count_column, COUNT_NAMES, path) or log_counts(
            reader, first
        )
        if selection.min_confidence is not None:
            rated = find_column(reader, first, selection.confidence_column, _CONFIDENCE_NAMES, path)
        self._has_confidence |= rated is not None
        self.columns[path] = list(first.extras)
        has_ids = reader.has_ids and ID_COLUMN not in (counted, rated)
        # Query logs and a recognizer's own output seldom have readings, and are of no use without prediction.
        keeps_predicted = selection.include_predicted or (bool(counted or rated) and not any(first.readings))
        keeps_predicted |= selection.agree is not None
        from_one = reader.format != IN_MEMORY and FORMATS[reader.format].ranks_hypotheses
        # Without ids, a column of ranks is that of a query log.
        ranked = find_column(reader, first, None, RANK_NAMES, path) if has_ids and not from_one else None
        return Plan(path, counted, rated, has_ids, ranked, from_one, keeps_predicted)

    def select(
        self, rows: TranscriptBatch, plan: Plan, lower: Collection[int], judged: Sequence[str] = ()
    ) -> Offered | None:
        """`lower` are the runners-up. `judged` says why a second transcript leaves rows out."""
        self.applied.merge(self.corrections.apply(rows, plan.path, has_ids=plan.has_ids))
        if judged:
            lower = {index for index, reason in enumerate(judged) if reason == "lower_rank"}
        elif plan.ranks_from_one:
            lower = {index for index, rank in enumerate(rows.extras["rank"]) if str(rank).strip() != "1"}
        reasons = self._reasons(rows, plan, lower, judged)
        self.left_out.update(filter(None, reasons))
        counts = counts_of(rows, plan.counted) if plan.counted else None
        kept = [index for index, reason in enumerate(reasons) if not reason]
        counts = counts and [counts[index] for index in kept]
        return Offered(rows.picked(kept), counts, plan.keeps_predicted, plan.path) if kept else None

    def for_part(self) -> "Selector":
        """A copy that counts from zero, for rows from the middle of a file."""
        part = copy(self)
        part.left_out, part.shared_texts, part.applied = Counter(), 0, Applied()
        return part

    def close(self, reader: TranscriptReader, first: TranscriptBatch, plan: Plan) -> None:
        """After a file's last row."""
        selection, (path, counted, rated, has_ids, *_) = self.selection, plan
        notices = list(reader.notices)
        has_columns = reader.format == IN_MEMORY or FORMATS[reader.format].has_columns
        if counted == ID_COLUMN and has_columns:  # the column was not ids after all
            notices = [notice for notice in notices if kind_of(notice) is not Kind.GUESSED_IDS]
        if counted and selection.count_column is None:
            notices.append(
                f"took {'its numbers' if counted == ID_COLUMN else repr(counted)} as each row's count"
            )
        if rated and (selection.min_confidence or 0) <= 1 and _go_above_one(first, rated):
            notices.append("its confidences go above 1; give " + option("min_confidence") + " on their scale")
        if self._held_out.ids and not has_ids and not selection.exclude_text:
            notices.append("it has no ids, so none of its rows is excluded by id")
        self.notices += [f"{path}: " + notice for notice in notices]

    def finish(self, left_out: Counter[str]) -> None:
        if self.selection.min_confidence is not None and not self._has_confidence:
            raise InputError(
                "no input has confidences; name their column with " + option("confidence_column")
            )
        if self.shared_texts:
            self.notices.append(
                f"Rows that stay, but have the text of a held-out utterance: {self.shared_texts:,}; "
                + option("exclude_text")
                + " drops them"
            )
        elif self.selection.exclude and not left_out.keys() & {"excluded_by_id", "excluded_by_text"}:
            self.notices.append(option("exclude") + " matches no row; if you expected some, check the ids")

    def _reasons(
        self, rows: TranscriptBatch, plan: Plan, lower: Collection[int], judged: Sequence[str]
    ) -> list[str]:
        """Why each row is left out, or nothing."""
        reasons, held_out = [""] * len(rows), self._held_out
        for index in rows.dropped():
            reasons[index] = "dropped"
        least = self.selection.min_confidence or 0
        confidences = confidences_of(rows, plan.rated) if plan.rated else []
        # A reviewer's word counts for more than a second recognizer's.
        doubts = ["" if index in rows.originals else reason for index, reason in enumerate(judged)]
        tests: dict[str, Any] = {
            "lower_rank": map(lower.__contains__, range(len(rows) if lower else 0)),
            "excluded_by_id": map(held_out.has_id, rows.ids if plan.has_ids and held_out.ids else ()),
            "low_confidence": (value is not None and not value >= least for value in confidences),
            **{reason: map(reason.__eq__, doubts) for reason in REASONS},
            "excluded_by_text": map(
                held_out.texts.__contains__, fold(rows.texts).texts if held_out.texts else ()
            ),
        }
        for reason, results in tests.items():
            for index in [index for index, is_out in enumerate(results) if is_out and not reasons[index]]:
                if reason != "excluded_by_text" or self.selection.exclude_text:
                    reasons[index] = reason
                else:
                    self.shared_texts += 1
        return reasons


def _with_first_rows(batches: Batches, columns: Sequence[str]) -> tuple[TranscriptBatch, Batches]:
    seen = []

    def ahead() -> Iterator[TranscriptBatch]:
        for batch in batches:
            seen.append(batch)
            yield batch[0]

    return first_rows(ahead(), columns), chain(seen, batches)


def _go_above_one(rows: TranscriptBatch, column: str) -> bool:
    return any((value or 0) > 1 for value in confidences_of(rows, column))
