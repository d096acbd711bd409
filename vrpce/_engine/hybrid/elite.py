"""What all searches have found: the front, and the runners-up that keep learning varied."""

from collections.abc import Sequence
from functools import cache
from itertools import combinations

import numpy as np

from vrpce._engine.elite import Plans, join, unpack
from vrpce._engine.hybrid.search_data import Prepared, node_count
from vrpce._engine.hybrid.steps.candidates import PER_PRIORITY
from vrpce._engine.route_service.service import risk_guide
from vrpce._model.arrays import Floats
from vrpce._model.bounds import is_proven_best, lower_bounds
from vrpce._model.front import front_rows, normalised
from vrpce._model.instance import Instance, hour_length
from vrpce._model.measures import MEASURES, SHORTFALL, FleetMeasure, Measure, Objective
from vrpce._model.objectives import rounded
from vrpce._model.plan import Plan, route_rows, vehicle_numbers, with_measures
from vrpce._model.result import Result

MAX_PLANS = 1000  # a front is thinned to this once it has grown by half as much again
MAX_RUNNERS_UP = 64

Focus = tuple[Measure, ...]


class Elite:
    """Searches only read it; it changes while they pause."""

    def __init__(self, origin: Result, prepared: Prepared) -> None:
        instance, scales, stops = origin.instance, prepared.scales, prepared.rules.stops
        self.objectives, self._instance = origin.objectives, instance
        self.bounds = np.array([bound.value for bound in lower_bounds(instance)])
        if instance.allow_unserved and set(SHORTFALL) & set(self.objectives):
            self.bounds[:] = 0
        # Of plans that tie on the chosen objectives, a manager wants the cheap and punctual one.
        self.tie_break = np.zeros(len(MEASURES))
        self.tie_break[[Objective.VEHICLES, Objective.DELAY]] = 1, 0.3 / scales.time
        self.tie_break[FleetMeasure.COST] = 1 / scales.cost
        self.tie_break[list(SHORTFALL)] = 100
        hopeless = ~prepared.servable & (stops["prize"] == 0)
        hopeless[: prepared.first_customer] = False
        self._hopeless = len(set(prepared.numbering.rows[hopeless]))
        width = 2 * instance.customers
        if not prepared.classic:
            width = node_count(prepared.rules) + len(prepared.rules.kind_of)
        none = Plans(np.zeros((0, len(MEASURES))), np.zeros((0, width), dtype=np.int16))
        self.front = self.runners_up = none
        self._views: dict[Focus, list[int]] = {}
        self.on_paper = none  # the cheapest plan with no late stop, where the risk is an objective
        self.half_hour = hour_length(instance) / 2
        earlier = [*origin.plans, *filter(None, [origin._on_paper])]
        given = unpack(
            [with_measures(p, self.objectives) for p in earlier], none, named=not prepared.classic
        )
        np.nan_to_num(given.values, copy=False)
        if earlier and FleetMeasure.EXPECTED_LATE in self.objectives:
            given.values[:, FleetMeasure.EXPECTED_LATE] = _risk_guides(instance, earlier)
        for tour in given.tours:
            tour[:] = prepared.numbering.of_tour(tour)
        self._promised = given.values[:, self.objectives]
        self.absorb([given], [])

    def absorb(self, candidates: Sequence[Plans], runners_up: Sequence[Plans]) -> None:
        if FleetMeasure.EXPECTED_LATE in self.objectives:
            self.on_paper = _cheapest_on_time(join(self.on_paper, *candidates, *runners_up))
        if runners_up:
            self.runners_up = join(*runners_up, self.runners_up).take(slice(MAX_RUNNERS_UP))
        if any(len(part.values) for part in candidates):
            plans = join(self.front, *candidates)
            self.front = plans.take(self._best_rows(plans.values, self.objectives))
            self._views = {}
            if len(self.front.values) > max(MAX_PLANS, len(self._promised)) + MAX_PLANS // 2:
                self.thin()

    def rows_on(self, focus: Focus) -> list[int]:
        """The rows of the front that are also best on these objectives alone, sorted by them."""
        if focus not in self._views:
            self._views[focus] = self._best_rows(self.front.values, focus)
        return self._views[focus]

    def is_ideal(self, focus: Focus) -> bool:
        """Whether one plan meets the lower bounds of all these objectives."""
        rows = self.rows_on(focus)
        return len(rows) == 1 and is_proven_best(self._instance, self.front.values[rows[0]], focus)

    def shortfall(self, focus: Focus) -> float:
        """What the best plans leave out, as one number; -1 where that is one of the objectives."""
        values = self.front.values[self.rows_on(focus)]
        if set(SHORTFALL) & set(focus):
            return -1
        return float(min(values[:, SHORTFALL] @ [PER_PRIORITY, 1], default=np.inf))

    def leaves_out(self, focus: Focus) -> bool:
        """Whether a search on these objectives has to choose which required stops to serve."""
        unserved = self.front.values[self.rows_on(focus)[:1], FleetMeasure.UNSERVED]
        wanting = not len(unserved) or unserved[0] > self._hopeless
        return self._instance.allow_unserved and bool(wanting or set(SHORTFALL) & set(focus))

    def thin(self) -> None:
        """Keep each pair's own front, what the run started with, and an even spread of the rest."""
        points = rounded(self.front.values[:, self.objectives])
        kept = np.zeros(len(points), dtype=bool)
        for pair in combinations(self.objectives, 2):
            rows = np.array(self.rows_on(pair))
            kept[rows[np.linspace(0, len(rows) - 1, MAX_PLANS // 4).astype(int)]] = True
        for promised in self._promised:
            covers = (points <= promised).all(axis=1)
            kept[covers.argmax()] |= not (covers & kept).any()
        self.front, self._views = self.front.take(_spread(normalised(points), kept)), {}

    def _best_rows(self, values: Floats, focus: Focus) -> list[int]:
        order = np.argsort(values @ self.tie_break, kind="stable")
        return order[front_rows(rounded(values[order]), focus)].tolist()


def _risk_guides(instance: Instance, plans: Sequence[Plan]) -> list[float]:
    """A search compares plans by the guide, so those that it starts from need theirs."""
    guide = cache(risk_guide(instance).evaluate)
    routes = (zip(vehicle_numbers(plan), route_rows(plan), strict=True) for plan in plans)
    return [sum(guide(n, tuple(rows))["expected_late"] for n, rows in each) for each in routes]


def _cheapest_on_time(plans: Plans) -> Plans:
    plans = plans.take(plans.values[:, FleetMeasure.LATE_STOPS] < 0.5)
    order = np.lexsort(plans.values[:, [FleetMeasure.COST, *reversed(SHORTFALL)]].T)
    return plans.take(order[:1])


def _spread(points: Floats, kept: np.ndarray) -> np.ndarray:
    """Fill `kept` up to `MAX_PLANS` with one point from each cell of ever finer grids."""
    for cells in 2 ** np.arange(1, 12):
        _, firsts = np.unique((points * cells).astype(int), axis=0, return_index=True)
        new = firsts[~kept[firsts]]
        room = max(0, MAX_PLANS - kept.sum())
        kept[new[np.linspace(0, len(new) - 1, min(room, len(new))).astype(int)]] = True
        if room <= len(new):
            break
    return kept
