"""Decorators for compiled code.

numba compiles each kernel once, and the machine code is kept in the user's cache. Later runs load that
code without importing numba, which would take longer than most jobs do. Compiled functions run without
numba's runtime, so passing a named tuple of arrays costs no reference counts. In return they cannot
allocate, and a negative index does not count from the end.
"""

import threading
from collections.abc import Callable
from functools import cached_property
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from jvs.jit import arguments, native

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Record: TypeAlias = Any  # one element of a structured array
F = TypeVar("F", bound=Callable[..., Any])


class _Function:
    """Stands in for a numba dispatcher, and makes one only when numba comes to ask."""

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.py_func = function
        self.targetoptions = options

    @cached_property
    def _numba_type_(self) -> Any:
        from jvs.jit.compiler import function_type

        return function_type(self.py_func, self.targetoptions)


class _Kernel(_Function):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function, forceinline=True)
        self._loaded: dict[arguments.Shape, native.Entry] = {}
        self._lock = threading.Lock()

    def __call__(self, *values: Any) -> Any:
        shape, block = arguments.pack(values)
        with self._lock:
            if shape not in self._loaded:
                self._loaded[shape] = native.load_or_compile(self, shape)
        return self._loaded[shape](block)


def kernel(function: F) -> F:
    """A function that Python calls with arrays, numbers and named tuples of them. It releases the GIL."""
    return cast(F, _Kernel(function))


def inner(function: F) -> F:
    """A function that only compiled functions call."""
    return cast(F, _Function(function))


def inline(function: F) -> F:
    """Like `inner`, for a function on a hot path."""
    return cast(F, _Function(function, forceinline=True))


def macro(function: F) -> F:
    """Like `inline`, for a function that returns a slice, which a call without the runtime cannot."""
    return cast(F, _Function(function, inline="always"))


def _prefetch(array: Array, index: int) -> None:
    """Start loading `array[index]` into the processor's cache, without waiting for it."""


prefetch = cast(Callable[[Array, int], None], _Function(_prefetch, intrinsic="prefetch"))


def _load_eight(array: Array, index: int) -> int:
    """Eight bytes as one little-endian number, which may be negative. They must all lie in the array."""
    return int.from_bytes(array[index : index + 8].tobytes(), "little", signed=True)


load_eight = cast(Callable[[Array, int], int], _Function(_load_eight, intrinsic="load_eight"))


def _trailing_zeros(number: int) -> int:
    """How many of the lowest bits are zero; 64 for 0."""
    return (number & -number).bit_length() - 1 if number else 64


trailing_zeros = cast(Callable[[int], int], _Function(_trailing_zeros, intrinsic="trailing_zeros"))
