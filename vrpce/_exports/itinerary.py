"""A route as its driver meets it, for the phone page and the printed sheet alike."""

import math
from collections.abc import Iterable
from typing import Literal, NamedTuple

from vrpce._model.calls import calls
from vrpce._model.instance import Instance, deliveries, detail, roster, windows_of
from vrpce._model.schedule import Schedule, Visit, trips
from vrpce._model.units import moment, quantity


class Step(NamedTuple):
    """A stop is one call, which may be for several orders."""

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
    visits: tuple[Visit, ...] = ()  # of a stop, one an order; of a reload, its own
    to_unload: tuple[int, ...] = ()  # the rows whose goods come off here, to make room

    @property
    def rows(self) -> list[int]:
        return [visit.row for visit in self.visits] or ([] if self.row is None else [self.row])


def itinerary(instance: Instance, route: Schedule) -> list[Step]:
    vehicle = roster(instance)[route.vehicle]
    start, end = (None if at is None else instance.row(at) for at in (vehicle.start, vehicle.end))
    first = "At the first stop" if start is None else _title(instance, start)
    steps = [Step("Start", start, first, route.depart, route.depart, route.depart)]
    stops: dict[int, Step] = {}  # by the row of each of their orders
    for call in calls(instance, route):
        steps += _breaks(route, call.position)
        visit = call.visits[0]
        named = next((row for row in call.rows if instance.names[row]), visit.row)
        times = (visit.arrival, visit.start, call.visits[-1].leave)
        step = Step("Reload", visit.row, _title(instance, named), *times, wait=call.wait)
        step = step._replace(visits=call.visits)
        if call.number:
            step = step._replace(kind="Stop", number=call.number, delay=call.delay)
            stops |= dict.fromkeys(call.rows, step)
        steps.append(step)
    last = "At the last stop" if end is None else _title(instance, end)
    steps += _breaks(route, len(route.visits))
    steps.append(Step("End", end, last, route.back, route.back, route.back))
    loading = (n for n, step in enumerate(steps) if step.kind in ("Start", "Reload"))
    past, rows = instance.past.get(vehicle.id), [visit.row for visit in route.visits]
    reloaded = sum(instance.row(stop) < instance.depots for stop in past.stops) if past else 0
    on_board = {instance.row(stop) for stop in vehicle.cargo.stops} if vehicle.cargo else set()
    for count, (n, trip) in enumerate(zip(loading, trips(instance, rows), strict=True)):
        goods = [row for row in trip if deliveries(instance)[row].any()]
        if count == reloaded + 1:  # the first call at a depot with what it has on board now
            goods = [row for row in goods if row not in on_board]
            steps[n] = steps[n]._replace(to_unload=tuple(sorted(on_board.difference(trip))))
        elif count == reloaded:
            on_board.difference_update(trip)
        is_over = bool(past) and count <= reloaded and steps[n].leave <= (instance.now or 0)
        if (n or not vehicle.cargo) and not is_over:
            steps[n] = steps[n]._replace(to_load=_loading_list(stops, goods))
    return steps


def _loading_list(stops: dict[int, Step], goods: list[int]) -> tuple[Step, ...]:
    """The stops that get `goods`, the last first, each with only those of its orders."""
    return tuple(
        stop._replace(visits=tuple(visit for visit in stop.visits if visit.row in goods))
        for stop in dict.fromkeys(stops[row] for row in reversed(goods))
    )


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
    return ", ".join(quantity(amount, name) for amount, name in named if amount)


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


def details(instance: Instance, step: Step, key: Literal["address", "phone", "notes"]) -> list[str]:
    """What the step's orders say under `key`, each text once."""
    return list(filter(None, dict.fromkeys(detail(instance, row, key) for row in step.rows)))


def shared_hours(instance: Instance, step: Step) -> str:
    """The opening hours of a stop, unless its orders differ in them."""
    hours = {opening_hours(instance, row) for row in step.rows}
    return hours.pop() if len(hours) == 1 else ""
