"""How a day stands: each stop, each van, and what its driver has yet to see."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Literal, NamedTuple

from vrpce._model.day_log import stop_reports
from vrpce._model.instance import Instance, roster, served_rows, shipment_at, stop_name
from vrpce._model.plan import Plan, noticed_shift, schedules
from vrpce._model.schedule import Schedule, Visit
from vrpce._model.windows import Window
from vrpce._planning.sent_day.day import Report, SentDay, ToldStop
from vrpce._planning.sent_day.forecast import Forecast

State = Literal["open", "arrived", "done", "failed", "cancelled"]
FINISHED = ("done", "failed", "cancelled")


@dataclass(frozen=True, kw_only=True)
class StopState:
    """One order. Times are those of the day's instance."""

    id: str
    name: str
    vehicle: str  # empty while it has no route: left out, added, or waiting for a retry
    state: State
    first_planned: float | None  # the start of its service in the plan that was first sent
    planned: float | None  # and in the drivers' plan
    eta: float | None  # None once it is finished, and while nobody is on the way to it
    window: Window | None  # around `eta`, in whole five minutes
    late_by: float  # after the customer's hours: as expected, or as it was served
    is_overdue: bool  # not reached, a quarter of an hour after its planned time
    arrived: float | None
    finished: float | None
    report: Report | None  # that finished it: with its reason, note and proofs
    retries: int

    @property
    def is_finished(self) -> bool:
        return self.state in FINISHED


class RouteNews(NamedTuple):
    """What differs from the route that a driver has seen. False if nothing does."""

    gains: tuple[str, ...] = ()
    losses: tuple[str, ...] = ()
    is_reordered: bool = False
    is_retimed: bool = False

    def __bool__(self) -> bool:
        return any(self)


@dataclass(frozen=True, kw_only=True)
class VanState:
    id: str
    name: str
    stops: tuple[StopState, ...]  # in driving order, after those of earlier routes that it finished
    delay: float  # against its plan, at the next stop or else the last; below 0 when it is ahead
    ends: float | None  # as expected
    last_report: float | None  # None while the driver has reported nothing
    is_broken: bool
    seen_at: float | None  # when he last confirmed a route; None if he never opened his page
    news: RouteNews
    told: tuple[ToldStop, ...]  # what he would confirm now

    @property
    def has_seen_route(self) -> bool:
        return self.seen_at is not None and not self.news


class _Routes(NamedTuple):
    of_vehicle: dict[str, Schedule]
    of_stop: dict[str, tuple[str, Visit]]
    served: frozenset[str]  # before the plan was made


@lru_cache(maxsize=16)
def _routes(instance: Instance, plan: Plan) -> _Routes:
    routes = dict(zip(plan.vehicles, schedules(instance, plan), strict=True))
    visits = {
        instance.ids[visit.row]: (vehicle, visit)
        for vehicle, route in routes.items()
        for visit in route.visits
        if visit.row >= instance.depots
    }
    return _Routes(routes, visits, frozenset(instance.ids[row] for row in served_rows(instance)))


