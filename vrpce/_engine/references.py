"""Passing a named tuple of arrays to kernels as one pointer.

numba copies a tuple at every call, at some ten words an array. For the search's bundles that took
a quarter of its time.
"""

from typing import Any, TypeVar

import numba
import numpy as np
from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    intrinsic,
    lower_getattr_generic,
    models,
    register_model,
    unbox,
)

from vrpce._engine.jit import kernel

Bundle = TypeVar("Bundle", bound=tuple[Any, ...])

_WORDS = 16  # for one field: enough for an array of five dimensions


def by_reference(bundle: Bundle) -> Bundle:
    """What Python and kernels read as they would `bundle`."""
    reference: Any = _Reference(bundle)
    return reference


class _Reference:
    def __init__(self, bundle: Any) -> None:
        self._bundle, self._memory = bundle, np.zeros(_WORDS * len(bundle), np.int64)
        self._address, self._numba_type_ = self._memory.ctypes.data, _Type(numba.typeof(bundle))
        self.__dict__ |= bundle._asdict()
        _lay_down(self._memory, bundle)


class _Type(types.Type):
    def __init__(self, bundle: Any) -> None:
        self.bundle = bundle
        super().__init__(f"Reference({bundle})")

    @property
    def key(self) -> Any:
        return self.bundle

    @property
    def mangling_args(self) -> Any:
        return "Reference", [self.bundle]


@register_model(_Type)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: _Type) -> None:
        super().__init__(manager, kind, manager.lookup(kind.bundle).get_value_type().as_pointer())


@unbox(_Type)
def _unbox(kind: _Type, reference: Any, call: Any) -> Any:
    address = call.pyapi.object_getattr_string(reference, "_address")
    pointer = call.pyapi.long_as_voidptr(address)
    call.pyapi.decref(address)
    return NativeValue(call.builder.bitcast(pointer, call.context.get_value_type(kind)))


@infer_getattr
class _Fields(AttributeTemplate):
    key = _Type

    def generic_resolve(self, kind: _Type, name: str) -> Any:  # type: ignore[override]
        return dict(zip(kind.bundle.fields, kind.bundle, strict=True)).get(name)


@lower_getattr_generic(_Type)
def _load_field(context: Any, builder: Any, kind: _Type, pointer: Any, name: str) -> Any:
    place = cgutils.gep_inbounds(builder, pointer, 0, kind.bundle.fields.index(name))
    return _load_invariant(builder, place, place.type.pointee)


def _load_invariant(builder: Any, place: Any, layout: Any) -> Any:
    """Word by word, each marked as never changing, so that its load can leave a loop."""
    if not hasattr(layout, "elements"):
        word = builder.load(place)
        word.set_metadata("invariant.load", builder.module.add_metadata([]))
        return word
    value = layout(None)
    for index, part in enumerate(layout.elements):
        loaded = _load_invariant(builder, cgutils.gep_inbounds(builder, place, 0, index), part)
        value = builder.insert_value(value, loaded, index)
    return value


def _store(_: Any, memory: Any, bundle: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = context.make_array(memory)(context, builder, values[0]).data
        builder.store(values[1], builder.bitcast(first, values[1].type.as_pointer()))

    return types.void(memory, bundle), generate


_store_at: Any = intrinsic(_store)


@kernel
def _lay_down(memory: np.ndarray, bundle: Any) -> None:
    _store_at(memory, bundle)
