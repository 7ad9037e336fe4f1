"""Read transcripts on the executors, work on them there, and bring the results back in order.

Rows travel in *blocks* of one batch each. Every block of a text file is parsed with the file's first lines
before it, so that the usual reader detects the same format and columns everywhere.
"""

import os
import pickle
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import accumulate
from typing import Any

from jvs.cluster import session
from jvs.cluster.session import Frame
from jvs.cluster.sources import (
    SparkSource,
    Split,
    as_stream,
    by_split,
    is_for_the_driver,
    joined_lines,
    open_spark_source,
)
from jvs.errors import InputError, JvsError
from jvs.formats import parquet
from jvs.formats.detection import open_source
from jvs.formats.lines import SAMPLE_ROWS
from jvs.formats.parquet import ArrowBatch
from jvs.formats.records import Source
from jvs.formats.streams import StrPath
from jvs.formats.tables import Table
from jvs.formats.transcripts import ReadOptions, TranscriptBatch, TranscriptReader, open_transcripts

Parser = Callable[
    [ArrowBatch, bool], Iterable[TranscriptBatch]
]  # from some rows, and whether they are the first
Work = Callable[
    [TranscriptBatch], tuple[bytes, Any]
]  # gives the bulk of the output, and notes for the driver
_BLOCKS = "file string, start long, part long, lines long, rows long, data binary"
_RESULTS = "number long, size long, data binary, notes binary"
_ONE_ROW_A_LINE = ("tsv", "csv", "jsonl", "ruby", "words", "kaldi", "trn", "text")
_FETCHED_BYTES = 1 << 25


