"""Give another engine its rows without their markup, and put the markup back into the words' surfaces."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from jvs.normalization.engines.dictionary import DictionaryEngine
from jvs.normalization.engines.marked.row import MarkedRow, without_annotations
from jvs.normalization.engines.marked.rubies import settle_rubies
from jvs.normalization.engines.protocol import Engine, Hypothesis, Lattice, SearchOutput
from jvs.normalization.markup import find_marks, rows_with_markup
from jvs.normalization.outcomes import EXTENDED, MAX_TEXT, REVIEW
from jvs.normalization.records import Candidate, format_words, parse_words
from jvs.normalization.styles import ENTRIES, FIELDS, TOKENS
from jvs.text.pools import Pool, as_lines, code_pool, string_at


class _Result(NamedTuple):
    row: MarkedRow
    outcome: int
    line: str
    review_line: str
    doubt: float
    usual: Mapping[tuple[str, str], str]


class MarkupEngine:
    """`dictionary` judges whether kana in brackets can be a reading."""

    def __init__(self, base: Engine, dictionary: DictionaryEngine) -> None:
        self._base, self._dictionary = base, dictionary

    def search(self, texts: str, readings: str, style: int) -> SearchOutput:
        numbers = rows_with_markup(texts)
        if not numbers:
            return self._base.search(texts, readings, style)
        pools = code_pool(texts), code_pool(readings)
        rows = self._marked(*([string_at(pool, number) for number in numbers] for pool in pools))
        results = self._best(rows, style if style in (TOKENS, ENTRIES) else FIELDS)
        marked = SearchOutput(
            np.array([result.outcome for result in results], np.uint8),
            as_lines([_restored(result, style) for result in results]).encode(),
            {
                index: format_words(result.row.restored(parse_words(result.review_line)), FIELDS)
                for index, result in enumerate(results)
                if result.outcome == REVIEW
            },
            np.array([result.doubt for result in results]),
            {index: result.usual for index, result in enumerate(results) if result.usual},
        )
        return self._base.search(_emptied(texts, pools[0], numbers), readings, style).filled(
            np.array(numbers), marked
        )

    def lattice(self, text: str, reading: str) -> Lattice:
        if not rows_with_markup(text):
            return self._base.lattice(text, reading)
        row = self._best(self._marked([text], [reading]), TOKENS)[0].row
        return _MarkedLattice(self._base.lattice(row.searched, reading), row)

    def _marked(self, texts: list[str], readings: list[str]) -> list[MarkedRow]:
        found = [find_marks(text) if len(text) <= MAX_TEXT else [] for text in texts]
        return list(map(MarkedRow, texts, readings, settle_rubies(self._dictionary, texts, found)))

    def _best(self, rows: Sequence[MarkedRow], style: int) -> list[_Result]:
        """A row whose reading does not fit is tried again with its marks read out."""
        results = self._searched(rows, style)
        retried = [
            (index, other)
            for index, result in enumerate(results)
            if result.outcome >= REVIEW and result.row.reading
            for other in result.row.with_marks_said()
        ]
        for (index, _), result in zip(
            retried, self._searched([row for _, row in retried], style), strict=True
        ):
            if result.outcome <= EXTENDED < results[index].outcome:
                results[index] = result
        return results

    def _searched(self, rows: Sequence[MarkedRow], style: int) -> list[_Result]:
        if not rows:
            return []
        texts, readings = as_lines([row.searched for row in rows]), as_lines([row.reading for row in rows])
        found = self._base.search(texts, readings, style)
        columns = zip(rows, found.outcomes.tolist(), found.lines, strict=True)
        doubts = found.all_doubts.tolist()
        return [
            _Result(*fields, found.under_review.get(index, ""), doubts[index], found.usual.get(index, {}))
            for index, fields in enumerate(columns)
        ]


class _MarkedLattice:
    def __init__(self, base: Lattice, row: MarkedRow) -> None:
        self._base, self._row = base, row

    def best_cost(self) -> int:
        return self._base.best_cost()

    def best_hypotheses(self, count: int) -> list[Hypothesis]:
        found = self._base.best_hypotheses(count)
        return [hypothesis._replace(words=self._row.restored(hypothesis.words)) for hypothesis in found]

    def candidates(self) -> tuple[Candidate, ...]:
        return tuple(map(self._row.restored_candidate, self._base.candidates()))


def _restored(result: _Result, style: int) -> str:
    if style == TOKENS:
        return result.line
    if style == ENTRIES:  # spellings for a lexicon, which are no slices of the row
        return format_words(without_annotations(parse_words(result.line)), FIELDS)
    return format_words(result.row.restored(parse_words(result.line)), style)


def _emptied(texts: str, pool: Pool, numbers: list[int]) -> str:
    """With these lines left blank. They are few, so slicing is far cheaper than splitting all the lines."""
    starts, ends = pool.starts[numbers].tolist(), (pool.starts[1:][numbers] - 1).tolist()
    return "".join(texts[end:start] for end, start in zip([0, *ends], [*starts, len(texts)], strict=True))
