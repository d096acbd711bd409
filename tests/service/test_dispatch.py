"""A day from sending out to its end, without HTTP."""

import shutil
import sqlite3
import time
from contextlib import closing
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

from tests.service.days import MINUTE, ORDERS, plan_again_and_send, report, send, set_clock
from vrpce import InputError, evaluate
from vrpce._model.shipments import Shipment
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._planning.sent_day.day import Report, usual_date
from vrpce._readers.added_orders import Order, with_order
from vrpce._runs.dispatch import Dispatch


def state(office, day):
    return office.state(day, patience=240)


def confirm(office, day, vehicle):
    told = state(office, day).van(vehicle).told
    report(office, day, vehicle, "seen", "", 0, id=str(time.time_ns()), route=told)


def test_a_late_report_moves_the_stops_after_it_for_another_process_too(office, database, runs):
    day = send(office, minutes=80)
    report(office, day, "Ana", "done", "A1", 80)
    seen = state(Dispatch(database, runs), day)
    first, second, third = seen.van("Ana").stops
    assert [first.state, second.state] == ["done", "open"]
    leg = first.planned
    assert second.eta == pytest.approx(80 * MINUTE + leg, abs=5)
    assert seen.van("Ana").delay == pytest.approx(70 * MINUTE - leg, abs=5)
    assert second.is_overdue
    assert second.window[0] <= second.eta <= second.window[1]
    assert seen.late == [third]
    assert third.late_by == pytest.approx(third.eta - 90 * MINUTE)
    assert seen.stop("A5").window == told_windows(seen.day.plan)["A5"]
    assert (seen.van("Ben").delay, seen.van("Ben").last_report) == (0, None)


def test_repeats_count_once_and_an_undo_may_overtake_its_report(office):
    day = send(office, minutes=60)
    said = report(office, day, "Ana", "done", "A1", 20, id="1")
    assert not office.record(day, replace(said, kind="failed"))
    report(office, day, "Ben", "done", "A4", 50, id="1")
    report(office, day, "Ana", "arrived", "A1", 10)
    report(office, day, "Ana", "undo", "", 41, undoes="2")
    report(office, day, "Ana", "done", "A2", 40, id="2")
    stops = state(office, day).stops
    assert [stops[i].state for i in ("A1", "A2", "A4")] == ["done", "open", "done"]
    assert (stops["A1"].arrived, stops["A1"].finished) == (10 * MINUTE, 20 * MINUTE)


def test_a_failed_stop_waits_for_tomorrow_until_it_is_tried_again(office):
    day = send(office, minutes=15)
    confirm(office, day, "Ana")
    report(office, day, "Ana", "failed", "A1", 12, reason="Closed")
    assert [stop.report.reason for stop in state(office, day).kept_for_tomorrow] == ["Closed"]
    assert state(office, day).van("Ana").has_seen_route
    office.try_again(day, ["A1"])
    assert [stop.id for stop in state(office, day).without_route] == ["A1"]
    plan_again_and_send(office, day)
    after = state(office, day)
    assert (after.stop("A1").state, after.stop("A1").vehicle) == ("open", "Ana")
    assert "A1" in after.van("Ana").news.gains
    confirm(office, day, "Ana")
    assert state(office, day).van("Ana").has_seen_route


def test_orders_come_and_go_and_links_stay(office):
    day = send(office, minutes=20)
    links = office.access.links(day)
    confirm(office, day, "Ben")
    report(office, day, "Ana", "done", "A1", 19)
    with pytest.raises(InputError, match="too late to cancel Bakery"):
        office.cancel(day, ["A1"])
    office.cancel(day, ["A5"])
    assert state(office, day).van("Ben").news.losses == ("A5",)
    office.change_orders(day, lambda orders: with_order(orders, Order("Kiosk", 2, [1], 60)))
    plan_again_and_send(office, day)
    after = state(office, day)
    assert after.stop("N1").vehicle
    assert [after.stop(i).state for i in ("A1", "A5")] == ["done", "cancelled"]
    assert after.stop("A5").name == "Inn"
    assert office.proposal(day) is None
    assert office.access.links(day).drivers == links.drivers
    assert office.access.links(day).stops.keys() - links.stops.keys() == {"N1"}


def test_an_undo_after_a_new_plan_opens_the_stop_again(office):
    day = send(office, minutes=20)
    report(office, day, "Ana", "done", "A1", 19, id="x")
    plan_again_and_send(office, day)
    set_clock(office, day, 22)
    report(office, day, "Ana", "undo", "", 21, undoes="x")
    stop = state(office, day).stop("A1")
    assert (stop.state, stop.vehicle) == ("open", "Ana")
    assert stop.eta >= 21 * MINUTE


