"""Reliability and tidy areas: what is recommended, said, drawn, stored and exported."""

import csv
import io
import json
import math
from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import vrpce
from tests.views.samples import HOUR, fleet_day, result_of
from vrpce._exports.tables import front_csv, plan_csv
from vrpce._exports.workbook import plan_xlsx
from vrpce._model.edited import Edited
from vrpce._model.measures import MEASURES, FleetMeasure, Objective
from vrpce._model.plan import measures_of, pack, plan_key, schedules, tour_of
from vrpce._model.prices import default_prices, recommend
from vrpce._model.result import on_paper
from vrpce._model.traffic import Spreads
from vrpce._planning.choice import ON_PAPER, RECOMMENDED, Criteria, better_plan, weigh
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._storage.result_file import result_from_bytes, result_to_bytes
from vrpce._views.charts.front_chart import Backdrop, front_figure
from vrpce._views.maps.map_content import map_content
from vrpce._views.report import report_html
from vrpce._views.tables.plan_tables import plan_table, stop_table, vehicle_table
from vrpce._views.words import replay_words, sentences
from vrpce._views.words.notation import Notation
from vrpce._views.words.tiles import plan_tiles

COST, EXPECTED, OVERLAP = FleetMeasure.COST, FleetMeasure.EXPECTED_LATE, FleetMeasure.OVERLAP
RELIABILITY = (COST, EXPECTED)

VANS = [vrpce.Vehicle(name="Van", count=2, cost_per_hour=40)]
TOWN = vrpce.load("example-50").with_rules(vehicles=VANS)


def made_up(cost, expected, late=0):
    """A plan for all of `TOWN` that has these values, and routes of its own."""
    values = dict.fromkeys(MEASURES, 0) | {Objective.VEHICLES: 1, OVERLAP: math.nan}
    values |= {COST: cost, EXPECTED: expected, FleetMeasure.LATE_STOPS: late}
    rows = np.random.default_rng([cost, round(10 * expected)]).permutation(50) + 1
    return pack(TOWN, np.r_[rows, 0].astype(np.int16), list(values.values()))


HOPELESS, TIGHT, SOUND, SURE = FRONT = (
    made_up(900, 30, late=28),
    made_up(990, 4),
    made_up(1021, 0.4),
    made_up(1200, 0.1),
)
PAPER = made_up(1000, 5.8)


def choice_of(plans=FRONT, **criteria):
    return weigh(TOWN, plans, RELIABILITY, Criteria(RELIABILITY, **criteria), PAPER)


def drawn(choice, chosen, name="Plans"):
    figure = json.loads(front_figure(Notation(TOWN), choice, chosen, (), Backdrop()).json)
    return next(trace["customdata"] for trace in figure["data"] if trace["name"] == name)


def test_a_late_stop_to_expect_costs_half_an_hour_and_only_as_an_objective():
    both = (default_prices(TOWN, objectives) for objectives in (RELIABILITY, (COST, OVERLAP)))
    assert [(prices.expected_late, prices.overlap) for prices in both] == [(20, 0), (0, 6.7)]


@pytest.mark.parametrize(("cost", "is_worth_it"), [(1045, True), (1055, False)])
def test_the_service_level_pays_up_to_a_twentieth_for_two_late_in_a_hundred(cost, is_worth_it):
    plans, prices = [made_up(1000, 1.5), made_up(cost, 1)], default_prices(TOWN, RELIABILITY)
    assert recommend(TOWN, plans, prices) is plans[is_worth_it]
    assert recommend(TOWN, plans, prices._replace(service_level=False)) is plans[0]


def test_recommended_is_set_against_the_plan_that_is_on_time_on_paper():
    choice, notation = choice_of(), Notation(TOWN, currency="€")
    assert choice.suggestions[RECOMMENDED] == SOUND
    assert sentences.verdict(notation, result_of(TOWN, FRONT, RELIABILITY), choice, SOUND) == (
        "21 € more than the cheapest plan that is on time on paper. Expect 0.4 late stops, not 5.8."
    )
    tiles = {tile.title: tile.value for tile in plan_tiles(notation, SOUND, RELIABILITY)}
    assert len(tiles) == 6
    assert tiles["Late to expect"] == "0.4 of 50"
    assert better_plan(PAPER, FRONT, choice) == TIGHT
    assert drawn(choice, SOUND, ON_PAPER) == [plan_key(PAPER)]
    assert plan_key(PAPER) in plan_table(notation, choice, {}, COST)


