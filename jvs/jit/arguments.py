"""Pack a kernel's arguments into one block of 64-bit words, laid out as numba holds them."""

import struct
from collections.abc import Hashable
from typing import Any, TypeAlias

import numpy as np

# The arguments' types: `int`, `float`, (dtype, dimensions) for an array, or (class, shapes) for a tuple.
Shape: TypeAlias = Hashable
# An array as `_add` writes it: a word for each field, but the last two have one for each dimension.
ARRAY_FIELDS = ("meminfo", "parent", "nitems", "itemsize", "data", "shape", "strides")


def pack(values: tuple[Any, ...]) -> tuple[Shape, bytes]:
    """The block holds bare addresses, so the caller must keep the values alive."""
    words: list[int] = []
    return _add(values, words), struct.pack(f"{len(words)}q", *words)


def _add(value: Any, words: list[int]) -> Shape:
    if isinstance(value, np.ndarray):
        if not value.flags.c_contiguous:
            raise TypeError("a kernel takes only contiguous arrays")
        # The two zeros are the owner and the Python object, which only the runtime uses.
        words += (0, 0, value.size, value.itemsize, value.ctypes.data, *value.shape, *value.strides)
        return value.dtype, value.ndim
    if isinstance(value, tuple):
        if not hasattr(value, "is_by_reference"):
            return _add_parts(value, words)
        if "packed" not in vars(value):
            own: list[int] = []
            vars(value)["packed"] = _add_parts(value, own), own
        shape, own = vars(value)["packed"]
        words += own
        return shape  # type: ignore[no-any-return]
    if isinstance(value, float):
        words += struct.unpack("q", struct.pack("d", value))
        return float
    words.append(value.__index__())
    return int


def _add_parts(value: tuple[Any, ...], words: list[int]) -> Shape:
    return type(value), tuple([_add(part, words) for part in value])
