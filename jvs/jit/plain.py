"""Run kernels as plain Python, for pdb and `print`, with the results of compiled code.

Each function is copied. The copy keeps its file and line numbers, sees arrays through views, and does its
arithmetic as the processor would: integers wrap around at 64 bits, and dividing by zero raises nothing.
"""

import ast
import inspect
import logging
import math
import operator
import threading
from collections.abc import Callable
from functools import cache
from types import CodeType, FunctionType
from typing import Any

import numpy as np

from jvs.jit import arguments
from jvs.jit.checks import check_constants
from jvs.jit.function import Function
from jvs.jit.views import as_plain, cast

_LIMIT = 1 << 63
_COPIES: dict[Function, Callable[..., Any]] = {}
_COPYING = threading.Lock()
_log = logging.getLogger(__name__)


def run(kernel: Function, values: tuple[Any, ...]) -> Any:
    arguments.pack(values)  # to refuse the same arguments as compiled code
    with _COPYING:
        function = _prepared(kernel)
    with np.errstate(all="ignore"):
        result = function(*as_plain(values))
    return None if kernel.result_type is None else kernel.result_type(result)


@cache
def _prepared(kernel: Function) -> Callable[..., Any]:
    if not _COPIES:
        _log.info("NUMBA_DISABLE_JIT is set, so compiled code runs as plain Python, which is far slower")
    check_constants(kernel)
    try:
        return _copy_of(kernel)
    except BaseException:
        _COPIES.clear()  # some are half made
        raise


def _copy_of(function: Function) -> Callable[..., Any]:
    if function.targetoptions.get("intrinsic"):
        return function.py_func
    if function not in _COPIES:
        names = function.py_func.__globals__ | function.closure() | _OPERATIONS
        # It is listed before its names are filled in, since they may lead back to it.
        copy = _COPIES[function] = FunctionType(_rewritten(function), names)
        copy.__defaults__ = as_plain(function.py_func.__defaults__)
        used = {name for code in function.codes() for name in (*code.co_names, *code.co_freevars)}
        names.update({name: _constant(names[name]) for name in used if name in names})
    return _COPIES[function]


def _constant(value: Any) -> Any:
    if isinstance(value, Function):
        return _copy_of(value)
    if value is np:
        return _Numpy()
    if isinstance(value, type) and issubclass(value, np.number):
        return _Conversion(value)
    if isinstance(value, np.ufunc):
        return _scalar_function(value)
    return as_plain(value)


class _Numpy:
    def __getattr__(self, name: str) -> Any:
        return _constant(getattr(np, name))


class _Conversion:
    """In place of `np.int64` and the like."""

    def __init__(self, numpy_type: type[np.number[Any]]) -> None:
        self.numpy_type = numpy_type

    def __call__(self, value: Any) -> Any:
        return as_plain(self.numpy_type(cast(value, np.dtype(self.numpy_type))))


def _scalar_function(function: np.ufunc) -> Callable[..., Any]:
    """Compiled code calls the C library, as `math` does. numpy's last digit may differ."""

    def call(*values: Any) -> Any:
        if function.__name__ in ("exp", "exp2", "log", "log2", "log10", "log1p"):
            try:
                return getattr(math, function.__name__)(*values)
            except (ValueError, OverflowError):
                pass
        return as_plain(function(*values))

    return call


def _as_on_the_processor(operation: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def calculate(left: Any, right: Any) -> Any:
        try:
            result = operation(left, right)
        except (ZeroDivisionError, OverflowError):
            return as_plain(operation(np.array(left), np.array(right)))
        if type(result) is int and not -_LIMIT <= result < _LIMIT:
            return (result + _LIMIT) % (2 * _LIMIT) - _LIMIT
        return result

    return calculate


# By the class of the operator's node.
_OPERATIONS: dict[str, Callable[..., Any]] = {
    "_jit_Add": _as_on_the_processor(operator.add),
    "_jit_Sub": _as_on_the_processor(operator.sub),
    "_jit_Mult": _as_on_the_processor(operator.mul),
    "_jit_Div": _as_on_the_processor(operator.truediv),
    "_jit_FloorDiv": _as_on_the_processor(operator.floordiv),
    "_jit_Mod": _as_on_the_processor(operator.mod),
    "_jit_Pow": _as_on_the_processor(operator.pow),
    "_jit_LShift": _as_on_the_processor(operator.lshift),
    "_jit_Invert": lambda value: not value if isinstance(value, bool) else ~value,
}


class _Arithmetic(ast.NodeTransformer):
    """Turns operators into calls of `_OPERATIONS`."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.AST:
        self.generic_visit(node)
        return _call(node, node.op, node.left, node.right) or node

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.AST:
        self.generic_visit(node)
        return _call(node, node.op, node.operand) or node

    def visit_AugAssign(self, node: ast.AugAssign) -> ast.AST:
        """`a[f()] += 1` must call `f` once, so it stays. Storing it wraps it around."""
        self.generic_visit(node)
        if isinstance(node.target, ast.Name):
            value = _call(node, node.op, ast.Name(node.target.id, ast.Load()), node.value)
            if value:
                return ast.copy_location(ast.Assign([node.target], value), node)
        return node


def _call(place: ast.AST, operation: ast.AST, *operands: ast.expr) -> ast.Call | None:
    name = f"_jit_{type(operation).__name__}"
    if name not in _OPERATIONS:
        return None
    return ast.copy_location(ast.Call(ast.Name(name, ast.Load()), list(operands), []), place)


def _rewritten(function: Function) -> CodeType:
    original = function.py_func.__code__
    try:
        lines, first = inspect.getsourcelines(original)
    except OSError:
        raise TypeError(f"{function.title} has no source; to run as plain Python, put it in a file") from None
    if lines[0][0].isspace():
        lines, first = ["if True:\n", *lines], first - 1
    tree = _Arithmetic().visit(ast.parse("\n" * (first - 1) + "".join(lines)))
    module = compile(ast.fix_missing_locations(tree), original.co_filename, "exec")
    codes = (constant for constant in module.co_consts if isinstance(constant, CodeType))
    return next(code for code in codes if code.co_name == original.co_name)
