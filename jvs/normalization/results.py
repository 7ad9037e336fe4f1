"""A batch's results. Its words stay one block of bytes until someone asks for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.formats.transcripts.records import DROPPED
from jvs.normalization import outcomes
from jvs.normalization.engines.protocol import SearchOutput
from jvs.normalization.reasons import Advice, suggestion
from jvs.normalization.records import STATUSES, Normalized, Status, format_words, parse_words
from jvs.text.pools import as_lines

_STATUS_OF_OUTCOME = np.array(
    [*STATUSES, *["rejected"] * (outcomes.NOT_IN_GRAPH - outcomes.NO_WORDS)], object
)
_REJECTED = STATUSES.index("rejected")


@dataclass
class Results:
    rows: TranscriptBatch
    output: SearchOutput
    reasons: dict[int, str]
    advice: dict[int, list[Advice]]  # for each unexplained word of a row under review

    @classmethod
    def of(cls, rows: TranscriptBatch, records: Sequence[Normalized], style: int) -> "Results":
        """For writing records that were found one at a time."""
        codes = np.array([STATUSES.index(record.status) for record in records])
        words = as_lines([format_words(record.words, style) for record in records]).encode()
        reasons = {index: record.reason for index, record in enumerate(records) if record.reason}
        doubts = np.array([record.doubt for record in records], float)
        return cls(rows, SearchOutput(codes, words, {}, doubts), reasons, {})

    @cached_property
    def statuses(self) -> list[Status]:
        return _STATUS_OF_OUTCOME[self.output.outcomes].tolist()  # type: ignore[no-any-return]

    @cached_property
    def doubts(self) -> list[float | None]:
        doubts = self.output.all_doubts
        return np.where(np.isnan(doubts), None, doubts).tolist()  # type: ignore[no-any-return, call-overload]

    @cached_property
    def lines(self) -> list[str]:
        return self.output.lines

    def with_lines(self, lines: list[str]) -> "Results":
        """With the words written in another style."""
        return replace(self, output=self.output._replace(words=as_lines(lines).encode()))

    def counts(self) -> list[int]:
        """In the order of STATUSES."""
        return np.bincount(np.minimum(self.output.outcomes, _REJECTED), minlength=len(STATUSES)).tolist()  # type: ignore[no-any-return]

    def normalized(self, index: int) -> Normalized:
        """One row's record. Unless the row is flagged, the batch must have the FIELDS style."""
        rows, reason = self.rows, self.reasons.get(index)
        words = parse_words(self.output.under_review.get(index, "") if reason else self.lines[index])
        mended = suggestion(words, self.advice[index]) if index in self.advice else None
        return Normalized(
            rows.texts[index],
            rows.readings[index],
            self.statuses[index],
            words,
            reason,
            rows.ids[index],
            mended,
            doubt=self.doubts[index],
        )

    def readings_for(self, index: int) -> list[list[str]]:
        """For each unexplained word of a flagged row, what it could be read as, the likeliest first."""
        spans = self.advice.get(index, ())
        return [[other for other in span.readings() if other != span.reading] for span in spans]

    def flagged(self) -> Iterator[tuple[int, Normalized]]:
        return (
            (index, self.normalized(index)) for index, reason in self.reasons.items() if reason != DROPPED
        )

    def only_flagged(self) -> "Results":
        """Small enough to send to another machine."""
        rows, output = list(self.reasons), self.output
        under_review = {
            at: output.under_review[row] for at, row in enumerate(rows) if row in output.under_review
        }
        kept = SearchOutput(output.outcomes[rows], b"\n" * len(rows), under_review, output.all_doubts[rows])
        advice = {at: self.advice[row] for at, row in enumerate(rows) if row in self.advice}
        return Results(self.rows.picked(rows), kept, dict(enumerate(self.reasons.values())), advice)
