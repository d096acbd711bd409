"""Random reports through a day, with a save and a load between any two."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, precondition, rule

from tests.replanning.days import planned, quickly
from vrpce import InputError, Result, Settings, lock, route_changes
from vrpce._model.day_log import Event
from vrpce._model.faults import route_faults
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import deliveries, roster, vehicle_number
from vrpce._model.objectives import parse_objectives
from vrpce._model.plan import schedules
from vrpce._model.schedule import schedule
from vrpce._model.standing_plan import set_aside
from vrpce._planning.replanning.from_log import after_events
from vrpce._planning.replanning.shipments import servers, whole_order
from vrpce._readers.added_orders import Order, Pickup, with_order
from vrpce._storage.result_file import result_from_bytes, result_to_bytes

SOON = 1e-6
KINDS = ["nothing", "delayed", "broken", "cancelled", "added", "done", "reopened", "locked"]
KINDS += ["arrived", "failed", "ticked"]  # by a driver
picks = st.integers(0, 50)


def by_vehicle(plan):
    return dict(zip(plan.vehicles, schedules(plan._instance, plan), strict=True))


def saved_and_loaded(plan):
    objectives = parse_objectives("cost")
    result = Result(
        instance=plan._instance, objectives=objectives, settings=Settings(), plans=(plan,)
    )
    document = json.loads(result_to_bytes(result))
    del document["checksum"]  # so the plan is driven again, and must keep every rule
    return result_from_bytes(json.dumps(document).encode(), "day.json").plans[0]


class Day(RuleBasedStateMachine):
    """The orders come from the last result, as on the screen, or from the morning's file."""

    @initialize(seed=st.integers(0, 90), from_file=st.booleans())
    def morning(self, seed, from_file):
        self.plan, self.now, self.from_file = planned(seed, 9, on_the_road=True), 0.0, from_file
        self.file, self.is_over = self.plan._instance, False
        self.cancelled, self.broken, self.added, self.reported = set(), set(), set(), {}
        self.free_at = {}

    def ahead(self, now):
        """Each stop that is still to be served at `now`, with its vehicle."""
        day = self.plan._instance
        return [
            (vehicle, day.ids[visit.row])
            for vehicle, route in by_vehicle(self.plan).items()
            for place, visit in enumerate(route.visits)
            if visit.row >= day.depots and visit.start > now
            if vehicle not in day.past or place >= len(day.past[vehicle].visits)
        ]

    @precondition(lambda self: not self.is_over)
    @rule(
        kind=st.sampled_from(KINDS),
        later=st.sampled_from([0, 5, 10, 25]),
        pick=picks,
        chosen=picks,
    )
    def report(self, kind, later, pick, chosen):
        before, now = self.plan, self.now + later
        orders, ahead = self.file if self.from_file else before._instance, self.ahead(now)
        vehicle, stop = ahead[pick % len(ahead)] if ahead else ("", "")
        events, past = [], before._instance.past.values()
        if kind == "added":
            amounts = np.ones(len(orders.loads))
            pickup, place = Pickup(pick % 3, 1) if chosen % 2 else None, 1 + pick % 3
            orders = with_order(before._instance, Order("", place, amounts, 2, pickup=pickup))
            self.added.add(orders.ids[-1])
        elif kind == "reopened":
            depots = orders.ids[: orders.depots]
            if done := [i for each in past for i in each.stops if i not in depots]:
                events = [Event(kind=kind, at=now, stop=done[pick % len(done)])]
                for half in whole_order(before._instance, events[0].stop):
                    self.reported.pop(half, None)
        elif stop and kind == "locked":
            before = self.plan = rebound(before, lock(before, stops=[stop]))
            orders = self.file if self.from_file else before._instance
        elif stop and kind in ("delayed", "broken") and not before._instance.locks:
            events = [Event(kind=kind, at=now, vehicle=vehicle, length=20.0 * (kind == "delayed"))]
        elif stop and kind in ("cancelled", "done"):
            events = [Event(kind=kind, at=now, stop=stop)]
        elif stop and kind in ("arrived", "failed", "ticked"):
            at, said = max(0.0, now - pick % 8), kind.replace("ticked", "done")
            events = [Event(kind=said, at=at, vehicle=vehicle, stop=stop, by_driver=True)] * 2
        try:
            day = after_events(orders, before, events, now)
        except InputError as error:
            assert "no vehicle is left" in str(error) or "every order" in str(error)
            self.is_over = True
            return
        self.remember(events, day)
        is_on_schedule = not any(event.by_driver for event in day.log)
        is_calm = is_on_schedule and kind in ("nothing", "locked", "added", "cancelled")
        if before._instance.locks and not is_calm:
            day = replace(day, locks={})  # a lock may now be impossible, which is an error
        elif not events:
            assert day.locks == before._instance.locks
        result = quickly(day, "cost,changes")
        for plan in result.plans:
            self.check(before, plan, now, events)
        if kind == "nothing" and is_on_schedule:
            kept = result.recommended
            assert dict(zip(kept.vehicles, kept.routes, strict=True)) == dict(
                zip(before.vehicles, before.routes, strict=True)
            )
            assert not day.baseline_routes or not route_changes(kept)
        self.plan, self.now = saved_and_loaded(result.plans[chosen % len(result.plans)]), now
        if day.baseline_routes:
            assert route_changes(self.plan) == route_changes(
                result.plans[chosen % len(result.plans)]
            )

    @precondition(lambda self: self.is_over)
    @rule()
    def evening(self):
        pass

    def remember(self, events, day):
        for event in events[:1]:
            if event.kind == "cancelled":
                halves = set(whole_order(self.plan._instance, event.stop))
                if event.stop in day.ids:
                    assert len(halves) == 2 and halves & set(servers(day.past))
                else:
                    self.cancelled |= halves
            elif event.kind == "broken":
                self.broken.add(event.vehicle)
            elif event.kind == "delayed":
                self.free_at[event.vehicle] = event.at + event.length
            elif event.kind in ("done", "arrived", "failed"):
                self.free_at.pop([e for e in day.log if e.stop == event.stop][-1].vehicle, None)
                self.reported[event.stop] = event.kind

    def check(self, before, plan, now, events):
        day, old, earlier = plan._instance, before._instance, by_vehicle(before)
        assert not self.cancelled & set(day.ids) and self.added - self.cancelled <= set(day.ids)
        done = {stop for past in day.past.values() for stop in past.stops}
        for stop, kind in self.reported.items():
            assert kind != "done" or stop in done
            assert kind != "failed" or stop in {*plan.unserved, *self.cancelled}
        check_shipments(plan)
        for vehicle, route in by_vehicle(plan).items():
            past, stops = day.past.get(vehicle), [day.ids[visit.row] for visit in route.visits]
            frozen = len(past.visits) if past else 0
            check_times(route, frozen, max(now, self.free_at.get(vehicle, 0)))
            assert vehicle not in self.broken or len(stops) == frozen
            if not past:
                assert vehicle not in old.past or vehicle in self.broken
                continue
            told = [e for e in day.log if e.vehicle == vehicle and e.kind != "locked"]
            if all(event.kind in ("delayed", "broken") for event in told):
                begun = [visit for visit in earlier[vehicle].visits if visit.start < now]
                assert [(old.ids[v.row], *v[1:]) for v in begun] == [
                    (day.ids[v.row], *v[1:]) for v in route.visits[: len(begun)]
                ]
                assert route.depart == earlier[vehicle].depart
            if vehicle in old.past and not events:
                assert past.distance >= old.past[vehicle].distance - SOON
            # Until its next reload, it delivers only what it has loaded.
            cargo = next(v.cargo for v in roster(old) if v.id == vehicle)
            loaded = {
                *(old.ids[v.row] for v in earlier[vehicle].visits),
                *getattr(cargo, "stops", ()),
            }
            for stop in stops[frozen:]:
                if day.row(stop) < day.depots:
                    break
                assert stop in loaded or not deliveries(day)[day.row(stop)].any()
            # And what it had on board for a stop that is still open, it still has.
            if vehicle in old.past and past.stops == old.past[vehicle].stops and not past.broken:
                now_on_board = next(v.cargo.stops for v in roster(day) if v.id == vehicle)
                assert set(cargo.stops) - self.cancelled - done <= set(now_on_board)


