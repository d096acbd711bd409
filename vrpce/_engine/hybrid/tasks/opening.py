"""How a search begins: a first plan, the front's outline, and then one good plan to spread from."""

import math

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.plan.subproblem import BOUNDS, PRICED
from vrpce._engine.hybrid.search import Batches, Search
from vrpce._engine.hybrid.tasks.decomposition import (
    CHANGES,
    COST,
    DELAY,
    EXPECTED_LATE,
    LATE_STOPS,
    SMOOTH,
    UNFAMILIAR,
    WAITING,
    front_of,
    hold_fleet,
    pick_prices,
    ranked,
    reliable_prices,
    timed,
)
from vrpce._engine.hybrid.tasks.descents import descend, longest_descent, refine
from vrpce._engine.hybrid.tasks.packing import eject_vehicles, fit
from vrpce._engine.hybrid.tuning import Stage
from vrpce._model.measures import SHORTFALL, Measure


def first_plan(search: Search) -> Batches:
    """Insert every customer greedily and anneal briefly; under a tight fleet, pack."""
    elite, prepared = search.elite, search.prepared
    prices = {"cost" if COST in elite.objectives else "distance": 1.0}
    prices["delay"] = search.between(0.01, 3) * bool(
        {DELAY, LATE_STOPS, EXPECTED_LATE} & set(elite.objectives)
    )
    for z in {CHANGES, UNFAMILIAR} & set(elite.objectives):
        prices[PRICED[z]] = search.between(0.1, 100)
    search.watch(tuple(z for z in elite.objectives if z not in SHORTFALL) or (COST,))
    sub = search.subproblem(**prices, overload=100, warp=100, may_leave_out=prepared.may_leave_out)
    search.watch(elite.objectives)
    search.begin(sub, np.zeros(0, dtype=np.int16), also=prepared.servable)
    yield from search.cool(sub, 5 * min(search.customers, 250), 0.5, 0.05)
    while not len(elite.front.values):
        attempt: Batches = fit(search, search.tour(), None, {}, 5)
        if search.chance(search.tuning.restarts_packing):
            sub = search.subproblem(**prices, overload=100, warp=100, feasible=1, may_leave_out=0)
            search.begin(sub, search.tour())
            attempt = search.cool(sub, search.tuning.patience * search.customers, 2, 0.1)
        for _ in attempt:
            yield
            if len(elite.front.values):
                return


def lay_out_front(search: Search) -> Batches:
    """Much of a front's worth is in how cheap all its plans are, and one long descent sets that."""
    objectives, tuning = search.elite.objectives, search.tuning
    if search.counts_vehicles_first():
        yield from eject_vehicles(search, search.tuning.ejecting * search.budget)
    if len(objectives) == 2 and EXPECTED_LATE in objectives and set(SMOOTH) & set(objectives):
        yield from _from_paper_to_road(search, next(z for z in objectives if z in SMOOTH))
        return
    yield from _sweep(search, 3, tuning.outline, {"distance": 1.0})
    cheap = any(z in SMOOTH for z in objectives) or (WAITING in objectives and timed(search))
    if len(objectives) != 2 or not cheap:
        return
    until = min(0.02 * search.budget, 0.1 * _opening_steps(search))
    while search.steps < until:
        yield from refine(search)
        yield
    front = front_of(search)
    given = pick_prices(search, front.values, tuning.middle_tilt)
    given |= {BOUNDS[z]: front.values[:, z].max() for z in timed(search)}
    sub = search.subproblem(**given | ({} if given.get("waiting") else {"patience": 0}))
    anchor = front.take(ranked(front.values, sub)[:1])
    if sub.waiting:
        hold_fleet(search, sub, anchor)
    steps = min(
        tuning.middle.share / (2 if timed(search) else 1) * search.budget, _opening_steps(search)
    )
    yield from descend(
        search, sub, anchor.tours[0], min(steps, longest_descent(search, sub)), tuning.middle.hot
    )
    yield from _sweep(search, 24, tuning.sweep, pick_prices(search, front.values, 1))
    if all(z in PRICED for z in objectives) and (middle := search.best()):
        for tilts in tuning.tilts:
            yield from _tilt(search, middle, [pick_prices(search, front.values, t) for t in tilts])


def _opening_steps(search: Search) -> int:
    tuning = search.tuning
    return max(tuning.opening_steps, tuning.opening_steps_a_customer * search.customers)


def _from_paper_to_road(search: Search, smooth: Measure) -> Batches:
    """The cheapest plan that is on time on paper, and then ever more reliable ones."""
    tuning, plan = search.tuning, front_of(search).take([-1])
    on_paper = {PRICED[smooth]: 1.0, "late_stops": 20.0, "delay": 1.0}
    stages = [(on_paper, tuning.on_paper.share, tuning.on_paper.hot)]
    stages += [(reliable_prices(search, smooth, r), s, h) for r, s, h in tuning.towards_reliable]
    for prices, share, heat in stages:
        sub = search.subproblem(**prices, patience=0)
        steps = min(
            share * min(search.budget, 4 * _opening_steps(search)), longest_descent(search, sub)
        )
        yield from descend(search, sub, plan.tours[0], steps, heat)
        plan = search.best() or plan


def _tilt(search: Search, plan: Plans, stages: list[dict[str, float]]) -> Batches:
    """Take a plan to one end of the front, under one set of prices after another."""
    tuning = search.tuning
    for prices in stages:
        sub = search.subproblem(**prices, feasible=0.8)
        search.begin(sub, plan.tours[0])
        steps = min(1.6 * tuning.brief * search.customers, tuning.tilting.share * search.budget)
        yield from search.cool(sub, steps, tuning.tilting.hot, tuning.cold)
        plan = search.best() or plan


def _sweep(search: Search, stages: int, whole: Stage, prices: dict[str, float]) -> Batches:
    """Take the latest plan in stages to the early end, so that each inherits from the last."""
    steps = min(24 * search.customers, whole.share * search.budget / stages)
    for z in timed(search):
        front, tick = front_of(search), search.scales.tick
        plan = front.take([front.values[:, z].argmax()])
        end = max(search.elite.bounds[z], 0.7 * front.values[:, z].min())
        for left in range(stages, 0, -1):
            time = plan.values[0, z]
            if time < end + tick / 2:
                break
            limit = {BOUNDS[z]: max(end, time - tick * math.ceil((time - end) / left / tick))}
            sub = search.subproblem(**prices | limit, warp=100, may_leave_out=0, feasible=0.9)
            search.begin(sub, plan.tours[0])
            yield from search.cool(sub, steps, whole.hot, whole.hot / 10)
            if not (found := search.best()):
                break
            plan = found
            search.runners_up.append(found)
