"""Write rows as TSV or JSON lines, so that each stays on one line for any reader."""

import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from jvs.jit import Array, inline, kernel, load_eight, trailing_zeros
from jvs.text.pools import one_a_line

_WIDE_LINE_BREAKS = "\x85\u2028\u2029"
_TAB, _LINE_FEED, _SPACE = map(ord, "\t\n ")
_ONES, _SPACES, _HIGH_BITS, _WIDE_STARTS = (
    np.uint64(int.from_bytes(bytes([byte] * 8))) for byte in (1, 0x20, 0x80, 0xE2)
)
_to_json = json.JSONEncoder(ensure_ascii=False, default=str).encode

Column = Sequence[Any] | bytes  # the bytes are UTF-8, with a line feed after each cell


def tsv_bytes(columns: Sequence[Column]) -> bytes:
    """Tabs, line breaks and other control characters in a cell become spaces; other values become JSON."""
    encoded = [column if isinstance(column, bytes) else _encoded(column) for column in columns]
    data = np.frombuffer(b"".join([*encoded, bytes(8)]), np.uint8)
    ends = np.cumsum([len(column) for column in encoded])
    out = np.empty(len(data), np.uint8)
    return out[: _interleave(data, np.concatenate([[0], ends[:-1]]).astype(np.int64), ends, out)].tobytes()


def json_line(record: dict[str, Any]) -> str:
    line = _to_json(record)
    for mark in _WIDE_LINE_BREAKS:  # JSON allows them raw, but many readers would cut the line there
        line = line.replace(mark, f"\\u{ord(mark):04x}")
    return line


def _encoded(column: Sequence[Any]) -> bytes:
    try:
        lines = one_a_line(column)
    except TypeError:
        lines = one_a_line(
            [cell if isinstance(cell, str) else "" if cell is None else _to_json(cell) for cell in column]
        )
    return lines.encode("utf-8", "replace")


@kernel
def _interleave(data: Array, cursors: Array, ends: Array, out: Array) -> int:
    size = 0
    while cursors[0] < ends[0]:
        for column in range(len(cursors)):
            at = cursors[column]
            while at < ends[column]:
                plain = _plain_bytes(load_eight(data, at))
                for offset in range(8):
                    out[size + offset] = data[at + offset]
                size, at = size + plain, at + plain
                if plain == 8:
                    continue
                if data[at] == _LINE_FEED:
                    break
                blanked = _break_length(data, at)
                out[size] = _SPACE if blanked else data[at]
                size, at = size + 1, at + max(blanked, 1)
            if at >= ends[column]:
                return size  # a column is short, which callers never allow
            out[size] = _LINE_FEED if column == len(cursors) - 1 else _TAB
            size, cursors[column] = size + 1, at + 1
    return size


@inline
def _plain_bytes(eight: int) -> int:
    """How many of these come before a control character, or a byte that may start a wide line break."""
    given = np.uint64(eight)
    wide = (given | _SPACES) ^ _WIDE_STARTS
    return (
        trailing_zeros(int(np.int64(((given - _SPACES) & ~given | (wide - _ONES) & ~wide) & _HIGH_BITS))) >> 3
    )


@inline
def _break_length(data: Array, at: int) -> int:
    """The bytes taken by a control character or a wide line break that starts here, or 0."""
    if data[at] < _SPACE:
        return 1
    if data[at] == 0xC2 and data[at + 1] == 0x85:
        return 2
    return 3 if data[at] == 0xE2 and data[at + 1] == 0x80 and data[at + 2] >> 1 == 0xA8 >> 1 else 0
