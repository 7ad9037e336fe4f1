"""A file, a folder or a pattern, as Spark reads it: Parquet, or the bytes of its lines."""

import io
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from jvs.cluster.session import Frame, is_remote, location
from jvs.errors import InputError
from jvs.formats.parquet import MAGIC, ArrowBatch, arrow
from jvs.formats.streams import ByteInput, StrPath, open_input

_HEAD_LINES = 8300  # a first batch of rows


class Split(NamedTuple):
    """Where a part of a file starts. Spark keeps the order of the rows inside one."""

    file: str
    start: int


class SparkSource(NamedTuple):
    """The last two columns of `frame` are each row's Split. `head` has the first lines, or some rows."""

    frame: Frame
    head: ArrowBatch
    is_parquet: bool


def is_for_the_driver(path: StrPath) -> bool:
    """Spark reads no pipe, workbook or UTF-16, knows gzip only by its name, and skips names such as _a."""
    name = os.fspath(path)
    if is_remote(name) or Path(name).is_dir() or (not os.path.lexists(name) and set("*?[{") & set(name)):
        return False
    if name == "-" or not Path(name).is_file() or Path(name).name[0] in "._" or ":" in name:
        return True
    with open_input(name) as stream:
        start = stream.peek(4096)
        return (
            not start
            or (not start.startswith(MAGIC) and b"\0" in start)
            or stream.is_compressed != name.endswith(".gz")
        )


def open_spark_source(session: Any, path: StrPath) -> SparkSource:
    from pyspark.sql.functions import col

    if not (files := sorted(session.read.text(location(path)).inputFiles())):
        raise InputError("there are no files here", path)
    first, line = (
        re.sub(r"[][{}*?\\]", r"\\\g<0>", unquote(files[0])),
        col("value").cast("binary").alias("value"),
    )
    places = "_metadata.file_path", "_metadata.file_block_start"
    opening = session.read.text(first).where(col(places[1]) == 0).select(line)
    if not (
        lines := [bytes(row[0]) for row in opening.take(1 if files[0].endswith(".parquet") else _HEAD_LINES)]
    ):
        raise InputError(f"its first file, {files[0]}, is empty; remove that", path)
    if not lines[0].startswith(MAGIC):
        return SparkSource(
            session.read.text(location(path)).select(line, *places),
            arrow().record_batch([lines], names=["value"]),
            False,
        )
    frame, names = session.read.parquet(location(path)), session.read.parquet(first).columns
    frame = frame.select(*(f"`{name.replace('`', '``')}`" for name in names), *places)
    head = frame.limit(_HEAD_LINES).toArrow().select(range(len(names))).combine_chunks().to_batches()
    if not head:
        raise InputError("it has no rows", path)
    return SparkSource(frame, head[0], True)


def by_split(batches: Iterator[ArrowBatch]) -> Iterator[tuple[Split, ArrowBatch]]:
    for batch in filter(len, batches):
        *_, files, starts = batch.columns
        differs = [
            arrow().compute.not_equal(column[1:], column[:-1]).to_numpy(zero_copy_only=False)
            for column in (files, starts)
        ]
        bounds = [0, *(np.flatnonzero(differs[0] | differs[1]) + 1).tolist(), len(batch)]
        for first, end in zip(bounds, bounds[1:], strict=False):  # noqa: RUF007
            yield (
                Split(files[first].as_py(), starts[first].as_py()),
                batch.slice(first, end - first).select(range(batch.num_columns - 2)),
            )


def joined_lines(batch: ArrowBatch) -> bytes:
    return b"\n".join([*batch.column(0).to_pylist(), b""])


def as_stream(data: bytes, path: str) -> ByteInput:
    return ByteInput(io.BytesIO(data), path)
