"""What a gzip file holds, read so that damage can be placed."""

import gzip
import zlib
from typing import BinaryIO

from jvs.errors import InputError

MAGIC = b"\x1f\x8b"
_REMEDY = "copy or compress the file again"


class GzipContent:
    """A read may return less than is asked for, so that all that precedes the damage is counted."""

    def __init__(self, compressed: BinaryIO, path: str) -> None:
        self._file = gzip.GzipFile(fileobj=compressed, mode="rb")
        self._path = path
        self._bytes = self._line_ends = 0
        self._has_lines = True
        self.is_damaged = False

    @property
    def line(self) -> int | None:
        return self._line_ends + 1 if self._has_lines else None

    def read(self, size: int) -> bytes:
        try:
            data = self._file.read1(size)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            self.is_damaged = True
            raise self._damage(error) from error
        if not self._bytes:
            self._has_lines = b"\0" not in data  # In binary data and UTF-16, byte 10 need not end a line.
        self._bytes += len(data)
        self._line_ends += data.count(b"\n")
        return data

    def _damage(self, error: Exception) -> InputError:
        if str(error).startswith(("CRC", "Incorrect length")):
            cause = (
                f"has a wrong checksum, so it is damaged somewhere in its {self._bytes:,} bytes of content"
            )
            return InputError(f"the gzip data {cause}; {_REMEDY}", self._path)
        if isinstance(error, EOFError):
            cause = "is cut short after"
        elif isinstance(error, gzip.BadGzipFile) and self._bytes:
            cause = "is followed by something else, after"
        else:
            cause = "is damaged soon after"
        line = self.line if self._line_ends else None
        return InputError(
            f"the gzip data {cause} {self._bytes:,} bytes of content; {_REMEDY}", self._path, line
        )
