"""Parsed rows on the executors. Spark hands over a *run* at a time, whose rows make *blocks*."""

import io
import pickle
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, NamedTuple

from jvs.cluster import session
from jvs.cluster.session import Frame
from jvs.cluster.sources import SparkSource, Split, by_split, file_name, joined_lines
from jvs.cluster.text_blocks import Edges, TextParser, line_count
from jvs.errors import JvsError
from jvs.formats.transcripts.parquet import ArrowBatch, arrow
from jvs.formats.transcripts.reader import TranscriptBatch

ParquetParser = Callable[[ArrowBatch, str], Iterable[TranscriptBatch]]
# A run's last block has the count of its lines, its Edges, and with any of those its bytes.
_SCHEMA = "run string, part long, lines long, rows long, edges long, raw binary, data binary"


class Run(NamedTuple):
    """These sort in the order of the input."""

    file: str
    start: int
    number: int

    @property
    def key(self) -> str:
        return f"{self.start} {self.number} {self.file}"

    @classmethod
    def of(cls, key: str) -> "Run":
        start, number, file = key.split(" ", 2)
        return cls(file, int(start), int(number))


class Size(NamedTuple):
    run: Run
    part: int
    lines: int
    rows: int
    edges: int


def parsed_blocks(source: SparkSource, parser: TextParser | ParquetParser) -> Frame:
    depth = source.depth

    def blocks(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        runs = Counter[Split]()
        for split, batch in by_split(batches, depth):
            run = Run(file_name(split.file), split.start, runs[split])
            runs[split] += 1
            if isinstance(parser, TextParser):
                yield from _text_blocks(parser, run, joined_lines(batch))
            else:
                yield from _blocks(run, partial(parser, batch, run.file), len(batch))

    return session.map_arrow(source.frame, blocks, _SCHEMA)


def given_blocks(spark: Any, batches: Iterable[TranscriptBatch]) -> Frame:
    """Of rows that the driver has read, and whose lines are the file's already."""
    key = Run("", 0, 0).key
    return spark.createDataFrame(
        [(key, part, 0, len(rows), 0, None, pickle.dumps(rows)) for part, rows in enumerate(batches)], _SCHEMA
    )


def sizes_of(blocks: Frame) -> list[Size]:
    """In the order of the input."""
    return sorted(Size(Run.of(key), *rest) for key, *rest in blocks.select(*Size._fields).collect())


def with_cells_whole(blocks: Frame, sizes: Sequence[Size], parser: TextParser) -> Frame | None:
    """Runs between which a quoted cell may have been cut are parsed again as one. None if there are none."""
    from pyspark.sql import functions

    members = [(run.key, group[0].key, at) for group in _cut_apart(sizes) for at, run in enumerate(group)]
    if not members:
        return None
    groups = functions.broadcast(
        blocks.sparkSession.createDataFrame(members, "run string, first string, place long")
    )
    joined = blocks.where("raw is not null").join(groups, "run").groupBy("first")

    def again(batches: Iterator[ArrowBatch]) -> Iterator[ArrowBatch]:
        for group in (group for batch in batches for group in batch.to_pylist()):
            data = b"".join(run["raw"] for run in group["runs"])
            yield from _text_blocks(parser, Run.of(group["first"]), data)

    gathered = joined.agg(functions.expr("sort_array(collect_list(struct(place, raw))) as runs"))
    return blocks.join(groups, "run", "left_anti").unionByName(session.map_arrow(gathered, again, _SCHEMA))


def one_row(**cells: Any) -> ArrowBatch:
    return arrow().RecordBatch.from_pylist([cells])


def _cut_apart(sizes: Sequence[Size]) -> list[list[Run]]:
    groups: list[list[Run]] = []
    open_runs: list[Run] = []  # from the one in which a cell opened
    for run, edges in {size.run: size.edges for size in sizes}.items():
        if open_runs and open_runs[0].file != run.file:
            open_runs = []
        if open_runs and edges & Edges.CLOSES:
            if not (groups and groups[-1][-1] == open_runs[0]):
                groups.append(open_runs[:1])
            groups[-1] += [*open_runs[1:], run]
        if open_runs and edges & Edges.CARRIES:
            open_runs.append(run)
        else:
            open_runs = [run] if edges & Edges.OPENS else []
    return groups


def _text_blocks(parser: TextParser, run: Run, data: bytes) -> Iterator[ArrowBatch]:
    parse, edges = partial(parser.parse, data, run.file, not (run.start or run.number)), parser.edges(data)
    return _blocks(run, parse, line_count(data), edges, data if edges else None)


def _blocks(
    run: Run,
    parse: Callable[[], Iterable[TranscriptBatch]],
    lines: int,
    edges: int = 0,
    raw: bytes | None = None,
) -> Iterator[ArrowBatch]:
    found: Sequence[TranscriptBatch | JvsError]
    try:
        found = list(parse()) or [TranscriptBatch()]
    except JvsError as error:
        found = [error]
    for part, rows in enumerate(found):
        is_last = part == len(found) - 1
        yield one_row(
            run=run.key,
            part=part,
            lines=lines if is_last else 0,
            rows=0 if isinstance(rows, JvsError) else len(rows),
            edges=int(edges),
            raw=arrow().scalar(raw if is_last else None, arrow().binary()),
            data=_pickled(rows),
        )


def _pickled(rows: TranscriptBatch | JvsError) -> bytes:
    pickler = pickle.Pickler(stream := io.BytesIO())
    pickler.fast = isinstance(rows, TranscriptBatch)  # it has no cycles, and a memo of each cell is slow
    pickler.dump(rows)
    return stream.getvalue()
