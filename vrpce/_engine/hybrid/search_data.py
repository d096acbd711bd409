"""What the local search looks up about an instance. All searches share it."""

from collections.abc import Sequence
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from vrpce._engine.bits import Words
from vrpce._engine.elite import tour_ahead
from vrpce._engine.hybrid.neighbourhood import BY_PLACE, Nodes, neighbours, separation
from vrpce._engine.hybrid.numbering import COPIED, Numbering, numbering_of, renumbered_rules
from vrpce._engine.hybrid.tuning import CLASSIC, FLEET, ORDERS, SHIPMENTS, Tuning
from vrpce._engine.problem import Problem, to_problem
from vrpce._engine.records import new_records
from vrpce._engine.route_service.rules import Rules, Stop, to_rules
from vrpce._model.arrays import Flags, Floats, Ints, Records, Tour
from vrpce._model.instance import Instance, served_rows, vehicle_number
from vrpce._model.jobs import joint_jobs
from vrpce._model.measures import DEAR, MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.obstacles import stop_obstacles
from vrpce._model.rules import fleet_rules

Singles = NDArray[np.float32]

LANES = 16


class Job(Stop, Protocol):
    """A stop as a job's first. Its `service` is that of a customer's further orders, and their
    amounts are added to its own. A shipment's windows are as narrow as its other stop makes them.
    """

    size: int
    least_service: float  # of this stop alone, by any vehicle


class SearchData(NamedTuple):
    jobs: Records  # (stops,)
    points: Floats  # (stops, 2), where overlap is weighed
    # These two put a customer's legs side by side. Where they would be large, they are empty.
    inward: Singles  # (stops, 2, nodes): distance and time to a customer
    outward: Words  # (stops, stops + 1): the same from one, two singles in a word
    neighbours: Nodes
    orders: Singles  # (orders, stops): ranks by which removed customers are put back
    sets_of_days: Ints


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
    numbering: Numbering
    first_customer: int  # the depots and the stops that have been served come before it
    locked: Tour
    servable: Flags  # the customers for whom no obstacle is proven
    may_leave_out: bool  # required stops
    tuning: Tuning
    fixed_cost: float  # of every vehicle, if that outweighs all other costs; otherwise 0


def node_count(rules: Rules) -> int:
    """One node for each stop, vehicle and possible reload, and spare ones to fill vectors."""
    stops = len(rules.stops)
    reloads = stops if rules.kinds["reloads"].any() else 0
    return (stops + len(rules.kind_of) + reloads) // LANES * LANES + LANES


