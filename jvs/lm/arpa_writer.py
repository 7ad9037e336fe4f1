"""Write ARPA files that KenLM, Kaldi and Julius all accept."""

from typing import BinaryIO

import numpy as np

from jvs.jit import Array, inline, kernel
from jvs.lm.trie import LOG_ZERO, Trie, blocks, order_of
from jvs.lm.vocabulary import LINE_FEED, SPACE, Vocabulary
from jvs.progress import report_progress

_DECIMALS = 7
_SCALE = 10**_DECIMALS
_NUMBER_BYTES = 2 * (_DECIMALS + 6)  # both numbers of a line, with signs, points and separators
_UNIGRAMS_AT_ONCE = 1 << 16
_TAB, _MINUS, _POINT, _ZERO = map(ord, "\t-.0")


def write_arpa(vocabulary: Vocabulary, trie: Trie, stream: BinaryIO) -> None:
    counts = np.diff(trie.firsts).tolist()
    header = "".join(f"ngram {order}={count}\n" for order, count in enumerate(counts, 1))
    stream.write(f"\\data\\\n{header}\n\\1-grams:\n".encode())
    lengths = np.diff(vocabulary.starts)

    def write(first: int, rows: Array) -> None:
        report_progress("Writing", first / len(trie.words), first, is_writing=stream.isatty())
        out = np.empty(int(lengths[rows].sum()) + _NUMBER_BYTES * len(rows), np.uint8)
        stream.write(out[: _format_lines(vocabulary, trie, first, rows, out)].data)

    for first in range(0, counts[0], _UNIGRAMS_AT_ONCE):
        write(first, np.arange(first, min(first + _UNIGRAMS_AT_ONCE, counts[0]), dtype=np.uint32)[:, None])
    for order in range(2, order_of(trie) + 1):
        stream.write(f"\n\\{order}-grams:\n".encode())
        for block in blocks(trie, order):
            write(block.nodes.start, block.rows)
    stream.write(b"\n\\end\\\n")


@kernel
def _format_lines(vocabulary: Vocabulary, trie: Trie, first: int, rows: Array, out: Array) -> int:
    size = 0
    for row in range(len(rows)):
        node = first + row
        size = _put_number(trie.probabilities[node], out, size)
        for column in range(rows.shape[1]):
            out[size] = SPACE if column else _TAB
            start = vocabulary.starts[rows[row, column]]
            length = vocabulary.starts[rows[row, column] + 1] - start
            for offset in range(length - 1):
                out[size + 1 + offset] = vocabulary.data[start + offset]
            size += length
        if node < len(trie.backoffs):
            out[size] = _TAB
            size = _put_number(trie.backoffs[node], out, size + 1)
        out[size] = LINE_FEED
        size += 1
    return size


@inline
def _put_number(value: float, out: Array, size: int) -> int:
    """With the zeros after its last digit left off."""
    scaled = int(min(abs(np.float64(value)), 1 - LOG_ZERO) * _SCALE + 0.5)
    if value < 0 and scaled:
        out[size] = _MINUS
        size += 1
    whole, fraction = scaled // _SCALE, scaled % _SCALE
    for power in (100, 10, 1):
        if whole >= power or power == 1:
            out[size] = _ZERO + (
                whole // 100 if power == 100 else whole // 10 % 10 if power == 10 else whole % 10
            )
            size += 1
    if not fraction:
        return size
    out[size] = _POINT
    for place in range(_DECIMALS, 0, -1):
        out[size + place], fraction = _ZERO + fraction % 10, fraction // 10
    size += _DECIMALS
    while out[size] == _ZERO:
        size -= 1
    return size + 1
