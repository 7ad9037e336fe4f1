"""Bytes in and out: files, pipes, `-`, gzip, and outputs that appear whole or not at all."""

import codecs
import errno
import gzip
import io
import os
import stat
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TextIO, cast

from jvs.errors import InputError, Kind, OutputError
from jvs.formats.files.gzip_content import MAGIC, GzipContent
from jvs.formats.files.limits import MEGABYTE, PACKED_BINARY

StrPath = str | os.PathLike[str]

# How far to read on, to see whether a gzip file's damage is the cause of some other error: about a second.
_MOST_CHECKED_MEGABYTES = 256
_OUTPUT_REMEDIES = {
    errno.ENOENT: "its folder does not exist; create the folder first",
    errno.ENOTDIR: "its folder does not exist; create the folder first",
    errno.EISDIR: "it is a folder; give a file name",
    errno.ENOSPC: "the disk is full; free some space or write elsewhere",
    errno.EACCES: "permission denied; close any program that has it open, or write elsewhere",
}


class ByteInput:
    """A forward-only stream that can look ahead, which pipes cannot do by seeking."""

    def __init__(self, file: BinaryIO | GzipContent, path: str, size: int | None = None) -> None:
        self.path = path
        self._file = file
        self._size = size
        self._ahead = b""
        self.bytes_read = 0
        self._compressed: ByteInput | None = None

    @property
    def is_compressed(self) -> bool:
        return self._compressed is not None

    def peek(self, size: int) -> bytes:
        """Return the next `size` bytes, fewer only at the end, and leave them unread."""
        if (missing := size - len(self._ahead)) > 0:
            parts = [self._ahead] if self._ahead else []
            while missing and (more := self._read_file(missing)):
                parts.append(more)
                missing -= len(more)
            self._ahead = b"".join(parts)
        return self._ahead[:size]

    def read(self, size: int) -> bytes:
        """Return the next `size` bytes, fewer only at the end."""
        data = self.peek(size)
        self._ahead = self._ahead[size:]
        self.bytes_read += len(data)
        return data

    def blocks(self) -> Iterator[bytes]:
        """The rest of a binary file. If it is compressed, what it unpacks to is bounded."""
        while block := self.read(MEGABYTE):
            if self.is_compressed and self.bytes_read > PACKED_BINARY.bytes:
                raise PACKED_BINARY.error(self.path)
            yield block

    def rest(self) -> bytes:
        return b"".join(self.blocks())

    def line(self) -> int | None:
        """The line that has been unpacked last. Only a compressed stream counts them."""
        return self._file.line if isinstance(self._file, GzipContent) else None

    def fraction_read(self) -> float | None:
        """How much of the file is behind us; None for a pipe, whose size is unknown."""
        if self._compressed:
            return self._compressed.fraction_read()
        if self._size is None:
            return None
        return min(1.0, self.bytes_read / self._size) if self._size else 1.0

    def decompressed(self) -> "ByteInput":
        """The content of this gzip stream."""
        content = ByteInput(GzipContent(cast(BinaryIO, self), self.path), self.path)
        content._compressed = self
        return content

    def blame_damage(self, error: InputError) -> None:
        """Damaged gzip data may unpack as nonsense for a while. If `error` comes of that, say so."""
        if not isinstance(self._file, GzipContent) or self._file.is_damaged or error.path != self.path:
            return
        if error.kind == Kind.TOO_LARGE or self.fraction_read() is None:  # A pipe might never end.
            return
        try:
            for _ in range(_MOST_CHECKED_MEGABYTES):
                if not self.read(MEGABYTE):
                    return
        except InputError as damage:
            message = damage.detail + ". That may be the cause of this: " + error.detail
            raise InputError(message, self.path, error.line or damage.line) from error

    def _read_file(self, size: int) -> bytes:
        try:
            return self._file.read(size)
        except OSError as error:
            raise _unreadable(error, self.path) from error


@contextmanager
def open_input(path: StrPath) -> Iterator[ByteInput]:
    """Open a file, a named pipe or `-` (standard input). Gzip is recognised by content."""
    name = os.fspath(path)
    with ExitStack() as stack:
        file = _standard_input() if name == "-" else stack.enter_context(_open_for_reading(name))
        stream = ByteInput(file, name, _regular_size(file))
        if stream.peek(2) == MAGIC:
            stream = stream.decompressed()
        try:
            yield stream
        except InputError as error:
            stream.blame_damage(error)
            raise


def _standard_input() -> BinaryIO:
    if sys.stdin is None:
        raise InputError("it is closed; pipe the data in, or name a file", "-")
    return sys.stdin.buffer


def _open_for_reading(name: str) -> BinaryIO:
    try:
        return Path(name).open("rb")
    except OSError as error:
        raise _unreadable(error, name) from error


