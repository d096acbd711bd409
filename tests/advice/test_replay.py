import math
from statistics import NormalDist

import numpy as np
import pytest

from tests.advice.days import MINUTE, dealt, mixed_day, street
from tests.instances import random_instance
from vrpce import Break, InputError, Vehicle, evaluate
from vrpce._cli import main
from vrpce._model.plan import schedules
from vrpce._model.replay import TRAFFIC, Traffic, delays, draw_days, replay_route
from vrpce._planning.replay import replay
from vrpce._storage.result_file import write_result
from vrpce._views.words.replay_words import assumption, chance, risk_table, verdict


def steady(instance, route, pace=1.0):
    """The starts and the end on a day with no spread."""
    factors = next(draw_days(Traffic(pace), 1, len(instance.ids), 0))
    return replay_route(instance, route, factors)[:, 0].tolist()


def in_minutes(instance, route, pace):
    (driven,) = schedules(instance, evaluate(instance, [route]))
    return [round(time / MINUTE, 6) for time in steady(instance, driven, pace)]


@pytest.mark.parametrize("feasible", [True, False])
def test_with_no_spread_it_is_the_schedule(feasible):
    rests = reloads = 0
    for seed in range(150):
        instance = mixed_day(seed) if seed % 5 else random_instance(seed, 7)
        for route in schedules(instance, dealt(instance, seed, feasible)):
            planned = [*(visit.start for visit in route.visits), route.back]
            assert steady(instance, route) == pytest.approx(planned, abs=1e-6), seed
            rests += len(route.rests)
            reloads += sum(visit.row < instance.depots for visit in route.visits)
    assert rests > 50 and reloads > 10


@pytest.mark.parametrize("traffic", TRAFFIC)
def test_one_stop_matches_the_lognormal_law(traffic):
    van = Vehicle(end=None, shift=(0, 36 * MINUTE))
    instance = street([30], due=[math.inf, 33 * MINUTE], vehicles=[van])
    replayed = replay(instance, evaluate(instance, [["a"]]), traffic, days=40_500)
    pace, day, leg, _ = TRAFFIC[traffic]
    spread = math.hypot(day, leg)
    drive = NormalDist(math.log(30 * pace) - spread**2 / 2, spread)
    late = 1 - drive.cdf(math.log(33))
    mean_if_late = 30 * pace * (1 - drive.cdf(math.log(33) - spread**2)) / late
    assert replayed.on_time["a"] == pytest.approx(1 - late, abs=0.008)
    assert replayed.late_stops == pytest.approx(late, abs=0.008)
    assert replayed.late_by["a"] / MINUTE == pytest.approx(mean_if_late - 33, rel=0.04)
    assert replayed.overtime == pytest.approx(1 - drive.cdf(math.log(36)), abs=0.008)


def test_the_time_at_a_stop_varies_and_counts_against_the_limit_of_hours():
    instance = street([0], service=[0, 20 * MINUTE], vehicles=[Vehicle(max_hours=24 * MINUTE)])
    replayed = replay(instance, evaluate(instance, [["a"]]), days=40_000)
    spread = TRAFFIC["usual"].service
    within = NormalDist(math.log(20) - spread**2 / 2, spread).cdf(math.log(24))
    assert replayed.overtime_of == {"1": pytest.approx(1 - within, abs=0.008)}


def test_a_slow_day_is_slow_for_every_vehicle():
    van = Vehicle(count=2, shift=(0, 62 * MINUTE))
    instance = street([30, -30], vehicles=[van])
    replayed = replay(instance, evaluate(instance, [["a"], ["b"]]), days=20_000)
    first, second = replayed.overtime_of.values()
    assert max(first, second) < replayed.overtime < 1 - (1 - first) * (1 - second) - 0.02


def test_a_missed_window_means_being_late_or_waiting_whichever_is_shorter():
    instance = street([30], windows={"a": [(0, 35 * MINUTE), (90 * MINUTE, 99 * MINUTE)]})
    assert in_minutes(instance, "a", 1.5) == [45, 90]
    assert in_minutes(instance, "a", 2.5) == [90, 165]
    starts = np.array([[30, 45, 90, 100.0]]) * MINUTE
    assert (delays(instance, [1], starts)[0] / MINUTE).tolist() == [-5, 10, -9, 1]
    plan = evaluate(instance, "a")
    assert risk_table(instance, plan, replay(instance, plan))[1][2:4] == ["08:30", "08:35"]


