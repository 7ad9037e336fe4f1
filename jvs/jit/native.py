"""Keep kernels' machine code in the user's cache, and load it into this process."""

import ctypes
import hashlib
import importlib.util
import logging
import os
import sys
import threading
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from jvs.cache import cache_folder, source_digest
from jvs.jit.arguments import Shape
from jvs.jit.cache_key import describe
from jvs.jit.function import Function
from jvs.progress import report_progress

ENTRY_NAME = "jvs_entry"
# numba's calling convention: a status comes back, with the result and any exception through pointers.
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_char_p)
_LLVM_LOCK = threading.Lock()
_ENGINES: list[Any] = []  # they own the loaded code
_log = logging.getLogger(__name__)


class Entry(NamedTuple):
    """A kernel's machine code, which takes a block of packed arguments."""

    name: str
    function: Any
    result_type: Any

    def call(self, block: bytes) -> Any:
        return self.prepared(block, None)()

    def prepared(self, block: bytes, owners: Any) -> Callable[[], Any]:
        """The call holds on to `owners`, since the block has only their addresses."""
        name, function, result_type = self
        result = ctypes.c_double() if result_type is float else ctypes.c_int64()
        to_result, to_exception = ctypes.byref(result), ctypes.byref(ctypes.c_void_p())

        def call(_: Any = owners) -> Any:
            if function(to_result, to_exception, block) > 0:
                raise RuntimeError(f"the compiled function {name} failed; this is a fault in jvs")
            return None if result_type is None else result_type(result.value)

        return call


def load_or_compile(kernel: Function, shape: Shape) -> Entry:
    name = kernel.py_func.__name__.strip("_")
    with _LLVM_LOCK:
        facts = (
            _setting(),
            os.environ.get("NUMBA_BOUNDSCHECK"),
            describe((shape, kernel.result_type, kernel), {}),
        )
        path = cache_folder() / "kernels" / f"{name}-{hashlib.sha256(repr(facts).encode()).hexdigest()[:24]}"
        code = _read(path)
        if code is None:
            _announce_compiling()
            report_progress("Compiling", None)
            from jvs.jit.compiler import compile_kernel

            code = compile_kernel(kernel, shape, ENTRY_NAME, _target_machine())
            _write(path, code)
        return Entry(name, _load(code), kernel.result_type)


@cache
def _announce_compiling() -> None:
    _log.info("Compiling for this machine (once)")


def _load(code: bytes) -> Any:
    from llvmlite import binding

    engine = binding.create_mcjit_compiler(binding.parse_assembly(""), _target_machine())
    engine.add_object_file(binding.ObjectFileRef.from_data(code))
    engine.finalize_object()
    _ENGINES.append(engine)
    return _SIGNATURE(engine.get_function_address(ENTRY_NAME))


def _target_machine() -> Any:
    from llvmlite import binding

    target = binding.Target.from_triple(binding.get_process_triple())
    relocation = (
        "static" if target.name.startswith("x86") else "pic" if target.name.startswith("ppc") else "default"
    )
    _, _, processor, features = _setting()
    return target.create_target_machine(processor, features, 3, relocation, "jitdefault", jit=True)


@cache
def _setting() -> tuple[str, str, str, str]:
    import llvmlite
    from llvmlite import binding

    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    try:
        features = binding.get_host_cpu_features().flatten()
    except RuntimeError:  # not every platform tells
        features = ""
    versions = f"{sys.version} {_numba_version()} {llvmlite.__version__} {binding.get_process_triple()}"
    return versions, source_digest(Path(__file__).parent), binding.get_host_cpu_name(), features


def _numba_version() -> str:
    """A digest of the file that states it. Importing numba, or even `importlib.metadata`, is too slow."""
    found = importlib.util.find_spec("numba")
    return source_digest(Path(found.origin).with_name("_version.py")) if found and found.origin else ""


def _read(path: Path) -> bytes | None:
    with suppress(OSError):
        data = path.read_bytes()
        if data[4:] and data[:4] == _checksum(data[4:]):
            return data[4:]
    return None


def _write(path: Path, code: bytes) -> None:
    aside = path.with_name(f".{uuid.uuid4().hex}")
    with suppress(OSError):  # without a cache, the next run compiles again
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            aside.write_bytes(_checksum(code) + code)
            aside.replace(path)
        finally:
            aside.unlink(missing_ok=True)


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4, "little")
