"""The tables and columns of pandas, Arrow, polars and numpy. Only numpy is imported."""

from collections.abc import Callable, Iterator, Mapping, Sequence, Sized
from itertools import chain, islice
from typing import Any, NamedTuple

from jvs.formats.tables.column_names import best_named, role_of
from jvs.formats.transcripts.memory.cells import RowsError, is_a, is_missing, is_nested

CHUNK_ROWS = 2048
_SAMPLE_CELLS = 100

Chunk = list[list[Any]]  # some consecutive rows, column by column


class Frame(NamedTuple):
    """Named columns, of which only those that are asked for are read."""

    names: list[str]
    #: The positions of the columns that hold audio, bytes or lists.
    nested: set[int]
    read: Callable[[Sequence[int]], Iterator[Chunk]]


def mapping_frame(columns: Mapping[Any, Any]) -> Frame:
    """A batch of columns, such as {"text": [...], "reading": [...]}."""
    for name, column in columns.items():
        _check_column(name, column)
    if len({len(column) for column in columns.values()}) > 1:
        lengths = ", ".join(f"{name!r} has {len(column):,}" for name, column in islice(columns.items(), 20))
        raise RowsError(f"the columns differ in length ({lengths}); give each one cell for every row")
    indexes = [column.index for column in columns.values() if is_a(column, "pandas", "Series")]
    if not all(index.equals(indexes[0]) for index in indexes):
        raise RowsError("the columns have different pandas indexes; make a DataFrame of them to align them")
    return _of_columns(list(columns), list(columns.values()))


def _check_column(name: object, column: object) -> None:
    if isinstance(column, str | bytes | set | frozenset | Mapping) or not isinstance(column, Sized):
        raise RowsError(
            f"a mapping is read as columns, but {name!r:.40} holds {column!r:.40} and not a list; "
            "put a single row in a list, or give the texts alone"
        )


def array_cells(array: Any) -> Iterator[Any]:
    """As Python values, a chunk at a time."""
    starts = range(0, len(array), CHUNK_ROWS)
    return chain.from_iterable(_cells(array, start, start + CHUNK_ROWS) for start in starts)


def is_array(given: object) -> bool:
    return (
        is_a(given, "numpy", "ndarray")
        or is_a(given, "pandas", "Series", "Index")
        or is_a(given, "pyarrow", "Array", "ChunkedArray")
        or is_a(given, "polars", "Series")
    )


def _cells(column: Any, start: int, stop: int) -> list[Any]:
    part = column.iloc[start:stop] if is_a(column, "pandas", "Series") else column[start:stop]
    for method in ("to_pylist", "tolist", "to_list"):
        if hasattr(part, method):
            return getattr(part, method)()  # type: ignore[no-any-return]
    return list(part)


def _of_columns(names: Sequence[object], columns: Sequence[Any], nested: set[int] | None = None) -> Frame:
    def read(positions: Sequence[int]) -> Iterator[Chunk]:
        for start in range(0, len(columns[positions[0]]), CHUNK_ROWS):
            yield [_cells(columns[at], start, start + CHUNK_ROWS) for at in positions]

    if nested is None:
        nested = {at for at, column in enumerate(columns) if holds_nested(column)}
    return Frame(list(map(str, names)), nested, read)


def holds_nested(column: Any) -> bool:
    """Judged by the column's type if it has one, or else by its first cell that is not empty."""
    if is_a(column, "pyarrow", "Array", "ChunkedArray"):
        return _is_nested_type(column.type)
    if is_a(column, "datasets.arrow_dataset", "Column"):
        return not is_plain_feature(column.features)
    return is_nested(next((cell for cell in islice(column, _SAMPLE_CELLS) if not is_missing(cell)), None))


def pandas_frame(frame: Any) -> Frame:
    """A named index counts as a column."""
    names = list(map(str, frame.columns))
    columns = [frame.iloc[:, at] for at in range(len(names))]
    for level, name in enumerate(frame.index.names):
        if name is not None and str(name) not in names:
            names.append(str(name))
            columns.append(frame.index.get_level_values(level))
    if not best_named("id", names) and index_holds_ids(frame.index):
        names.append("id")
        columns.append(frame.index)
    return _of_columns(names, columns)


def index_holds_ids(index: Any, id_column: object = None) -> bool:
    """A pandas index does if it is named as ids are, or has no name and consists of distinct strings."""
    if index.name is not None:
        return index.name == id_column or role_of(str(index.name)) == "id"
    return bool(index.inferred_type == "string" and index.is_unique)


def arrow_frame(table: Any) -> Frame:
    nested = {at for at, kind in enumerate(table.schema.types) if _is_nested_type(kind)}
    if not is_a(table, "pyarrow", "RecordBatchReader"):
        return _of_columns(table.schema.names, table.columns, nested)

    def read(positions: Sequence[int]) -> Iterator[Chunk]:
        for batch in table:
            yield from _of_columns(table.schema.names, batch.columns, nested).read(positions)

    return Frame(table.schema.names, nested, read)


def _is_nested_type(kind: Any) -> bool:
    kind = getattr(kind, "storage_type", kind)
    return kind.num_fields > 0 or "binary" in str(kind)


def is_plain_feature(feature: Any) -> bool:
    """Whether a Hugging Face dataset's column has one string, number or date in a cell."""
    return is_a(feature, "datasets", "Value", "ClassLabel") and not _is_nested_type(feature.pa_type)


def polars_frame(frame: Any) -> Frame:
    nested = {at for at, kind in enumerate(frame.dtypes) if kind.is_nested() or str(kind) == "Binary"}
    return _of_columns(frame.columns, frame.get_columns(), nested)
