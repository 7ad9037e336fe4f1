"""The normalizer, as users call it."""

import importlib
import os
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Literal, get_args

import numpy as np

from jvs.errors import InputError
from jvs.formats.transcripts.reader import ReadOptions, Rows, Sentence, TranscriptBatch, as_batch, row_batches
from jvs.model.build import open_model
from jvs.model.dictionary_model import Model
from jvs.normalization.batches import BatchNormalizer, outcome_for
from jvs.normalization.engines.dictionary import Found, LazyEngine
from jvs.normalization.engines.dictionary_lattice import Lattice
from jvs.normalization.engines.first_run import compiling_meanwhile
from jvs.normalization.kernels import search
from jvs.normalization.kernels.word_writer import FIELDS
from jvs.normalization.origins import SILENT
from jvs.normalization.records import STATUSES, Candidate, Explanation, Normalized, parse_words
from jvs.normalization.rules.store import load_rules
from jvs.parallel import in_order
from jvs.text.cleaning import clean_text
from jvs.text.pools import one_a_line

Engine = Literal["lazy", "fst"]
_EXPLAINED_PATHS = 5


class Normalizer:
    """Turns a spelling and its reading into a model's words. One instance can serve many threads.

    `model` is a folder made by `build_model`; without it, the default model is used, and built first
    if need be. With `large_kana`, readings may lack small kana, as in トウキヨウ. The fst engine can take its
    words from a recognition `graph`; `cut` then keeps only that many of the sequences that sound right.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Model | None = None,
        *,
        engine: Engine = "lazy",
        large_kana: bool = False,
        graph: str | os.PathLike[str] | None = None,
        cut: int | None = None,
    ) -> None:
        if engine not in get_args(Engine):
            raise InputError(f"there is no engine {engine!r}; choose lazy or fst")
        if engine == "fst":
            importlib.import_module("jvs.normalization.engines.fst.composition")  # pynini may be missing
        if graph is not None and (engine != "fst" or large_kana):
            raise InputError("--graph needs --engine fst, and cannot take --large-kana")
        if cut is not None and (graph is None or cut < 1):
            raise InputError("--cut is at least 1, and needs --engine fst --graph DIR")
        whole = None
        if graph is not None:
            from jvs.normalization.engines.phone_graph.engine import GraphEngine

            whole = GraphEngine(graph, cut)
        with compiling_meanwhile():
            loaded = model if isinstance(model, Model) else open_model(model)
            self._engine = LazyEngine(loaded, load_rules(), large_kana=large_kana)
        self._batches = BatchNormalizer(self._engine, composes=engine == "fst", graph=whole)

    def normalize(self, text: str, reading: str | None = None) -> Normalized:
        """The best words for one row. Without a reading, the model chooses one."""
        return self._normalize_rows([(text, reading)])[0]

    def normalize_all(
        self,
        rows: Rows,
        *,
        jobs: int = 1,
        id_column: str | int | None = None,
        text_column: str | int | None = None,
        reading_column: str | int | None = None,
    ) -> Iterator[Normalized]:
        """Normalize many rows, lazily and in order. It is much faster than `normalize` for each.

        Args:
            rows: An iterable of texts, (text, reading) pairs, `Transcript`s or dicts; a mapping from
                column names to lists; or a table or column of pandas, Arrow, polars, numpy or Hugging
                Face datasets. Columns are found by name, as in files. None, NaN and `pd.NA` are empty.
            jobs: How many threads to use.
            id_column: The column of ids, by its name or its number from 1.
            text_column: The column of texts.
            reading_column: The column of readings.

        Returns:
            One `Normalized` for each row. Its `id` is None if the row has none.

        Raises:
            InputError: `rows` cannot be understood, as when no column is named as texts are or a text is
                a number. Such an error is also a TypeError. One in a row is raised when that row is near.
        """
        if isinstance(rows, str):
            raise TypeError("normalize_all takes many rows; call normalize for one text")
        columns = ReadOptions(id_column=id_column, text_column=text_column, reading_column=reading_column)

        def normalized(batch: TranscriptBatch) -> list[Normalized]:
            return list(map(self._batches.normalize(batch, FIELDS).normalized, range(len(batch))))

        batches = in_order(normalized, row_batches(rows, columns), jobs)
        return (result for results in batches for result in results)

    def nbest(self, text: str, reading: str | None = None, *, n: int = 5) -> list[Normalized]:
        """Up to `n` different word sequences with their costs, best first. A flagged row has one."""
        if n < 1:
            raise InputError(f"an N-best list holds at least one result, not {n}")
        self._refuse_graph()
        return (
            list(self._own_paths(text, reading, n).paths)
            if self._batches.own
            else self._paths(text, reading, n)[0]
        )

    def explain(self, text: str, reading: str | None = None) -> Explanation:
        """The best few paths, and every word that lies on a complete path, with costs."""
        self._refuse_graph()
        if self._batches.own:
            return self._own_paths(text, reading, _EXPLAINED_PATHS)
        paths, lattice, cleaned_reading = self._paths(text, reading, _EXPLAINED_PATHS)
        return Explanation(tuple(paths), self._candidates(lattice, cleaned_reading) if lattice else ())

    def _refuse_graph(self) -> None:
        if self._batches.graph:
            raise InputError("--graph gives only the best path; for the others, use --model alone")

    def _normalize_rows(self, rows: list[Sentence]) -> list[Normalized]:
        results = self._batches.normalize(as_batch(rows), FIELDS)
        return [results.normalized(index) for index in range(len(rows))]

    def _own_paths(self, text: str, reading: str | None, count: int) -> Explanation:
        from jvs.normalization.engines.recognizer.lattice import ScoredGraph, word_graph

        found, cleaned = self._batches.search_row(text, reading or "")
        best = self._batches.results(as_batch([(text, reading)]), found).normalized(0)
        if not (self._batches.own and best.words):
            return Explanation((best,), ())
        arcs = word_graph(self._batches.own, clean_text(one_a_line([text]))[:-1], cleaned)
        graph = ScoredGraph(arcs, self._batches.own.recognizer.lm)
        (cost, _), *_ = paths = graph.best_paths(1 if best.reason else count)
        others = (
            replace(best, words=words, cost=cost, status=STATUSES[outcome_for(words, cleaned)])
            for cost, words in paths
            if not best.reason and [word.token for word in words] != best.tokens
        )
        return Explanation((replace(best, cost=cost), *islice(others, count - 1)), graph.candidates())

    def _paths(
        self, text: str, reading: str | None, count: int
    ) -> tuple[list[Normalized], Lattice | None, str]:
        rows = as_batch([(text, reading)])
        best, cleaned = self._batches.search_row(text, reading or "")
        lattice = Lattice(self._engine) if best.outcomes[0] <= search.REVIEW else None
        best_cost = int(self._engine.workspace.sizes["cost"][0]) if lattice else None
        spelled = {best.lines[0]: (int(best.outcomes[0]), best_cost)}
        if lattice and best.outcomes[0] != search.REVIEW:
            # A few paths more, since a derived word can turn out to be one that another path has.
            for path in lattice.best_paths(2 * count + 2):
                outcome, line = self._engine.spell(path.steps, cleaned)
                if outcome < search.REVIEW:
                    spelled.setdefault(line, (outcome, path.cost))
        distinct: dict[tuple[str, ...], Normalized] = {}
        for line, (outcome, cost) in spelled.items():
            found = Found(np.array([outcome]), f"{line}\n".encode(), best.under_review)
            result = self._batches.results(rows, found).normalized(0)
            distinct.setdefault(tuple(result.tokens), replace(result, cost=cost))
        if lattice and best.outcomes[0] == search.REVIEW:
            self._batches.search_row(text, reading or "")  # finding the reason used the workspace
        return list(distinct.values())[:count], lattice, cleaned

    def _candidates(self, lattice: Lattice, reading: str) -> tuple[Candidate, ...]:
        spans = lattice.spans()
        found: dict[object, Candidate] = {}
        for margin, span in sorted(zip(lattice.margins(spans), spans, strict=True), key=lambda pair: pair[0]):
            start, last = lattice.places[span.source], span.steps[-1]
            if last.origin != SILENT:
                (word,) = parse_words(self._engine.spell(span.steps, reading, start)[1])
                found.setdefault((word, start), Candidate(word, start[0], last.text, span.cost, margin))
        return tuple(sorted(found.values(), key=lambda candidate: (candidate.start, candidate.margin)))
