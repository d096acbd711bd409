"""Changes to the business, and that their answers are not the search's noise."""

import time

import numpy as np
import pytest

import vrpce
from tests.owner.days import HOUR, on_a_line
from vrpce import Change
from vrpce._cli import main
from vrpce._model.instance import roster
from vrpce._model.plan import with_measures
from vrpce._planning.what_if.changes import changed
from vrpce._planning.what_if.effects import OBJECTIVES, Reading, effect_of
from vrpce._readers.what_if import parse_change, with_depot_at
from vrpce._runs.study import saved_what_ifs as saved
from vrpce._runs.study.background import latest_study, saved_studies
from vrpce._runs.study.what_if import question_of
from vrpce._views.what_if.effects import effect_sentence, fleet_sentences, report_html
from vrpce._views.words.notation import Notation

# On the days of two stops, the plans that a search starts from are the best already.
BRIEF = vrpce.Settings(seconds=0.01, threads=1)


def said(answer, effect):
    return effect_sentence(Notation(answer.days[0], currency="€"), answer, effect, 250)


def test_no_change_shows_none_and_more_freedom_is_never_dearer():
    """The searches are far too short to agree with each other."""
    freer = [Change(vehicles=1), Change(windows=300), Change(shifts=600)]
    hasty = vrpce.Settings(seconds=0.2, threads=1)
    answer = vrpce.what_if(vrpce.load("example-day"), [Change(), *freer], settings=hasty, repeats=2)
    same, *others = answer.effects
    assert (same.differences, said(answer, same)) == ((0, 0), "No clear difference in cost.")
    assert all(effect.keeps_service and effect.differences[1] <= 0 for effect in others)


def test_each_change_has_the_price_that_can_be_worked_out_by_hand():
    # Two vans, since the two stops do not fit into one: 100 + 20 + 40.
    day = on_a_line([10, 20], demand=6)
    changes = [
        Change(swap="Van 2", fixed_cost=20),
        Change(depot="a"),
        Change(orders=-0.5),
        Change(vehicles=-1),
    ]
    answer = vrpce.what_if(day, changes, fleet_sizes=[1, 2, 3], settings=BRIEF, repeats=2)
    assert answer.as_it_is.cost == 160
    assert [effect.cost for effect in answer.effects[:3]] == [130, 120, 70]
    assert said(answer, answer.effects[0]) == (
        "Saves 30 € a day (in every repeat), or about 7,500 € a year."
    )
    assert said(answer, answer.effects[3]).startswith("Leaves out 1 order a day")
    assert [effect.left_out for effect in answer.fleet_sizes.values()] == [1, 0, 0]
    assert fleet_sentences(Notation(day), answer, 250)[0].startswith("2 vehicles are the fewest")


def test_a_vehicle_that_serves_more_is_not_shown_as_dearer():
    day = on_a_line([10, 20], demand=6, vans=1, name="<b>Monday")
    answer = vrpce.what_if(day, [Change(vehicles=1)], settings=BRIEF, repeats=2)
    assert said(answer, answer.effects[0]) == (
        "No clear difference in cost. "
        "It can also serve 1 order a day that is left out now, for 90 € more."
    )
    assert b"<b>Monday" not in report_html(answer, "€", 250)


@pytest.mark.parametrize(
    ("km", "is_clear"),
    [((90, 91), True), ((90, 101), False), ((80, 99), False), ((99.9,) * 2, False)],
)
def test_a_difference_is_clear_only_beyond_the_spread_of_the_repeats(km, is_clear):
    def readings(*each):
        plans = (with_measures(vrpce.evaluate(on_a_line([x]), ["a"]), OBJECTIVES) for x in each)
        return {"day": [Reading(plan, True, plan, [plan]) for plan in plans]}

    assert effect_of("", readings(*km), readings(100, 100)).is_clear == is_clear


