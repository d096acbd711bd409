"""A route as its driver meets it, for the phone page and the printed sheet alike."""

import math
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from vrpce._model.calls import CustomerCall, calls
from vrpce._model.handling import collected, delivered, is_pickup, other_end
from vrpce._model.instance import (
    Instance,
    deliveries,
    detail,
    roster,
    shipment_at,
    stop_name,
    windows_of,
)
from vrpce._model.schedule import Schedule, Visit, trips
from vrpce._model.units import duration, listed, moment, quantity


class Step(NamedTuple):
    """A stop is one call, which may be for several orders."""

    kind: Literal["Start", "Stop", "Break", "Load", "Reload", "Unload", "End"]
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
    other_ends: tuple[tuple[int, str], ...] = ()  # of its shipments, by row: "for Lab (stop 5)"
    riding: tuple[int, ...] = ()  # on leaving a stop: the numbers of those that get its shipments
    emptied: tuple[float, ...] = ()  # of an "Unload": what comes off, one amount a load

    @property
    def rows(self) -> list[int]:
        return [visit.row for visit in self.visits] or ([] if self.row is None else [self.row])


class Task(NamedTuple):
    verb: str
    amount: str
    other_end: str  # of a shipment, where it is the stop's only order


def itinerary(instance: Instance, route: Schedule) -> list[Step]:
    vehicle = roster(instance)[route.vehicle]
    start, end = (None if at is None else instance.row(at) for at in (vehicle.start, vehicle.end))
    first = "At the first stop" if start is None else _title(instance, start)
    steps = [Step("Start", start, first, route.depart, route.depart, route.depart)]
    stops: dict[int, Step] = {}  # by the row of each of their orders
    every = calls(instance, route)
    numbers = {row: call.number for call in every for row in call.rows}
    riding: set[int] = set()  # the rows of deliveries
    for call in every:
        steps += _breaks(route, call.position)
        visit = call.visits[0]
        named = next((row for row in call.rows if instance.names[row]), visit.row)
        times = (visit.arrival, visit.start, call.visits[-1].leave)
        step = Step("Reload", visit.row, _title(instance, named), *times, wait=call.wait)
        step = step._replace(visits=call.visits)
        if call.number:
            step = step._replace(kind="Stop", number=call.number, delay=call.delay)
            ends = _other_ends(instance, call.rows)
            riding |= {end for row, end in ends.items() if is_pickup(instance, row)}
            riding.difference_update(call.rows)
            step = step._replace(
                other_ends=tuple(
                    (row, _end_text(instance, row, end, numbers)) for row, end in ends.items()
                ),
                riding=tuple(sorted({numbers[row] for row in riding if row in numbers})),
            )
            stops |= dict.fromkeys(call.rows, step)
        else:
            step = _at_depot(route, call, step)
        steps.append(step)
    last = "At the last stop" if end is None else _title(instance, end)
    steps += _breaks(route, len(route.visits))
    steps.append(Step("End", end, last, route.back, route.back, route.back))
    loading = (n for n, step in enumerate(steps) if step.kind not in ("Stop", "Break", "End"))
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


def _other_ends(instance: Instance, rows: list[int]) -> dict[int, int]:
    return {row: end for row in rows if (end := other_end(instance, row)) is not None}


def _end_text(instance: Instance, row: int, end: int, numbers: Mapping[int, int]) -> str:
    name = stop_name(instance, end) or _title(instance, end)
    text = f"{'for' if is_pickup(instance, row) else 'from'} {name}"
    text += f" (stop {numbers[end]})" if end in numbers else ""
    shipment = shipment_at(instance, row)
    if shipment and is_pickup(instance, row) and shipment.max_ride < math.inf:
        text += f", to be there within {duration(instance, shipment.max_ride)}"
    return text


def _at_depot(route: Schedule, call: CustomerCall, step: Step) -> Step:
    kind, position = call.work, call.position
    if kind != "Unload":
        return step._replace(kind=kind)
    before = route.visits[position - 1].on_board if position else route.loaded
    both = zip(before, route.visits[position].on_board, strict=True)
    return step._replace(kind=kind, emptied=tuple(max(0.0, round(a - b, 9)) for a, b in both))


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
    if not instance.names[row] and instance.ids[row].startswith(("pickup ", "delivery ")):
        return instance.ids[row].capitalize()
    return instance.names[row] or ("Depot" if row < instance.depots else f"No. {instance.ids[row]}")


def amounts(instance: Instance, of_each_load: Iterable[float]) -> str:
    """As in "12 kg, 3 crates". Empty where there is nothing."""
    named = zip(of_each_load, instance.loads, strict=True)
    return ", ".join(quantity(amount, name) for amount, name in named if amount)


def tasks(instance: Instance, step: Step) -> list[Task]:
    """What is handed over at a stop. A shipment is named even if it takes no room."""
    ends, found = dict(step.other_ends), []
    for verb, goods in (("Deliver", delivered(instance)), ("Collect", collected(instance))):
        own = [row for row in ends if is_pickup(instance, row) == (verb == "Collect")]
        if own or goods[step.rows].any():
            whose = ends[own[0]] if own and not step.rows[1:] else ""
            found.append(Task(verb, amounts(instance, goods[step.rows].sum(axis=0)), whose))
    return found


def order_task(instance: Instance, row: int) -> str:
    """One of a call's several orders: "3 crates", "collect 2 crates" or both."""
    given, taken = (amounts(instance, goods(instance)[row]) for goods in (delivered, collected))
    collect = f"collect {taken}".strip() if taken or is_pickup(instance, row) else ""
    deliver = f"deliver {given}".strip() if shipment_at(instance, row) and not collect else given
    return ", ".join(filter(None, (deliver, collect)))


def on_board(instance: Instance, step: Step) -> str:
    """On leaving a stop: "5 parcels, including what was collected for stops 4 and 7"."""
    held = amounts(instance, (round(amount, 6) for amount in step.visits[-1].on_board))
    numbers = (
        f"stop{'s' * (len(step.riding) > 1)} {listed(list(map(str, step.riding)))}"
        if step.riding
        else ""
    )
    riding = numbers and f"what was collected for {numbers}"
    return ", including ".join(filter(None, (held, riding))) or "nothing"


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
