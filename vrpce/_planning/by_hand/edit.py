"""A plan that is changed by hand, step by step."""

from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

from vrpce._model.edited import Edited, broken_rules
from vrpce._model.errors import InputError
from vrpce._model.instance import (
    done_rows,
    roster,
    served_rows,
    stop_label,
    vehicle_number,
)
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan
from vrpce._model.result import Result
from vrpce._planning.by_hand.places import Place, best_place, nearby_place
from vrpce._planning.by_hand.routes import Routes, assessed, routes_of, tidied
from vrpce._planning.remedies.relaxed import alike


class _Step(NamedTuple):
    plan: Plan
    faults: list[str]
    words: str = ""
    off_road: frozenset[int] = frozenset()


class Edit:
    """Changes to `origin`, with undo and redo. A change may break rules: `faults` names them.

    Stops are given by id, and vehicles by id or name.
    """

    def __init__(self, origin: Plan) -> None:
        self.origin, self._instance = origin, origin._instance
        self._steps, self._undone = [_Step(origin, broken_rules(origin))], list[_Step]()

    @property
    def plan(self) -> Plan:
        return self._steps[-1].plan

    @property
    def faults(self) -> list[str]:
        """The rules that `plan` breaks, each with its amount."""
        return list(self._steps[-1].faults)

    @property
    def steps(self) -> list[str]:
        """What has been done, in words."""
        return [step.words for step in self._steps[1:]]

    @property
    def undone(self) -> list[str]:
        """What `redo` would do, the next step first."""
        return [step.words for step in reversed(self._undone)]

    @property
    def off_road(self) -> list[str]:
        """The ids of the vehicles that were taken off the road, and have no stop since."""
        return [roster(self._instance)[number].id for number in sorted(self._steps[-1].off_road)]

    @property
    def difference(self) -> dict[str, float]:
        """Each measure of `plan`, less that of `origin`."""
        before = self.origin.measures
        return {name: value - before[name] for name, value in self.plan.measures.items()}

    def places(self, stop: str) -> list[Place]:
        """The stop's best place on each vehicle, those that break no rule first.

        Of idle vehicles that are alike, one stands for all.
        """
        row, routes = self._open_row(stop), routes_of(self.plan)
        found = [best_place(self._instance, routes, row, n) for n in self._candidates(routes)]
        return sorted(found, key=lambda p: (bool(p.fault), p.late_stops > 0, p.cost))

    def move(self, stop: str, vehicle: str, position: int | None = None) -> None:
        """To `position` in the vehicle's route, from 0; or else to its best place there."""
        instance, row, routes = self._instance, self._open_row(stop), routes_of(self.plan)
        number = vehicle_number(instance, str(vehicle))
        name, done = roster(instance)[number].name, len(done_rows(instance, number))
        rows = [other for other in routes.get(number, ()) if other != row]
        if position is None:
            rows = list(best_place(instance, routes, row, number)._rows)
        elif isinstance(position, Integral) and done <= position <= len(rows):
            rows.insert(position, row)
        else:
            raise InputError(f"{name} has no position {position}. Give {done} to {len(rows)}.")
        where = "within" if row in routes.get(number, ()) else "to"
        self._record(_without(routes, row) | {number: rows}, f"Move {stop} {where} {name}")

    def leave_out(self, stop: str) -> None:
        self._record(_without(routes_of(self.plan), self._open_row(stop)), f"Leave out {stop}")

    def put_back(self, stop: str) -> None:
        """Give a stop the first of its `places`."""
        places = self.places(stop)
        if not places:
            raise InputError(f"No vehicle is on the road to take {stop}. Move it to one by name.")
        self.move(stop, places[0].vehicle)

    def swap(self, vehicle: str, other: str) -> None:
        """Each takes what the other has yet to do. An idle vehicle may be one of the two."""
        instance, routes = self._instance, routes_of(self.plan)
        pair = [vehicle_number(instance, str(name)) for name in (vehicle, other)]
        ahead = [routes.get(n, [])[len(done_rows(instance, n)) :] for n in pair]
        for number, rows in zip(pair, reversed(ahead), strict=True):
            reloads = roster(instance)[number].reloads
            own = [row for row in rows if row >= instance.depots or instance.ids[row] in reloads]
            routes[number] = done_rows(instance, number) + own
        self._record(routes, "Swap {} and {}".format(*(roster(instance)[n].name for n in pair)))

    def take_off(self, vehicle: str) -> None:
        """Its stops go to vehicles in use, or else to idle ones. What fits nowhere is left out."""
        instance, routes = self._instance, routes_of(self.plan)
        number = vehicle_number(instance, str(vehicle))
        done = done_rows(instance, number)
        stops = [row for row in routes.get(number, [])[len(done) :] if row >= instance.depots]
        routes[number] = done
        for row in stops:
            others = [other for other in self._candidates(routes) if other != number]
            if best := nearby_place(instance, routes, row, others):
                routes[best._number] = list(best._rows)
        self._record(routes, f"Take {roster(instance)[number].name} off the road", number)

    def restore(self, vehicle: str) -> None:
        """Give it the route that it had in the baseline, as far as those stops are still open."""
        instance, routes = self._instance, routes_of(self.plan)
        number = vehicle_number(instance, str(vehicle))
        driver, done, known = roster(instance)[number], done_rows(instance, number), {*instance.ids}
        if driver.id not in instance.baseline_routes:
            raise InputError(f"{driver.name} had no route in an earlier plan to go back to.")
        old = [instance.row(i) for i in instance.baseline_routes[driver.id] if i in known]
        ahead = [row for row in still_to_do(old, done) if row not in served_rows(instance)]
        for row in (row for row in ahead if row >= instance.depots):
            routes = _without(routes, row)
        self._record(routes | {number: done + ahead}, f"Give {driver.name} its old route")

    def undo(self) -> None:
        """Take back the last step, if there is one."""
        if self._steps[1:]:
            self._undone.append(self._steps.pop())

    def redo(self) -> None:
        if self._undone:
            self._steps.append(self._undone.pop())

    def kept_in(self, result: Result) -> Result:
        """`result` with `plan` among its `edited`, so that it is saved with the run."""
        if result.instance is not self._instance:
            raise InputError("This edit is of a plan from another result. Keep it in that one.")
        return replace(result, edited=(*result.edited, Edited(self.plan, self.origin)))

    def _open_row(self, stop: str) -> int:
        row = self._instance.row(str(stop))
        if row < self._instance.depots or row in served_rows(self._instance):
            state = "is no order" if row < self._instance.depots else "has been served"
            label = stop_label(self._instance, row)
            raise InputError(f"{label[0].upper()}{label[1:]} {state}, so it cannot be moved.")
        return row

    def _candidates(self, routes: Routes) -> list[int]:
        instance, off_road = self._instance, self._steps[-1].off_road
        idle = ([n for n in group if n not in {*routes, *off_road}] for group in alike(instance))
        return sorted({*routes, *(group[0] for group in idle if group)} - off_road)

    def _record(self, routes: Routes, words: str, *off: int) -> None:
        instance = self._instance
        routes = {number: tidied(instance, number, rows) for number, rows in routes.items()}
        idle = {*self._steps[-1].off_road, *off}
        idle = {n for n in idle if routes.get(n, []) == done_rows(instance, n)}
        plan, faults = assessed(instance, routes)
        plan = self.origin if routes_of(plan) == routes_of(self.origin) else plan
        step = _Step(plan, faults, words, frozenset(idle))
        if routes_of(step.plan) != routes_of(self.plan) or idle != self._steps[-1].off_road:
            self._steps.append(step)
            self._undone.clear()


def _without(routes: Routes, row: int) -> Routes:
    return {number: [other for other in rows if other != row] for number, rows in routes.items()}
