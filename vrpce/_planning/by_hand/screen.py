"""Which positions of a route are worth driving for a stop. Only necessary conditions are used."""

import math

from vrpce._model.instance import Instance, deliveries, done_rows, pickups, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.rules import may_serve


def open_positions(instance: Instance, number: int, rows: list[int], row: int) -> list[int]:
    """Those that may keep the rules. If none can, the one that comes closest, to tell why."""
    overrun = _overruns(instance, number, rows, row)
    possible = [position for position, time in overrun.items() if time <= TOLERANCE]
    if possible and may_serve(instance)[number, row] and _has_room(instance, number, [*rows, row]):
        return possible
    return [min(overrun, key=overrun.__getitem__)]


def may_fit(instance: Instance, number: int, rows: list[int], row: int) -> bool:
    """If not, every place on this vehicle breaks a rule."""
    has_room = bool(roster(instance)[number].reloads) or _has_room(instance, number, [*rows, row])
    if not (has_room and may_serve(instance)[number, row]):
        return False
    return min(_overruns(instance, number, rows, row).values()) <= TOLERANCE


def _has_room(instance: Instance, number: int, rows: list[int]) -> bool:
    vehicle = roster(instance)[number]
    if sum(row >= instance.depots for row in rows) > vehicle.max_stops:
        return False
    if vehicle.cargo or min(rows) < instance.depots:  # only a single trip is a plain sum
        return True
    totals = (table(instance)[rows].sum(axis=0) for table in (deliveries, pickups))
    return all((total - TOLERANCE <= vehicle.capacity).all() for total in totals)


def _overruns(instance: Instance, number: int, rows: list[int], row: int) -> dict[int, float]:
    """For each position, at least how far a stop would pass its cap, or the route its shift."""
    vehicle, done = roster(instance)[number], len(done_rows(instance, number))

    latest = instance.due + instance.max_late

    def after(clock: float, here: int | None, there: int) -> tuple[float, float]:
        """The earliest start of the service there, and its end."""
        start = clock if here is None else clock + instance.travel_time[here, there] / vehicle.speed
        if there < instance.depots:
            return start, start
        start = max(start, instance.ready[there])
        return start, start + instance.service[there]

    def overrun(route: list[int]) -> float:
        clock, here, worst = max(vehicle.shift[0], instance.now or 0), None, -math.inf
        for there in route:
            start, clock = after(clock, here, there)
            worst, here = max(worst, start - latest[there]), there
        return max(worst, clock - vehicle.shift[1])

    return {k: overrun([*rows[done:k], row, *rows[k:]]) for k in range(done, len(rows) + 1)}
