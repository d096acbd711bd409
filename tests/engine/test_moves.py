"""The local search's predictions beside full re-evaluations."""

import math

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from tests.fleets import days, random_day, random_route
from tests.instances import instances
from vrpce._engine.hybrid.plan.classic_insertion import price, screen_all, screen_listed
from vrpce._engine.hybrid.plan.fleet_gaps import try_route
from vrpce._engine.hybrid.plan.fleet_insertion import (
    attach,
    cheapest_option,
    list_options,
    screen_options,
)
from vrpce._engine.hybrid.plan.pair_insertion import estimate_pairs
from vrpce._engine.hybrid.plan.paths import drive, link_path
from vrpce._engine.hybrid.plan.routes import NEVER, PLAN, TRIAL, blank_routes, link
from vrpce._engine.hybrid.plan.scratch import DEPOT_SHIFT, GAP, Scratch, new_reload
from vrpce._engine.hybrid.plan.subproblem import Subproblem, cost_of
from vrpce._engine.hybrid.search_data import prepare
from vrpce._engine.hybrid.steps.editing import read_tour, settle, write_tour
from vrpce._engine.hybrid.steps.recreate import recreate
from vrpce._engine.hybrid.steps.ruin import ruin
from vrpce._engine.jit import kernel
from vrpce._engine.problem import FAR
from vrpce._engine.records import new_record
from vrpce._engine.references import by_reference
from vrpce._engine.route_service.rules import for_one_thread
from vrpce._engine.route_service.service import route_service
from vrpce._model.goods import with_depot_calls
from vrpce._model.measures import DEAR, MEASURES, Objective
from vrpce._model.plan import assess, measures_of
from vrpce._model.tour import from_tour, renumbered, to_tour

PRICES = ("distance", "waiting", "delay", "duration", "overload", "warp")


@kernel
def screened(data, rules, routes, scratch, sub, customer, listed):
    if listed:
        return screen_listed(data, rules, routes, scratch, sub, (customer, listed, listed * 0))
    return screen_all(data, routes, scratch, sub, customer, listed)


@kernel
def put(rules, routes, sub, customer, gap):
    """Returns the price that was predicted."""
    predicted = price(rules, routes, sub, customer, gap)
    link(rules, routes, customer, routes.nodes[gap].next)
    link(rules, routes, gap, customer)
    routes.fleet.open = max(routes.fleet.open, routes.nodes[gap].route + 1)
    drive(rules, routes, routes.nodes[gap].route, sub)
    return predicted


def naive_cost(instance, plan, sub):
    """What `sub` charges, where a vehicle that is too late is set back and pays for it."""
    sums, typical = dict.fromkeys(PRICES, 0.0), instance.demand[1:].mean() or 1
    for route in plan + [[]] * (sub.fleet - len(plan)):
        clock, here = 0.0, 0
        for stop in route:
            sums["distance"] += instance.distance[here, stop]
            arrival = clock + instance.travel_time[here, stop]
            start = min(max(arrival, instance.ready[stop]), instance.due[stop] + instance.max_late)
            if here or instance.departure == "opening":
                sums["waiting"] += max(0, start - arrival)
            sums["warp"] += max(0, arrival - start)
            sums["delay"] += max(0, start - instance.due[stop])
            clock, here = start + instance.service[stop], stop
        back = clock + instance.travel_time[here, 0]
        sums["distance"] += instance.distance[here, 0]
        sums["waiting"] += max(0, sub.charged_until - back)
        sums["duration"] += max(back, sub.charged_until)
        sums["warp"] += max(0, back - sub.closing)
        sums["overload"] += max(0, instance.demand[route].sum() - instance.capacity) / typical
    return sum(sub[name] * amount for name, amount in sums.items())