def prepare(instance: Instance, objectives: Sequence[Measure]) -> Prepared:
    problem, chosen = to_problem(instance), set(objectives)
    balances = bool(instance.week) and FleetMeasure.LONGEST_WEEK in chosen
    rules = to_rules(instance, all_apart=balances)
    rules.policy.weighs_weeks |= balances
    of_hours = {FleetMeasure.HOURS, FleetMeasure.LONGEST_DAY, FleetMeasure.LONGEST_WEEK}
    with_hours = bool(chosen & {Objective.WAITING, *of_hours} or rules.policy.weighs_weeks)
    with_hours |= problem.just_in_time
    # Which stops are served is apart from how a route is driven.
    beyond = set(fleet_rules(instance)) - {"priorities", "prizes", "costs"}
    beyond -= set() if with_hours else {"the latest departure"}
    kind = rules.kinds[0]
    classic = not (
        beyond
        or len(rules.kinds) > 1
        or joint_jobs(instance)
        or any(
            kind[cost]
            for cost in ("fixed", "per_driving", "per_service", "per_hour", "per_overtime")
        )
        or chosen & {*of_hours, FleetMeasure.LATE_STOPS, *DEAR}
        or (with_hours and instance.departure == "safe")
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
    numbering = numbering_of(instance, problem, settled)
    (rules, sets_of_days), rows = renumbered_rules(instance, rules, numbering), numbering.rows
    rules.kinds["set_back"] = 1
    rules.policy.weighs_risk = FleetMeasure.EXPECTED_LATE in chosen
    rules.policy.weighs_areas = FleetMeasure.OVERLAP in chosen
    points = (
        np.zeros((len(rows), 2)) if instance.coordinates is None else instance.coordinates[rows]
    )
    flat = (points - points.mean(axis=0)) * (
        1,
        np.cos(np.radians(points[0, 0])) if instance.geographic else 1,
    )
    rules.stops["x"], rules.stops["y"] = flat.T / (np.sqrt(flat.var(axis=0).sum()) or 1)
    by_stop = {n: part[rows] for n, part in problem._asdict().items() if np.ndim(part) == 1}
    problem = problem._replace(
        distance=rules.distance[0], travel_time=rules.travel_time[0], **by_stop
    )
    jobs = _jobs(rules)
    narrowed = _as_shipments_narrow_it(problem, rules.matrix_rows, jobs)
    data = SearchData(
        jobs,
        np.array(points),
        *_legs_in_singles(rules, classic),
        neighbours(narrowed, rules.matrix_rows, len(settled), numbering.days),
        _orders(narrowed, rules),
        sets_of_days,
    )
    scales, fixed = _measure_scales(problem, rules, data, len(settled)), rules.kinds["fixed"]
    mostly_shipments = 4 * len(instance.shipments) > instance.customers
    return Prepared(
        problem=problem,
        rules=rules,
        data=data,
        scales=scales,
        classic=classic,
        with_hours=with_hours,
        numbering=numbering,
        first_customer=len(settled),
        locked=numbering.of_tour(tour_ahead(instance, locked)),
        servable=servable[rows],
        may_leave_out=instance.allow_unserved,
        tuning=CLASSIC if classic else SHIPMENTS if mostly_shipments else FLEET,
        fixed_cost=fixed[0]
        if np.ptp(fixed) == 0 and fixed[0] > FLEET.outweighing * scales.cost
        else 0.0,
    )


def _jobs(rules: Rules) -> Records:
    stops, firsts = rules.stops, rules.stops["first_of_job"]
    jobs, others = new_records(Job, len(stops)), np.flatnonzero(firsts != np.arange(len(stops)))
    for name in set(stops.dtype.names) - {"service"}:
        jobs[name] = stops[name]
    orders, seconds = (others[stops["ships"][others] == ships] for ships in (0, 1))
    np.add.at(jobs["service"], firsts[orders], rules.times[:, orders, 0].min(axis=0))
    for name, rows in (
        ("delivery", orders),
        ("pickup", orders),
        ("prize", others),
        ("priority", others),
    ):
        np.add.at(jobs[name], firsts[rows], stops[name][rows])
    for name in ("release", "compulsory"):
        np.maximum.at(jobs[name], firsts[others], stops[name][others])
    jobs["size"] = np.bincount(firsts, minlength=len(stops))
    jobs["least_service"] = rules.times[:, :, 0].min(axis=0) * rules.kinds["service_factor"].min()
    # A pickup that is so early that its ride would be too long is put off.
    stay = (
        rules.times.sum(axis=2).max(axis=0)[firsts[seconds]] * rules.kinds["service_factor"].max()
    )
    soonest = stops["ready"][seconds] - stops["max_ride"][seconds] - stay
    jobs["ready"][firsts[seconds]] = np.maximum(stops["ready"][firsts[seconds]], soonest)
    return jobs


def _as_shipments_narrow_it(problem: Problem, at: Nodes, jobs: Records) -> Problem:
    """With the windows that a pickup and its delivery leave each other, roughly."""
    firsts = np.flatnonzero(jobs["ships"] & (jobs["next_of_job"] > 0))
    seconds, ready, deadline = (
        jobs["next_of_job"][firsts],
        jobs["ready"].copy(),
        problem.deadline.copy(),
    )
    way = problem.service[firsts] + problem.travel_time[at[firsts], at[seconds]]
    ready[seconds] = np.maximum(ready[seconds], ready[firsts] + way)
    deadline[firsts] = np.minimum(deadline[firsts], deadline[seconds] - way)
    by_ride = deadline[firsts] + problem.service[firsts] + jobs["max_ride"][seconds]
    deadline[seconds] = np.minimum(deadline[seconds], by_ride)
    return problem._replace(ready=ready, deadline=deadline, due=np.minimum(problem.due, deadline))


def _legs_in_singles(rules: Rules, classic: bool) -> tuple[Singles, Words]:
    profiles, stops, _ = rules.distance.shape
    stops *= profiles == 1 and len(rules.stops) == stops <= COPIED
    inward = np.zeros((stops, 2, node_count(rules) if classic else stops + 1), dtype=np.float32)
    outward = np.zeros((stops, stops + 1, 2), dtype=np.float32)
    for layer, matrix in enumerate((rules.distance[0], rules.travel_time[0]) if stops else ()):
        outward[:, :stops, layer], inward[:, layer, :stops] = matrix, matrix.T
    if classic:  # whose routes' starts are looked up by their nodes
        inward[:, :, stops:] = inward[:, :, :1]
    return inward, outward.view(np.uint64).reshape(stops, stops + 1)


def _orders(problem: Problem, rules: Rules) -> Singles:
    apart, depots = separation(problem), rules.policy.depots
    home = (apart[:depots] + apart[:, :depots].T).min(axis=0)[rules.matrix_rows[:-1]]
    keys = {"random": 0 * home, "heaviest": -problem.demand, "farthest": -home, "nearest": home}
    keys |= {"tightest": problem.due - problem.ready, "last to open": -problem.ready}
    ranks = [np.unique(keys[name], return_inverse=True)[1] / len(home) for name in ORDERS]
    return np.repeat(ranks, list(ORDERS.values()), axis=0).astype(np.float32)


def _measure_scales(problem: Problem, rules: Rules, data: SearchData, first: int) -> Scales:
    """A leg is typically a hop to a near neighbour, plus a share of the trip from a depot."""
    depots, kinds = rules.policy.depots, rules.kinds[rules.kind_of]
    customers = rules.matrix_rows[first:-1, None]
    near = rules.matrix_rows[data.neighbours[BY_PLACE, first:, :10]]

    def leg(matrix: Floats) -> float:
        return float(matrix[customers, near].mean() + 0.1 * matrix[:depots, depots:].min(0).mean())

    distance, time = leg(problem.distance), leg(problem.travel_time)
    costs = kinds["per_distance"] * distance + (kinds["per_driving"] + kinds["per_hour"]) * time
    costs += (
        np.array([leg(matrix) for matrix in rules.leg_costs])[kinds["profile"]]
        if len(rules.leg_costs)
        else 0
    )
    cost = float(np.median(costs) or costs.mean() or 0.05 * kinds["fixed"].mean())
    time = time or 1.0
    steps = np.diff(np.unique(np.r_[0, problem.travel_time[:20].ravel(), problem.ready]))
    tick = float(steps.min(initial=time, where=steps > 1e-6 * time))
    by_unit = {"count": 1, "mean count": 1, "distance": distance or 1.0, "money": cost or 1.0}
    of_measures = np.array([by_unit.get(measure.unit, time) for measure in MEASURES])
    return Scales(by_unit["distance"], time, by_unit["money"], tick, of_measures)