class SparkTranscripts:
    """`reader` tells what the input is like, and `first` is its first batch."""

    def __init__(self, spark: Any, path: StrPath, options: ReadOptions, resources: ExitStack) -> None:
        self._spark, self._resources, name = spark, resources, os.fspath(path)
        source = None if is_for_the_driver(path) or options.readings else open_spark_source(spark, path)
        if source:
            self.reader, parse = (_parquet if source.is_parquet else _text)(source, options, name, resources)
            self.first = next(self.reader.batches(), TranscriptBatch())
            has_breaks = any(
                "\n" in str(cell)
                for cells in (self.first.texts, *self.first.extras.values())
                for cell in cells
            )
            if self.reader.format in ("parquet", "jsonl") or (
                self.reader.format in _ONE_ROW_A_LINE and not has_breaks
            ):
                self._blocks = self._kept(session.map_arrow(source.frame, _parsing(parse, source), _BLOCKS))
                return
            if session.is_remote(path) or not os.path.isfile(path):  # noqa: PTH113
                raise InputError("on Spark a row must be one line; convert it to Parquet or JSON lines", path)
        self.reader = resources.enter_context(open_transcripts(path, options))
        batches = list(self.reader.batches())
        self.first = batches[0] if batches else TranscriptBatch()
        self._blocks = spark.createDataFrame(
            [("", 0, part, 0, len(rows), pickle.dumps(rows)) for part, rows in enumerate(batches)], _BLOCKS
        )

    def worked(self, work: Work) -> Frame:
        sizes = sorted(map(tuple, self._blocks.select("file", "start", "part", "lines", "rows").collect()))
        lines, rows = (accumulate([size[column] for size in sizes], initial=0) for column in (3, 4))
        places = {
            size[:3]: place for size, *place in zip(sizes, range(len(sizes)), lines, rows, strict=False)
        }
        shared = self._spark.sparkContext.broadcast(places)

        def run(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
            for block in (block for batch in batches for block in batch.to_pylist()):
                number, line, row = shared.value[block["file"], block["start"], block["part"]]
                data, notes = _attempt(work, pickle.loads(block["data"]), line, row)
                yield _one_row(number=number, size=len(data) + len(notes), data=data, notes=notes)

        return self._kept(session.map_arrow(session.spread(self._blocks, len(sizes)), run, _RESULTS))

    def _kept(self, frame: Frame) -> Frame:
        from pyspark import StorageLevel

        self._resources.callback(frame.unpersist)
        return frame.persist(StorageLevel.DISK_ONLY)


@contextmanager
def open_on_spark(spark: Any, path: StrPath, options: ReadOptions) -> Iterator[SparkTranscripts]:
    with ExitStack() as resources:
        yield SparkTranscripts(spark, path, options, resources)


def in_order(results: Frame, *, with_data: bool = True) -> Iterator[tuple[bytes, Any]]:
    """The driver holds a few blocks at a time. Raises the first error that an executor met."""
    size = results.groupBy().sum("size").first()[0] or 0
    chosen = results if with_data else results.drop("data")
    for row in (
        chosen.repartitionByRange(size // _FETCHED_BYTES + 1, "number")
        .sortWithinPartitions("number")
        .toLocalIterator(True)
    ):
        if isinstance(notes := pickle.loads(row.notes), JvsError):
            raise notes
        yield bytes(row.data) if with_data else b"", notes


def write_parquet(results: Frame, names: list[str], folder: str) -> None:
    """From the executors, where each block's data is an Arrow batch of strings."""
    from pyspark.sql.types import StringType, StructField, StructType

    def rows(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        return (parquet.from_bytes(data.as_py(), names) for batch in batches for data in batch.column(0))

    session.map_arrow(
        results.select("data"), rows, StructType([StructField(name, StringType()) for name in names])
    ).write.parquet(folder)


def _attempt(work: Work, rows: TranscriptBatch | JvsError, line: int, row: int) -> tuple[bytes, bytes]:
    """A fault in the input is returned, since running the task again would not mend it."""
    try:
        if isinstance(rows, JvsError):
            raise rows
        if not all(rows.ids):
            rows.ids = [given or str(number) for number, given in enumerate(rows.ids, row + 1)]
        rows.problems = {index: _shifted(problem, line) for index, problem in rows.problems.items()}
        data, notes = work(rows)
    except JvsError as error:
        data, notes = b"", error
    return data, pickle.dumps(notes)


def _shifted(problem: str, lines: int) -> str:
    return re.sub(r"(?<=^line )\d+", lambda number: str(int(number[0]) + lines), problem)


def _one_row(**cells: Any) -> ArrowBatch:
    return parquet.arrow().RecordBatch.from_pylist([cells])


def _parsing(parse: Parser, source: SparkSource) -> Callable[[Iterator[ArrowBatch]], Iterator[ArrowBatch]]:
    first_line = source.head.slice(0, 1).to_pylist()

    def blocks(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        parts = Counter[Split]()
        for split, batch in by_split(batches):
            try:
                found: list[Any] = list(
                    parse(
                        batch,
                        not (split.start or parts[split]) and batch.slice(0, 1).to_pylist() == first_line,
                    )
                )
            except JvsError as error:
                found = [error]
            # The last block carries the count of the lines, so that all of these get the same offset.
            for at, rows in enumerate(found or [TranscriptBatch()], 1):
                sizes = {
                    "lines": len(batch) * (at >= len(found)),
                    "rows": 0 if isinstance(rows, JvsError) else len(rows),
                }
                yield _one_row(**split._asdict(), part=parts[split], **sizes, data=pickle.dumps(rows))
                parts[split] += 1

    return blocks


def _parquet(
    source: SparkSource, options: ReadOptions, path: str, _: ExitStack
) -> tuple[TranscriptReader, Parser]:
    layout = parquet.layout_of(source.head, options, path)

    def opened(batch: ArrowBatch) -> Source:
        return Table(layout).source(parquet.pieces_of(batch, layout, layout.header_line + 1))

    def parse(batch: ArrowBatch, _: bool) -> Iterable[TranscriptBatch]:
        return TranscriptReader("parquet", opened(batch), None, numbers_rows=False).batches()

    return TranscriptReader("parquet", opened(source.head), None), parse


def _text(
    source: SparkSource, options: ReadOptions, path: str, resources: ExitStack
) -> tuple[TranscriptReader, Parser]:
    head = joined_lines(source.head)
    name, opened = open_source(as_stream(head, path), options, resources)
    lines = head.split(b"\n")[:-1]
    count = min([len(lines), *[at for at, line in enumerate(lines) if line.strip()][SAMPLE_ROWS + 20 :][:1]])
    prefix, options = (
        b"\n".join([*lines[:count], b""]),
        replace(options, format=name, encoding=opened.encoding),
    )

    def parse(batch: ArrowBatch, is_first: bool) -> Iterator[TranscriptBatch]:
        skipped = 0 if is_first else count
        with ExitStack() as held:
            _, whole = open_source(
                as_stream(prefix * bool(skipped) + joined_lines(batch), path), options, held
            )
            whole.pieces = (
                piece._replace(rows=piece.rows.part(bisect_right(piece.lines, skipped), len(piece.rows)))
                if piece.lines[0] <= skipped
                else piece
                for piece in whole.pieces
                if piece.lines and piece.lines[-1] > skipped
            )
            for rows in TranscriptReader(name, whole, None, numbers_rows=False).batches():
                rows.problems = {
                    index: _shifted(problem, -skipped) for index, problem in rows.problems.items()
                }
                yield rows

    return TranscriptReader(name, opened, None), parse
