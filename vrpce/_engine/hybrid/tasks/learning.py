"""The cross-entropy step: the elite teaches where a plan is doubtful, and what to try there."""

import numpy as np

from vrpce._engine.hybrid.search import BATCH, Batches, Search
from vrpce._engine.hybrid.tasks.decomposition import pick_region, pick_target, ranked
from vrpce._model.arrays import Flags, Tour
from vrpce._model.tour import trimmed

_FORBIDDEN = 1e6  # a penalty that no gain outweighs


def recombine(search: Search) -> Batches:
    """Where a plan's arcs are rare in the elite, try a teacher's routes, and search there.

    Keeping to a region means that a gain there is not lost among losses elsewhere. With an α of 0
    nothing is learnt: any region of the plan itself is searched.
    """
    sub, anchor = pick_target(search)
    pool, ours = search.elite.runners_up, anchor.tours[0]
    teachers = pool.tours[ranked(pool.values, sub)[: search.tuning.teachers]]
    if len(teachers):
        search.transitions.learn(teachers, search.alpha)
    doubt = 1.01 - search.transitions.of_tour(ours)
    region, proposal = pick_region(search, doubt**2), ours
    if len(teachers) and search.chance(search.alpha / 2):
        proposal = _graft(ours, search.rng.choice(teachers), region)
        region |= _successors(proposal, len(doubt)) != _successors(ours, len(doubt))
        if search.chance(0.7):
            # Otherwise the stops that neither part brought would often get a route of their own.
            sub.fleet = min(sub.fleet, max(1, int((proposal == 0).sum()) - 1))
    # The search is brief and cool, so it could not win feasibility back.
    sub.warp, sub.feasible = max(sub.warp, 60 / search.scales.time), max(sub.feasible, 0.8)
    search.begin(sub, proposal, region, also=search.served(ours))
    steps = search.afford(min(region.sum(), 250) * search.between(15, 100))
    yield from search.cool(
        sub, steps, search.between(*search.tuning.recombining), search.tuning.cold
    )


def spread(search: Search) -> Batches:
    """Pass what one plan of the elite has gained on to others, at no cost in annealing."""
    front, pool, rng = search.elite.front.tours, search.elite.runners_up.tours, search.rng
    for _ in range(2):
        for _ in range(4):  # which take about as long as a batch of steps
            sub, anchor = pick_target(search)
            sub.overload = sub.warp = _FORBIDDEN
            search.begin(sub, anchor.tours[0])
            for tours, count in ((front, 20), (pool, 10)):
                search.inherit(sub, tours[rng.permutation(len(tours))[:count]])
        search.steps += BATCH
        yield


def _graft(ours: Tour, theirs: Tour, region: Flags) -> Tour:
    """Their routes around `region`, and what is left of our other routes."""
    ours, theirs = trimmed(ours), trimmed(theirs)
    # Going to and fro finds two sets of routes that serve nearly the same stops.
    for tour in (ours, theirs, ours, theirs):
        taken = tour[_mostly_in(tour, region)]
        region = np.zeros_like(region)
        region[taken[taken > 0]] = True
    rest = ours[~_mostly_in(ours, region) & ~region[ours.clip(0)]]
    return np.concatenate([taken, rest, [0]], dtype=np.int16)


def _mostly_in(tour: Tour, region: Flags) -> Flags:
    """For each entry of `tour`, whether half of its route's stops are in `region`."""
    route = np.cumsum(tour == 0) - (tour == 0)
    inside = np.bincount(route, region[tour.clip(0)])
    return (2 * inside >= np.bincount(route, tour > 0))[route]


def _successors(tour: Tour, stops: int) -> np.ndarray:
    """The customer who follows each, or else 0."""
    following, tour = np.zeros(stops, dtype=int), tour[tour >= 0]
    following[tour[:-1]] = tour[1:]
    following[0] = 0
    return following
