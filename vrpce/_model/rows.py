"""Instances with fewer or more stops."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance

_COLUMNS = ("demand", "ready", "due", "service", "coordinates")
_OPTIONAL = ("pickup", "priority", "prize", "release", "setup")
_BY_STOP = ("windows", "needs", "details", "locks", "customer_numbers", "usual_drivers")


def fields_of_rows(instance: Instance, rows: Sequence[int]) -> dict[str, Any]:
    """Every field that has an entry a stop, for these rows only. The arrays are copies."""
    index, ids = list(rows), [instance.ids[row] for row in rows]
    fields: dict[str, Any] = {"ids": ids, "names": [instance.names[row] for row in rows]}
    for name in (*_COLUMNS, *_OPTIONAL):
        if (values := getattr(instance, name)) is not None:
            fields[name] = values[index]
    for name in ("distance", "travel_time"):
        fields[name] = getattr(instance, name)[np.ix_(index, index)]
    for name in _BY_STOP:
        known = getattr(instance, name)
        fields[name] = {stop: known[stop] for stop in ids if stop in known}
    return fields


def with_stops(
    instance: Instance, more: dict[str, Any], distance: Floats, time: Floats
) -> Instance:
    """`more` is shaped as by `fields_of_rows`. The matrices are of all stops, the new ones last."""
    fields: dict[str, Any] = {"distance": distance, "travel_time": time}
    fields |= {name: (*getattr(instance, name), *more[name]) for name in ("ids", "names")}
    fields |= {name: {**getattr(instance, name), **more.get(name, {})} for name in _BY_STOP}
    for name in (*_COLUMNS, *_OPTIONAL):
        ours, theirs = getattr(instance, name), more.get(name)
        if ours is None and (theirs is None or name == "coordinates"):
            continue
        shape = np.asarray(theirs if ours is None else ours).shape[1:]
        parts = ((ours, len(instance.ids)), (theirs, len(more["ids"])))
        fields[name] = np.concatenate(
            [np.zeros((count, *shape)) if part is None else part for part, count in parts]
        )
    return replace(instance, **fields)
