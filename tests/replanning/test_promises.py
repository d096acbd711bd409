"""The windows that customers were told, and the price of keeping them."""

import math
from dataclasses import replace

import pytest

from tests.replanning.days import street, van
from vrpce import InputError, Settings, evaluate, keep_promises, replan, replay, solve
from vrpce._model.promises import broken_promises, planned_starts
from vrpce._planning.replanning.from_log import after_events
from vrpce._planning.replanning.keeping_promises import promises_in
from vrpce._planning.replanning.told_windows import told_windows
from vrpce._storage.result_file import result_from_bytes, result_to_bytes
from vrpce._views.words.notation import Notation
from vrpce._views.words.promise_words import promise_news, promise_price, promise_rows

MINUTE, QUICK = 60, Settings(loops=1)


def morning(**rules):
    """From 08:02, A is at 1 after 30 minutes and at 2 after 100. B could help, for 500 more."""
    fleet = [van("A", cost_per_km=0, fixed_cost=1), van("B", cost_per_km=0, fixed_cost=500)]
    fields = {"metric": True, "opens_at": 8 * 3600 + 120, "demand": [0, 0, 0]} | rules
    day = street([30 * MINUTE, 40 * MINUTE], fleet, service=[0, 60 * MINUTE, 0], **fields)
    return evaluate(day, ["12"], "A")


def held_up(plan, minutes):
    day = replan(plan._instance, plan, now=31 * MINUTE, delays={"A": minutes * MINUTE})
    return solve(day, "cost,changes", QUICK)


def test_told_windows_hold_the_replay_s_in_whole_five_minutes_of_the_clock():
    plan = morning()
    likely = replay(plan._instance, plan).windows
    for stop, (opens, closes) in told_windows(plan).items():
        assert (opens + 120) % 300 == (closes + 120) % 300 == 0
        assert 0 <= likely[stop][0] - opens < 300 and 0 <= closes - likely[stop][1] < 300


def test_a_window_lasts_until_a_plan_that_breaks_it_goes_out():
    plan = morning()
    kept, broken = (held_up(plan, minutes).recommended for minutes in (5, 90))
    assert told_windows(kept) == {"2": told_windows(plan)["2"]}
    assert broken_promises(broken) == ["2"] and not broken_promises(kept)
    assert promise_news(broken) == "1 of the 1 window that customers were told is not kept."
    opens, closes = replan(broken._instance, broken, now=40 * MINUTE).promises["2"]
    assert opens <= 190 * MINUTE <= closes
    assert not replan(plan._instance, broken).promises  # another day


@pytest.mark.parametrize("max_late", [0, math.inf])
def test_a_promise_is_kept_at_a_price_and_stays_in_force(max_late):
    plan = morning(max_late=max_late)
    kept = keep_promises(held_up(plan, 90))
    assert (kept.price, kept.impossible, kept.broken) == (500, (), ())
    assert kept.result.recommended.routes == kept.plan.routes == [["1"], ["2"]]
    reopened = result_from_bytes(result_to_bytes(kept.result), "noon.json")
    assert "keeping every promise, cheapest plan against cheapest plan: 500" in promise_price(
        Notation(reopened.instance), promises_in(reopened)
    )
    for orders in (plan._instance, reopened.instance):
        later = solve(replan(orders, reopened.recommended, now=35 * MINUTE), "cost,changes", QUICK)
        assert planned_starts(later.recommended) == planned_starts(kept.plan)
    assert after_events(reopened.instance, kept.plan, [], None).due[2] == math.inf


def test_a_promise_that_nobody_can_keep_is_named():
    plan = morning(demand=[0, 1, 1])
    free = held_up(plan, 90)
    kept = keep_promises(free)
    assert (kept.price, kept.impossible, kept.plan.unserved) == (0, ("2",), [])
    (row,) = promise_rows(Notation(free.instance), free.recommended)
    assert row["Note"] == "No vehicle can keep it"


def test_no_stop_is_left_out_to_keep_another_s_promise():
    """Either promise can be kept, but not both."""
    day = street([10, -10], [van("A")], max_late=0, allow_unserved=True, due=[99, 99, 99])
    free = solve(replace(day, promises={"1": (5, 15), "2": (5, 15)}), "cost", QUICK)
    kept = keep_promises(free)
    assert (kept.plan.unserved, len(kept.broken), kept.impossible) == ([], 1, ())


def test_without_a_baseline_there_is_nothing_to_keep():
    with pytest.raises(InputError, match="no customer is waiting with a window that was told"):
        keep_promises(solve(morning()._instance, "cost", QUICK))
