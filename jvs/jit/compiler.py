"""Compile kernels with numba. This is imported only when the cache lacks a kernel."""

import operator
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numba
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model

from jvs.errors import JvsError
from jvs.jit.arguments import ARRAY_FIELDS
from jvs.jit.checks import check_constants
from jvs.jit.function import Function
from jvs.jit.pipeline import InnerPipeline, LinkingPipeline, optimize
from jvs.jit.references import Reference, read

_OPTIONS = {
    "_nrt": False,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "no_cpython_wrapper": True,
}
# What compiled code may call besides LLVM's own functions: numba is not there when it runs.
_C_LIBRARY = {"exp", "exp2", "log", "log2", "log10", "log1p", "pow", "memcpy", "memmove", "memset"}
# On macOS, LLVM turns some loops and formulas into calls of these, which the system's library has.
_APPLE_LIBRARY = {
    *("memset_pattern4", "memset_pattern8", "memset_pattern16", "bzero", "__bzero"),
    *("__exp10", "__exp10f", "__sincos_stret", "__sincosf_stret", "__sincospi_stret", "__sincospif_stret"),
}


def compile_kernel(kernel: Function, shape: Any, name: str, machine: Any) -> bytes:
    """An object file whose function `name` takes the block that `arguments.pack` makes."""
    check_constants(kernel)
    kind, result = _type_of(shape), kernel.result_type
    _check_layout(kind)
    unpack = _unpacker(kind)
    function: Any = kernel  # which numba can call, though Python may not

    def call(block: Any) -> Any:
        return function(*unpack(block))

    def call_for_effect(block: Any) -> int:
        function(*unpack(block))
        return 0

    signature = (types.float64 if result is float else types.int64)(types.voidptr)
    compiled = numba.njit(signature, pipeline_class=LinkingPipeline, **_OPTIONS)(
        call_for_effect if result is None else call
    ).overloads[signature.args]
    _check_result(kernel)
    module = binding.parse_assembly(compiled.library.get_llvm_str())
    for defined in module.functions:
        if defined.name == compiled.fndesc.mangled_name:
            defined.name = name
        elif not defined.is_declaration:
            defined.linkage = "internal"
    optimize(module, machine, has_short_loops=kernel.has_short_loops)
    check_symbols(kernel.title, module, machine.triple)
    return machine.emit_object(module)  # type: ignore[no-any-return]


def check_symbols(title: str, module: Any, triple: str) -> None:
    available = _C_LIBRARY | _APPLE_LIBRARY if "-apple-" in triple else _C_LIBRARY
    for function in module.functions:
        if function.is_declaration and not (function.name.startswith("llvm.") or function.name in available):
            raise TypeError(
                f"the kernel {title} needs {function.name}, which may be missing when it runs; "
                "a kernel cannot allocate, and it can print only with NUMBA_DISABLE_JIT=1"
            )


def _check_result(kernel: Function) -> None:
    """numba would convert the result to the annotated type, and so drop a fraction or the whole of it."""
    fitting = {
        None: types.NoneType,
        bool: types.Boolean,
        int: (types.Boolean, types.Integer),
        float: (types.Boolean, types.Integer, types.Float),
    }[kernel.result_type]
    for signature in kernel._numba_type_.dispatcher.nopython_signatures:
        if not isinstance(signature.return_type, fitting):
            raise TypeError(
                f"the kernel {kernel.title} returns {signature.return_type}, which its annotation does not "
                "say; change one of them"
            )


def _check_layout(kind: Any) -> None:
    if _words_of(kind) is None:
        raise JvsError(
            f"numba {numba.__version__} does not lay out arrays and tuples as jvs expects; on a 64-bit "
            "Python, `pip install --upgrade jvs` installs a version of numba that does"
        )


def _words_of(kind: Any) -> int | None:
    """How many 64-bit words `arguments.pack` writes for this type. None if numba would read it otherwise."""
    if isinstance(kind, Reference):
        return _words_of(kind.target)
    context = numba.core.registry.cpu_target.target_context
    model = context.data_model_manager[kind]
    names: Sequence[str] = ()
    words = 1
    if isinstance(kind, types.Array):
        names, words = ARRAY_FIELDS, len(ARRAY_FIELDS) - 2 + 2 * kind.ndim
    elif isinstance(kind, types.BaseTuple):
        parts = [_words_of(part) for part in kind]
        if None in parts:
            return None
        words = sum(filter(None, parts))
        if isinstance(model, models.StructModel):  # a tuple of one type is an LLVM array instead
            names = [f"f{place}" for place in range(len(kind))]
    is_in_order = tuple(getattr(model, "_fields", ())) == tuple(names)
    is_read_by_parts = isinstance(kind, types.BaseTuple)
    has_size = is_read_by_parts or context.get_abi_sizeof(model.get_value_type()) == 8 * words
    return words if is_in_order and has_size else None


def function_type(function: Callable[..., Any], options: Mapping[str, Any]) -> Any:
    if name := options.get("intrinsic"):
        numba.core.registry.cpu_target.typing_context.refresh()
        return numba.core.registry.cpu_target.typing_context.resolve_value_type(_INTRINSICS[name])
    pipeline = LinkingPipeline if options else InnerPipeline
    dispatcher = numba.njit(pipeline_class=pipeline, **options, **_OPTIONS)(function)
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
    kind = types.BaseTuple.from_types([_type_of(part) for part in rest], None if head is tuple else head)
    return Reference(kind) if getattr(head, "is_by_reference", False) else kind


def _unpacker(kind: Any) -> Any:
    def unpack(_: Any, block: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            return read(context, builder, kind, given[0])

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
