"""Simulated annealing over ruin and recreate, with penalties that adapt."""

import math
from typing import NamedTuple

import numpy as np

from vrpce._engine.bits import uniform
from vrpce._engine.hybrid.plan.areas import count_overlap
from vrpce._engine.hybrid.plan.paths import reprice
from vrpce._engine.hybrid.plan.routes import NEVER, PLAN, Routes
from vrpce._engine.hybrid.plan.scratch import Scratch
from vrpce._engine.hybrid.plan.subproblem import Subproblem, cost_of, guided_cost
from vrpce._engine.hybrid.plan.weeks import is_left_out
from vrpce._engine.hybrid.search_data import SearchData
from vrpce._engine.hybrid.steps.candidates import COLUMNS, Candidates, offer, write_plan
from vrpce._engine.hybrid.steps.days import drop_wrong_days
from vrpce._engine.hybrid.steps.editing import add_up, read_tour, recall, settle
from vrpce._engine.hybrid.steps.exchange import refit_vehicles
from vrpce._engine.hybrid.steps.recreate import recreate
from vrpce._engine.hybrid.steps.ruin import ruin
from vrpce._engine.hybrid.tuning import ADAPT_EVERY
from vrpce._engine.jit import inlined, inner, kernel, signed
from vrpce._engine.route_service.rules import Rules
from vrpce._model.arrays import Flags, Floats, Tour


class Best(NamedTuple):
    """The cheapest feasible plan of one descent."""

    values: Floats  # its measures, then its cost
    tour: Tour


class State(NamedTuple):
    scratch: Scratch
    best: Best
    candidates: Candidates


class Start(NamedTuple):
    tour: Tour
    wanted: Flags  # the customers to insert, if the tour lacks them


class Cooling(NamedTuple):
    steps: int
    hot: float
    cold: float


@kernel
def begin(
    data: SearchData, rules: Rules, routes: Routes, state: State, sub: Subproblem, start: Start
) -> None:
    """Changes `routes` and `state`."""
    scratch, (tour, wanted) = state.scratch, start
    read_tour(rules, routes, scratch, tour, sub)
    if routes.fleet.several_days:
        drop_wrong_days(data, rules, routes, scratch, sub)
        add_up(rules, routes, scratch, sub)
    scratch.stamp = (scratch.stamp + 1) % 2**31
    for node in range(routes.fleet.customer, routes.fleet.first):
        customer = signed(rules.stops[node].first_day)
        is_absent = is_left_out(rules, routes, customer)
        if wanted[node] and is_absent and scratch.seen[customer] != scratch.stamp:
            recall(rules, routes, scratch, customer)
    # From nothing, optional stops are made welcome, or none would pay for the first vehicle.
    fresh = routes.totals[PLAN].vehicles == 0
    scratch.fixed_share, scratch.prize_factor = (0.2, 30.0) if fresh else (1.0, 1.0)
    scratch.wide, scratch.near, scratch.opening = sub.wide > 0, 3 * sub.near, False
    recreate(data, rules, routes, scratch, sub, NEVER)
    if rules.policy.weighs_areas:
        count_overlap(data.points, routes, scratch, sub.fleet > 0)
    settle(routes, scratch, sub, sub.fleet > 0)
    state.best.values[COLUMNS], routes.fleet.unrecorded = np.inf, 0
    judge(routes, state.best, state.candidates, sub)


@kernel
def anneal(
    data: SearchData, rules: Rules, routes: Routes, state: State, sub: Subproblem, cooling: Cooling
) -> None:
    """Take `cooling.steps` steps. Changes `routes`, `state` and the penalties in `sub`."""
    scratch, plan = state.scratch, routes.totals[PLAN]
    temperature, factor = cooling.hot, (cooling.cold / cooling.hot) ** (1 / cooling.steps)
    for _ in range(cooling.steps // ADAPT_EVERY):
        add_up(rules, routes, scratch, sub)
        cost, light, punctual = guided_cost(plan, sub), 0, 0
        for _ in range(ADAPT_EVERY):
            threshold = cost - temperature * math.log(1 - uniform(scratch.rng))
            # Overlap is counted once a step is complete, and it may then have fallen.
            limit = threshold + sub.patience + sub.overlap * min(plan.overlap, 10.0)
            before = (plan.unserved, _absence(rules, routes, scratch) if sub.ejects else 0)
            ruin(data, rules, routes, scratch, sub)
            candidate = np.inf
            if recreate(data, rules, routes, scratch, sub, limit):
                if sub.changes_of_vehicle and sub.cost:
                    refit_vehicles(rules, routes, scratch, sub)
                if rules.policy.weighs_areas:
                    count_overlap(data.points, routes, scratch, limit < -NEVER)
                candidate = judge(routes, state.best, state.candidates, sub)
            accept = candidate < threshold
            if sub.ejects and candidate < np.inf and not plan.overloaded + plan.warped:
                absence = _absence(rules, routes, scratch)
                accept = (
                    plan.unserved < before[0]
                    or absence < before[1]
                    or (absence == before[1] and accept)
                )
            settle(routes, scratch, sub, accept)
            cost = candidate if accept else cost
            if sub.ejects:
                add_up(rules, routes, scratch, sub)
            light, punctual = light + (plan.overloaded == 0), punctual + (plan.warped == 0)
            temperature *= factor
        sub.overload = _adapted(sub.overload, sub.least_overload, light, sub)
        sub.warp = _adapted(sub.warp, sub.least_warp, punctual, sub)
        reprice(rules, routes, scratch, sub)
        settle(routes, scratch, sub, cost < np.inf)


@inlined
def _absence(rules: Rules, routes: Routes, scratch: Scratch) -> int:
    """For how long those who are left out have been so (Christiaens and Vanden Berghe, 2020)."""
    total = 0
    for customer in range(routes.fleet.customer, routes.fleet.first):
        total += scratch.absence[customer] * is_left_out(rules, routes, customer)
    return total


@inlined
def _adapted(penalty: float, least: float, kept: int, sub: Subproblem) -> float:
    """Raise a penalty whose limit was `kept` in too few steps of a round, or else lower it."""
    penalty *= sub.adapt ** (2 * (sub.feasible - kept / ADAPT_EVERY))
    return min(max(penalty, least), 1e7 * least)


@inner
def judge(routes: Routes, best: Best, candidates: Candidates, sub: Subproblem) -> float:
    """The plan's cost. Every feasible plan is offered, accepted or not: that fills the front."""
    plan = routes.totals[PLAN]
    cost = cost_of(plan, sub)
    routes.fleet.unrecorded = max(0, routes.fleet.unrecorded - 1)
    if plan.vehicles > sub.fleet:  # as when a vehicle that has left gives its route to an idle one
        return np.inf
    if plan.broken == 0 and not routes.fleet.unrecorded:
        offer(candidates, routes)
        if plan.warped == 0 and cost < best.values[COLUMNS] - 1e-9:
            best.values[COLUMNS] = cost
            write_plan(routes, best.values, best.tour)
    return guided_cost(plan, sub)
