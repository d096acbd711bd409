"""A real fleet in the headline, on the map and in the tables."""

import json
import re
from dataclasses import replace

import pytest

from tests.views.samples import HOUR, fleet_day, result_of
from vrpce import evaluate
from vrpce._model.measures import MEASURES, FleetMeasure, Objective
from vrpce._model.prices import Prices, default_prices
from vrpce._planning.choice import Criteria, best_title, first_axes, weigh
from vrpce._planning.questions import possible_questions, shown_measures
from vrpce._planning.replay import replay
from vrpce._views import palette
from vrpce._views.charts.parallel_chart import parallel_figure
from vrpce._views.charts.timeline import timeline_figure
from vrpce._views.maps.map_content import map_content
from vrpce._views.report import report_html
from vrpce._views.tables.comparison import lateness_changes, value_changes
from vrpce._views.tables.plan_tables import plan_table, stop_table, vehicle_table
from vrpce._views.words import sentences
from vrpce._views.words.notation import Notation
from vrpce._views.words.replay_words import risk_heading
from vrpce._views.words.tiles import instance_tiles, plan_tiles

RESULT = fleet_day()
INSTANCE, (CHEAP, PUNCTUAL) = RESULT.instance, RESULT.plans
NOTATION = Notation(INSTANCE, currency="€")


def text_of(html):
    return " ".join(re.sub("<[^>]+>", " ", html).split())


def test_the_headline_gives_a_managers_six_figures():
    assert [tile[:2] for tile in plan_tiles(NOTATION, CHEAP, RESULT.objectives)] == [
        ("Cost", "170 €"),
        ("Vehicles", "1 of 3"),
        ("Distance", "120.0 km"),
        ("On time", "3 of 4"),
        ("Longest day", "3 h 40 min"),
        ("Left out", "1"),
    ]
    assert [tile.value for tile in instance_tiles(INSTANCE)][:4] == ["5", "117 kg", "3", "21 kg"]


def test_a_stop_without_a_name_goes_by_its_address():
    stop = PUNCTUAL.routes[0][0]
    details = {stop: {"address": "1 <b>Mill</b> Lane"}}
    notation = Notation(replace(INSTANCE, names=("",) * len(INSTANCE.ids), details=details))
    assert notation.stop(INSTANCE.row(stop)) == f"{stop} 1 <b>Mill</b> Lane"
    table = vehicle_table(notation, PUNCTUAL, range(2))
    assert f"{stop} 1 &lt;b&gt;Mill&lt;/b&gt; Lane" in text_of(table)


def test_tables_show_names_depots_breaks_reloads_and_how_full():
    table = vehicle_table(NOTATION, PUNCTUAL, range(2))
    assert "<b>" not in table and "<i>" not in table and "--share: 80%" in table
    for part in ("Van &lt;b&gt; Bike", "8 of 10 kg 1 of 1 crate", "Start Yard Ana&#39;s home"):
        assert part in text_of(table)
    assert re.search("Ends there .*Reload at Yard 09:10 3 Lunch &lt;i&gt; 10:00 to", text_of(table))
    stops = text_of(stop_table(NOTATION, PUNCTUAL, range(1)))
    assert "08:00 to 09:00, 16:00 to 17:00" in stops and "4 kg, 2 crates" in stops
    assert stops.index("Reload at Yard") < stops.index("Lunch")


def test_the_map_has_every_depot_the_stops_left_out_and_the_chances():
    content = map_content(NOTATION, PUNCTUAL, replay(INSTANCE, PUNCTUAL, days=10))
    van, bike = content["routes"]
    assert [len(content["depots"]), len(van["stops"]), len(van["line"])] == [2, 3, 6]
    assert bike["line"] == [content["depots"][1]["at"], bike["stops"][0]["at"]]
    assert bike["colour"] == palette.vehicle_colour(2)
    assert bike["stops"][0]["tip"].endswith("Chance of being on time: 100%")
    assert [stop["tip"].split("\n")[:2] for stop in content["leftOut"]] == [
        ["Left out", "5 Piano <b>"]
    ]


def test_the_timeline_has_breaks_and_reloads():
    figure = json.loads(timeline_figure(NOTATION, PUNCTUAL, range(2)).json)
    spans = {trace["name"]: trace["x"] for trace in figure["data"]}
    assert (spans["Break"], spans["Reload"]) == ([HOUR / 2], [600])
    assert figure["layout"]["yaxis"]["ticktext"] == ["Van &lt;b&gt;", "Bike"]


