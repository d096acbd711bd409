"""What the local search looks up about an instance. All searches share it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.bits import Words
from vrpce._engine.elite import tour_ahead
from vrpce._engine.hybrid.neighbourhood import (
    BY_PLACE,
    Nodes,
    clustered_rows,
    neighbours,
    separation,
)
from vrpce._engine.hybrid.tuning import CLASSIC, FLEET, ORDERS, Tuning
from vrpce._engine.problem import Problem, to_problem
from vrpce._engine.records import new_records
from vrpce._engine.route_service.rules import Rules, Stop, renumbered_rules, to_rules
from vrpce._model.arrays import Flags, Floats, Ints, Records, Tour
from vrpce._model.instance import Instance, served_rows, vehicle_number
from vrpce._model.jobs import joint_jobs
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.obstacles import stop_obstacles
from vrpce._model.rules import fleet_rules
from vrpce._model.tour import renumbered

Singles = NDArray[np.float32]

LANES = 16


class Job(Stop, Protocol):
    """A job's first stop, with the times and amounts of all its stops added up."""

    size: int


class SearchData(NamedTuple):
    """A place is a stop's row, or one more for the open end of a route."""

    jobs: Records  # (stops,)
    inward: Singles  # (stops, 2, places): distance and time to a customer; if classic, from nodes
    outward: Words  # (stops, places): distance and time from a customer, two singles in a word
    neighbours: Nodes
    orders: Singles  # (orders, stops): ranks by which removed customers are put back


class Scales(NamedTuple):
    """Typical amounts. Every weight, penalty and temperature is a multiple of these."""

    distance: float  # of one leg
    time: float  # of one leg
    cost: float  # of one leg
    tick: float  # the step in which times are given
    of_measures: Floats  # one of the first three for each, or 1 for a count


class Prepared(NamedTuple):
    problem: Problem
    rules: Rules
    data: SearchData
    scales: Scales
    classic: bool  # whether the search can keep to the classic rules, which is faster
    with_hours: bool  # whether the objectives depend on when routes leave
    rows: Ints  # each stop's row in the instance: the search has a numbering of its own
    first_customer: int  # the depots and the stops that have been served come before it
    locked: Tour
    servable: Flags  # the customers for whom no obstacle is proven
    may_leave_out: bool  # required stops
    tuning: Tuning


def node_count(rules: Rules) -> int:
    """One node for each stop, vehicle and possible reload, and spare ones to fill vectors."""
    stops = len(rules.stops)
    reloads = stops if rules.kinds["reloads"].any() else 0
    return (stops + len(rules.kind_of) + reloads) // LANES * LANES + LANES


def prepare(instance: Instance, objectives: Sequence[Measure]) -> Prepared:
    problem, rules, chosen = to_problem(instance), to_rules(instance), set(objectives)
    with_hours = bool(chosen & {Objective.WAITING, FleetMeasure.HOURS, FleetMeasure.LONGEST_DAY})
    with_hours |= problem.just_in_time
    # Which stops are served is apart from how a route is driven.
    beyond = set(fleet_rules(instance)) - {"priorities", "prizes", "costs"}
    beyond -= set() if with_hours else {"the latest departure"}
    kind = rules.kinds[0]
    classic = not (
        beyond
        or len(rules.kinds) > 1
        or joint_jobs(instance)
        or any(kind[cost] for cost in ("fixed", "per_driving", "per_service", "per_hour"))
        or chosen & {FleetMeasure.HOURS, FleetMeasure.LONGEST_DAY, FleetMeasure.LATE_STOPS}
    )
    settled = [*range(instance.depots), *sorted(served_rows(instance))]
    servable = ~np.isin(np.arange(len(rules.stops)), settled)
    if instance.allow_unserved or instance.prize is not None:
        servable[np.array([fault.row for fault in stop_obstacles(instance)], dtype=int)] = False
    for job in map(list, joint_jobs(instance)):
        servable[job] = servable[job].all()
        rules.allowed[job] *= rules.allowed[job].all(axis=0)
    locked = (
        (vehicle_number(instance, vehicle), [instance.row(stop) for stop in route])
        for vehicle, route in instance.locked_routes.items()
    )
    rows = clustered_rows(problem, settled)
    rules = renumbered_rules(rules, rows)
    rules.kinds["set_back"] = 1
    by_stop = {n: part[rows] for n, part in problem._asdict().items() if np.ndim(part) == 1}
    problem = problem._replace(distance=rules.distance, travel_time=rules.travel_time, **by_stop)
    data = _lay_out(problem, rules, len(settled), classic)
    return Prepared(
        problem=problem,
        rules=rules,
        data=data,
        scales=_measure_scales(problem, rules, data, len(settled)),
        classic=classic,
        with_hours=with_hours,
        rows=rows,
        first_customer=len(settled),
        locked=renumbered(tour_ahead(instance, locked), rows.argsort()),
        servable=servable[rows],
        may_leave_out=instance.allow_unserved,
        tuning=CLASSIC if classic else FLEET,
    )


