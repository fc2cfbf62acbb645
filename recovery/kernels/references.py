"""Hands a large named tuple to kernels as one pointer.

numba would spread it over hundreds of arguments in every call, and most of the compiler's time
would go into those.
"""

import hashlib
from typing import Any, TypeVar

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.imputils import lower_getattr_generic
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, models, register_model, typeof_impl, unbox

Class = TypeVar("Class", bound=type)


def by_reference(named_tuple: Class) -> Class:
    """Kernels can read its fields by name, but can neither unpack nor build one."""
    typeof_impl.register(named_tuple)(_type_of)
    return named_tuple


class _Reference(types.Type):  # type: ignore[misc]
    def __init__(self, target: Any) -> None:
        self.target = target
        digest = hashlib.sha256(repr((target.fields, target)).encode()).hexdigest()
        super().__init__(f"{target.instance_class.__name__}_{digest[:16]}")


def _type_of(value: Any, context: Any) -> _Reference:
    fields = [typeof_impl(field, context) for field in value]
    return _Reference(types.BaseTuple.from_types(fields, type(value)))


@register_model(_Reference)
class _Pointer(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: _Reference) -> None:
        super().__init__(manager, kind, manager.lookup(kind.target).get_value_type().as_pointer())


@unbox(_Reference)  # type: ignore[untyped-decorator]
def _unbox(kind: _Reference, value: Any, unboxer: Any) -> Any:
    """The fields lie on the stack of the entry's wrapper, for as long as the entry runs."""
    fields = unboxer.unbox(kind.target, value)
    pointer = cgutils.alloca_once_value(unboxer.builder, fields.value)
    return NativeValue(pointer, is_error=fields.is_error, cleanup=fields.cleanup)


@infer_getattr
class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = _Reference

    def generic_resolve(self, kind: _Reference, name: str) -> Any:
        return dict(zip(kind.target.fields, kind.target.types, strict=True)).get(name)


@lower_getattr_generic(_Reference)  # type: ignore[untyped-decorator]
def _field(_context: Any, builder: Any, kind: _Reference, pointer: Any, name: str) -> Any:
    return _load(builder, cgutils.gep_inbounds(builder, pointer, 0, kind.target.fields.index(name)))


def _load(builder: Any, pointer: Any) -> Any:
    """Word by word, each marked as unchanging, so that unused and repeated loads are dropped."""
    layout = pointer.type.pointee
    if not isinstance(layout, ir.Aggregate):
        word = builder.load(pointer)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    whole = ir.Constant(layout, ir.Undefined)
    for place in range(len(layout)):
        part = _load(builder, cgutils.gep_inbounds(builder, pointer, 0, place))
        whole = builder.insert_value(whole, part, place)
    return whole
