"""The Plan page, without the cost of a browser."""

import gc
import time
from weakref import WeakSet

import pytest
from streamlit.testing.v1 import AppTest

from tests.weeks import small_week
from vrpce._model.objectives import parse_objectives
from vrpce._paths import APP_ROOT
from vrpce._runs.live_runs import live_runs
from vrpce._storage.saved import write_saved


def plan_page(**address):
    app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=600)
    app.query_params.update(address)
    assert not app.run().exception
    return app


def press(app, label):
    (button,) = (button for button in app.button if button.label == label)
    button.click().run()
    while live_runs().busy:
        time.sleep(0.01)
    assert not app.run().exception


def test_the_server_lets_go_of_runs_that_nobody_looks_at(monkeypatch):
    for module in ("_runs.autosave", "_storage.store"):
        monkeypatch.setattr(f"vrpce.{module}.RECENT", 2)
    app, instances = plan_page(instance="example-50"), WeakSet()
    for _ in range(16):
        app.number_input(key="setting seconds hybrid").set_value(0.1)
        press(app, "Run")
        instances.add(live_runs().get(app.session_state["selection"].run_id).result.instance)
    gc.collect()
    assert len(live_runs().saved()) == 16
    assert 1 <= len(instances) <= 11  # what the model's small caches hold


def test_what_continue_would_ignore_is_named():
    app = plan_page(instance="example-day")
    app.number_input(key="setting seconds hybrid").set_value(0.1)
    press(app, "Run")
    assert not app.warning
    app.number_input(key="setting seed hybrid").set_value(7)
    app.selectbox(key="objectives example-day").select_index(2).run()
    assert "the trade-off, the rules and the method's settings." in app.warning[0].value
    press(app, "Run")
    assert not app.warning
    assert not plan_page(run=app.session_state["selection"].run_id).warning


def test_the_departure_follows_the_trade_off_until_the_user_chooses_one():
    app = plan_page(instance="example-50")

    def run_with(objectives):
        app.selectbox(key="objectives example-50").set_value(parse_objectives(objectives)).run()
        shown = app.radio(key="rule departure").value
        app.number_input(key="setting seconds hybrid").set_value(0.1)
        press(app, "Run")
        assert not app.warning
        return shown, live_runs().get(
            app.session_state["selection"].run_id
        ).result.instance.departure

    assert run_with("Z4,Z5") == ("just-in-time",) * 2
    assert run_with("cost,expected-late") == ("safe",) * 2
    app.radio(key="rule departure").set_value("opening").run()
    assert run_with("Z4,Z5") == ("opening",) * 2
    app.radio(key="rule departure").set_value("safe").run()
    assert run_with("Z2,Z3") == ("safe",) * 2
    assert run_with("Z4,Z5") == ("safe",) * 2


@pytest.mark.parametrize(("doubts", "label"), [((), "1 note"), (("odd", "odder"), "2 warnings")])
def test_routine_notes_are_not_counted_as_warnings(doubts, label):
    write_saved(small_week(warnings=(*doubts, "routine"), notes=("routine",)))
    labels = [each.proto.popover.label for each in plan_page(instance="Round").get("popover")]
    assert f"{label} about the data" in labels
