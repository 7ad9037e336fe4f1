"""What kind of thing a caller gave as rows.

To read another library's table, write a function that makes a Frame of it, and add it to `_frame_of`.
"""

import os
from collections.abc import Iterable, Mapping
from typing import Any

from jvs.formats.tables.column_names import role_of
from jvs.formats.transcripts.memory import frames, hugging_face
from jvs.formats.transcripts.memory.cells import RowsError, is_a, is_nested
from jvs.formats.transcripts.memory.frames import Frame

#: Sentences or dict records in any iterable, a batch of columns, or another library's table or column.
#: Arrow's tables do not declare themselves iterable, so no narrower type fits.
Rows = Any
_LAZY = "datasets.formatting.formatting"  # where the batches and rows that `map` passes are defined
_MOST_COLUMNS = 1000
_ONE_ROW = "this is a single row; put it in a list, or give the whole table"


def unpack(given: Rows) -> Frame | Iterable[Any]:
    """A table's columns, or else the sentences or records one by one. No row of a stream is read yet."""
    refuse_non_rows(given)
    if frame := _frame_of(given):
        return frame
    if is_a(given, "datasets", "Dataset", "IterableDataset"):
        return hugging_face.dataset_records(given)
    if is_table(given):
        raise RowsError(
            f"a {type(given).__name__} of {type(given).__module__.partition('.')[0]} cannot be read here; "
            "collect it into a pandas frame or an Arrow table"
        )
    if isinstance(given, Mapping) and not is_key_set(given):
        return frames.mapping_frame(given)
    return items_of(given)


def _frame_of(given: Any) -> Frame | None:
    if is_a(given, "pandas", "DataFrame"):
        return frames.pandas_frame(given)
    if is_a(given, "pyarrow", "Table", "RecordBatch", "RecordBatchReader"):
        return frames.arrow_frame(given)
    if is_a(given, "polars", "DataFrame"):
        return frames.polars_frame(given)
    if is_a(given, "datasets", "Dataset", "IterableDataset"):
        return hugging_face.dataset_frame(given)
    if is_a(given, _LAZY, "LazyBatch"):
        return hugging_face.lazy_frame(given)
    if is_a(given, "numpy", "ndarray") and given.dtype.names and given.ndim == 1:
        return frames.mapping_frame({name: given[name] for name in given.dtype.names})
    return None


def items_of(given: Any) -> Iterable[Any]:
    """The cells of a column as Python values. Any other iterable is left as it is."""
    if is_a(given, "datasets.arrow_dataset", "Column") or is_a(given, "datasets", "IterableColumn"):
        return hugging_face.dataset_column(given)
    if getattr(given, "ndim", 1) != 1:
        raise RowsError(
            f"an array of sentences has one dimension, not {given.ndim}; "
            "give one column of it, or a table with named columns"
        )
    if frames.is_array(given):
        return frames.array_cells(given)
    if not (isinstance(given, Iterable) or hasattr(given, "__getitem__")):
        raise RowsError(f"rows come in a list, a column or a table, not as {given!r:.60}")
    return given  # type: ignore[no-any-return]


def refuse_non_rows(given: object) -> None:
    """Whatever can be iterated, but would yield characters, bytes or names in place of rows."""
    if isinstance(given, str):
        raise RowsError("this takes many rows, not one text; put it in a list")
    if isinstance(given, os.PathLike):
        raise RowsError("this takes rows, not a path; give read_transcripts(path)")
    if isinstance(given, bytes | bytearray | memoryview):
        raise RowsError("bytes are neither rows nor a path; give a list of strings, or a str or Path")
    if is_a(given, "datasets", "DatasetDict", "IterableDatasetDict"):
        splits = list(map(str, given))  # type: ignore[call-overload]
        raise RowsError(f"this holds a dataset for each split; choose one of {', '.join(splits)}")
    if is_lazy_row(given):
        raise RowsError("this is a single row; give map batched=True, or put the row in a list")
    if is_a(given, "pandas", "Series") and _names_columns(given.index):  # type: ignore[attr-defined]
        raise RowsError(_ONE_ROW)


def refuse_table(given: object, wanted: str) -> None:
    """For a call that takes no table, and would otherwise iterate over its column names."""
    if is_table(given) or (isinstance(given, Mapping) and is_column_batch(given)):
        raise RowsError(f"a table cannot be used here; give {wanted}")


def refuse_columns_as_ids(sentences: Mapping[Any, Any]) -> None:
    """For a call in which a mapping leads from ids to sentences."""
    if is_column_batch(sentences):
        raise RowsError(
            "a mapping leads from ids to sentences, but this one looks like columns; give one column, "
            "or make a DataFrame of them (if these are ids, write each (text, reading) as a tuple)"
        )
    if _names_columns(sentences):
        raise RowsError(f"a mapping leads from ids to sentences, but {_ONE_ROW}")


def is_table(given: object) -> bool:
    """Whether it has columns, even if it is of a kind that cannot be read, such as a Spark DataFrame."""
    if is_a(given, "numpy", "ndarray"):
        return bool(given.dtype.names)  # type: ignore[attr-defined]
    if is_a(given, _LAZY, "LazyBatch") or is_a(given, "pyarrow", "RecordBatchReader"):
        return True
    # The class is asked, since a lazy frame would run a query, and a Series would look among its labels.
    found = (getattr(type(given), name, None) for name in ("columns", "column_names"))
    return any(one is not None and not callable(one) for one in found)


def is_lazy_row(given: object) -> bool:
    return is_a(given, _LAZY, "LazyRow")


def is_column_batch(given: Mapping[Any, Any]) -> bool:
    """Whether every value is a list or the like, and one is named as texts are."""
    return (
        len(given) <= _MOST_COLUMNS
        and any(role_of(str(name)) == "text" for name in given)
        and all(_is_column(value) for value in given.values())
    )


def _is_column(value: object) -> bool:
    if isinstance(value, tuple | Mapping):  # a (text, reading) pair, or a record
        return False
    return is_nested(value) or (isinstance(value, Iterable) and not isinstance(value, str))


def is_key_set(given: Mapping[Any, Any]) -> bool:
    """Whether only its keys can be sentences, as with a Counter or `dict.fromkeys`."""
    is_record = _names_columns(given) or given.keys() == {"text"}
    return not is_record and all(isinstance(value, int | float | None) for value in given.values())


def _names_columns(keys: Any) -> bool:
    """Whether these are the keys of one record: a text's, and at least as many usual names as others."""
    if not 1 < len(keys) <= _MOST_COLUMNS:
        return False
    names = [str(key) for key in keys]
    roles = [role_of(name) for name in names]
    if "id" in names and "text" in names:
        return True
    return "text" in roles and 2 * roles.count(None) <= len(roles)
