"""Instances with fewer or more stops."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance
from vrpce._model.traffic import Profile

_COLUMNS = ("demand", "ready", "due", "service", "coordinates")
_OPTIONAL = ("pickup", "priority", "prize", "release", "setup")
_BY_STOP: tuple[str, ...] = (
    "windows",
    "needs",
    "details",
    "locks",
    "customer_numbers",
    "usual_drivers",
    "sites",
)
_BY_STOP += ("visit_days", "windows_by_day")
_MATRICES = ("distance", "travel_time", "cost")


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
    kept = set(ids)
    fields["shipments"] = [s for s in instance.shipments if {s.pickup, s.delivery} <= kept]
    fields["times_by_type"] = {
        kind: {stop: both for stop, both in times.items() if stop in kept}
        for kind, times in instance.times_by_type.items()
    }
    fields["profiles"] = {
        name: _changed(profile, lambda matrix, _: matrix[np.ix_(index, index)])
        for name, profile in instance.profiles.items()
    }
    return fields


def _changed(profile: Profile, change: Callable[[Floats, str], Floats]) -> Profile:
    given = {name: getattr(profile, name) for name in _MATRICES}
    changed: dict[str, Any] = {n: change(m, n) for n, m in given.items() if m is not None}
    return replace(profile, **changed)


def _grown(instance: Instance, profile: Profile, distance: Floats, time: Floats) -> Profile:
    """The new stops' legs are the instance's own, scaled as the profile's are on the whole."""

    def grown(matrix: Floats, name: str) -> Floats:
        by_distance = name == "distance" and instance.distance.any()
        old, new = (instance.distance, distance) if by_distance else (instance.travel_time, time)
        whole = new * (matrix.sum() / (old.sum() or 1))
        whole[: len(matrix), : len(matrix)] = matrix
        return whole

    return _changed(profile, grown)


def with_stops(
    instance: Instance, more: dict[str, Any], distance: Floats, time: Floats
) -> Instance:
    """`more` is shaped as by `fields_of_rows`. The matrices are of all stops, the new ones last.

    So are those matrices of `profiles` in `more` that have the full size; others are estimated.
    """
    fields: dict[str, Any] = {"distance": distance, "travel_time": time}
    fields |= {name: (*getattr(instance, name), *more[name]) for name in ("ids", "names")}
    fields |= {name: {**getattr(instance, name), **more.get(name, {})} for name in _BY_STOP}
    fields["shipments"] = (*instance.shipments, *more.get("shipments", ()))
    fields["times_by_type"] = {
        kind: {**times, **more.get("times_by_type", {}).get(kind, {})}
        for kind, times in instance.times_by_type.items()
    }
    fields["profiles"] = {
        n: _grown(instance, p, distance, time) for n, p in instance.profiles.items()
    }
    for name, profile in more.get("profiles", {}).items():
        if name in instance.profiles:
            given = {n: getattr(profile, n) for n in _MATRICES}
            whole = {n: matrix for n, matrix in given.items() if np.shape(matrix) == time.shape}
            fields["profiles"][name] = replace(fields["profiles"][name], **whole)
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
