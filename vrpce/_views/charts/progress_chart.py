"""How a front has grown: its hyperarea over time."""

from vrpce._model.front import hyperarea, points_of, reference_point
from vrpce._model.result import Result, history
from vrpce._views.words.notation import time_span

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


def progress_chart(result: Result) -> str:
    """HTML for `page.css`. A second Plotly chart would slow every drawing of a live run."""
    seconds, shares = hyperarea_shares(result)
    across = [100 * time / (seconds[-1] or 1) for time in seconds]
    points = [f"{x:.1f}% {100 * (1 - y):.1f}%" for x, y in zip(across, shares, strict=True)]
    outline = ", ".join([f"{across[0]:.1f}% 100%", *points, "100% 100%"])
    span = time_span(seconds[-1])
    return (
        f'<div class="vrpce-growth" role="img" aria-label="From {shares[0]:.0%} to 100% in {span}">'
        f'<span>100%</span><div style="clip-path: polygon({outline})"></div>'
        f"<span>0 s</span><span>{span}</span></div>"
    )