def _unreadable(error: OSError, name: str) -> InputError:
    if isinstance(error, FileNotFoundError):
        return InputError("no such file; check the name and the current folder", name, kind=Kind.MISSING_FILE)
    if isinstance(error, IsADirectoryError):
        return InputError("this is a folder; name a file inside it", name)
    return InputError(f"cannot be read ({error.strerror or error}); check the path and its permissions", name)


def _regular_size(file: BinaryIO) -> int | None:
    try:
        status = os.fstat(file.fileno())
    except (OSError, ValueError):
        return None
    return status.st_size if stat.S_ISREG(status.st_mode) else None


@contextmanager
def open_output(path: StrPath) -> Iterator[BinaryIO]:
    """Open `path` (`-` is standard output) for bytes; a name ending in `.gz` is compressed.

    A regular file is replaced only when the block ends without an exception.
    """
    name = os.fspath(path)
    with _destination(name) as file:
        writer = cast(BinaryIO, _ReportingWriter(file, name))
        if name.lower().endswith(".gz"):
            # No name and no time in the header, so that equal content gives equal bytes.
            with gzip.GzipFile("", "wb", compresslevel=6, fileobj=writer, mtime=0) as compressed:
                yield cast(BinaryIO, compressed)
        else:
            yield writer
        with reporting_write_errors(name):
            file.flush()


@contextmanager
def reporting_write_errors(name: str) -> Iterator[None]:
    """Turn a failure to write `name` into an OutputError. A closed pipe is not a failure."""
    try:
        yield
    except BrokenPipeError:
        raise
    except OSError as error:
        remedy = _OUTPUT_REMEDIES.get(error.errno or 0, f"{error.strerror or error}; write elsewhere")
        raise OutputError(f"cannot write {'standard output' if name == '-' else name}: {remedy}") from error


class _ReportingWriter(io.BufferedIOBase):
    """Names the file in its own write errors, so that other errors in the block are not blamed on it."""

    def __init__(self, file: BinaryIO, name: str) -> None:
        self._file = file
        self._name = name

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return self._file.isatty()

    def write(self, data: Any) -> int:
        with reporting_write_errors(self._name):
            return self._file.write(data)

    def flush(self) -> None:
        if not self._file.closed:
            with reporting_write_errors(self._name):
                self._file.flush()

    def close(self) -> None:
        """Leave the file open: `open_output` owns it."""


class _TextOutput(io.BufferedIOBase):
    """Standard output that takes only text, as in a notebook or under `redirect_stdout`."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._decoder = codecs.getincrementaldecoder("utf-8")()

    def write(self, data: Any) -> int:
        try:
            self._stream.write(self._decoder.decode(bytes(data)))
        except UnicodeDecodeError:
            raise OutputError("standard output takes only text here; name an output file") from None
        return len(data)


@contextmanager
def _destination(name: str) -> Iterator[BinaryIO]:
    if name == "-":
        if sys.stdout is None:
            raise OutputError("cannot write standard output: it is closed; name an output file")
        yield sys.stdout.buffer if hasattr(sys.stdout, "buffer") else cast(BinaryIO, _TextOutput(sys.stdout))
    elif _is_replaceable(name):
        with _written_aside(name) as file:
            yield file
    else:
        # Appending keeps what the shell has already sent to a redirected /dev/stdout.
        with _opened(Path(name), "ab", name) as file:
            yield file


def _is_replaceable(name: str) -> bool:
    """Devices, pipes and inherited descriptors must be written in place."""
    if name in ("/dev/stdout", "/dev/stderr") or name.startswith(("/dev/fd/", "/proc/self/fd/")):
        return False
    with reporting_write_errors(name):
        if name.endswith(("/", os.sep)):
            raise IsADirectoryError(errno.EISDIR, name)
        try:
            return stat.S_ISREG(Path(name).stat().st_mode)
        except FileNotFoundError:
            return True


@contextmanager
def _opened(path: Path, mode: str, name: str) -> Iterator[BinaryIO]:
    with reporting_write_errors(name):
        file = cast(BinaryIO, path.open(mode))
    try:
        yield file
        with reporting_write_errors(name):
            file.close()
    finally:
        with suppress(OSError):  # A second failure would hide the first.
            file.close()


@contextmanager
def _written_aside(name: str) -> Iterator[BinaryIO]:
    target = Path(os.path.realpath(name))
    aside = target.with_name(f".{target.name[:40]}.{os.urandom(6).hex()}.part")
    try:
        with _opened(aside, "xb", name) as file:
            with suppress(OSError):  # A new file keeps the mode that the umask gave it.
                aside.chmod(stat.S_IMODE(target.stat().st_mode))
            yield file
        with reporting_write_errors(name):
            aside.replace(target)
    finally:
        with suppress(OSError):
            aside.unlink()
