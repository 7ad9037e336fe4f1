"""jvs: the text side of a Japanese speech recognizer.

    >>> import jvs
    >>> print(jvs.Normalizer().normalize("東京都", "ヒガシキョウト"))
    東:ヒガシ 京都:キョウト

Names are imported on first use, so that `import jvs` loads neither numpy nor numba. They are listed
once, in __init__.pyi.
"""

# ruff: noqa: E402
# Python has loaded these three already, so they take no time in which Ctrl-C could strike.
import _signal
import os
import sys


def _is_the_command() -> bool:
    """The `jvs` script or `python -m jvs`, as opposed to a program that imports the library."""
    program = sys.argv[0] if sys.argv else ""
    if program == "-m":  # Python is still looking for the module, which stands just before the arguments
        return sys.orig_argv[-len(sys.argv) :][:1] in (["jvs"], ["-mjvs"])
    return program.rpartition(os.sep)[2] in ("jvs", "jvs.exe")


def _end_at_once(*_: object) -> None:
    """Ctrl-C while the command starts, when there is nothing to tidy up. jvs/cli/interrupts.py takes over."""
    try:
        os.write(2, b"jvs: interrupted\n")
    finally:
        os._exit(130)


# This is the first of jvs's code to run, whichever way the command is started.
try:
    if _is_the_command() and _signal.getsignal(_signal.SIGINT) is _signal.default_int_handler:
        _signal.signal(_signal.SIGINT, _end_at_once)
except KeyboardInterrupt:
    if _is_the_command():
        _end_at_once()
    raise

import ast
import importlib
from pathlib import Path
from typing import Any

from jvs._version import __version__ as __version__


def _modules_by_name() -> dict[str, str]:
    stub = ast.parse(Path(__file__).with_name("__init__.pyi").read_bytes())
    imports = [statement for statement in stub.body if isinstance(statement, ast.ImportFrom)]
    return {alias.name: str(statement.module) for statement in imports for alias in statement.names}


_MODULES = _modules_by_name()
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'jvs' has no attribute {name!r}")
    if _MODULES[name] == __name__:  # a subpackage, such as jvs.lm
        return importlib.import_module(f"{__name__}.{name}")
    globals()[name] = getattr(importlib.import_module(_MODULES[name]), name)
    return globals()[name]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
