"""Ways to improve a front by annealing. Steps and temperatures scale with the instance."""

import math

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.plan.subproblem import BOUNDS, PRICED, Subproblem
from vrpce._engine.hybrid.search import BATCH, Batches, Search
from vrpce._engine.hybrid.tasks.decomposition import (
    SMOOTH,
    VEHICLES,
    earlier,
    front_of,
    hold_fleet,
    hold_times,
    in_legs,
    pick_prices,
    pick_region,
    pick_target,
    timed,
)
from vrpce._model.arrays import Floats, Tour
from vrpce._model.tour import split_tour


def refine(search: Search) -> Batches:
    """A brief, cool search from a plan of the front, which fills the front around it."""
    sub, anchor = pick_target(search)
    search.begin(sub, anchor.tours[0])
    # Any shorter, and choosing the search would take much of its time.
    steps = search.afford(
        min(max(search.customers, 150), 250) * search.tuning.brief * search.between(0.14, 0.9)
    )
    yield from search.cool(sub, steps, search.between(*search.tuning.refining), search.tuning.cold)


def explore(search: Search) -> Batches:
    """A long, hot search, which ends in a plan of another make for the others to learn from."""
    sub, anchor = pick_target(search)
    fronts = max(1, len(search.elite.objectives) - 1)
    # Each closing time on a front needs a search of its own.
    share = 0.05 / fronts * (0.3 if timed(search) and len(front_of(search).values) > 3 else 1)
    steps = max(share * search.budget, min(300 * search.customers, 3 * share * search.budget))
    steps = search.afford(min(steps, longest_descent(search, sub)) * search.between(0.6, 1.2))
    least, most = search.tuning.exploring
    most *= _cooled_in(steps, longest_descent(search, sub)) if search.tuning.one_descent else 1
    yield from descend(search, sub, anchor.tours[0], steps, search.between(least, most))


def converge(search: Search) -> Batches:
    """The same for one objective, where the best plan is worth most of the budget."""
    front = front_of(search)
    sub = search.subproblem(**pick_prices(search, front.values))
    steps, tuning = longest_descent(search, sub), search.tuning
    hot = _cooled_in(search.budget, steps)
    if not tuning.one_descent:
        steps = np.clip(search.budget / 6, steps / 4, steps)
        hot = tuning.hot * (3 if steps < search.budget / 3 else 1)
    elif not sub.waiting:
        # One long descent must also find the right number of routes, and pair their halves.
        sub.swaps, sub.openings = 0.3, 0.03
    if search.steps > 0.5 * min(steps, search.budget):
        afresh = search.budget - search.steps > 0.5 * steps
        hot = hot * search.between(*tuning.restarting) if afresh else search.between(0.05, 0.2)
    elif tuning.one_descent:
        # Long routes keep their shape at a heat that melts short ones.
        hot *= np.clip(search.customers / max(1, front.values[0, VEHICLES]) / 7, 1, 5)
    yield from descend(search, sub, front.tours[0], steps, hot)


def _cooled_in(steps: float, needed: float) -> float:
    """The share of the full heat that pays: more is wasted where there is no time to cool."""
    return min(1, max(0.35, math.sqrt(steps / needed)))


def longest_descent(search: Search, sub: Subproblem) -> float:
    """Beyond so many steps, several descents do better than one."""
    return (30 if sub.waiting else 8) * search.customers**2


def descend(search: Search, sub: Subproblem, tour: Tour, steps: float, hot: float) -> Batches:
    """One whole annealing from `tour`, of so many steps or as many as the run has left."""
    served, classic = tour[tour > 0], search.prepared.classic
    content = search.problem.demand[served].sum() if classic else len(served)
    sub.full = 1.05 * content / max(1, len(split_tour(tour)))
    # Where the load does not fill vehicles, a light route is no sign of waste.
    discounted = not classic or sub.full > 0.75 * search.problem.capacity
    discounted &= hot > 0.3 and not sub.may_leave_out
    per_route, for_vehicles = _price_of_a_route(search, sub) * (hot > 0.3), sub.vehicles
    search.begin(sub, tour)
    end, feasible, done, forgotten = search.steps + steps, sub.feasible, 0.0, False
    course, needed = np.log([hot, max(hot / 30, 0.02), 0.02]), []
    while done < 1:
        # The budget is known better as the run goes on, so the temperature follows it.
        done += (1 - done) * BATCH / max(BATCH, min(end, 0.98 * search.budget) - search.steps)
        early = max(0, 1 - (done / 0.6) ** 2)
        sub.discount = early * discounted * (not per_route)
        # A penalty that falls late undoes what it has won: routes close and open again.
        sub.feasible = feasible + (0.9 - feasible) * (1 - early)
        temperature = math.exp(np.interp(done, (0, 0.85, 1), course))
        sub.vehicles = for_vehicles + per_route * early * temperature
        search.batch(sub, temperature, temperature)
        needed.append((sub.overload, sub.warp))
        yield
        if done > 0.2 and not forgotten:
            forgotten = True
            search.begin(sub, search.tour())
    if sub.adapt > 1 and not sub.waiting and search.best():
        search.penalties = np.minimum(np.median(needed, axis=0), [30, 300 / search.scales.time])
    _enter(search)


