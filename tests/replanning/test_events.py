"""Drivers' reports, the pages that they hold, and the plan that is recommended to them."""

from dataclasses import replace
from itertools import permutations

import pytest

from tests.replanning.days import quickly, street, van
from vrpce import Break, InputError, Settings, evaluate, lock, replan, route_changes, solve
from vrpce._model.day_log import Event
from vrpce._model.instance import roster
from vrpce._model.plan import schedules
from vrpce._model.standing_plan import standing_plan
from vrpce._planning.choice import Criteria, weigh
from vrpce._planning.replanning.from_log import after_events
from vrpce._readers.added_orders import Order, with_order
from vrpce._storage.result_file import result_from_bytes, result_to_bytes
from vrpce._views.words.change_words import new_routes_news
from vrpce._views.words.notation import Notation
from vrpce._views.words.sentences import verdict


@pytest.fixture
def morning():
    """A is at 1 to 4 at 10, 22, 34 and 46, each for 2. B serves 5 and 6. An hour is 60."""
    day = street([10, 20, 30, 40, -20, -40], [van("A"), van("B")], service=[0, *[2] * 6])
    return evaluate(day, [["1", "2", "3", "4"], ["5", "6"]], ["A", "B"])


def said(kind, stop, at):
    return Event(kind=kind, stop=stop, at=at, vehicle="A", by_driver=True)


def after(plan, now, *events):
    """The plan as it stands."""
    return standing_plan(after_events(plan._instance, plan, events, now))


def times(plan):
    route = schedules(plan._instance, plan)[0]
    return [(plan._instance.ids[visit.row], visit.start, visit.leave) for visit in route.visits]


def test_a_driver_who_reports_has_done_only_that(morning):
    plan = after(morning, 40, said("arrived", "1", 25), said("done", "1", 35))
    assert times(plan) == [("1", 25, 35), ("2", 45, 47), ("3", 57, 59), ("4", 69, 71)]
    assert plan._instance.past["B"].stops == ["5"]
    assert [(change.vehicle, change.is_retimed) for change in route_changes(plan)] == [("A", True)]
    assert plan.measures["changes"] == 0


def test_reports_may_come_twice_and_in_any_order(morning):
    events = [said("arrived", "1", 12), said("done", "1", 15), said("done", "2", 30)]
    expected = after(morning, 33, *events)._instance
    for mixed in permutations(events):
        day = after(morning, 33, *mixed, mixed[0])._instance
        assert (day.past, day.log) == (expected.past, expected.log)
    again = after(standing_plan(expected), 33, *events)._instance
    assert again.past == expected.past and len(again.log) == len(expected.log) + 1


def test_a_late_report_corrects_what_was_assumed(morning):
    assumed = after(morning, 40)
    assert assumed._instance.past["A"].stops == ["1", "2", "3"]
    plan = after(assumed, 41, said("done", "1", 38))
    assert times(plan)[:2] == [("1", 36, 38), ("2", 48, 50)]
    assert roster(plan._instance)[0].cargo.stops == ("2", "3", "4")
    assert plan.measures["Z2"] == morning.measures["Z2"]


def test_stops_that_are_ticked_at_once_are_each_served_once(morning):
    plan = after(morning, 11, said("arrived", "1", 10))
    for stop in ("2", "3"):
        plan = after(plan, 11, Event(kind="done", stop=stop))
    assert plan._instance.past["A"].stops == ["1", "2", "3"]


def test_a_phone_whose_clock_is_ahead_reports_the_present(morning):
    plan = after(morning, 15, early := said("done", "1", 9000))
    assert times(plan)[0] == ("1", 13, 15)
    assert times(after(plan, 20, early))[0] == ("1", 13, 15)


def test_a_failed_stop_is_kept_for_another_day_or_tried_again(morning):
    failed = after(morning, 26, said("done", "1", 12), said("failed", "2", 24))
    plan = quickly(failed._instance, "cost,changes").recommended
    assert plan.unserved == ["2"] and "2" in roster(plan._instance)[0].cargo.stops
    assert after(plan, 30).unserved == ["2"]
    retry = quickly(replan(plan._instance, plan, now=30, not_done=["2"]), "cost").plans[0]
    assert sorted(retry.routes[0]) == ["1", "2", "3", "4"] and retry.routes[0][0] == "1"
    assert retry.measures["Z2"] == morning.measures["Z2"]


def test_a_delay_that_is_reported_late_moves_what_followed_it(morning):
    plan = after(morning, 50, Event(kind="delayed", vehicle="A", at=15, length=10))
    assert [start for _, start, _ in times(plan)] == [10, 32, 44, 56]
    assert plan._instance.past["A"].stops == ["1", "2", "3"]


def test_a_delay_ends_when_the_driver_reports_a_stop(morning):
    held = after(morning, 15, Event(kind="delayed", vehicle="A", length=100))
    assert times(after(held, 20, said("done", "1", 12)))[1] == ("2", 122, 124)
    assert times(after(held, 31, said("done", "2", 30)))[2] == ("3", 40, 42)


def test_small_delays_add_up_to_a_new_page(morning):
    first = standing_plan(replan(morning._instance, morning, now=15, delays={"A": 10}))
    second = standing_plan(replan(first._instance, first, now=16, delays={"A": 10}))
    third = standing_plan(replan(second._instance, second, now=17, delays={"A": 10}))
    assert [len(route_changes(plan)) for plan in (first, second, third)] == [0, 1, 0]


def test_a_break_on_another_leg_needs_a_new_page():
    lunch = Break(length=5, windows=[(21, 21)], always=True)
    plan = evaluate(street([10, 20, 30], [van("A", breaks=[lunch])]), [["1", "2", "3"]])
    (change,) = route_changes(standing_plan(replan(plan._instance, plan, now=5, delays={"A": 3})))
    assert change.is_break_moved and not change.is_retimed


