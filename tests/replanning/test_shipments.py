"""Shipments, profiles, rush hours and depot calls on a day that has begun, and by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest

from tests.replanning.days import quickly, street, van
from tests.replanning.test_day_of_reports import saved_and_loaded
from vrpce import (
    Break,
    Edit,
    InputError,
    NoPlanError,
    Profile,
    RushHour,
    Settings,
    Shipment,
    advise,
    evaluate,
    lock,
    replan,
    solve,
)
from vrpce._model.day_log import Event
from vrpce._model.plan import schedules
from vrpce._model.standing_plan import problem_digest, standing_plan
from vrpce._planning.replanning.from_log import after_events
from vrpce._readers.added_orders import Order, Pickup, with_order
from vrpce._ui.changes.editing import shift
from vrpce._views.words.change_words import change_rows
from vrpce._views.words.notation import Notation


def couriers(places=(10, 50, 20, 30), fleet="AB", ride=math.inf, **rules):
    """One shipment goes from 1 to 2, and one from 3 to 4."""
    shipments = [Shipment(pickup=a, delivery=b, amount=2, max_ride=ride) for a, b in ("12", "34")]
    fields = {"demand": [0] * 5, "shipments": shipments, "allow_unserved": True} | rules
    return street(places, [van(name) for name in fleet], **fields)


@pytest.fixture
def plan():
    return evaluate(couriers(), ["1342"], "A")


def best(day):
    plan = solve(day, "cost,changes", Settings(loops=1)).recommended
    return saved_and_loaded(plan)


def routes(plan):
    return dict(zip(plan.vehicles, map(" ".join, plan.routes), strict=True))


def test_a_passenger_is_not_left_on_board_to_serve_somebody_else():
    day = couriers((10, 50, -20, -30), "A", due=[125] + [math.inf] * 4, priority=[0, 0, 0, 9, 9])
    later = replan(day, evaluate(day, ["12"]), now=11, delays={"A": 1})
    assert routes(best(later)) == {"A": "1 2"}
    edit = Edit(best(later))
    edit.leave_out("2")
    assert edit.faults == ["A must serve customer 2: it is on board."]
    cheapest = solve(later, "cost,unserved", Settings(loops=1)).plans[0]
    assert "2" not in cheapest.unserved


def test_rides_that_a_delay_makes_too_long_still_end():
    day = couriers(ride=45, service=[0, 0, 0, 0, 5])
    later = replan(day, evaluate(day, ["1342"], "A"), now=21, delays={"A": 60})
    assert not best(later).unserved
    assert routes(best(replan(day, best(later), now=25))) == routes(best(later))


@pytest.mark.parametrize("from_file", [False, True])
def test_another_vehicle_fetches_a_shipment_from_a_broken_one(from_file):
    file = couriers(fleet="ABC")

    def again(plan, **reports):
        return best(replan(file if from_file else plan._instance, plan, **reports))

    first = again(evaluate(file, ["1342"], "A"), now=35, broken=["A"])
    day, (helper,) = first._instance, set(first.vehicles) - {"A"}
    assert routes(first) == {"A": "1 3 4", helper: "1@A 2"}
    assert day.distance[0, day.row("1@A")] == 30 and day.shipments[0].amount == (2,)
    assert day.names[day.row("1@A")] == "A, broken down at 4"
    assert "Fetches 1 shipment from A, broken down at 4." in change_rows(Notation(day), first)[1][2]
    assert routes(again(first, now=40)) == routes(first)
    given_up = again(again(first, now=40, cancelled=["2"]), now=45)
    assert sorted(given_up._instance.ids) == [*"0134"]
    second = again(first, now=70, broken=[helper])
    assert f"1@A@{helper} 2" in routes(second).values()
    mistaken = again(first, now=40, not_done=["1"])
    assert "1@A" not in mistaken._instance.ids and not mistaken.unserved


def test_cancelling_one_half_cancels_the_shipment_unless_it_is_on_board(plan):
    file = plan._instance
    fewer = best(replan(file, plan, now=15, cancelled=["4"]))
    assert routes(fewer) == {"A": "1 2"}
    assert replan(file, fewer, now=16).ids == (*"012",)
    with pytest.raises(InputError, match="from customer 1: A has collected it"):
        replan(file, plan, now=15, cancelled=["2"])
    assert replan(file, plan, now=15, cancelled=["2"], not_done=["1"]).ids == (*"034",)
    crossed = after_events(file, plan, [Event(kind="cancelled", stop="2")], 15)
    assert not best(crossed).unserved and "too late to cancel" in crossed.warnings[0]


def test_a_shipment_on_board_stays_although_the_orders_lack_it(plan):
    fewer = replan(plan._instance, plan, cancelled=["1"])
    day = replan(replace(fewer, log=(), pages={}), plan, now=15)
    assert routes(best(day)) == routes(plan)


@pytest.mark.parametrize(
    ("stop", "at", "route", "left"), [("1", 10, "3 4", ["1", "2"]), ("4", 30, "1 3 2", ["4"])]
)
def test_a_failed_half_waits_for_another_day(plan, stop, at, route, left):
    failed = best(after_events(plan._instance, plan, [Event(kind="failed", at=at, stop=stop)], 60))
    assert (routes(failed), failed.unserved) == ({"A": route}, left)
    for reason in advise(failed._instance, failed).reasons.values():
        assert "waits for another day" in reason and ("on board A" in reason) == (stop == "4")
    edit = Edit(failed)
    edit.move(stop, "A")
    assert "which waits for another day" in edit.faults[0]
    assert not best(replan(failed._instance, failed, now=61, not_done=[stop])).unserved


def test_a_report_on_one_half_holds_for_the_other(plan):
    day, tick = plan._instance, Event(kind="done", at=28, stop="4", vehicle="A", by_driver=True)
    assert after_events(day, plan, [tick], 29).past["A"].stops == ["3", "4"]
    assert replan(day, plan, now=35, not_done=["3"]).past["A"].stops == ["1"]
    with pytest.raises(InputError, match="If customer 4 is done, then so is its pickup"):
        replan(day, plan, now=25, done=["4"], not_done=["3"])


def test_a_shipment_is_phoned_in_with_its_legs_on_every_profile():
    day = couriers()
    profiles = {
        "slow": Profile(travel_time=day.travel_time**2),
        "toll": Profile(cost=day.distance**2),
    }
    day = replace(day, profiles=profiles)
    plan, order = evaluate(day, ["1342"], "A"), Order("", 2, [3], 0, pickup=Pickup(4, 1))
    more = with_order(day, order)
    assert more.shipments[-1] == Shipment(pickup="N1", delivery="N2", amount=3)
    assert more.profiles["slow"].travel_time[5, 6] == more.profiles["toll"].cost[5, 6] == 400
    noon = best(replan(more, plan, now=15))
    assert noon.routes[0].index("N1") < noon.routes[0].index("N2")
    reread = replan(day, noon, now=16)
    assert reread.shipments == more.shipments
    np.testing.assert_equal(reread.profiles["toll"].cost, more.profiles["toll"].cost)
    with pytest.raises(InputError, match="its ride takes 20, and may take 5"):
        with_order(day, order._replace(pickup=Pickup(4, 1, max_ride=5)))


def from_home(**rules):
    """The driver lives at 1, loads and unloads at 0, delivers at 2 and collects at 3."""
    driver = van("A", start="1", end="1", load_at="0", unload_at="0", reload_time=5, **rules)
    day = street([-20, 10, 30], [driver], depots=2, demand=[0, 0, 1, 0], pickup=[0, 0, 0, 1])
    return evaluate(day, ["0230"])


@pytest.mark.parametrize("now", [0, 5, 22, 40, 60, 88, 120])
def test_a_driver_from_home_loads_and_unloads_whenever_the_day_is_planned_again(now):
    plan = from_home()
    assert best(replan(plan._instance, plan, now=now)).routes == plan.routes
    late = best(replan(plan._instance, plan, now=now, delays={"A": 3}))
    assert late.routes[0][0] == late.routes[0][-1] == "0" and not late.unserved


def test_a_driver_who_has_left_home_still_loads_orders_that_have_no_amount():
    day = replace(from_home(cost_per_hour=3600)._instance, pickup=None, demand=[0] * 4)
    later = replan(day, evaluate(day, ["023"]), now=5, delays={"A": 3})
    assert all(p.routes[0][0] == "0" for p in solve(later, "cost", Settings(loops=1)).plans)


def test_the_goods_of_a_cancelled_order_go_back_to_the_depot():
    plan = from_home()
    day = replace(plan._instance, pickup=None, demand=[0, 0, 1, 1])
    later = replan(day, evaluate(day, ["023"]), now=36, cancelled=["3"])
    assert best(later).routes == [[*"020"]]


def test_a_late_driver_goes_on_by_his_profile_his_service_times_and_the_rush_hour():
    day = street([10, 20], [van("A")], service=[0, 4, 4], rush_hours=[RushHour(20, 99, 2)])
    slow = van("A", profile="slow", service_factor=2)
    day = replace(day, vehicles=[slow], profiles={"slow": Profile(travel_time=3 * day.travel_time)})
    arrived = Event(kind="arrived", at=50, stop="1", vehicle="A", by_driver=True)
    for now, leaves in ((51, 58), (59, 59)):
        (route,) = schedules(
            later := after_events(day, evaluate(day, ["12"]), [arrived], now), standing_plan(later)
        )
        assert route.visits[1].start == 99 + 30 - (99 - leaves) / 2


def test_rush_hours_keep_their_time_of_day_when_the_orders_are_read_again():
    old = street([10], [van("A")], metric=True, opens_at=100, rush_hours=[RushHour(5, 50, 2)])
    new = replace(old, opens_at=80, rush_hours=())
    assert replan(new, evaluate(old, ["1"]), now=21).rush_hours == (RushHour(25, 70, 2),)


def test_a_driver_who_is_home_takes_no_break_after_so_many_hours():
    day = street([10], [van("A", breaks=[Break(length=5, after=40)])])
    later = replan(day, evaluate(day, ["1"]), now=90)
    assert schedules(later, standing_plan(later))[0].back == 20


@pytest.mark.parametrize(
    "change",
    [
        {"shipments": couriers(ride=99).shipments},
        {"rush_hours": [RushHour(0, 9, 2)]},
        {"vehicles": [van("A", service_factor=2), van("B")]},
        {"vehicles": [van("A", unload_at="0"), van("B")]},
        {"vehicles": [van("A", paid_hours=9), van("B")]},
        {"vehicles": [van("A", breaks=[Break(length=5, after=40)]), van("B")]},
    ],
)
def test_a_changed_rule_is_news(change):
    assert problem_digest(replace(couriers(), **change)) != problem_digest(couriers())


def test_a_pair_moves_and_is_locked_whole(plan):
    edit = Edit(plan)
    edit.move("4", "B")
    assert routes(edit.plan) == {"A": "1 2", "B": "3 4"}
    with pytest.raises(InputError, match="3 and 4 share their goods"):
        edit.leave_out("3", alone=True)
    assert lock(plan, stops=["2"]).locks == {"1": "A", "2": "A"}
    with pytest.raises(NoPlanError, match="but they are one shipment"):
        lock(plan, stops={"1": "A", "2": "B"})


def test_each_half_of_a_pair_moves_by_itself_within_its_route(plan):
    edit = Edit(plan)
    for stop, by, route in (("2", -1, "1 3 2 4"), ("1", 1, "3 1 2 4"), ("2", -1, "1 2 3 4")):
        shift(edit, stop, by)
        assert routes(edit.plan) == {"A": route}


def test_a_remedy_may_be_a_longer_ride():
    day = couriers(ride=35)
    advice = advise(day, quickly(day, "cost").plans[0], seconds=1)
    assert "Allow a longer ride" in advice.reasons["1"]
    assert advice.remedy_for("1").words == "Fits if the ride to customer 2 may take 5 longer"
