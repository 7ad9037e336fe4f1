"""A folder of results that appears whole or not at all, and replaces only one that jvs wrote."""

import json
import os
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from jvs.errors import Message, OutputError
from jvs.formats.files.streams import StrPath, reporting_write_errors

_MARKER = ".jvs.json"  # hidden, so that DIR/* names only results
_HERE, _EXCHANGE = -100, 2  # AT_FDCWD and RENAME_EXCHANGE


@contextmanager
def open_output_folder(path: StrPath, kind: str) -> Iterator[Path]:
    """Yields a folder to write in, which takes the place of `path` if the block ends without an exception."""
    if path == "-":
        raise OutputError("the output is a folder, so it cannot be standard output; name one")
    folder = Path(path)
    _check_replaceable(folder, kind)
    target = folder.resolve()
    aside = name_aside(target)
    try:
        with reporting_write_errors(str(folder)):
            aside.mkdir(parents=True)
            yield aside
            marker = {"kind": kind, "files": sorted(file.name for file in aside.iterdir())}
            (aside / _MARKER).write_text(json.dumps(marker) + "\n", encoding="utf-8")
            _check_replaceable(folder, kind)
            swap_folders(aside, target)
    except OutputError as error:
        parts = error.detail.parts
        renamed = (one.replace(str(aside), str(folder)) if isinstance(one, str) else one for one in parts)
        error.reword(Message(*renamed))
        raise
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def name_aside(target: Path) -> Path:
    return target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}")


def swap_folders(aside: Path, target: Path) -> None:
    if _exchange(aside, target):
        shutil.rmtree(aside, ignore_errors=True)
        return
    old = aside.with_name(f"{aside.name}.old")
    if target.exists():
        target.rename(old)
    try:
        aside.rename(target)
    finally:
        if old.exists() and not target.exists():
            old.rename(target)
        shutil.rmtree(old, ignore_errors=True)


def _exchange(first: Path, second: Path) -> bool:
    """In one step, so that a killed process leaves the old folder or the new. Only Linux can."""
    import ctypes

    rename = getattr(ctypes.CDLL(None), "renameat2", None) if sys.platform == "linux" else None
    return bool(rename and rename(_HERE, os.fsencode(first), _HERE, os.fsencode(second), _EXCHANGE) == 0)


def refuse_foreign_files(folder: Path, kind: str, written: set[str] | None) -> None:
    """`written` has the names that jvs wrote there, or is None if the folder is not of this kind."""
    if not folder.exists() or (folder.is_dir() and not any(folder.iterdir())):
        return
    if written is None:
        raise OutputError(
            f"{folder} exists and is not a jvs {kind}, so it stays; choose another path or remove it"
        )
    if others := sorted({path.name for path in folder.iterdir()} - written):
        raise OutputError(
            f"{folder} holds {others[0]}, which jvs did not write; move it or choose another path"
        )


def _check_replaceable(folder: Path, kind: str) -> None:
    try:
        marker = json.loads((folder / _MARKER).read_bytes())
        written = {_MARKER, *marker["files"]} if marker["kind"] == kind else None
    except (OSError, ValueError, KeyError, TypeError):
        written = None
    refuse_foreign_files(folder, kind, written)
