"""Compile kernels with numba. This is imported only when the cache lacks a kernel."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True, "no_cpython_wrapper": True}
# What compiled code may call besides LLVM's own functions: numba is not there when it runs.
_C_LIBRARY = {"exp", "exp2", "log", "log2", "log10", "log1p", "pow", "memcpy", "memmove", "memset"}


def compile_kernel(kernel: Any, shape: Any, name: str, machine: Any) -> bytes:
    """An object file whose function `name` takes the block that `arguments.pack` makes."""
    unpack, result = _unpacker(_type_of(shape)), kernel.py_func.__annotations__.get("return")

    def call(block: Any) -> Any:
        return kernel(*unpack(block))

    def call_for_effect(block: Any) -> int:
        kernel(*unpack(block))
        return 0

    signature = (types.float64 if result is float else types.int64)(types.voidptr)
    compiled = numba.njit(signature, **_OPTIONS)(call_for_effect if result is None else call).overloads[
        signature.args
    ]
    module = binding.parse_assembly(compiled.library.get_llvm_str())
    for function in module.functions:
        if function.name == compiled.fndesc.mangled_name:
            function.name = name
        elif not function.is_declaration:
            function.linkage = "internal"
        elif not function.name.startswith("llvm.") and function.name not in _C_LIBRARY:
            raise TypeError(
                f"the kernel {kernel.py_func.__name__} needs {function.name}, from numba's runtime"
            )
    return machine.emit_object(module)  # type: ignore[no-any-return]


def function_type(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    if name := options.get("intrinsic"):
        numba.core.registry.cpu_target.typing_context.refresh()
        return numba.core.registry.cpu_target.typing_context.resolve_value_type(_INTRINSICS[name])
    dispatcher = numba.njit(**options, **_OPTIONS)(function)
    template = dispatcher.get_call_template
    # Take every integer as int64, or numba would compile again for each width and each literal value.
    dispatcher.get_call_template = lambda given, named: template(tuple(map(_widened, given)), named)
    kind = types.Dispatcher(dispatcher)
    kind.owned = dispatcher  # the type itself holds only a weak reference
    return kind


def _widened(kind: Any) -> Any:
    return types.int64 if isinstance(kind, types.Integer) else types.unliteral(kind)


def _type_of(shape: Any) -> Any:
    if shape in (int, float):
        return types.int64 if shape is int else types.float64
    head, rest = shape
    if isinstance(rest, int):
        return _ForwardArray(numba.from_dtype(head), rest, "C")
    return types.BaseTuple.from_types([_type_of(part) for part in rest], None if head is tuple else head)


def _unpacker(kind: Any) -> Any:
    def unpack(_: Any, block: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            return builder.load(builder.bitcast(given[0], context.get_value_type(kind).as_pointer()), align=1)

        return kind(block), generate

    return intrinsic(unpack)


class _ForwardArray(types.Array):  # type: ignore[misc]
    """An array whose indices are never negative. Not testing for that makes kernels a tenth faster."""

    def __init__(self, dtype: Any, ndim: int, layout: str) -> None:
        super().__init__(dtype, ndim, layout, name=f"forward array({dtype}, {ndim}d, {layout})")

    def copy(
        self, dtype: Any = None, ndim: int | None = None, layout: str | None = None, readonly: Any = None
    ) -> Any:
        return _ForwardArray(dtype or self.dtype, self.ndim if ndim is None else ndim, layout or self.layout)

    @property
    def key(self) -> Any:
        return self.name

    @property
    def mangling_args(self) -> Any:
        return "ForwardArray", [self.dtype, self.ndim, self.layout]


def _unsigned_indexing(operation: Any) -> Any:
    def lower(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        array, index, *rest = signature.args
        plain = signature.replace(
            args=(types.Array(array.dtype, array.ndim, array.layout), types.uintp, *rest)
        )
        widened = context.cast(builder, given[1], index, types.intp)
        return context.get_function(operation, plain)(builder, [given[0], widened, *given[2:]])

    return lower


register_model(_ForwardArray)(models.ArrayModel)
lower_builtin(operator.getitem, _ForwardArray, types.Integer)(_unsigned_indexing(operator.getitem))
lower_builtin(operator.setitem, _ForwardArray, types.Integer, types.Any)(_unsigned_indexing(operator.setitem))


@intrinsic  # type: ignore[untyped-decorator]
def _prefetch(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        data = context.make_array(array)(context, builder, given[0]).data
        offset = context.cast(builder, given[1], index, types.intp)
        address = builder.bitcast(builder.gep(data, [offset]), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [cgutils.voidptr_t, *[cgutils.int32_t] * 3])
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [address, *map(cgutils.int32_t, (0, 3, 1))])  # to read, to keep, as data
        return context.get_dummy_value()

    return types.void(array, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def _load_eight(_: Any, array: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        fields = context.make_array(array)(context, builder, given[0])
        offset = context.cast(builder, given[1], index, types.intp)
        if context.enable_boundscheck:
            cgutils.do_boundscheck(context, builder, builder.add(offset, offset.type(7)), fields.nitems)
        return builder.load(
            builder.bitcast(builder.gep(fields.data, [offset]), ir.IntType(64).as_pointer()), align=1
        )

    return types.int64(array, index), generate


@intrinsic  # type: ignore[untyped-decorator]
def _trailing_zeros(_: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        return builder.cttz(given[0], cgutils.false_bit)

    return types.int64(types.int64), generate


_INTRINSICS = {"prefetch": _prefetch, "load_eight": _load_eight, "trailing_zeros": _trailing_zeros}