def _jobs(stops: Records) -> Records:
    jobs, firsts = new_records(Job, len(stops)), stops["first_of_job"]
    for name in stops.dtype.names:
        jobs[name] = stops[name]
    others = np.flatnonzero(firsts != np.arange(len(stops)))
    for name in ("service", "prize", "priority", "delivery", "pickup"):
        np.add.at(jobs[name], firsts[others], stops[name][others])
    for name in ("release", "compulsory"):
        np.maximum.at(jobs[name], firsts[others], stops[name][others])
    jobs["size"] = np.bincount(firsts, minlength=len(stops))
    return jobs


def _lay_out(problem: Problem, rules: Rules, first: int, classic: bool) -> SearchData:
    stops, depots = len(problem.demand), rules.policy.depots
    inward = np.zeros((stops, 2, node_count(rules) if classic else stops + 1), dtype=np.float32)
    outward = np.zeros((stops, stops + 1, 2), dtype=np.float32)
    for layer, matrix in enumerate((problem.distance, problem.travel_time)):
        outward[:, :stops, layer] = matrix
        inward[:, layer, :stops] = matrix.T
    if classic:
        inward[:, :, stops:] = inward[:, :, :1]
    layer = int(separation(problem) is not problem.distance)
    by_place = inward[:, layer, :stops] + outward[:, :stops, layer]
    home, demand = by_place[:depots].min(axis=0), problem.demand
    ready, due = problem.ready, problem.due
    keys = {"random": 0 * home, "heaviest": -demand, "farthest": -home, "nearest": home}
    keys |= {"tightest": due - ready, "last to open": -ready}
    ranks = [np.unique(keys[name], return_inverse=True)[1] / stops for name in ORDERS]
    return SearchData(
        jobs=_jobs(rules.stops),
        inward=inward,
        outward=outward.view(np.uint64).reshape(stops, stops + 1),
        neighbours=neighbours(problem, first, by_place),
        orders=np.repeat(ranks, list(ORDERS.values()), axis=0).astype(np.float32),
    )


def _measure_scales(problem: Problem, rules: Rules, data: SearchData, first: int) -> Scales:
    """A leg is typically a hop to a near neighbour, plus a share of the trip from a depot."""
    depots, kinds = rules.policy.depots, rules.kinds[rules.kind_of]
    customers = np.arange(first, len(problem.demand))[:, None]
    near = data.neighbours[BY_PLACE, first:, :10]

    def leg(matrix: Floats) -> float:
        return float(matrix[customers, near].mean() + 0.1 * matrix[:depots, depots:].min(0).mean())

    distance, time = leg(problem.distance), leg(problem.travel_time)
    costs = kinds["per_distance"] * distance + (kinds["per_driving"] + kinds["per_hour"]) * time
    cost = float(np.median(costs) or costs.mean() or 0.05 * kinds["fixed"].mean())
    time = time or 1.0
    steps = np.diff(np.unique(np.r_[0, problem.travel_time[:20].ravel(), problem.ready]))
    tick = float(steps.min(initial=time, where=steps > 1e-6 * time))
    by_unit = {"count": 1, "distance": distance or 1.0, "money": cost or 1.0}
    of_measures = np.array([by_unit.get(measure.unit, time) for measure in MEASURES])
    return Scales(by_unit["distance"], time, by_unit["money"], tick, of_measures)
