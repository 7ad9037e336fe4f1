"""Refuse a kernel that uses something which the cache key misses, since edits to it would have no effect."""

import dis
from collections.abc import Iterator
from types import ModuleType
from typing import Any

import numpy as np

from jvs.jit.cache_key import NAMED, SCALARS
from jvs.jit.function import Function

_LIBRARIES = ("builtins", "math", "numpy")  # whose constants and functions stay as they are


def check_constants(kernel: Function) -> None:
    """Also checks every function that the kernel calls."""
    functions = [kernel]
    for function in functions:
        for name, whole in _outer_values(function):
            for value in _parts(whole):
                if isinstance(value, Function):
                    if value not in functions:
                        functions.append(value)
                elif remedy := _remedy(value):
                    raise TypeError(
                        f"{function.title} uses {name}, and the cache of compiled code would not notice "
                        f"a change in this {type(value).__name__}; {remedy}"
                    )


def _outer_values(function: Function) -> Iterator[tuple[str, Any]]:
    known = function.py_func.__globals__
    for code in function.codes():
        for instruction in dis.get_instructions(code):
            if instruction.opname == "LOAD_GLOBAL" and instruction.argval in known:
                yield instruction.argval, known[instruction.argval]
    yield from function.closure().items()
    yield from function.defaults().items()


def _parts(value: Any) -> Iterator[Any]:
    if isinstance(value, tuple):
        for part in value:
            yield from _parts(part)
    else:
        yield value


def _remedy(value: Any) -> str | None:
    """None if the cache key covers the value."""
    if isinstance(value, np.ndarray | np.generic):
        return "use an array of numbers" if value.dtype.hasobject else None
    if isinstance(value, SCALARS):
        return None
    if isinstance(value, ModuleType):
        if value.__name__ in _LIBRARIES:
            return None
        return f"write `from {value.__name__} import NAME`, and use the name alone"
    if isinstance(value, NAMED) and getattr(value, "__module__", "numpy") in _LIBRARIES:
        return None
    if isinstance(value, type):
        return None if hasattr(value, "_fields") else "use constants of the module, or a named tuple"
    if callable(value):
        return "decorate it with `inner` or `inline` from jvs.jit"
    return "use a number, a tuple or an array, or pass it as an argument"
