"""Parquet, as one file or as the folder of parts that Spark writes."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO
from urllib.parse import unquote

from jvs.errors import InputError, Kind, option
from jvs.formats.files.limits import LINE
from jvs.formats.files.lines import SAMPLE_ROWS
from jvs.formats.files.streams import StrPath
from jvs.formats.tables.cells import Table
from jvs.formats.tables.column_names import best_named, positions_of
from jvs.formats.tables.layout import Layout, Record, find_layout
from jvs.formats.transcripts.format_types import PathFormat
from jvs.formats.transcripts.parquet_audio import columns_without_sound, naming_column
from jvs.formats.transcripts.records import Piece, ReadOptions, Source

ArrowBatch = Any
MAGIC = b"PAR1\x15"  # with the first byte of a page or a footer, since a text may start with PAR1
COUNT_NAMES = ("count", "counts", "freq", "frequency", "頻度", "回数", "検索回数", "件数")
_BATCH_ROWS = 8192
_NO_PARTITION = "__HIVE_DEFAULT_PARTITION__"
_DAMAGED = "this Parquet file is damaged or cut short; copy it again"
_STRAY = "it is among Parquet files, but is not a whole one; move it, or start its name with _"
_IS_COUNT = re.compile("[0-9]{1,15}").fullmatch


def arrow() -> Any:
    try:
        import pyarrow
        import pyarrow.compute
        import pyarrow.parquet
    except ImportError as error:
        raise InputError('Parquet needs pyarrow; in the clone of jvs, run: pip install ".[spark]"') from error
    return pyarrow


def is_parquet(path: StrPath) -> bool:
    try:
        parts = _parts(path)
        with next((part for part in parts if part.suffix == ".parquet"), parts[0]).open("rb") as file:
            return file.read(len(MAGIC)) == MAGIC
    except (IndexError, OSError, ValueError):
        return False


def arrow_batches(path: StrPath) -> Iterator[ArrowBatch]:
    library, names = arrow(), None
    for part in _parts(path):
        try:
            with library.parquet.ParquetFile(part) as file:
                _refuse_huge_cells(file, part)
                for batch in _batches_without_sound(file):
                    whole = with_partitions(batch, part.relative_to(path).parts[:-1])
                    if whole.schema.names != (names := names or whole.schema.names):
                        raise InputError("its columns are not those of the parts before it", part)
                    yield whole
        except (OSError, library.ArrowException) as error:
            raise InputError(
                _DAMAGED if part.suffix == ".parquet" or part == Path(path) else _STRAY, part
            ) from error


def _refuse_huge_cells(file: Any, part: Path) -> None:
    """Only the sum of a column's sizes is known before it is unpacked, so this goes by their mean."""
    metadata, wanted, row = file.metadata, columns_without_sound(file.schema_arrow), 1
    for group in map(metadata.row_group, range(metadata.num_row_groups)):
        if group.total_byte_size > LINE.bytes:
            for column in map(group.column, range(group.num_columns)):
                is_read = column.path_in_schema.partition(".")[0] in wanted
                if is_read and column.total_uncompressed_size > LINE.bytes * max(group.num_rows, 1):
                    raise LINE.error(part, row + 1)
        row += group.num_rows


def _batches_without_sound(file: Any) -> Iterator[ArrowBatch]:
    schema = file.schema_arrow
    if (wanted := columns_without_sound(schema)) == schema.names:
        yield from file.iter_batches(_BATCH_ROWS, use_threads=False)
        return
    for batch in file.iter_batches(_BATCH_ROWS, columns=wanted, use_threads=False):
        columns = [
            batch.column(name) if name in schema.names else batch.column(name.rpartition(".")[0]).flatten()[0]
            for name in wanted
        ]
        yield arrow().record_batch(columns, names=wanted)


def with_partitions(batch: ArrowBatch, folders: Iterable[str]) -> ArrowBatch:
    """A folder such as `day=1` stands for a column."""
    for name, equals, value in (unquote(folder).partition("=") for folder in folders):
        if equals and name not in batch.schema.names:
            batch = batch.append_column(name, arrow().repeat(value * (value != _NO_PARTITION), len(batch)))
    return batch


def layout_of(first: ArrowBatch, options: ReadOptions, path: str) -> Layout:
    if options.format not in (None, "parquet") or options.sheet is not None or options.header is False:
        idle = option("format") + ", " + option("sheet") + " and " + option("header", False)
        raise InputError("this is Parquet; leave out " + idle, path, kind=Kind.FORMAT)
    names, identifier = first.schema.names, options.id_column
    rows = list(map(list, zip(*map(cells_of, first.slice(0, SAMPLE_ROWS).columns), strict=True)))
    records = [Record(line, cells) for line, cells in enumerate([names, *rows], 1)]
    if identifier is None and not best_named("id", names):
        identifier = naming_column(names, rows)
    elif f"{identifier}.path" in names:
        identifier = f"{identifier}.path"
    named = ReadOptions(
        id_column=identifier,
        text_column=options.text_column,
        reading_column=options.reading_column,
        header=True,
    )
    return find_layout(records, named, path)


def pieces_of(batch: ArrowBatch, layout: Layout, line: int) -> Iterator[Piece]:
    table, columns = Table(layout), list(map(cells_of, batch.columns))
    if (rows := table.from_columns(columns)) is None:
        yield from table.from_records(
            Record(number, list(cells)) for number, cells in enumerate(zip(*columns, strict=True), line)
        )
    else:
        yield Piece(rows, sum(map(len, rows.texts)), range(line, line + len(rows)))


