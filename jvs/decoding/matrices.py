"""Kaldi's archives of matrices, in binary, compressed and text form."""

import struct
from collections.abc import Iterator

import numpy as np

from jvs.formats.files.limits import DOCUMENT, LINE, MEGABYTE
from jvs.formats.files.streams import ByteInput
from jvs.jit import Array
from jvs.lattice.lattice import UnusableError

_MOST_CELLS = 1 << 30
_BLOCK = 1 << 16


def read_key(stream: ByteInput) -> str | None:
    """None at the end of the archive."""
    ahead = stream.peek(4096)
    if not ahead.strip():
        return None
    key = ahead.split()[0]
    stream.read(ahead.index(key) + len(key) + 1)
    return key.decode("utf-8", "replace")


def read_matrix(stream: ByteInput) -> Array:
    if stream.peek(2) != b"\0B":
        return _text_matrix(stream)
    kind = stream.peek(6)[2:].partition(b" ")[0]
    stream.read(3 + len(kind))
    if kind in (b"FM", b"DM"):
        _, rows, _, columns = struct.unpack("<bibi", _exactly(stream, 10))
        return _cells(stream, rows, columns, "<f4" if kind == b"FM" else "<f8")
    if kind not in (b"CM", b"CM2", b"CM3"):
        raise UnusableError("it is not a matrix of numbers")
    least, width, rows, columns = struct.unpack("<ffii", _exactly(stream, 16))
    if kind != b"CM":
        cells = _cells(stream, rows, columns, "<u2" if kind == b"CM2" else "u1")
        return least + width * (cells / np.iinfo(cells.dtype).max)  # type: ignore[no-any-return]
    # Each column has its quartiles, and each byte lies between two of them.
    quartiles = least + width * (_cells(stream, columns, 4, "<u2") / 65535)
    cells = _cells(stream, columns, rows, "u1")
    return np.array(
        [np.interp(row, (0, 64, 192, 255), marks) for row, marks in zip(cells, quartiles, strict=True)]
    ).T


def _cells(stream: ByteInput, rows: int, columns: int, kind: str) -> Array:
    if min(rows, columns) < 0 or max(rows, 1) * max(columns, 1) > _MOST_CELLS:
        raise UnusableError("its matrix is damaged")
    return np.frombuffer(_exactly(stream, rows * columns * np.dtype(kind).itemsize), kind).reshape(
        rows, columns
    )


def _exactly(stream: ByteInput, size: int) -> bytes:
    if len(data := stream.read(size)) < size:
        raise UnusableError("its matrix is cut short")
    return data


def _text_matrix(stream: ByteInput) -> Array:
    text = b"".join(_until_bracket(stream)).strip()
    if not (text.startswith(b"[") and text.endswith(b"]")):
        raise UnusableError("its matrix is damaged or cut short")
    try:
        with np.errstate(over="ignore"):  # infinite scores are refused later
            return np.array([row for line in text[1:-1].split(b"\n") if (row := line.split())], np.float32)
    except ValueError:
        raise UnusableError("its matrix has rows of different lengths, or what is not a number") from None


def _until_bracket(stream: ByteInput) -> Iterator[bytes]:
    start = line_start = stream.bytes_read
    line_limit, matrix_limit = LINE.bytes, DOCUMENT.bytes
    while ahead := stream.peek(_BLOCK):
        line_start = stream.bytes_read if b"\n" in ahead else line_start
        if stream.bytes_read - line_start > line_limit:
            raise LINE.error(stream.path, stream.line())
        if stream.bytes_read - start > matrix_limit:
            raise UnusableError(
                f"its matrix has over {matrix_limit // MEGABYTE:,} MB of text; write it in binary"
            )
        yield stream.read(ahead.find(b"]") + 1 or len(ahead))
        if b"]" in ahead:
            return
