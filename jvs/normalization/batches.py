"""Normalize rows a batch at a time. A batch's words stay one block of bytes until someone asks for them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from jvs.formats.transcripts.reader import TranscriptBatch
from jvs.normalization.engines.dictionary import Found, LazyEngine
from jvs.normalization.kernels import search
from jvs.normalization.kernels.word_writer import ENTRIES, FIELDS, TOKENS
from jvs.normalization.reasons import Adviser, Fitting, rejection, review_reason, suggestion, unexplained
from jvs.normalization.records import STATUSES, Normalized, Status, Word, parse_words
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.pools import one_a_line

if TYPE_CHECKING:
    from jvs.normalization.engines.phone_graph.engine import GraphEngine
    from jvs.normalization.engines.recognizer.engine import RecognizerEngine

_STATUS_OF_OUTCOME = np.array([*STATUSES, *["rejected"] * (search.NOT_IN_GRAPH - search.NO_WORDS)], object)
_REJECTED = STATUSES.index("rejected")


@dataclass
class Results:
    rows: TranscriptBatch
    found: Found
    reasons: dict[int, str]
    fitting: Fitting

    @cached_property
    def statuses(self) -> list[Status]:
        return _STATUS_OF_OUTCOME[self.found.outcomes].tolist()  # type: ignore[no-any-return]

    @cached_property
    def lines(self) -> list[str]:
        return self.found.lines

    def counts(self) -> list[int]:
        """In the order of STATUSES."""
        return np.bincount(np.minimum(self.found.outcomes, _REJECTED), minlength=len(STATUSES)).tolist()  # type: ignore[no-any-return]

    def normalized(self, index: int) -> Normalized:
        """One row's record. Unless the row is flagged, the batch must have the FIELDS style."""
        rows, reason = self.rows, self.reasons.get(index)
        words = parse_words(self.found.under_review.get(index, "") if reason else self.lines[index])
        advice = suggestion(words, self.fitting) if reason and words else None
        return Normalized(
            rows.texts[index],
            rows.readings[index],
            self.statuses[index],
            words,
            reason,
            rows.ids[index],
            advice,
        )

    def flagged(self) -> Iterator[tuple[int, Normalized]]:
        return ((index, self.normalized(index)) for index in self.reasons)

    def only_flagged(self) -> "Results":
        """Small enough to send to another machine."""
        rows, found = list(self.reasons), self.found
        under_review = {
            at: found.under_review[row] for at, row in enumerate(rows) if row in found.under_review
        }
        kept = Found(found.outcomes[rows], b"\n" * len(rows), under_review)
        return Results(self.rows.picked(rows), kept, dict(enumerate(self.reasons.values())), self.fitting)


def restyle(words: Sequence[Word], style: int) -> str:
    if style == FIELDS:
        return " ".join(map("\t".join, words))
    return " ".join([word.token for word in words] if style == TOKENS else map(str, words))


def outcome_for(words: Sequence[Word], reading: str) -> int:
    """For words of which none is unexplained."""
    if not reading:
        return search.PREDICTED
    return search.EXACT if all(word.origin == "lexicon" for word in words) else search.EXTENDED


