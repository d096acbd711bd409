"""Routes and insertions as planning asks for them: exact, and whatever rules they break."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from vrpce._engine.jit import inlined, kernel, signed
from vrpce._engine.records import new_records
from vrpce._engine.route_service.evaluation import TOTALS, evaluate_route
from vrpce._engine.route_service.rules import Rules, to_rules
from vrpce._engine.route_service.timing import Call
from vrpce._model.arrays import Ints, Records
from vrpce._model.instance import Instance, done_rows, roster
from vrpce._model.jobs import Job

NO_RELOAD = -1

# Where a job goes: before the visits at these positions, counted among those still to come.
_PLACE = np.dtype([(name, "i4") for name in ("first", "reload_position", "reload")])


class Insertions(NamedTuple):
    """Every way to put one job into some routes. The arrays have one entry a way."""

    vehicle: Ints  # its number
    before: Records  # `Totals` of that vehicle's day without the job
    after: Records
    places: Records
    job: Job
    routes: Mapping[int, Sequence[int]]
    done: Mapping[int, int]

    def gain(self, name: str) -> np.ndarray:
        """What each way adds to one of the `Totals`."""
        return self.after[name] - self.before[name]

    def rows(self, way: int) -> list[int]:
        """The whole route with the job in it."""
        number, (first, reload_position, reload) = int(self.vehicle[way]), self.places[way].item()
        rows, done = list(self.routes[number]), self.done[number]
        rows[done + first : done + first] = self.job
        if reload != NO_RELOAD:
            rows.insert(done + reload_position, reload)
        return rows


class RouteService:
    """A route is all the rows of a vehicle's day, those that it has done included."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._rules = instance, to_rules(instance)
        self._rules.policy.exact_starts = True

    def evaluate(self, number: int, rows: Sequence[int]) -> Any:
        """The `Totals` of a route on the vehicle with this number."""
        return self._evaluate(
            number, self._ahead(number, rows), (), np.array([(0, 0, NO_RELOAD)], _PLACE)
        )[0]

    def insertions(
        self, routes: Mapping[int, Sequence[int]], job: Job, *, new_trips: bool = True
    ) -> Insertions:
        """Every place for `job` in these routes, which may be empty and must not hold it.

        With `new_trips`, also each place with a new reload just before it or just after it.
        """
        vehicles, befores, afters, places, done = [], [], [], [], {}
        for number, rows in routes.items():
            ahead = self._ahead(number, rows)
            places.append(self._places(number, ahead, job, new_trips))
            vehicles.append(np.full(len(places[-1]), number, dtype=np.int32))
            befores.append(np.full(len(places[-1]), self.evaluate(number, rows), dtype=TOTALS))
            afters.append(self._evaluate(number, ahead, job, places[-1]))
            done[number] = len(rows) - len(ahead)
        parts = ((vehicles, np.int32), (befores, TOTALS), (afters, TOTALS), (places, _PLACE))
        vehicle, before, after, place = (_joined(each, kind) for each, kind in parts)
        return Insertions(vehicle, before, after, place, job, routes, done)

    def _ahead(self, number: int, rows: Sequence[int]) -> Ints:
        return np.array(rows[len(done_rows(self._instance, number)) :], dtype=np.int32)

    def _places(self, number: int, ahead: Ints, job: Job, new_trips: bool) -> Records:
        """No place splits another job's orders, and no reload begins or ends an empty trip."""
        instance, vehicle = self._instance, roster(self._instance)[number]
        within = np.r_[False, self._rules.stops["next_of_job"][ahead[:-1]] == ahead[1:], False]
        gaps = np.flatnonzero(~within[: len(ahead) + 1] | (np.r_[ahead, 0] == 0)).tolist()
        places = [(gap, 0, NO_RELOAD) for gap in gaps]
        is_stop = [vehicle.cargo is not None, *(ahead >= instance.depots).tolist(), False]
        for depot in map(instance.row, vehicle.reloads if new_trips else ()):
            places += [(gap, gap, depot) for gap in gaps if is_stop[gap]]
            places += [(gap, gap + len(job), depot) for gap in gaps if is_stop[gap + 1]]
        return np.array(places, dtype=_PLACE)

    def _evaluate(self, number: int, ahead: Ints, job: Job, places: Records) -> Records:
        totals, calls = np.zeros(len(places), TOTALS), new_records(Call, len(ahead) + len(job) + 3)
        rows = (ahead, np.array(job, dtype=np.int32))
        _evaluate_places(self._rules, int(self._rules.kind_of[number]), rows, places, calls, totals)
        return totals


@lru_cache(maxsize=4)
def route_service(instance: Instance) -> RouteService:
    return RouteService(instance)


def _joined(parts: list[np.ndarray], kind: Any) -> Records:
    """numpy's own joining of records goes field by field, and cannot keep `Totals.sums`."""
    return np.frombuffer(b"".join(part.tobytes() for part in parts), dtype=kind)


@kernel
def _evaluate_places(
    rules: Rules, kind: int, rows: tuple[Ints, Ints], places: Records, calls: Records, out: Records
) -> None:
    """Evaluate a route with a job at each of `places`. Changes `calls` and `out`."""
    route, job = rows
    for way in range(len(places)):
        place, end = places[way], signed(1)
        for position in range(len(route) + 1):
            for member in range(len(job) if position == place.first else 0):
                end = _append(calls, end, job[member], place)
            if position < len(route):
                end = _append(calls, end, route[position], place)
        evaluate_route(rules, rules.kinds[kind], calls, end, out[way], end > 0)


@inlined
def _append(calls: Records, end: int, row: int, place: Any) -> int:
    if place.reload != NO_RELOAD and place.reload_position == end - 1:
        calls[end].row, end = place.reload, end + 1
    calls[end].row = row
    return end + 1
