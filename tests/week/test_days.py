"""A day of a week is a result like any other, and what needs one day says so."""

from dataclasses import replace
from datetime import date, datetime

import pytest

import vrpce
from tests.weeks import HOUR, planned_week, small_week
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import schedules
from vrpce._planning.questions import (
    first_question,
    possible_measures,
    shown_measures,
    usual_objectives,
)
from vrpce._planning.sent_day.day import usual_date
from vrpce._planning.week import PlannedWeek
from vrpce._runs.study.what_if import question_of


def times(plan):
    driven = schedules(plan._instance, plan)
    return [(r.depart, [visit.start for visit in r.visits], r.back, r.cost) for r in driven]


@pytest.mark.parametrize("departure", ["opening", "just-in-time", "latest", "safe"])
def test_the_days_are_driven_as_in_the_week(departure):
    ann, ben = small_week().vehicles
    hours = 4 if departure != "opening" else 6
    week = planned_week(
        departure=departure, vehicles=(replace(ann, max_week_hours=hours * HOUR), ben)
    )
    for plan in week.plans:
        days = [vrpce.open_day(week, day, plan).plans[0] for day in week.instance.week]
        assert [route for day in days for route in day.routes] == plan.routes
        assert [route for day in days for route in times(day)] == times(plan)


def test_a_day_has_its_own_orders_vehicles_windows_rush_hours_and_date():
    tuesday, wednesday = (vrpce.open_day(planned_week(), day) for day in ("tuesday", "2099-01-07"))
    assert (tuesday.instance.name, tuesday.instance.week) == ("Round, Tue 6 Jan", ())
    assert tuesday.instance.ids == ("depot", "b", "c", "d")
    assert tuesday.objectives == (FleetMeasure.COST, FleetMeasure.LONGEST_DAY)
    assert tuesday.instance.rush_hours == (vrpce.RushHour(0, 10 * HOUR, 1.5),)
    assert usual_date(tuesday.recommended, datetime.now()) == date(2099, 1, 6)
    day = wednesday.instance
    assert [vehicle.name for vehicle in day.vehicles] == ["Ann"] and not day.rush_hours
    assert (day.ready[1], day.due[1]) == (2 * HOUR, 3 * HOUR)


def test_a_day_leaves_a_vehicle_only_what_remains_of_its_week():
    """Ann may work four hours, and works half an hour on each of two other days."""
    ann, ben = vrpce.open_day(planned_week(), "Tue").instance.vehicles
    assert (ann.max_hours, ben.max_hours) == (3 * HOUR, float("inf"))


def test_a_day_is_edited_planned_again_and_searched():
    day = vrpce.open_day(planned_week(), "Tue")
    edit = vrpce.Edit(day.recommended)
    edit.move("b", "Ben")
    assert (edit.plan.measures["cost"], edit.faults) == (130, [])
    later = vrpce.replan(day.instance, day.recommended, broken=["Ann"])
    assert vrpce.solve(later, "cost", vrpce.Settings(loops=1)).recommended.vehicles == ["Ben"]


def test_an_order_that_is_left_out_belongs_to_its_only_day():
    week = small_week(allow_unserved=True, demand=[0, 1, 20, 30, 4])
    plan = vrpce.evaluate(week, [["a", "d"], ["a"]], ["Ann"] * 2, ["Mon", "Wed"])
    tuesday = vrpce.open_day(replace(planned_week(), instance=week, plans=(plan,)), "Tue")
    assert (tuesday.recommended.routes, tuesday.recommended.unserved) == ([], ["b"])
    fixed, free = PlannedWeek(week, plan).left_out()
    assert (fixed.day, fixed.instance.ids[fixed.row]) == ("Tue", "b") and "20" in fixed.reason
    assert (free.day, free.row) == ("", 3)
    assert (
        free.reason.startswith("Of its choices, Mon comes closest. On Mon, ")
        and "30" in free.reason
    )