def test_a_comparison_names_the_stops_that_one_plan_leaves_out():
    plans = ("A", PUNCTUAL), ("B", evaluate(INSTANCE, [["4"]], ["Bike"]))
    assert lateness_changes(NOTATION, *plans)[0] == {
        "Customer": "1",
        "A": "on time",
        "B": "left out",
    }
    assert [row["Difference"] for row in value_changes(NOTATION, MEASURES[9:10], *plans)] == [
        "3 more stops left out"
    ]


def test_where_stops_are_traded_the_next_saving_is_named_and_not_the_empty_plan():
    objectives = (MEASURES[5], MEASURES[9])
    plans = [evaluate(INSTANCE, []), evaluate(INSTANCE, [["4"]], ["Bike"]), PUNCTUAL]
    choice = weigh(INSTANCE, plans, objectives, Criteria(objectives))
    assert sentences.recommendation(NOTATION, choice) == (
        "No stop is late. With 3 more stops left out: 140 € less."
    )


@pytest.mark.parametrize("first", [FleetMeasure.COST, Objective.DISTANCE, Objective.VEHICLES])
def test_no_plan_is_suggested_for_serving_fewer_customers(first):
    objectives, nobody = (first, FleetMeasure.UNSERVED), evaluate(INSTANCE, [])
    plans = [nobody, evaluate(INSTANCE, [["4"]], ["Bike"]), CHEAP]
    suggested = weigh(INSTANCE, plans, objectives, Criteria(objectives)).suggestions
    assert suggested["Cheapest"] == suggested[best_title(CHEAP._instance, first)] == CHEAP
    assert nobody not in suggested.values()


def test_usual_drivers_are_offered_priced_and_marked_only_where_there_are_some():
    question = (FleetMeasure.COST, FleetMeasure.UNFAMILIAR)
    assert question not in possible_questions(INSTANCE)
    assert FleetMeasure.UNFAMILIAR not in shown_measures(INSTANCE, RESULT.objectives)
    assert "Usual driver" not in stop_table(NOTATION, CHEAP, range(1))

    day = fleet_day(usual_drivers={"1": "Van <b>", "4": "Bike"})
    instance, (cheap, familiar), notation = day.instance, day.plans, Notation(day.instance)
    assert question in possible_questions(instance)
    stops = text_of(stop_table(notation, cheap, range(1)))
    assert (stops.count(" yes"), stops.count("no, usually Bike")) == (1, 1)
    assert default_prices(instance, day.objectives).unfamiliar == 0
    usual = default_prices(instance, question)
    assert usual.unfamiliar == usual.late_stop > 0
    for price, plan in ((0, cheap), (500, familiar)):
        prices = Prices(0, 0, 0, 0, 0, 0, service_level=False, unfamiliar=price)
        choice = weigh(instance, day.plans, question, Criteria(question, prices=prices))
        assert choice.suggestions["Recommended"] == plan
    assert choice.suggestions["Most familiar"] == familiar
    assert sentences.price(notation, choice, familiar).endswith("1 fewer stop with another driver.")


def test_a_list_of_the_worst_stops_says_how_many_there_are():
    held = replace(replay(INSTANCE, CHEAP, days=10), on_time=dict.fromkeys("1234", 0.5))
    held.late_by.update(dict.fromkeys("1234", 60))
    assert risk_heading(held, 3).startswith("The 3 worst of 4 stops at risk")
    assert risk_heading(held, 5).startswith("4 stops at risk")


@pytest.mark.parametrize("objectives", [*zip(MEASURES), MEASURES[5:10], MEASURES[:1:-2]], ids=str)
def test_every_view_takes_one_to_five_objectives_of_any_kind(objectives):
    nothing = evaluate(INSTANCE, [])
    result = replace(result_of(INSTANCE, RESULT.plans, objectives), seconds=1)
    limits = (0.0,) * len(MEASURES)
    choice = weigh(INSTANCE, result.plans, objectives, Criteria(first_axes(objectives), limits))
    for z in objectives:
        assert z.title in plan_table(NOTATION, choice, {}, z).unescape()
        assert z.title in parallel_figure(NOTATION, choice, CHEAP).json
    assert sentences.limits_verdict(NOTATION, choice, CHEAP).startswith("No plan keeps")
    for plan in (result.recommended, nothing):
        assert b"Piano &lt;b&gt;" in report_html(result, plan)