@pytest.fixture
def wasteful():
    """The drivers have a poor plan, which leaves out 5 although A could fetch it."""
    fleet = [van("A", capacity=(2,)), van("B", capacity=(2,))]
    day = street([100, 200, -100, -200, 10], fleet, allow_unserved=True)
    return evaluate(day, [["1", "3"], ["2", "4"]], ["A", "B"])


@pytest.mark.parametrize("now", [None, 0, 50])
def test_with_no_news_the_drivers_keep_their_plan(wasteful, now):
    result = solve(replan(wasteful._instance, wasteful, now=now), "cost,changes", Settings(loops=1))
    assert result.recommended.routes == wasteful.routes
    assert not route_changes(result.recommended)
    for each in (result, result_from_bytes(result_to_bytes(result), "again.json")):
        assert each.plans[each.plans.index(each.recommended)].routes == wasteful.routes


def test_another_vehicle_is_news(wasteful):
    day, larger = wasteful._instance, [*wasteful._instance.vehicles, van("C")]
    before = replan(day.with_rules(vehicles=larger), wasteful)
    after = replan(day, wasteful).with_rules(vehicles=larger)
    for instance in (before, after):
        assert not solve(instance, "cost,changes", Settings(loops=1)).recommended.unserved


def test_a_small_saving_is_not_worth_a_second_drivers_trouble():
    """Swapping 2 and 3 would save 18, where an hour on the road costs 60."""
    fleet = [van("A", capacity=(2,)), van("B", capacity=(2,))]
    day = street([100, 110, 101, 111], [*fleet, van("C", skills={"key"}, capacity=(1,))])
    plan = evaluate(day, [["1", "2"], ["3", "4"]], ["A", "B"])
    more = with_order(day, Order("", 0, [1], 0, needs=["key"]))
    result = solve(replan(more, plan), "cost,changes", Settings(loops=1))
    assert result.plans[0].measures["cost"] == result.recommended.measures["cost"] - 18
    assert [change.vehicle for change in route_changes(result.recommended)] == ["C"]
    day, aims = result.instance, result.objectives
    choice = weigh(day, result.plans, aims, Criteria(aims))
    said = verdict(Notation(day), result, choice, result.recommended)
    assert "Cheapest would disturb 2 more drivers." in said


def test_a_driver_who_is_no_longer_needed_is_named(morning):
    plan = standing_plan(replan(morning._instance, morning, cancelled=["5", "6"]))
    said = new_routes_news(Notation(plan._instance), plan)
    assert said == "No driver gets a new route. B now stays in."


def test_locks_last_when_the_orders_are_read_again(morning):
    locked = evaluate(lock(morning, stops=["6"], routes=["A"]), morning.routes, morning.vehicles)
    day = replan(morning._instance, locked, now=15, cancelled=["3"])
    assert (day.locks, day.locked_routes) == ({"6": "B"}, {"A": ("1", "2", "4")})
    assert [event.kind for event in day.log] == ["cancelled", "locked", "locked", "planned"]
    assert not replan(morning._instance, standing_plan(day), now=16, broken=["B"]).locks


def test_a_result_from_before_there_were_logs_keeps_its_reports():
    day = street([10, 20, 30, -10], [van("A"), van("B"), van("C", shift=(50, 900))])
    plan = evaluate(day, [["1", "2"], ["4"], ["3"]], ["A", "B", "C"])
    noon = replan(day, plan, now=0, broken=["B"], cancelled=["2"], delays={"C": 30})
    stored = evaluate(replace(noon, log=(), pages={}), [["1", "4"], ["3"]], ["A", "C"])
    again = replan(day, stored, now=5)
    assert "2" not in again.ids
    assert [(vehicle.id, vehicle.shift[0]) for vehicle in roster(again)] == [("A", 0), ("C", 80)]


def test_a_served_stop_cannot_be_cancelled_unless_the_reports_have_crossed(morning):
    cancel, done = Event(kind="cancelled", stop="1"), said("done", "1", 12)
    assert after(morning, 15, cancel, done)._instance.past["A"].stops == ["1"]
    with pytest.raises(InputError, match="too late to cancel"):
        after(after(morning, 15, done), 16, cancel)


@pytest.mark.parametrize("ids", [("0", "a", "b", "c", "d"), ("0", "1", "2", "3", "4")])
@pytest.mark.parametrize("by", ["number", "name"])
def test_yesterdays_plan_is_matched_by_customer(ids, by):
    """Today the baker has two orders, the butcher none, and the florist is new."""

    def day(ids, customers):
        places = {"baker": 10, "butcher": 20, "grocer": -10, "florist": -20}
        at = [places[name] for name in customers]
        numbers = dict(zip(ids[1:], customers, strict=True)) if by == "number" else {}
        names = ("", *(name * (by == "name") for name in customers))
        known = {"names": names, "customer_numbers": numbers}
        coordinates = [(x, 0) for x in (0, *at)]
        return street(at, [van("A"), van("B")], ids=ids, coordinates=coordinates, **known)

    yesterday = day(("0", "1", "2", "3"), ["baker", "butcher", "grocer"])
    plan = evaluate(yesterday, [["2", "1"], ["3"]], ["A", "B"])
    today = replan(day(ids, ["grocer", "baker", "florist", "baker"]), plan)
    assert today.baseline_routes == {"A": (ids[2], ids[4]), "B": (ids[1],)}
    assert evaluate(today, [list(ids[1:])], ["B"]).measures["changes"] == 2
