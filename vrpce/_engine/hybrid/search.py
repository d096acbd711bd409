"""One thread's worth of search: its plan, its transition matrix and what it has found."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from vrpce._engine.elite import Plans
from vrpce._engine.hybrid.elite import Elite, Focus
from vrpce._engine.hybrid.numbering import COPIED
from vrpce._engine.hybrid.plan.paths import link_path
from vrpce._engine.hybrid.plan.routes import NEVER, blank_routes
from vrpce._engine.hybrid.plan.scratch import Scratch
from vrpce._engine.hybrid.plan.subproblem import PRICED, Subproblem
from vrpce._engine.hybrid.search_data import Prepared
from vrpce._engine.hybrid.steps.anneal import Best, Cooling, Start, State, anneal, begin
from vrpce._engine.hybrid.steps.candidates import CAPACITY, COLUMNS, Candidates, Criteria
from vrpce._engine.hybrid.steps.editing import write_tour
from vrpce._engine.hybrid.steps.inheritance import Group, inherit
from vrpce._engine.hybrid.tuning import FOR_WAITING, USUAL, WITH_BREAKS
from vrpce._engine.problem import FAR
from vrpce._engine.records import new_record, new_records
from vrpce._engine.references import by_reference
from vrpce._engine.route_service.rules import for_one_thread
from vrpce._engine.transitions import SparseTransitions
from vrpce._model.arrays import Flags, Tour
from vrpce._model.measures import SHORTFALL, FleetMeasure, Objective
from vrpce._model.objectives import MAX_OBJECTIVES

BATCH = 500  # steps between two looks at the clock

# Work that pauses after each batch, so that searches can meet and a run can stop.
Batches = Iterator[None]


class Search:
    def __init__(self, prepared: Prepared, elite: Elite, seed: Sequence[int], alpha: float) -> None:
        self._routes = by_reference(blank_routes(prepared))
        prepared = prepared._replace(
            rules=for_one_thread(prepared.rules), data=by_reference(prepared.data)
        )
        self.prepared, self.problem, self.scales = prepared, prepared.problem, prepared.scales
        self.tuning, self.first = prepared.tuning, prepared.first_customer
        self._top_priority = prepared.rules.stops["priority"].max()
        self._has_prizes = prepared.rules.stops["prize"].any()
        self.customers = len(self.problem.demand) - self.first
        self.elite, self.rng, self.alpha = elite, np.random.default_rng(seed), float(alpha)
        self.steps = 0
        self.budget = float(10 * BATCH)  # the steps that it is expected to take in all
        # On overload and time warp, as its last long descent needed them. Starting lower, a search
        # would first wreck its plan to save a route.
        self.penalties = np.zeros(2)
        self.runners_up: list[Plans] = []
        self.transitions = SparseTransitions(self.first + self.customers)
        self._found: list[Plans] = []
        tours = np.zeros((CAPACITY, elite.front.tours.shape[1]), dtype=np.int16)
        self._state = State(
            new_record(Scratch, rng=self.rng.integers(2**62)),
            Best(np.zeros(COLUMNS + 1), np.zeros_like(tours[0])),
            Candidates(
                np.zeros((0, 6)), np.zeros((CAPACITY, COLUMNS)), tours, new_record(Criteria)
            ),
        )
        self._state.scratch.absence[np.flatnonzero(~prepared.servable)] = -1
        link_path(prepared.data, prepared.rules, self._routes, self._state.scratch)
        self.watch(elite.objectives)

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def between(self, low: float, high: float) -> float:
        """A random number whose logarithm is uniform."""
        return math.exp(self.rng.uniform(math.log(low), math.log(high)))

    def afford(self, steps: float) -> float:
        """`steps`, or fewer: early in a run, so that the front fills, and late, to end in time."""
        early, late = max(5 * self.customers, 2 * self.steps), self.budget - self.steps
        return min(steps, early, max(4 * BATCH, late))

    def subproblem(self, **given: float) -> Subproblem:
        """`given` has prices per typical leg, bounds, and whatever else differs from the usual."""
        problem, rules, tuning = self.problem, self.prepared.rules, self.tuning
        stops, trades_stops = len(rules.stops), bool(set(SHORTFALL) & set(self.focus))
        by_time = given.get("waiting") or given.get("duration")
        fields = USUAL | {"closing": problem.closing, "fleet": problem.fleet}
        fields |= {"longest_day": FAR, "longest_week": FAR, "removed": tuning.removed}
        fields["wide"] = 1 if stops <= tuning.few_stops else 0.3 * tuning.few_stops / stops
        if given.get("waiting") or (by_time and self.prepared.classic):
            fields["wide"] = 1
        fields["wide"] *= stops <= COPIED
        fields["changes_of_vehicle"] = 0.2 * (len(rules.kinds) > 1)
        fields["openings"] = tuning.prize_openings if self._has_prizes else tuning.openings
        # Putting a stop back only adds to the other prices. A near miss may still enter a front.
        fields["patience"] = NEVER if by_time else 0.5 * (len(self.focus) > 1)
        if "may_leave_out" not in given and self.elite.leaves_out(self.focus):
            fields["may_leave_out"] = trades_stops or self.chance(0.8)
        # Not where other times hang on the breaks, or where a stop that only seems to fit would
        # stand in for one that does.
        timed_by_breaks = (
            rules.policy.weighs_risk or rules.policy.pairs or rules.policy.exact_starts
        )
        is_choosy = fields.get("may_leave_out") or given.get("may_leave_out")
        if rules.kinds["breaks"].any() and not (timed_by_breaks or is_choosy or by_time):
            fields |= WITH_BREAKS
            fields["rough"] *= self.budget > tuning.rough_from * self.customers
        fields |= (FOR_WAITING if given.get("waiting", 0) > 0.3 else {}) | given
        for measure, name in PRICED.items():
            fields[name] = fields.get(name, 0) / self.scales.of_measures[measure]
        fleets = self.elite.front.values[:, Objective.VEHICLES]
        if fields["overlap"]:
            # The stops' variance is 1, so that of one vehicle's is about 1 over their number.
            share = self.between(*tuning.compactness) * fleets.max(initial=1)
            fields["compactness"] = fields["overlap"] * share
        if self.counts_vehicles_first() and len(fleets):
            fields["fleet"] = min(fields["fleet"], max(1, fleets.min()))
            fields["vehicles"] = -fields["cost"] * self.prepared.fixed_cost
        if not trades_stops:
            fields |= {"unserved": tuning.left_out, "lost_priority": tuning.left_out * stops}
        if fields.get("may_leave_out"):
            # Leaving a stop out is always possible, so no limit need ever be broken.
            worth = 1 + fields["unserved"] + fields["lost_priority"] * self._top_priority
            penalties = ("overload", "warp", "least_overload", "least_warp")
            fields |= dict.fromkeys(penalties, 1e8 * worth) | {"adapt": 1}
        for name in ("duration", "warp", "least_warp"):
            fields[name] = fields.get(name, 0) / self.scales.time
        sub: Subproblem = new_record(Subproblem, **fields)
        if sub.adapt > 1:
            sub.overload, sub.warp = np.maximum([sub.overload, sub.warp], self.penalties)
        return sub

    def counts_vehicles_first(self) -> bool:
        """Whether the cheapest plan is the best of those with the fewest vehicles."""
        is_whole = not self.elite.leaves_out(self.focus) and not self._has_prizes
        return self.focus == (FleetMeasure.COST,) and self.prepared.fixed_cost > 0 and is_whole

    def forget_absences(self) -> None:
        np.minimum(self._state.scratch.absence, 0, out=self._state.scratch.absence)

    def watch(self, focus: Focus) -> None:
        """From now on keep the plans that improve the elite on the objectives in `focus`."""
        self._set_aside()
        self.focus, elite, candidates = focus, self.elite, self._state.candidates
        values, criteria = elite.front.values[elite.rows_on(focus)], candidates.criteria
        chosen = (focus + focus[-1:] * MAX_OBJECTIVES)[:MAX_OBJECTIVES]
        criteria.chosen[:] = chosen
        criteria.tie_break, criteria.largest = elite.tie_break, any(z.is_largest for z in focus)
        criteria.shortfall = elite.shortfall(focus)
        points = np.full((CAPACITY + len(values), 6), np.inf)
        points[CAPACITY:] = np.column_stack([values[:, chosen], values @ elite.tie_break])
        self._state = self._state._replace(candidates=candidates._replace(points=points))

    def hand_over(self) -> tuple[list[Plans], list[Plans]]:
        """The candidates and the runners-up since the last call."""
        self._set_aside()
        both = self._found, self.runners_up
        self._found, self.runners_up = [], []
        return both

    def begin(
        self, sub: Subproblem, tour: Tour, region: Flags | None = None, also: Flags | None = None
    ) -> None:
        """Start from `tour`, with all that must be served and those in `also`.

        Ruins will keep to the customers in `region`.
        """
        prepared, scratch = self.prepared, self._state.scratch
        seeds = self.first + np.arange(self.customers) if region is None else region.nonzero()[0]
        scratch.seeds[: len(seeds)], scratch.seeds_count = seeds, len(seeds)
        wanted = prepared.rules.stops["compulsory"] > 0
        wanted = wanted if also is None else wanted | also
        tour = np.concatenate([prepared.locked, tour, [0]], dtype=np.int16)
        begin(prepared.data, prepared.rules, self._routes, self._state, sub, Start(tour, wanted))

    def served(self, tour: Tour) -> Flags:
        """The customers in `tour`, as a mask of all stops."""
        mask = np.zeros(self.first + self.customers, dtype=bool)
        orders = self.prepared.rules.stops["first_day"]
        mask[orders[tour[tour > 0]]] = True
        return mask[orders]

    def cool(self, sub: Subproblem, steps: float, hot: float, cold: float) -> Batches:
        """Anneal for about `steps` steps. Temperatures are in typical legs."""
        batches = max(1, math.ceil(steps / BATCH))
        for before, after in pairwise(np.geomspace(hot, cold, 1 + batches).tolist()):
            self.batch(sub, before, after)
            yield

    def batch(self, sub: Subproblem, hot: float, cold: float) -> None:
        hot, cold = self.tuning.heat * hot, self.tuning.heat * cold
        if sub.may_leave_out and not sub.ejects and not set(SHORTFALL) & set(self.focus):
            sub.bulk_left_out = self.tuning.room * hot
        anneal(
            self.prepared.data,
            self.prepared.rules,
            self._routes,
            self._state,
            sub,
            Cooling(BATCH, hot, cold),
        )
        self.steps += BATCH
        if self._state.candidates.criteria.used == CAPACITY:
            self._set_aside()

    def inherit(self, sub: Subproblem, teachers: Tour) -> None:
        """Take over the groups of routes of `teachers` that are cheaper under `sub`."""
        groups = new_records(Group, len(self.prepared.rules.kind_of))
        inherit(self.prepared.rules, self._routes, self._state, sub, teachers, groups)
        if self._state.candidates.criteria.used == CAPACITY:
            self._set_aside()

    def best(self) -> Plans | None:
        """The cheapest plan within the subproblem's bounds since `begin`."""
        values, tour = self._state.best
        found = values[-1] < np.inf
        return Plans(values[None, :-1].copy(), tour[None].copy()) if found else None

    def first_return(self) -> float:
        """When the first vehicle of the plan as it stands is back."""
        routes = self._routes.totals[: self._routes.fleet.open]
        return float(routes["makespan"][routes["size"] > 0].min(initial=np.inf))

    def tour(self) -> Tour:
        """The plan as it stands, feasible or not."""
        tour = np.zeros_like(self._state.best.tour)
        write_tour(self._routes, tour)
        return tour

    def _set_aside(self) -> None:
        points, values, tours, criteria = self._state.candidates
        if criteria.used:
            alive = np.flatnonzero(points[: criteria.used, 0] < np.inf)
            self._found.append(Plans(values, tours).take(alive))
        criteria.used = criteria.rival = 0
        points[:CAPACITY] = np.inf
