"""Many strings in one flat array, for compiled code."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from jvs.jit import Array, macro
from jvs.text.hearing import KANA_BASE


class Pool(NamedTuple):
    """String `n` is `data[starts[n]:starts[n + 1] - 1]`; a line feed follows each."""

    data: Array
    starts: Array


def code_pool(lines: str) -> Pool:
    """Code points of strings that each end in a line feed."""
    return _split(code_points(lines))


def code_points(text: str) -> Array:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), np.uint32)


def utf8_pool(lines: str) -> Pool:
    return _split(np.frombuffer(lines.encode(), np.uint8))


def sound_pool(lines: str) -> Pool:
    """One byte a kana."""
    data, starts = code_pool(lines)
    return Pool((data - KANA_BASE).astype(np.uint8), starts)


def as_lines(strings: Sequence[str]) -> str:
    return "\n".join(strings) + "\n" if strings else ""


def one_a_line(cells: Sequence[str]) -> str:
    """Like `as_lines`, for strings that may hold line feeds; those become spaces."""
    lines = as_lines(cells)
    return lines if lines.count("\n") == len(cells) else as_lines([cell.replace("\n", " ") for cell in cells])


def joined(first: Pool, second: Pool) -> Pool:
    starts = np.concatenate([first.starts, second.starts[1:] + first.starts[-1]])
    return Pool(np.concatenate([first.data, second.data]), starts)


def chosen(pool: Pool, is_chosen: Array) -> Pool:
    lengths = np.diff(pool.starts)
    return Pool(
        pool.data[is_chosen.repeat(lengths)], np.append(0, lengths[is_chosen].cumsum()).astype(np.int32)
    )


def string_at(pool: Pool, index: int) -> str:
    """One string of a pool of code points or of UTF-8."""
    data = pool.data[pool.starts[index] : pool.starts[index + 1] - 1]
    return data.tobytes().decode("utf-8" if data.itemsize == 1 else "utf-32-le")


@macro
def item(pool: Pool, index: int) -> Array:
    return pool.data[pool.starts[index] : pool.starts[index + 1] - 1]


def _split(data: Array) -> Pool:
    return Pool(data, np.concatenate([[0], np.flatnonzero(data == ord("\n")) + 1]).astype(np.int32))
