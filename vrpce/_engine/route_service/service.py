"""Routes and insertions as planning asks for them: exact, and whatever rules they break."""

import threading
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, Protocol

import numpy as np

from vrpce._engine.jit import inlined, kernel, signed
from vrpce._engine.records import new_records, record_type
from vrpce._engine.route_service.evaluation import (
    TOTALS,
    UNKNOWN,
    add_depot_calls,
    evaluate,
    link_evaluation,
)
from vrpce._engine.route_service.rules import NO_DEPOT, Rules, for_one_thread, to_rules
from vrpce._engine.route_service.timing import WITH_STARTS, Call
from vrpce._model.arrays import Ints, Records
from vrpce._model.goods import with_depot_calls, without_depot_calls
from vrpce._model.instance import Instance, done_rows, roster
from vrpce._model.jobs import Job, is_shipment


class Place(Protocol):
    """Where a job goes. Positions count the visits still to come."""

    first: int  # its stops come before the visit at this position
    last: int  # but its last stop before this one
    reload_position: int  # of a new reload, once the job is in the route
    reload: int  # its row


_PLACE = record_type(Place)
_AS_IT_IS = np.array([(0, 0, 0, NO_DEPOT)], _PLACE)

# Given a vehicle's number, the rows that it has still to visit and its places: those worth trying.
Choice = Callable[[int, Ints, Records], Records]


class _Shape(NamedTuple):
    stops: int
    is_shipment: bool
    new_trips: bool


class Insertions(NamedTuple):
    """Every way to put one job into some routes. The arrays have one entry a way."""

    vehicle: Ints  # its number
    before: Records  # `Totals` of that vehicle's day without the job
    after: Records
    places: Records
    job: Job
    routes: Mapping[int, Sequence[int]]
    instance: Instance

    def gain(self, name: str) -> np.ndarray:
        """What each way adds to one of the `Totals`."""
        return self.after[name] - self.before[name]

    def rows(self, way: int) -> list[int]:
        """The whole route with the job in it."""
        number, (first, last, position, reload) = int(self.vehicle[way]), self.places[way].item()
        rows = without_depot_calls(self.instance, number, self.routes[number])
        done = len(done_rows(self.instance, number))
        rows.insert(done + last, self.job[-1])
        rows[done + first : done + first] = self.job[:-1]
        if reload != NO_DEPOT:
            rows.insert(done + position, reload)
        return with_depot_calls(self.instance, number, rows)


