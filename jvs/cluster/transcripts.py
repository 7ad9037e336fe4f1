"""Read transcripts on the executors, work on them there, and bring the results back in order.

Rows travel in *blocks* of one batch each. Every block of a text file is parsed with the file's first lines
before it, so that the usual reader detects the same format and columns everywhere.
"""

import io
import os
import pickle
import re
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from jvs.cluster import session
from jvs.cluster.session import Frame
from jvs.cluster.sources import (
    SparkSource,
    Split,
    as_stream,
    by_split,
    file_name,
    is_for_the_driver,
    joined_lines,
    open_spark_source,
)
from jvs.errors import InputError, JvsError
from jvs.formats.files.lines import SAMPLE_ROWS
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.cells import Table
from jvs.formats.transcripts import csv, folder, parquet
from jvs.formats.transcripts.clips.listing import holds_clips
from jvs.formats.transcripts.detection import open_source, path_format, stream_format
from jvs.formats.transcripts.format_types import TextFormat
from jvs.formats.transcripts.parquet import ArrowBatch
from jvs.formats.transcripts.reader import ReadOptions, TranscriptBatch, TranscriptReader, open_transcripts
from jvs.formats.transcripts.records import Piece, Source

# From some rows and their file, and whether they start it.
Parser = Callable[[ArrowBatch, str, bool], Iterable[TranscriptBatch]]
Work = Callable[
    [TranscriptBatch], tuple[bytes, Any]
]  # gives the bulk of the output, and notes for the driver
_BLOCKS = "file string, start long, part long, lines long, rows long, data binary"
_RESULTS = "number long, data binary, notes binary"
_FETCHED_BYTES = 1 << 24
_ONE_LINE = "on Spark a row must be one line; convert it to Parquet or JSON lines"
_LAST_LINES = 20  # of a batch, in which a quoted cell that the next batch would end is looked for
_OPENS_A_CELL = re.compile(rb'(?:^|[,;])"(?:[^"]|"")*$').search


