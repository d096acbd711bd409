"""The price of a new order in each delivery slot, against a plan as it stands."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, hour_length, roster
from vrpce._model.jobs import Job
from vrpce._model.known_routes import known_schedule
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan
from vrpce._model.promises import holding_promises
from vrpce._model.schedule import site_of
from vrpce._model.windows import Window
from vrpce._planning.routes import Routes, fitting, open_routes, routes_of, service
from vrpce._planning.what_if.copies import with_copies

MAX_SLOTS = 48

_SLOT_HOURS = 2
_OPEN_DAY = 12  # hours, where no shift ends


@dataclass(frozen=True, kw_only=True)
class Quote:
    """One slot. Times count from the depot's opening. With no room, `price` is None."""

    opens: float
    closes: float
    price: float | None = None  # what the plan's cost rises by
    vehicle: str | None = None  # its id
    start: float | None = None  # of the service
    is_extra_vehicle: bool = False  # one that would otherwise stay in


def usual_slots(instance: Instance) -> list[Window]:
    """Two hours each, by the clock, over what is left of the vehicles' working day."""
    hour, shifts = hour_length(instance), [vehicle.shift for vehicle in roster(instance)]
    first = max(min(opens for opens, _ in shifts), instance.now or 0)
    last = max(closes for _, closes in shifts)
    last = first + _OPEN_DAY * hour if last > first + 24 * hour else last
    length, midnight = _SLOT_HOURS * hour, -(instance.opens_at or 0)
    steps = range(math.floor((first - midnight) / length), math.ceil((last - midnight) / length))
    slots = ((midnight + step * length, midnight + (step + 1) * length) for step in steps)
    return [(max(opens, first), min(closes, last)) for opens, closes in slots if first < last]


def quotes(
    plan: Plan, grown: Instance, slots: Sequence[Window], told: Mapping[str, Window] | None = None
) -> list[Quote]:
    """`grown` is the plan's instance with the new order last. A slot replaces its window.

    No other stop changes its vehicle or its turn, becomes late or later, or leaves the window
    that its customer was `told`.
    """
    job = tuple(range(len(plan._instance.ids), len(grown.ids)))
    if len(slots) > MAX_SLOTS:
        raise InputError(f"There are {len(slots)} slots. Give at most {MAX_SLOTS}.")
    if not slots:
        return []
    if promises := {**grown.promises, **(told or {})}:
        grown = holding_promises(replace(grown, promises=promises), promises)
    # One copy a slot, so that the route service is set up only once.
    fields, copies = with_copies(grown, [job] * len(slots))
    for copy, slot in zip(copies, slots, strict=True):
        fields["windows"][fields["ids"][copy[-1]]] = (slot,)
        for row, original in zip(copy, job, strict=True):
            fields["sites"][fields["ids"][row]] = site_of(grown, original)
    day = replace(grown, **fields)
    routes = open_routes(day, routes_of(plan))
    return [_quote(day, routes, copy, slot) for copy, slot in zip(copies, slots, strict=True)]


def _quote(day: Instance, routes: Routes, job: Job, slot: Window) -> Quote:
    ways = service(day).insertions(routes, job)
    later = ways.gain("delay") > TOLERANCE
    for way in fitting(day, ways, [later, ways.gain("cost")]):
        if later[way]:
            break
        number = int(ways.vehicle[way])
        before = known_schedule(day, routes[number], number)
        after = known_schedule(day, ways.rows(way), number)
        delays = {visit.row: visit.delay for visit in before.visits}
        if all(visit.delay <= delays.get(visit.row, 0) + TOLERANCE for visit in after.visits):
            return Quote(
                opens=slot[0],
                closes=slot[1],
                price=round(float(ways.gain("cost")[way]), 6),
                vehicle=roster(day)[number].id,
                start=next(visit.start for visit in after.visits if visit.row == job[-1]),
                is_extra_vehicle=not routes[number],
            )
    return Quote(opens=slot[0], closes=slot[1])
