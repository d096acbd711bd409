"""Doing without one more vehicle, finishing earlier or serving more: a search of its own.

Only feasibility counts here. The sum of the return times leads the way, since it measures the work
that falls after the last window opens, and that work decides how many vehicles a day needs.
"""

from collections.abc import Generator

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.plan.routes import NEVER
from vrpce._engine.hybrid.plan.subproblem import BOUNDS
from vrpce._engine.hybrid.search import Batches, Search
from vrpce._engine.hybrid.tasks.decomposition import (
    VEHICLES,
    WAITING,
    earlier,
    front_of,
    timed,
)
from vrpce._engine.hybrid.tasks.descents import polish
from vrpce._model.arrays import Flags, Tour
from vrpce._model.measures import Measure
from vrpce._model.tour import FIRST_VEHICLE, split_tour

_STYLE = {"overload": 2, "warp": 5, "longest": 7, "swaps": 0.3}


def drop_vehicle(search: Search) -> Batches:
    """Take routes from the plan with the fewest, for as long as that succeeds."""
    front = front_of(search)
    fleets = front.values[:, VEHICLES]
    plan, packed = front.take([search.rng.choice(np.flatnonzero(fleets == fleets.min()))]), None
    while (fleet := plan.values[0, VEHICLES] - 1) >= max(1, search.elite.bounds[VEHICLES]):
        tour, effort = _less_one_route(search, plan.tours[0]), search.between(0.5, 8)
        found = yield from fit(search, tour, _kept(search, plan), {VEHICLES: fleet}, effort)
        if not found:
            break
        plan = packed = found
        if VEHICLES not in search.focus and WAITING not in search.focus:
            break
    if packed:
        yield from polish(search, packed)


def eject_vehicles(search: Search, until: float) -> Batches:
    """Drop vehicles with no rule ever broken: stops push each other out until all have a place."""
    while search.steps < until:
        plan = front_of(search).take([0])
        fleet, wanted = plan.values[0, VEHICLES] - 1, _kept(search, plan)
        if fleet < max(1, search.elite.bounds[VEHICLES]):
            return
        given = {"distance": 1, "fleet": fleet, "patience": NEVER, "openings": 0}
        sub = search.subproblem(
            **given | search.tuning.for_ejecting, may_leave_out=True, ejects=True
        )
        search.forget_absences()
        search.begin(sub, _less_one_route(search, plan.tours[0]), also=wanted)
        for _ in search.cool(sub, min(until - search.steps, 0.5 * until), 1, 1):
            yield
            if (best := search.best()) and search.served(best.tours[0])[wanted].all():
                # The searches must meet before the front has it.
                while front_of(search).values[0, VEHICLES] > fleet and search.steps < until:
                    yield from polish(search, best, 0.05)
                break
            if front_of(search).values[0, VEHICLES] <= fleet:
                break


def serve_more(search: Search) -> Batches:
    """Pack one more of the stops that are left out into a plan, or now and then all of them."""
    front, stops = front_of(search), search.prepared.rules.stops
    plan = front.take([search.rng.integers(len(front.values))])
    wanted = _kept(search, plan)
    absent = np.flatnonzero(search.prepared.servable & ~wanted & (stops["prize"] == 0))
    if len(absent):
        everyone = len(absent) <= 5 and search.chance(0.3)
        wanted[absent if everyone else search.rng.choice(absent)] = True
        if found := (yield from fit(search, plan.tours[0], wanted, {}, search.between(0.1, 1))):
            yield from polish(search, found)


def squeeze(search: Search) -> Batches:
    """Take a plan of the front to an earlier finish or to fewer vehicles, as far as it goes."""
    front, bounds, tick = front_of(search), search.elite.bounds, search.scales.tick
    z = timed(search)[search.rng.integers(len(timed(search)))]
    times = front.values[:, z]
    if times.min() > bounds[z] and search.chance(0.3):
        yield from _reach_early_end(search, z, front.take([times.argmin()]))
        return
    limit = times.min() + tick * round(search.rng.random() * np.ptp(times) / tick)
    plan, packed = front.take([np.where(times <= limit, times, -1).argmax()]), None
    fewest = plan.values[0, VEHICLES] == front.values[:, VEHICLES].min()
    sooner = plan.values[0, z] > bounds[z] and (fewest or search.chance(0.5))
    limit = plan.values[0, z] if search.chance(0.5) else min(limit, times.max())
    while (
        plan.values[0, z] > bounds[z] + tick / 2
        if sooner
        else plan.values[0, VEHICLES] > max(1, bounds[VEHICLES])
    ):
        tour, fleet = plan.tours[0], plan.values[0, VEHICLES]
        if sooner:
            limit = earlier(search, z, plan.values[0, z])
        else:
            tour, fleet = _less_one_route(search, tour), fleet - 1
        within, effort = {VEHICLES: fleet, z: limit}, search.between(0.2, 2)
        if not (found := (yield from fit(search, tour, _kept(search, plan), within, effort))):
            break
        plan = packed = found
    if packed:
        yield from polish(search, packed)


def _reach_early_end(search: Search, z: Measure, plan: Plans) -> Batches:
    limit = search.elite.bounds[z]
    if search.chance(0.5) or not limit:
        limit = (
            earlier(search, z, plan.values[0, z])
            if limit
            else plan.values[0, z] * (1 - search.between(0.003, 0.3))
        )
    sub = search.subproblem(distance=1, warp=100, may_leave_out=0, **{BOUNDS[z]: limit})
    search.begin(sub, plan.tours[0])
    yield from search.cool(sub, search.afford(10 * search.customers), 0.3, 0.05)


def fit(
    search: Search, tour: Tour, wanted: Flags | None, within: dict[Measure, float], effort: float
) -> Generator[None, None, Plans | None]:
    """The first plan found `within` these bounds that also serves the `wanted`, if any."""
    bounds = {BOUNDS[z]: limit for z, limit in within.items()}
    tuning, duration = search.tuning, search.between(0.1, 0.3)
    given = {"distance": tuning.faint, "duration": duration, "may_leave_out": 0, "adapt": 1}
    sub = search.subproblem(**_STYLE | bounds | given)
    sub.adapt, sub.feasible = tuning.packing_adapt, tuning.packing_feasible
    if search.prepared.classic:
        sub.charged_until = max(0, sub.closing - 16 * search.scales.time)
    if within and len(search.focus) > 1 and VEHICLES not in search.focus:
        effort *= 0.4  # such a front gains more from many tries than from a stubborn one
    search.begin(sub, tour, also=wanted)
    for _ in search.cool(
        sub, search.afford(effort * search.tuning.patience * search.customers), 0.5, 0.15
    ):
        yield
        if search.best():
            break
    best = search.best()
    return best if best and (wanted is None or search.served(best.tours[0])[wanted].all()) else None


def _kept(search: Search, plan: Plans) -> Flags:
    """The required stops that `plan` serves."""
    return search.served(plan.tours[0]) & (search.prepared.rules.stops["prize"] == 0)


def _less_one_route(search: Search, tour: Tour) -> Tour:
    """Without one of its shorter routes, of a vehicle that has yet to leave."""
    routes, rules = split_tour(tour), search.prepared.rules
    stays = rules.kinds["has_left"][rules.kind_of[[max(0, FIRST_VEHICLE - r[0]) for r in routes]]]
    del routes[np.argmin([len(route) * search.between(1, 2) for route in routes] + 1e9 * stays)]
    return np.concatenate([*routes, tour[:0]])
