"""A study's charts: the paper's Figure 2, and methods side by side."""

from itertools import cycle

import pandas as pd

from vrpce._views import palette
from vrpce._views.charts.figures import Figure, Spec, chart_text, figure
from vrpce._views.tables.study_tables import seed_means

PARAMETER_TITLES = {
    "alpha": "α, how fast the method learns",
    "sample_size": "N, plans built in each iteration",
    "iterations": "τ, most iterations in a loop",
    "epsilon": "ε, the change that ends a loop",
    "loops": "Loops",
    "seconds": "Seconds a run",
    "threads": "Threads",
}

_MEASURES = {
    "share": {"title": {"text": "Hyperarea, as a share of the best run's"}, "tickformat": ".3~f"},
    "hyperarea": {"title": {"text": "Hyperarea"}, "tickformat": ".4~s"},
}
_MARKERS = ("circle", "square", "diamond", "triangle-up", "x")


def sweep_chart(swept: pd.DataFrame, parameter: str, measure: str) -> Figure:
    """The mean against one parameter, with bars from the worst seed to the best."""
    styles = zip(cycle(palette.SERIES), cycle(_MARKERS))
    traces: list[Spec] = [
        {
            "type": "scatter",
            "mode": "lines+markers",
            "name": chart_text(str(name)),
            "x": points["value"].tolist(),
            "y": points["mean"].tolist(),
            "marker": {"color": colour, "symbol": symbol, "size": 9},
            "error_y": {
                "array": (points["high"] - points["mean"]).tolist(),
                "arrayminus": (points["mean"] - points["low"]).tolist(),
                "color": colour,
                "thickness": 1,
            },
        }
        for (name, points), (colour, symbol) in zip(swept.groupby("series"), styles, strict=False)
    ]
    across = {"title": {"text": PARAMETER_TITLES[parameter]}, "tickvals": swept["value"].tolist()}
    return figure(traces, 380, xaxis=across, yaxis=_MEASURES[measure], showlegend=True)


def methods_chart(runs: pd.DataFrame, measure: str) -> Figure:
    """One row a variant: a dot for each seed, over a box of their spread."""
    colours = dict(zip(sorted(set(runs["method"])), cycle(palette.SERIES)))
    traces: list[Spec] = [
        {
            "type": "box",
            "name": chart_text(str(name)),
            "x": seed_means(group, measure).tolist(),
            "boxpoints": "all",
            "pointpos": 0,
            "jitter": 0.4,
            "fillcolor": "rgba(140, 148, 158, 0.12)",
            "hoveron": "points",
            "marker": {"color": colours[group["method"].iloc[0]], "size": 8},
            "line": {"width": 1},
        }
        for name, group in runs.groupby("variant", sort=False)
    ]
    rows = {"autorange": "reversed", "type": "category"}
    height = 110 + 38 * len(traces)
    return figure(traces, height, xaxis=_MEASURES[measure], yaxis=rows, showlegend=False)
