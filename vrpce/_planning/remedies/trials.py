"""Remedies that need stops to move: relax a rule, search briefly, and keep only what was used."""

import math
import time
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import get_args

import numpy as np

from vrpce._model.fleet import MAX_VEHICLES
from vrpce._model.instance import Instance, column, roster
from vrpce._model.instance_checks import MAX_PRIORITY
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.prices import grace, worst_lateness
from vrpce._model.settings import Settings
from vrpce._planning.remedies.changes import ALL, Change, Limit, needed, round_up
from vrpce._planning.remedies.relaxed import relaxed, worth_adding
from vrpce._planning.remedies.remedy import Remedy, checked, wanted
from vrpce._planning.routes import Routes, routes_of
from vrpce._planning.solve import solve

_LEAST_STEPS = 1500
_MORE = 0.4  # of a limit


class Trials:
    def __init__(self, instance: Instance, plan: Plan, deadline: float, each: float) -> None:
        """A search takes `each` seconds, and none starts after the monotonic `deadline`."""
        self.instance, self.plan, self.left = instance, plan, wanted(instance, plan)
        self._deadline, self._each = deadline, each

    def remedies(self, skills: Sequence[list[Change]]) -> list[Remedy]:
        """Each serves more stops than the same search does under the present rules."""
        unchanged = self._try([], self.plan)
        start, anyway = (unchanged.plan, len(unchanged.serves)) if unchanged else (self.plan, 0)
        found = [unchanged]
        if anyway < len(self.left):
            found += self._more_vehicles(start, anyway)
            found += [self._try(changes, start) for changes in skills]
            generous = [(changes, self._try(changes, start)) for changes in self._looser_rules()]
            for changes, remedy in generous:
                if remedy and len(remedy.serves) > anyway:
                    found.append(self._trimmed(remedy, changes, start))
        return [one for one in found if one and (one is unchanged or len(one.serves) > anyway)]

    def _trimmed(self, remedy: Remedy, changes: list[Change], start: Plan) -> Remedy:
        """Halve the changes while as many stops fit: a search uses all it gets, to save cost."""
        for share in (1 / 2, 1 / 4):
            less = [
                c._replace(amount=round_up(self.instance, c.rule, c.amount * share))
                for c in changes
            ]
            smaller = self._try(less, start)
            if not smaller or len(smaller.serves) < len(remedy.serves):
                break
            remedy = smaller
        return remedy

    def _more_vehicles(self, start: Plan, anyway: int) -> list[Remedy]:
        """One of each likely kind, and then as many of the best as all stops seem to need."""
        kinds = worth_adding(self.instance, self.left)
        tried = {who: self._try([Change("vehicles", who, 1)], start) for who in kinds}
        found = {who: one for who, one in tried.items() if one and len(one.serves) > anyway}
        if not found:
            return []
        who = min(found, key=lambda who: (-len(found[who].serves), found[who].cost))
        best, lacking = found[who], len(self.left) - anyway
        many = math.ceil(lacking / (len(best.serves) - anyway))
        more = self._try([Change("vehicles", who, many)], best.plan) if many > 1 else None
        return [*found.values(), *([more] if more and len(more.serves) > len(best.serves) else [])]

    def _looser_rules(self) -> Iterator[list[Change]]:
        instance, hour = self.instance, 2 * grace(self.instance)
        vehicles = dict(enumerate(roster(instance)))
        ending = vehicles if instance.vehicles else {ALL: vehicles[0]}
        later = round_up(instance, "shift", hour)
        if ends := [Change("shift", n, later) for n, v in ending.items() if v.shift[1] < math.inf]:
            yield ends
        if instance.max_late < math.inf and np.isfinite(instance.due[instance.depots :]).any():
            yield [Change("max_late", ALL, round_up(instance, "max_late", hour / 2))]
        rides = (each for each in instance.shipments if 0 < each.max_ride < math.inf)
        longer = {instance.row(each.delivery): each.max_ride * _MORE for each in rides}
        if waiting := longer.keys() & self.left:
            yield [
                Change("ride", row, round_up(instance, "ride", longer[row]))
                for row in sorted(waiting)
            ]
        for limit in get_args(Limit):
            given = ((n, getattr(vehicle, limit)) for n, vehicle in vehicles.items())
            more = {n: most * _MORE for n, most in given if 0 < most < math.inf}
            if more:
                yield [Change(limit, n, round_up(instance, limit, more[n])) for n in more]

    def _try(self, changes: list[Change], start: Plan) -> Remedy | None:
        added = sum(change.amount for change in changes if change.rule == "vehicles")
        if time.monotonic() > self._deadline or len(roster(self.instance)) + added > MAX_VEHICLES:
            return None
        loose = self._keeping_served(relaxed(self.instance, changes))
        front, accepted = self._search(loose, start), self.plan.values.delay
        best = min(
            front, key=lambda p: (max(p.values.delay, accepted), measures_of(p)[FleetMeasure.COST])
        )
        used, routes = self._used(changes, loose, best)
        return checked(self.instance, self.plan, used, routes, len(self.left))

    def _search(self, loose: Instance, start: Plan) -> Sequence[Plan]:
        """On a busy machine, a few searches that get somewhere beat many that do not."""
        objectives = "cost,delay" if loose.max_late else "cost"
        front: Sequence[Plan] = [start]
        seconds, steps = self._each, 0
        while True:
            result = solve(loose, objectives, Settings(seconds=seconds, threads=1), start=front)
            front, steps = result.plans, steps + result.evaluations
            seconds = min(2 * seconds, self._deadline - time.monotonic())
            if steps >= _LEAST_STEPS or result.status == "optimal" or seconds <= 0:
                return front

    def _keeping_served(self, loose: Instance) -> Instance:
        """A search may not give up a stop that is served, whatever it gains for it."""
        left = [loose.row(stop) for stop in self.plan.unserved]
        served = np.isin(np.arange(len(loose.ids)), [*range(loose.depots), *left], invert=True)
        ranks = column(loose, "priority")
        priority = np.where(served, min(ranks[self.left].sum() + 1, MAX_PRIORITY), ranks)
        prize = None if loose.prize is None else np.where(served, 0, loose.prize)
        return replace(loose, priority=priority, prize=prize)

    def _used(
        self, changes: list[Change], loose: Instance, plan: Plan
    ) -> tuple[list[Change], Routes]:
        """As much of `changes` as `plan` needs, and its routes by their vehicles' numbers."""
        instance, rule = self.instance, changes[0].rule if changes else None
        routes = routes_of(plan)
        if rule == "vehicles":
            own = len(roster(instance))
            kept = {n: rows for n, rows in routes.items() if n < own}
            extra = [rows for n, rows in routes.items() if n >= own]
            amount = len(routes) - instance.fleet if changes[0].who == ALL else len(extra)
            used = [changes[0]._replace(amount=amount)] if amount > 0 else []
            return used, kept | dict(enumerate(extra, own))
        if rule == "max_late":
            over = worst_lateness(loose, plan) - instance.max_late
            return [Change(rule, ALL, round_up(instance, rule, over))] if over > 0 else [], routes
        return needed(instance, schedules(loose, plan)), routes