class Bench:
    """A random plan, feasible or not, in the local search's own structures."""

    def __init__(self, instance, seed, left_out=0, **given):
        self.rng = rng = np.random.default_rng(seed)
        prepared = prepare(instance, list(Objective))
        self.routes, self.scratch, fleet = (
            by_reference(blank_routes(prepared)),
            new_record(Scratch, rng=seed, fixed_share=1),
            prepared.problem.fleet,
        )
        self.rows = prepared.numbering.rows
        self.parts = (by_reference(prepared.data), for_one_thread(prepared.rules), self.routes)
        link_path(*self.parts, self.scratch)
        weights = {name: rng.choice([0, rng.uniform(0.1, 2)]) for name in PRICES}
        bounds = {"closing": rng.uniform(60, 110), "charged_until": rng.choice([0, 50])}
        style = {"removed": 5, "longest": 4, "swaps": 0.3, "near": 4, "wide": 0.5, "driven": 8}
        self.sub = new_record(
            Subproblem,
            fleet=fleet,
            longest_day=FAR,
            longest_week=FAR,
            **weights | bounds | style | given,
        )
        order = rng.permutation(len(self.rows) - instance.depots) + instance.depots
        self.scratch["seeds"][: len(order)], self.scratch["seeds_count"] = order, len(order)
        self.absent, cuts = order[:left_out], rng.integers(0, len(order), fleet - 1)
        parts = [part.tolist() for part in np.split(order[left_out:], np.sort(cuts)) if len(part)]
        firsts = prepared.rules.stops["first_of_job"]
        parts = [
            [row for stop in part if firsts[stop] == stop for row in self.job(stop)]
            for part in parts
        ]
        parts = [part for part in parts if part]
        self.tour = to_tour(parts, range(len(parts)), instance.depots)
        self.reset()

    def job(self, stop):
        return [stop, *self.job(self.parts[1].stops["next_of_job"][stop])] if stop else []

    def reset(self):
        read_tour(*self.parts[1:], self.scratch, self.tour, self.sub)

    def plan(self):
        tour = np.zeros(len(self.routes.nodes), dtype=np.int16)
        write_tour(self.routes, tour)
        return from_tour(renumbered(tour, self.rows))

    def estimates(self, customer, gaps=()):
        self.scratch["options"][: len(gaps)] = gaps
        screened(*self.parts, self.scratch, self.sub, customer, len(gaps))
        bits = self.scratch["keys"] & ~255
        return np.where(bits < 0, bits ^ 0x7FFFFFFF, bits).astype(np.int32).view(np.float32)


@given(instances(3, 12), st.integers(0, 999), st.booleans())
def test_an_insertions_price_is_the_change_in_a_full_evaluation(instance, seed, with_delay):
    """Distance, waiting and delay are priced; the makespan is bounded by the warp penalty."""
    bench = Bench(instance, seed, left_out=1, delay=1.5 * with_delay)
    sub, customer = bench.sub, int(bench.absent[0])
    before, estimates = naive_cost(instance, bench.plan()[0], sub), bench.estimates(customer)
    last = len(instance.ids) + min(bench.routes.fleet["open"] + 1, sub.fleet)
    gaps = [gap for gap in range(1, last) if gap != customer]
    assert bench.estimates(customer, gaps)[: len(gaps)] == pytest.approx(estimates[gaps], 1e-3)
    for gap in gaps:
        predicted = put(*bench.parts[1:], sub, customer, gap)
        change = naive_cost(instance, bench.plan()[0], sub) - before
        bench.reset()
        assert predicted == pytest.approx(change, abs=1e-4)
        if instance.max_late < math.inf and (sub.delay or sub.duration or sub.charged_until):
            continue  # A vehicle that is set back feels less of a shift than screening assumes.
        close = pytest.approx(change, rel=1e-3, abs=1e-3)
        assert estimates[gap] == close or (with_delay and estimates[gap] < change)


@given(instances(3, 20) | days(3, 12), st.integers(0, 999))
def test_after_any_step_the_plans_values_are_those_of_a_full_evaluation(instance, seed):
    moves = {"changes_of_vehicle": 0.3, "openings": 0.1, "rough": 0.5} if instance.vehicles else {}
    limits = {"overload": 99, "warp": 99, "unserved": 50, "may_leave_out": instance.allow_unserved}
    bench = Bench(instance, seed, cost=1, charged_until=0, **moves | limits)
    summed = [
        z for z in (MEASURES[: min(DEAR)] if instance.vehicles else Objective) if not z.is_largest
    ]
    for _ in range(25):
        before, accept = bench.plan(), bench.rng.random() < 0.5
        ruin(*bench.parts, bench.scratch, bench.sub)
        recreate(*bench.parts, bench.scratch, bench.sub, NEVER)
        candidate = bench.plan()
        for routes in (candidate, candidate if accept else before):
            assert bench.plan() == routes
            whole = [with_depot_calls(instance, n, rows) for rows, n in zip(*routes, strict=True)]
            totals, (plan, faults) = bench.routes.totals[PLAN], assess(instance, whole, routes[1])
            assert bool(totals["broken"]) == bool(faults)
            if not faults:
                expected = np.array(measures_of(plan))[summed]
                assert totals["sums"][summed] == pytest.approx(expected, abs=1e-5)
            settle(bench.routes, bench.scratch, bench.sub, accept)


