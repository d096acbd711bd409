"""The example day, driven at high speed by made-up drivers.

They have no thread. Whoever looks at the day first records the reports that have fallen due.
"""

import io
import math
import random
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from vrpce._model.settings import Settings
from vrpce._planning.questions import usual_objectives
from vrpce._planning.sent_day.day import Report
from vrpce._planning.sent_day.state import DayState, StopState, VanState
from vrpce._readers.examples import DAY, load_example
from vrpce._runs.dispatch import Dispatch
from vrpce._storage.store import NoSuchRunError

SPEED = 120  # so that the day takes about five minutes
SEARCH_SECONDS = 3

_JAM = 50 * 60  # seconds, on the way to the first van's second stop
_LOOKS_AFTER = 20 * 60  # seconds until a driver sees a new route
_REASONS = {(1, 1): "Nobody there", (2, 3): "Closed"}  # by a van's and a stop's first place


def search_for_demonstration(office: Dispatch) -> str:
    """Returns the run's id. An earlier demonstration makes way."""
    for facts in office.days():
        if facts.is_demonstration:
            end_demonstration(office, facts.id)
    instance = load_example(DAY)
    run_id = office.runs.start(
        instance, usual_objectives(instance), Settings(seconds=SEARCH_SECONDS)
    )
    office.runs.rename(run_id, f"{DAY}: demonstration")
    return run_id


def begin_demonstration(office: Dispatch, run_id: str) -> str:
    """Returns the day's id."""
    if begun := office.day_of_run(run_id):
        return begun.id
    plan = office.runs.get(run_id).result.recommended
    return office.send_out(run_id, plan, demonstration=SPEED)


def end_demonstration(office: Dispatch, day_id: str) -> None:
    """With its runs, but for one that the user has sent out for a real day."""
    runs = set(office.store.facts(day_id).runs)
    office.delete(day_id)
    for run_id in runs.difference(*(facts.runs for facts in office.days())):
        with suppress(NoSuchRunError):
            office.runs.delete(run_id)


def drive(office: Dispatch, day_id: str, now: float | None = None) -> None:
    """Record what the made-up drivers have done by now. A real day is left alone."""
    state = office.state(day_id, patience=0, now=now)
    for van in state.vans.values() if state.day.facts.is_demonstration else ():
        for report in _reports(state, van):
            if report.at > state.now:
                break
            proofs = {"signature": _signature(report.id)} if report.kind == "done" else {}
            office.record(day_id, replace(report, vehicle=van.id, by_driver=True), proofs)


def _reports(state: DayState, van: VanState) -> Iterator[Report]:
    """All that its driver has yet to say, in order."""
    day, route = state.day, state.route(van.id)
    if van.is_broken:
        return
    sent_at = day.instance.now
    if not van.has_seen_route and (sent_at is None or state.now > sent_at + _LOOKS_AFTER):
        said = len(day.by_vehicle.get(van.id, ()))
        yield Report(id=f"seen {said}", kind="seen", at=state.now, route=van.told)
    if not route:
        return
    stops = {stop.id: stop for stop in van.stops if not stop.is_finished}
    ends = (r for r in day.by_vehicle.get(van.id, ()) if r.kind in ("done", "failed"))
    clock, left = max((r.at for r in ends), default=0.0), route.depart
    for visit in route.visits:
        if stop := stops.get(day.instance.ids[visit.row]):
            luck, place = random.Random(f"{stop.id} {stop.retries}"), _first_place(state, stop)
            way = visit.arrival - left + visit.drive * luck.uniform(-0.1, 0.25)
            arrival = max(clock, left) + way + _JAM * (place == (0, 1))
            came = Report(
                id=f"arrived {stop.id} {stop.retries}",
                kind="arrived",
                at=arrival if stop.arrived is None else stop.arrived,
                stops=(stop.id,),
            )
            if stop.arrived is None:
                yield came
            start = max(came.at, visit.start if visit.wait else 0.0)
            clock = start + (visit.leave - visit.start) * luck.uniform(0.8, 1.3) + 1
            reason = _REASONS.get(place, "") if place and not stop.retries else ""
            end = replace(came, id=f"left {stop.id} {stop.retries}", kind="done", at=clock)
            yield replace(end, kind="failed", reason=reason) if reason else end
        if visit.row >= day.instance.depots:  # a reload is part of the way to the next stop
            left = visit.leave


def _first_place(state: DayState, stop: StopState) -> tuple[int, int] | None:
    """The numbers of its route and of its place there, in the plan that was first sent."""
    routes = enumerate(state.day.first.routes)
    return next(((k, route.index(stop.id)) for k, route in routes if stop.id in route), None)


def _signature(seed: str) -> bytes:
    from PIL import Image, ImageDraw

    luck, image, output = random.Random(seed), Image.new("1", (300, 100), 1), io.BytesIO()
    across, down = luck.uniform(0.15, 0.3), luck.uniform(0.1, 0.35)
    line = [(30 + t + 14 * math.cos(across * t), 45 + 25 * math.sin(down * t)) for t in range(240)]
    ImageDraw.Draw(image).line(line, fill=0, width=2)
    ImageDraw.Draw(image).text((4, 86), "Made up for the demonstration", fill=0)
    image.save(output, "PNG")
    return output.getvalue()
