"""One vehicle's state at a moment, from its schedule and from what has been reported.

Where nobody has reported anything, the schedule is taken to have held. Once a driver reports,
only the stops that he reports are done. All is in the terms of the baseline's instance.
"""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.day_log import OF_A_STOP, Event, Kind, stop_reports
from vrpce._model.fleet import Break, Cargo, Vehicle
from vrpce._model.instance import Instance, deliveries, pickups, roster, windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.past import Past, PastRest, PastVisit
from vrpce._model.schedule import Schedule, trips
from vrpce._model.windows import first_start


class Call(NamedTuple):
    """A place where the vehicle has been, or is bound for."""

    row: int
    arrival: float
    start: float
    leave: float
    position: int = -1  # in the baseline's route, if it is there
    is_visit: bool = True  # or else nothing was served or loaded


class Progress:
    """How far the vehicle of `route` has come by `now`.

    The baseline's past has taken in its log, and `fresh` has the events since. `wanted` has the
    ids of the stops that are still to be served today.
    """

    def __init__(
        self, old: Instance, route: Schedule, fresh: Sequence[Event], now: float, wanted: Set[str]
    ) -> None:
        self.old, self.route, self.now, self.wanted = old, route, now, wanted
        self.vehicle = roster(old)[route.vehicle]
        self.earlier = old.past.get(self.vehicle.id)
        self.frozen = len(self.earlier.visits) if self.earlier else 0
        self.log = [event for event in (*old.log, *fresh) if event.vehicle == self.vehicle.id]
        self.fresh = [event for event in fresh if event.vehicle == self.vehicle.id]
        self.driver_reports = any(event.by_driver for event in self.log)
        self.has_reported_since = any(event.by_driver for event in self.fresh)
        speed = self.vehicle.speed
        self.times = old.travel_time if speed == 1 else old.travel_time / speed
        news = {event.stop for event in fresh if event.kind in OF_A_STOP}
        self.reports = {i: r for i, r in stop_reports((*old.log, *fresh)).items() if i in news}
        self.calls = _forwards(self._with_turn(self._with_reloads(self._stops())))
        self.visits = [call for call in self.calls if call.is_visit]

    @property
    def has_left(self) -> bool:
        is_due = self.route.depart < self.now and bool(self.route.visits)
        return bool(self.calls or self.earlier or self.driver_reports or is_due)

    @property
    def is_home(self) -> bool:
        """Whether it has ended its route."""
        return self.route.back <= self.now and self._on_schedule(len(self.route.visits))

    def past(self, broken: bool = False) -> Past:
        """A `broken` vehicle stays at its last call. `Past.breaks` is left to the caller."""
        old, earlier, depart = self.old, self.earlier, self._depart()
        ahead, is_planned = ([], False) if broken else self._present_leg(depart)
        calls = [c for c in self.calls if not broken or c.is_visit or c.arrival <= self.now]
        calls = [*calls, *ahead] or [Call(self._first_place(), depart, depart, depart)]
        there, rows = calls[-1], [call.row for call in calls]
        arrival = there.leave if there in self.visits else there.arrival
        rests = self._rests(depart, max(arrival, self.now) if not broken else arrival, is_planned)
        totals = []
        for matrix, name in ((old.distance, "distance"), (self.times, "driving")):
            # What the vehicle drove to places that it did not serve is in its earlier total only.
            before = [old.row(stop) for stop in (*earlier.stops, earlier.place)] if earlier else []
            unseen = getattr(earlier, name, 0.0) - self._along(matrix, before)
            totals.append(max(0.0, unseen + self._along(matrix, rows)))
        visits = tuple(self._past_visits())
        is_there = bool(visits) and {*rows[calls.index(self.visits[-1]) :]} == {there.row}
        approach = max(0.0, round(totals[1] - sum(visit.drive for visit in visits), 9))
        ends = (rest.start + rest.rule.length for rest in rests)
        return Past(
            depart=depart,
            loaded=self.route.loaded,
            visits=visits,
            rests=tuple(rests),
            distance=totals[0],
            driving=totals[1],
            place=old.ids[there.row],
            approach=0.0 if is_there else approach,
            arrival=arrival,
            ready=max(there.leave, 0.0 if broken else self._held_until(), *ends),
            broken=broken,
        )

    def cargo(self, new: Instance, served_by_any: Set[str]) -> Cargo:
        """Goods for an order that was cancelled, or has grown, only take up room until a depot."""
        old, rows = self.old, [visit.row for visit in self.route.visits]
        loading = max((c.position for c in self.visits if c.row < old.depots), default=-1)
        after = [-1, *(call.position for call in self.visits)].index(loading)
        served = {call.row for call in self.visits[after:]}
        trip, others = set(next(trips(old, rows[loading + 1 :]))), np.zeros(len(old.loads))
        then = rows[loading + 1 : self.frozen]
        if self.vehicle.cargo and loading < self.frozen and min(then, default=np.inf) >= old.depots:
            # It is on the trip that it was on, whose plan may have left out some of its goods.
            trip = {*map(old.row, self.vehicle.cargo.stops), *then}
            others += np.array(self.vehicle.cargo.pickups or 0.0) - pickups(old)[then].sum(axis=0)
        others += pickups(old)[sorted(served)].sum(axis=0)
        carried, known = [], set(new.ids[new.depots :]) - served_by_any
        for row in sorted(trip - served):
            stop, loaded = old.ids[row], deliveries(old)[row]
            ordered = deliveries(new)[new.row(stop)] if stop in known else 0 * loaded
            if ordered.any() and (ordered <= loaded + TOLERANCE).all():
                carried.append(stop)
                loaded = np.maximum(loaded - ordered, 0)
            others += loaded
        return Cargo(stops=tuple(carried), pickups=tuple(np.maximum(others, 0).tolist()))

    def _stops(self) -> list[Call]:
        """The customers that it has called at, in order of time."""
        old, planned = self.old, self.route.visits
        positions = {visit.row: k for k, visit in enumerate(planned) if visit.row >= old.depots}
        calls = {
            row: self._reported(row, positions.get(row, -1), said)
            for row in range(old.depots, len(old.ids))
            if (said := self.reports.get(old.ids[row]))
        }
        # What was only assumed of the stops after a driver's last report no longer holds.
        known = {stop for stop, said in stop_reports(self.log).items() if "reopened" not in said}
        reached = [
            k for row, k in positions.items() if self.has_reported_since and old.ids[row] in known
        ]
        for row, position in positions.items():
            is_kept = position <= max(reached, default=position)
            is_due = planned[position].start < self.now and not self.driver_reports
            if row not in calls and (is_kept if position < self.frozen else is_due):
                calls[row] = self._planned(position)
        return sorted(filter(None, calls.values()), key=lambda call: (call.start, call.position))

    def _reported(self, row: int, position: int, said: dict[Kind, Event]) -> Call | None:
        arrived, end = said.get("arrived"), said.get("done") or said.get("failed")
        if not (last := end or arrived) or last.vehicle != self.vehicle.id:
            return None
        if "reopened" in said and last not in self.fresh:  # its failure is in the past already
            return None
        at, service, serves = last.at or 0.0, float(self.old.service[row]), "failed" not in said
        if position >= 0 and not self.driver_reports:
            # The office only says that it is over by now.
            call = self._planned(position)._replace(is_visit=serves)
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

    def _planned(self, position: int) -> Call:
        visit = self.route.visits[position]
        return Call(visit.row, visit.arrival, visit.start, visit.leave, position)

    def _with_reloads(self, stops: list[Call]) -> list[Call]:
        """A reload is made if a later stop is, or if the one before is and its time has come."""
        calls = list(stops)
        for position, visit in enumerate(self.route.visits):
            if visit.row >= self.old.depots:
                continue
            place = next((k for k, c in enumerate(calls) if c.position > position), len(calls))
            reload, before = self._planned(position), calls[place - 1 : place]
            is_estimated = self.has_reported_since and position >= self.frozen
            if before and (reload.arrival < before[0].leave or is_estimated):
                arrival = before[0].leave + self.times.item(before[0].row, visit.row)
                leave = arrival + visit.leave - visit.start
                reload = reload._replace(arrival=arrival, start=arrival, leave=leave)
            is_next = not position or any(call.position == position - 1 for call in calls)
            is_due = reload.start < self.now or position < self.frozen
            if place < len(calls) or (is_next and is_due):
                calls.insert(place, reload)
        return calls

    def _with_turn(self, calls: list[Call]) -> list[Call]:
        """With the place that the baseline had it go on from, unless reports say otherwise."""
        if not (past := self.earlier) or self.has_reported_since:
            return calls
        behind = [call for call in calls if 0 <= call.position < self.frozen]
        later, free = calls[len(behind) :], max(past.ready, self.old.now or 0)
        is_undone = self.frozen > 0 and self.frozen - 1 not in [call.position for call in behind]
        if is_undone or (later and later[0].start < free - TOLERANCE):
            return calls
        turn = Call(self.old.row(past.place), past.arrival, past.arrival, past.ready, -1, False)
        return [*behind, turn, *later]

    def _depart(self) -> float:
        told = [event.at or 0.0 for event in self.log if event.kind == "left"]
        depart = min(min(told, default=self.route.depart), self.now)
        if first := next((call for call in self.calls if call.is_visit), None):
            lead = 0 if told or not self.driver_reports else self._along(self.times, [first.row])
            depart = min(depart, max(0.0, first.arrival - lead))
        return min([depart, *(call.arrival for call in self.calls)])

    def _present_leg(self, depart: float) -> tuple[list[Call], bool]:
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
        is_planned, here = self._on_schedule(reached + 1), last.row if last else None
        if is_planned:
            arrival = planned[reached + 1].arrival if planned[reached + 1 :] else self._home()
            if planned[reached + 1 :] and planned[reached + 1].start < self.now:
                arrival, is_planned = self.now, False
        elif here is None:
            arrival = depart + self._along(self.times, [legs[0].row])
        else:
            arrival = self.calls[-1].leave + self.times[here, legs[0].row]
        onward = max(arrival, last.leave if last else 0) + self.times[legs[0].row, target.row]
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
        return last == (self._planned(position - 1) if position else None)

    def _home(self) -> float:
        """The arrival at the route's end, where a break may follow."""
        ends = self.route.back
        for rest in reversed(self.route.rests):
            is_last = rest.start + rest.rule.length > ends - TOLERANCE
            ends = rest.start if is_last and rest.before == len(self.route.visits) else ends
        return ends

    def _held_until(self) -> float:
        """A delay lasts until it is over, or until the vehicle is reported to have gone on."""
        moves = [e.at or 0.0 for e in self.log if e.kind in ("left", "arrived", "done", "failed")]
        delays = [e.at or 0.0 for e in self.log if e.kind == "delayed" and e not in self.fresh]
        is_held = bool(delays) and max(delays) >= max(moves, default=0.0)
        return self.earlier.ready if self.earlier and is_held else 0.0

    def _rests(self, depart: float, until: float, is_planned: bool) -> list[PastRest]:
        """Each of the baseline's breaks, in the nearest gap between visits that had time for it."""
        ends = [depart, *(call.leave for call in self.visits)]
        starts = [*(call.start for call in self.visits), math.inf if is_planned else until]
        drives = [*self._drives(), 0.0]
        if self.driver_reports and not is_planned:
            starts[-1] = ends[-1]  # nothing shows that he has stopped since his last report
        spare = [
            start - end - drive for end, start, drive in zip(ends, starts, drives, strict=True)
        ]
        rests, gap = [], 0
        for rule, planned, _ in self.route.rests:
            if planned >= until and not self.driver_reports:
                break
            options = [
                (_within(planned, ends[k], starts[k] - rule.length), k)
                for k in range(gap, len(ends))
                if min(spare[k], starts[k] - ends[k]) >= rule.length - TOLERANCE
            ]
            options = [(at, k) for at, k in options if at >= rule.windows[0][0] - TOLERANCE]
            start, gap = min(options, key=lambda o: abs(o[0] - planned), default=(until, 0))
            if start >= until:
                break
            rests.append(PastRest(rule, start, gap))
            ends[gap], spare[gap] = start + rule.length, spare[gap] - rule.length
        return rests

    def _past_visits(self) -> Iterator[PastVisit]:
        old, on_board, is_same = self.old, np.array(self.route.loaded), True
        for number, (call, drive) in enumerate(zip(self.visits, self._drives(), strict=True)):
            row, arrival, start, leave, position, _ = call
            is_same &= position == number
            if is_same or row < old.depots:
                on_board = np.array(self.route.visits[position].on_board)
            else:
                on_board = np.maximum(on_board - deliveries(old)[row] + pickups(old)[row], 0)
            wait, delay = start - arrival, max(0.0, start - old.due[row]) * (row >= old.depots)
            if position >= 0 and call == self._planned(position):
                wait, delay = self.route.visits[position].wait, self.route.visits[position].delay
            times = (arrival, wait, start, float(delay), leave, drive)
            yield PastVisit(old.ids[row], *times, tuple(on_board.tolist()))

    def _drives(self) -> list[float]:
        """The driving that led to each visit."""
        drives, rows, before = list[float](), list[int](), -1
        for call in self.calls:
            rows.append(call.row)
            if not call.is_visit:
                continue
            if call.position == before + 1 and call.position >= 0:
                drives.append(self.route.visits[call.position].drive)
            else:
                behind = self._along(self.times, rows[:1]) if drives else 0.0
                drives.append(self._along(self.times, rows) - behind)
            rows, before = [call.row], call.position
        return drives

    def _first_place(self) -> int:
        """For a vehicle that has been nowhere, and has nowhere to go."""
        if self.vehicle.start is not None:
            return self.old.row(self.vehicle.start)
        return self.route.visits[0].row if self.route.visits else 0

    def _along(self, matrix: Floats, rows: Sequence[int]) -> float:
        """From the vehicle's start through `rows`."""
        start = [] if self.vehicle.start is None else [self.old.row(self.vehicle.start)]
        return float(sum(matrix[leg] for leg in pairwise([*start, *rows]) if leg[0] != leg[1]))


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