def open_parquet(path: StrPath, options: ReadOptions) -> Source:
    batches = arrow_batches(path)
    if (first := next(batches, None)) is None:
        return Source(iter(()))
    layout = layout_of(first, options, str(path))

    def pieces() -> Iterator[Piece]:
        line = layout.header_line + 1
        for batch in chain([first], batches):
            yield from pieces_of(batch, layout, line)
            line += len(batch)

    source = Table(layout).source(pieces())
    source.fraction_read = lambda: None
    return source


def cells_of(column: Any) -> list[str]:
    """As a text file would have them."""
    library = arrow()
    try:
        return column.cast(library.string()).fill_null("").to_pylist()  # type: ignore[no-any-return]
    except UnicodeError:
        return list(map(_as_cell, column.cast(library.binary()).to_pylist()))
    except library.ArrowException:
        return list(map(_as_cell, column.to_pylist()))


def sentence_lines(batch: ArrowBatch, counts: bool | None, path: str) -> bytes:
    """LM text, each line with its count. Of what `jvs normalize` wrote, only the accepted rows."""
    names = batch.schema.names
    found = [
        [place for name in wanted for place in positions_of(name, names)]
        for wanted in (("tokens", "text", "value"), COUNT_NAMES)
    ]
    if not found[0] and len(names) > 1:
        raise InputError(
            f"none of its columns ({', '.join(names[:9])}) is named tokens or text; rename one",
            path,
            kind=Kind.COLUMNS,
        )
    if counts and not found[1]:
        message = "none of its columns is named count; rename one, or leave out " + option("counts", True)
        raise InputError(message, path, kind=Kind.COLUMNS)
    texts = _sentences(batch.column(found[0][0] if found[0] else 0), path)
    weights = (
        _counts(batch.column(found[1][0]), path) if found[1] and counts is not False else ["1"] * len(batch)
    )
    is_normalized = {"status", "tokens", "reason"} <= {*names}
    statuses = cells_of(batch.column("status")) if is_normalized else [""] * len(batch)
    lines = (
        "\n" if status in ("predicted", "review", "rejected") else text.replace("\n", " ") + f"\t{weight}\n"
        for text, weight, status in zip(texts, weights, statuses, strict=True)
    )
    return "".join(lines).encode()


def _sentences(column: Any, path: str) -> list[str]:
    try:
        cells = (
            column.cast(arrow().string()).to_pylist()
            if "list" not in str(column.type)
            else column.to_pylist()
        )
    except (UnicodeError, arrow().ArrowException):
        raise InputError("its text is not all UTF-8; write it again from decoded strings", path) from None
    return [" ".join(map(_as_cell, cell)) if isinstance(cell, list) else cell or "" for cell in cells]


def _counts(column: Any, path: str) -> list[str]:
    is_float = arrow().types.is_floating(column.type)
    cells = (
        [f"{cell:.16g}" if cell is not None else "" for cell in column.to_pylist()]
        if is_float
        else cells_of(column)
    )
    cells = [cell.strip().removesuffix(".0") for cell in cells]
    if (wrong := next((cell for cell in cells if not _IS_COUNT(cell)), None)) is not None:
        message = f"a count is a whole number of at most 15 digits, not {wrong[:30] or 'null'}"
        raise InputError(f"{message}; mend it, or give " + option("counts", False), path)
    return cells


def string_batch(columns: Mapping[str, Sequence[Any]]) -> ArrowBatch:
    library, arrays = arrow(), []
    for cells in columns.values():
        try:
            arrays.append(library.array(cells, library.string()))
        except (library.ArrowException, UnicodeError):
            arrays.append(
                library.array([None if cell is None else _as_cell(cell) for cell in cells], library.string())
            )
    return library.record_batch(arrays, names=list(columns))


def as_bytes(batch: ArrowBatch) -> bytes:
    return batch.serialize().to_pybytes()  # type: ignore[no-any-return]


def from_bytes(data: bytes, names: Sequence[str]) -> ArrowBatch:
    """A `string_batch`, from `as_bytes`."""
    return arrow().ipc.read_record_batch(data, string_batch(dict.fromkeys(names, ())).schema)


@contextmanager
def writing_parquet(stream: BinaryIO, schema: Any) -> Iterator[Callable[[ArrowBatch], None]]:
    library = arrow()
    # pyarrow closes what it writes to, and reports a failure there in its own way.
    sink = _Sink()
    with library.parquet.ParquetWriter(sink, schema) as writer:

        def write(batch: ArrowBatch) -> None:
            writer.write_batch(batch)
            stream.write(sink.take())

        yield write
    stream.write(sink.take())


class _Sink:
    closed = False

    def __init__(self) -> None:
        self._parts: list[bytes] = []

    def write(self, data: bytes) -> None:
        self._parts.append(bytes(data))

    def take(self) -> bytes:
        data, self._parts = b"".join(self._parts), []
        return data


def _as_cell(value: Any) -> str:
    if isinstance(value, bytes):
        return value.decode("utf-8", "replace")
    text = (
        ""
        if value is None
        else value
        if isinstance(value, str)
        else json.dumps(value, ensure_ascii=False, default=str)
    )
    return text.encode("utf-8", "replace").decode()


def _parts(path: StrPath) -> list[Path]:
    """Those that Spark would read."""
    if Path(path).is_dir():
        found = (part for part in Path(path).rglob("*") if part.is_file() and part.stat().st_size)
        return sorted(
            (part for part in found if all(name[0] not in "._" for name in part.relative_to(path).parts)),
            key=str,
        )
    return [Path(path)] if Path(path).is_file() else []


FORMAT = PathFormat(
    name="parquet",
    recognises=is_parquet,
    open=lambda path, options, _: open_parquet(path, options),
    description="Parquet",
    has_columns=True,
)
