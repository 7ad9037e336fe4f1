"""Pass a large named tuple between compiled functions as a pointer into the kernel's block of arguments.

numba would pass each of its arrays as seven numbers. With a workspace and some tables that is hundreds of
arguments a call, which takes most of the time of compiling.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate, infer_getattr
from numba.extending import lower_getattr_generic, models, register_model

_WORD = 8


class Reference(types.Type):  # type: ignore[misc]
    """Its fields can be read by name, and nothing else."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(f"reference to {target.name}")

    @property
    def mangling_args(self) -> Any:
        return f"Reference{self.target.instance_class.__name__}", []  # numba numbers each compiled function


register_model(Reference)(models.OpaqueModel)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        fields = reference.target.fields
        return reference.target[fields.index(name)] if name in fields else None


@lower_getattr_generic(Reference)  # type: ignore[untyped-decorator]
def _field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    index, parts = reference.target.fields.index(name), list(reference.target)
    return read(context, builder, parts[index], _moved(builder, pointer, _size(context, parts[:index])))


def read(context: Any, builder: Any, kind: Any, pointer: Any) -> Any:
    """The value of this type that `arguments.pack` wrote at a pointer to bytes."""
    if isinstance(kind, Reference):
        return pointer
    if isinstance(kind, types.BaseTuple):
        parts = list(kind)
        starts = (_moved(builder, pointer, _size(context, parts[:index])) for index in range(len(parts)))
        values = [read(context, builder, part, start) for part, start in zip(parts, starts, strict=True)]
        return context.make_tuple(builder, kind, values)
    return _load(builder, builder.bitcast(pointer, context.get_value_type(kind).as_pointer()))


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, each marked as unchanging, so that LLVM drops the unused and keeps the others at hand."""
    kind = pointer.type.pointee
    if not isinstance(kind, ir.Aggregate):
        word = builder.load(pointer, align=1)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    value = kind(ir.Undefined)
    for index in range(len(kind)):
        value = builder.insert_value(
            value, _load(builder, cgutils.gep_inbounds(builder, pointer, 0, index)), index
        )
    return value


def _moved(builder: Any, pointer: Any, size: int) -> Any:
    return builder.gep(pointer, [ir.IntType(8 * _WORD)(size)], inbounds=True)


def _size(context: Any, kinds: Any) -> int:
    size = 0
    for kind in kinds:
        if isinstance(kind, Reference | types.BaseTuple):
            size += _size(context, kind.target if isinstance(kind, Reference) else kind)
        else:
            size += context.get_abi_sizeof(context.get_value_type(kind))
    return size
