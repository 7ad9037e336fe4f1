"""Limits on input. Each is far above real use, and keeps a small file from filling the memory."""

import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from jvs.errors import InputError, Kind

if TYPE_CHECKING:
    import zipfile

MEGABYTE = 1 << 20
RAISING_VARIABLE = "JVS_INPUT_LIMIT_MB"
DEEPEST_JSON = 100
TOO_DEEP = f"has nesting too deep to read, more than {DEEPEST_JSON} levels; simplify it"


class Limit(NamedTuple):
    megabytes: int
    #: The message, around the size.
    cause: str
    remedy: str

    @property
    def bytes(self) -> int:
        raised = os.environ.get(RAISING_VARIABLE, "").strip() or "0"
        if not (raised.isdecimal() and len(raised) < 10):
            raise InputError(f"{RAISING_VARIABLE} is {raised!r}; set it to a whole number of megabytes")
        return max(self.megabytes, int(raised)) * MEGABYTE

    def error(self, path: str | os.PathLike[str], line: int | None = None) -> InputError:
        size = f"{self.bytes // MEGABYTE:,} MB"
        message = f"{self.cause} {size}; {self.remedy}, or set {RAISING_VARIABLE} higher"
        return InputError(message, path, line, kind=Kind.TOO_LARGE)


# A day of speech is 2 MB as text, and about 80 MB as one line of JSON with a time for each character.
LINE = Limit(128, "this line is longer than", "check that the file is text with line ends")
DOCUMENT = Limit(
    256, "a file of this format is read whole, and here it passes", "split it, or use JSON lines or a table"
)
PACKED_BINARY = Limit(256, "this is read whole, and unpacks to more than", "decompress it first")
# Excel's 1,048,576 rows, of ten cells each, are about 600 MB of XML.
WORKBOOK = Limit(1024, "this workbook unpacks to more than", "split it, or save it as CSV")
PACKED_PART = Limit(
    32, "a part of this workbook packs over 100 to 1, and unpacks to more than", "save it as CSV"
)


def refuse_large_workbook(members: "Sequence[zipfile.ZipInfo]", path: str) -> None:
    """The stated sizes can be trusted, since `zipfile` reads no further than them."""
    if sum(member.file_size for member in members) > WORKBOOK.bytes:
        raise WORKBOOK.error(path)
    if any(is_overpacked(member, PACKED_PART) for member in members):
        raise PACKED_PART.error(path)


def is_overpacked(member: "zipfile.ZipInfo", limit: Limit) -> bool:
    """Rows of cells pack about 10 to 1. What packs far better is one endless cell, which is held whole."""
    return member.file_size > max(limit.bytes, 100 * member.compress_size)


def is_too_deep(value: dict[str, Any], written: str, depth: int = 0) -> bool:
    """Whether an object that lies `depth` levels down passes DEEPEST_JSON. Recursive code would overflow."""
    if written.count("[") + written.count("{") + depth <= DEEPEST_JSON:
        return False
    level: list[Any] = [value]
    for _ in range(DEEPEST_JSON - depth):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, dict | list)
        ]
        if not level:
            return False
    return True
