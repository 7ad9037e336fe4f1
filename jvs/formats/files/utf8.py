"""Check UTF-8 far faster than decoding it would, for readers that work on bytes."""

import numpy as np

from jvs.jit import Array, kernel


def count_plain_lines(data: bytes) -> int:
    """How many lines, or -1 unless they are valid UTF-8 that ends in LF, with no CR or byte-order mark."""
    if len(data) < 4 or not data.endswith(b"\n") or b"\r" in data:
        return -1
    return _count_lines(np.frombuffer(b"\0\0\0" + data, np.uint8))


@kernel
def _count_lines(data: Array) -> int:
    """Without branches, so that it is compiled to vector instructions."""
    lines, is_bad = np.int32(0), False
    for at in range(len(data) - 3):
        third, second, last, byte = data[at], data[at + 1], data[at + 2], data[at + 3]
        must_continue = (last >= 0xC0) | (second >= 0xE0) | (third >= 0xF0)
        is_bad |= must_continue != ((byte >= 0x80) & (byte < 0xC0))
        is_bad |= (byte > 0xF4) | (byte == 0xC0) | (byte == 0xC1)
        is_bad |= ((last == 0xE0) & (byte < 0xA0)) | ((last == 0xED) & (byte > 0x9F))  # overlong; a surrogate
        is_bad |= ((last == 0xF0) & (byte < 0x90)) | ((last == 0xF4) & (byte > 0x8F))
        is_bad |= (second == 0xEF) & (last == 0xBB) & (byte == 0xBF)
        lines = np.int32(lines + (byte == 0x0A))
    return -1 if is_bad else int(lines)