def test_a_break_falls_due_only_when_the_day_runs_long():
    lunch = Break(length=30 * MINUTE, windows=[(60 * MINUTE, 80 * MINUTE)])
    instance = street([30], vehicles=[Vehicle(breaks=[lunch])])
    assert in_minutes(instance, "a", 1.2) == [36, 72]
    assert in_minutes(instance, "a", 1.5) == [45, 120]


def test_a_break_moves_forward_rather_than_miss_its_window():
    lunch = Break(length=30 * MINUTE, windows=[(40 * MINUTE, 50 * MINUTE)])
    instance = street([30], due=[math.inf, 35 * MINUTE], vehicles=[Vehicle(breaks=[lunch])])
    assert in_minutes(instance, "a", 1) == [30, 90]
    assert in_minutes(instance, "a", 2) == [90, 150]


def test_a_quick_first_trip_still_waits_for_the_goods_of_the_second():
    van = Vehicle(reloads=["depot"], reload_time=5 * MINUTE)
    instance = street([10, 20], release=[0, 0, 18 * MINUTE], vehicles=[van])
    assert in_minutes(instance, ["a", "depot", "b"], 0.5) == [5, 18, 33, 43]


@pytest.fixture
def tight():
    due = np.array([200, 15, 31, 300]) * MINUTE
    instance = street([10, 30, 40], due=due, names=("", "", "Bar Sol", ""))
    return instance, evaluate(instance, ["ab", "c"])


def test_a_seed_gives_every_plan_the_same_days(tight):
    instance, plan = tight
    assert replay(instance, plan) == replay(instance, plan) != replay(instance, plan, seed=2)
    assert replay(instance, evaluate(instance, ["abc"])).on_time == replay(instance, plan).on_time


def test_worse_traffic_makes_more_stops_late(tight):
    calm, usual, bad = (replay(*tight, traffic).late_stops for traffic in TRAFFIC)
    assert 0 < calm < usual < bad


def test_the_words_name_the_stop_at_risk_and_disown_a_forecast(tight):
    replayed = replay(*tight)
    assert replayed.at_risk == ["b"]
    assert verdict(tight[0], replayed) == (
        "In usual traffic, expect 0.4 of 3 stops to be late. No vehicle runs into overtime."
    )
    row = ["b Bar Sol", "Vehicle 1", "08:30", "08:31", chance(replayed.on_time["b"]), "4 min"]
    assert risk_table(*tight, replayed)[1:] == [row]
    assert "not a forecast" in assumption(tight[0], replayed)
    assert [chance(share) for share in (0, 0.004, 0.996, 1)] == [
        "0%",
        "under 1%",
        "over 99%",
        "100%",
    ]


def test_the_command_replays_a_plan_of_a_result_file(result, tmp_path, capsys):
    write_result(result, tmp_path / "run.json")
    command = ["replay", str(tmp_path / "run.json"), "--plan", "1", "--traffic", "bad"]
    assert main(command) == 0
    replayed, lines = replay(result.instance, result.plans[0], "bad"), capsys.readouterr().out
    assert lines.startswith(verdict(result.instance, replayed) + "\nStop  ")
    assert chance(replayed.on_time[replayed.at_risk[0]]) in lines and "not a forecast" in lines
    assert main([*command, "--days", "0"]) == 2


def test_a_plan_that_serves_nobody_risks_nothing():
    instance = street([10], allow_unserved=True)
    replayed = replay(instance, evaluate(instance, []))
    assert (replayed.late_stops, replayed.overtime, replayed.at_risk) == (0, 0, [])


@pytest.mark.parametrize("wrong", [{"traffic": "awful"}, {"days": 0}, {"days": 2.5}, {"seed": -1}])
def test_a_wrong_argument_is_named(tight, wrong):
    with pytest.raises(InputError, match=next(iter(wrong))):
        replay(*tight, **wrong)
