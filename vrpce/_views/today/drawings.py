"""The plan's map and timeline, marked with what the drivers have reported."""

from collections.abc import Iterator
from typing import Any

from vrpce._model.calls import same_call, shares_calls
from vrpce._planning.sent_day.state import DayState, StopState
from vrpce._views.charts.figures import Figure
from vrpce._views.charts.timeline import Mark, Progress, timeline_figure
from vrpce._views.today.words import is_late, is_under_way, stop_text
from vrpce._views.words.notation import Notation


def marked_map(content: dict[str, Any], state: DayState) -> dict[str, Any]:
    """`content` is the `map_content` of the drivers' plan, and stays as it is."""
    instance = state.day.instance
    is_shared = shares_calls(instance)

    def marked(entry: dict[str, Any], beside: tuple[StopState, ...]) -> dict[str, Any]:
        row, own = entry["row"], state.stops[instance.ids[entry["row"]]]
        others = (stop for stop in beside if stop.id != own.id) if is_shared else ()
        rows = ((stop, instance._rows.get(stop.id, 0)) for stop in others)
        call = [own, *(stop for stop, other in rows if same_call(instance, row, other))]
        lines = [f"{stop.name}\n{_van(state, stop)}{stop_text(state, stop)}" for stop in call]
        is_failed = any(stop.state == "failed" for stop in call)
        return entry | {
            "tip": "\n".join([*dict.fromkeys(lines), f"Window {Notation(instance).window(row)}"]),
            "done": all(stop.is_finished for stop in call) and not is_failed,
            "failed": is_failed,
            "here": any(stop.state == "arrived" for stop in call),
            "overdue": any(stop.is_overdue for stop in call),
            "late": any(is_late(stop) and not stop.is_finished for stop in call),
        }

    routes = [
        route | {"stops": [marked(entry, state.vans[van].stops) for entry in route["stops"]]}
        for van, route in zip(state.day.plan.vehicles, content["routes"], strict=True)
    ]
    left_out = (marked(entry, ()) for entry in content["leftOut"])
    waiting = [each for each in left_out if not each["done"]]
    return content | {"routes": routes, "leftOut": waiting, "isLive": True}


def _van(state: DayState, stop: StopState) -> str:
    return f"{state.vans[stop.vehicle].name} · " if stop.vehicle in state.vans else ""


def live_timeline(state: DayState, routes: range | None = None) -> Figure:
    """As it was reported up to now, and as it is expected from then on."""
    plan = state.forecast.plan
    routes = range(len(plan.vehicles)) if routes is None else routes
    hidden = set(plan.vehicles) - set(plan.vehicles[routes.start : routes.stop])
    marks = list(_marks(state, hidden))
    progress = Progress(round(state.now) if is_under_way(state) else None, marks)
    return timeline_figure(Notation(plan._instance), plan, routes, progress=progress)


def _marks(state: DayState, hidden: set[str]) -> Iterator[Mark]:
    for stop in state.stops.values():
        kind = "Overdue" if stop.is_overdue else stop.state.title()
        at = stop.planned if stop.is_overdue else stop.finished
        if at is not None and kind != "Cancelled" and stop.vehicle not in hidden:
            yield Mark(kind, at, stop.vehicle, f"{stop.name}\n{stop_text(state, stop)}")
