"""A route as its driver meets it, for the phone page and the printed sheet alike."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from vrpce._model.instance import Instance, deliveries, roster, windows_of
from vrpce._model.schedule import Schedule, trips
from vrpce._model.units import moment, number_text


class Step(NamedTuple):
    kind: Literal["Start", "Stop", "Break", "Reload", "End"]
    row: int | None  # None for a break, and for a route without a start or an end of its own
    title: str
    arrival: float
    start: float
    leave: float
    number: int = 0  # of a stop, from 1
    wait: float = 0.0
    delay: float = 0.0
    to_load: tuple["Step", ...] = ()  # the stops whose goods go in here, the last stop's first


def itinerary(instance: Instance, route: Schedule) -> list[Step]:
    vehicle = roster(instance)[route.vehicle]
    start, end = (None if at is None else instance.row(at) for at in (vehicle.start, vehicle.end))
    first = "At the first stop" if start is None else _title(instance, start)
    steps = [Step("Start", start, first, route.depart, route.depart, route.depart)]
    stops: dict[int, Step] = {}
    for position, visit in enumerate(route.visits):
        steps += _breaks(route, position)
        times = (visit.arrival, visit.start, visit.leave)
        step = Step("Reload", visit.row, _title(instance, visit.row), *times, wait=visit.wait)
        if visit.row >= instance.depots:
            step = step._replace(kind="Stop", number=len(stops) + 1, delay=visit.delay)
            stops[visit.row] = step
        steps.append(step)
    last = "At the last stop" if end is None else _title(instance, end)
    steps += _breaks(route, len(route.visits))
    steps.append(Step("End", end, last, route.back, route.back, route.back))
    loading = (n for n, step in enumerate(steps) if step.kind in ("Start", "Reload"))
    for n, trip in zip(loading, trips(instance, [v.row for v in route.visits]), strict=True):
        if n or not vehicle.cargo:
            goods = (stops[row] for row in reversed(trip) if deliveries(instance)[row].any())
            steps[n] = steps[n]._replace(to_load=tuple(goods))
    return steps


def _breaks(route: Schedule, position: int) -> list[Step]:
    return [
        Step("Break", None, rule.name or "Break", start, start, start + rule.length)
        for rule, start, before in route.rests
        if before == position
    ]


def _title(instance: Instance, row: int) -> str:
    return instance.names[row] or ("Depot" if row < instance.depots else f"No. {instance.ids[row]}")


def amounts(instance: Instance, of_each_load: Iterable[float]) -> str:
    """As in "12 kg, 3 crates". Empty where there is nothing."""
    named = zip(of_each_load, instance.loads, strict=True)
    return ", ".join(f"{number_text(amount, 3)} {name}".strip() for amount, name in named if amount)


def opening_hours(instance: Instance, row: int) -> str:
    """As in "09:00–12:00, 15:00–17:00". Empty for a stop that is open all day."""
    spans = []
    for opens, closes in windows_of(instance, row):
        if not math.isinf(closes):
            spans.append(f"{moment(instance, opens)}–{moment(instance, closes)}")
        elif opens:
            spans.append(f"from {moment(instance, opens)}")
    return ", ".join(spans)


def small_print(instance: Instance) -> str:
    clock = "Times count from the depot's opening. " if instance.opens_at is None else ""
    return clock + (f"Travel times: {instance.travel_source}" if instance.travel_source else "")


def safe_names(names: Sequence[str], taken: Iterable[str] = ()) -> list[str]:
    """Names that differ in any letter case, and that both Excel and a file system accept."""
    used, safe = {name.casefold() for name in taken}, []
    for name in names:
        letters = re.sub(r"[^\w -]+", " ", name)
        unique = stem = " ".join(letters.split())[:24].strip() or "Vehicle"
        copies = 1
        while unique.casefold() in used:
            copies += 1
            unique = f"{stem} ({copies})"
        used.add(unique.casefold())
        safe.append(unique)
    return safe
