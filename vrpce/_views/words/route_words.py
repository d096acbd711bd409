"""The places of a route in words, for maps, timelines and tables alike."""

from collections.abc import Iterator
from itertools import count

from vrpce._model.instance import deliveries, pickups, roster
from vrpce._model.objectives import TOLERANCE
from vrpce._model.schedule import Rest, Schedule, Visit
from vrpce._views.words.notation import Notation


def places(notation: Notation, route: Schedule) -> Iterator[tuple[int, str]]:
    """Each visit's number among the stops, and its name. A reload has the number 0."""
    numbers = count(1)
    for visit in route.visits:
        is_stop = visit.row >= notation.instance.depots
        yield next(numbers) if is_stop else 0, _name(notation, visit.row)


def start_of(notation: Notation, route: Schedule) -> str:
    return _depot(notation, roster(notation.instance)[route.vehicle].start, "At the first stop")


def end_of(notation: Notation, route: Schedule) -> str:
    vehicle = roster(notation.instance)[route.vehicle]
    past = notation.instance.past.get(vehicle.id)
    return _depot(notation, vehicle.end, "Broken down" if past and past.broken else "Ends there")


def rest_text(notation: Notation, rest: Rest) -> str:
    begins, ends = notation.moment(rest.start), notation.moment(rest.start + rest.rule.length)
    return f"{rest.rule.name or 'Break'} {begins} to {ends}"


def goods(notation: Notation, row: int) -> str:
    """What a stop gets and gives: "40 kg, 3 crates; picks up 5 kg, 0 crates"."""
    given, taken = deliveries(notation.instance)[row], pickups(notation.instance)[row]
    parts = [notation.loads(given.tolist())] if given.any() or not taken.any() else []
    return "; ".join(parts + ([f"picks up {notation.loads(taken.tolist())}"] * bool(taken.any())))


def visit_lines(notation: Notation, visit: Visit) -> list[str]:
    """A visit in a few short lines."""
    arrives = f"Arrives {notation.moment(visit.arrival)}"
    if visit.wait > TOLERANCE:
        arrives += f", waits {notation.duration(visit.wait)}"
    if visit.delay > TOLERANCE:
        arrives += f", {notation.duration(visit.delay)} late"
    if visit.row < notation.instance.depots:
        return [_name(notation, visit.row), arrives]
    return [notation.stop(visit.row), f"Window {notation.window(visit.row)}", arrives]


def order_lines(notation: Notation, row: int) -> list[str]:
    """A stop that has no visit, in a few short lines."""
    needs = sorted(notation.instance.needs.get(notation.instance.ids[row], ()))
    lines = [notation.stop(row), f"Window {notation.window(row)}", f"Demand {goods(notation, row)}"]
    return lines + ([f"Needs {', '.join(needs)}"] if needs else [])


def _name(notation: Notation, row: int) -> str:
    if row >= notation.instance.depots:
        return notation.stop(row)
    return f"Reload at {notation.depot(row)}" if notation.instance.depots > 1 else "Reload"


def _depot(notation: Notation, depot: str | None, without: str) -> str:
    return without if depot is None else notation.depot(notation.instance.row(depot))