class RouteService:
    """A route is all the rows of a vehicle's day, those that it has done included."""

    def __init__(self, instance: Instance) -> None:
        self._instance, self._rules = instance, to_rules(instance)
        policy = self._rules.policy
        policy.exact_starts, policy.pairs = True, bool(instance.shipments)
        self._threads = threading.local()
        link_evaluation(self._own_rules())
        self._known = lru_cache(maxsize=4096)(self._route)

    def evaluate(self, number: int, rows: Sequence[int]) -> Any:
        """The `Totals` of a route on the vehicle with this number."""
        return self._evaluate(number, self._ahead(number, rows), (), _AS_IT_IS)[0]

    def insertions(
        self,
        routes: Mapping[int, Sequence[int]],
        job: Job,
        *,
        new_trips: bool = True,
        only: Choice | None = None,
    ) -> Insertions:
        """Every place for `job` in these routes, which may be empty and must not hold it.

        With `new_trips`, also each place with a new reload just before it or just after it.
        """
        vehicles, befores, afters, places = [], [], [], []
        shape = _Shape(len(job), is_shipment(self._instance, job), new_trips)
        for number, rows in routes.items():
            ahead, as_it_is, ways = self._known(number, tuple(rows), shape)
            places.append(only(number, ahead, ways) if only else ways)
            vehicles.append(np.full(len(places[-1]), number, dtype=np.int32).tobytes())
            befores.append(as_it_is * len(places[-1]))
            afters.append(self._evaluate(number, ahead, job, places[-1]).tobytes())
        # numpy's own joining of records goes field by field, and cannot keep `Totals.sums`.
        parts = ((vehicles, np.int32), (befores, TOTALS), (afters, TOTALS), (places, _PLACE))
        vehicle, before, after, place = (
            np.frombuffer(b"".join(each), kind) for each, kind in parts
        )
        return Insertions(vehicle, before, after, place, job, routes, self._instance)

    def _route(self, number: int, rows: Job, shape: _Shape) -> tuple[Ints, bytes, Records]:
        """What `insertions` needs of a route, whichever job of this shape goes into it."""
        ahead = self._ahead(number, without_depot_calls(self._instance, number, rows))
        return ahead, self.evaluate(number, rows).tobytes(), self._places(number, ahead, shape)

    def _own_rules(self) -> Rules:
        if not hasattr(self._threads, "rules"):
            self._threads.rules = for_one_thread(self._rules)
        return self._threads.rules

    def _ahead(self, number: int, rows: Sequence[int]) -> Ints:
        return np.array(rows[len(done_rows(self._instance, number)) :], dtype=np.int32)

    def _places(self, number: int, ahead: Ints, shape: _Shape) -> Records:
        """No place splits a customer's orders, and no reload begins or ends an empty trip."""
        instance, vehicle, stops = self._instance, roster(self._instance)[number], self._rules.stops
        within = (stops["next_of_job"][ahead[:-1]] == ahead[1:]) & (ahead[1:] > 0)
        parted = set((1 + np.flatnonzero(within & (stops["ships"][ahead[1:]] == 0))).tolist())
        gaps = [gap for gap in range(len(ahead) + 1) if gap not in parted]
        if shape.is_shipment:
            pairs = _AS_IT_IS.repeat(len(gaps) * (len(gaps) + 1) // 2)
            pairs["first"], pairs["last"] = np.array(gaps)[np.array(np.triu_indices(len(gaps)))]
            return pairs
        places = [(gap, gap, 0, NO_DEPOT) for gap in gaps]
        is_stop = [vehicle.cargo is not None, *(ahead >= instance.depots).tolist(), False]
        for depot in map(instance.row, vehicle.reloads if shape.new_trips else ()):
            places += [(gap, gap, gap, depot) for gap in gaps if is_stop[gap]]
            places += [(gap, gap, gap + shape.stops, depot) for gap in gaps if is_stop[gap + 1]]
        return np.array(places, _PLACE)

    def _evaluate(self, number: int, ahead: Ints, job: Job, places: Records) -> Records:
        totals, calls = np.zeros(len(places), TOTALS), new_records(Call, len(ahead) + len(job) + 5)
        rules, rows = self._own_rules(), (ahead, np.array(job, dtype=np.int32))
        _evaluate_places(rules, int(rules.kind_of[number]), rows, places, calls, totals)
        return totals


@lru_cache(maxsize=4)
def route_service(instance: Instance) -> RouteService:
    return RouteService(instance)


def risk_guide(instance: Instance) -> RouteService:
    """A service whose totals have the guide to `expected-late` too."""
    service = RouteService(instance)
    service._rules.policy.weighs_risk = True
    return service


@kernel
def _evaluate_places(
    rules: Rules, kind: int, rows: tuple[Ints, Ints], places: Records, calls: Records, out: Records
) -> None:
    """Evaluate a route with a job, if any, at each of `places`. Changes `calls` and `out`."""
    route, job = rows
    for way in range(len(places)):
        place, end = places[way], signed(1)
        for position in range(len(route) + 1):
            for member in range(len(job)):
                if position == (place.last if member == len(job) - 1 else place.first):
                    end = _append(calls, end, job[member], place)
            if position < len(route):
                end = _append(calls, end, route[position], place)
        if len(job):
            end = add_depot_calls(rules, rules.kinds[kind], calls, end)
        for position in range(1, end + 1):
            calls[position].distance = UNKNOWN
        evaluate(rules, rules.kinds[kind], calls, end, out[way], WITH_STARTS)


@inlined
def _append(calls: Records, end: int, row: int, place: Place) -> int:
    if place.reload != NO_DEPOT and place.reload_position == end - 1:
        calls[end].row, end = place.reload, end + 1
    calls[end].row = row
    return end + 1