class BatchNormalizer:
    def __init__(self, engine: LazyEngine, *, composes: bool, graph: "GraphEngine | None" = None) -> None:
        self.engine, self.graph = engine, graph
        self._composes = composes
        self._adviser = Adviser(engine)
        self.own: RecognizerEngine | None = None
        if engine.model.recognizer:
            from jvs.normalization.engines.recognizer import engine as own_words

            self.own = own_words.RecognizerEngine(engine, engine.model.recognizer)
        self._searcher = self.own or engine

    def normalize(self, rows: TranscriptBatch, style: int) -> Results:
        texts = rows.texts
        if rows.problems:
            texts = ["" if index in rows.problems else text for index, text in enumerate(texts)]
        found = self._search(clean_text(one_a_line(texts)), clean_reading(one_a_line(rows.readings)), style)
        return self.results(rows, self._retry_without_dashes(rows, found, style))

    def entries(self, rows: TranscriptBatch) -> Results:
        """With lines for `parse_entries`."""
        return self.normalize(rows, ENTRIES if self.own else FIELDS)

    def parse_entries(self, line: str) -> tuple[Word, ...]:
        """Each word with the spelling and the pronunciation that a lexicon would give it."""
        words = parse_words(line)
        return (
            words
            if self.own
            else tuple(Word._make((*word.token.rsplit(":", 1), *word[2:])) for word in words)
        )

    def results(self, rows: TranscriptBatch, found: Found) -> Results:
        spans = {index: unexplained(line) for index, line in found.under_review.items()}
        fitting = self._adviser.readings_of(surface for pairs in spans.values() for surface, _ in pairs)
        reasons = {}
        for index in np.flatnonzero(found.outcomes >= search.REVIEW).tolist():
            text, reading = rows.texts[index], rows.readings[index]
            if index in spans:
                reasons[index] = review_reason(
                    spans[index], fitting, has_reading=any(map(str.isalnum, reading))
                )
            else:
                reasons[index] = rows.problems.get(index) or rejection(found.outcomes[index], text, reading)
        return Results(rows, found, reasons, fitting)

    def search_row(self, text: str, reading: str) -> tuple[Found, str]:
        """Search one row, leaving its graph in the workspace. Also returns the reading as it was cleaned."""
        text, reading = clean_text(one_a_line([text])), one_a_line([reading])
        cleaned, without_dashes = clean_reading(reading), clean_reading(reading, dashes_lengthen=False)
        if cleaned != without_dashes:
            outcomes = self._searcher.search(text * 2, cleaned + without_dashes, FIELDS).outcomes
            if outcomes[0] == search.REVIEW and outcomes[1] <= search.EXTENDED:
                cleaned = without_dashes
        return self._searcher.search(text, cleaned, FIELDS), cleaned[:-1]

    def _search(self, texts: str, readings: str, style: int) -> Found:
        if self.graph:
            return self._search_graph(self.graph, texts, readings, style)
        found = self._searcher.search(texts, readings, style)
        if not self._composes:
            return found
        # For the other rows the composition is empty, and the lazy search has said why.
        pairs = list(zip(texts.split("\n"), readings.split("\n"), strict=True))
        consistent = np.flatnonzero(found.outcomes < search.REVIEW).tolist()
        return found.replacing({index: self._compose(*pairs[index], style) for index in consistent})

    def _search_graph(self, graph: "GraphEngine", texts: str, readings: str, style: int) -> Found:
        """The model only supplies missing readings, and says why a row cannot be right."""
        found, rows = self._searcher.search(texts, readings, FIELDS), {}
        columns = found.outcomes.tolist(), found.lines, texts.split("\n"), readings.split("\n")
        for index, (outcome, line, text, reading) in enumerate(zip(*columns, strict=False)):
            if outcome <= search.REVIEW or outcome == search.NO_PATH:
                hints = parse_words(line)
                words = graph.best_words(text, reading or "".join(word.reading for word in hints), hints)
                if words and (reading or outcome == search.PREDICTED):
                    rows[index] = outcome_for(words, reading), restyle(words, style)
                elif outcome < search.REVIEW:
                    rows[index] = search.NOT_IN_GRAPH, ""
        return self._searcher.search(texts, readings, style).replacing(rows)

    def _compose(self, text: str, reading: str, style: int) -> tuple[int, str]:
        from jvs.normalization.engines.fst import composition as fst

        if self.own:
            from jvs.normalization.engines.fst.recognizer import best_words

            words = best_words(self.own, text, reading)
            return outcome_for(words, reading), restyle(words, style)
        self.engine.search(text + "\n", reading + "\n", style)
        path = fst.best_path(self.engine)
        if path is None:
            return search.NO_PATH, ""
        outcome, line = self.engine.spell(path.steps, reading)
        return outcome, restyle(parse_words(line), style)

    def _retry_without_dashes(self, rows: TranscriptBatch, found: Found, style: int) -> Found:
        """A dash in a reading usually stands for ー, but it may be copied from the text's punctuation."""
        given = one_a_line([rows.readings[index] for index in found.under_review])
        both = (clean_reading(given, dashes_lengthen=lengthen).split("\n") for lengthen in (True, False))
        retried = {
            index: plain
            for index, first, plain in zip(found.under_review, *both, strict=False)
            if plain != first
        }
        if not retried:
            return found
        texts = clean_text(one_a_line([rows.texts[index] for index in retried]))
        again = self._search(texts, one_a_line([*retried.values()]), style)
        rows_again = zip(retried, again.outcomes.tolist(), again.lines, strict=True)
        return found.replacing(
            {index: (outcome, line) for index, outcome, line in rows_again if outcome <= search.EXTENDED}
        )