def _price_of_a_route(search: Search, sub: Subproblem) -> float:
    """In temperatures. It is for the shortest plan on the fast path."""
    if not search.prepared.classic or len(search.focus) > 1 or sub.waiting or sub.may_leave_out:
        return 0.0
    problem, tuning = search.problem, search.tuning
    width = (np.minimum(problem.deadline, problem.closing) - problem.ready).mean() / problem.closing
    return float(np.interp(width, tuning.wide_windows, (0, tuning.per_route)))


def polish(search: Search, plan: Plans, effort: float = 2) -> Batches:
    """Make a plan that has just been packed into fewer vehicles or a shorter day cheap as well."""
    if any(z in PRICED for z in search.focus):
        sub = search.subproblem(
            **pick_prices(search, front_of(search).values), warp=100, feasible=0.9
        )
        hold_times(search, sub, plan)
        hold_fleet(search, sub, plan)
        search.begin(sub, plan.tours[0])
        yield from search.cool(
            sub,
            search.afford(effort * search.tuning.brief * search.customers),
            0.4,
            search.tuning.cold,
        )
        _enter(search)


def tidy(search: Search) -> Batches:
    """Make a plan short and punctual without loss on the chosen objectives, to win a tie."""
    front = front_of(search)
    plan = front.take([search.rng.integers(len(front.values))])
    kept = {PRICED[z]: 30.0 for z in search.focus if z in PRICED and z not in SMOOTH}
    sub = search.subproblem(**{"cost": 1.0, "delay": 0.3} | kept, warp=100, feasible=0.9)
    if VEHICLES in search.focus:
        sub.fleet = max(1, plan.values[0, VEHICLES])
    hold_times(search, sub, plan)
    search.begin(sub, plan.tours[0])
    steps = min(2 * search.tuning.brief * search.customers, search.budget - search.steps)
    yield from search.cool(sub, steps, 0.5, 0.02)


def roam(search: Search, near: Floats | None = None) -> Batches:
    """Search on any number of objectives, around any plan or around the values `near`."""
    front, focus = front_of(search), list(search.focus)
    spread = np.ptp(in_legs(search, front.values), axis=0) + 1
    row = search.rng.integers(len(front.values))
    if near is not None:
        apart = (in_legs(search, front.values - near) / spread)[:, focus]
        row = search.rng.choice(np.linalg.norm(apart, axis=1).argsort()[:5])
    values = front.values[row]
    prices = {PRICED[z]: search.between(0.2, 5) / spread[z] for z in focus if z in PRICED}
    if near is not None and len(focus) == 2 and len(prices) == 2:
        prices = pick_prices(search, front.values[max(0, row - 3) : row + 4])
    prices = prices or {"distance": 1.0}
    top = max(
        price / (30 if z.unit == "count" else 1)
        for z, name in PRICED.items()
        if (price := prices.get(name))
    )
    sub = search.subproblem(
        **{"distance": search.tuning.faint} | {name: price / top for name, price in prices.items()}
    )
    for z in timed(search):
        sub[BOUNDS[z]] = earlier(search, z, values[z]) if search.chance(0.3) else values[z]
    if VEHICLES in focus or sub.waiting:
        hold_fleet(search, sub, front.take([row]))
    search.begin(sub, front.tours[row], pick_region(search))
    steps = search.afford(search.tuning.brief * min(search.customers, 250))
    yield from search.cool(sub, steps, search.between(*search.tuning.roaming), search.tuning.cold)


def _enter(search: Search) -> None:
    if best := search.best():
        search.runners_up.append(best)
