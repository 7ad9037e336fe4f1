"""Describe all that a kernel's machine code depends on, so that any edit is noticed.

This runs at every start, so it does not read bytecode to learn which names are globals: it describes every
global whose name the code has. `checks.py` refuses, when compiling, what cannot be described here.
"""

from types import BuiltinFunctionType, CodeType, ModuleType
from typing import Any

import numpy as np

from jvs.jit.function import Function

SCALARS = (int, float, complex, str, bytes, type(None), np.dtype)
NAMED = (type, ModuleType, BuiltinFunctionType, np.ufunc)


def describe(value: Any, seen: dict[Function, int]) -> Any:
    """Something whose `repr` differs if the value does. A function that was met before is its number."""
    if isinstance(value, np.ndarray | np.generic):
        return value.dtype, value.shape, value.tobytes()
    if isinstance(value, np.dtype):  # its own repr tells an aligned one from the same read from a file
        return value.descr, value.itemsize
    if isinstance(value, SCALARS):
        return value
    if isinstance(value, tuple):
        return getattr(value, "_fields", None), [describe(part, seen) for part in value]
    if isinstance(value, frozenset):
        return sorted(map(repr, value))
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, value.co_varnames, describe(value.co_consts, seen)
    if isinstance(value, Function):
        return seen[value] if value in seen else _describe_function(value, seen)
    if isinstance(value, type) and hasattr(value, "_fields"):
        defaults = describe(tuple(getattr(value, "_field_defaults", {}).values()), seen)
        return value._fields, defaults, hasattr(value, "is_by_reference")
    if isinstance(value, NAMED):
        return getattr(value, "__module__", None), value.__name__
    return [type(value).__name__]


def _describe_function(function: Function, seen: dict[Function, int]) -> Any:
    seen[function] = len(seen)
    known = function.py_func.__globals__
    used = {name: known[name] for code in function.codes() for name in code.co_names if name in known}
    return (
        describe(function.py_func.__code__, seen),
        function.targetoptions,
        function.has_short_loops,
        [
            (name, describe(value, seen))
            for values in (used, function.closure(), function.defaults())
            for name, value in values.items()
        ],
    )
