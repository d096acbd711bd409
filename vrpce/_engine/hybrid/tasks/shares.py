"""How a search divides its steps among pairs of objectives and kinds of search."""

from collections import Counter
from collections.abc import Callable
from functools import partial
from itertools import combinations

from vrpce._engine.hybrid.elite import Focus
from vrpce._engine.hybrid.search import BATCH, Batches, Search
from vrpce._engine.hybrid.tasks.decomposition import (
    DELAY,
    DISTANCE,
    MAKESPAN,
    SMOOTH,
    VEHICLES,
    WAITING,
)
from vrpce._engine.hybrid.tasks.descents import converge, explore, refine, roam, tidy
from vrpce._engine.hybrid.tasks.learning import recombine, spread
from vrpce._engine.hybrid.tasks.opening import first_plan, lay_out_front
from vrpce._engine.hybrid.tasks.packing import drop_vehicle, serve_more, squeeze
from vrpce._model.arrays import Floats
from vrpce._model.measures import SHORTFALL, Measure, Objective

Task = Callable[[Search], Batches]
Shares = dict[tuple[Focus, Task], float]

_TASKS: tuple[Task, ...] = (refine, explore, recombine, drop_vehicle, squeeze, tidy)

# Percent of a pair's steps for each task. Vehicles and waiting turn on packing the day.
_SHARES: dict[tuple[Objective, ...], tuple[int, ...]] = {
    (VEHICLES, DISTANCE): (5, 45, 40, 10, 0, 0),
    (VEHICLES, MAKESPAN): (0, 0, 0, 15, 80, 5),
    (VEHICLES, WAITING): (20, 20, 10, 50, 0, 0),
    (VEHICLES, DELAY): (20, 20, 10, 50, 0, 0),
    (DISTANCE, MAKESPAN): (15, 30, 45, 4, 6, 0),
    (DISTANCE, WAITING): (35, 25, 25, 15, 0, 0),
    (DISTANCE, DELAY): (15, 40, 40, 5, 0, 0),
    (MAKESPAN, WAITING): (30, 20, 15, 5, 30, 0),
    (MAKESPAN, DELAY): (40, 30, 20, 0, 10, 0),
    (WAITING, DELAY): (20, 40, 25, 15, 0, 0),
    # One objective, or two that are searched alike.
    (VEHICLES,): (5, 0, 0, 90, 0, 5),
    (DISTANCE,): (15, 40, 40, 5, 0, 0),
    (MAKESPAN,): (20, 10, 10, 0, 60, 0),
    (WAITING,): (30, 30, 20, 20, 0, 0),
    (DELAY,): (30, 40, 30, 0, 0, 0),
}
_ROAMING = 15  # for each pair, where more than two objectives leave an inside to fill
_SPREADING = 6  # a fifth of that where plans seldom share routes, or there is one plan
_SERVING = 5  # while stops are left out that might fit


def run_tasks(search: Search, near: Floats | None) -> Batches:
    """One task after another. It ends only once a plan meets all lower bounds."""
    elite = search.elite
    if not len(elite.front.values):
        yield from first_plan(search)
    if near is None:
        for _ in lay_out_front(search):
            yield
            if elite.is_ideal(elite.objectives):
                break
    spent: Counter[tuple[Focus, Task]] = Counter()
    around: Shares = {(elite.objectives, partial(roam, near=near)): 1}
    while not elite.is_ideal(elite.objectives):
        shares = _shares(search) if near is None else around
        # The task that is furthest behind its share; the noise keeps searches out of step.
        noise = 20 * search.customers
        due = {key: (spent[key] + noise * search.rng.random()) / shares[key] for key in shares}
        focus, task = min(due, key=due.__getitem__)
        if (focus, converge) in shares and not spent[focus, converge]:
            task = converge
        search.watch(focus)
        spent[focus, task] += BATCH  # even if there turns out to be nothing to do
        for _ in task(search):
            spent[focus, task] += BATCH
            yield
            if elite.is_ideal(focus):
                break
    search.watch(elite.objectives)
    yield from tidy(search)


def _shares(search: Search) -> Shares:
    elite = search.elite
    ordered = sorted(elite.objectives)
    pairs = [
        pair for pair in combinations(ordered, min(2, len(ordered))) if not elite.is_ideal(pair)
    ]
    idle = set()
    if elite.front.values[:, VEHICLES].min() <= elite.bounds[VEHICLES]:
        idle.add(drop_vehicle)
    if search.steps > 0.75 * search.budget:
        idle.add(explore)  # too little is left to cool down in
    shares: Shares = {
        (pair, task): share
        for pair in pairs
        for task, share in zip(_TASKS, _SHARES[_alike(pair)], strict=True)
        if share and task not in idle
    }
    if len(ordered) == 1 and ordered[0] in SMOOTH:
        shares = {(pairs[0], converge): 65, (pairs[0], recombine): 35}
    if len(ordered) > 2:
        shares[elite.objectives, roam] = _ROAMING * max(1, len(pairs))
    for pair in pairs:
        if search.alpha and search.tuning.inherits:
            shares[pair, spread] = _SPREADING / (5 if WAITING in pair or len(pair) == 1 else 1)
        if elite.leaves_out(pair) and not set(SHORTFALL) & set(pair):
            shares[pair, serve_more] = _SERVING
    return shares


def _alike(focus: Focus) -> tuple[Objective, ...]:
    """The paper's objectives that are searched as these are."""

    def like(z: Measure) -> Objective:
        if isinstance(z, Objective):
            return z
        return DISTANCE if z in SMOOTH else MAKESPAN if z.is_largest else DELAY

    return tuple(sorted({like(z) for z in focus}))
