"""The vans as they stand, and every stop as planned against as driven."""

from markupsafe import Markup

from vrpce._exports.driven import driven_order, minutes_off, vans_in_order
from vrpce._model.instance import roster
from vrpce._model.units import duration, moment
from vrpce._planning.sent_day.state import DayState, StopState, VanState
from vrpce._views.assets import TEMPLATES
from vrpce._views.palette import ink_on, vehicle_colour
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.today.words import ON_TIME, delay_text, is_late, seen_text

_WORRYING = 3 * ON_TIME


def van_table(state: DayState) -> str:
    return html_table([_van_row(state, van) for van in vans_in_order(state)])


def _van_row(state: DayState, van: VanState) -> dict[str, str]:
    stops = [stop for stop in van.stops if stop.state != "cancelled"]
    ahead, delay = [stop for stop in stops if not stop.is_finished], delay_text(state, van)
    seen = seen_text(van) if ahead or van.news else ""
    return {
        "Vehicle": _chip(state, van.id),
        "Stops": f"{len(stops) - len(ahead)} of {len(stops)}",
        "Next": f"{'At ' * (ahead[0].state == 'arrived')}{ahead[0].name}"
        if ahead
        else "Finished" * (not van.is_broken),
        "Running": _alarm(delay) if van.is_broken or (ahead and van.delay >= _WORRYING) else delay,
        "Back": "" if van.is_broken else _time(state, van.ends),
        "Route": Markup("<strong>{}</strong>").format(seen) if not van.has_seen_route else seen,
    }


def driven_table(state: DayState, vehicle: str = "") -> str:
    """Of one vehicle, or else of all."""
    stops = [stop for stop in driven_order(state) if vehicle in ("", stop.vehicle)]
    return html_table([_stop_row(state, stop) for stop in stops])


def _stop_row(state: DayState, stop: StopState) -> dict[str, str]:
    report, off = stop.report, minutes_off(state, stop)
    said = "Overdue" if stop.is_overdue else stop.state.title()
    expected = "" if stop.eta is None else f"about {_time(state, stop.eta)}"
    return {
        "Vehicle": _chip(state, stop.vehicle),
        "Stop": Markup('<span class="aside">{}</span> {}').format(stop.id, stop.name),
        "State": _alarm(said) if said in ("Failed", "Overdue") else said,
        "Planned": _time(state, stop.first_planned),
        "Arrived": _time(state, stop.arrived) or expected,
        "Left": _time(state, stop.finished) if stop.state != "cancelled" else "",
        "Against plan": ""
        if off is None
        else f"{off:+,} min".replace("-", "−").replace("+0 ", "0 "),
        "Late by": _alarm(duration(state.day.instance, stop.late_by)) if is_late(stop) else "",
        "Reason and note": ". ".join(filter(None, (report.reason, report.note))) if report else "",
        "Proof": ", ".join(report.proofs) if report else "",
    }


def _time(state: DayState, time: float | None) -> str:
    return "" if time is None else moment(state.day.instance, time)


def _chip(state: DayState, vehicle: str) -> str:
    """In the colour that the map gives it."""
    if vehicle not in state.vans:
        return ""
    ids = [each.id for each in roster(state.day.instance)]
    colour = vehicle_colour(ids.index(vehicle) if vehicle in ids else len(ids))
    return _macro("chip", state.vans[vehicle].name, colour, ink_on(colour))


def _alarm(text: str) -> str:
    return _macro("late", text)


def _macro(name: str, *arguments: str) -> str:
    return getattr(TEMPLATES.get_template("tables.html").module, name)(*arguments)
