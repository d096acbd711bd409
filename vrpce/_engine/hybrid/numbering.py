"""The search's own numbers for stops: neighbours lie together, and a week has one for each day."""

from typing import Any, NamedTuple

import numpy as np

from vrpce._engine.hybrid.neighbourhood import separation
from vrpce._engine.problem import FAR, Problem
from vrpce._engine.route_service.rules import Rules, stacked
from vrpce._model.arrays import Ints, Tour
from vrpce._model.instance import Instance, roster, windows_of
from vrpce._model.tour import FIRST_VEHICLE, split_tour
from vrpce._model.week import DAYS, day_of, possible_days, sets_of_days

# Up to so many stops, a search has the matrices in its own order, which keeps a step's legs in the
# processor's cache. Above, a copy would take too much memory.
COPIED = 2500


class Numbering(NamedTuple):
    rows: Ints  # of each number, in the instance
    days: Ints  # of each number, as a place in `DAYS`; 0 on a single day
    numbers: Ints  # (days, rows): the way back
    vehicle_days: Ints  # of the roster's entries

    def of_tour(self, tour: Tour) -> Tour:
        """From the instance's rows. In a week the routes name their vehicles."""
        days = np.zeros(len(tour), dtype=int)
        if len(self.numbers) > 1 and (routes := split_tour(tour)):
            each = self.vehicle_days[[FIRST_VEHICLE - route[0] for route in routes]]
            days[: sum(map(len, routes))] = np.repeat(each, [*map(len, routes)])
        return np.where(tour > 0, self.numbers[days, tour.clip(0)], tour).astype(np.int16)


def numbering_of(instance: Instance, problem: Problem, settled: list[int]) -> Numbering:
    """The `settled` rows come first."""
    order = _clustered_rows(problem, settled)
    visits = [(row, 0) for row in order]
    if instance.week:
        visits[len(settled) :] = [
            (row, DAYS.index(day))
            for row in order[len(settled) :]
            for day in possible_days(instance, row)
        ]
    rows, days = np.array(visits, dtype=np.int32).T.copy()
    numbers = np.zeros((len(DAYS) if instance.week else 1, len(order)), dtype=np.int32)
    numbers[days, rows] = np.arange(len(rows))
    numbers[:, : len(settled)] = numbers[0, : len(settled)]
    entries = range(len(roster(instance)))
    worked = [DAYS.index(day_of(instance, number) or DAYS[0]) for number in entries]
    return Numbering(rows, days, numbers, np.array(worked, dtype=np.int32))


def _clustered_rows(problem: Problem, first: list[int]) -> list[int]:
    apart = separation(problem)

    def halved(rows: np.ndarray) -> list[int]:
        if len(rows) <= 8:
            return rows.tolist()
        one = rows[apart[rows[0], rows].argmax()]
        other = rows[apart[one, rows].argmax()]
        rows = rows[np.argsort(apart[other, rows] - apart[one, rows], kind="stable")]
        return halved(rows[: len(rows) // 2]) + halved(rows[len(rows) // 2 :])

    return [*first, *halved(np.setdiff1d(np.arange(len(apart)), first))]


def renumbered_rules(instance: Instance, rules: Rules, numbering: Numbering) -> tuple[Rules, Ints]:
    """And the sets of days that its stops refer to, each with a bit for one of an order's nodes."""
    rows, days, numbers, vehicle_days = numbering
    stops, kinds, allowed = rules.stops[rows], rules.kinds.copy(), rules.allowed[rows]
    kinds["start"] = np.r_[numbers[0], len(rows)][kinds["start"]]
    kinds["end"] = np.r_[numbers[0], len(rows)][kinds["end"]]
    for name in ("first_of_job", "next_of_job"):
        stops[name] = numbers[days, stops[name]]
    is_first = np.r_[True, rows[1:] != rows[:-1]]
    firsts, order = np.flatnonzero(is_first), np.cumsum(is_first) - 1
    stops["first_day"], stops["days"] = firsts[order], np.bincount(order)[order]
    fields: dict[str, Any] = {"matrix_rows": np.r_[rows, 0].astype(np.uint16)}
    if len(firsts) <= COPIED:
        fields["matrix_rows"] = np.r_[order, 0].astype(np.uint16)
        for name in ("distance", "travel_time", "leg_costs"):
            index = np.ix_(rows[firsts], rows[firsts])
            fields[name] = stacked([layer[index] for layer in getattr(rules, name)])
    sets: list[int] = []
    if instance.week:
        depots = instance.depots
        allowed[depots:] *= days[depots:, None] == vehicle_days[kinds["first"]]
        sets = _list_sets(instance, stops, rows[firsts[depots:]].tolist())
        fields["windows"] = _with_windows_by_day(instance, stops, numbering, rules.windows.tolist())
    times = np.ascontiguousarray(rules.times[:, rows])
    rules = rules._replace(stops=stops, kinds=kinds, allowed=allowed, times=times, **fields)
    return rules, np.array(sets, dtype=np.int32)


def _list_sets(instance: Instance, stops: Any, orders: list[int]) -> list[int]:
    """Changes `stops`."""
    sets, node = list[int](), instance.depots
    for row in orders:
        days, own = possible_days(instance, row), sets_of_days(instance, row)
        nodes = stops[node : node + len(days)]
        nodes["first_set"], nodes["sets"], node = len(sets), len(own), node + len(days)
        sets += [sum(1 << days.index(day) for day in each) for each in own]
    return sets


def _with_windows_by_day(
    instance: Instance, stops: Any, numbering: Numbering, windows: list[Any]
) -> np.ndarray:
    """The table of windows. Changes `stops`."""
    for stop, row, day in zip(stops, numbering.rows, numbering.days, strict=True):
        if instance.ids[row] in instance.windows_by_day:
            own = windows_of(instance, row, DAYS[day])
            stop["ready"], stop["due"] = own[0][0], min(own[-1][1], FAR)
            stop["deadline"] = min(own[-1][1] + instance.max_late, FAR)
            stop["window"], stop["windows"] = len(windows), len(own) * (len(own) > 1)
            windows += own
    return np.minimum(np.array(windows, dtype=np.float64).reshape(-1, 2), FAR)
