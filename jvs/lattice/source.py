"""A file of lattices as text, which knows whether its last line was finished."""

from typing import BinaryIO, cast

from jvs.formats.files.lines import TextInput
from jvs.formats.files.streams import ByteInput

MAY_BE_CUT = "the last line has no line end, so check that the file was not cut short"
IF_WHOLE = "; if the file is whole, end that line"


class _Watched(ByteInput):
    def __init__(self, stream: ByteInput) -> None:
        super().__init__(cast(BinaryIO, stream), stream.path)
        self._watched, self.last_byte = stream, b"\n"

    def read(self, size: int) -> bytes:
        data = super().read(size)
        self.last_byte = data.rstrip(b"\0\x1a")[-1:] or self.last_byte  # UTF-16's zeros, and DOS's Ctrl-Z
        return data

    def fraction_read(self) -> float | None:
        return self._watched.fraction_read()


class LatticeText(TextInput):
    """Its reader leaves in `remarks` what the user should know of the file."""

    def __init__(self, stream: ByteInput, encoding: str | None = None) -> None:
        self._watched = _Watched(stream)
        super().__init__(self._watched, encoding)
        self.given_encoding = self.encoding if encoding else None
        self.remarks: set[str] = set()

    def stops_inside(self, line: int) -> bool:
        """Once all is read: whether the file stops in this line. Recognizers end every line."""
        return line == self.line_count and self._watched.last_byte not in b"\r\n"
