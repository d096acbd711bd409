"""A part of a large day as a day of its own: stops that are left out, and the routes near them.

Getting a search ready takes time with the square of the stops, and a remedy touches few routes.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from vrpce._model.day_log import ANOTHER_DAY
from vrpce._model.instance import Instance, roster, state_of, vehicle_number
from vrpce._model.jobs import Job
from vrpce._model.plan import Plan, assess
from vrpce._model.rows import fields_of_rows
from vrpce._model.rules import carriers, locked_stops, may_serve
from vrpce._planning.nearby import NearestRoutes
from vrpce._planning.remedies.changes import ALL, OF_A_STOP, Change
from vrpce._planning.remedies.remedy import Remedy, checked, wanted
from vrpce._planning.replanning.under_way import singles
from vrpce._planning.routes import Routes, idle_routes, jobs_in, routes_of

_IDLE = 10  # vehicles that come along
_WISHES = ("baseline", "baseline_starts", "usual_drivers", "promises", "own_windows")
_ROUTES = ("baseline_routes", "starting_routes", "current_routes", "locked_routes", "pages")
_OF_THE_WHOLE = (*_WISHES, *_ROUTES, "handovers")


class Excerpt:
    def __init__(self, whole: Instance, plan: Plan, jobs: list[Job], numbers: list[int]) -> None:
        """Of these `jobs`, and of the vehicles with these `numbers` with their routes."""
        self._whole, self._plan, self._routes, self._numbers = whole, plan, routes_of(plan), numbers
        own = {n: self._routes[n] for n in numbers if n in self._routes}
        to_plan = {*range(whole.depots), *chain(*jobs, *own.values())}
        self._rows = sorted(to_plan | _named_by(whole, numbers))
        self.instance = self._instance(to_plan, spare=whole.fleet - len(self._routes) + len(own))
        rows = [[self.instance.row(whole.ids[row]) for row in route] for route in own.values()]
        self.plan = assess(self.instance, rows, [numbers.index(n) for n in own])[0]

    def own(self, changes: Sequence[Change]) -> list[Change]:
        """Changes to vehicles of the whole day, by their numbers here."""
        return [change._replace(who=self._numbers.index(change.who)) for change in changes]

    def for_the_whole(self, remedy: Remedy) -> Remedy | None:
        """The same changes and routes, if they keep the rules of the whole day too."""
        whole, first_added = self._whole, len(roster(self._whole))
        free = (n for n in range(first_added) if n not in self._routes and n not in self._numbers)
        added = range(first_added, first_added + len(self._rows))
        numbers = [*self._numbers, *(() if whole.vehicles else free), *added]
        routes = {n: rows for n, rows in self._routes.items() if n not in self._numbers}
        for number, rows in routes_of(remedy.plan).items():
            routes[numbers[number]] = [self._rows[row] for row in rows]
        changes = [
            c._replace(who=(self._rows if c.rule in OF_A_STOP else numbers)[c.who])
            if c.who != ALL
            else c
            for c in remedy._changes
        ]
        of = len(wanted(whole, self._plan))
        return checked(whole, self._plan, changes, dict(sorted(routes.items())), of)

    def _instance(self, to_plan: set[int], spare: int) -> Instance:
        """At most `spare` of its vehicles may be used."""
        whole, every = self._whole, singles(self._whole)
        fields: dict[str, Any] = fields_of_rows(whole, self._rows) | {n: {} for n in _OF_THE_WHOLE}
        vehicles = [every[number] for number in self._numbers]
        fields["past"] = {v.id: whole.past[v.id] for v in vehicles if v.id in whole.past}
        fields["locks"] = {
            stop: every[number].id
            for stop, number in locked_stops(whole).items()
            if whole.row(stop) in to_plan and number in self._numbers
        }
        fields["needs"] |= {whole.ids[r]: {ANOTHER_DAY} for r in self._rows if r not in to_plan}
        fields["vehicles"] = tuple(vehicles if whole.vehicles else ())
        return replace(whole, **fields, fleet=min(spare, len(vehicles)), log=(), no_news="")


def excerpt_of(
    instance: Instance, plan: Plan, stops: int, needed: Sequence[Change]
) -> Excerpt | None:
    """It has about so many `stops`, and the vehicles that the `needed` changes are about.

    None where the day is no larger, or cannot be cut. Vehicles that are only a number get new ones
    in an excerpt, so no lock may name them.
    """
    has_numbered_locks = not instance.vehicles and (instance.locks or instance.locked_routes)
    if instance.customers <= stops or has_numbered_locks:
        return None
    routes = routes_of(plan)
    jobs = jobs_in(instance, routes, wanted(instance, plan)[: stops // 2])
    numbers = _vehicles_for(instance, routes, jobs, stops // 2, {change.who for change in needed})
    if not numbers or (routes.keys().isdisjoint(numbers) and len(routes) >= instance.fleet):
        return None
    return Excerpt(instance, plan, jobs, numbers)


def _vehicles_for(
    instance: Instance, routes: Routes, jobs: list[Job], stops: int, needed: set[int]
) -> list[int]:
    """Some idle ones, and each job's nearest first, until their routes have so many `stops`."""
    vehicles, may, bound = roster(instance), may_serve(instance), carriers(instance)
    held = {vehicle_number(instance, vehicle) for vehicle in instance.locked_routes}
    taken = held | {*routes}
    idle = [*idle_routes(instance, taken), *(n for n in range(len(vehicles)) if n not in taken)]
    chosen = needed | {*[*dict.fromkeys(idle)][:_IDLE]}
    chosen |= {bound[i] for job in jobs if (i := instance.ids[job[0]]) in bound}
    around = NearestRoutes(instance, {n: rows for n, rows in routes.items() if n not in held})
    nearest = [sorted(around.passing(job), key=lambda n: not may[n, job[0]]) for job in jobs]
    for number in dict.fromkeys(chain(*zip(*nearest, strict=True))):
        if sum(len(routes.get(n, ())) for n in chosen) >= stops:
            break
        chosen.add(number)
    return sorted(chosen)


def _named_by(instance: Instance, numbers: list[int]) -> set[int]:
    """The rows that these vehicles have goods for, or are standing at."""
    places = (state_of(instance, number).place for number in numbers)
    on_board = (stop for stop, number in carriers(instance).items() if number in numbers)
    return {*map(instance.row, on_board), *filter(None, places)}
