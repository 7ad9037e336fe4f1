"""A folder of memory-mapped arrays with a manifest: how jvs stores what it builds.

The manifest names the kind of folder and its format version, and holds each array's checksum.
Compiled code does not check bounds, so nothing is returned from a folder that fails them.
"""

import json
import shutil
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from jvs.errors import ModelError, OutputError
from jvs.formats.files.output_folder import name_aside, refuse_foreign_files, swap_folders

MANIFEST = "jvs.json"


class Stored(NamedTuple):
    version: int
    facts: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def check_replaceable(folder: Path, kind: str) -> None:
    """Refuse a path that holds anything but what jvs wrote there for this kind."""
    try:
        manifest = _read_manifest(folder, kind)
        written = {MANIFEST, *(f"{name}.npy" for name in manifest["checksums"]), *manifest.get("files", ())}
    except ModelError:
        written = None
    refuse_foreign_files(folder, kind, written)


def write_folder(folder: Path, kind: str, stored: Stored, files: Mapping[str, bytes] | None = None) -> None:
    """The folder appears whole or not at all. `files` are stored beside the arrays, for other tools."""
    check_replaceable(folder, kind)
    target = folder.resolve()
    aside = name_aside(target)
    try:
        aside.mkdir(parents=True)
        for name, array in stored.arrays.items():
            np.save(aside / f"{name}.npy", np.ascontiguousarray(array), allow_pickle=False)
        checksums = {name: _checksum(aside / f"{name}.npy") for name in stored.arrays}
        manifest = {"kind": kind, "format": stored.version, "facts": stored.facts, "checksums": checksums}
        if files:
            for name, data in files.items():
                (aside / name).write_bytes(data)
            manifest["files"] = {name: zlib.crc32(data) for name, data in files.items()}
        manifest["checksum"] = _manifest_checksum(manifest)
        text = json.dumps(manifest, ensure_ascii=False, indent=1)
        (aside / MANIFEST).write_text(text + "\n", encoding="utf-8")
        swap_folders(aside, target)
    except OSError as error:
        cause = error.strerror or "the disk may be full"
        raise OutputError(f"cannot write {folder}: {cause}; make room or choose another path") from error
    finally:
        shutil.rmtree(aside, ignore_errors=True)


def read_folder(folder: Path, kind: str, newest_version: int) -> Stored:
    manifest = _read_manifest(folder, kind)
    if manifest["format"] > newest_version:
        raise ModelError(
            f"{folder} has {kind} format {manifest['format']}, and this jvs reads up to {newest_version}; "
            "upgrade jvs"
        )
    if manifest.pop("checksum", None) != _manifest_checksum(manifest):
        raise _damaged(folder / MANIFEST, kind)
    arrays = {}
    for name, checksum in manifest["checksums"].items():
        path = folder / f"{name}.npy"
        try:
            if _checksum(path) != checksum:
                raise _damaged(path, kind)
            arrays[name] = np.asarray(np.load(path, mmap_mode="r", allow_pickle=False))
        except (OSError, ValueError) as error:
            raise _damaged(path, kind) from error
    return Stored(manifest["format"], manifest["facts"], arrays)


def read_file(folder: Path, kind: str, name: str) -> bytes:
    """One of the `files` of `write_folder`."""
    try:
        data = (folder / name).read_bytes()
        if zlib.crc32(data) == _read_manifest(folder, kind)["files"][name]:
            return data
    except (OSError, KeyError):
        pass
    raise _damaged(folder / name, kind)


def _read_manifest(folder: Path, kind: str) -> dict[str, Any]:
    path = folder / MANIFEST
    try:
        manifest = json.loads(path.read_bytes())
    except OSError as error:
        cause = f"cannot read its {MANIFEST} ({error.strerror})" if folder.exists() else "no such folder"
        raise ModelError(f"{folder} is not a jvs {kind}: {cause}; check the path, or build it") from error
    except ValueError as error:
        raise _damaged(path, kind) from error
    shape = {"kind": str, "format": int, "facts": dict, "checksums": dict}
    if not isinstance(manifest, dict) or any(type(manifest.get(key)) is not shape[key] for key in shape):
        raise _damaged(path, kind)
    if manifest["kind"] != kind:
        raise ModelError(f"{folder} is a jvs {manifest['kind']}, not a {kind}; check the path")
    return manifest


def _damaged(path: Path, kind: str) -> ModelError:
    return ModelError(f"{path} is missing or damaged; build the {kind} again, or restore it from a copy")


def _manifest_checksum(manifest: Mapping[str, Any]) -> int:
    return zlib.crc32(json.dumps(manifest, sort_keys=True).encode())


def _checksum(path: Path) -> int:
    """CRC-32 of the sums of each 4 KiB block: as fast as memory, and it still sees blocks that moved."""
    checksum = 0
    buffer = np.zeros(1 << 18, np.uint8)
    with path.open("rb", buffering=0) as file:
        while size := file.readinto(buffer.data):
            buffer[size:] = 0
            sums = buffer.view("<u8").reshape(-1, 512).sum(axis=1, dtype="<u8")
            checksum = zlib.crc32(sums.tobytes() + size.to_bytes(4, "little"), checksum)
    return checksum
