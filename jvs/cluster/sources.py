"""A file, a folder or a pattern, as Spark reads it: Parquet, or the bytes of its lines."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from jvs.cluster.session import Frame, escaped, is_remote, location
from jvs.errors import InputError
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.transcripts.detection import binary_format
from jvs.formats.transcripts.parquet import MAGIC, ArrowBatch, arrow, with_partitions
from jvs.formats.transcripts.parquet_audio import columns_without_sound

_HEAD_LINES = 8300  # a first batch of rows
_DOT = "__jvs_dot__"  # mapInArrow takes a dot in a column's name for a struct's field


class Split(NamedTuple):
    """Where a part of a file starts. Spark keeps the order of the rows inside one."""

    file: str
    start: int


class SparkSource(NamedTuple):
    """The last two columns of `frame` are each row's Split. `head` has the first lines, or some rows."""

    frame: Frame
    head: ArrowBatch
    depth: int | None  # for Parquet, how many of a file's folders are those of the given path
    has_several_files: bool

    @property
    def is_parquet(self) -> bool:
        return self.depth is not None


def is_for_the_driver(path: StrPath) -> bool:
    """Spark reads no pipe, workbook or UTF-16, knows gzip only by its name, and skips names such as _a."""
    name = os.fspath(path)
    if is_remote(name) or Path(name).is_dir() or (not os.path.lexists(name) and set("*?[{") & set(name)):
        return False
    if name == "-" or not Path(name).is_file() or Path(name).name[0] in "._" or ":" in name:
        return True
    with open_input(name) as stream:
        if binary_format(stream):
            return True
        start = stream.peek(4096)
        is_wide = start.startswith((b"\xff\xfe", b"\xfe\xff")) or (
            b"\0" in start and not start.startswith(MAGIC)
        )
        return bool(start) and (is_wide or stream.is_compressed != name.endswith(".gz"))


def open_spark_source(session: Any, path: StrPath) -> SparkSource | None:
    """None if its files have no rows."""
    from pyspark.sql.functions import col
    from pyspark.sql.pandas.types import to_arrow_schema

    def reader() -> Any:
        return session.read.option("recursiveFileLookup", "true")

    if not (files := sorted(reader().text(location(path)).inputFiles())):
        if Path(path).is_file():
            return None
        raise InputError("there are no files here", path)
    line, places = (
        col("value").cast("binary").alias("value"),
        ("_metadata.file_path", "_metadata.file_block_start"),
    )
    for file in sorted(files, key=lambda file: not file.endswith(".parquet")):
        first = escaped(unquote(file))
        opening = session.read.text(first).where(col(places[1]) == 0).select(line)
        if lines := [bytes(row[0]) for row in opening.take(1 if file.endswith(".parquet") else _HEAD_LINES)]:
            break
    else:
        return None
    if not lines[0].startswith(MAGIC):
        head = arrow().record_batch([lines], names=["value"])
        return SparkSource(reader().text(location(path)).select(line, *places), head, None, len(files) > 1)
    frame, names = reader().parquet(location(path), mergeSchema=True), session.read.parquet(first).columns
    if others := [name for name in frame.columns if name not in names]:
        raise InputError(
            f"only some of its parts have the column {others[0]}; give parts that are alike", path
        )
    wanted = columns_without_sound(to_arrow_schema(frame.select(*map(_quoted, names)).schema))
    columns = (
        col(_quoted(name)) if name in names else col(_quoted(name.rpartition(".")[0]))["path"]
        for name in wanted
    )
    frame = frame.select(
        *(column.alias(name.replace(".", _DOT)) for column, name in zip(columns, wanted, strict=True)),
        *places,
    )
    depth = len(_path_parts(location(path)))
    heads = by_split(frame.limit(_HEAD_LINES).toArrow().combine_chunks().to_batches(), depth)
    return next((SparkSource(frame, head, depth, len(files) > 1) for _, head in heads), None)


def _quoted(name: str) -> str:
    return f"`{name.replace('`', '``')}`"


def by_split(batches: Iterable[ArrowBatch], depth: int | None) -> Iterator[tuple[Split, ArrowBatch]]:
    for batch in filter(len, batches):
        *_, files, starts = batch.columns
        differs = [
            arrow().compute.not_equal(column[1:], column[:-1]).to_numpy(zero_copy_only=False)
            for column in (files, starts)
        ]
        bounds = [0, *(np.flatnonzero(differs[0] | differs[1]) + 1).tolist(), len(batch)]
        for first, end in pairwise(bounds):
            split = Split(files[first].as_py(), starts[first].as_py())
            rows = batch.slice(first, end - first).select(range(batch.num_columns - 2))
            rows = arrow().record_batch(rows.columns, [name.replace(_DOT, ".") for name in rows.schema.names])
            yield (
                split,
                rows if depth is None else with_partitions(rows, _path_parts(unquote(split.file))[depth:-1]),
            )


def file_name(url: str) -> str:
    return unquote(re.sub("^file:(//)?", "", url))


def joined_lines(batch: ArrowBatch) -> bytes:
    return b"\n".join([*batch.column(0).to_pylist(), b""])


def as_stream(data: bytes, path: str) -> ByteInput:
    return ByteInput(io.BytesIO(data), path)


def _path_parts(url: str) -> list[str]:
    return os.path.normpath(re.sub(r"^[\w+.-]+:(//[^/]*)?", "", url)).strip("/").split("/")
