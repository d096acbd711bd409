"""A plan that is changed by hand, step by step."""

from dataclasses import replace
from numbers import Integral
from typing import NamedTuple

from vrpce._model.edited import Edited, broken_rules
from vrpce._model.errors import InputError
from vrpce._model.instance import done_rows, roster, served_rows, stop_label, vehicle_number
from vrpce._model.jobs import Job
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan
from vrpce._model.result import Result
from vrpce._model.units import listed
from vrpce._planning.by_hand.places import Place, best_places, handed_on, route_with
from vrpce._planning.routes import (
    Routes,
    assessed,
    idle_routes,
    is_call,
    jobs_in,
    routes_of,
    tidied,
    without,
)
from vrpce._planning.week import refuse_week


class _Step(NamedTuple):
    plan: Plan
    faults: list[str]
    words: str = ""
    off_road: frozenset[int] = frozenset()


class Edit:
    """Changes to `origin`, with undo and redo. A change may break rules: `faults` names them.

    Stops are given by id, and vehicles by id or name. A stop takes along the customer's other
    orders on its vehicle, unless it is to go `alone`.
    """

    def __init__(self, origin: Plan) -> None:
        refuse_week(origin._instance, "editing")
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

    def places(self, stop: str, *, alone: bool = False) -> list[Place]:
        """The stop's best place on each vehicle, those that break no rule first.

        Of idle vehicles that are alike, one stands for all.
        """
        (row, job), routes = self._open_job(stop, alone), routes_of(self.plan)
        off_road = self._steps[-1].off_road
        numbers = {*routes, *idle_routes(self._instance, {*routes, *off_road})} - off_road
        return best_places(self._instance, routes, job, row, sorted(numbers))

    def move(
        self, stop: str, vehicle: str, position: int | None = None, *, alone: bool = False
    ) -> None:
        """To `position` in the vehicle's route, from 0; or else to its best place there."""
        instance, routes = self._instance, routes_of(self.plan)
        (row, job), number = self._open_job(stop, alone), vehicle_number(instance, str(vehicle))
        name, done = roster(instance)[number].name, len(done_rows(instance, number))
        rows = [other for other in routes.get(number, ()) if other != row]
        if position is None:
            rows = list(best_places(instance, routes, job, row, [number])[0]._rows)
        elif isinstance(position, Integral) and done <= position <= len(rows):
            rows = route_with(instance, number, rows, job, row, position)
        else:
            raise InputError(f"{name} has no position {position}. Give {done} to {len(rows)}.")
        where = "within" if row in routes.get(number, ()) else "to"
        words = f"Move {self._named(job)} {where} {name}"
        self._record(without(instance, routes, job) | {number: rows}, words)

    def leave_out(self, stop: str, *, alone: bool = False) -> None:
        _, job = self._open_job(stop, alone)
        routes = without(self._instance, routes_of(self.plan), job)
        self._record(routes, f"Leave out {self._named(job)}")

    def put_back(self, stop: str, *, alone: bool = False) -> None:
        """Give a stop the first of its `places`."""
        places = self.places(stop, alone=alone)
        if not places:
            raise InputError(f"No vehicle is on the road to take {stop}. Move it to one by name.")
        self.move(stop, places[0].vehicle, alone=alone)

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
        jobs = jobs_in(instance, routes, routes.get(number, []))
        routes[number] = done_rows(instance, number)
        routes = handed_on(instance, routes, jobs, {*self._steps[-1].off_road, number})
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
        routes = without(instance, routes, [row for row in ahead if row >= instance.depots])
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

    def _open_job(self, stop: str, alone: bool) -> tuple[int, Job]:
        """The stop's row, and what moves with it."""
        instance, row = self._instance, self._instance.row(str(stop))
        jobs, label = jobs_in(instance, routes_of(self.plan), [row]), stop_label(instance, row)
        if not jobs:
            state = "is no order" if row < instance.depots else "has been served"
            raise InputError(f"{label[0].upper()}{label[1:]} {state}, so it cannot be moved.")
        if alone and not is_call(instance, jobs[0]):
            raise InputError(f"{self._named(jobs[0])} share their goods. Move them together.")
        return row, (row,) if alone else jobs[0]

    def _named(self, job: Job) -> str:
        return listed([self._instance.ids[row] for row in job])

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


def other_orders(plan: Plan, stop: str) -> int:
    """How many of the customer's orders move with this one, unless it goes alone."""
    jobs = jobs_in(plan._instance, routes_of(plan), [plan._instance.row(stop)])
    return sum(len(job) - 1 for job in jobs if is_call(plan._instance, job))
