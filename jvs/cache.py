"""The user's cache folder: things that jvs builds once and can always build again."""

import gc
import hashlib
import os
import shutil
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

from jvs.errors import ModelError, OutputError

T = TypeVar("T")
_DIGEST_LENGTH = 12
_KEPT_BUILDS = 3


def cache_folder() -> Path:
    if chosen := os.environ.get("JVS_CACHE_DIR"):
        return Path(chosen)
    if base := os.environ.get("XDG_CACHE_HOME"):
        return Path(base, "jvs")
    if sys.platform == "win32":
        return Path(os.environ.get("LOCALAPPDATA", Path.home()), "jvs")
    return Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache") / "jvs"


def source_digest(*sources: Path, names: Iterable[str] = ()) -> str:
    """A name for what these files, the files in these folders, and the things with these names build."""
    files = [
        path for source in sources for path in (sorted(source.glob("*.*")) if source.is_dir() else [source])
    ]
    content = b"".join(path.read_bytes() for path in files if path.is_file()) + "".join(names).encode()
    return hashlib.sha256(content).hexdigest()[:_DIGEST_LENGTH]


def load_or_build(name: str, load: Callable[[Path], T], build: Callable[[Path], None]) -> T:
    """Load the cached folder `name`, building it first if it is missing or damaged."""
    folder = cache_folder() / name
    with suppress(ModelError):
        return load(folder)
    with _locked(folder.with_name(f"{name}.lock")):
        with suppress(ModelError):
            return load(folder)  # another process may have built it while this one waited
        for leftover in (folder, *folder.parent.glob(f".{name}.*")):
            shutil.rmtree(leftover, ignore_errors=True)
        folder.unlink(missing_ok=True)
        with _paused_garbage_collection():
            build(folder)
        _remove_older_builds(folder)
        return load(folder)


def _remove_older_builds(folder: Path) -> None:
    """Each release builds its own. A few are kept, since several releases may be installed."""
    kind = folder.name.rpartition("-")[0]
    with suppress(OSError):
        builds = sorted(folder.parent.glob(f"{kind}-{'[0-9a-f]' * _DIGEST_LENGTH}"), key=os.path.getmtime)
        for old in builds[:-_KEPT_BUILDS]:
            shutil.rmtree(old)
            old.with_name(f"{old.name}.lock").unlink()


@contextmanager
def _paused_garbage_collection() -> Iterator[None]:
    """For code that makes millions of objects and no cycles, which the collector would scan in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@contextmanager
def _locked(path: Path) -> Iterator[None]:
    """Hold a lock that the system releases when the process ends, however it ends."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("ab")
    except OSError as error:
        raise OutputError(
            f"cannot write to the cache folder {path.parent} ({error.strerror}); "
            "set JVS_CACHE_DIR to a writable folder"
        ) from error
    with file:
        _wait_for_lock(file.fileno())
        yield


def _wait_for_lock(descriptor: int) -> None:
    if sys.platform == "win32":
        import msvcrt

        while True:
            try:
                msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
                break
            except OSError:  # LK_LOCK gives up after ten seconds
                continue
    else:
        import fcntl

        fcntl.flock(descriptor, fcntl.LOCK_EX)