def check_shipments(plan):
    """Each is on one vehicle, pickup first. One on board is delivered wherever it can be."""
    day, routes = plan._instance, dict(zip(plan.vehicles, plan.routes, strict=True))
    server = servers(day.past)
    for shipment in day.shipments:
        halves = [shipment.pickup, shipment.delivery]
        held = [own for route in routes.values() if (own := [i for i in route if i in halves])]
        assert held in ([], [halves]) or (held == [halves[:1]] and shipment.pickup in server)
        if held == [halves[:1]] and shipment.delivery not in set_aside(day):
            vehicle = server[shipment.pickup]
            assert not day.past[vehicle].broken
            number = vehicle_number(day, vehicle)
            stops = [*day.past[vehicle].stops, *day.past[vehicle].drop_offs, shipment.delivery]
            rows = with_depot_calls(day, number, list(map(day.row, stops)))
            assert any(route_faults(day, schedule(day, rows, number)))


def rebound(plan, instance):
    return replace(plan, _instance=instance)


def check_times(route, frozen, free):
    """Visits and breaks follow each other, and nothing that is still to come lies in the past."""
    spans = [(place + 0.5, v.start, v.leave) for place, v in enumerate(route.visits)]
    spans += [(rest.before, rest.start, rest.start + rest.rule.length) for rest in route.rests]
    times = [route.depart, *(t for span in sorted(spans) for t in span[1:]), route.back]
    assert times == pytest.approx(sorted(times), abs=SOON)
    assert all(visit.arrival <= visit.start + SOON for visit in route.visits)
    assert all(visit.start >= free - SOON for visit in route.visits[frozen:])


TestDay = Day.TestCase
TestDay.settings = settings(max_examples=25, stateful_step_count=8)
