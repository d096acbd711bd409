"""Records: what kernels pass as one pointer. A class says each field's meaning and unit."""

from functools import cache
from typing import Annotated, Any, get_args, get_origin, get_type_hints

import numpy as np

# A float has 64 bits, and an int or a bool 32. An array is `Annotated[Floats, "f8", length]`.
Short = Annotated[int, "u2"]
Long = Annotated[int, "i8"]


@cache
def record_type(fields: type) -> np.dtype[Any]:
    def layout(hint: Any) -> tuple[Any, ...]:
        if get_origin(hint) is Annotated:
            return get_args(hint)[1:]
        return ("f8" if hint is float else "i4",)

    hints = get_type_hints(fields, include_extras=True)
    return np.dtype([(name, *layout(hint)) for name, hint in hints.items()], align=True)


def new_records(fields: type, count: int) -> Any:
    return np.zeros(count, record_type(fields))


def new_record(fields: type, **values: Any) -> Any:
    """One record, whose fields Python too can read as attributes."""
    record = np.zeros(1, _with_attributes(fields))[0]
    for name, value in values.items():
        record[name] = value
    return record


@cache
def _with_attributes(fields: type) -> np.dtype[Any]:
    """Always the same object, by which numba knows a record's type at a glance."""
    return np.dtype((np.record, record_type(fields)))
