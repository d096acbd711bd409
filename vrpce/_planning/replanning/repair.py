"""The baseline, changed as little as it takes to be a plan of the new instance."""

import time
from dataclasses import replace

from vrpce._model.instance import Instance, column, done_rows, roster, served_rows, vehicle_number
from vrpce._model.jobs import Job, job_of
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan
from vrpce._model.prices import grace
from vrpce._model.rules import locked_stops, may_serve
from vrpce._planning.nearby import NearestPlaces
from vrpce._planning.remedies.remedy import missed
from vrpce._planning.routes import (
    Routes,
    assessed,
    fitting,
    jobs_in,
    open_routes,
    service,
    tidied,
    without,
)

# Jobs. Of a longer route, those that mended the most a few removals ago are tried first.
_LONG_ROUTE, _SHORTLIST = 60, 20


def repaired(instance: Instance, deadline: float) -> list[Plan]:
    """That plan, if one is found. After the monotonic `deadline`, no more stops are put in."""
    known, routes = set(instance.ids), Routes()
    served, spare = served_rows(instance), instance.fleet - len(instance.past)
    for number, vehicle in enumerate(roster(instance)):
        stops = instance.baseline_routes.get(vehicle.id, ())
        if vehicle.id in instance.past or (stops and spare > 0):
            done, spare = done_rows(instance, number), spare - (vehicle.id not in instance.past)
            rows = still_to_do([instance.row(stop) for stop in stops if stop in known], done)
            routes[number] = _within_rules(instance, number, [r for r in rows if r not in served])
    for held, stops in instance.locked_routes.items():
        routes[vehicle_number(instance, held)] = [instance.row(stop) for stop in stops]
    if sum(map(bool, routes.values())) > instance.fleet:
        return []
    lenient = replace(instance, allow_unserved=True)
    for job in jobs_in(instance, routes, missed(lenient, assessed(lenient, routes)[0])):
        if time.monotonic() > deadline:
            break
        routes = _with_job(instance, routes, job)
    plan, faults = assessed(instance, routes)
    return [] if faults else [plan]


def _within_rules(instance: Instance, number: int, ahead: list[int]) -> list[int]:
    """The whole route. Jobs go until no rule is broken, each time the one that mends the most."""
    reloads, allowed = roster(instance)[number].reloads, may_serve(instance)[number]
    locked = {instance.row(stop) for stop in locked_stops(instance)}
    priority, routing, half_hour = column(instance, "priority"), service(instance), grace(instance)

    def trouble(job: Job = ()) -> tuple[float, ...]:
        rest = routing.evaluate(number, without(instance, routes, job)[number])
        excess = rest["overload"] + rest["warp"] / half_hour
        return round(excess, 6), priority[list(job)].sum(), len(job), rest["makespan"]

    kept = (row for row in ahead if row >= instance.depots or instance.ids[row] in reloads)
    routes = {number: tidied(instance, number, [*done_rows(instance, number), *kept])}
    barred = (job for job in jobs_in(instance, routes, ahead) if not allowed[list(job)].all())
    routes = without(instance, routes, [row for job in barred for row in job])
    shortlist: list[Job] = []
    while routing.evaluate(number, routes[number])["broken"]:
        loose = [job for job in jobs_in(instance, routes, routes[number]) if locked.isdisjoint(job)]
        if not loose:
            past = instance.past.get(roster(instance)[number].id)
            if past and past.drop_offs:  # their order is known to keep the rules
                rows = [*done_rows(instance, number), *map(instance.row, past.drop_offs)]
                return tidied(instance, number, rows)
            break
        shortlist = sorted(shortlist, key=trouble) if len(loose) > _LONG_ROUTE else []
        if len(shortlist) <= _SHORTLIST // 2 or trouble(shortlist[0])[0] >= trouble()[0]:
            shortlist = sorted(loose, key=trouble)[:_SHORTLIST]
        routes = without(instance, routes, shortlist.pop(0))
    return routes[number]


def _with_job(instance: Instance, routes: Routes, new: Job) -> Routes:
    """Where it changes the fewest stops. A new order takes along the call that it belongs to."""
    served = served_rows(instance)
    job = tuple(row for row in job_of(instance, new[0]) if row not in served)
    rest = without(instance, routes, job)
    able, nearest = open_routes(instance, rest), NearestPlaces(instance, job)
    ways = service(instance).insertions(able, job, only=nearest)

    def old_stops(rows: list[int]) -> list[int]:
        return [row for row in rows if row >= instance.depots and row not in new]

    best = None
    for way in fitting(instance, ways, [ways.gain(name) for name in ("changes", "delay", "cost")]):
        number, rows = int(ways.vehicle[way]), ways.rows(way)
        if old_stops(rows) == old_stops(routes.get(number, [])):
            return rest | {number: rows}
        best = best or rest | {number: rows}
    return best or routes
