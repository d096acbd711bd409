"""A plan through the day: driving, waiting, service, breaks and lateness, against the windows."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vrpce._model.fleet import HOUR
from vrpce._model.handling import depot_work, is_pickup
from vrpce._model.instance import windows_of
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Schedule
from vrpce._views import palette
from vrpce._views.charts.figures import Figure, Spec, chart_text, clock_ticks, figure
from vrpce._views.words.notation import Notation
from vrpce._views.words.route_words import end_of, places, rest_text, visit_lines

_HATCHED = {"shape": "/", "size": 5, "solidity": 0.3, "fgcolor": "#8c949e"}
_AT_DEPOT = {"color": "#56616d", "pattern": {"shape": "x", "size": 5, "fillmode": "overlay"}}
_MARKERS: dict[str, Spec] = {
    "Window": {"color": "rgba(86,180,233,0.6)"},
    "Driving": {"color": "#8c949e"},
    "Waiting": {"color": "rgba(0,0,0,0)", "pattern": _HATCHED},
    "Service": {"line": {"color": "rgba(255,255,255,0.6)", "width": 0.5}},
    "Pickup": {"color": "rgba(255,255,255,0.85)"},
    **dict.fromkeys(("Load", "Reload", "Unload"), _AT_DEPOT),
    "Break": {"color": "#F0E442", "line": {"color": "#8c949e", "width": 1}},
    "Late": {"color": palette.LATE},
}
_SYMBOLS = {
    "Done": ("circle", "#1c2733", 9),
    "Failed": ("x", palette.LATE, 14),
    "Overdue": ("triangle-up", "#C98A00", 14),
}


class Bar(NamedTuple):
    kind: str
    begin: float
    end: float
    height: float  # its middle, in rows from the top
    thickness: float  # in rows
    vehicle: int
    tip: str


class Mark(NamedTuple):
    """What has become of a stop."""

    kind: str  # one of `_SYMBOLS`
    at: float
    vehicle: str  # its id
    tip: str


class Progress(NamedTuple):
    """Of a day that is being driven."""

    now: float | None  # None before it begins, and once it is over
    marks: Sequence[Mark]


def timeline_figure(
    notation: Notation,
    plan: Plan,
    routes: range,
    *,
    by_stop: bool = False,
    progress: Progress | None = None,
) -> Figure:
    """One row for each of `routes`; or, `by_stop`, for each stop of the first of them."""
    driven = schedules(notation.instance, plan)
    end = plan.values.makespan or 1
    begin = max(0.0, min((route.depart for route in driven), default=0) - end / 50)
    if progress:  # an axis that followed every report would undo the user's zoom
        end = math.ceil(max([end, *(mark.at for mark in progress.marks)]) / HOUR) * HOUR
        begin = min([begin, *(mark.at for mark in progress.marks)]) // HOUR * HOUR
    driven = driven[routes.start : routes.stop]
    bars: dict[str, list[Bar]] = defaultdict(list)
    for line, route in enumerate(driven):
        for bar in route_bars(notation, route, None if by_stop else line):
            if min(bar.end, end) - bar.begin > TOLERANCE:
                bars[bar.kind].append(bar._replace(end=min(bar.end, end)))
    if by_stop:
        rows = [
            f"{order}. {name}" if order else name for order, name in places(notation, driven[0])
        ]
        rows.append(end_of(notation, driven[0]))
    else:
        rows = [notation.vehicle(route.vehicle) for route in driven]
    rows = [chart_text(row[:34]) for row in rows]
    traces = [_trace(kind, bars[kind]) for kind in _MARKERS if bars[kind]]
    xaxis = {"side": "top", "range": [begin, end * 1.01], **clock_ticks(notation, begin, end, 10)}
    yaxis = {
        "tickvals": list(range(len(rows))),
        "ticktext": rows,
        "range": [len(rows) - 0.3, -0.5],
        "ticklabelstandoff": 6,
        "showgrid": False,
        "fixedrange": True,
    }
    live: Spec = {}
    if progress:
        traces += _marks(progress.marks, plan.vehicles[routes.start : routes.stop])
        live = {
            "uirevision": "live",
            "shapes": [] if progress.now is None else [_line(progress.now)],
        }
    return figure(
        traces,
        64 + len(rows) * (24 if by_stop else 36),
        xaxis=xaxis,
        yaxis=yaxis,
        barmode="overlay",
        margin={"l": 8, "r": 20, "t": 56, "b": 4},
        legend={"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
        **live,
    )


def _marks(marks: Sequence[Mark], vehicles: Sequence[str]) -> Iterator[Spec]:
    for kind, (symbol, colour, size) in _SYMBOLS.items():
        if own := [mark for mark in marks if mark.kind == kind and mark.vehicle in vehicles]:
            edge = {"color": "#ffffff", "width": 1}
            yield {
                "type": "scatter",
                "mode": "markers",
                "name": kind,
                "x": [round(mark.at) for mark in own],
                "y": [vehicles.index(mark.vehicle) for mark in own],
                "marker": {"symbol": symbol, "color": colour, "size": size, "line": edge},
                "hovertext": [chart_text(mark.tip).replace("\n", "<br>") for mark in own],
                "hoverinfo": "text",
            }


def _line(now: float) -> Spec:
    look = {"color": palette.FRONT, "width": 2, "dash": "dot"}
    return {"type": "line", "x0": now, "x1": now, "yref": "paper", "y0": 0, "y1": 1, "line": look}


def route_bars(notation: Notation, route: Schedule, line: int | None) -> Iterator[Bar]:
    """The bars of one route: on row `line`, or without it a row a visit."""
    instance, left, vehicle = notation.instance, route.depart, route.vehicle
    for order, visit in enumerate(route.visits):
        row = order if line is None else line
        # On a shared row the windows overlap, so they step down beneath it, in driving order.
        step = 0.4 / len(route.visits)
        middle, thickness = (
            (row, 0.8) if line is None else (row + 0.2 + step * (order + 0.5), step * 0.7)
        )
        tip = "<br>".join(map(chart_text, visit_lines(notation, route, order)))
        is_stop = visit.row >= instance.depots
        for ready, due in windows_of(instance, visit.row) if is_stop else ():
            if line is None or ready > 0 or due < instance.closing:  # all day is no constraint
                yield Bar("Window", ready, due, middle, thickness, vehicle, tip)
        yield Bar("Driving", left, visit.arrival, row, 0.1, vehicle, tip)
        yield Bar("Waiting", visit.arrival, visit.start, row, 0.36, vehicle, tip)
        kind: str = "Service" if is_stop else depot_work(instance, route, order)
        kind = "Pickup" if is_pickup(instance, visit.row) else kind
        yield Bar(kind, visit.start, visit.leave, row, 0.36, vehicle, tip)
        yield Bar("Late", visit.start - visit.delay, visit.start, row - 0.26, 0.12, vehicle, tip)
        left = visit.leave
    row = len(route.visits) if line is None else line
    yield Bar("Driving", left, route.back, row, 0.1, vehicle, f"Back {notation.moment(route.back)}")
    for rest in route.rests:
        row, tip = rest.before if line is None else line, chart_text(rest_text(notation, rest))
        yield Bar("Break", rest.start, rest.start + rest.rule.length, row, 0.36, vehicle, tip)


def _trace(kind: str, bars: list[Bar]) -> Spec:
    marker = _MARKERS[kind]
    if kind in ("Service", "Pickup"):
        colours = {"color": [palette.vehicle_colour(bar.vehicle) for bar in bars]}
        marker = marker | (colours if kind == "Service" else {"line": colours | {"width": 1.5}})
    return {
        "type": "bar",
        "orientation": "h",
        "name": kind,
        "base": [round(bar.begin, 3) for bar in bars],
        "x": [round(bar.end - bar.begin, 3) for bar in bars],
        "y": [round(bar.height, 4) for bar in bars],
        "width": [round(bar.thickness, 4) for bar in bars],
        "marker": marker,
        "hovertext": [bar.tip for bar in bars],
        "hoverinfo": "text",
    }
