"""The Today page, without the cost of a browser."""

import csv
import io
from datetime import date, timedelta

import pytest
from streamlit.testing.v1 import AppTest

from tests.service.days import DEPOT, ORDERS, VEHICLES, planned_run, report, send, set_clock
from vrpce import evaluate, load
from vrpce._exports.driven import driven_csv
from vrpce._model.plan import plan_key
from vrpce._paths import APP_ROOT
from vrpce._runs.demonstration import drive
from vrpce._runs.dispatch import dispatch
from vrpce._runs.sent_days import kept_orders, with_kept
from vrpce._views.today.tables import driven_table, van_table


@pytest.fixture
def office():
    return dispatch()


def today_page(**address):
    app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=600)
    app.switch_page("pages/today.py").query_params.update(address)
    assert not app.run().exception
    return app


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()
    assert not app.exception


def text(app):
    return " ".join(each.value for each in (*app.markdown, *app.warning)).replace("\\", "")


def tiles(app):
    return {tile.label: tile.value for tile in app.metric}


def test_a_van_that_is_behind_shows_what_will_be_late(office):
    day = send(office, 80)
    report(office, day, "Ana", "arrived", "A1", 70)
    report(office, day, "Ana", "done", "A1", 79)
    state = office.state(day, patience=600)
    app = today_page()
    assert (tiles(app)["Done"], tiles(app)["Overdue"], tiles(app)["Will be late"]) == (
        "1 of 5",
        "4",
        "1",
    )
    assert "**Café <b>Nord</b>** (Ana). Overdue: planned for 08:46, expected 09:4" in text(app)
    assert "1 h behind" in van_table(state)
    assert "<b>" not in driven_table(state)
    first = next(csv.DictReader(io.StringIO(driven_csv(state).decode("utf-8-sig"))))
    wanted = {"planned": "08:09", "arrived": "09:10", "against_plan_min": "61", "state": "done"}
    assert {name: first[name] for name in wanted} == wanted


def test_the_same_orders_go_out_as_new_routes_or_for_another_date(office):
    day = send(office, 30)
    report(office, day, "Ana", "done", "A1", 20)
    run, plan = planned_run(office, routes={"Ana": ["A1", "A2"], "Ben": ["A3", "A4", "A5"]})
    app = today_page(send=run, plan=plan_key(plan))
    app.date_input[0].set_value(date.today()).run()
    assert "does not know of 1 report" in text(app)
    press(app, "Send new routes")
    assert [facts.edition for facts in office.days()] == [2]
    assert office.state(day).stop("A3").vehicle == "Ben"

    app = today_page(send=run, plan=plan_key(plan))
    app.date_input[0].set_value(date.today() + timedelta(1)).run()
    press(app, "Send out")
    assert [facts.edition for facts in office.days()] == [1, 2]
    assert today_page().selectbox(key="day").value == day
    assert "That plan is gone" in today_page(send=run, plan="0").error[0].value


def test_a_programs_orders_appear_and_can_be_sent(office):
    run, _ = planned_run(office)
    facts = office.store.facts(office.receive(office.runs.get(run).result, "Shop", "web shop"))
    office.runs.stop(facts.proposal)
    while office.runs.busy:
        today_page()
    app = today_page()
    assert app.selectbox(key="day").options == ["Not sent · Shop"]
    press(app, "Send out")
    assert [(each.id, each.edition) for each in office.days()] == [(facts.id, 1)]


def test_a_failed_order_is_offered_until_it_has_gone_out_again(office):
    day, tomorrow = send(office, 60), date.today() + timedelta(1)
    report(office, day, "Ana", "failed", "A2", 30)
    report(office, day, "Ben", "failed", "A4", 40)
    office.try_again(day, ["A4"])  # and nobody planned again
    others = [order | {"Longitude": 9.55, "Name": "Other"} for order in ORDERS[:2]]
    orders = load(others, fleet=VEHICLES, depot=DEPOT)
    kept = kept_orders(office, orders, tomorrow)
    assert kept[0].orders.customers == 2, "the whole day is not held for them"
    assert [each.name for each in kept] == ["Butcher", "Dairy"]
    both = with_kept(orders, kept)
    assert both.ids[1:] == ("A1", "A2", f"A2 ({date.today()})", "A4")
    assert (both.names[3], both.details[both.ids[3]]["phone"]) == ("Butcher", "+423 555 01 02")
    assert both.demand.tolist() == [0, 2, 2, 2, 2]
    assert not kept_orders(office, load(ORDERS, fleet=VEHICLES, depot=DEPOT), tomorrow)
    assert not kept_orders(office, orders, tomorrow + timedelta(8))

    office.send_out(planned_run(office)[0], evaluate(both, [both.ids[1:]], ["Ana"]), tomorrow)
    assert not kept_orders(office, orders, tomorrow + timedelta(1))


def test_a_day_that_is_past_is_not_planned_again(office):
    day = send(office, 60)
    report(office, day, "Ana", "failed", "A2", 30)
    assert {"Plan again", "Try again today"} <= {b.label for b in today_page().button}
    set_clock(office, day, 26 * 60)
    assert not {"Plan again", "Try again today"} & {b.label for b in today_page().button}


def test_made_up_drivers_drive_only_a_demonstration_and_only_once(office):
    real, shown = send(office, 600), office.send_out(*planned_run(office), demonstration=1)
    for day, now in ((real, 36000), (shown, 1800), (shown, 36000), (shown, 36000)):
        drive(office, day, now)
    assert not office.day(real).reports
    state = office.state(shown, now=36000)
    assert [stop.state for stop in state.stops.values()] == ["done"] * 4 + ["failed"]
    assert sum(report.kind != "seen" for report in state.day.reports) == 10
    assert state.van("Ana").delay > 45 * 60


def test_the_data_page_offers_what_is_left_over(office):
    report(office, send(office, 60), "Ana", "failed", "A2", 30)
    app = today_page().switch_page("pages/data.py").run()
    orders = "id,Latitude,Longitude,Crates,Window\ndepot,47,9.5,0,7:00-18:00\nB1,47.1,9.6,3,\n"
    app.file_uploader[0].upload("friday.csv", orders.encode()).run()
    next(box for box in app.checkbox if "1 order left over" in box.label).check().run()
    press(app, "Save and plan")
    saved = load("friday")
    assert (saved.ids, saved.ready[2]) == (("depot", "B1", "A2"), 3600)


def test_shipments_are_followed_and_carried_over(office):
    ends = [
        order | {"Pair": n // 2, "Type": ("pickup", "delivery")[n % 2]}
        for n, order in enumerate(ORDERS[:4])
    ]
    day = send(office, 90, ends, {"Ana": ["A1", "A2"], "Ben": ["A3", "A4"]})
    report(office, day, "Ana", "done", "A1", 20)
    report(office, day, "Ana", "failed", "A2", 40)
    report(office, day, "Ben", "failed", "A3", 40)
    assert tiles(today_page())["Done"] == "1 of 4"
    orders = load([ORDERS[4] | {"Order no": "A3"}], fleet=VEHICLES, depot=DEPOT)
    both = with_kept(orders, kept_orders(office, orders, date.today()))
    ((pickup, delivery),) = [(each.pickup, each.delivery) for each in both.shipments]
    assert (pickup, delivery) == (f"A3 ({date.today()})", "A4")
    assert both.demand[both.row("A2")] == 2  # it was collected, and now leaves from the depot
    today_page().button(key="Try again today A3").click().run()
    assert [stop.id for stop in office.state(day).kept_for_tomorrow] == ["A2"]
