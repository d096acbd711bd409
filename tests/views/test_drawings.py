"""Charts, maps and tables, as the data that the browser is given."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import plotly.graph_objects as go
import pytest

from tests.views.samples import PAIR, ladder
from vrpce import Objective
from vrpce._model.plan import plan_key, schedules
from vrpce._model.result import Stage
from vrpce._planning.choice import Criteria, weigh
from vrpce._views import palette
from vrpce._views.charts.front_chart import Backdrop, front_figure
from vrpce._views.charts.parallel_chart import parallel_figure
from vrpce._views.charts.progress_chart import hyperarea_shares, progress_chart
from vrpce._views.charts.timeline import route_bars, timeline_figure
from vrpce._views.maps.map_content import map_content, positions
from vrpce._views.tables.plan_tables import stop_table, vehicle_table
from vrpce._views.words.notation import Notation

RESULT = ladder(names=("<b>&",) * 25, ready=np.r_[np.zeros(24), 7200])
NOTATION = Notation(RESULT.instance)
CHOICE = weigh(RESULT.instance, RESULT.plans, PAIR, Criteria(PAIR))
LATEST = RESULT.plans[0]


def traces(figure):
    """By name. Plotly's own classes refuse whatever it would not understand."""
    return {trace.name: trace for trace in go.Figure(json.loads(figure.json)).data}


@pytest.mark.parametrize("axes", list(combinations(Objective, 2))[::3])
def test_each_plan_is_one_point_that_carries_its_key(axes):
    choice = weigh(RESULT.instance, RESULT.plans, list(Objective), Criteria(axes))
    drawn = traces(front_figure(NOTATION, choice, LATEST, [], Backdrop()))
    assert drawn.pop("Chosen").customdata == (plan_key(LATEST),)
    keys = [key for trace in drawn.values() for key in trace.customdata]
    assert sorted(keys) == sorted(map(plan_key, RESULT.plans))


def test_earlier_fronts_fade_behind_and_the_hyperarea_climbs():
    stages = tuple(Stage(k, k, CHOICE.values[:k]) for k in (1, 3, 8))
    figure = front_figure(NOTATION, CHOICE, LATEST, [s.values for s in stages], Backdrop())
    older, newer, front, _ = json.loads(figure.json)["data"]
    assert [len(trace["x"]) for trace in (older, newer, front)] == [1, 3, 8]
    assert older["opacity"] < newer["opacity"]
    assert front["y"] == [70, 60, 50, 40, 30, 20, 10, 0]

    grown = replace(RESULT, seconds=9, _history=stages)
    seconds, shares = hyperarea_shares(grown)
    assert seconds == [1, 3, 8, 9]
    # In rungs, the reference point is 0.7 beyond either end.
    assert shares[0] == pytest.approx(7.7 * 0.7 / (0.7 * 7.7 + sum(k + 0.7 for k in range(7))))
    assert shares[0] < shares[1] < shares[2] == shares[3] == 1
    first, second = (f"{100 * (1 - share):.1f}%" for share in shares[:2])
    outline = f"11.1% 100%, 11.1% {first}, 33.3% {second}, 88.9% 0.0%, 100.0% 0.0%, 100% 100%"
    assert f"polygon({outline})" in progress_chart(grown)


def test_parallel_coordinates_run_from_best_to_worst():
    chosen = traces(parallel_figure(NOTATION, CHOICE, LATEST))[None]
    assert (chosen.y[Objective.DISTANCE], chosen.y[Objective.DELAY]) == (0, 1)


def test_the_timeline_accounts_for_the_whole_day_and_all_lateness():
    spent = dict.fromkeys(("Window", "Driving", "Waiting", "Service", "Late"), 0.0)
    driven = schedules(RESULT.instance, LATEST)
    for k, route in enumerate(driven):
        for bar in route_bars(NOTATION, route, k):
            spent[bar.kind] += max(0, bar.end - bar.begin)
    assert spent["Waiting"] == LATEST.values.waiting > 0
    assert spent["Late"] == LATEST.values.delay > 0
    assert spent["Driving"] + spent["Waiting"] + spent["Service"] == sum(r.back for r in driven)
    assert list(traces(timeline_figure(NOTATION, LATEST, range(3)))) == list(spent)


def test_a_vehicle_has_one_colour_everywhere_and_names_stay_text():
    second = range(1, 2)
    colour = map_content(NOTATION, LATEST)["routes"][1]["colour"]
    timeline = timeline_figure(NOTATION, LATEST, second, by_stop=True)
    assert set(traces(timeline)["Service"].marker.color) == {colour}
    tables = [table(NOTATION, LATEST, second) for table in (vehicle_table, stop_table)]
    assert all(f"background-color: {colour}" in table for table in tables)
    assert all("&lt;b&gt;&amp;" in text and "<b>" not in text for text in (*tables, timeline.json))


def test_stops_without_coordinates_are_sketched_from_their_distances():
    places = RESULT.instance.coordinates
    apart = np.linalg.norm(places[:, None] - places, axis=2)
    sketch = positions(replace(RESULT.instance, coordinates=None, distance=apart))
    drawn = np.linalg.norm(sketch[:, None] - sketch, axis=2)
    assert drawn / drawn.max() == pytest.approx(apart / apart.max(), abs=1e-6)


def test_37_vehicles_each_have_a_line_of_their_own():
    assert len({(palette.vehicle_colour(k), palette.vehicle_dash(k)) for k in range(37)}) == 37
