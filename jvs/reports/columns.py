"""Line text up in a terminal, where a full-width character takes two cells."""

import unicodedata
from collections.abc import Sequence
from functools import lru_cache


def width(text: str) -> int:
    return sum(map(_cells, text))


@lru_cache(maxsize=1 << 14)
def _cells(character: str) -> int:
    if unicodedata.category(character) in ("Mn", "Me", "Cf"):
        return 0
    return 2 if unicodedata.east_asian_width(character) in "WF" else 1


def table(rows: Sequence[Sequence[str]], alignments: str) -> str:
    """Columns that line up in a terminal. `alignments` has `<` or `>` for each."""
    widths = [max(map(width, column)) for column in zip(*rows, strict=True)]

    def padded(cell: str, room: int, alignment: str) -> str:
        return cell + " " * (room - width(cell)) if alignment == "<" else " " * (room - width(cell)) + cell

    return "\n".join("  ".join(map(padded, row, widths, alignments)).rstrip() for row in rows)
