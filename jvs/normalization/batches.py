"""Normalize rows a batch at a time, keeping each row's words as one string until they are needed."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from jvs.formats.transcripts import TranscriptBatch
from jvs.normalization import search
from jvs.normalization.lazy import Found, LazyEngine
from jvs.normalization.reasons import Adviser, rejection, review_reason, suggestion, unexplained
from jvs.normalization.records import STATUSES, Normalized, Status, Word, parse_words
from jvs.normalization.spelling import FIELDS, TOKENS
from jvs.text.cleaning import clean_reading, clean_text
from jvs.text.pools import as_lines

_STATUS_OF_OUTCOME = np.array([*STATUSES, *["rejected"] * (search.NO_PATH - search.NO_WORDS)], object)
_REJECTED = STATUSES.index("rejected")


@dataclass
class Results:
    rows: TranscriptBatch
    statuses: list[Status]
    counts: list[int]  # in the order of STATUSES
    lines: list[str]  # each row's words, in the style asked for
    flagged: dict[int, Normalized] = field(default_factory=dict)

    def normalized(self, index: int) -> Normalized:
        """One row's record, from lines in the FIELDS style."""
        if index in self.flagged:
            return self.flagged[index]
        rows, words = self.rows, parse_words(self.lines[index])
        return Normalized(
            rows.texts[index], rows.readings[index], self.statuses[index], words, id=rows.ids[index]
        )


def restyle(words: Sequence[Word], style: int) -> str:
    if style == FIELDS:
        return " ".join(map("\t".join, words))
    return " ".join([word.token for word in words] if style == TOKENS else map(str, words))


class BatchNormalizer:
    def __init__(self, engine: LazyEngine, *, composes: bool) -> None:
        self.engine = engine
        self._composes = composes
        self._adviser = Adviser(engine)

    def normalize(self, rows: TranscriptBatch, style: int) -> Results:
        texts, readings = rows.texts, rows.readings
        found = self._search(clean_text(_one_a_line(texts)), clean_reading(_one_a_line(readings)), style)
        self._retry_without_dashes(texts, readings, found, style)
        return self.results(rows, found, style)

    def results(self, rows: TranscriptBatch, found: Found, style: int) -> Results:
        outcomes, lines = found
        outcomes[list(rows.problems)] = search.NO_WORDS
        counts = np.bincount(np.minimum(outcomes, _REJECTED), minlength=len(STATUSES)).tolist()
        results = Results(rows, _STATUS_OF_OUTCOME[outcomes].tolist(), counts, lines)
        under_review = {
            index: parse_words(lines[index]) for index in np.flatnonzero(outcomes == search.REVIEW).tolist()
        }
        fitting = self._adviser.readings_of(
            word.surface for words in under_review.values() for word in unexplained(words)
        )
        for index in np.flatnonzero(outcomes >= search.REVIEW).tolist():
            text, reading, words = rows.texts[index], rows.readings[index], under_review.get(index, ())
            if words:
                reason, advice = (
                    review_reason(words, fitting, bool(reading.strip())),
                    suggestion(words, fitting),
                )
            else:
                reason, advice = rows.problems.get(index) or rejection(outcomes[index], text, reading), None
            results.flagged[index] = Normalized(
                text, reading, results.statuses[index], words, reason, rows.ids[index], advice
            )
            lines[index] = restyle(words, style)
        return results

    def search_row(self, text: str, reading: str) -> tuple[Found, str]:
        """Search one row, leaving its graph in the workspace. Also returns the reading as it was cleaned."""
        text, reading = clean_text(_one_a_line([text])), _one_a_line([reading])
        cleaned, without_dashes = clean_reading(reading), clean_reading(reading, dashes_lengthen=False)
        if cleaned != without_dashes:
            outcomes = self.engine.search(text * 2, cleaned + without_dashes, FIELDS).outcomes
            if outcomes[0] == search.REVIEW and outcomes[1] <= search.EXTENDED:
                cleaned = without_dashes
        return self.engine.search(text, cleaned, FIELDS), cleaned[:-1]

    def _search(self, texts: str, readings: str, style: int) -> Found:
        if not self._composes:
            return self.engine.search(texts, readings, style)
        pairs = zip(texts.split("\n")[:-1], readings.split("\n")[:-1], strict=True)
        found = [self._compose(text, reading, style) for text, reading in pairs]
        return Found(np.array([outcome for outcome, _ in found], np.uint8), [line for _, line in found])

    def _compose(self, text: str, reading: str, style: int) -> tuple[int, str]:
        """A row without a consistent path has an empty composition; the lazy search says what is wrong."""
        from jvs.normalization import fst

        (outcome,), (line,) = self.engine.search(text + "\n", reading + "\n", FIELDS)
        if outcome >= search.REVIEW:
            return outcome, line
        path = fst.best_path(self.engine)
        if path is None:
            return search.NO_PATH, ""
        outcome, line = self.engine.spell(path.steps, reading)
        return outcome, restyle(parse_words(line), style)

    def _retry_without_dashes(self, texts: list[str], readings: list[str], found: Found, style: int) -> None:
        """A dash in a reading usually stands for ー, but it may be copied from the text's punctuation."""
        under_review = np.flatnonzero(found.outcomes == search.REVIEW).tolist()
        given = _one_a_line([readings[index] for index in under_review])
        both = (clean_reading(given, dashes_lengthen=lengthen).split("\n") for lengthen in (True, False))
        retried = {
            index: plain for index, first, plain in zip(under_review, *both, strict=False) if plain != first
        }
        if retried:
            again = clean_text(_one_a_line([texts[index] for index in retried]))
            for index, outcome, line in zip(
                retried, *self._search(again, as_lines([*retried.values()]), style), strict=True
            ):
                if outcome <= search.EXTENDED:
                    found.outcomes[index], found.lines[index] = outcome, line


def _one_a_line(cells: list[str]) -> str:
    lines = as_lines(cells)
    return lines if lines.count("\n") == len(cells) else as_lines([cell.replace("\n", " ") for cell in cells])
