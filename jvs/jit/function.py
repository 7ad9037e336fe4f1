"""What the decorators make of a function, and the names that it takes from outside itself."""

from collections.abc import Callable, Iterator
from functools import cached_property
from types import CodeType
from typing import Any


class Function:
    """Stands in for a numba dispatcher, and makes one only when numba comes to ask."""

    has_short_loops = False

    def __init__(self, function: Callable[..., Any], **options: Any) -> None:
        self.py_func = function
        self.targetoptions = options

    @cached_property
    def _numba_type_(self) -> Any:
        from jvs.jit.compiler import function_type

        return function_type(self.py_func, self.targetoptions)

    @property
    def title(self) -> str:
        return f"{self.py_func.__module__}.{self.py_func.__name__}"

    @property
    def result_type(self) -> Any:
        return self.py_func.__annotations__["return"]

    def codes(self) -> Iterator[CodeType]:
        """Its code, and that of the functions and comprehensions inside it."""
        waiting = [self.py_func.__code__]
        for code in waiting:
            yield code
            waiting += [constant for constant in code.co_consts if isinstance(constant, CodeType)]

    def closure(self) -> dict[str, Any]:
        cells = zip(self.py_func.__code__.co_freevars, self.py_func.__closure__ or (), strict=True)
        return {name: cell.cell_contents for name, cell in cells}

    def defaults(self) -> dict[str, Any]:
        code, values = self.py_func.__code__, self.py_func.__defaults__ or ()
        names = code.co_varnames[code.co_argcount - len(values) : code.co_argcount]
        return dict(zip(names, values, strict=True)) | (self.py_func.__kwdefaults__ or {})
