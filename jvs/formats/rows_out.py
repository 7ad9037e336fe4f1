"""Write rows as TSV or JSON lines, so that each stays on one line for any reader."""

import json
import re
from collections.abc import Sequence
from typing import Any

import numpy as np

_WIDE_LINE_BREAKS = "\x85\u2028\u2029"
_BREAKS_A_CELL = re.compile(f"[\x00-\x1f{_WIDE_LINE_BREAKS}]")
_to_json = json.JSONEncoder(ensure_ascii=False, default=str).encode


def tsv_bytes(columns: Sequence[Sequence[Any]]) -> bytes:
    """Tabs, line breaks and other control characters in a cell become spaces; other values become JSON."""
    try:
        text = _joined(columns)
    except TypeError:
        return tsv_bytes([_cleaned(column) for column in columns])
    data = text.encode("utf-8", "replace")
    controls = np.count_nonzero(np.frombuffer(data, np.uint8) < 0x20)
    if controls == len(columns) * len(columns[0]) and not any(mark in text for mark in _WIDE_LINE_BREAKS):
        return data
    return tsv_bytes([_cleaned(column) for column in columns])


def json_line(record: dict[str, Any]) -> str:
    line = _to_json(record)
    for mark in _WIDE_LINE_BREAKS:  # JSON allows them raw, but many readers would cut the line there
        line = line.replace(mark, f"\\u{ord(mark):04x}")
    return line


def _joined(columns: Sequence[Sequence[str]]) -> str:
    """One join over cells and separators laid side by side is twice as fast as a join for each row."""
    step = 2 * len(columns)
    parts = ([*["\t"] * (step - 1), "\n"]) * len(columns[0])
    for place, column in enumerate(columns):
        parts[2 * place :: step] = column
    return "".join(parts)


def _cleaned(column: Sequence[Any]) -> list[str]:
    cells = [cell if isinstance(cell, str) else "" if cell is None else _to_json(cell) for cell in column]
    return [_BREAKS_A_CELL.sub(" ", cell) for cell in cells] if _BREAKS_A_CELL.search("".join(cells)) else cells
