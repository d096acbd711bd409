"""A week knows what has become of its days, also after a restart. Looking stores nothing."""

import math
import time
from dataclasses import replace
from datetime import date, timedelta

import pytest

import vrpce
from tests.weeks import planned_week
from vrpce._exports.vroom_problem import instance_vroom
from vrpce._exports.week import visit_days_csv
from vrpce._model.edited import Edited
from vrpce._planning.week import PlannedWeek
from vrpce._runs.changed_days import days_since, plans_worked_on
from vrpce._runs.dispatch import Dispatch
from vrpce._runs.live_runs import LiveRuns
from vrpce._runs.sent_days import likely_date
from vrpce._views.tables.week_tables import week_table
from vrpce._views.words.notation import Notation
from vrpce._views.words.week_words import changed_days, overworked


def restarted(home):
    return Dispatch(home / "runs.sqlite", LiveRuns(home / "runs.sqlite", slots=1))


def tuesday(home, **changes):
    office, result = restarted(home), planned_week(**changes)
    week = office.runs.add(result)
    return office, week, result.plans[0], office.runs.open_day(week, result.plans[0], "Tue")


def give_to_ben(office, day):
    edit = vrpce.Edit(office.runs.get(day).result.plans[0])
    edit.move("b", "Ben")
    office.runs.keep_edit(day, None, Edited(edit.plan, edit.origin))
    return edit.plan


def test_looking_at_a_day_stores_nothing_and_its_link_lasts(home):
    _, week, plan, day = tuesday(home)
    before, office = (home / "runs.sqlite").read_bytes(), restarted(home)
    assert office.runs.get(day).result.plans[0].routes == [["b", "c", "d"]]
    assert days_since(office, week, plan) == {} and len(office.runs.saved()) == 1
    office.runs.close()
    assert (home / "runs.sqlite").read_bytes() == before
    for wrong in (day.replace("Tue", "Sun"), f"{week}-00-Tue", f"00{day}", f"{day}-00"):
        with pytest.raises(vrpce.InputError, match="Runs page"):
            office.runs.get(wrong)


def test_an_edit_is_found_again_and_the_week_says_so(home):
    office, week, plan, day = tuesday(home)
    edited, office = give_to_ben(office, day), restarted(home)
    assert days_since(office, week, plan) == {"Tue": (day, edited, edited, "")}
    assert plans_worked_on(office, office.runs.get(week)) == [plan]
    assert [pin.plan for pin in office.runs.get(week).shortlist] == [plan]
    changed = PlannedWeek(plan._instance, plan, {"Tue": edited})
    assert (
        changed_days(Notation(plan._instance, currency="€"), changed)
        == "Tue was changed: 50 € more."
    )
    assert b"b,Tue,,Ben," in visit_days_csv(changed)
    office.runs.keep_edit(day, edited, None)
    assert days_since(office, week, plan)["Tue"].changed is None
    assert plans_worked_on(office, office.runs.get(week)) == []


def test_a_later_run_of_the_day_takes_its_place_until_it_is_deleted(home):
    office, week, plan, day = tuesday(home)
    edited, result = give_to_ben(office, day), office.runs.get(day).result
    broken = vrpce.replan(result.instance, result.plans[0], broken=["Ann"])
    later = office.runs.start(broken, result.objectives, vrpce.Settings(loops=1), follows=day)
    while office.runs.busy:
        time.sleep(0.01)
    since = days_since(restarted(home), week, plan)["Tue"]
    assert (since.run_id, since.changed.vehicles) == (later, ["Ben"])
    office.runs.delete(later)
    assert days_since(office, week, plan)["Tue"].changed == edited


def test_a_day_is_sent_out_on_its_date_and_a_week_is_not(home):
    office, week, plan, day = tuesday(home)
    routes = office.runs.get(day).result.plans[0]
    assert likely_date(office, day, routes) == date(2099, 1, 6)
    sent = office.send_out(day, routes, date(2099, 1, 6))
    assert days_since(restarted(home), week, plan) == {"Tue": (day, routes, None, sent)}
    with pytest.raises(vrpce.InputError, match="sending out is for one day"):
        office.send_out(week, plan)


