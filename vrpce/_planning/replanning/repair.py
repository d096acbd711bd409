"""The baseline, changed as little as it takes to be a plan of the new instance."""

import time
from dataclasses import replace

from vrpce._model.faults import route_faults
from vrpce._model.instance import Instance, done_rows, roster, served_rows, vehicle_number
from vrpce._model.past import still_to_do
from vrpce._model.plan import Plan
from vrpce._model.rules import locked_stops, may_serve
from vrpce._model.schedule import schedule
from vrpce._planning.by_hand.routes import Routes, assessed, tidied
from vrpce._planning.remedies.gaps import Gaps
from vrpce._planning.remedies.insertion import insertion_as_is
from vrpce._planning.remedies.remedy import missed


def repaired(instance: Instance, deadline: float) -> list[Plan]:
    """That plan, if one is found. After the monotonic `deadline`, no more stops are put in."""
    known, routes = set(instance.ids), Routes()
    served, spare = served_rows(instance), instance.fleet - len(instance.past)
    for number, vehicle in enumerate(roster(instance)):
        stops = instance.baseline_routes.get(vehicle.id, ())
        if vehicle.id in instance.past or (stops and spare > 0):
            done, spare = done_rows(instance, number), spare - (vehicle.id not in instance.past)
            rows = still_to_do([instance.row(stop) for stop in stops if stop in known], done)
            rows = [row for row in rows if row not in served]
            routes[number] = _within_rules(instance, number, done, rows)
    for held, stops in instance.locked_routes.items():
        routes[vehicle_number(instance, held)] = [instance.row(stop) for stop in stops]
    if sum(map(bool, routes.values())) > instance.fleet:
        return []
    lenient = replace(instance, allow_unserved=True)
    plan, gaps = assessed(lenient, routes)[0], None
    for row in missed(lenient, plan):
        if time.monotonic() > deadline:
            break
        gaps = gaps or Gaps(lenient, assessed(lenient, routes)[0])
        if gaps.all and (fit := insertion_as_is(gaps, row, gaps.estimate(row))):
            routes[fit.route.vehicle], gaps = fit.rows, None
    plan, faults = assessed(instance, routes)
    return [] if faults else [plan]


def _within_rules(instance: Instance, number: int, done: list[int], rows: list[int]) -> list[int]:
    """Stops go until no rule is broken, each time the one whose going mends the most."""
    reloads, allowed = roster(instance)[number].reloads, may_serve(instance)[number]
    locked = {instance.row(stop) for stop in locked_stops(instance)}

    def trouble(route: list[int]) -> tuple[int, float]:
        driven = schedule(instance, route, number)
        return len(list(route_faults(instance, driven))), driven.back

    def is_allowed(row: int) -> bool:
        return instance.ids[row] in reloads if row < instance.depots else allowed[row]

    rows = tidied(instance, number, [*done, *filter(is_allowed, rows)])
    while rows and trouble(rows)[0]:
        loose = [row for row in rows[len(done) :] if row >= instance.depots and row not in locked]
        if not loose:
            break
        shorter = (tidied(instance, number, [r for r in rows if r != row]) for row in loose)
        rows = min(shorter, key=trouble)
    return rows
