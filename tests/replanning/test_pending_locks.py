"""Locks that are set on a run's plans, until the next search takes them."""

from dataclasses import replace

import pytest

from tests.replanning.days import quickly, street, van
from vrpce import Edit, InputError, Result, Settings, evaluate, lock, replan
from vrpce._exports.itinerary import itinerary
from vrpce._model.objectives import parse_objectives
from vrpce._model.plan import schedules
from vrpce._model.result import PendingLocks
from vrpce._planning.replanning.pending_locks import after_step, locked_stops_in
from vrpce._planning.replanning.plan_again import start_again
from vrpce._storage.result_file import result_from_bytes, result_to_bytes


def run_of(plan, locks=None):
    objectives, day = parse_objectives("cost"), plan._instance
    result = Result(instance=day, objectives=objectives, settings=Settings(), plans=(plan,))
    return replace(result, _pending_locks=locks)


@pytest.fixture
def plan():
    day = street([10, 20, 30, -10, -20], [van("A"), van("B"), van("C")])
    return evaluate(day, [["1", "2", "3"], ["4", "5"]], ["A", "B"])


def test_a_lock_follows_a_move_only_in_that_edit(plan):
    edit = Edit(plan)
    edit.move("3", "B")
    result = edit.kept_in(run_of(plan, PendingLocks({"3": "A"}, ())))
    assert [locked_stops_in(result, each) for each in (edit.plan, plan)] == [{"3": "B"}, {"3": "A"}]
    assert after_step(result, plan, edit.plan, []).stops == {"3": "A"}
    assert after_step(run_of(plan, PendingLocks({"3": "B"}, ())), edit.plan, plan, []).stops == {
        "3": "A"
    }


def test_a_locked_route_and_a_van_off_the_road_outlast_a_save_and_plan_again(plan):
    edit = Edit(plan)
    edit.take_off("C")
    result = run_of(plan, PendingLocks({}, ("A",)))
    result = replace(result, _pending_locks=after_step(result, plan, plan, edit.off_road))
    result = result_from_bytes(result_to_bytes(result), "run.json")
    start = start_again(result, result.plans[0], result.instance, now=15, broken=["B"])
    assert start.instance.locked_routes == {"A": ("1", "2", "3"), "C": ()}
    assert quickly(start.instance, start.objectives).recommended.unserved == ["5"]


def test_a_lock_that_was_lifted_does_not_come_back(plan):
    locked = evaluate(lock(plan, stops=["3"], routes=["B"]), plan.routes, plan.vehicles)
    day = start_again(run_of(locked, PendingLocks({}, ())), locked, locked._instance).instance
    assert not day.locks and not day.locked_routes


def test_a_stored_lock_on_no_vehicle_is_damage(plan):
    with pytest.raises(InputError, match="no vehicle called 'Z'"):
        result_from_bytes(result_to_bytes(run_of(plan, PendingLocks({}, ("Z",)))), "run.json")


def test_a_reload_lists_only_what_is_not_on_board(plan):
    """A has 2 and 3 on board. It keeps 2, and leaves 3 at the depot until its last trip."""
    day = replan(plan._instance, plan, now=10.5, broken=["B"])
    new = evaluate(day, [["1", "0", "5", "2", "0", "3"], ["4"]], ["A", "B"])
    reloads = [step for step in itinerary(day, schedules(day, new)[0]) if step.kind == "Reload"]
    assert [[stop.row for stop in step.to_load] for step in reloads] == [[5], [3]]
    assert [step.to_unload for step in reloads] == [(3,), ()]
