"""When a vehicle is where: the one definition of waiting and delay."""

from collections.abc import Sequence
from typing import NamedTuple

from vrpce._model.instance import Instance


class Visit(NamedTuple):
    row: int
    arrival: float
    wait: float
    start: float  # of the service
    delay: float
    leave: float


class Schedule(NamedTuple):
    depart: float
    visits: tuple[Visit, ...]
    back: float
    distance: float
    load: float

    @property
    def waiting(self) -> float:
        return sum(visit.wait for visit in self.visits)

    @property
    def delay(self) -> float:
        return sum(visit.delay for visit in self.visits)


def schedule(instance: Instance, route: Sequence[int]) -> Schedule:
    """Drive one route, given as row numbers without the depot."""
    rows = list(route)
    legs = ([0, *rows], [*rows, 0])
    *drives, drive_home = instance.travel_time[legs].tolist()
    ready, due, service = (
        column[rows].tolist() for column in (instance.ready, instance.due, instance.service)
    )
    depart = max(0.0, ready[0] - drives[0]) if instance.departure == "just-in-time" else 0.0
    clock, visits = depart, []
    for k, row in enumerate(rows):
        arrival = clock + drives[k]
        start = max(arrival, ready[k])
        clock = start + service[k]
        visits.append(Visit(row, arrival, start - arrival, start, max(0.0, start - due[k]), clock))
    distance, load = instance.distance[legs].sum(), instance.demand[rows].sum()
    return Schedule(depart, tuple(visits), clock + drive_home, float(distance), float(load))
