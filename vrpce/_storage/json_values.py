"""Dataclasses as strict JSON and back, guided by their annotations.

A new field is thereby stored as it is, and older files give it its default. Null is no limit.
Equal values give equal data: sets and mappings are sorted.
"""

import math
from collections.abc import Callable, Mapping
from typing import Any, TypeVar, get_args, get_origin

import cattrs
import numpy as np

from vrpce._model.arrays import Floats
from vrpce._storage.matrices import pack_matrix, unpack_matrix

T = TypeVar("T")


def json_converter(write_array: Callable[[Floats], Any]) -> cattrs.Converter:
    made = cattrs.Converter(
        unstruct_collection_overrides={
            frozenset: sorted,
            Mapping: lambda pairs: dict(sorted(pairs)),
        }
    )

    def collection(data: Any, kind: Any) -> Any:
        items = (made.structure(item, get_args(kind)[0]) for item in _exactly(data, list, tuple))
        return frozenset(items) if get_origin(kind) is frozenset else tuple(items)

    for kind in (str, int, bool):
        made.register_unstructure_hook(kind, kind)  # numpy's own are no JSON
        made.register_structure_hook(kind, _exactly)
    made.register_unstructure_hook(float, lambda value: None if math.isinf(value) else float(value))
    made.register_structure_hook(float, lambda data, _: _number(data))
    made.register_unstructure_hook_func(lambda kind: kind == Floats, write_array)
    made.register_structure_hook_func(lambda kind: kind == Floats, lambda data, _: _array(data))
    # Left to itself, cattrs takes a text for a list of its letters.
    made.register_structure_hook_func(
        lambda kind: get_origin(kind) is frozenset or get_args(kind)[1:] == (...,), collection
    )
    return made


def as_lists(array: Floats) -> list[Any]:
    return np.where(np.isinf(array), np.array(None), array).tolist()


def to_json(value: object) -> Any:
    return _stored.unstructure(value)


def from_json(data: Any, kind: type[T]) -> T:
    """Raises `ValueError` for data of another shape."""
    try:
        return _stored.structure(data, kind)
    except cattrs.BaseValidationError as errors:
        first: Exception = errors
        while isinstance(first, ExceptionGroup):
            first = first.exceptions[0]
        raise ValueError(f"{first} is missing" if type(first) is KeyError else first) from None


def _exactly(value: Any, *kinds: type) -> Any:
    if type(value) not in kinds:
        raise ValueError(f"{value!r:.30} stands where a {kinds[0].__name__} belongs")
    if isinstance(value, str):
        value.encode()  # JSON can spell half a character, which no page or file could show
    return value


def _number(value: Any) -> float:
    if value is not None and not math.isfinite(_exactly(value, float, int)):
        raise ValueError(f"{value} stands where a number belongs")
    return math.inf if value is None else float(value)


def _array(data: Any) -> Floats:
    if type(data) is dict:
        return unpack_matrix(data)
    rows = _exactly(data, list)
    return np.array([list(map(_number, r)) if type(r) is list else _number(r) for r in rows])


def _stored_array(array: Floats) -> Any:
    return pack_matrix(array) if array.shape == (len(array),) * 2 else as_lists(array)


_stored = json_converter(_stored_array)
