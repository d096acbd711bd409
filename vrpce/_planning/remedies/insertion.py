"""Putting one job into a plan as it stands, with the least change of the rules."""

import math
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance import Instance, roster, windows_of
from vrpce._model.jobs import Job
from vrpce._model.known_routes import known_schedule
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan
from vrpce._model.prices import grace
from vrpce._model.rules import may_serve
from vrpce._model.schedule import Schedule, schedule
from vrpce._planning.nearby import NearestPlaces
from vrpce._planning.remedies.changes import (
    LIMIT_UNIT,
    LOAD_UNIT,
    SKILL_BURDEN,
    Change,
    burden,
    needed,
    once_a_call,
    round_up,
)
from vrpce._planning.remedies.relaxed import relaxed, worth_adding
from vrpce._planning.remedies.remedy import Remedy, checked, wanted
from vrpce._planning.routes import (
    Routes,
    jobs_in,
    open_routes,
    routes_of,
    service,
    sorted_by,
    tidied,
)

_MOST_CHANGES = 3  # more for one stop are no advice
_DRIVEN = 6  # ways of each sort that the reference drives


class _Option(NamedTuple):
    burden: float  # with the added lateness
    cost: float  # added
    changes: list[Change]
    route: Routes


def stop_remedies(
    instance: Instance, plan: Plan, deadline: float = math.inf
) -> tuple[dict[str, Remedy], list[list[Change]]]:
    """A remedy for each stop by its id, and the gifts of skills among them that nobody had."""
    routes, own, skills = routes_of(plan), dict[str, Remedy](), {}
    any_skill = replace(instance, needs={}) if instance.needs else instance
    for job in jobs_in(instance, routes, wanted(instance, plan)):
        if time.monotonic() > deadline:
            break
        options = _options(instance, any_skill, open_routes(instance, routes), job)
        for option in sorted(options, key=lambda option: option[:2]):
            if len(once_a_call(instance, option.changes)) > _MOST_CHANGES:
                continue
            if remedy := checked(instance, plan, option.changes, routes | option.route, of=1):
                gifts = [change for change in option.changes if change.rule == "skill"]
                if gifts and not may_serve(instance)[:, list(job)].all(axis=1).any():
                    skills[tuple(instance.needs.get(stop) for stop in remedy.serves)] = gifts
                break
        else:
            remedy = _on_its_own(instance, plan, job)
        if remedy:
            own |= dict.fromkeys(remedy.serves, remedy)
    return own, list(skills.values())


def _options(
    instance: Instance, any_skill: Instance, routes: Routes, job: Job
) -> Iterator[_Option]:
    """The ways that seem to ask least by the service's totals, with the changes that each needs."""
    ways = service(any_skill).insertions(routes, job, only=NearestPlaces(instance, job))
    half_hour = grace(instance)
    after, late = ways.after, np.maximum(ways.gain("late_stops"), 1)
    needs = frozenset[str]().union(*(instance.needs.get(instance.ids[row], ()) for row in job))
    lacking = np.array([len(needs - vehicle.skills) for vehicle in roster(instance)])
    guess = np.where(after["barred"], np.inf, lacking[ways.vehicle] * (1 + SKILL_BURDEN))
    guess += _guess(after["overload"], LOAD_UNIT * after["size"])
    guess += _guess(after["warp"] - after["too_late"], LIMIT_UNIT * after["hours"])
    # One change of the job's own window may spare all the stops after it theirs.
    one_window = _guess(after["too_late"] / late, half_hour)
    each_window = late * one_window + (late - 1) * (one_window > 0)
    waits = np.where(ways.gain("waiting") > TOLERANCE, 0, np.inf)
    picked: set[int] = set()
    for whole in (guess + each_window, guess + one_window + waits):
        order = sorted_by([whole + ways.gain("delay") / half_hour / 100, ways.gain("cost")])
        picked.update(order[np.isfinite(whole[order])][:_DRIVEN].tolist())
    for way in sorted(picked):
        number, rows = int(ways.vehicle[way]), ways.rows(way)
        before, route = ways.before[way], known_schedule(instance, rows, number)
        tried = [(needed(instance, [route]), route)]
        for wider in _wider_windows(instance, job, route, tried[0][0]):
            changed = relaxed(instance, wider)
            sooner = schedule(changed, rows, number)
            tried.append(([*wider, *needed(changed, [sooner])], sooner))
        for changes, driven in tried:
            asked = once_a_call(instance, changes)
            closing = [change for change in changes if change.rule == "closes"]
            lateness = driven.delay - before["delay"] - sum(change.amount for change in closing)
            # A customer who is about to be left out agrees more readily than one who is not.
            others = sum(change in asked and change.who not in job for change in closing)
            weight = burden(instance, asked) + max(0.0, lateness) / half_hour + others
            yield _Option(weight, driven.cost - before["cost"], changes, {number: rows})


def _guess(excess: Floats, unit: Floats | float) -> Floats:
    """On the scale of `burden`."""
    return (excess > TOLERANCE) + excess / np.maximum(unit, TOLERANCE)


def _wider_windows(
    instance: Instance, job: Job, route: Schedule, changes: list[Change]
) -> Iterator[list[Change]]:
    """Where the job's waiting makes the rest too late: open sooner, or keep the last one open."""
    timed = (c for c in changes if c.rule in ("shift", "closes", "ride", "max_hours"))
    excess = max((change.amount for change in timed), default=0)
    opening, closing, waited = [], [], 0.0
    for visit in (visit for visit in route.visits if visit.row in job and excess):
        windows, waited = windows_of(instance, visit.row), waited + visit.wait
        part = max(k for k, (opens, _) in enumerate(windows) if opens <= visit.start + TOLERANCE)
        sooner = windows[part][0] - visit.start + min(excess, waited or excess)
        if sooner > TOLERANCE and windows[part][0]:
            amount = min(windows[part][0], round_up(instance, "opens", sooner))
            opening.append(Change("opens", visit.row, amount, part))
        if part and (late := visit.start - waited - windows[part - 1][1]) > TOLERANCE:
            closing.append(
                Change("closes", visit.row, round_up(instance, "closes", late), part - 1)
            )
    yield from filter(None, (opening, closing))


def _on_its_own(instance: Instance, plan: Plan, job: Job) -> Remedy | None:
    """The last resort: one more vehicle, for this job alone."""
    new = len(roster(instance))
    if instance.fleet != new or new >= instance.customers:
        return None
    found = []
    for changes in ([Change("vehicles", who, 1)] for who in worth_adding(instance, job)):
        own = {new: tidied(relaxed(instance, changes), new, job)}
        found.append(checked(instance, plan, changes, routes_of(plan) | own, of=1))
    return min(filter(None, found), key=lambda remedy: remedy.cost, default=None)
