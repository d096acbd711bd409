"""A fleet kind by kind, for comparing with the table that it came from."""

import math
from collections.abc import Iterator

from vrpce._model.fleet import MAIN_DEPOT, Vehicle
from vrpce._model.instance import Instance
from vrpce._model.units import duration, length, moment, number_text

_COSTS = {
    "fixed_cost": "if used",
    "cost_per_km": "a km",
    "cost_per_hour": "an hour worked",
    "cost_per_driving_hour": "an hour of driving",
    "cost_per_service_hour": "an hour of service",
}


def vehicle_list(instance: Instance) -> list[str]:
    """One line a kind: "3 × Van: carries 800 kg; 07:00 to 15:00; costs 40 if used"."""
    return [
        f"{kind.count} × {kind.name or kind.id or 'vehicle'}: {'; '.join(_rules(instance, kind))}"
        for kind in instance.vehicles
    ]


def _rules(instance: Instance, kind: Vehicle) -> Iterator[str]:
    amounts = zip(kind.capacity, instance.loads, strict=False)
    limits = [f"{number_text(most, 3)} {load}".strip() for most, load in amounts if most < math.inf]
    yield f"carries {' and '.join(limits) or 'any load'}"
    if kind.skills:
        yield f"has {', '.join(sorted(kind.skills))}"
    if kind.shift != (0, math.inf):
        yield _between(instance, kind.shift)
    if {kind.start, kind.end} - {MAIN_DEPOT, instance.ids[0]} or instance.depots > 1:
        start, end = _place(instance, kind.start, "first"), _place(instance, kind.end, "last")
        yield f"from {start} " + ("and back" if start == end else f"to {end}")
    for rest in kind.breaks:
        windows = " or ".join(_between(instance, window) for window in rest.windows)
        yield f"a break of {duration(instance, rest.length)}, starting {windows}"
    if kind.reloads:
        places = " or ".join(_place(instance, stop, "") for stop in kind.reloads)
        yield f"reloads at {places} in {duration(instance, kind.reload_time)}"
    if most := list(_limits(instance, kind)):
        yield f"at most {', '.join(most)}"
    if kind.speed != 1:
        yield f"{kind.speed:g} times the usual speed"
    if costs := [
        f"{number_text(c, 3)} {w}" for name, w in _COSTS.items() if (c := getattr(kind, name))
    ]:
        yield f"costs {', '.join(costs)}"


def _limits(instance: Instance, kind: Vehicle) -> Iterator[str]:
    if kind.max_stops < math.inf:
        yield f"{kind.max_stops:g} stops"
    if kind.max_distance < math.inf:
        yield length(instance, kind.max_distance)
    for most, words in ((kind.max_driving, "of driving"), (kind.max_hours, "of work")):
        if most < math.inf:
            yield f"{duration(instance, most)} {words}"


def _between(instance: Instance, span: tuple[float, float]) -> str:
    start, end = (moment(instance, time) for time in span)
    return f"{start} to {end}" if span[1] < math.inf else f"from {start}"


def _place(instance: Instance, stop: str | None, which: str) -> str:
    if stop is None:
        return f"its {which} stop"
    row = 0 if stop == MAIN_DEPOT else instance.row(stop)
    return instance.names[row] or instance.ids[row]
