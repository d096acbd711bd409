"""Why a plan leaves each stop out."""

import math
from collections import Counter
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from vrpce._model.fleet import LIMITS
from vrpce._model.instance import Instance, column, done_rows, roster, shipment_at
from vrpce._model.jobs import Job
from vrpce._model.objectives import TOLERANCE
from vrpce._model.obstacles import stop_obstacles
from vrpce._model.plan import Plan
from vrpce._model.rules import carriers, may_serve, vehicle_kinds
from vrpce._model.standing_plan import set_aside
from vrpce._model.units import listed, number_text
from vrpce._planning.nearby import NearestPlaces, NearestRoutes, places_each
from vrpce._planning.remedies.words import skill_words
from vrpce._planning.routes import (
    Routes,
    first_fault,
    jobs_in,
    open_routes,
    ranks,
    routes_of,
    service,
    sorted_by,
    tidied,
    unbroken,
)

if TYPE_CHECKING:
    from vrpce._engine.route_service.service import Insertions

# For all jobs together. Each of these is a few tenths of a second's work.
_ROUTES_TRIED = 700
_VISITS = 2_500_000  # that the route service drives in them
_TRIED_ALONE = 10_000  # kinds of vehicle

_NOT_NEAR = "the vehicles that pass nearest cannot serve it. Edit shows whether another can."

_FITS = "this plan does without it, but it fits on"


def says_it_fits(reason: str) -> bool:
    return reason.lower().startswith(_FITS)


def reasons(instance: Instance, plan: Plan) -> dict[str, str]:
    """A sentence for each stop that is left out, by its id. The stops of a job share theirs."""
    return dict(_reasons(instance, plan))


@lru_cache(maxsize=2)
def _reasons(instance: Instance, plan: Plan) -> dict[str, str]:
    rows = [instance.row(stop) for stop in plan.unserved]
    if not rows:
        return {}
    proven = dict(reversed(list(stop_obstacles(instance))))
    today = (row for row in rows if instance.ids[row] not in set_aside(instance))
    proven |= {row: cause for row in today if (cause := _no_skill(instance, instance.ids[row]))}
    routes, found = open_routes(instance, routes_of(plan)), dict[int, str]()
    jobs = jobs_in(instance, routes, rows)
    around = NearestRoutes(instance, routes)
    for job in jobs:
        causes = [proven[row] for row in job if row in proven]
        cause = causes[0] if causes else _in_this_plan(instance, routes, around, job, len(jobs))
        carrier = carriers(instance).get(instance.ids[job[0]])
        if carrier is not None and shipment_at(instance, job[0]):
            cause += f" The shipment stays on board {roster(instance)[carrier].name}."
        found |= dict.fromkeys(job, cause[0].upper() + cause[1:])
    return {instance.ids[row]: found[row] for row in rows}


def _no_skill(instance: Instance, stop: str) -> str:
    needs, vehicles = instance.needs.get(stop, frozenset()), roster(instance)
    if any(needs <= vehicle.skills for vehicle in vehicles):
        return ""
    lacking = needs.difference(*(vehicle.skills for vehicle in vehicles))
    skills = listed([skill_words(skill) for skill in sorted(lacking or needs)])
    return f"no {'' if lacking else 'one '}vehicle has {skills}, which it needs."


def _in_this_plan(
    instance: Instance, routes: Routes, around: NearestRoutes, job: Job, jobs: int
) -> str:
    """The more `jobs` are left out, the fewer routes it tries, and the fewer idle vehicles."""
    vehicles, kinds = roster(instance), vehicle_kinds(instance)
    may = np.logical_and.reduce(may_serve(instance)[:, list(job)], axis=1)
    allowed, most = np.flatnonzero(may).tolist(), max(1, _ROUTES_TRIED // jobs)
    near, idle = ([n for n in numbers if may[n]] for numbers in (around.passing(job), around.idle))
    tried = {number: routes[number] for number in sorted(near[:most] + idle[:most])}
    nearest = NearestPlaces(instance, job, places_each(tried, _VISITS // jobs))
    ways = service(instance).insertions(tried, job, only=nearest)
    for way in unbroken(instance, ways):
        cost, prize = ways.gain("cost")[way], column(instance, "prize")[list(job)].sum()
        if prize and cost >= prize:
            price, worth = number_text(cost, 2), number_text(prize, 2)
            return f"it is optional: serving it would cost {price}, and its prize is {worth}."
        return f"{_FITS} {vehicles[ways.vehicle[way]].name}."
    if not allowed:
        return "no one vehicle may serve all of its stops. Check their skills and locks."
    for numbers in filter(None, ([*tried], allowed)):
        one_of_each = sorted({kinds[number]: number for number in reversed(numbers)}.values())
        if len(one_of_each) > max(len(tried), _TRIED_ALONE // jobs):
            return _NOT_NEAR
        alone = service(instance).insertions(
            {n: tidied(instance, n, done_rows(instance, n)) for n in one_of_each}, job
        )
        able = {kinds[number] for number in alone.vehicle[alone.after["broken"] == 0].tolist()}
        if working := [number for number in tried if kinds[number] in able]:
            cause = _no_room(instance, ways, working, "nearest " * bool(near[most:]))
            return cause + " Only the nearest places were tried." * bool(nearest.cut_short)
    if any(kinds[number] in able for number in near + idle):
        return _NOT_NEAR
    if able:
        return f"no room left: the number of vehicles is limited to {instance.fleet}."
    way = sorted_by(ranks(instance, alone.before, alone.after))[0]
    number = int(alone.vehicle[way])
    fault = f"{vehicles[number].name} {first_fault(instance, number, alone.rows(way))}"
    return f"no vehicle can serve it, even with no other stop: {fault}."


def _no_room(instance: Instance, ways: "Insertions", working: list[int], which: str) -> str:
    vehicles, after, too_many = roster(instance), ways.after, np.zeros(len(roster(instance)))
    for number in (number for number in working if vehicles[number].max_stops < math.inf):
        stops = sum(row >= instance.depots for row in (*ways.routes[number], *ways.job))
        too_many[number] = max(0, stops - vehicles[number].max_stops)
    # Stops above a vehicle's limit count as overload, and its other limits as time warp.
    have_room = set(ways.vehicle[after["overload"] <= too_many[ways.vehicle] + TOLERANCE].tolist())
    keeps_limits = after["overload"] + after["warp"] - after["too_late"] <= TOLERANCE
    may_go_on = set(ways.vehicle[keeps_limits].tolist())

    def state(number: int) -> tuple[str, str]:
        """Of one vehicle, and of several."""
        if number not in have_room:
            return "is full", "are full"
        if number in may_go_on:
            return "has no time for it", "have no time for it"
        held = (name for name in LIMITS if getattr(vehicles[number], name) < math.inf)
        limit = "limit of " + " or ".join(name.removeprefix("max_") for name in held)
        return f"would pass its {limit}", f"would pass their {limit}"

    states = Counter(map(state, working))
    one, several = next(iter(states))
    if len(working) == 1:
        name = vehicles[working[0]].name
        return f"no room left: {name}, the {which or 'only '}vehicle that could take it, {one}."
    subject = f"the {len(working)} {which}vehicles that could take it"
    if len(states) == 1:
        return f"no room left: {subject} {several}."
    parts = [f"{count} {words[count > 1]}" for words, count in states.most_common()]
    return f"no room left: of {subject}, {listed(parts)}."
