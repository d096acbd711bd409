"""Putting removed customers back, each where it costs least."""

import math

from vrpce._engine.bits import below, uniform
from vrpce._engine.hybrid.plan.paths import drive, insert
from vrpce._engine.hybrid.plan.routes import NEVER, PLAN, Routes
from vrpce._engine.hybrid.plan.scratch import Scratch
from vrpce._engine.hybrid.plan.subproblem import Subproblem, guided_cost
from vrpce._engine.hybrid.search_data import Job, SearchData
from vrpce._engine.hybrid.steps.days import insert_on_best_days, reopen_days
from vrpce._engine.hybrid.steps.editing import is_as_kept, leave_out
from vrpce._engine.jit import inlined, kernel, signed
from vrpce._engine.route_service.rules import Rules


@kernel
def recreate(
    data: SearchData, rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, limit: float
) -> bool:
    """Insert `scratch.removed`, or leave them out. Changes `routes`.

    Gives up, and returns False, once the plan costs more than `limit`.
    """
    fleet, plan = routes.fleet, routes.totals[PLAN]
    if fleet.several_days:
        reopen_days(data, rules, routes, scratch, sub)
    _sort(data, rules, scratch, sub)
    for place in range(scratch.removed_count):
        spare = limit - guided_cost(plan, sub) if limit < NEVER else NEVER
        if spare < 0:
            return False
        customer = signed(scratch.removed[place])
        if fleet.joint_jobs and rules.stops[customer].first_of_job != customer:
            continue
        is_choosy = fleet.optional or sub.may_leave_out != 0
        worth = _worth(data.jobs[customer], scratch, sub) if is_choosy else NEVER
        if fleet.several_days and scratch.undecided[customer]:
            if rules.stops[customer].first_day != customer:
                continue
            is_in = insert_on_best_days(data, rules, routes, scratch, sub, (customer, worth))
        else:
            is_one_visit = fleet.several_days and rules.stops[customer].days > 1
            worth = NEVER if is_one_visit else worth
            # A plan that is too dear is not worth driving, unless it may still enter a front.
            # Where stops may be left out, that may cost less than it seems.
            most = worth if fleet.classic or sub.patience or is_choosy else min(worth, spare)
            is_in = insert(data, rules, routes, scratch, sub, (customer, most))
            if not is_in and (most < worth or is_one_visit):
                return False
        while customer and not is_in:
            leave_out(rules, plan, customer, 1.0)
            customer = rules.stops[customer].next_of_job
        scratch.opening = False
    return not fleet.rough or _drive_in_full(rules, routes, scratch, sub, limit)


@inlined
def _drive_in_full(
    rules: Rules, routes: Routes, scratch: Scratch, sub: Subproblem, limit: float
) -> bool:
    """The routes that were driven roughly, for as long as the step may be worth it."""
    routes.fleet.rough = False
    if limit < NEVER and is_as_kept(routes, scratch):
        return False
    for place in range(scratch.touched_count):
        route = signed(scratch.touched[place])
        if routes.totals[route].is_rough:
            if guided_cost(routes.totals[PLAN], sub) > limit:
                return False
            drive(rules, routes, route, sub)
    return True


@inlined
def _worth(stop: Job, scratch: Scratch, sub: Subproblem) -> float:
    """The most that this step pays to serve a job."""
    if stop.prize and not stop.compulsory:
        return sub.cost * stop.prize * scratch.prize_factor
    if (stop.compulsory and not sub.ejects) or not sub.may_leave_out:
        return NEVER
    return (sub.unserved * stop.size + sub.lost_priority * stop.priority) * scratch.prize_factor


@inlined
def _sort(data: SearchData, rules: Rules, scratch: Scratch, sub: Subproblem) -> None:
    """Into one of several orders. Where not all fit, those that matter most come first."""
    rng, removed, ranks = scratch.rng, scratch.removed, scratch.ranks
    order = data.orders[below(rng, len(data.orders))]
    by_need = sub.may_leave_out != 0 and uniform(rng) < 0.9
    by_bulk = by_need and uniform(rng) < 0.5
    for last in range(scratch.removed_count):
        customer, place = removed[last], last
        rank = order[customer] + 1e-6 * uniform(rng)
        if by_need:
            stop = rules.stops[customer]
            rank = math.atan(stop.bulk * (1 + uniform(rng))) if by_bulk and stop.bulk else rank
            rank -= 2 * (1e3 if stop.compulsory else -1.0 if stop.prize else stop.priority)
        while place and ranks[place - 1] > rank:
            removed[place], ranks[place] = removed[place - 1], ranks[place - 1]
            place -= 1
        removed[place], ranks[place] = customer, rank
