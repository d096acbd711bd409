"""What all charts share. Figures are plain Plotly JSON: a live run builds one at every poll, and
Plotly's validating classes would take most of that time."""

import html
import json
import math
from typing import Any, NamedTuple

from vrpce._views import palette
from vrpce._views.words.notation import Notation

Spec = dict[str, Any]  # a trace, an axis or another part of a Plotly figure

_AXIS = {"gridcolor": palette.GRID, "zeroline": False, "automargin": True}
_CLOCK_STEPS = (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)  # minutes


class Figure(NamedTuple):
    json: str
    height: int


def figure(traces: list[Spec], height: int, *, xaxis: Spec, yaxis: Spec, **layout: Any) -> Figure:
    """A figure in the dashboard's style, on whatever background the page has."""
    style = {
        "height": height,
        "xaxis": _AXIS | xaxis,
        "yaxis": _AXIS | yaxis,
        "font": {"family": '"Source Sans", system-ui, sans-serif', "size": 13},
        "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "hovermode": "closest",
        "hoverlabel": {
            "bgcolor": "#1c2733",
            "bordercolor": "#8c949e",
            "font": {"color": "#ffffff"},
            "align": "left",
        },
        "modebar": {"bgcolor": "rgba(0,0,0,0)", "color": "#8c949e", "activecolor": palette.FRONT},
        "legend": {"orientation": "h", "x": 0, "y": 1, "yanchor": "bottom", "font": {"size": 12}},
    }
    whole = {"data": traces, "layout": style | layout}
    return Figure(json.dumps(whole, allow_nan=False, separators=(",", ":")), height)


def chart_text(text: str) -> str:
    """A user's text, safe from the tags that Plotly would obey."""
    return html.escape(text, quote=False)


def clock_ticks(notation: Notation, earliest: float, latest: float, most: int) -> Spec:
    """At most `most` ticks at round times of the day, for an axis in seconds from the opening."""
    if not notation.in_hours:
        return {"tickformat": ",~f", "ticksuffix": " s" if notation.instance.metric else ""}
    least = (latest - earliest) / most / 60
    step = 60 * next((s for s in _CLOCK_STEPS if s >= least), 1440 * math.ceil(least / 1440))
    opens = notation.instance.opens_at or 0
    first, last = math.ceil((max(earliest, 0) + opens) / step), (latest + opens) // step
    times = [k * step - opens for k in range(first, int(last) + 1)]
    return {"tickvals": times, "ticktext": [notation.moment(time) for time in times]}
