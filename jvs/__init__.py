"""jvs: the text side of a Japanese speech recognizer.

    >>> import jvs
    >>> print(jvs.Normalizer().normalize("東京都", "ヒガシキョウト"))
    東:ヒガシ 京都:キョウト

Names are imported on first use, so that `import jvs` loads neither numpy nor numba. They are listed
once, in __init__.pyi.
"""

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
