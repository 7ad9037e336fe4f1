"""Read transcripts on the executors, work on them there, and bring the results back in order.

Nothing here may depend on where Spark ends a split or a batch.
"""

import os
import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from jvs.cluster import session
from jvs.cluster.blocks import ParquetParser, given_blocks, one_row, parsed_blocks, sizes_of, with_cells_whole
from jvs.cluster.session import Frame
from jvs.cluster.sources import SparkSource, ends_in_padding, is_for_the_driver, open_spark_source
from jvs.cluster.text_blocks import TextParser, open_text, shift_lines, shifted_error
from jvs.errors import InputError, JvsError
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.cells import Table
from jvs.formats.transcripts import folder, parquet
from jvs.formats.transcripts.clips.listing import holds_clips
from jvs.formats.transcripts.detection import path_format
from jvs.formats.transcripts.parquet import ArrowBatch
from jvs.formats.transcripts.reader import ReadOptions, TranscriptBatch, TranscriptReader, open_transcripts
from jvs.formats.transcripts.records import Source

# From some rows and the runners-up among them: the bulk of the output, and notes for the driver.
Work = Callable[[TranscriptBatch, set[int]], tuple[bytes, Any]]
# The index, the id and the rank of each row that is in an N-best list.
Ranks = Callable[[TranscriptBatch], Iterable[tuple[int, str, float]]]
_RESULTS = "number long, data binary, notes binary"
_RANKS = "run string, part long, index long, id binary, rank double"
_FETCHED_BYTES = 1 << 24
_ONE_LINE = "on Spark a row must be one line; convert it to Parquet or JSON lines"


class _Place(NamedTuple):
    """Where a block lies: its number, and how many lines of its file and rows of the input come before."""

    number: int
    file: str
    line: int
    row: int
    names_file: bool
    has_ids: bool

    def rows(self, data: bytes) -> TranscriptBatch:
        rows: TranscriptBatch | JvsError = pickle.loads(data)
        if isinstance(rows, JvsError):
            raise shifted_error(rows, self.line, self.file) if isinstance(rows, InputError) else rows
        rows.number_from(self.row + 1, has_ids=self.has_ids)
        shift_lines(rows, self.line, self.file if self.names_file else "")
        return rows


