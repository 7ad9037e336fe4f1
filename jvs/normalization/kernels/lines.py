"""Edit a block of lines without splitting it into strings."""

from jvs.jit import Array, kernel

_LINE_FEED, _TAB, _SPACE, _COLON = b"\n\t :"


@kernel
def fill_lines(own: Array, added: Array, rows: Array, out: Array) -> None:
    """Copy `own` to `out`, with the lines of `added` in place of its empty lines `rows`."""
    size = taken = row = filled = 0
    for byte in own:
        if filled < len(rows) and rows[filled] == row:
            while added[taken] != _LINE_FEED:
                out[size], size, taken = added[taken], size + 1, taken + 1
            taken, filled = taken + 1, filled + 1
        out[size], size, row = byte, size + 1, row + (byte == _LINE_FEED)


@kernel
def keep_fields(data: Array, bounds: Array, first: int, last: int, kept: Array, ends: Array) -> int:
    """Of each word's fields, which tabs part, join those from `first` to `last` by colons."""
    size = 0
    for line in range(len(bounds) - 1):
        field = 0
        for byte in data[bounds[line] : bounds[line + 1]]:
            field = 0 if byte == _SPACE else field + (byte == _TAB)
            if byte == _SPACE or first + (byte == _TAB) <= field <= last:
                kept[size] = _COLON if byte == _TAB else byte
                size += 1
        ends[line + 1] = size
    return size