def test_the_chart_opens_on_the_plans_that_somebody_might_drive():
    keys, choice, whole = list(map(plan_key, FRONT)), choice_of(), choice_of(whole_front=True)
    assert drawn(choice, SOUND) == keys[1:]
    assert drawn(choice, HOPELESS) == drawn(whole, SOUND) == keys
    assert list(choice.suggestions) == [RECOMMENDED, "Cheapest", "Most reliable", "Balanced"]
    assert [each.suggestions["Cheapest"] for each in (choice, whole)] == [TIGHT, HOPELESS]
    papers = (Objective.DISTANCE, Objective.DELAY)
    assert weigh(TOWN, FRONT, papers, Criteria(papers)).drivable.all()


def test_a_limit_holds_for_a_measure_that_the_run_did_not_work_out():
    result = fleet_day()
    limits = tuple(0.5 if z is EXPECTED else math.inf for z in MEASURES)
    criteria = Criteria(result.objectives, limits)
    choice = weigh(result.instance, result.plans, result.objectives, criteria)
    assert choice.allowed.tolist() == [False, True]
    assert [criteria.broken_by(plan) for plan in result.plans] == [[EXPECTED], []]
    assert b"nan" not in front_csv(result)


def test_a_stored_run_keeps_its_plan_on_paper_and_its_edits_values():
    day = fleet_day()
    late, punctual = day.plans
    edited = (Edited(late, punctual),)
    result = replace(day, objectives=RELIABILITY, edited=edited, _on_paper=punctual)
    again = result_from_bytes(result_to_bytes(result), "a file")
    assert np.array_equal(tour_of(on_paper(again)), tour_of(punctual))
    for plan in (on_paper(again), again.edited[0].plan, *again.plans):
        assert measures_of(plan)[EXPECTED] == vrpce.replay(again.instance, plan).late_stops
    assert b"Late to expect" in report_html(again, late, pins={"A": late})
    assert front_csv(again).splitlines()[0].endswith(b",expected_late")


def test_learnt_spreads_are_named_as_such():
    result = fleet_day(spreads=Spreads(day=0.03, leg=0.07, service=0.4))
    said = replay_words.assumption(result.instance, vrpce.replay(result.instance, result.plans[0]))
    assert said.startswith("The spread that was learnt")
    assert "3% from day to day and 7% from leg to leg" in said


def test_the_table_the_csv_and_the_workbook_give_one_window_for_a_stop():
    result = fleet_day()
    day, plan = result.instance, result.plans[0]
    held, notation = vrpce.replay(day, plan), Notation(day)
    first, last = told_windows(plan)["2"]
    assert 0 <= held.windows["2"][0] - first < 300 > last - held.windows["2"][1] >= 0
    times = [notation.moment(first), notation.moment(last)]
    assert " to ".join(times) in stop_table(notation, plan, range(1), held)
    rows = {r["id"]: r for r in csv.DictReader(io.StringIO(plan_csv(day, plan).decode()))}
    assert list(rows["2"].items())[-2:] == [
        ("likely_from", f"{times[0]}:00"),
        ("likely_by", f"{times[1]}:00"),
    ]
    assert not rows["5"]["likely_from"]
    sheet = openpyxl.load_workbook(io.BytesIO(plan_xlsx(day, plan))).worksheets[1]
    (line,) = (line for line in sheet.values if line[1] == "2")
    assert [f"{time:%H:%M}" for time in line[-2:]] == times


def test_an_area_is_the_outline_of_a_routes_stops():
    corners = [(0, 0), (10, 0), (10, 8), (0, 8), (4, 4), (30, 30)]
    orders = [{"id": k, "x": x, "y": y} for k, (x, y) in enumerate([(-5, -5), *corners])]
    day = vrpce.load(orders)
    plan = vrpce.evaluate(day, [list("12534"), ["6"]])
    square, lone = map_content(Notation(day), plan, areas=True)["routes"]
    stops = [stop["at"] for stop in square["stops"] if stop["row"] != 5]
    assert sorted(square["area"][1:]) == sorted(stops)
    assert lone["area"] == map_content(Notation(day), plan)["routes"][0]["area"] == []


def test_the_vehicle_table_accounts_for_all_wages():
    paid = {"cost_per_hour": 20, "paid_hours": 2 * HOUR}
    paid |= {"overtime_after": 2 * HOUR, "overtime_per_hour": 30}
    vans = [vrpce.Vehicle(name=name, **paid) for name in ("Ana", "Ben", "Cai")]
    orders = [{"id": k, "x": x, "y": 0} for k, x in enumerate((0, 30, 90))]
    day = vrpce.load(orders, vehicles=vans, speed=60)
    plan = vrpce.evaluate(day, [["1"], ["2"]])
    table = vehicle_table(Notation(day, currency="€"), plan, range(2))
    assert [route.cost for route in schedules(day, plan)] == [40, 70]
    assert plan.measures["cost"] == 150
    assert "2 h, for 1 h of work" in table
    assert "2 h + 1 h overtime" in table
    assert "Cai stays in, and is paid 40 € all the same." in table
