"""Decorators for numba code, and the on-disk cache of what they compile.

Compiled functions run without numba's runtime: they cannot allocate, and in return passing a named
tuple of arrays costs no reference counting, which threads would otherwise contend for.
"""

import hashlib
import logging
import os
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FunctionType
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba.core import caching, cgutils, compiler, serialize
from numba.extending import intrinsic

from jvs.cache import cache_folder
from jvs.progress import report_progress

Array: TypeAlias = np.ndarray[Any, np.dtype[Any]]
Record: TypeAlias = Any  # one element of a structured array
F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_log = logging.getLogger(__name__)


def inner(function: F) -> F:
    """Compile a function that only other compiled functions call."""
    return _compiled_once(function)


def inline(function: F) -> F:
    """Like `inner`, for a small function on a hot path."""
    return _compiled_once(function, forceinline=True)


def macro(function: F) -> F:
    """Like `inline`, for a function that returns a slice, which a call without the runtime cannot."""
    return cast(F, numba.njit(inline="always")(function))


@intrinsic  # type: ignore[untyped-decorator]
def prefetch(_: Any, array: Any, index: Any) -> Any:
    """Start loading `array[index]` into the processor's cache, without waiting for it."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(array)(context, builder, arguments[0]).data
        offset = context.cast(builder, arguments[1], index, numba.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, keep, as data
        return context.get_dummy_value()

    return numba.void(array, index), generate


def kernel(function: F) -> F:
    """Compile a function that Python calls. It releases the GIL and is cached on disk."""
    dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = _KernelCache(cast(FunctionType, function))
    return cast(F, dispatcher)


def _compiled_once(function: F, **options: bool) -> F:
    """Take every integer as int64. numba would compile again for each width and each literal value."""
    dispatcher = numba.njit(no_cpython_wrapper=True, **options, **_OPTIONS)(function)
    if not numba.config.DISABLE_JIT:
        template = dispatcher.get_call_template
        dispatcher.get_call_template = lambda arguments, keywords: template(tuple(map(_widened, arguments)), keywords)
    return cast(F, dispatcher)


def _widened(kind: Any) -> Any:
    return numba.int64 if isinstance(kind, numba.types.Integer) else numba.types.unliteral(kind)


class _KernelCache(caching.NullCache):  # type: ignore[misc]
    """One checksummed file per kernel and signature, named after everything that the code depends on.

    numba's own cache misses edits to functions in other files, and raises on a damaged entry.
    """

    def __init__(self, function: FunctionType) -> None:
        self._function = function

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            data = self._path(signature, context.codegen()).read_bytes()
        except OSError:
            data = b""
        if not data or data[:4] != _checksum(data[4:]):
            _log.info("Compiling %s for this machine (once)", self._function.__name__.strip("_"))
            report_progress("Compiling", None)
            return None
        return compiler.CompileResult._rebuild(context, *serialize.pickle.loads(data[4:]))

    def save_overload(self, signature: Any, result: Any) -> None:
        if result.library.has_dynamic_globals:
            return
        path = self._path(signature, result.codegen)
        aside = path.with_name(f".{uuid.uuid4().hex}")
        data = serialize.dumps(result._reduce())
        with suppress(OSError):  # without a cache, the next run compiles again
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                aside.write_bytes(_checksum(data) + data)
                aside.replace(path)
            finally:
                aside.unlink(missing_ok=True)

    def _path(self, signature: Any, codegen: Any) -> Path:
        setting = (sys.version, numba.__version__, np.__version__, os.environ.get("NUMBA_BOUNDSCHECK"))
        facts = (setting, codegen.magic_tuple(), str(signature), _describe(self._function, set()))
        digest = hashlib.sha256(repr(facts).encode()).hexdigest()[:24]
        return cache_folder() / "kernels" / f"{self._function.__name__.strip('_')}-{digest}"


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")


def _describe(value: Any, seen: set[FunctionType]) -> Any:
    """A function's code with the functions and constants that it refers to, in a stable form."""
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.tobytes()
    if isinstance(value, int | float | str | np.generic | tuple):
        return value
    if hasattr(value, "_fields"):
        return value._fields
    function = getattr(value, "py_func", value)
    if not isinstance(function, FunctionType) or function in seen:
        return None
    seen.add(function)
    code = function.__code__
    referred = [(name, _describe(function.__globals__.get(name), seen)) for name in code.co_names]
    return code.co_code, code.co_consts, getattr(value, "targetoptions", None), referred
