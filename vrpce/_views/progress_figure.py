"""How a front has grown: its hyperarea over time."""

from vrpce._model.front import hyperarea, points_of, reference_point
from vrpce._model.result import Result, history
from vrpce._views import palette
from vrpce._views.figures import Figure, figure

HEIGHT = 84

# Beyond three objectives, the exact volume of a large front takes too long for a live chart.
_MOST_POINTS = 40


def hyperarea_shares(result: Result) -> tuple[list[float], list[float]]:
    """The seconds of each stage and of the present, and its hyperarea as a share of the largest."""
    now = points_of(result.plans, result.objectives)
    stages = [stage for stage in history(result) if len(stage.values)]
    fronts = [*(stage.values[:, result.objectives] for stage in stages), now]
    reference = reference_point(now)
    if len(result.objectives) > 3:
        fronts = [front[:: len(front) // _MOST_POINTS + 1] for front in fronts]
    areas = [hyperarea(front, reference) for front in fronts]
    # A front never gets worse. A dip would only show that a stage was thinned.
    best = [max(areas[: k + 1]) for k in range(len(areas))]
    return [*(stage.seconds for stage in stages), result.seconds], [a / best[-1] for a in best]


def progress_figure(result: Result) -> Figure:
    seconds, shares = hyperarea_shares(result)
    trace = {
        "x": seconds,
        "y": shares,
        "mode": "lines",
        "line": {"color": palette.FRONT, "width": 2},
        "fill": "tozeroy",
        "fillcolor": "rgba(31,131,198,0.15)",
        "hovertemplate": "%{y:.1%} after %{x:.1f} s<extra></extra>",
    }
    small = {"fixedrange": True, "showgrid": False, "tickfont": {"size": 11}}
    return figure(
        [trace],
        HEIGHT,
        xaxis=small | {"ticksuffix": " s", "nticks": 5, "rangemode": "tozero"},
        yaxis=small | {"range": [0, 1.1], "tickvals": [0.5, 1], "tickformat": ".0%"},
        hovermode="x",
        margin=dict.fromkeys("lrtb", 4),
    )
