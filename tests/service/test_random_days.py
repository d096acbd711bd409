"""Whatever drivers and the office say, and in whatever order it arrives, the day stays sensible."""

import random
from contextlib import suppress

import pytest

from tests.service.days import MINUTE, report, send, set_clock
from vrpce import InputError, Settings
from vrpce._model.standing_plan import standing_plan
from vrpce._planning.sent_day.forecast import forecast, start_from_reports
from vrpce._planning.sent_day.state import DayState

STEPS = ["arrived", "done", "done", "failed", "undo", "cancel", "retry", "delay", "new routes"]


@pytest.mark.parametrize("seed", [0, 1, 8, 20, 39])
def test_a_random_day(office, seed):
    rng, day, minutes, sent = random.Random(seed), send(office), 0, []
    for number in range(16):
        minutes += rng.choice([1, 5, 20])
        set_clock(office, day, minutes)
        step, vehicle = rng.choice(STEPS), rng.choice(["Ana", "Ben"])
        stop = rng.choice(office.day(day).facts.assigned[vehicle])
        if step in ("arrived", "done", "failed"):
            at = max(0, minutes - rng.choice([0, 0, 30]))
            sent.append(report(office, day, vehicle, step, stop, at, id=str(number)))
        elif step == "undo" and sent:
            earlier = rng.choice(sent)
            report(office, day, earlier.vehicle, "undo", "", minutes, undoes=earlier.id)
        elif step == "cancel" and stop != "A1":
            with suppress(InputError):  # it is done
                office.cancel(day, [stop])
        elif step == "retry":
            office.try_again(day, [stop])
        elif step == "delay":
            office.tell(day, "delayed", vehicle=vehicle, length=600)
        now = minutes * MINUTE + 30
        rest = start_from_reports(office.day(day), now, Settings()).instance
        if step == "new routes":
            office.send_routes(day, "", standing_plan(rest))
        state = DayState(office.day(day), forecast(office.day(day), now), now)
        # What a new plan or a delay took as done while its driver was silent stays so.
        was_folded = any(said.kind == "delayed" for said in state.day.reports)
        pasts = (rest if was_folded else state.day.instance).past.values()
        assumed = {stop for past in pasts for stop in past.stops}
        for stop in state.stops.values():
            has_reported = stop.vehicle and state.van(stop.vehicle).last_report is not None
            if stop.state == "open" and has_reported and stop.id not in assumed:
                assert now - 1 <= stop.eta and stop.window[0] <= stop.eta <= stop.window[1] + 1
            if stop.state == "done" and stop.id in rest.ids:
                assert stop.id in rest.past[stop.vehicle].stops
            if stop.state in ("failed", "cancelled"):
                assert stop.eta is None