def test_an_order_with_several_visits_is_told_which_day_has_no_room():
    def reason(**changes):
        week = small_week(allow_unserved=True, **changes)
        plan = vrpce.evaluate(week, [["b", "c"], ["d"]], ["Ann"] * 2, ["Tue", "Wed"])
        return next(PlannedWeek(week, plan).left_out()).reason

    roomy = [replace(vehicle, max_week_hours=40 * HOUR) for vehicle in small_week().vehicles]
    assert reason(vehicles=roomy).startswith("Each visit of Mon+Wed fits on its own")
    assert reason(vehicles=roomy, demand=[0, 1, 2, 3, 10]).startswith("On Wed, no room left: Ann")


@pytest.mark.parametrize("day", ["Sun", "T", "", "2099-01-08", "Tuesdays"])
def test_a_day_that_the_week_lacks_is_refused(day):
    with pytest.raises(vrpce.InputError, match=r"no day .* Mon \(2099-01-05\), Tue"):
        vrpce.open_day(planned_week(), day)


def test_a_single_day_and_a_day_without_stops_do_not_open():
    with pytest.raises(vrpce.InputError, match="is a single day"):
        vrpce.open_day(vrpce.open_day(planned_week(), "Mon"), "Mon")
    with pytest.raises(vrpce.InputError, match="one of this week's plans"):
        vrpce.open_day(planned_week(), "Mon", "knee")
    with pytest.raises(vrpce.InputError, match="no stop on Thu"):
        vrpce.open_day(planned_week(week=("Mon", "Tue", "Wed", "Thu")), "Thu")


@pytest.mark.parametrize(
    "call",
    [
        lambda result, plan: vrpce.Edit(plan),
        lambda result, plan: vrpce.lock(plan, stops=["a"]),
        lambda result, plan: vrpce.advise(result.instance, plan),
        lambda result, plan: vrpce.replay(result.instance, plan),
        lambda result, plan: vrpce.replan(result.instance, plan),
        lambda result, plan: vrpce.replan(vrpce.open_day(result, "Mon").instance, plan),
        lambda result, plan: vrpce.replan(result.instance, vrpce.open_day(result, "Mon").knee),
        lambda result, plan: vrpce.keep_promises(result),
        lambda result, plan: vrpce.customer_costs(plan),
        lambda result, plan: vrpce.quote(plan, "a"),
        lambda result, plan: vrpce.saving(result),
    ],
)
def test_what_is_for_one_day_says_so(call):
    result = planned_week()
    with pytest.raises(vrpce.InputError, match=r"Round is a week, and .* is for one day.*--day"):
        call(result, result.recommended)


def test_a_more_even_week_is_recommended_where_it_is_cheap():
    """An hour on the road costs 60, so 1 h 40 min less for Ann is worth 25. It costs 20."""
    ann, ben = small_week().vehicles
    result = planned_week(vehicles=(ann, replace(ben, fixed_cost=0)))
    cheapest, even = result.plans
    assert result.recommended == even
    assert replace(result, objectives=(FleetMeasure.COST,)).recommended == cheapest


def test_a_week_has_questions_of_its_own():
    week, day = small_week(), vrpce.open_day(planned_week(), "Mon").instance
    assert first_question(week) == (FleetMeasure.COST, FleetMeasure.LONGEST_WEEK)
    known = small_week(usual_drivers={"a": "Ben"}, max_late=0)
    assert (
        first_question(known)
        == usual_objectives(known)
        == (FleetMeasure.COST, FleetMeasure.UNFAMILIAR)
    )
    assert FleetMeasure.OVERLAP not in possible_measures(week)
    assert FleetMeasure.LONGEST_WEEK in shown_measures(week, [FleetMeasure.COST])
    assert FleetMeasure.LONGEST_WEEK not in possible_measures(day)


def test_a_what_if_takes_a_week_as_its_days():
    def stops(week, start=()):
        days = question_of(week, [vrpce.Change(vehicles=1)], (), None, 2, start).days
        return [("".join(day.ids[1:]), day.fleet) for day in days]

    result, fixed = planned_week(), {"a": (("Mon", "Wed"),), **dict.fromkeys("bcd", (("Tue",),))}
    assert stops(small_week(visit_days=fixed)) == [("a", 2), ("bcd", 2), ("a", 1)]
    assert stops(small_week(), result.plans[1:]) == [("acd", 2), ("b", 2), ("a", 1)]
    with pytest.raises(vrpce.InputError, match="Plan the week first"):
        stops(small_week())
