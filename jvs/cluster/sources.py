"""A file, a folder or a pattern, as Spark reads it: Parquet, or the bytes of its lines."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import ExitStack
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import unquote

import numpy as np

from jvs.cluster.session import Frame, escaped, is_remote, location
from jvs.errors import InputError
from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput, StrPath, open_input
from jvs.formats.transcripts.detection import binary_format
from jvs.formats.transcripts.parquet import MAGIC, ArrowBatch, arrow, with_partitions
from jvs.formats.transcripts.parquet_audio import columns_without_sound

_HEAD_LINES = 8300  # more than detection looks at
_SCANNED_BYTES = 1 << 20
_MOST_BYTES_SCANNED_ALONE = 1 << 24  # of gzip files, by the driver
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
    first_file: str | None = None  # of text, if the driver can open it

    @property
    def is_parquet(self) -> bool:
        return self.depth is not None

    def opening(self, name: str, resources: ExitStack) -> ByteInput:
        """The first text file under this name, or of a remote one its first lines."""
        if self.first_file is None:
            return as_stream(joined_lines(self.head), name)
        stream = resources.enter_context(open_input(self.first_file))
        stream.path = name
        return stream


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


def ends_in_padding(path: StrPath) -> bool:
    """A last Ctrl-Z or NUL is no text, and an executor cannot tell that a line is the file's last."""
    if not (Path(path).is_file() and Path(path).stat().st_size) or Path(path).suffix == ".gz":
        return False
    with Path(path).open("rb") as file:
        file.seek(-1, os.SEEK_END)
        return file.read() in b"\x1a\0"


def open_spark_source(session: Any, path: StrPath) -> SparkSource | None:
    """None if its files have no rows."""
    from pyspark.sql.functions import col
    from pyspark.sql.pandas.types import to_arrow_schema

    def reader() -> Any:
        return session.read.option("recursiveFileLookup", "true")

    if not (files := sorted(reader().text(location(path)).inputFiles(), key=file_name)):
        if Path(path).is_file():
            return None
        raise InputError("there are no files here", path)
    _refuse_endless_lines(session, files, path)
    line, places = (
        col("value").cast("binary").alias("value"),
        ("_metadata.file_path", "_metadata.file_block_start"),
    )
    for file in sorted(files, key=lambda file: not file.endswith(".parquet")):
        first = escaped(unquote(file))
        local = (
            file_name(file) if file.startswith("file:") and not is_for_the_driver(file_name(file)) else None
        )
        # Cut at LF alone, a line keeps its CR, which inside a quoted cell is text.
        line_end = "\n" if local and _has_line_feeds(local) else None
        opening = session.read.text(first, lineSep=line_end).select(line, places[1])
        taken = opening.take(1 if file.endswith(".parquet") else _HEAD_LINES)
        if lines := [bytes(row[0]) for row in sorted(taken, key=lambda row: row[1])]:
            break
    else:
        return None
    if not lines[0].startswith(MAGIC):
        head = arrow().record_batch([lines], names=["value"])
        frame = reader().text(location(path), lineSep=line_end).select(line, *places)
        return SparkSource(frame, head, None, len(files) > 1, local)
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


def _has_line_feeds(path: str) -> bool:
    with open_input(path) as stream:
        return b"\n" in stream.peek(_SCANNED_BYTES)


def _refuse_endless_lines(session: Any, files: list[str], path: StrPath) -> None:
    """Spark holds a line whole however long it is, and a small gzip file can hide gigabytes in one."""
    names = [file_name(file) for file in files if file.startswith("file:") and file.endswith(".gz")]
    if names and Path(path).is_file():
        names = [os.fspath(path)]
    faults: Iterable[InputError | None] = map(_fault_of, names)
    if names[1:] and sum(Path(name).stat().st_size for name in names) > _MOST_BYTES_SCANNED_ALONE:
        faults = session.sparkContext.parallelize(names, len(names)).map(_fault_of).collect()
    if fault := next(filter(None, faults), None):
        raise fault


def _fault_of(path: str) -> InputError | None:
    """Only a file with a very long line is decoded, to let the usual reader judge it."""
    try:
        with open_input(path) as stream:
            while (block := stream.read(_SCANNED_BYTES)) and (b"\n" in block or b"\r" in block):
                pass
        if len(block) == _SCANNED_BYTES:
            with open_input(path) as stream:
                for _ in TextInput(stream, "utf-8").chunks():
                    pass
    except InputError as error:
        return error
    return None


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
