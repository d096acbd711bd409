"""An instance's stops and fleet, for comparing with the file that they came from."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator

from vrpce._model.arrays import Floats
from vrpce._model.fleet import MAIN_DEPOT, Vehicle
from vrpce._model.handling import collected, delivered, is_pickup
from vrpce._model.instance import Instance, shipment_at
from vrpce._model.units import counted, duration, length, moment, number_text, quantity
from vrpce._model.week import sets_text
from vrpce._model.windows import Windows

_COSTS = {
    "fixed_cost": "if used",
    "cost_per_km": "a km",
    "cost_per_hour": "an hour worked",
    "cost_per_driving_hour": "an hour of driving",
    "cost_per_service_hour": "an hour of service",
}


def stop_list(instance: Instance) -> list[list[str]]:
    """A header, the depots, then the customers. A rule that is not in use has no column."""
    places = instance.coordinates
    axes = ("Latitude", "Longitude") if instance.geographic else ("x", "y")
    columns = {
        "Id": list(instance.ids),
        "Name": [_name(instance, row) for row in range(len(instance.ids))],
        **{
            axis: [""] * len(instance.ids) if places is None else _numbers(places[:, k], 6)
            for k, axis in enumerate(axes)
        },
        **_by_load(instance, "Demand", delivered(instance)),
        "Ready": [moment(instance, time) for time in instance.ready],
        "Due": [moment(instance, time) for time in instance.due],
        "Service": [_service(instance, time) for time in instance.service],
        "From depot": [length(instance, distance) for distance in instance.distance[0]],
        "Drive": [duration(instance, time) for time in instance.travel_time[0]],
        **{title: cells for title, cells in _further_columns(instance).items() if any(cells)},
    }
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def _further_columns(instance: Instance) -> dict[str, list[str]]:
    def given(values: Floats | None, write: Callable[[float], str]) -> list[str]:
        return [] if values is None else [write(value) if value else "" for value in values]

    def spans(windows: Windows) -> str:
        return ", ".join(f"{moment(instance, a)}–{moment(instance, b)}" for a, b in windows)

    def hours(stop: str) -> str:
        days = defaultdict(list)
        for day, windows in instance.windows_by_day.get(stop, {}).items():
            days[windows].append(day)
        by_day = "; ".join(f"{'+'.join(on)} {spans(windows)}" for windows, on in days.items())
        return by_day or spans(instance.windows.get(stop, ()))

    return {
        **(_by_load(instance, "Pickup", collected(instance)) if collected(instance).any() else {}),
        "Shipment": [_shipment(instance, row) for row in range(len(instance.ids))],
        "Days": [_days(instance, row) for row in range(len(instance.ids))],
        "Windows": [hours(stop) for stop in instance.ids],
        "Needs": [", ".join(sorted(instance.needs.get(stop, ()))) for stop in instance.ids],
        "Priority": given(instance.priority, number_text),
        "Prize": given(instance.prize, lambda prize: number_text(prize, 3)),
        "Release": given(instance.release, lambda time: moment(instance, time)),
        "Setup": given(instance.setup, lambda time: _service(instance, time)),
        **{
            key.capitalize(): [instance.details.get(stop, {}).get(key, "") for stop in instance.ids]
            for key in ("address", "phone", "notes")
        },
    }


def _days(instance: Instance, row: int) -> str:
    if not instance.week or row < instance.depots:
        return ""
    return sets_text(instance.visit_days.get(instance.ids[row], ())) or "any"


def _shipment(instance: Instance, row: int) -> str:
    if (shipment := shipment_at(instance, row)) is None:
        return ""
    if not is_pickup(instance, row):
        return f"from {shipment.pickup}"
    limited = shipment.max_ride < math.inf
    return f"to {shipment.delivery}" + (
        f" within {_service(instance, shipment.max_ride)}" if limited else ""
    )


def _name(instance: Instance, row: int) -> str:
    unmarked_depot = row < instance.depots and instance.ids[row].lower() != "depot"
    return instance.names[row] or ("(depot)" if unmarked_depot else "")


def _by_load(instance: Instance, title: str, amounts: Floats) -> dict[str, list[str]]:
    return {
        f"{title} ({load})" if load else title: _numbers(amounts[:, k], 3)
        for k, load in enumerate(instance.loads)
    }


def _numbers(values: Iterable[float], decimals: int) -> list[str]:
    return ["" if math.isnan(value) else number_text(value, decimals) for value in values]


def _service(instance: Instance, time: float) -> str:
    """With its decimals, since the point is to compare it with the file."""
    return f"{number_text(time / 60, 2)} min" if instance.metric else number_text(time, 3)


def vehicle_list(instance: Instance) -> list[str]:
    """One line a kind: "3 × Van: carries 800 kg; 07:00 to 15:00; costs 40 if used"."""
    return [
        f"{kind.count} × {kind.name or kind.id or 'vehicle'}: {'; '.join(_rules(instance, kind))}"
        for kind in instance.vehicles
    ]


def _rules(instance: Instance, kind: Vehicle) -> Iterator[str]:
    amounts = zip(kind.capacity, instance.loads, strict=False)
    limits = [quantity(most, load) for most, load in amounts if most < math.inf]
    yield f"carries {' and '.join(limits) or 'any load'}"
    if kind.profile:
        yield {"bicycle": "by bicycle", "foot": "on foot", "car": "by car"}.get(
            kind.profile, f"with the profile {kind.profile}"
        )
    if kind.skills:
        yield f"has {', '.join(sorted(kind.skills))}"
    if instance.week:
        yield f"on {'+'.join(kind.days or instance.week)}"
    if kind.shift != (0, math.inf):
        yield _between(instance, kind.shift)
    if {kind.start, kind.end} - {MAIN_DEPOT, instance.ids[0]} or instance.depots > 1:
        start, end = _place(instance, kind.start, "first"), _place(instance, kind.end, "last")
        yield f"from {start} " + ("and back" if start == end else f"to {end}")
    for rest in kind.breaks:
        windows = " or ".join(_between(instance, window) for window in rest.windows)
        when = [windows] * (rest.windows != ((0, math.inf),) or rest.after == math.inf)
        when += (
            [f"within {duration(instance, rest.after)} of work"] if rest.after < math.inf else []
        )
        yield f"a break of {duration(instance, rest.length)}, starting {' and '.join(when)}"
    for verb, place in (("loads", kind.load_at), ("unloads", kind.unload_at)):
        if place is not None:
            yield f"{verb} at {_place(instance, place, '')}"
    if kind.reloads:
        places = " or ".join(_place(instance, stop, "") for stop in kind.reloads)
        yield f"reloads at {places} in {duration(instance, kind.reload_time)}"
    if most := list(_limits(instance, kind)):
        yield f"at most {', '.join(most)}"
    if kind.speed != 1:
        yield f"{kind.speed:g} times the usual speed"
    if kind.service_factor != 1:
        yield f"{kind.service_factor:g} times as long at stops"
    if costs := [
        f"{number_text(c, 3)} {w}" for name, w in _COSTS.items() if (c := getattr(kind, name))
    ]:
        yield f"costs {', '.join(costs)}"
    if kind.paid_hours:
        yield f"paid for {duration(instance, kind.paid_hours)} at least"
    if kind.overtime_per_hour and kind.overtime_after < math.inf:
        rate = number_text(kind.overtime_per_hour, 3)
        yield f"{rate} an hour after {duration(instance, kind.overtime_after)}"


def _limits(instance: Instance, kind: Vehicle) -> Iterator[str]:
    if kind.max_stops < math.inf:
        yield counted(kind.max_stops, "stop")
    if kind.max_distance < math.inf:
        yield length(instance, kind.max_distance)
    for most, words in ((kind.max_driving, "of driving"), (kind.max_hours, "of work")):
        if most < math.inf:
            yield f"{duration(instance, most)} {words}"
    if kind.max_week_hours < math.inf:
        yield f"{duration(instance, kind.max_week_hours)} a week"


def _between(instance: Instance, span: tuple[float, float]) -> str:
    start, end = (moment(instance, time) for time in span)
    return f"{start} to {end}" if span[1] < math.inf else f"from {start}"


def _place(instance: Instance, stop: str | None, which: str) -> str:
    if stop is None:
        return f"its {which} stop"
    row = 0 if stop == MAIN_DEPOT else instance.row(stop)
    return instance.names[row] or instance.ids[row]