class SparkTranscripts:
    """`reader` tells what the input is like, and `first` is its first batch."""

    def __init__(self, spark: Any, path: StrPath, options: ReadOptions, resources: ExitStack) -> None:
        self._spark, self._resources, name = spark, resources, os.fspath(path)
        is_local = is_for_the_driver(path) or options.readings or _opens_itself(path, options)
        source = None if is_local else open_spark_source(spark, path)
        self._names_files = bool(source and source.has_several_files)
        if source:
            if opened := _opened_in_parts(source, options, name, resources):
                self.reader, self.first, parse = opened
                self._blocks = self._kept(session.map_arrow(source.frame, _parsing(parse, source), _BLOCKS))
                return
            if session.is_remote(path) or not Path(path).is_file():
                raise InputError(_ONE_LINE, path)
        elif not (is_local or Path(path).is_file() or parquet.is_parquet(path)):
            raise InputError("its files have no rows", path)
        self.reader = resources.enter_context(open_transcripts(path, options))
        batches = list(self.reader.batches())
        self.first = batches[0] if batches else TranscriptBatch()
        self._blocks = spark.createDataFrame(
            [("", 0, part, 0, len(rows), pickle.dumps(rows)) for part, rows in enumerate(batches)], _BLOCKS
        )

    def worked(self, work: Work) -> Frame:
        sizes = sorted(map(tuple, self._blocks.select("file", "start", "part", "lines", "rows").collect()))
        places, lines, rows = {}, Counter[str](), 0
        for number, (file, start, part, line_count, row_count) in enumerate(sizes):
            places[file, start, part] = number, lines[file], rows
            lines[file] += line_count
            rows += row_count
        names_files = self._names_files
        shared = self._spark.sparkContext.broadcast(places)

        def run(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
            for block in (block for batch in batches for block in batch.to_pylist()):
                number, line, row = shared.value[block["file"], block["start"], block["part"]]
                data, notes = _attempt(
                    work, pickle.loads(block["data"]), line, row, file_name(block["file"]) * names_files
                )
                yield _one_row(number=number, data=_squeezed(data), notes=_squeezed(notes))

        return self._kept(session.map_arrow(session.spread(self._blocks, len(sizes)), run, _RESULTS))

    def _kept(self, frame: Frame) -> Frame:
        from pyspark import StorageLevel

        self._resources.callback(frame.unpersist)
        return frame.persist(StorageLevel.DISK_ONLY)


def _opens_itself(path: StrPath, options: ReadOptions) -> bool:
    """Of the formats that open a path by themselves, Spark knows only Parquet and a folder of parts."""
    format = path_format(path)
    if format is folder.FORMAT:
        return options.format == format.name or holds_clips(Path(path))
    return format not in (None, parquet.FORMAT)


@contextmanager
def open_on_spark(spark: Any, path: StrPath, options: ReadOptions) -> Iterator[SparkTranscripts]:
    with ExitStack() as resources:
        yield SparkTranscripts(spark, path, options, resources)


def in_order(results: Frame, *, with_data: bool = True) -> Iterator[tuple[bytes, Any]]:
    """The driver holds a few blocks at a time. Raises the first error that an executor met."""
    chosen = results if with_data else results.drop("data")
    size = chosen.selectExpr(f"sum(length(notes){' + length(data)' * with_data})").first()[0] or 0
    ordered = chosen.repartitionByRange(size // _FETCHED_BYTES + 1, "number").sortWithinPartitions("number")
    for row in session.fetched(ordered):
        if isinstance(notes := pickle.loads(_expanded(row.notes)), JvsError):
            raise notes
        yield _expanded(row.data) if with_data else b"", notes


def write_parquet(results: Frame, names: list[str], path: str) -> None:
    """From the executors, where each block's data is an Arrow batch of strings."""
    from pyspark.sql.types import StringType, StructField, StructType

    def rows(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        return (
            parquet.from_bytes(_expanded(data.as_py()), names)
            for batch in batches
            for data in batch.column(0)
        )

    session.map_arrow(
        results.select("data"), rows, StructType([StructField(name, StringType()) for name in names])
    ).write.parquet(path)


def _attempt(
    work: Work, rows: TranscriptBatch | JvsError, line: int, row: int, file: str
) -> tuple[bytes, bytes]:
    """A fault in the input is returned, since running the task again would not mend it."""
    try:
        if isinstance(rows, JvsError):
            raise rows
        rows.number_from(row + 1)
        rows.lines, rows.file = [number + line for number in rows.lines], file
        rows.problems = {index: _shifted(problem, line, file) for index, problem in rows.problems.items()}
        data, notes = work(rows)
    except JvsError as error:
        data, notes = b"", error
    return data, pickle.dumps(notes)


def _shifted(problem: str, lines: int, file: str = "") -> str:
    place = f" of {file}" * bool(file)
    return re.sub(r"(?<=^line )\d+", lambda number: f"{int(number[0]) + lines}{place}", problem)


def _pickled(rows: TranscriptBatch | JvsError) -> bytes:
    pickler = pickle.Pickler(stream := io.BytesIO())
    pickler.fast = isinstance(rows, TranscriptBatch)  # it has no cycles, and a memo of each cell is slow
    pickler.dump(rows)
    return stream.getvalue()


def _squeezed(data: bytes) -> bytes:
    """Spark hands bytes to the driver far more slowly than this makes them fewer."""
    return len(data).to_bytes(8) + bytes(parquet.arrow().Codec("zstd", 1).compress(data, asbytes=True))


def _expanded(data: bytes) -> bytes:
    return bytes(parquet.arrow().decompress(data[8:], int.from_bytes(data[:8]), "zstd", asbytes=True))


def _one_row(**cells: Any) -> ArrowBatch:
    return parquet.arrow().RecordBatch.from_pylist([cells])


def _parsing(parse: Parser, source: SparkSource) -> Callable[[Iterator[ArrowBatch]], Iterator[ArrowBatch]]:
    depth = source.depth

    def blocks(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        parts = Counter[Split]()
        for split, batch in by_split(batches, depth):
            try:
                found: list[Any] = list(
                    parse(batch, file_name(split.file), not (split.start or parts[split]))
                )
            except JvsError as error:
                found = [error]
            # The last block carries the count of the lines, so that all of these get the same offset.
            for at, rows in enumerate(found or [TranscriptBatch()], 1):
                sizes = {
                    "lines": len(batch) * (at >= len(found)),
                    "rows": 0 if isinstance(rows, JvsError) else len(rows),
                }
                yield _one_row(**split._asdict(), part=parts[split], **sizes, data=_pickled(rows))
                parts[split] += 1

    return blocks


def _opened_in_parts(
    source: SparkSource, options: ReadOptions, path: str, resources: ExitStack
) -> tuple[TranscriptReader, TranscriptBatch, Parser] | None:
    """A reader of the first rows, its first batch, and a parser of any part; None if it cannot be cut."""
    if source.is_parquet:
        reader, parse = _parquet(source, options, path)
        return reader, next(reader.batches(), TranscriptBatch()), parse
    format = stream_format(as_stream(joined_lines(source.head), path), options)
    if not (isinstance(format, TextFormat) and format.splits_by_lines):
        return None
    reader, parse = _text(source, format, options, path, resources)
    first = next(reader.batches(), TranscriptBatch())
    cells = chain(first.texts, *first.extras.values())
    if format.is_delimited and any("\n" in str(cell) for cell in cells):
        return None
    return reader, first, parse


def _parquet(source: SparkSource, options: ReadOptions, path: str) -> tuple[TranscriptReader, Parser]:
    layout = parquet.layout_of(source.head, options, path)

    def opened(batch: ArrowBatch) -> Source:
        return Table(layout).source(parquet.pieces_of(batch, layout, layout.header_line + 1))

    names = source.head.schema.names

    def parse(batch: ArrowBatch, file: str, _: bool) -> Iterable[TranscriptBatch]:
        if batch.schema.names != names:
            raise InputError("its columns are not those of the other parts", file)
        return TranscriptReader(parquet.FORMAT.name, opened(batch), None, numbers_rows=False).batches()

    return TranscriptReader(parquet.FORMAT.name, opened(source.head), None), parse


def _text(
    source: SparkSource, format: TextFormat, options: ReadOptions, path: str, resources: ExitStack
) -> tuple[TranscriptReader, Parser]:
    head = joined_lines(source.head)
    name, opened = open_source(as_stream(head, path), options, resources)
    lines = head.split(b"\n")[:-1]
    count = min([len(lines), *[at for at, line in enumerate(lines) if line.strip()][SAMPLE_ROWS + 20 :][:1]])
    prefix, options = (
        b"\n".join([*lines[:count], b""]),
        replace(options, format=name, encoding=opened.encoding),
    )

    first_line, header = lines[0], (opened.column_names, opened.positions)

    def parse(batch: ArrowBatch, file: str, is_start: bool) -> Iterator[TranscriptBatch]:
        data, last = joined_lines(batch), batch.column(0)[-_LAST_LINES:].to_pylist()
        skipped = 0 if is_start and batch.column(0)[0].as_py() == first_line else count
        if format is csv.FORMAT and _OPENS_A_CELL(
            [b"", *(line for line in last if line.count(b'"') % 2)][-1]
        ):
            raise InputError(_ONE_LINE, file)
        if is_start and skipped and format.is_delimited and _header_of(data, options) not in (header, None):
            raise InputError("its columns are not those of the first file; give it on its own", file)
        with ExitStack() as held:
            _, whole = open_source(as_stream(prefix * bool(skipped) + data, file), options, held)
            whole.pieces = (
                _after(piece, skipped) for piece in whole.pieces if piece.lines and piece.lines[-1] > skipped
            )
            for rows in TranscriptReader(name, whole, None, numbers_rows=False).batches():
                rows.problems = {
                    index: _shifted(problem, -skipped) for index, problem in rows.problems.items()
                }
                rows.lines = [number - skipped for number in rows.lines]
                yield rows

    return TranscriptReader(name, opened, None), parse


def _after(piece: Piece, line: int) -> Piece:
    if not (start := bisect_right(piece.lines, line)):
        return piece
    return piece._replace(rows=piece.rows.part(start, len(piece.rows)), lines=piece.lines[start:])


def _header_of(data: bytes, options: ReadOptions) -> tuple[dict[str, str], dict[str, int]] | None:
    """None for a part that goes on without one."""
    with suppress(InputError), ExitStack() as held:
        _, source = open_source(as_stream(data, ""), replace(options, header=None), held)
        if source.column_names:
            return source.column_names, source.positions
    return None
