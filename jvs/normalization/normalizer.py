"""The normalizer, as users call it."""

import os
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import Any

from jvs._version import __version__
from jvs.errors import InputError
from jvs.formats.transcripts.memory.cells import RowsError
from jvs.formats.transcripts.reader import ReadOptions, Rows, TranscriptBatch, row_batches
from jvs.model.build import model_signature
from jvs.model.dictionary_model import Model
from jvs.normalization.batches import BatchNormalizer, EngineName
from jvs.normalization.records import MAX_DOUBT, Explanation, Normalized
from jvs.normalization.styles import FIELDS
from jvs.parallel import in_order

_EXPLAINED_PATHS = 5


class Normalizer:
    """Turns a spelling and its reading into a model's words.

    One instance can serve many threads. It pickles as its arguments, and a worker process opens the same
    files again, so the operating system keeps one copy of the model for all of them.

    Args:
        model: A folder made by `build_model`. Without it, the default model is used, and built if need be.
        engine: `"lazy"`, or `"fst"` for the same search built with pynini, which is far slower.
        large_kana: Accept readings without small kana, as in トウキヨウ.
        graph: A recognition graph from which the fst engine takes its words.
        cut: With `graph`, keep only this many of the word sequences that sound right.
        max_doubt: Flag a row whose reading is a slip with a higher probability than this. 1 turns the check
            off.

    Raises:
        ModelError: The model is missing, damaged, or from a later release.
        InputError: The arguments do not go together, or the graph cannot be used.
    """

    def __init__(
        self,
        model: str | os.PathLike[str] | Model | None = None,
        *,
        engine: EngineName = "lazy",
        large_kana: bool = False,
        graph: str | os.PathLike[str] | None = None,
        cut: int | None = None,
        max_doubt: float = MAX_DOUBT,
    ) -> None:
        self._batches = BatchNormalizer(
            model, engine=engine, large_kana=large_kana, graph=graph, cut=cut, max_doubt=max_doubt
        )
        # Absolute paths, since a worker may have another working folder.
        self._arguments: dict[str, Any] = {
            "model": model
            if model is None or isinstance(model, Model)
            else os.fspath(Path(model).absolute()),
            "engine": engine,
            "large_kana": large_kana,
            "graph": None if graph is None else os.fspath(Path(graph).absolute()),
            "cut": cut,
            "max_doubt": max_doubt,
        }

    def __getstate__(self) -> dict[str, Any]:
        # Caches such as that of `datasets.map` go by the pickle, so it must change when the results could.
        content = (
            f"{__version__} {model_signature(self._batches.model)}" if self._batches.model.folder else ""
        )
        return {**vars(self), "_batches": content}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        if isinstance(self._arguments["model"], Model):
            self._batches = BatchNormalizer(**self._arguments)
        else:
            self._batches = _reopened(state["_batches"], **self._arguments)

    def normalize(self, text: str, reading: str | None = None) -> Normalized:
        """Find the best words for one row.

        Args:
            text: The spelling.
            reading: Its reading in kana. Without one, the model predicts it.

        Returns:
            The row's status and words. A row that cannot be used is returned with a reason, not raised.

        Raises:
            TypeError: The text or the reading is not a string.
        """
        if not isinstance(text, str | bytes) and hasattr(text, "__len__"):
            raise RowsError("normalize takes one text; for a list, a column or a table, call normalize_all")
        return self._batches.normalize_one(text, reading)

    def normalize_all(
        self,
        rows: Rows,
        *,
        jobs: int = 1,
        id_column: str | int | None = None,
        text_column: str | int | None = None,
        reading_column: str | int | None = None,
    ) -> Iterator[Normalized]:
        """Normalize many rows, lazily and in order. It can use threads, and takes whole tables.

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
        """List the best ways to cut and read one row.

        Args:
            text: The spelling.
            reading: Its reading in kana, if it is known.
            n: How many results to give at most.

        Returns:
            Results that differ in their tokens, each with its `cost`, best first. A flagged row has one.

        Raises:
            InputError: `n` is below 1, or the normalizer has a `graph`.
        """
        if n < 1:
            raise InputError(f"an N-best list holds at least one result, not {n}")
        return list(self._batches.explain(text, reading, n).paths)

    def explain(self, text: str, reading: str | None = None) -> Explanation:
        """Show why a row got its words.

        Args:
            text: The spelling.
            reading: Its reading in kana, if it is known.

        Returns:
            The five best paths, and every word that lies on a complete path, with their costs.

        Raises:
            InputError: The normalizer has a `graph`.
        """
        return self._batches.explain(text, reading, _EXPLAINED_PATHS, with_candidates=True)


@lru_cache(maxsize=4)
def _reopened(content: str, **arguments: Any) -> BatchNormalizer:
    """A pool sends the normalizer anew with every task. `content` tells a model that was built again."""
    return BatchNormalizer(**arguments)