class SparkTranscripts:
    """`reader` tells what the input is like. Its rows are not to be read."""

    def __init__(self, spark: Any, path: StrPath, options: ReadOptions, resources: ExitStack) -> None:
        self._spark, self._resources, self._name = spark, resources, os.fspath(path)
        is_local = is_for_the_driver(path) or options.readings or _opens_itself(path, options)
        is_local = is_local or ends_in_padding(path)
        source = None if is_local else open_spark_source(spark, path)
        self._names_files = bool(source and source.has_several_files)
        self._parser: TextParser | ParquetParser | None = None
        if source:
            if opened := (
                _parquet(source, options, self._name)
                if source.is_parquet
                else open_text(source, options, self._name, resources)
            ):
                self.reader, self._parser = opened
                self._blocks = self._kept(parsed_blocks(source, self._parser))
                return
            if session.is_remote(path) or not Path(path).is_file():
                raise InputError(_ONE_LINE, path)
        elif not (is_local or Path(path).is_file() or parquet.is_parquet(path)):
            raise InputError("its files have no rows", path)
        self.reader = resources.enter_context(open_transcripts(path, options))
        self._blocks = given_blocks(spark, self.reader.batches())

    def first_batches(self, rows: int) -> list[TranscriptBatch]:
        """Those that hold this many of the first rows."""
        wanted = {key: place for key, place in self._places.items() if place.row < rows}
        chosen = self._blocks.where(self._blocks.run.isin(list({run for run, _ in wanted})))
        found = {(run, part): data for run, part, data in chosen.select("run", "part", "data").collect()}
        return [place.rows(found[key]) for key, place in wanted.items()]

    def worked(self, work: Work, ranks: Ranks | None = None) -> Frame:
        """Without `ranks`, no row is a runner-up."""
        places = self._spark.sparkContext.broadcast(self._places)
        blocks = self._blocks.select("run", "part", "data")
        if ranks:
            blocks = blocks.join(_runners_up(blocks, ranks), ["run", "part"], "left")

        def run(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
            for block in (block for batch in batches for block in batch.to_pylist()):
                place = places.value[block["run"], block["part"]]
                try:
                    if not (rows := place.rows(block["data"])):
                        continue
                    data, notes = work(rows, set(block.get("runners_up") or ()))
                except JvsError as error:  # it is returned, since running the task again would not mend it
                    data, notes = b"", error
                yield one_row(number=place.number, data=_squeezed(data), notes=_squeezed(pickle.dumps(notes)))

        return self._kept(session.map_arrow(session.spread(blocks, len(self._places)), run, _RESULTS))

    @cached_property
    def _places(self) -> dict[tuple[str, int], _Place]:
        """By run and part, in order. `_blocks` is final only after this."""
        sizes, parser = sizes_of(self._blocks), self._parser
        if isinstance(parser, TextParser) and (whole := with_cells_whole(self._blocks, sizes, parser)):
            self._blocks = self._kept(whole)
            sizes = sizes_of(self._blocks)
        places, lines, rows = {}, Counter[str](), 0
        for number, (run, part, line_count, row_count, _) in enumerate(sizes):
            file = run.file if self._names_files else self._name
            places[run.key, part] = _Place(
                number, file, lines[file], rows, self._names_files, self.reader.has_ids
            )
            lines[file] += line_count
            rows += row_count
        return places

    def _kept(self, frame: Frame) -> Frame:
        from pyspark import StorageLevel

        self._resources.callback(frame.unpersist)
        return frame.persist(StorageLevel.DISK_ONLY)


def _runners_up(blocks: Frame, ranks: Ranks) -> Frame:
    """For each block, the rows whose id has a lower rank anywhere in the input."""
    from pyspark.sql.functions import collect_list

    def listed(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        for block in (block for batch in batches for block in batch.to_pylist()):
            rows = pickle.loads(block["data"])
            if found := [] if isinstance(rows, JvsError) else list(ranks(rows)):
                indexes, names, values = map(list, zip(*found, strict=True))
                ids = [name.encode("utf-8", "surrogatepass") for name in names]
                columns = [[block["run"]] * len(ids), [block["part"]] * len(ids), indexes, ids, values]
                yield parquet.arrow().record_batch(columns, names=["run", "part", "index", "id", "rank"])

    ranked = session.map_arrow(blocks, listed, _RANKS).selectExpr(
        "*", "min(rank) over (partition by id) best"
    )
    return ranked.where("rank > best").groupBy("run", "part").agg(collect_list("index").alias("runners_up"))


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


def _squeezed(data: bytes) -> bytes:
    """Spark hands bytes to the driver far more slowly than this makes them fewer."""
    return len(data).to_bytes(8) + bytes(parquet.arrow().Codec("zstd", 1).compress(data, asbytes=True))


def _expanded(data: bytes) -> bytes:
    return bytes(parquet.arrow().decompress(data[8:], int.from_bytes(data[:8]), "zstd", asbytes=True))


def _parquet(source: SparkSource, options: ReadOptions, path: str) -> tuple[TranscriptReader, ParquetParser]:
    layout = parquet.layout_of(source.head, options, path)

    def opened(batch: ArrowBatch) -> Source:
        return Table(layout).source(parquet.pieces_of(batch, layout, layout.header_line + 1))

    names = source.head.schema.names

    def parse(batch: ArrowBatch, file: str) -> Iterable[TranscriptBatch]:
        if batch.schema.names != names:
            raise InputError("its columns are not those of the other parts", file)
        return TranscriptReader(parquet.FORMAT.name, opened(batch), None, numbers_rows=False).batches()

    return TranscriptReader(parquet.FORMAT.name, opened(source.head), None), parse