@kernel
def listed(data, rules, routes, scratch, sub, customer):
    return list_options(data, rules, routes, scratch, sub, customer)


@kernel
def estimated_and_driven(data, rules, routes, scratch, sub, wanted):
    """For one option: its estimate, its price, and whether its route then keeps the rules."""
    customer, option = wanted
    scratch.options[0], route = option, np.int64(routes.nodes[option & GAP].route)
    screen_options(data, rules, routes, scratch, sub, (customer, np.int64(1)))
    estimate = cheapest_option(data, rules, routes, scratch, sub, (customer, 1, NEVER))[1]
    reload = new_reload(routes, scratch, option >> DEPOT_SHIFT) if option > GAP else 0
    attach(rules, routes, option, customer, reload)
    try_route(rules, routes, route, sub)
    trial = routes.totals[TRIAL]
    return estimate, cost_of(trial, sub) - cost_of(routes.totals[route], sub), not trial.broken


@settings(max_examples=300)
@given(days(4, 8, calls=False), st.integers(0, 999))
@example(random_day(391098, 4, calls=False), 198)  # a short cut makes up for a late release
def test_an_estimate_never_rules_out_an_insertion_that_keeps_the_rules(instance, seed):
    """Nor is it too high for the distance. The penalties would show in any other estimate."""
    prices = dict.fromkeys(PRICES, 0) | {"distance": 1, "overload": 1e6, "warp": 1e6}
    bench = Bench(instance, seed, left_out=1, closing=FAR, charged_until=0, **prices)
    rng, customer = bench.rng, int(bench.absent[0])
    if bench.parts[1].stops["ships"][customer] or bench.parts[1].policy.depot_calls:
        return  # a call at a depot could be a short cut in these matrices
    bench.scratch["wide"], numbers = True, bench.rows.argsort()
    for _ in range(10):
        number, rows = random_route(instance, rng, most=3)
        rows = [row for row in numbers[rows].tolist() if row != customer]
        bench.tour = to_tour([rows], [number], instance.depots) if rows else bench.tour
        bench.reset()
        if bench.routes.fleet["classic"] or bench.routes.totals[PLAN]["warp"]:
            continue
        count = listed(*bench.parts, bench.scratch, bench.sub, customer)
        for option in bench.scratch["options"][:count].tolist():
            found = estimated_and_driven(*bench.parts, bench.scratch, bench.sub, (customer, option))
            estimate, driven, keeps_rules = found
            was_overloaded = bench.routes.totals[PLAN]["overload"]
            bench.reset()
            assert not keeps_rules or was_overloaded or estimate <= driven + 1e-3


@kernel
def estimate_from(data, rules, routes, scratch, sub, wanted):
    estimate_pairs(data, rules, routes, scratch, sub, wanted)


@settings(max_examples=300)
@given(days(6, 8, calls=False), st.integers(0, 999))
def test_nor_do_the_estimates_for_a_shipment(instance, seed):
    if not instance.shipments:
        return
    prices = dict.fromkeys(PRICES, 0) | {"distance": 1, "overload": 1e6, "warp": 1e6}
    bench = Bench(instance, seed, closing=FAR, charged_until=0, driven=16, **prices)
    job = (instance.row(instance.shipments[0].pickup), instance.row(instance.shipments[0].delivery))
    numbers, scratch = bench.rows.argsort(), bench.scratch
    for _ in range(0 if bench.parts[1].policy.depot_calls else 10):
        number, rows = random_route(instance, bench.rng, most=2)
        rows = [row for row in rows if row >= instance.depots and row not in job]
        ways = route_service(instance).insertions({number: rows}, job)
        bench.tour = to_tour([numbers[rows].tolist()], [number], instance.depots)
        bench.reset()
        if not rows or ways.before["broken"][0]:
            continue
        gaps = [bench.routes.nodes["previous"][numbers[rows[0]]], *numbers[rows]]
        for way in np.flatnonzero(ways.after["broken"] == 0):
            first, last = ways.places[["first", "last"]][way]
            scratch.pair_prices[:], scratch.pair_gaps[:] = NEVER, 0
            estimate_from(*bench.parts, scratch, bench.sub, (numbers[job[0]], int(gaps[first])))
            second = numbers[job[0]] if first == last else gaps[last]
            (estimate,) = scratch.pair_prices[scratch.pair_gaps[1::2] == second]
            assert estimate <= ways.gain("distance")[way] + 1e-3
