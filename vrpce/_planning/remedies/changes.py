"""Ways to relax an instance: which ones a route needs, and how much each asks of a manager."""

import math
from collections.abc import Iterable, Iterator
from typing import Literal, NamedTuple, get_args

from vrpce._model.calls import same_call
from vrpce._model.instance import Instance, done_rows, roster, shipment_at, windows_of
from vrpce._model.jobs import job_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.prices import grace
from vrpce._model.schedule import Schedule

Limit = Literal["max_stops", "max_distance", "max_driving", "max_hours"]
OfStop = Literal["opens", "closes", "ride"]
Rule = Literal["shift", "capacity", "skill", "max_late", "vehicles"] | OfStop | Limit

OF_A_STOP = get_args(OfStop)

# In place of a vehicle's number: the rule holds for the whole fleet.
ALL = -1

# Burdens: any change counts 1, and so do half an hour more and these shares more.
LIMIT_UNIT = 0.1
LOAD_UNIT = 0.03  # a day stretches more easily than a van
SKILL_BURDEN = 3.0


class Change(NamedTuple):
    rule: Rule
    who: int  # a vehicle's number, a stop's row for a window or a ride to it, or `ALL`
    amount: float = 0.0  # how much more, later or earlier
    part: int = 0  # which load, or which window
    skill: str = ""


def needed(instance: Instance, routes: Iterable[Schedule]) -> list[Change]:
    """The least changes, in round amounts, that let `instance` accept these routes."""
    most: dict[Change, float] = {}
    for route in routes:
        for change in _excesses(instance, route):
            if change.amount > TOLERANCE:
                key = change._replace(amount=0)
                most[key] = max(most.get(key, 0), change.amount)
    return [key._replace(amount=round_up(instance, key.rule, most[key])) for key in most]


def _excesses(instance: Instance, route: Schedule) -> Iterator[Change]:
    vehicle, who = roster(instance)[route.vehicle], route.vehicle if instance.vehicles else ALL
    ahead = route.visits[len(done_rows(instance, route.vehicle)) :]
    if not ahead:
        return  # what has happened breaks no rule
    stops = [visit for visit in ahead if visit.row >= instance.depots]
    for visit in stops:
        for skill in sorted(instance.needs.get(instance.ids[visit.row], set()) - vehicle.skills):
            yield Change("skill", route.vehicle, 1, skill=skill)
    for load, (most, room) in enumerate(zip(route.peak, vehicle.capacity, strict=True)):
        yield Change("capacity", who, most - room, load)
    yield Change("shift", who, route.back - vehicle.shift[1])
    count = sum(visit.row >= instance.depots for visit in route.visits)
    yield Change("max_stops", who, count - vehicle.max_stops)
    yield Change("max_distance", who, route.distance - vehicle.max_distance)
    yield Change("max_driving", who, route.driving - vehicle.max_driving)
    yield Change("max_hours", who, route.hours - vehicle.max_hours)
    for visit in stops:
        last = len(windows_of(instance, visit.row)) - 1
        yield Change("closes", visit.row, visit.delay - instance.max_late, last)
    left = {instance.ids[visit.row]: visit.leave for visit in route.visits}
    for visit in stops:
        shipment = shipment_at(instance, visit.row)
        if shipment and shipment.pickup in left:
            yield Change("ride", visit.row, visit.start - left[shipment.pickup] - shipment.max_ride)


def round_up(instance: Instance, rule: Rule, amount: float) -> float:
    """Times to five minutes, and the rest to whole numbers or, below ten, to two digits."""
    if rule in ("skill", "max_stops", "vehicles"):
        step = 1.0
    elif instance.metric and rule not in ("capacity", "max_distance"):
        step = 300.0
    else:
        step = min(1.0, 10.0 ** (math.floor(math.log10(amount)) - 1))
    return round(math.ceil(amount / step - 1e-12) * step, 9)


def once_a_call(instance: Instance, changes: Iterable[Change]) -> list[Change]:
    """A customer is asked once for all its orders: for the largest change of their windows."""
    largest = {}
    for change in sorted(changes, key=lambda change: change.amount):
        who = change.who
        if change.rule in ("opens", "closes"):
            call = () if shipment_at(instance, who) else job_of(instance, who)
            who = next((r for r in call if same_call(instance, r, who)), who)
        largest[change._replace(who=who, amount=0)] = change
    return list(largest.values())


def burden(instance: Instance, changes: Iterable[Change]) -> float:
    """How much the changes ask, on a scale of their own. It only chooses between remedies."""
    return sum(1 + _size(instance, change) for change in changes)


def _size(instance: Instance, change: Change) -> float:
    if change.rule == "skill":
        return SKILL_BURDEN
    if change.rule in ("shift", "opens", "closes", "ride", "max_late"):
        return change.amount / grace(instance)
    vehicle = roster(instance)[change.who]
    is_load = change.rule == "capacity"
    limit = vehicle.capacity[change.part] if is_load else getattr(vehicle, change.rule)
    return change.amount / ((LOAD_UNIT if is_load else LIMIT_UNIT) * (limit or change.amount))
