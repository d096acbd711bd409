"""Where one vehicle has been by now, from its schedule and from what has been reported.

Where nobody has reported anything, the schedule is taken to have held. Once a driver reports,
only the stops that he reports are done. All is in the terms of the baseline's instance.
"""

import math
from collections import defaultdict
from collections.abc import Sequence, Set
from typing import NamedTuple

from vrpce._model.day_log import OF_A_STOP, Event, Kind, stop_reports
from vrpce._model.goods import from_depot, loads_first
from vrpce._model.instance import Instance, deliveries, roster, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.schedule import Schedule, times_at
from vrpce._model.travel import travel_of
from vrpce._model.windows import first_start


class Call(NamedTuple):
    """A place where the vehicle has been, or is bound for."""

    row: int
    arrival: float
    start: float
    leave: float
    position: int = -1  # in the baseline's route, if it is there
    is_visit: bool = True  # or else nothing was served or loaded


class News:
    """The baseline's log and the `fresh` events since, sorted once for all vehicles."""

    def __init__(self, old: Instance, fresh: Sequence[Event]) -> None:
        stops = {event.stop for event in fresh if event.kind in OF_A_STOP}
        self.reports = {i: r for i, r in stop_reports((*old.log, *fresh)).items() if i in stops}
        # These are by vehicle id.
        self.earlier, self.fresh = (defaultdict[str, list[Event]](list) for _ in range(2))
        for events, by_vehicle in ((old.log, self.earlier), (fresh, self.fresh)):
            for event in events:
                by_vehicle[event.vehicle].append(event)


