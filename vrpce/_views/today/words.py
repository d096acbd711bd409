"""How a day, its vans and its stops stand, in a dispatcher's words."""

from datetime import date

from vrpce._model.fleet import HOUR
from vrpce._model.units import duration, moment
from vrpce._planning.sent_day.day import DayFacts, SentDay
from vrpce._planning.sent_day.state import DayState, StopState, VanState
from vrpce._views.words.tiles import Tile

ON_TIME = 300  # seconds either way
LATE_FROM = 30  # seconds. Less would be shown as no minute at all


def date_text(day: str | date) -> str:
    found = date.fromisoformat(day) if isinstance(day, str) else day
    return f"{found:%a} {found.day} {found:%b}"


def day_label(facts: DayFacts) -> str:
    if facts.is_demonstration:
        return "Demonstration"
    return f"{date_text(facts.date) if facts.edition else 'Not sent'} · {facts.title}"


def has_begun(state: DayState) -> bool:
    return state.now >= 0 or any(van.last_report is not None for van in state.vans.values())


def is_past(day: SentDay, now: float) -> bool:
    """Midnight has gone, and the last route should have ended hours ago."""
    return now > max(24 * HOUR - (day.instance.opens_at or 0), day.plan.values.makespan + 4 * HOUR)


def is_under_way(state: DayState) -> bool:
    """A day on which somebody never reports would not end by its stops alone."""
    return has_begun(state) and not state.is_over and not is_past(state.day, state.now)


def day_status(state: DayState) -> str:
    day = state.day
    when = "Made-up day" if day.facts.is_demonstration else date_text(day.facts.date)
    if is_under_way(state):
        return f"{when}, {moment(day.instance, max(state.now, 0))}"
    if has_begun(state):
        return f"{when}: {'every route is finished' if state.is_over else 'the day is past'}"
    routes = (route for van in state.vans if (route := state.route(van)))
    return f"{when}: the first van leaves at {moment(day.instance, min(r.depart for r in routes))}"


def is_late(stop: StopState) -> bool:
    return stop.late_by >= LATE_FROM


def day_tiles(state: DayState) -> list[Tile]:
    stops = [stop for stop in state.stops.values() if stop.state != "cancelled"]
    done = [stop for stop in stops if stop.state == "done"]
    driving = [van for van in state.vans.values() if van.told and not van.is_broken]
    tiles = [
        Tile("Done", f"{len(done):,} of {len(stops):,}"),
        Tile("Done late", f"{sum(map(is_late, done)):,}", "After the customer's window."),
        Tile("Failed", f"{len(state.kept_for_tomorrow):,}"),
        Tile(
            "Overdue",
            f"{sum(stop.is_overdue for stop in stops):,}",
            "Not reached, a quarter of an hour after their planned time.",
        ),
        Tile(
            "Will be late",
            f"{sum(map(is_late, state.late)):,}",
            "After the customer's window, if every driver carries on as he is.",
        ),
    ]
    seen = f"{sum(van.has_seen_route for van in driving):,} of {len(driving):,}"
    return tiles + [Tile("Route seen by", seen, "Drivers with stops ahead.")] * bool(driving)


def delay_text(state: DayState, van: VanState) -> str:
    if van.is_broken:
        return "Broken down"
    if van.last_report is None and abs(van.delay) < ON_TIME:
        return "No report yet"
    if abs(van.delay) < ON_TIME:
        return "On time"
    minutes = duration(state.day.instance, abs(van.delay))
    return f"{minutes} {'behind' if van.delay > 0 else 'ahead'}"


def seen_text(van: VanState) -> str:
    if van.seen_at is None:
        return "Not opened"
    return "Seen" if van.has_seen_route else "Change not seen"


def stop_text(state: DayState, stop: StopState) -> str:
    """As in "Failed at 10:20: Nobody there"."""
    instance, report = state.day.instance, stop.report
    late = f", {duration(instance, stop.late_by)} late" * is_late(stop)
    if stop.is_finished:
        at = "" if stop.finished is None else f" at {moment(instance, stop.finished)}"
        said = ". ".join(filter(None, (report.reason, report.note))) if report else ""
        return f"{stop.state.title()}{at}{late}" + f": {said}" * bool(said)
    if stop.arrived is not None:
        return f"Arrived at {moment(instance, stop.arrived)}{late}"
    if not stop.vehicle:
        return "To be tried again, and has no route yet" if stop.retries else "Has no route"
    planned = "" if stop.planned is None else f"lanned for {moment(instance, stop.planned)}"
    said = f"Overdue: p{planned}" if stop.is_overdue else f"P{planned}" if planned else "Open"
    if stop.eta is None or state.vans[stop.vehicle].is_broken:
        return f"{said}, but nobody is on the way"
    has_moved = abs(stop.eta - (stop.planned or 0)) >= 60
    return said + f", expected {moment(instance, stop.eta)}" * has_moved + late
