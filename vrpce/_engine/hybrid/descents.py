"""Ways to improve a front by annealing. Steps and temperatures scale with the instance."""

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.targets import (
    DELAY,
    FAINT,
    MAKESPAN,
    PRICED,
    VEHICLES,
    WAITING,
    earlier,
    front_of,
    hold_fleet,
    in_legs,
    pick_prices,
    pick_region,
    pick_target,
)
from vrpce._engine.hybrid.walker import Strides, Walker
from vrpce._model.arrays import Floats

COLD = 0.012
BRIEF = 40  # steps a customer


def refine(walker: Walker) -> Strides:
    """A brief, cool search from a plan of the front, which fills the front around it."""
    aim, anchor = pick_target(walker)
    walker.begin(aim, anchor.tours[0])
    steps = walker.afford(min(walker.customers, 250) * BRIEF * walker.between(0.4, 2.5))
    yield from walker.cool(aim, steps, walker.between(0.07, 0.4), COLD)


def explore(walker: Walker) -> Strides:
    """A long, hot search, which ends in a plan of another make for the others to learn from."""
    aim, anchor = pick_target(walker)
    walker.begin(aim, anchor.tours[0])
    fronts = len(walker.elite.objectives) - 1
    # Each closing time on a front needs a search of its own.
    share = (
        0.05
        / fronts
        * (0.3 if MAKESPAN in walker.focus and len(front_of(walker).values) > 3 else 1)
    )
    steps = max(share * walker.budget, min(300 * walker.customers, 3 * share * walker.budget))
    steps = min(steps, (30 if aim.waiting else 8) * walker.customers**2) * walker.between(0.6, 1.2)
    steps = walker.afford(steps)
    yield from walker.cool(aim, 0.2 * steps, 1, 0.4)
    walker.begin(aim, walker.tour())  # forgets the anchor
    yield from walker.cool(aim, 0.8 * steps, 0.4, COLD)
    _enter(walker)


def polish(walker: Walker, plan: Plans) -> Strides:
    """Make a plan that has just been packed into fewer vehicles or a shorter day cheap as well."""
    if any(z in PRICED for z in walker.focus):
        aim = walker.aim(**pick_prices(walker, front_of(walker).values), warp=100, feasible=0.9)
        if MAKESPAN in walker.focus:
            aim.closing = plan.values[0, MAKESPAN]
        hold_fleet(walker, aim, plan)
        walker.begin(aim, plan.tours[0])
        yield from walker.cool(aim, walker.afford(2 * BRIEF * walker.customers), 0.4, COLD)
        _enter(walker)


def tidy(walker: Walker) -> Strides:
    """Make a plan short and punctual without loss on the chosen objectives, to win a tie."""
    front = front_of(walker)
    plan = front.take([walker.rng.integers(len(front.values))])
    kept = {PRICED[z]: 30.0 for z in (WAITING, DELAY) if z in walker.focus}
    aim = walker.aim(**{"distance": 1.0, "delay": 0.3} | kept, warp=100, feasible=0.9)
    if VEHICLES in walker.focus:
        aim.fleet = plan.values[0, VEHICLES]
    if MAKESPAN in walker.focus:
        aim.closing = plan.values[0, MAKESPAN]
    walker.begin(aim, plan.tours[0])
    steps = min(2 * BRIEF * walker.customers, walker.budget - walker.steps)
    yield from walker.cool(aim, steps, 0.5, 0.02)


def roam(walker: Walker, near: Floats | None = None) -> Strides:
    """Search on any number of objectives, around any plan or around the values `near`."""
    front, focus = front_of(walker), list(walker.focus)
    spread = np.ptp(in_legs(walker, front.values), axis=0) + 1
    row = walker.rng.integers(len(front.values))
    if near is not None:
        apart = (in_legs(walker, front.values - near) / spread)[:, focus]
        row = walker.rng.choice(np.linalg.norm(apart, axis=1).argsort()[:5])
    values = front.values[row]
    prices = {PRICED[z]: walker.between(0.2, 5) / spread[z] for z in focus if z in PRICED}
    if near is not None and len(focus) == 2 and len(prices) == 2:
        prices = pick_prices(walker, front.values[max(0, row - 3) : row + 4])
    prices = prices or {"distance": 1.0}
    top = max(prices.values())
    aim = walker.aim(**{"distance": FAINT} | {name: price / top for name, price in prices.items()})
    if MAKESPAN in focus:
        aim.closing = earlier(walker, values[MAKESPAN]) if walker.chance(0.3) else values[MAKESPAN]
    if VEHICLES in focus or aim.waiting:
        hold_fleet(walker, aim, front.take([row]))
    walker.begin(aim, front.tours[row], pick_region(walker))
    steps = walker.afford(BRIEF * min(walker.customers, 250))
    yield from walker.cool(aim, steps, walker.between(0.1, 0.5), COLD)


def _enter(walker: Walker) -> None:
    if best := walker.best():
        walker.runners_up.append(best)