@pytest.mark.parametrize("start", ["", "2020-01-06"])
def test_a_day_without_a_date_to_come_is_sent_out_on_its_weekday(home, start):
    office, _, _, day = tuesday(home, week_start=start)
    on = likely_date(office, day, office.runs.get(day).result.plans[0])
    assert on.weekday() == 1 and 0 <= (on - date.today()).days <= 7


def test_a_changed_day_outlasts_its_week(home):
    office, week, _, day = tuesday(home)
    edited = give_to_ben(office, day)
    office.runs.delete(week)
    assert restarted(home).runs.get(day).result.edited[0].plan == edited


def test_the_table_marks_a_driver_whom_the_changes_take_past_the_weeks_hours():
    """Ben's Monday of 1 h 50 min goes to Ann, who works 1 h 40 min on the other days."""
    result = planned_week()
    edit = vrpce.Edit(vrpce.open_day(result, "Mon", result.plans[1]).plans[0])
    edit.swap("Ben", "Ann")
    ann, ben = result.instance.vehicles
    stricter = replace(result.instance, vehicles=(replace(ann, max_week_hours=3 * 3600), ben))
    assert "over" not in week_table(PlannedWeek(stricter, result.plans[1]))
    assert "30 min over" in week_table(PlannedWeek(stricter, result.plans[1], {"Mon": edit.plan}))


def swapped(day):
    edit = vrpce.Edit(day)
    edit.swap("Ben", "Ann")
    return edit.plan


def test_a_day_opens_with_the_hours_that_changed_days_leave(home):
    """Of her 4 h Ann works 30 min on Wed. Mon takes 30 min as planned, and none once Ben has it."""
    office, week, plan, tue = tuesday(home)
    assert office.runs.get(tue).result.instance.vehicles[0].max_hours == 3 * 3600
    monday = swapped(vrpce.open_day(planned_week(), "Mon", plan).plans[0])
    assert office.runs.open_day(week, plan, "Tue", {"Mon": monday}) == tue
    assert office.runs.get(tue).result.instance.vehicles[0].max_hours == 3.5 * 3600


def test_changes_that_add_up_to_too_many_hours_are_named():
    result = planned_week()
    plan, (ann, ben) = result.plans[1], result.instance.vehicles
    changed = {"Mon": swapped(vrpce.open_day(result, "Mon", plan).plans[0])}
    assert overworked(PlannedWeek(result.instance, plan, changed)) == ""
    stricter = replace(result.instance, vehicles=(replace(ann, max_week_hours=3 * 3600), ben))
    assert "Mon as changed, Ann works 30 min more than its 3 h a week" in overworked(
        PlannedWeek(stricter, plan, changed)
    )


def test_hours_that_a_shift_cannot_reach_are_no_limit_for_the_day():
    ann, ben = planned_week().instance.vehicles
    week = planned_week(vehicles=(replace(ann, max_week_hours=38 * 3600), ben))
    monday = vrpce.open_day(week, "Mon")
    assert monday.instance.vehicles[0].max_hours == math.inf
    assert b'"vehicles"' in instance_vroom(monday.instance)
    with pytest.raises(vrpce.InputError, match="a limit on hours worked"):
        instance_vroom(vrpce.open_day(planned_week(), "Mon").instance)


def test_erasing_a_day_erases_its_orders_in_the_week(home):
    """The first plan visits a on Mon and Wed, and the others on Tue."""
    phones = {stop: {"phone": f"+423 00{stop}"} for stop in "abcd"}
    (office, week, plan, _), monday = tuesday(home, details=phones), date(2099, 1, 5)

    def erased(day, on):
        run = office.runs.open_day(week, plan, day)
        office.delete_personal_data(office.send_out(run, office.runs.get(run).result.plans[0], on))
        details = restarted(home).runs.get(week).result.instance.details
        return "".join(stop for stop in details if "phone" in details[stop])

    assert erased("Mon", monday) == "abcd"
    assert erased("Tue", monday + timedelta(1)) == "a"
    assert erased("Wed", monday + timedelta(2)) == ""
    other = office.runs.open_day(week, planned_week(details=phones).plans[1], "Mon")
    assert not any(office.runs.get(other).result.instance.details.values())
