"""No page fails on a week."""

from dataclasses import replace
from datetime import date
from operator import attrgetter

import pytest
from streamlit.testing.v1 import AppTest

import vrpce
from tests.ui.test_plan_page import plan_page
from tests.weeks import planned_week, small_week
from vrpce._model.edited import Edited
from vrpce._model.plan import plan_key
from vrpce._paths import APP_ROOT
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import live_runs
from vrpce._storage.saved import write_saved


def other_page(name, **address):
    app = AppTest.from_file(APP_ROOT / "app.py", default_timeout=600).run()
    app.switch_page(f"pages/{name}.py").query_params.update(address)
    assert not app.run().exception
    return app


def test_a_week_before_its_run():
    write_saved(small_week())
    app = plan_page(instance="Round")
    assert {m.label: m.value for m in app.metric}.items() >= {"Visits": "5", "Days": "3"}.items()
    options = app.selectbox(key="objectives Round").options
    assert options[0] == "Cost or the busiest driver's week" and "Cost or tidy areas" not in options


@pytest.mark.parametrize("tab", ["Who is visited when", "All plans", "Shortlist", "Compare"])
def test_each_tab_of_a_week(tab):
    app = plan_page(run=live_runs().add(planned_week()))
    app.session_state["tab"] = tab
    assert not app.run().exception
    tiles = {tile.label: tile.value for tile in app.metric}
    assert (tiles["Routes"], tiles["Busiest driver's week"]) == ("3 of 5", "3 h 30 min")
    assert any("1 h 40 min more for the busiest driver" in text.value for text in app.markdown)
    assert not {"Edit", "Plan again", "Send out"} & {button.label for button in app.button}


def test_the_owners_questions_take_a_weeks_days_and_today_asks_for_one():
    write_saved(small_week())
    for question in ("What would I save?", "What if?"):
        app = other_page("what_if", question=question)
        assert "Plan the week first" in app.info[0].value and not app.error
    result = planned_week()
    run = live_runs().add(result)
    days = other_page("what_if", question="What would I save?").sidebar.selectbox[-1]
    assert days.options == ["Mon 5 Jan", "Tue 6 Jan", "Wed 7 Jan"]
    app = other_page("what_if", question="How many vehicles?")
    assert not app.error and not app.sidebar.button[-1].disabled
    app = other_page("what_if", question="What does this customer cost?")
    assert app.sidebar.selectbox[-1].options == ["Mon", "Tue", "Wed"] and not app.error
    sending = other_page("today", send=run, plan=plan_key(result.plans[0]))
    assert "Open one of its days" in sending.error[0].value
    assert len(live_runs().saved()) == 1


def test_a_study_offers_the_busiest_week_only_for_a_week():
    def offered(app):
        return any("longest_week" in option for option in app.sidebar.multiselect[1].options)

    app = other_page("study")
    assert not offered(app)
    app.sidebar.multiselect[0].select("example-week")
    assert offered(app.switch_page("pages/study.py").run())


def test_customers_costs_are_of_the_day_that_was_worked_on():
    result = planned_week()
    (other,) = (plan for plan in result.plans if plan != result.recommended)
    monday = live_runs().open_day(live_runs().add(result), other, "Mon")
    edit = vrpce.Edit(live_runs().get(monday).result.plans[0])
    edit.swap("Ann", "Ben")
    live_runs().keep_edit(monday, None, Edited(edit.plan, edit.origin))
    app = other_page("what_if", question="What does this customer cost?", planned="Round")
    assert "as you have changed it" in app.main.caption[0].value
    assert f"{edit.plan.measures['cost']:.0f}" in " ".join(text.value for text in app.markdown)


def test_a_week_opens_on_the_plan_that_went_out_and_the_days_of_others_warn():
    result, runs = planned_week(), live_runs()
    (other,) = (plan for plan in result.plans if plan != result.recommended)
    monday = runs.open_day(week := runs.add(result), other, "Mon")
    dispatch().send_out(monday, runs.get(monday).result.plans[0], date(2099, 1, 5))
    assert "Mon 5 Jan · sent out" in {button.label for button in plan_page(run=week).button}
    assert not plan_page(run=runs.open_day(week, other, "Tue")).warning
    (warning,) = plan_page(run=runs.open_day(week, result.recommended, "Tue")).warning
    assert "Mon went out from another plan" in warning.value


def test_each_day_says_that_the_changes_break_a_weeks_hours():
    """Ann has 20 minutes to spare, and takes over Ben's Monday of 1 h 50 min."""
    result, runs = planned_week(), live_runs()
    ann, ben = result.instance.vehicles
    week = replace(result.instance, vehicles=(replace(ann, max_week_hours=2 * 3600), ben))
    plan = vrpce.evaluate(week, *attrgetter("routes", "vehicles", "days")(result.plans[1]))
    run = runs.add(replace(result, instance=week, plans=(plan,)))
    edit = vrpce.Edit(runs.get(monday := runs.open_day(run, plan, "Mon")).result.plans[0])
    edit.swap("Ann", "Ben")
    runs.keep_edit(monday, None, Edited(edit.plan, edit.origin))
    for page in (run, runs.open_day(run, plan, "Tue")):
        assert (
            "Ann works 1 h 30 min more than its 2 h a week" in plan_page(run=page).warning[0].value
        )
