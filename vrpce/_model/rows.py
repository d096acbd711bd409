"""Instances with fewer or more stops."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.formula import formula_of, matrix_of, of_rows
from vrpce._model.instance import MAX_CUSTOMERS, Instance
from vrpce._model.matrices import sealed, total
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
    """Every field that has an entry a stop, for these rows only.

    The matrices are sealed, and the other arrays are copies.
    """
    index, ids = list(rows), [instance.ids[row] for row in rows]
    fields: dict[str, Any] = {"ids": ids, "names": [instance.names[row] for row in rows]}
    for name in (*_COLUMNS, *_OPTIONAL):
        if (values := getattr(instance, name)) is not None:
            fields[name] = values[index]
    for name in _BY_STOP:
        known = getattr(instance, name)
        fields[name] = {stop: known[stop] for stop in ids if stop in known}
    kept = set(ids)
    fields["shipments"] = [s for s in instance.shipments if {s.pickup, s.delivery} <= kept]
    fields["times_by_type"] = {
        kind: {stop: both for stop, both in times.items() if stop in kept}
        for kind, times in instance.times_by_type.items()
    }
    fields |= {name: getattr(instance, name) for name in ("distance", "travel_time", "profiles")}
    return with_matrices_changed(fields, lambda matrix: of_rows(matrix, index))


def check_room(instance: Instance, more: int) -> None:
    """Before any matrix is made for so many further customers."""
    if instance.customers + more > MAX_CUSTOMERS:
        raise InputError(
            f"{instance.name}: that would make {instance.customers + more:,} customers, and "
            f"{MAX_CUSTOMERS:,} is the limit. Take others out first, or split the day by area."
        )


def with_matrices_changed(
    fields: dict[str, Any], change: Callable[[Floats], Floats]
) -> dict[str, Any]:
    """Those of the profiles too. What was one array stays one."""
    made: dict[int, Floats] = {}

    def once(matrix: Floats, _: str = "") -> Floats:
        if id(matrix) not in made:
            made[id(matrix)] = change(matrix)
        return made[id(matrix)]

    profiles = {name: _changed(profile, once) for name, profile in fields["profiles"].items()}
    own = {name: once(fields[name]) for name in ("distance", "travel_time")}
    return fields | own | {"profiles": profiles}


def _changed(profile: Profile, change: Callable[[Floats, str], Floats]) -> Profile:
    given = {name: getattr(profile, name) for name in _MATRICES}
    changed: dict[str, Any] = {n: change(m, n) for n, m in given.items() if m is not None}
    return replace(profile, **changed)


def _grown(
    instance: Instance, profile: Profile, given: Profile, distance: Floats, time: Floats
) -> Profile:
    """Unless `given`, the new stops' legs are the instance's own, scaled as the profile's are."""

    def grown(matrix: Floats, name: str) -> Floats:
        if np.shape(whole := getattr(given, name)) == time.shape:
            return sealed(whole)
        if (formula := formula_of(matrix)) and (lines := formula_of(distance)):
            return matrix_of(formula._replace(points=lines.points))
        by_distance = name == "distance" and total(instance.distance)
        old, new = (instance.distance, distance) if by_distance else (instance.travel_time, time)
        whole = new * (total(matrix) / (total(old) or 1))
        whole[: len(matrix), : len(matrix)] = matrix
        return sealed(whole)

    return _changed(profile, grown)


def with_stops(
    instance: Instance, more: dict[str, Any], distance: Floats, time: Floats
) -> Instance:
    """`more` is shaped as by `fields_of_rows`. The matrices are of all stops, the new ones last.

    So are those matrices of `profiles` in `more` that have the full size; others are estimated.
    The new instance takes the matrices over.
    """
    fields: dict[str, Any] = {"distance": sealed(distance), "travel_time": sealed(time)}
    fields |= {name: (*getattr(instance, name), *more[name]) for name in ("ids", "names")}
    fields |= {name: {**getattr(instance, name), **more.get(name, {})} for name in _BY_STOP}
    fields["shipments"] = (*instance.shipments, *more.get("shipments", ()))
    fields["times_by_type"] = {
        kind: {**times, **more.get("times_by_type", {}).get(kind, {})}
        for kind, times in instance.times_by_type.items()
    }
    fields["profiles"] = {
        n: _grown(instance, p, more.get("profiles", {}).get(n, Profile()), distance, time)
        for n, p in instance.profiles.items()
    }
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
