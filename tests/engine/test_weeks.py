"""Several days as one problem."""

import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.engine.test_moves import Bench
from tests.fleets import random_day
from tests.instances import random_instance
from vrpce import InputError, RushHour, Settings, Vehicle, evaluate, solve
from vrpce._engine.hybrid.plan.routes import NEVER, PLAN
from vrpce._engine.hybrid.steps.editing import recall, settle
from vrpce._engine.hybrid.steps.recreate import recreate
from vrpce._engine.hybrid.steps.ruin import ruin
from vrpce._engine.jit import kernel
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import roster
from vrpce._model.measures import FleetMeasure, Objective
from vrpce._model.plan import assess, measures_of, schedules
from vrpce._model.week import spread_evenly

pytestmark = pytest.mark.usefixtures("short_loops")

WEEK = ("Mon", "Tue", "Wed")
CHOICES = [
    [["Tue"]],
    [["Mon"], ["Wed"]],
    [["Mon", "Tue"], ["Tue", "Wed"]],
    [["Mon", "Wed"], ["Tue"]],
    [WEEK],
]
BRIEF = Settings(loops=1, threads=1, seed=1)


def random_week(seed, customers):
    """Any day's rules, on three days."""
    day, rng = random_day(seed, customers, 3, on_the_road=True), np.random.default_rng(seed)
    orders = day.ids[day.depots :]
    sets = {stop: CHOICES[rng.integers(len(CHOICES))] for stop in orders}
    sets |= {each.delivery: sets[each.pickup] for each in day.shipments}
    vehicles = [
        replace(
            kind,
            cargo=None,
            days=WEEK[1:] if number and rng.random() < 0.5 else (),
            max_week_hours=rng.choice([math.inf, 200]),
        )
        for number, kind in enumerate(day.vehicles)
    ]
    return replace(
        day,
        week=WEEK,
        visit_days=sets,
        vehicles=vehicles,
        baseline={},
        windows_by_day={orders[-1]: {"Tue": [(10, 30), (60, 90)]}},
        rush_hours=[replace(rush, days=("Mon",)) for rush in day.rush_hours],
    )


def plain_week(customers=4, seed=3, **fields):
    day = random_instance(seed, customers)
    stops = customers + 1
    free = {"ready": np.zeros(stops), "due": np.full(stops, np.inf), "demand": np.ones(stops)}
    given = {"week": WEEK, "vehicles": [Vehicle(name="Van")], "capacity": math.inf, "fleet": -1}
    return replace(day, **free | given | fields)


@kernel
def recall_all(rules, routes, scratch):
    for customer in range(routes.fleet.customer, routes.fleet.first):
        stop = rules.stops[customer]
        if stop.first_day == customer and stop.first_of_job == customer:
            recall(rules, routes, scratch, customer)


@settings(max_examples=150)
@given(st.builds(random_week, st.integers(0, 10**6), st.integers(3, 7)), st.integers(0, 999))
def test_after_any_step_a_weeks_values_are_those_of_a_full_evaluation(week, seed):
    limits = {"overload": 99, "warp": 99, "unserved": 50, "may_leave_out": week.allow_unserved}
    moves = {"changes_of_vehicle": 0.3, "openings": 0.1, "new_days": 0.4, "rough": 0.5}
    bench = Bench(week, seed, left_out=99, cost=1, charged_until=0, closing=1e9, **limits | moves)
    summed = [Objective.DISTANCE, Objective.DELAY, FleetMeasure.COST, FleetMeasure.UNSERVED]
    summed += [FleetMeasure.LOST_PRIORITY, FleetMeasure.UNFAMILIAR]
    bench.scratch["wide"] = True
    recall_all(*bench.parts[1:], bench.scratch)
    for step in range(25):
        if step:
            ruin(*bench.parts, bench.scratch, bench.sub)
        is_whole = recreate(*bench.parts, bench.scratch, bench.sub, NEVER)
        accept = is_whole and (not step or bench.rng.random() < 0.5)
        settle(bench.routes, bench.scratch, bench.sub, accept)
        routes, numbers = bench.plan()
        whole = [with_depot_calls(week, n, rows) for rows, n in zip(routes, numbers, strict=True)]
        totals, (plan, faults) = bench.routes.totals[PLAN], assess(week, whole, numbers)
        assert not any("The routes visit" in fault for fault in faults)
        assert bool(totals["broken"]) == bool(faults)
        if not faults:
            expected = np.array(measures_of(plan))[summed]
            assert totals["sums"][summed] == pytest.approx(expected, abs=1e-5)


