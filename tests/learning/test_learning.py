"""Logs are simulated, so the truth is known."""

import json
from dataclasses import replace
from datetime import date, timedelta

import pytest

from benchmarks.learning import MORNING, error_of, lessons_of, made_up_log, true_stay
from tests.service.days import ORDERS, planned_run, report
from vrpce._files import Document, read_document
from vrpce._model.rush_table import rush_hours_between
from vrpce._model.traffic import USUAL_SPREADS, Spreads
from vrpce._planning.learning.lessons import learn
from vrpce._runs.dispatch import dispatch
from vrpce._runs.learning import lessons_of_drivers, offered

FLAT = dict.fromkeys(MORNING, 1.0)
SPREADS = Spreads(day=0.1, leg=0.2, service=0.3)


def learnt(**world):
    return lessons_of(Document("log.csv", made_up_log(**world)))


@pytest.mark.parametrize("bunched", [0, 0.5])
def test_hours_stays_and_spreads_come_out_as_they_were_made(bunched):
    lessons = learnt(days=30, spreads=SPREADS, by_road=0, by_length=0, bunched=bunched)
    assert error_of(lessons, MORNING) < 0.025
    assert lessons.hours.factors[0, 7:13].mean() == pytest.approx(1.217, rel=0.06)
    assert vars(lessons.spreads) == pytest.approx(vars(SPREADS), abs=0.035)
    ratios = [
        c.seconds / true_stay(int(c.who.number[1:])) for c in lessons.stays.customers.values()
    ]
    assert len(ratios) == 80
    assert sum(ratios) / 80 == pytest.approx(1, abs=0.03)
    assert 0.75 < min(ratios) < max(ratios) < 1.4
    assert (lessons.seen.bunched > 350) == bool(bunched)
    assert offered(lessons) == ["rush-hours", "stops", "spreads"]


def test_long_legs_at_one_hour_do_not_pass_for_a_quiet_hour():
    # Before 09:00 only the long legs are kept, and from then on only the short ones.
    log = learnt(days=40, factors=FLAT, by_length=-0.3, by_road=0.05).log

    def kept(call):
        is_kept = ((call.drive or 0) > 600) == (call.arrival < 9 * 3600)
        return call if is_kept else replace(call, drive=None)

    rounds = [each._replace(calls=list(map(kept, each.calls))) for each in log.rounds]
    lessons = learn(log._replace(rounds=rounds), (), USUAL_SPREADS)
    assert error_of(lessons, FLAT) < 0.035
    assert lessons.hours.short_to_long > 1.3


def test_travel_times_that_are_right_already_are_left_alone():
    assert not learnt(factors=FLAT, by_road=0, by_length=0).changes_hours
    lessons = learnt()
    assert lessons.changes_hours
    assert not learn(lessons.log, lessons.hours.spans, USUAL_SPREADS).changes_hours


def test_a_weekend_gets_its_own_hours():
    week, quiet = learnt(days=10).log, learnt(days=10, factors=FLAT).log
    mondays = [r for r in quiet.rounds if r.date.weekday() < 2]
    weekend = [each._replace(date=each.date - timedelta(2)) for each in mondays]
    spans = learn(week._replace(rounds=[*week.rounds, *weekend]), (), USUAL_SPREADS).hours.spans
    monday, sunday = (rush_hours_between(spans, day, 8 * 3600, 9 * 3600) for day in (0, 6))
    assert monday[0].factor > 1.3 > 1.15 > (sunday[0].factor if sunday else 1)


def test_three_days_are_too_little():
    lessons = learnt(days=3)
    assert (lessons.hours, lessons.stays, lessons.spreads, offered(lessons)) == (None,) * 3 + ([],)


def drive_a_day(office, on, **sending):
    """Every leg takes twice its time and every stop 4 minutes, but for the butcher's 20."""
    orders = [
        ORDERS[0]
        | {"Order no": f"A{n}", "Customer no": f"K{n}", "Latitude": 47 + n / 100, "Crates": 1}
        for n in range(1, 21)
    ]
    run, plan = planned_run(office, orders, {"Ana": [order["Order no"] for order in orders]})
    day, clock = office.send_out(run, plan, on, **sending), 0
    for n in range(1, 21):
        clock += 2 * plan._instance.travel_time[n - 1, n] / 60
        report(office, day, "Ana", "arrived", f"A{n}", clock)
        clock += 20 if n == 2 else 4
        report(office, day, "Ana", "failed" if n == 3 else "done", f"A{n}", clock)


def test_the_drivers_reports_teach_and_a_demonstrations_do_not():
    office = dispatch()
    drive_a_day(office, None, demonstration=60)
    assert not lessons_of_drivers(office).log.rounds
    for days in range(1, 5):
        drive_a_day(office, date.today() + timedelta(days))
    lessons = lessons_of_drivers(office)
    assert (len(lessons.seen.legs), len(lessons.seen.stays)) == (4 * 19, 4 * 19)
    assert {span.factor for span in lessons.hours.spans} == {2}
    times = {key: (c.planned, c.seconds) for key, c in lessons.stays.customers.items()}
    assert (times["k1"], times["k2"]) == ((600, 240), (600, pytest.approx(1200, rel=0.02)))
    assert "k3" not in times


@pytest.mark.parametrize("city", ["berlin", "london", "nairobi"])
def test_measured_speeds(shared_data, city):
    path = shared_data / "traffic" / city
    truth = json.loads(path.with_suffix(".json").read_bytes())
    lessons = lessons_of(read_document(path.with_suffix(".csv")))
    assert error_of(lessons, {int(time[:2]): factor for time, factor in truth.items()}) < 0.035