class Progress:
    """How far the vehicle of `route` has come by `now`.

    The baseline's past has taken in its log, and `news` has the events since. `wanted` has the
    ids of the stops that are still to be served today.
    """

    def __init__(
        self, old: Instance, route: Schedule, news: News, now: float, wanted: Set[str]
    ) -> None:
        self.old, self.route, self.now, self.wanted = old, route, now, wanted
        self.vehicle = roster(old)[route.vehicle]
        self.earlier = old.past.get(self.vehicle.id)
        self.frozen = len(self.earlier.visits) if self.earlier else 0
        self.travel = travel_of(old, self.vehicle)
        self.start = None if self.vehicle.start is None else old.row(self.vehicle.start)
        self.fresh = news.fresh[self.vehicle.id]
        self.log = [*news.earlier[self.vehicle.id], *self.fresh]
        self.is_reporting = any(event.by_driver for event in self.log)
        self.has_reported_since = any(event.by_driver for event in self.fresh)
        self.reports = news.reports
        self.calls = _forwards(self._with_last_place(self._with_reloads(self._stops())))
        self.visits = [call for call in self.calls if call.is_visit]

    @property
    def has_left(self) -> bool:
        is_due = self.route.depart < self.now and bool(self.route.visits)
        return bool(self.calls or self.earlier or self.is_reporting or is_due)

    @property
    def is_home(self) -> bool:
        """Whether it has ended its route."""
        return self.route.back <= self.now and self._on_schedule(len(self.route.visits))

    def _stops(self) -> list[Call]:
        """The customers that it has called at, in order of time."""
        old, planned = self.old, self.route.visits
        positions = {visit.row: k for k, visit in enumerate(planned) if visit.row >= old.depots}
        named = {old._rows.get(event.stop, 0) for event in self.log}
        calls = {
            row: self._reported(row, positions.get(row, -1), said)
            for row in sorted(named | positions.keys())
            if row >= old.depots and (said := self.reports.get(old.ids[row]))
        }
        # What was only assumed of the stops after a driver's last report no longer holds.
        known = {stop for stop, said in stop_reports(self.log).items() if "reopened" not in said}
        reached = [
            k for row, k in positions.items() if self.has_reported_since and old.ids[row] in known
        ]
        for row, position in positions.items():
            is_kept = position <= max(reached, default=position)
            is_due = planned[position].start < self.now and not self.is_reporting
            if row not in calls and (is_kept if position < self.frozen else is_due):
                calls[row] = self.planned(position)
        return sorted(filter(None, calls.values()), key=self._order)

    def _order(self, call: Call) -> tuple[float, int]:
        """Of a stop that was only reported as over, the end is known and the start is a guess."""
        said = self.reports.get(self.old.ids[call.row], {})
        is_guess = self.is_reporting and bool(said) and "arrived" not in said
        return call.leave if is_guess else call.start, call.position

    def _reported(self, row: int, position: int, said: dict[Kind, Event]) -> Call | None:
        arrived, end = said.get("arrived"), said.get("done") or said.get("failed")
        if not (last := end or arrived) or last.vehicle != self.vehicle.id:
            return None
        if "reopened" in said and last not in self.fresh:  # its failure is in the past already
            return None
        at, serves = last.at or 0.0, "failed" not in said
        service, _ = times_at(self.old, self.vehicle, row)
        if position >= 0 and not self.is_reporting:
            # The office only says that it is over by now.
            call = self.planned(position)._replace(is_visit=serves)
            if call.start < at or position < self.frozen:
                return call
            return call._replace(arrival=min(call.arrival, at), start=at, leave=at)
        arrival = min(at, arrived.at or 0.0) if arrived else max(0.0, at - service * serves)
        start = first_start(windows_of(self.old, row), arrival)
        if end:
            return Call(row, arrival, min(start, max(arrival, at - service)), at, position, serves)
        if start > self.now:  # he waits for the window
            return Call(row, arrival, arrival, self.now, position, is_visit=False)
        return Call(row, arrival, start, max(start + service, self.now), position)

    def planned(self, position: int) -> Call:
        visit = self.route.visits[position]
        return Call(visit.row, visit.arrival, visit.start, visit.leave, position)

    def _with_reloads(self, stops: list[Call]) -> list[Call]:
        """A reload is made if a later stop is, or if the one before is and its time has come."""
        calls = list(stops)
        for position, visit in enumerate(self.route.visits):
            if visit.row >= self.old.depots:
                continue
            place = next((k for k, c in enumerate(calls) if c.position > position), len(calls))
            reload, before = self.planned(position), calls[place - 1 : place]
            is_estimated = self.has_reported_since and position >= self.frozen
            if before and (reload.arrival < before[0].leave or is_estimated):
                arrival = self.travel.arrive(before[0].row, visit.row, before[0].leave)
                leave = arrival + visit.leave - visit.start
                reload = reload._replace(arrival=arrival, start=arrival, leave=leave)
            is_next = not position or any(call.position == position - 1 for call in calls)
            is_due = reload.start < self.now or position < self.frozen
            if place < len(calls) or (is_next and is_due) or (not position and self._must_load()):
                calls.insert(place, reload)
        return calls

    def _must_load(self) -> bool:
        """Whether it has set out for goods that take no room. A new plan would not miss those."""
        stops = [visit.row for visit in self.route.visits[1:]]
        unweighed = from_depot(self.old) & ~deliveries(self.old).any(axis=1)
        is_driving = self.route.depart < self.now and all(e.kind != "broken" for e in self.log)
        return is_driving and loads_first(self.vehicle) and bool(unweighed[stops].any())

    def _with_last_place(self, calls: list[Call]) -> list[Call]:
        """With the place that the baseline had it go on from, unless reports say otherwise."""
        if not (past := self.earlier) or self.has_reported_since:
            return calls
        behind = [call for call in calls if 0 <= call.position < self.frozen]
        later = [call for call in calls if call not in behind]
        free = max(past.ready, self.old.now or 0)
        is_undone = self.frozen > 0 and self.frozen - 1 not in [call.position for call in behind]
        is_overtaken = calls != [*behind, *later] or any(c.start < free - TOLERANCE for c in later)
        if is_undone or is_overtaken:
            return calls
        place = Call(self.old.row(past.place), past.arrival, past.arrival, past.ready, -1, False)
        return [*behind, place, *later]

    def depart(self) -> float:
        told = [event.at or 0.0 for event in self.log if event.kind == "left"]
        depart = min(min(told, default=self.route.depart), self.now)
        if self.visits and self.is_reporting and not told:
            latest = self.travel.leave_by(self.start, self.visits[0].row, self.visits[0].arrival)
            depart = min(depart, max(0.0, latest))
        return min([depart, *(call.arrival for call in self.calls)])

    def present_leg(self, depart: float) -> tuple[list[Call], bool]:
        """The calls that end the leg which it has begun, and whether their times are planned ones.

        A driver on the way to a cancelled stop goes on from there to the next.
        """
        old, planned, last = self.old, self.route.visits, self.calls[-1] if self.calls else None
        made = {call.position for call in self.calls}
        reached = max(made, default=-1)
        if last and self._is_still_at(last):
            return [], self._on_schedule(reached + 1)
        ahead = [Call(v.row, 0, 0, 0, k, False) for k, v in enumerate(planned) if k > reached]
        if self.vehicle.end is not None:
            ahead.append(Call(old.row(self.vehicle.end), 0, 0, 0, len(planned), False))
        target = next((call for call in ahead if self._is_open(call.row)), None)
        if not target:
            return [], self._on_schedule(reached + 1)
        legs = list(dict.fromkeys((ahead[0], target)))
        is_planned = self._on_schedule(reached + 1)
        here, left = (last.row, last.leave) if last else (self.start, depart)
        if is_planned:
            arrival = planned[reached + 1].arrival if planned[reached + 1 :] else self._home()
            if planned[reached + 1 :] and planned[reached + 1].start < self.now:
                arrival, is_planned = self.now, False
        else:
            arrival = self.travel.arrive(here, legs[0].row, left)
        onward = self.travel.arrive(legs[0].row, target.row, max(arrival, left))
        times = [arrival, onward][: len(legs)]
        if not is_planned and target.position < len(planned):
            times[-1] = max(times[-1], self.now)
        timed = zip(legs, map(float, times), strict=True)
        return [call._replace(arrival=at, start=at, leave=at) for call, at in timed], is_planned

    def _is_still_at(self, call: Call) -> bool:
        if call.is_visit:
            return call.leave >= self.now
        waited = (self.old.now or 0) if call.position < 0 else 0  # it did so at the last replan
        return max(call.leave, waited) >= self.now and self._is_open(call.row)

    def _is_open(self, row: int) -> bool:
        return row < self.old.depots or self.old.ids[row] in self.wanted

    def _on_schedule(self, position: int) -> bool:
        """Whether the baseline's times hold for the leg that leads to `position`."""
        if self.has_reported_since:
            return False
        last = next((call for call in reversed(self.calls) if call.position >= 0), None)
        return last == (self.planned(position - 1) if position else None)

    def _home(self) -> float:
        """The arrival at the route's end, where a break may follow."""
        ends = self.route.back
        for rest in reversed(self.route.rests):
            is_last = rest.start + rest.rule.length > ends - TOLERANCE
            ends = rest.start if is_last and rest.before == len(self.route.visits) else ends
        return ends


def _forwards(calls: list[Call]) -> list[Call]:
    """Each call is over before the next one begins, whatever was assumed or reported."""
    settled, until = [], math.inf
    for call in reversed(calls):
        leave = min(call.leave, until)
        start = min(call.start, leave)
        arrival = min(call.arrival, start)
        settled.append(call._replace(arrival=arrival, start=start, leave=leave))
        until = arrival
    return settled[::-1]