def test_a_stop_that_the_schedule_has_served_can_be_cancelled_if_nobody_reported_it(office):
    day = send(office, minutes=100)
    office.cancel(day, ["A4"])
    plan_again_and_send(office, day)
    assert "A4" not in office.day(day).instance.ids


def test_a_plan_that_takes_a_stop_from_a_driver_at_its_door_is_not_sent(office):
    day = send(office)
    instance = office.day(day).instance
    other = evaluate(instance, [["A2", "A3"], ["A1", "A4", "A5"]], ["Ana", "Ben"])
    report(office, day, "Ana", "arrived", "A1", 0)
    with pytest.raises(InputError, match="Ana has meanwhile arrived at Bakery"):
        office.send_routes(day, "", other)
    assert office.day(day).facts.edition == 1


def test_a_shipment_fails_is_tried_again_and_is_cancelled_whole(office):
    orders = [order | {"Crates": 0} for order in ORDERS[:2]] + ORDERS[2:]
    parcel = Shipment(pickup="A1", delivery="A2", amount=(3,))
    day = send(office, 15, orders, shipments=(parcel,))

    def states():
        return [state(office, day).stop(stop).state for stop in ("A1", "A2")]

    report(office, day, "Ana", "failed", "A1", 12)
    assert states() == ["failed", "failed"]
    assert state(office, day).stop("A3").eta < state(office, day).stop("A3").planned
    office.try_again(day, ["A2"])
    plan_again_and_send(office, day)
    pickup, delivery = (state(office, day).stop(stop) for stop in ("A1", "A2"))
    assert states() == ["open", "open"] and 15 * MINUTE <= pickup.eta < delivery.eta
    office.cancel(day, ["A2"])
    assert states() == ["cancelled", "cancelled"]


def test_links_can_be_withdrawn_and_renewed_and_lapse(office, monkeypatch):
    day = send(office)
    token = office.access.links(day).drivers["Ana"].rpartition("/")[2]
    assert office.linked(token) == (day, "driver", "Ana")
    office.access.withdraw(day, "driver", "Ana")
    plan_again_and_send(office, day)
    assert office.linked(token) is None
    assert "Ana" not in office.access.links(day).drivers
    office.access.renew(day, "driver", "Ana")
    token = office.access.links(day).drivers["Ana"].rpartition("/")[2]
    last = datetime.combine(date.today() + timedelta(days=3), datetime.min.time()).timestamp()
    monkeypatch.setattr(time, "time", lambda: last - 3700)
    assert office.linked(token)
    monkeypatch.setattr(time, "time", lambda: last + 3700)
    assert office.linked(token) is None


def test_personal_data_goes_when_its_time_is_up(office, database, runs, monkeypatch):
    day = send(office, minutes=20)
    said = Report(id="1", kind="done", at=900, vehicle="Ana", stops=("A1",), by_driver=True)
    office.record(day, said, {"photo": b"a face" * 50})
    office.access.change_settings(keep_days=7)
    office.delete_old_personal_data()
    assert office.proof(day, state(office, day).stop("A1").report, "photo") == b"a face" * 50
    later = time.time() + 9 * 86400
    monkeypatch.setattr(time, "time", lambda: later)
    Dispatch(database, runs).delete_old_personal_data()
    after = state(office, day)
    assert (after.stop("A1").state, after.stop("A1").report.proofs) == ("done", ())
    assert b"a face" not in database.read_bytes()
    for instance in (after.day.instance, runs.get(after.day.facts.runs[0]).result.instance):
        assert not any("phone" in texts for texts in instance.details.values())
    with closing(sqlite3.connect(database)) as db:
        assert db.execute("SELECT count(*) FROM instances").fetchone() == (1,)


def test_a_plan_that_would_be_over_is_for_tomorrow(office):
    plan = office.day(send(office)).plan
    assert usual_date(plan, datetime(2027, 1, 12, 7)) == date(2027, 1, 12)
    assert usual_date(plan, datetime(2027, 1, 12, 19)) == date(2027, 1, 13)


def test_a_released_database_is_read_as_it_is_and_then_gets_days(office, database, runs):
    database.parent.mkdir()
    shutil.copy(Path(__file__).parents[1] / "release/3f07cbc/home/runs.sqlite", database)
    before, earlier = database.read_bytes(), {run.id for run in runs.saved()}
    assert (office.days(), office.access.keys()) == ([], [])
    assert database.read_bytes() == before
    day = send(office)
    assert [facts.id for facts in office.days()] == [day]
    assert earlier < {run.id for run in runs.saved()}
    assert all(runs.get(run).result.plans for run in earlier)