class DayState:
    """States come straight from the reports, and times from `forecast`, which may be older."""

    def __init__(self, day: SentDay, forecast: Forecast, now: float) -> None:
        self.day, self.forecast, self.now = day, forecast, now
        self._first = _routes(day.first._instance, day.first)
        self._sent = _routes(day.instance, day.plan)

    @cached_property
    def stops(self) -> dict[str, StopState]:
        """Every order that the day has had."""
        ids = (i for each in self._instances for i in each.ids[each.depots :])
        return {stop: self.stop(stop) for stop in dict.fromkeys((*ids, *self.day.by_stop))}

    @cached_property
    def vans(self) -> dict[str, VanState]:
        """Every vehicle that has had a route."""
        return {vehicle: self.van(vehicle) for vehicle in self.day.facts.assigned}

    @property
    def late(self) -> list[StopState]:
        """The stops ahead that will now be late, the latest first."""
        ahead = (stop for stop in self.stops.values() if stop.state == "open" and stop.late_by)
        return sorted(ahead, key=lambda stop: -stop.late_by)

    @property
    def without_route(self) -> list[StopState]:
        return [stop for stop in self.stops.values() if not (stop.vehicle or stop.is_finished)]

    @property
    def kept_for_tomorrow(self) -> list[StopState]:
        return [stop for stop in self.stops.values() if stop.state == "failed"]

    @property
    def is_over(self) -> bool:
        return all(stop.is_finished for stop in self.stops.values() if stop.vehicle)

    def route(self, vehicle: str) -> Schedule | None:
        """As it was sent out."""
        return self._sent.of_vehicle.get(vehicle)

    def instance_with(self, stop: str) -> Instance | None:
        """A cancelled order leaves the later plans."""
        return next((each for each in self._instances if stop in each._rows), None)

    def stop(self, stop: str) -> StopState:
        reports = self.day.by_stop.get(stop, [])
        state, arrival, end = _outcome(stop, reports)
        if not reports and stop in self._first.served:
            state = "done"
        retries = [report for report in reports if self.day.is_retry(report)]
        vehicle, visit = self._sent.of_stop.get(stop, ("", None))
        if state == "arrived" and arrival and vehicle not in ("", arrival.vehicle):
            state, arrival = "open", None  # it has gone to another van, which has yet to come
        if state == "open" and self._was_not_collected(stop):
            state = "failed"
        if last := end or arrival:
            vehicle = last.vehicle or vehicle
        elif retries and not self.day.is_planned_for(retries[-1]):
            vehicle, visit = "", None
        expected = self.forecast.visits.get(stop) if vehicle and state not in FINISHED else None
        instance, first = self.instance_with(stop), self._first.of_stop.get(stop)
        late_by = expected.delay if expected else 0.0
        if instance and last and state in ("arrived", "done") and last.by_driver:
            row = instance.row(stop)
            start = arrival.at if arrival else last.at - float(instance.service[row])
            late_by = max(0.0, start - float(instance.due[row]))
        is_due = bool(visit and visit.start + noticed_shift(self.day.instance) < self.now)
        return StopState(
            id=stop,
            name=(instance and stop_name(instance, instance.row(stop))) or f"No. {stop}",
            vehicle=vehicle,
            state=state,
            first_planned=first[1].start if first else None,
            planned=visit.start if visit else None,
            eta=expected.start if expected else None,
            window=self.forecast.windows[stop] if expected else None,
            late_by=late_by,
            is_overdue=state == "open" and is_due,
            arrived=arrival.at if arrival else None,
            finished=end.at if end else None,
            report=end,
            retries=len(retries),
        )

    def van(self, vehicle: str) -> VanState:
        reports, route = self.day.by_vehicle.get(vehicle, []), self.route(vehicle)
        ids = self.day.instance.ids
        ahead = (
            [ids[v.row] for v in route.visits if ids[v.row] in self._sent.of_stop] if route else []
        )
        earlier = [stop for stop in self.day.facts.assigned.get(vehicle, ()) if stop not in ahead]
        known = {stop: self.stop(stop) for stop in (*earlier, *ahead)}
        own = [stop for stop in known.values() if stop.vehicle == vehicle]
        behind = [stop for stop in own if stop.id in earlier or stop.id in self._sent.served]
        behind.sort(key=lambda stop: stop.finished or stop.arrived or stop.planned or 0.0)
        stops = (*behind, *(stop for stop in own if stop not in behind))
        told = tuple(
            ToldStop(s.id, s.planned or 0.0, s.retries) for s in stops if not s.is_finished
        )
        seen = next((report for report in reversed(reports) if report.kind == "seen"), None)
        moves = [report.at for report in reports if report.by_driver and report.kind != "seen"]
        past = self.day.instance.past.get(vehicle)
        fleets = (each for instance in self._instances for each in roster(instance))
        return VanState(
            id=vehicle,
            name=next((each.name for each in fleets if each.id == vehicle), vehicle),
            stops=stops,
            delay=self._delay(stops),
            ends=self.forecast.ends.get(vehicle),
            last_report=max(moves, default=None),
            is_broken=bool(past and past.broken) or any(r.kind == "broken" for r in reports),
            seen_at=seen.at if seen else None,
            news=self._news(seen, told, known) if seen else RouteNews(),
            told=told,
        )

    @property
    def _instances(self) -> tuple[Instance, ...]:
        return self.day.orders, self.day.instance, self.day.first._instance

    def _was_not_collected(self, stop: str) -> bool:
        """Whether it is the delivery of a shipment whose pickup has failed."""
        instance = self.instance_with(stop)
        shipment = instance and shipment_at(instance, instance.row(stop))
        if not shipment or shipment.delivery != stop:
            return False
        return _outcome(shipment.pickup, self.day.by_stop.get(shipment.pickup, []))[0] == "failed"

    def _delay(self, stops: Sequence[StopState]) -> float:
        for stop in stops:
            if stop.state == "open" and stop.eta is not None and stop.planned is not None:
                return stop.eta - stop.planned
        for stop in reversed(stops):
            if stop.planned is not None and stop.state != "cancelled":
                visit = self._sent.of_stop[stop.id][1]
                if stop.arrived is not None:
                    return stop.arrived - visit.arrival
                if stop.finished is not None:
                    return stop.finished - visit.leave
        return 0.0

    def _news(
        self, seen: Report, told: Sequence[ToldStop], known: dict[str, StopState]
    ) -> RouteNews:
        """What he has finished himself, or taken back, is no news to him."""
        before, after = {t.stop: t for t in seen.route}, {t.stop: t for t in told}
        kept = [i for i in after if i in before and before[i].retries == after[i].retries]
        his = {i for r in self.day.by_driver.get(seen.vehicle, ()) for i in r.stops}
        ended = {i for i in his if i in known and known[i].state != "cancelled"}
        shift = noticed_shift(self.day.instance)
        return RouteNews(
            gains=tuple(i for i in after if i not in kept and (i not in his or after[i].retries)),
            losses=tuple(i for i in before if i not in after and i not in ended),
            is_reordered=kept != [i for i in before if i in kept],
            is_retimed=any(abs(after[i].start - before[i].start) > shift for i in kept),
        )


def _outcome(stop: str, reports: Sequence[Report]) -> tuple[State, Report | None, Report | None]:
    """The state, with the reports of the arrival and of the end that still hold."""
    pairs = {e: report for report in reports for e in report.events() if e.stop == stop}
    said = stop_reports(pairs).get(stop, {})
    held = {} if "reopened" in said else {kind: pairs[event] for kind, event in said.items()}
    arrival, cancellation = held.get("arrived"), [r for r in reports if r.kind == "cancelled"]
    if "done" in held:  # even if a cancellation has crossed with it: the goods have gone
        return "done", arrival, held["done"]
    if cancellation:
        return "cancelled", None, cancellation[0]
    if "failed" in held:
        return "failed", arrival, held["failed"]
    return "arrived" if arrival else "open", arrival, None
