"""Keep a job from writing over its own input, or one output over another."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path

from jvs.errors import InputError
from jvs.formats.files.streams import StrPath


def as_paths(given: StrPath | Iterable[StrPath]) -> list[StrPath]:
    return [given] if isinstance(given, str | os.PathLike) else list(given)


def check_distinct(inputs: Iterable[StrPath | None], outputs: Mapping[str, StrPath | None]) -> None:
    """`outputs` maps each option's name to its path."""
    inputs = list(inputs)
    if inputs.count("-") > 1:
        raise InputError("standard input can be only one of the files")
    taken = {os.path.realpath(path): "the input" for path in inputs if path and path != "-"}
    for option, path in outputs.items():
        is_device = path and path != "-" and os.path.lexists(path) and not Path(path).is_file()
        if path and not is_device and (other := taken.setdefault(os.path.realpath(path), option)) != option:
            place = "standard output" if path == "-" else os.fspath(path)
            raise InputError(f"{option} and {other} are both {place}; choose another path for {option}")


def check_outside(paths: Iterable[StrPath | None], folder: StrPath | None, option: str) -> None:
    """An output folder is replaced whole, and would take them with it."""
    for path in paths:
        if folder and path and path != "-" and Path(path).resolve().is_relative_to(Path(folder).resolve()):
            raise InputError(
                f"{path} is in {folder}, which is replaced whole; choose another folder for {option}"
            )


def check_beside(folders: Iterable[StrPath | None], outputs: Mapping[str, StrPath | None]) -> None:
    """Every file of such a folder is read, so an output there would replace an input or become one."""
    for folder in (Path(path) for path in folders if path and path != "-" and Path(path).is_dir()):
        for option, path in outputs.items():
            if path and path != "-" and Path(path).resolve().is_relative_to(folder.resolve()):
                raise InputError(f"{path} is in the input {folder}; choose another path for {option}")
