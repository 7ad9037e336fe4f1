"""Count words and n-grams as Spark aggregations. The driver estimates the model from the sorted counts."""

import os
import pickle
import re
from collections.abc import Callable, Iterator, Sequence
from functools import partial, reduce
from typing import Any, NamedTuple

import numpy as np

from jvs.cluster import session
from jvs.cluster.session import Frame, Spark
from jvs.cluster.sources import (
    as_stream,
    by_split,
    file_name,
    is_for_the_driver,
    joined_lines,
    open_spark_source,
)
from jvs.errors import InputError, JvsError, Message
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import StrPath, open_input
from jvs.formats.transcripts.memory.kinds import refuse_table
from jvs.formats.transcripts.parquet import ArrowBatch, arrow, sentence_lines
from jvs.jit import Array
from jvs.lm import training
from jvs.lm.corpus import CorpusReader, Sentences
from jvs.lm.counting import OrderCounts, windows_of, with_lower_orders
from jvs.lm.language_model import LanguageModel
from jvs.lm.sorting import COUNT_COLUMNS, counts_of, distinct
from jvs.lm.spill import Scratch
from jvs.lm.vocabulary import SPECIAL_WORDS, Vocabulary, make_vocabulary, word_count, word_list
from jvs.progress import report_progress

_FETCHED_TOKENS = 1 << 21
_FAULT = -1.0  # in place of a word's frequency: the word is a pickled error


class _Reading(NamedTuple):
    depth: int | None  # that of SparkSource
    counts: bool | None
    encoding: str | None
    is_detected: bool  # whether the first file decided `counts`

    def sentences(self, reader: CorpusReader, batches: Iterator[ArrowBatch]) -> Iterator[Sentences]:
        last = None
        for split, batch in by_split(batches, self.depth):
            path, is_start, last = file_name(split.file), split != last and not split.start, split
            try:
                if self.depth is not None:
                    yield reader.encode(sentence_lines(batch, self.counts, path), True, path, 1)
                    continue
                text = TextInput(as_stream(joined_lines(batch), path), self.encoding)
                if is_start and self.is_detected and not self.counts and _inspect(text, None, []):
                    raise InputError(
                        "its lines end in counts, and the first file's do not; list the files", path
                    )
                for line, chunk in text.utf8_chunks():
                    yield reader.encode(chunk, bool(self.counts), path, line)
            except InputError as error:
                if is_start:
                    raise
                raise _without_line(error) from None


def _without_line(error: InputError) -> InputError:
    """For an error whose line is counted from the batch, not from the file."""
    first, *rest = error.detail.parts
    if isinstance(first, str):
        first = re.sub(r"^line \d+", "a line", first)
    return InputError(Message(first, *rest), error.path, kind=error.kind)


def train(
    text: StrPath | Sequence[StrPath],
    *,
    spark: Spark,
    counts: bool | None = None,
    encoding: str | None = None,
    **options: Any,
) -> LanguageModel:
    """Train an n-gram model with the counting done on Spark, as `jvs lm train --spark` does.

    Args:
        text: A file, a folder or a pattern, of text or Parquet; or a list of those.
        spark: A master's URL or a SparkSession.
        counts: Whether each line ends in a tab and a count. By default that is detected.
        encoding: That of the text files. By default it is detected.
        **options: The other keywords of `jvs.lm.train`.

    Returns:
        The `LanguageModel` that `jvs.lm.train` would give.

    Raises:
        InputError: The text cannot be read or is empty, a setting is out of range, or Spark or Java is not
            installed.
        JvsError: A Spark job failed.
    """
    refuse_table(text, "the paths of files, or train with jvs.lm.train on one column")
    paths = [text] if isinstance(text, str | os.PathLike) else list(text)
    with session.open_spark(spark) as started:
        return training.train(_SparkText(started, paths, counts, encoding), encoding=encoding, **options)