def _within(time: float, earliest: float, latest: float) -> float:
    is_within = earliest - TOLERANCE <= time <= latest + TOLERANCE
    return time if is_within else max(earliest, min(time, latest))


def breaks_to_come(
    old: Instance, before: Vehicle, vehicle: Vehicle, past: Past, now: float
) -> tuple[Break, ...]:
    """Of `vehicle`, which was `before` in the baseline. One that is overdue is taken at once."""
    earlier = old.past.get(before.id)
    listed = (*(r.rule for r in earlier.rests), *earlier.breaks) if earlier else before.breaks
    since = max(before.shift[0], old.now or 0)
    # One that the baseline had let lapse does not come back.
    rests = [r for r in vehicle.breaks if r.closes >= since or _key(r) in map(_key, listed)]
    for taken in past.rests:
        keys = list(map(_key, rests))
        rests = rests[1 + (keys.index(_key(taken.rule)) if _key(taken.rule) in keys else 0) :]
    clock, ahead = max(past.ready, now), []
    is_home = past.place == (vehicle.end or past.place) and past.ready < now
    for rest in () if past.broken else rests:
        off_duty = rest.closes <= past.depart or (is_home and past.ready <= rest.closes < now)
        if off_duty and not rest.always:
            continue
        start = first_start(rest.windows, clock)
        clock, (*others, (opens, closes)) = start + rest.length, rest.windows
        ahead.append(replace(rest, windows=(*others, (opens, max(closes, start)))))
    return tuple(ahead)


def _key(rest: Break) -> tuple[float, float]:
    """What stays the same when a break is put off."""
    return rest.windows[0][0], rest.length
