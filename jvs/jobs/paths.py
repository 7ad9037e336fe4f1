"""Keep a job from writing over its own input, or one output over another."""

import os
from collections.abc import Collection, Iterable, Mapping
from itertools import chain, islice
from pathlib import Path

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath
from jvs.formats.transcripts.memory.cells import RowsError
from jvs.formats.transcripts.memory.kinds import (
    is_column_batch,
    is_key_set,
    is_table,
    items_of,
    refuse_non_rows,
    refuse_table,
)
from jvs.formats.transcripts.reader import Rows, Transcript

#: Paths by the names of their options, as `errors.option` gives them.
Outputs = Mapping[str, StrPath | None]


def as_paths(given: StrPath | Iterable[StrPath]) -> list[StrPath]:
    refuse_table(given, "the paths of files")
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def as_inputs(given: StrPath | Rows) -> list[StrPath | Rows]:
    """Files and tables. Among several inputs a string is a path, so bare texts cannot be one of them."""
    if isinstance(given, str | os.PathLike):
        return [given]
    refuse_non_rows(given)
    if is_table(given) or (isinstance(given, Mapping) and not is_key_set(given)):
        return [given]
    items = iter(items_of(given))
    first = list(islice(items, 1))
    if first and _is_row(first[0]):
        return [given if isinstance(given, Collection) else chain(first, items)]
    return [*first, *items]


def _is_row(item: object) -> bool:
    if isinstance(item, Mapping):
        return not is_table(item) and not is_column_batch(item)
    return isinstance(item, tuple | Transcript)


def _only_paths(inputs: Iterable[StrPath | None]) -> list[StrPath | None]:
    paths = list(inputs)
    for path in paths:
        if not isinstance(path, str | bytes | os.PathLike | None):
            raise RowsError(
                f"this call reads a file, not a {type(path).__name__}; write one and give its path"
            )
    return paths


def check_distinct(inputs: Iterable[StrPath | None], outputs: Outputs) -> None:
    inputs = _only_paths(inputs)
    if inputs.count("-") > 1:
        raise InputError("standard input can be only one of the files")
    taken = {os.path.realpath(path): "the input" for path in inputs if path and path != "-"}
    for option, path in outputs.items():
        is_device = path and path != "-" and os.path.lexists(path) and not Path(path).is_file()
        if path and not is_device and (other := taken.setdefault(os.path.realpath(path), option)) != option:
            place = "standard output" if path == "-" else os.fspath(path)
            raise InputError(
                option + " and " + other + f" are both {place}; choose another path for " + option
            )


def check_outside(paths: Iterable[StrPath | None], folder: StrPath | None, option: str) -> None:
    """An output folder is replaced whole, and would take them with it."""
    for path in _only_paths(paths):
        if folder and path and path != "-" and Path(path).resolve().is_relative_to(Path(folder).resolve()):
            raise InputError(
                f"{path} is in {folder}, which is replaced whole; choose another folder for " + option
            )


def check_beside(folders: Iterable[StrPath | None], outputs: Outputs) -> None:
    """Every file of such a folder is read, so an output there would replace an input or become one."""
    for folder in (Path(path) for path in folders if path and path != "-" and Path(path).is_dir()):
        for option, path in outputs.items():
            if path and path != "-" and Path(path).resolve().is_relative_to(folder.resolve()):
                raise InputError(f"{path} is in the input {folder}; choose another path for " + option)
