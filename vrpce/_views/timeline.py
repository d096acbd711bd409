"""A plan through the day: driving, waiting, service and lateness, against each stop's window."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, schedules
from vrpce._model.schedule import Schedule
from vrpce._views import palette
from vrpce._views.figures import Figure, Spec, chart_text, clock_ticks, figure
from vrpce._views.map_content import visit_lines
from vrpce._views.words import Notation

_HATCHED = {"shape": "/", "size": 5, "solidity": 0.3, "fgcolor": "#8c949e"}
_MARKERS: dict[str, Spec] = {
    "Window": {"color": "rgba(86,180,233,0.6)"},
    "Driving": {"color": "#8c949e"},
    "Waiting": {"color": "rgba(0,0,0,0)", "pattern": _HATCHED},
    "Service": {"line": {"color": "rgba(255,255,255,0.6)", "width": 0.5}},
    "Late": {"color": palette.LATE},
}


class Bar(NamedTuple):
    kind: str
    begin: float
    end: float
    height: float  # its middle, in rows from the top
    thickness: float  # in rows
    vehicle: int
    tip: str


def timeline_figure(
    notation: Notation, plan: Plan, vehicles: range, *, by_stop: bool = False
) -> Figure:
    """One row for each of `vehicles`; or, `by_stop`, for each stop of the first of them."""
    driven = schedules(notation.instance, plan)
    end = plan.values.makespan or 1
    bars: dict[str, list[Bar]] = defaultdict(list)
    for line, vehicle in enumerate(vehicles):
        for bar in route_bars(notation, driven[vehicle], vehicle, None if by_stop else line):
            if min(bar.end, end) - bar.begin > TOLERANCE:
                bars[bar.kind].append(bar._replace(end=min(bar.end, end)))
    if by_stop:
        stops = [notation.stop(visit.row) for visit in driven[vehicles[0]].visits]
        rows = [*(f"{k}. {chart_text(stop[:30])}" for k, stop in enumerate(stops, 1)), "Depot"]
    else:
        rows = [f"V{vehicle + 1}" for vehicle in vehicles]
    traces = [_trace(kind, bars[kind]) for kind in _MARKERS if bars[kind]]
    xaxis = {"side": "top", "range": [0, end * 1.01], **clock_ticks(notation, 0, end, 10)}
    yaxis = {
        "tickvals": list(range(len(rows))),
        "ticktext": rows,
        "range": [len(rows) - 0.3, -0.5],
        "ticklabelstandoff": 6,
        "showgrid": False,
        "fixedrange": True,
    }
    return figure(
        traces,
        64 + len(rows) * (24 if by_stop else 36),
        xaxis=xaxis,
        yaxis=yaxis,
        barmode="overlay",
        margin={"l": 8, "r": 20, "t": 56, "b": 4},
        legend={"orientation": "h", "x": 0, "y": 1, "yref": "container", "yanchor": "top"},
    )


def route_bars(
    notation: Notation, route: Schedule, vehicle: int, line: int | None
) -> Iterator[Bar]:
    """The bars of one route: on row `line`, or without it a row a stop."""
    instance, left = notation.instance, route.depart
    for order, visit in enumerate(route.visits):
        row = order if line is None else line
        # On a shared row the windows overlap, so they step down beneath it, in driving order.
        step = 0.4 / len(route.visits)
        middle, thickness = (
            (row, 0.8) if line is None else (row + 0.2 + step * (order + 0.5), step * 0.7)
        )
        tip = "<br>".join(map(chart_text, visit_lines(notation, visit)))
        ready, due = float(instance.ready[visit.row]), float(instance.due[visit.row])
        if line is None or ready > 0 or due < instance.closing:  # all day is no constraint
            yield Bar("Window", ready, due, middle, thickness, vehicle, tip)
        yield Bar("Driving", left, visit.arrival, row, 0.1, vehicle, tip)
        yield Bar("Waiting", visit.arrival, visit.start, row, 0.36, vehicle, tip)
        yield Bar("Service", visit.start, visit.leave, row, 0.36, vehicle, tip)
        yield Bar("Late", due, visit.start, row - 0.26, 0.12, vehicle, tip)
        left = visit.leave
    row = len(route.visits) if line is None else line
    yield Bar("Driving", left, route.back, row, 0.1, vehicle, f"Back {notation.moment(route.back)}")


def _trace(kind: str, bars: list[Bar]) -> Spec:
    marker = _MARKERS[kind]
    if kind == "Service":
        marker = marker | {"color": [palette.vehicle_colour(bar.vehicle) for bar in bars]}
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
