"""Decoded text in large chunks of whole lines. Only LF, CRLF and CR end a line."""

import codecs
import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import AnyStr

from jvs.errors import InputError, Kind, Problem, option
from jvs.formats.files.encodings import (
    DAMAGE,
    LINE_SAFE_ENCODINGS,
    MARK_DAMAGE,
    decode_lines,
    guess_encoding,
    initial_encoding,
)
from jvs.formats.files.limits import DOCUMENT, LINE, Limit
from jvs.formats.files.streams import ByteInput

# Large enough to hide the cost of a call, small enough to stay in the processor's cache.
BLOCK_BYTES = 1 << 17
SAMPLE_ROWS = 500

_LEADING_MARKS = re.compile("(?<![^\r\n])\ufeff+")


class TextInput:
    """A text file that is read once, with its first lines at hand for deciding what it holds."""

    def __init__(self, stream: ByteInput, encoding: str | None = None) -> None:
        self.path = stream.path
        self.encoding = initial_encoding(stream.peek(4096), encoding, stream.path)
        self._stream = stream
        self.line_count = 0
        self._block_bytes = BLOCK_BYTES
        blocks = iter(lambda: stream.read(self._block_bytes), b"")
        self._raw_chunks: Iterator[bytes] | None = None
        if self.encoding is None or self.encoding in LINE_SAFE_ENCODINGS:
            self._raw_chunks = _whole_lines(blocks, b"\n", b"\r", self._too_long)
            decoded: Iterator[str] = map(self._decode, self._raw_chunks)
        else:
            characters = codecs.iterdecode(blocks, self.encoding, MARK_DAMAGE)
            decoded = _whole_lines(characters, "\n", "\r", self._too_long)
        self._rest = map(self._tidy, decoded)
        self.head = self._read_head()
        #: The first lines that are not blank, cut short so that patterns stay fast on them.
        self.sample = [line[:4000] for line in split_lines(self.head) if line.strip()][:SAMPLE_ROWS]

    def chunks(self) -> Iterator[str]:
        """The whole text, `head` first. Each chunk ends with a line end, kept as in the file."""
        return chain([self.head], self._rest)

    def document(self) -> str:
        """The whole text, for a format that cannot be read a line at a time."""
        chunks, limit = [], DOCUMENT.bytes
        for chunk in self.chunks():
            if self._stream.bytes_read > limit:
                raise DOCUMENT.error(self.path, self.line_count)
            chunks.append(chunk)
        return "".join(chunks)

    def utf8_chunks(self) -> Iterator[tuple[int, bytes]]:
        """The text as UTF-8 with LF, each chunk with its first line's number. Damage stops it."""
        from jvs.formats.files.utf8 import count_plain_lines

        line, self._block_bytes = 1, 4 * BLOCK_BYTES
        for chunk in chain([self.head], self._rest if self._raw_chunks is None else ()):
            yield line, (data := self._as_utf8(chunk, line))
            line += data.count(b"\n")
        for data in self._raw_chunks or ():
            if (count := count_plain_lines(data) if self._is_utf8(data) else -1) < 0:
                data = self._as_utf8(self._tidy(self._decode(data)), line)
                count = data.count(b"\n")
            else:
                self.line_count += count
            yield line, data
            line += count

    def _is_utf8(self, data: bytes) -> bool:
        return self.encoding == "utf-8" or (self.encoding is None and data.isascii())

    def _as_utf8(self, text: str, line: int) -> bytes:
        text = with_lf(text)
        if (place := text.find(DAMAGE)) >= 0:
            raise InputError(self.damage_problem(line + text.count("\n", 0, place)), self.path)
        return text.encode("utf-8", "replace")

    def numbered_lines(self) -> Iterator[tuple[int, str]]:
        """Every line that is not blank, with its 1-based number."""
        lines = chain.from_iterable(map(split_lines, self.chunks()))
        return ((number, line) for number, line in enumerate(lines, 1) if line.strip())

    def damage_problem(self, line: int) -> Problem:
        name = (self.encoding or "utf-8").upper().replace("_", "-")
        message = f"line {line} has bytes that are not {name}; retype it, or check " + option("encoding")
        return Problem(message, kind=Kind.ENCODING)

    def _read_head(self) -> str:
        head, filled_lines = "", 0
        for chunk in self._rest:
            head += chunk
            filled_lines += sum(bool(line.strip()) for line in split_lines(chunk))
            if len(head) > 1 << 23 or filled_lines >= 20:
                break
        return head

    def _too_long(self) -> InputError:
        return LINE.error(self.path, self.line_count + 1)

    def _tidy(self, chunk: str) -> str:
        if "\ufeff" in chunk:  # Concatenated files have a byte-order mark at each seam.
            chunk = _LEADING_MARKS.sub("", chunk)
        # Only the last chunk can be unfinished. DOS programs end a file with Ctrl-Z.
        if not chunk.endswith(("\n", "\r")):
            chunk = chunk.rstrip("\x1a\0")
            chunk += "\n" * (chunk[-1:] not in "\r\n")
        self.line_count += with_lf(chunk).count("\n")
        return chunk

    def _decode(self, data: bytes) -> str:
        # ASCII fits every candidate, so the choice waits for the first other byte, however late.
        if self.encoding is None and not data.isascii():
            self.encoding = guess_encoding(data + self._lines_ahead(), self.path)
        return decode_lines(data, self.encoding or "utf-8")

    def _lines_ahead(self) -> bytes:
        """More evidence, without the partial lines at either end."""
        lines = self._stream.peek(BLOCK_BYTES).splitlines(keepends=True)
        return b"".join(lines[1:-1])


def whole_text(stream: ByteInput, limit: Limit | None = None) -> bytes:
    """The rest of a text file, not decoded. Its lines are bounded, and with `limit` its size is too."""
    chunks: list[bytes] = []

    def line_count() -> int:
        return sum(chunk.count(b"\n") or chunk.count(b"\r") for chunk in chunks)

    blocks = iter(lambda: stream.read(BLOCK_BYTES), b"")
    for chunk in _whole_lines(blocks, b"\n", b"\r", lambda: LINE.error(stream.path, line_count() + 1)):
        chunks.append(chunk)
        if limit and stream.bytes_read > limit.bytes:
            raise limit.error(stream.path, line_count())
    return b"".join(chunks)


def _whole_lines(
    blocks: Iterable[AnyStr], lf: AnyStr, cr: AnyStr, too_long: Callable[[], InputError]
) -> Iterator[AnyStr]:
    pending: list[AnyStr] = []
    unfinished, limit = 0, LINE.bytes
    for block in blocks:
        # A final CR may be the first half of a CRLF, so it waits for the next block.
        end = block.rfind(lf) + 1 or block.rfind(cr, 0, -1) + 1
        if end:
            pending.append(block[:end])
            yield lf[:0].join(pending)
            pending.clear()
            unfinished = 0
        pending.append(block[end:])
        unfinished += len(pending[-1])
        if unfinished > limit:
            raise too_long()
    if any(pending):
        yield lf[:0].join(pending)


def with_lf(chunk: str) -> str:
    return chunk.replace("\r\n", "\n").replace("\r", "\n") if "\r" in chunk else chunk


def split_lines(chunk: str) -> list[str]:
    """Unlike str.splitlines, leave U+2028, U+0085 and form feeds inside their lines."""
    return with_lf(chunk).split("\n")[:-1]


def repaired(text: str) -> str:
    """`text` with U+FFFD for its undecodable bytes, fit to be written out."""
    return text.replace(DAMAGE, "\ufffd")