class _SparkText(training.CountedText):
    def __init__(
        self, spark: Any, paths: Sequence[StrPath], counts: bool | None, encoding: str | None
    ) -> None:
        self.notices, self._spark, self._paths, self._options = [], spark, paths, (counts, encoding)
        self._sources: list[tuple[Frame, _Reading]] = []
        self._tokens = 0

    def count_words(self, scratch: Scratch) -> tuple[list[bytes], Array]:
        self._sources = list(filter(None, map(self._opened, self._paths)))
        if not self._sources:
            raise InputError(
                "the text has no sentences; write one on each line, with spaces between its words"
            )
        report_progress("Counting words", None)
        found = (
            self._mapped(_words_of, "word binary, weighted double, plain long")
            .groupBy("word")
            .sum()
            .toArrow()
        )
        frequencies = dict.fromkeys(SPECIAL_WORDS, 0.0) | dict(
            zip(found[0].to_pylist(), found[1].to_pylist(), strict=True)
        )
        if faults := [word for word, frequency in frequencies.items() if frequency < 0]:
            raise min(map(pickle.loads, faults), key=str)
        self._tokens = int(found[2].to_numpy().sum())
        return list(frequencies), np.array(list(frequencies.values()))

    def count_ngrams(
        self, scratch: Scratch, words: Vocabulary, new_ids: Array, order: int
    ) -> list[OrderCounts]:
        report_progress("Counting", None)
        names, shared = [f"word{place}" for place in range(order)], self._spark.sparkContext.broadcast(words)

        def ngrams_of(reading: _Reading, batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
            parts = (
                windows_of(part, order) for part in reading.sentences(CorpusReader(shared.value), batches)
            )
            for group in _in_groups(parts):
                rows = distinct(group, word_count(shared.value), order)
                yield arrow().record_batch(
                    [*rows[:, :order].T.astype(np.int32, "C"), counts_of(rows)], names=[*names, "count"]
                )

        counted = (
            self._mapped(ngrams_of, "".join(f"{name} int, " for name in names) + "count long")
            .groupBy(*names)
            .sum("count")
        )
        ordered = counted.repartitionByRange(
            self._tokens // _FETCHED_TOKENS + 1, *names
        ).sortWithinPartitions(*names)
        packed = session.fetched(session.map_arrow(ordered, _packed, "rows binary"))
        top = (np.frombuffer(row[0], np.uint32).reshape(-1, order + COUNT_COLUMNS).copy() for row in packed)
        return with_lower_orders(scratch, top, self._tokens, order, word_count(words))

    def _opened(self, path: StrPath) -> tuple[Frame, _Reading] | None:
        if is_for_the_driver(path):
            with open_input(path):  # which says why, if it cannot be read at all
                raise InputError(
                    "Spark cannot read it; give a Parquet or text file, and name it .gz if it is gzip", path
                )
        source, (counts, encoding) = open_spark_source(self._spark, path), self._options
        if source is None:
            return None
        if not source.is_parquet:
            head = TextInput(as_stream(joined_lines(source.head), os.fspath(path)), encoding)
            counts, encoding = _inspect(head, counts, self.notices), head.encoding
        return source.frame, _Reading(source.depth, counts, encoding, self._options[0] is None)

    def _mapped(
        self, work: Callable[[_Reading, Iterator[ArrowBatch]], Iterator[ArrowBatch]], schema: str
    ) -> Frame:
        frames = (
            session.map_arrow(frame, partial(work, reading), schema) for frame, reading in self._sources
        )
        return reduce(lambda first, second: first.union(second), frames)


def _inspect(text: TextInput, counts: bool | None, notices: list[str]) -> bool:
    return CorpusReader(make_vocabulary(SPECIAL_WORDS), counts=counts, notices=notices).inspect(text)


def _words_of(reading: _Reading, batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
    reader, totals = CorpusReader(make_vocabulary(SPECIAL_WORDS), True), np.zeros((2, len(SPECIAL_WORDS)))
    try:
        for part in reading.sentences(reader, batches):
            size = word_count(reader.vocabulary)
            totals = np.pad(totals, ((0, 0), (0, size - totals.shape[1])))
            totals += [np.bincount(part.ids, weights, size) for weights in (part.token_weights(), None)]
        words = word_list(reader.vocabulary)
    except JvsError as error:
        words, totals = [pickle.dumps(error)], np.array([[_FAULT], [0]])
    yield arrow().record_batch(
        [words, totals[0], totals[1].astype(np.int64)], names=["word", "weighted", "plain"]
    )


def _in_groups(parts: Iterator[Array]) -> Iterator[Array]:
    """Large enough that adding up equal rows leaves Spark less to do."""
    waiting: list[Array] = []
    for part in parts:
        waiting.append(part)
        if sum(map(len, waiting)) >= _FETCHED_TOKENS:
            yield np.concatenate(waiting)
            waiting = []
    if waiting:
        yield np.concatenate(waiting)


def _packed(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
    for batch in batches:
        *words, counts = (column.to_numpy() for column in batch.columns)
        rows = np.column_stack([*words, counts & 0xFFFFFFFF, counts >> 32, np.zeros_like(counts)]).astype(
            np.uint32
        )
        yield arrow().record_batch([[rows.tobytes()]], names=["rows"])