def test_what_a_change_makes_of_a_day():
    day = on_a_line([10, 12, 30, 31], windows={"a": [(600, 1200)]}, locks={"b": "Van 2"})
    fewer = changed(day, Change(vehicles=-1))
    assert ([v.id for v in roster(fewer)], fewer.locks) == (["Van 1"], {})
    assert roster(changed(day, Change(vehicles=1, capacity=15)))[-1].capacity == (15,)
    assert changed(day, Change(windows=900)).due[1] == 2100
    assert changed(day, Change(windows=-900)).ready[1] == 900
    assert roster(changed(day, Change(shifts=HOUR)))[0].shift[1] == 11 * HOUR
    more = changed(day, Change(orders=0.5))
    assert (more.distance[5, [0, 2]].tolist(), more.distance[6, 4]) == ([12, 2], 1)
    assert np.array_equal(with_depot_at(day, "20, 0").distance[0], [0, 10, 8, 10, 11])


def test_a_smaller_fleet_does_without_the_vehicle_that_stays_in():
    vans = vrpce.Vehicle(name="Van", count=2, capacity=10, cost_per_km=1)
    fleet = (vans, vrpce.Vehicle(name="Lorry", capacity=10, cost_per_km=5))
    day = on_a_line([10, 20], demand=6, vehicles=fleet)
    answer = vrpce.what_if(day, fleet_sizes=[2], settings=BRIEF, repeats=2)
    assert answer.fleet_sizes[2].differences == (0, 0)


def test_a_change_as_it_is_typed():
    typed = parse_change("vehicles=-1; like=Van A; shifts=+1h; orders=-10%", metric=True)
    assert typed == Change(vehicles=-1, like="Van A", shifts=HOUR, orders=-0.1)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("vans=1", "NAME=VALUE"),
        ("vehicles=1.5", "whole number"),
        ("orders=10", "per cent"),
        ("capacity=5", "for a new vehicle"),
        ("vehicles=-2", "Keep at least one"),
        ("swap=Bus", "no vehicle called 'Bus'"),
    ],
)
def test_a_change_that_cannot_be_made(text, cause):
    with pytest.raises(vrpce.InputError, match=cause):
        changed(on_a_line([1]), parse_change(text, metric=True))


def test_one_that_was_stopped_goes_on_in_the_background():
    def wait():
        while latest_study().live:
            time.sleep(0.01)

    asked = question_of(on_a_line([10, 20]), [Change(depot="a")], (), BRIEF, 2, ())
    path = saved.start_what_if(saved.CHANGES, asked)
    latest_study().stop.set()
    wait()
    assert saved.progress_of(path)[0] < 10
    saved.resume_what_if(path)
    wait()
    assert (saved.progress_of(path), saved_studies()) == ((10, 10), [])
    assert saved.answer_of(path).effects[0].difference == -20
    saved.delete_what_if(path)
    assert not list(path.parent.iterdir())


def test_the_command_prints_its_answer_and_repeats_no_run(tmp_path, capsys):
    orders, out = tmp_path / "day.csv", tmp_path / "runs.csv"
    orders.write_text("id,x,y\ndepot,0,0\na,10,0\nb,20,0\n")
    command = ["what-if", str(orders), "--change", "depot=a", "--out", str(out), "--repeats", "2"]
    command += ["--seconds", "0.01", "--report", str(tmp_path / "report.html")]
    assert main(command) == 0
    first, runs = capsys.readouterr().out, out.read_bytes()
    assert "The depot at a. Saves 20" in first
    assert main(command) == 0
    assert (capsys.readouterr().out, out.read_bytes()) == (first, runs)
    assert "Saves 20" in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.thorough
def test_a_cluster_does_the_runs():
    distributed = pytest.importorskip("distributed")
    local = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "n_workers": 1,
        "threads_per_worker": 1,
    }
    with distributed.LocalCluster(**local) as cluster:
        asked = {"settings": BRIEF, "repeats": 2, "scheduler": cluster.scheduler_address}
        answer = vrpce.what_if(on_a_line([10, 20]), [Change(depot="a")], **asked)
    assert answer.effects[0].differences == (-20, -20)
