"""Geometry of fronts. A front is an array with one row a plan and one column an objective."""

from collections.abc import Sequence

import moocore
import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.measures import DEAR, MEASURES, SHORTFALL, Measure
from vrpce._model.plan import Plan, measures_of, with_measures


def points_of(plans: Sequence[Plan], objectives: Sequence[Measure]) -> Floats:
    values = np.array([measures_of(plan) for plan in plans], dtype=np.float64)
    return values.reshape(-1, len(MEASURES))[:, list(objectives)]


def nondominated(points: Floats) -> list[int]:
    """Rows that no other row beats, the first of equal ones only, sorted by their values."""
    if len(points) == 0:
        return []
    distinct, rows = np.unique(points, axis=0, return_index=True)
    return rows[moocore.is_nondominated(distinct)].tolist()


def filter_dominated(plans: Sequence[Plan], objectives: Sequence[Measure]) -> list[Plan]:
    """The front of `plans`. Of plans that tie, it keeps the best on the other objectives."""
    ordered = sorted(
        (with_measures(plan, objectives) for plan in plans),
        key=lambda plan: measures_of(plan)[: min(DEAR)],
    )
    return [ordered[row] for row in front_rows(points_of(ordered, MEASURES), objectives)]


def front_rows(values: Floats, objectives: Sequence[Measure]) -> list[int]:
    """`nondominated` for rows of all measures.

    Unless leaving stops out is an objective, only plans that leave out the least take part.
    """
    rows = np.arange(len(values))
    if len(rows) and not set(SHORTFALL) & set(objectives):
        for measure in SHORTFALL:
            rows = rows[values[rows, measure] == values[rows, measure].min()]
    return rows[nondominated(values[rows][:, list(objectives)])].tolist()


def normalised(points: Floats) -> Floats:
    """Each column from 0 at its best to 1 at its worst; 0 throughout if it is constant."""
    spread = np.ptp(points, axis=0)
    return (points - points.min(axis=0)) / np.where(spread > 0, spread, 1)


def knee(points: Floats) -> int:
    """The row that bulges most towards the ideal point.

    Where none bulges, as on a straight or concave front, the row nearest to that point.
    """
    scaled = normalised(points)
    total = scaled.sum(axis=1)
    if points.shape[1] == 2 and total.min() < 0.95:
        return int(total.argmin())
    return int(np.linalg.norm(scaled, axis=1).argmin())


def reference_point(points: Floats) -> Floats:
    """A corner beyond the worst values, so that the ends and a lone point have an area too."""
    worst, spread = points.max(axis=0), np.ptp(points, axis=0)
    return worst + 0.1 * np.where(spread > 0, spread, np.maximum(worst, 1))


def hyperarea(points: Floats, reference: Floats) -> float:
    """The area, or volume, between a front and `reference`. Larger is better."""
    return float(moocore.hypervolume(points, ref=reference)) if len(points) else 0.0
