"""Arrays and numbers that behave in plain Python as they do in compiled code.

numpy's own scalars would not do: compiled code widens a byte to 64 bits before it adds, and cuts a number
down to fit when it stores one.
"""

import operator
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np


def as_plain(value: Any) -> Any:
    """What a kernel sees of an argument, a constant or an element."""
    if isinstance(value, np.ndarray):
        return ArrayView(value)
    if isinstance(value, np.void):
        return RecordView(value)
    if isinstance(value, np.float32):
        return Float32(value)
    if isinstance(value, np.generic):
        return value if isinstance(value, np.uint64) else value.item()  # which wraps around by itself
    if isinstance(value, tuple):
        return tuple.__new__(type(value), map(as_plain, value))
    return value


def cast(value: Any, dtype: np.dtype[Any]) -> Any:
    """An integer type keeps the lowest bits of a number that is too large for it."""
    if dtype.kind not in "iu":
        return value
    size = 1 << 8 * dtype.itemsize
    lowest = -size // 2 if dtype.kind == "i" else 0
    return (int(value) - lowest) % size + lowest


class ArrayView:
    """Its `array` is numpy's, for a closer look in the debugger."""

    __slots__ = ("array",)

    def __init__(self, array: np.ndarray[Any, Any]) -> None:
        self.array = array

    def __len__(self) -> int:
        return len(self.array)

    def __iter__(self) -> Iterator[Any]:
        return map(as_plain, self.array)

    def __getitem__(self, index: Any) -> Any:
        return as_plain(self.array[_checked(index)])

    def __setitem__(self, index: Any, value: Any) -> None:
        self.array[_checked(index)] = _stored(value, self.array.dtype)

    def __getattr__(self, name: str) -> Any:
        return as_plain(getattr(self.array, name))

    def __repr__(self) -> str:
        return repr(self.array)

    def view(self, kind: Any) -> "ArrayView":
        return ArrayView(self.array.view(getattr(kind, "numpy_type", kind)))


class RecordView:
    """An element of a structured array, whose fields are attributes."""

    __slots__ = ("_record",)

    def __init__(self, record: np.void) -> None:
        object.__setattr__(self, "_record", record)

    def __getitem__(self, name: str) -> Any:
        return as_plain(self._record[name])

    def __setitem__(self, name: str, value: Any) -> None:
        self._record[name] = _stored(value, self._record.dtype[name])

    def __getattr__(self, name: str) -> Any:
        if name not in self._record.dtype.fields:
            raise AttributeError(f"the record has no field {name}")
        return self[name]

    __setattr__ = __setitem__

    def __repr__(self) -> str:
        return f"Record({', '.join(f'{name}={self[name]!r}' for name in self._record.dtype.names)})"


def _checked(index: Any) -> Any:
    if isinstance(index, tuple):
        return tuple(map(_checked, index))
    if isinstance(index, slice | str):
        return index
    if index < 0:
        raise IndexError(f"the index is {index}; in a kernel, a negative index does not count from the end")
    return int(operator.index(index))  # numpy would take True for a mask


def _stored(value: Any, dtype: np.dtype[Any]) -> Any:
    if isinstance(value, RecordView):
        return value._record
    return value.array if isinstance(value, ArrayView) else cast(value, dtype)


def _in_single_precision(operation: Callable[[float, Any], float]) -> Any:
    def calculate(self: float, other: Any) -> float:
        result = operation(self, other)
        return Float32(np.float32(result)) if isinstance(other, Float32) else result

    return calculate


class Float32(float):
    """Two of these give another. With any other number the result has 64 bits."""

    __add__ = _in_single_precision(float.__add__)
    __sub__ = _in_single_precision(float.__sub__)
    __mul__ = _in_single_precision(float.__mul__)
    __truediv__ = _in_single_precision(float.__truediv__)

    def __neg__(self) -> "Float32":
        return Float32(-float(self))

    def __abs__(self) -> "Float32":
        return Float32(abs(float(self)))
