"""What a long input needs from the disk, to be read twice in little memory."""

import sqlite3
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, ExitStack, closing, contextmanager, nullcontext, suppress
from typing import IO, BinaryIO, cast

from jvs.errors import OutputError
from jvs.formats.files.limits import MEGABYTE
from jvs.formats.files.streams import ByteInput, reporting_write_errors

Opener = Callable[[], AbstractContextManager[ByteInput]]
_TEMPORARY = "a temporary file (TMPDIR sets their folder)"


def replayed(pipe: ByteInput, resources: ExitStack) -> Opener:
    """Opens the pipe's content from its start, any number of times. What has been read is kept on disk."""
    copy = tempfile.SpooledTemporaryFile(MEGABYTE)  # noqa: SIM115
    resources.callback(_discard, copy)
    return lambda: nullcontext(ByteInput(cast(BinaryIO, _Replay(pipe, copy)), pipe.path))


def _discard(copy: IO[bytes]) -> None:
    with suppress(OSError):  # A full disk has been reported already.
        copy.close()


class _Replay:
    def __init__(self, pipe: ByteInput, copy: IO[bytes]) -> None:
        self._pipe, self._copy, self._position = pipe, copy, 0

    def read(self, size: int) -> bytes:
        with reporting_write_errors(_TEMPORARY):
            self._copy.seek(self._position)
            if not (data := self._copy.read(size)):
                self._copy.write(data := self._pipe.read(size))
        self._position += len(data)
        return data


class IdLog:
    """Ids on disk, since a set of them would grow with the input."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE log (id BLOB)")

    def add(self, ids: Iterable[str]) -> None:
        rows = ((name.encode("utf-8", "surrogatepass"),) for name in ids)
        self._database.executemany("INSERT INTO log VALUES (?)", rows)

    def has_repeats(self) -> bool:
        return any(self._database.execute("SELECT 1 FROM log GROUP BY id HAVING count(*) > 1 LIMIT 1"))


@contextmanager
def open_id_log() -> Iterator[IdLog]:
    try:
        with closing(sqlite3.connect("")) as database:  # With no name, it is a temporary file.
            yield IdLog(database)
    except sqlite3.OperationalError as error:
        raise OutputError(f"cannot write {_TEMPORARY}: {error}") from error
