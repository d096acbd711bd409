"""The axes of a front in a reader's units, and labels that keep clear of each other."""

import math
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.measures import Measure
from vrpce._model.plan import Plan, measures_of
from vrpce._views.charts.figures import Spec, clock_ticks
from vrpce._views.words.instance_words import Notation

_PLOT = (420, 300)  # pixels, about; only labels depend on it

# Up and to the right first: a front leaves that side empty.
_SIDES = [(dx, dy) for dy in (-1, -2, 0, -3, 1, -4, 2, -5, 3, -6) for dx in (1, -1)]


class Axis(NamedTuple):
    objective: Measure
    unit: float  # of the axis, in the objective's own units
    low: float
    high: float
    spec: Spec

    def place(self, values: Floats) -> list[float]:
        """Where on this axis the plans with these `values` lie."""
        return (values[:, self.objective] / self.unit).round(6).tolist()

    def share(self, values: Floats) -> Floats:
        """The same, from 0 at one end of the axis to 1 at the other."""
        return (values[:, self.objective] - self.low) / (self.high - self.low)


def fit_axis(
    notation: Notation, objective: Measure, shown: Floats, earlier: Sequence[Floats]
) -> Axis:
    """An axis over the values `shown`. Of `earlier` fronts it takes in only what is near."""
    least, most = float(shown[:, objective].min()), float(shown[:, objective].max())
    floor = 600 if notation.instance.metric and objective.unit in ("moment", "duration") else 2
    span = most - least or max(0.1 * most, floor)
    worst = max((float(values[:, objective].max()) for values in earlier), default=most)
    low = least - 0.07 * span
    high = float(np.clip(worst, most + 0.03 * span, most + 0.3 * span)) + 0.05 * span
    if most == least:
        low, high = least - 0.4 * span, most + 0.6 * span
    unit, ticks = _ticks(notation, objective, low, high)
    name = objective.title
    if objective.unit == "moment" and notation.in_hours and notation.instance.opens_at is None:
        name += " (hours after opening)"
    spec = {
        "title": {"text": name, "standoff": 8},
        # With a plain `range`, the chart could not tell the user's zoom from this view.
        "autorange": True,
        "autorangeoptions": {"minallowed": low / unit, "maxallowed": high / unit},
        **ticks,
    }
    return Axis(objective, unit, low, high, spec)


def _ticks(notation: Notation, objective: Measure, low: float, high: float) -> tuple[float, Spec]:
    if objective.unit == "count":
        step = next(k * 10**e for e in count() for k in (1, 2, 5) if 8 * k * 10**e >= high - low)
        return 1, {
            "tickvals": list(range(max(0, math.ceil(low / step)) * step, int(high) + 1, step))
        }
    if objective.unit == "moment":
        return 1, clock_ticks(notation, low, high, 7)
    prefix = ""
    if notation.unit(objective) == "money":
        unit, (prefix, _, suffix) = 1, notation.money(1).partition("1")
    elif not notation.instance.metric:
        unit, suffix = 1, ""
    elif notation.unit(objective) == "distance":
        unit, suffix = 1, " km"
    elif notation.raw:
        unit, suffix = 1, " s"
    else:
        unit, suffix = (3600, " h") if high > 4 * 3600 else (60, " min")
    ticks: Spec = {"tickformat": ",~f", "tickprefix": prefix, "ticksuffix": suffix, "nticks": 7}
    # No value is negative, so neither is a tick.
    if low < -0.15 * (high - low):
        ticks["tickvals"] = [0, float(f"{high / 2 / unit:.1g}")]
    return unit, ticks


def place_labels(
    x: Axis, y: Axis, labels: Sequence[tuple[Plan, str, Spec]], shown: Floats
) -> list[Spec]:
    """An annotation for each plan, text and style, clear of the others and of those `shown`."""

    def pixels(values: Floats) -> Floats:
        return np.column_stack([x.share(values), 1 - y.share(values)]) * _PLOT

    def harm(left: float, right: float, middle: float) -> tuple[bool, bool, int]:
        outside = left < 0 or right > _PLOT[0] or not 8 < middle < _PLOT[1]
        crowded = any(left < b and a < right and abs(middle - m) <= 20 for a, b, m in taken)
        under = abs(points - ((left + right) / 2, middle)) < ((right - left) / 2 + 6, 14)
        return outside, crowded, min(int(under.all(axis=1).sum()), 3)

    points = pixels(shown)
    taken: list[tuple[float, float, float]] = []  # left, right, middle
    annotations = []
    for plan, text, style in labels:
        across, down = pixels(np.array([measures_of(plan)]))[0].tolist()
        width = 7 * len(text) + 8
        boxes = {}
        for dx, dy in _SIDES:
            left = across + 16 if dx > 0 else across - 16 - width
            boxes[dx, dy] = (left, left + width, down + 22 * dy)
        dx, dy = min(_SIDES, key=lambda side: harm(*boxes[side]))
        taken.append(boxes[dx, dy])
        annotations.append(
            {
                "x": measures_of(plan)[x.objective] / x.unit,
                "y": measures_of(plan)[y.objective] / y.unit,
                "text": text,
                "ax": 16 * dx,
                "ay": 22 * dy,
                "xanchor": "left" if dx > 0 else "right",
                "arrowhead": 0,
                "arrowwidth": 1,
                "arrowcolor": "#8c949e",
                "standoff": 6,
                "font": {"weight": 600},
                **style,
            }
        )
    return annotations
