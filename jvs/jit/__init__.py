"""Decorators for compiled code.

numba compiles each kernel once, and the machine code is kept in the user's cache. Later runs load that
code without importing numba, which would take longer than most jobs do. Compiled functions run without
numba's runtime, so passing a named tuple of arrays costs no reference counts. In return they cannot
allocate, and a negative index does not count from the end.

With NUMBA_DISABLE_JIT=1, kernels run as plain Python instead.
"""

import os
import threading
from collections.abc import Callable
from functools import partial
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np

from jvs.jit import arguments, native
from jvs.jit.function import Function

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Record: TypeAlias = Any  # one element of a structured array
F = TypeVar("F", bound=Callable[..., Any])
R = TypeVar("R", bound=type)
# As numba reads it, so that the two agree.
_IS_PLAIN = os.environ.get("NUMBA_DISABLE_JIT", "").strip().lstrip("+-0").isdecimal()


class _Kernel(Function):
    def __init__(self, function: Callable[..., Any], *, has_short_loops: bool = False) -> None:
        super().__init__(function, forceinline=True)
        self.has_short_loops = has_short_loops
        # The annotation says how to read the bits that the machine code returns.
        if function.__annotations__.get("return", "") not in (None, bool, int, float):
            raise TypeError(
                f"the kernel {self.title} must be annotated to return None, bool, int or float, without "
                "quotes or `from __future__ import annotations`; write other results into an array"
            )
        self._loaded: dict[arguments.Shape, native.Entry] = {}
        self._lock = threading.Lock()

    def __call__(self, *values: Any) -> Any:
        if _IS_PLAIN:
            from jvs.jit import plain

            return plain.run(self, values)
        shape, block = arguments.pack(values)
        return self.entry(shape).call(block)

    def entry(self, shape: arguments.Shape) -> native.Entry:
        with self._lock:
            if shape not in self._loaded:
                self._loaded[shape] = native.load_or_compile(self, shape)
            return self._loaded[shape]


def kernel(function: F) -> F:
    """A function that Python calls with arrays, numbers and named tuples of them. It releases the GIL."""
    return cast(F, _Kernel(function))


def kernel_of_short_loops(function: F) -> F:
    """A kernel whose loops run a few times each. Not unrolling or vectorizing them saves about 5%."""
    return cast(F, _Kernel(function, has_short_loops=True))


def prepared(function: Callable[..., Any], *values: Any) -> Callable[[], Any]:
    """A kernel with all its arguments, for one thread to call many times after refilling the arrays.

    Packing the arguments takes about 2 µs an array, so a few take longer than one short row's search.
    """
    assert isinstance(function, _Kernel)
    if _IS_PLAIN:
        return partial(function, *values)
    shape, block = arguments.pack(values)
    return function.entry(shape).prepared(block, values)


def inner(function: F) -> F:
    """A function that only compiled functions call."""
    return cast(F, Function(function))


def inline(function: F) -> F:
    """Like `inner`, for a function on a hot path."""
    return cast(F, Function(function, forceinline=True))


def macro(function: F) -> F:
    """Like `inline`, for a function that returns a slice, which a call without the runtime cannot."""
    return cast(F, Function(function, inline="always"))


def by_reference(record: R) -> R:
    """For a named tuple of many arrays that is handed from function to function: it goes as one pointer.

    Compiled code can then only read its fields by name. It cannot unpack one, or make one.
    """
    # Unlike a named tuple, an instance of this subclass has room to remember how it was packed.
    # That holds addresses, so a copy or a pickle must leave it out.
    members = {"is_by_reference": True, "__getstate__": lambda _: None, "__module__": record.__module__}
    return cast(R, type(record.__name__, (record,), {**members, "__doc__": record.__doc__}))


def _prefetch(array: Array, index: int) -> None:
    """Start loading `array[index]` into the processor's cache, without waiting for it."""


prefetch = cast(Callable[[Array, int], None], Function(_prefetch, intrinsic="prefetch"))


def _load_eight(array: Array, index: int) -> int:
    """Eight bytes as one little-endian number, which may be negative. They must all lie in the array."""
    return int.from_bytes([array[index + offset] for offset in range(8)], "little", signed=True)


load_eight = cast(Callable[[Array, int], int], Function(_load_eight, intrinsic="load_eight"))


def _trailing_zeros(number: int) -> int:
    """How many of the lowest bits are zero; 64 for 0."""
    return (number & -number).bit_length() - 1 if number else 64


trailing_zeros = cast(Callable[[int], int], Function(_trailing_zeros, intrinsic="trailing_zeros"))
