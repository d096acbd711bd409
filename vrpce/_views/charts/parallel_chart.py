"""The measures of every plan, in parallel coordinates.

Drawn as plain lines: Plotly's own `parcoords` needs WebGL, and cannot tell which line is clicked.
"""

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.front import normalised
from vrpce._model.plan import Plan, measures_of, with_measures
from vrpce._planning.choice import Choice
from vrpce._views import palette
from vrpce._views.charts.figures import Figure, Spec, figure
from vrpce._views.words.notation import Notation

HEIGHT = 250


def parallel_figure(notation: Notation, choice: Choice, chosen: Plan) -> Figure:
    """One line a plan, each axis from its best value at the bottom to its worst at the top."""
    measures = choice.measures
    values = np.vstack([choice.values, measures_of(with_measures(chosen, measures))])[:, measures]
    heights = normalised(values)
    keys = np.array(list(choice.plans))
    strength = float(np.clip(12 / len(keys), 0.15, 0.7))
    groups = (("#8c949e", ~choice.allowed), (palette.FRONT, choice.allowed))
    traces = [
        {
            **_lines(heights[:-1][rows]),
            "customdata": np.repeat(keys[rows], len(measures) + 1).tolist(),
            "line": {"color": colour, "width": 1},
            "opacity": strength,
        }
        for colour, rows in groups
    ]
    traces.append(_lines(heights[-1:]) | {"line": {"color": palette.CHOSEN, "width": 3.5}})
    ends = [
        {"x": k, "y": y, "text": notation.value(z, value), "showarrow": False, "yshift": shift}
        for k, z in enumerate(measures)
        for y, value, shift in ((0, values[:, k].min(), -12), (1, values[:, k].max(), 12))
    ]
    xaxis = {
        "tickvals": list(range(len(measures))),
        "ticktext": list(map(notation.title, measures)),
        "range": [-0.4, len(measures) - 0.6],
        "side": "top",
        "gridcolor": palette.MUTED,
        "fixedrange": True,
    }
    yaxis = {"visible": False, "range": [-0.14, 1.14], "fixedrange": True}
    return figure(traces, HEIGHT, xaxis=xaxis, yaxis=yaxis, annotations=ends, showlegend=False)


def _lines(heights: Floats) -> Spec:
    """Many lines as one trace, with a gap after each."""
    return {
        "x": [*range(heights.shape[1]), None] * len(heights),
        "y": [height for line in heights.round(3).tolist() for height in (*line, None)],
        "mode": "lines",
        "hoverinfo": "skip",
    }