def test_a_small_week_is_as_cheap_as_trying_every_choice_of_days():
    sets = dict(zip("1234", CHOICES[1:], strict=True))
    week = plain_week(visit_days=sets)

    def shortest(stops):
        ways = ([0, *map(week.row, order), 0] for order in permutations(stops))
        return min(week.distance[way[:-1], way[1:]].sum() for way in ways)

    least = min(
        sum(
            shortest([i for i, days in zip(sets, chosen, strict=True) if day in days])
            for day in WEEK
        )
        for chosen in product(*sets.values())
    )
    (plan,) = solve(week, "cost", BRIEF).plans
    assert plan.measures["cost"] == pytest.approx(least)
    assert evaluate(week, plan.routes, plan.vehicles, plan.days) == plan


def hours_of(week, plan):
    hours = dict.fromkeys((vehicle.id for vehicle in roster(week)), 0.0)
    for vehicle, route in zip(plan.vehicles, schedules(week, plan), strict=True):
        hours[vehicle] += route.hours
    return hours


def test_vans_that_are_alike_share_the_weeks_routes():
    sets = {str(stop): [WEEK] for stop in range(1, 5)}
    week = plain_week(visit_days=sets, vehicles=[Vehicle(name="Van", count=3, fixed_cost=99)])
    (plan,) = solve(week, "cost", BRIEF).plans
    assert sorted(plan.vehicles) == ["Van 1", "Van 2", "Van 3"]


def test_the_busiest_week_trades_against_cost_and_a_limit_on_it_holds():
    vans = Vehicle(name="Van", count=2, fixed_cost=20, cost_per_km=1)
    week = plain_week(9, visit_days={str(i): [WEEK] for i in range(1, 10)}, vehicles=[vans])
    result = solve(week, "cost,longest-week", BRIEF)
    busiest = [plan.measures["longest-week"] for plan in result.plans]
    assert busiest == pytest.approx([max(hours_of(week, plan).values()) for plan in result.plans])
    assert min(busiest) < 0.95 * max(busiest)
    limited = week.with_rules(vehicles=[replace(vans, max_week_hours=0.95 * max(busiest))])
    (plan,) = solve(limited, "cost", BRIEF).plans
    assert max(hours_of(limited, plan).values()) <= 0.95 * max(busiest)
    cheapest = result.plans[0]
    with pytest.raises(InputError, match=r"Van \d works .* more than its .* a week"):
        evaluate(limited, cheapest.routes, cheapest.vehicles, cheapest.days)
    again = solve(week, "cost,longest-week", BRIEF, start=result)
    assert min(plan.measures["longest-week"] for plan in again.plans) <= min(busiest)


def test_a_days_own_windows_and_rush_hours_decide_the_day():
    week = plain_week(
        1,
        max_late=0,
        windows_by_day={"1": {"Mon": [(0, 0.01)]}},
        rush_hours=[RushHour(0, 500, 3, days=("Tue",))],
        vehicles=[Vehicle(name="Van", cost_per_driving_hour=3600)],
    )
    assert solve(week, "cost", BRIEF).plans[0].days == ["Wed"]


def test_usual_drivers_and_locks_hold_on_each_of_a_customers_days():
    week = plain_week(
        visit_days={str(i): CHOICES[2] for i in range(1, 5)},
        vehicles=[Vehicle(name=name, fixed_cost=50, cost_per_km=1) for name in ("Ann", "Bo")],
        usual_drivers={"1": "Ann"},
        locks={"2": "Bo"},
    )
    cheap, *_, familiar = solve(week, "cost,unfamiliar", BRIEF).plans
    assert (set(cheap.vehicles), cheap.measures["unfamiliar"]) == ({"Bo"}, 2)
    assert familiar.measures["unfamiliar"] == 0


@pytest.mark.parametrize(
    ("days", "fault"),
    [(["Mon", "Wed"], r"on Mon\+Wed, not on Mon\+Tue / Tue\+Wed"), (["Mon", "Mon"], "2 routes")],
)
def test_visits_on_the_wrong_days_are_refused(days, fault):
    week = plain_week(1, visit_days={"1": CHOICES[2]})
    with pytest.raises(InputError, match=fault):
        evaluate(week, [["1"], ["1"]], ["Van", "Van"], days)


def test_a_day_that_no_vehicle_works_is_refused():
    with pytest.raises(InputError, match=r"customer 1 has the days Tue, but no vehicle works on"):
        plain_week(visit_days={"1": CHOICES[0]}, vehicles=[Vehicle(days=("Mon",))])


def test_visits_are_spread_evenly():
    days = ("Mon", "Tue", "Wed", "Thu", "Fri")
    assert spread_evenly(2, days) == (("Mon", "Thu"), ("Mon", "Fri"), ("Tue", "Fri"))
    assert spread_evenly(3, days) == (("Mon", "Wed", "Fri"),)
    assert spread_evenly(6, days) == ()
