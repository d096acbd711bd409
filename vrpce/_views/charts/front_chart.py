"""The front: one point a plan, with other plans around it, its axes and its labels."""

import math
from collections.abc import Mapping, Sequence
from itertools import compress, count
from typing import NamedTuple

import numpy as np

from vrpce._model.arrays import Flags, Floats
from vrpce._model.edited import Edited
from vrpce._model.front import nondominated, points_of
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.plan import Plan, measures_of, plan_key, with_measures
from vrpce._planning.choice import ON_PAPER, Choice
from vrpce._views import palette
from vrpce._views.charts.figures import Figure, Spec, chart_text, clock_ticks, figure
from vrpce._views.words.notation import Notation

HEIGHT = 390

_FADING = 6  # earlier fronts that are drawn
_DOTTED = 40  # points; dots on a longer earlier front would only slow the browser
_OTHER_RUNS = (
    (palette.PINK, "triangle-up"),
    (palette.VERMILION, "x"),
    (palette.SKY, "triangle-down"),
    (palette.GREY, "cross"),
)
_PIN = {"bgcolor": palette.BLUE, "font": {"color": "#ffffff", "weight": 700}, "borderpad": 3}
_OVER = "rgba(160,168,178,0.5)"
_EDIT = {"font": {"color": palette.PINK, "weight": 700}}
_PAPER = {"font": {"style": "italic"}}

_FAR_STEP = 0.03  # of an axis, between plans that are drawn at its end
_PLOT, _NARROW_PLOT = (440, 300), (250, 235)  # pixels, at least; only labels depend on them

# Up and to the right first: a front leaves that side empty.
_SIDES = [(dx, dy) for dy in (-1, -2, 0, -3, 1, -4, 2, -5, 3, -6) for dx in (1, -1)]


class Backdrop(NamedTuple):
    """What is drawn besides the front itself."""

    pins: Mapping[str, Plan] = {}  # by letter
    paper: Mapping[str, Plan] = {}  # by letter
    best_known: Sequence[Plan] = ()
    other_runs: Mapping[str, Sequence[Plan]] = {}  # by title
    edited: Sequence[Edited] = ()
    unlocked: Floats | None = None  # the values of the front before this run's locks

    def measured(self, objectives: Sequence[Measure]) -> "Backdrop":
        """With values for these. Of a run that lacks them, only a few plans are worked out."""

        def comparable(plans: Sequence[Plan]) -> Sequence[Plan]:
            if not np.isnan(points_of(plans, objectives)).any():
                return plans
            return [with_measures(p, objectives) for p in plans[:: len(plans) // _DOTTED + 1]]

        return self._replace(
            pins={letter: with_measures(plan, objectives) for letter, plan in self.pins.items()},
            paper={letter: with_measures(plan, objectives) for letter, plan in self.paper.items()},
            best_known=comparable(self.best_known),
            other_runs={name: comparable(plans) for name, plans in self.other_runs.items()},
        )


class _Axis(NamedTuple):
    objective: Measure
    unit: float  # of the axis, in the objective's own units
    low: float
    high: float
    spec: Spec
    far: Sequence[float] = ()  # values beyond `high`, which are drawn just inside it; largest first

    def place(self, values: Floats) -> list[float]:
        """Where on this axis the plans with these `values` lie."""
        return (self._drawn(values) / self.unit).round(6).tolist()

    def share(self, values: Floats) -> Floats:
        """The same, from 0 at one end of the axis to 1 at the other."""
        return (self._drawn(values) - self.low) / (self.high - self.low)

    def _drawn(self, values: Floats) -> Floats:
        drawn = values[:, self.objective].copy()
        for place, value in enumerate(self.far, 1):
            drawn[drawn == value] = self.high - place * _FAR_STEP * (self.high - self.low)
        return drawn


class _Pen(NamedTuple):
    """Turns plans into traces on one pair of axes."""

    notation: Notation
    x: _Axis
    y: _Axis

    def at(self, values: Floats) -> Spec:
        return {"x": self.x.place(values), "y": self.y.place(values)}

    def dots(self, name: str, plans: Sequence[Plan], marker: Spec, **trace: object) -> Spec:
        return {
            **self.at(points_of(plans, MEASURES)),
            "name": name,
            "mode": "markers",
            "marker": marker,
            "customdata": [plan_key(plan) for plan in plans],
            "hovertext": [self._tip(plan) for plan in plans],
            "hoverinfo": "text",
            **trace,
        }

    def way_to(self, plan: Plan) -> str:
        """Arrows for a plan that lies beyond the chart, and is drawn at its edge."""
        axes = ((self.x, " →"), (self.y, " ↑"))
        return "".join(
            arrow for axis, arrow in axes if measures_of(plan)[axis.objective] in axis.far
        )

    def _tip(self, plan: Plan) -> str:
        shown = dict.fromkeys((self.x.objective, self.y.objective, Objective.VEHICLES))
        values, notation = measures_of(plan), self.notation
        return "<br>".join(f"{notation.title(z)}: {notation.value(z, values[z])}" for z in shown)


def front_figure(
    notation: Notation,
    choice: Choice,
    chosen: Plan,
    earlier: Sequence[Floats],
    backdrop: Backdrop,
    view: str = "",
) -> Figure:
    """`earlier` has the values of former fronts, oldest first. Zoom lasts as long as `view`."""
    chosen, in_view = with_measures(chosen, choice.objectives), choice.in_view(chosen)
    hidden = set(compress(choice.plans.values(), ~in_view))
    named = [plan for plan in dict.fromkeys(choice.named.values()) if plan not in hidden]
    others = [plan for plans in backdrop.other_runs.values() for plan in plans]
    extra = [chosen, *backdrop.pins.values(), *backdrop.best_known, *named]
    extra += [plan for pair in backdrop.edited for plan in pair]
    extra = [plan for plan in extra if plan not in backdrop.paper.values()]
    unlocked = choice.values[:0] if backdrop.unlocked is None else backdrop.unlocked
    unlocked = unlocked[nondominated(unlocked[:, choice.criteria.axes])]
    beside = np.vstack([unlocked, points_of(others, MEASURES)])
    if hidden:
        late = FleetMeasure.LATE_STOPS
        beside = beside[beside[:, late] <= choice.values[in_view, late].max()]
    shown = np.vstack([choice.values[in_view], beside, points_of(extra, MEASURES)])
    # Earlier fronts have only the search's guide to the late stops to expect, which may be lower.
    is_guided = FleetMeasure.EXPECTED_LATE in choice.criteria.axes
    fading = _distinct(() if is_guided else earlier, choice)
    paper = points_of(list(backdrop.paper.values()), MEASURES)
    x, y = (_fit_axis(notation, z, shown, fading, paper) for z in choice.criteria.axes)
    pen = _Pen(notation, x, y)
    is_widened = choice.criteria.whole_front or choice.is_undrivable(chosen)
    ring = {"symbol": "circle-open", "size": 20, "color": palette.CHOSEN, "line": {"width": 3}}
    traces = [
        *_fading(pen, fading),
        *_behind(pen, backdrop),
        _before_locks(pen, unlocked),
        *_front(pen, choice, in_view),
        _on_paper(pen, choice),
        *_edited(pen, backdrop.edited),
        *_lettered(pen, backdrop),
        pen.dots("Chosen", [chosen], ring, legendrank=2),
    ]
    ways = {letter: pen.way_to(plan) for letter, plan in backdrop.paper.items()}
    labels: list[tuple[Plan, str, Spec]] = [
        *((p, choice.titles(p)[0], {}) for p in named),
        *((plan, letter, _PIN) for letter, plan in backdrop.pins.items()),
        *((edit.plan, f"Edit {n}", _EDIT) for n, edit in enumerate(backdrop.edited, 1)),
        *((backdrop.paper[k], f"Paper {k}", _PAPER) for k, way in ways.items() if not way),
        *((backdrop.paper[k], k + way, _PAPER) for k, way in ways.items() if way),
    ]
    shown = np.vstack([shown, paper])
    return figure(
        [trace for trace in traces if trace["x"]],
        HEIGHT,
        xaxis=x.spec,
        yaxis=y.spec,
        annotations=_place_labels(x, y, labels, shown, _PLOT),
        showlegend=True,
        uirevision=f"{view} {x.objective} {y.objective} {is_widened}",
        meta={  # for chart.js
            "units": {"xaxis": x.unit, "yaxis": y.unit},
            "narrow": _place_labels(x, y, labels, shown, _NARROW_PLOT),
        },
    )


def empty_front(lines: Sequence[str]) -> Figure:
    """The chart's place before there is a plan. Showing it also loads Plotly ahead of the run."""
    hidden = {"visible": False, "fixedrange": True}
    text = {"text": "<br>".join(lines), "showarrow": False, "font": {"size": 15}}
    note = text | {"xref": "paper", "yref": "paper", "x": 0.5, "y": 0.5}
    sheet = {"plot_bgcolor": "rgba(140,148,158,0.1)", "margin": dict.fromkeys("lrtb", 0)}
    return figure([], HEIGHT, xaxis=hidden, yaxis=hidden, annotations=[note], **sheet)


def _distinct(earlier: Sequence[Floats], choice: Choice) -> list[Floats]:
    """A few earlier fronts as these axes see them, without those that equal the present one."""
    edges: dict[bytes, Floats] = {}
    for values in [*earlier, choice.values]:
        # Runs of format 1 did not record every measure.
        known = values[np.isfinite(values[:, choice.criteria.axes]).all(axis=1)]
        edge = known[nondominated(known[:, choice.criteria.axes])]
        edges[edge[:, choice.criteria.axes].tobytes()] = edge
    del edges[edge[:, choice.criteria.axes].tobytes()]
    fronts = [edge for edge in edges.values() if len(edge)]
    return fronts[:: -(len(fronts) // _FADING + 1)][::-1]


def _fading(pen: _Pen, fronts: Sequence[Floats]) -> list[Spec]:
    return [
        {
            **pen.at(values),
            "name": "Earlier in the search",
            "legendgroup": "earlier",
            "showlegend": age == len(fronts),
            "mode": "lines+markers" if len(values) <= _DOTTED else "lines",
            "marker": {"size": 4, "color": "#8c949e"},
            "line": {"width": 1, "color": "#8c949e"},
            "opacity": 0.1 + 0.3 * age / len(fronts),
            "hoverinfo": "skip",
        }
        for age, values in enumerate(fronts, 1)
    ]


def _behind(pen: _Pen, backdrop: Backdrop) -> list[Spec]:
    diamond = {"symbol": "diamond-open", "size": 11, "color": palette.GREEN}
    traces = [pen.dots("Best known", backdrop.best_known, diamond)]
    for k, (name, plans) in enumerate(backdrop.other_runs.items()):
        colour, symbol = _OTHER_RUNS[k % len(_OTHER_RUNS)]
        marker = {"symbol": symbol, "size": 8, "color": colour}
        # Another run may have had other rules, so its plans cannot be chosen here.
        traces.append(pen.dots(chart_text(name), plans, marker, customdata=None))
    return traces


def _front(pen: _Pen, choice: Choice, in_view: Flags) -> list[Spec]:
    plans, allowed = list(choice.plans.values()), np.flatnonzero(choice.allowed & in_view)
    edge = allowed[nondominated(choice.values[allowed][:, choice.criteria.axes])].tolist()
    inner = sorted(set(allowed.tolist()) - set(edge))
    size = 10 if in_view.sum() < 60 else 7 if in_view.sum() < 400 else 5
    groups = (
        ("Over a limit", np.flatnonzero(~choice.allowed & in_view).tolist(), _OVER, "circle-open"),
        ("Better on another count", inner, "rgba(86,180,233,0.45)", "circle"),
        ("Plans", edge, palette.FRONT, "circle"),
    )
    traces = [
        pen.dots(name, [plans[k] for k in rows], {"size": size, "color": colour, "symbol": symbol})
        for name, rows, colour, symbol in groups
    ]
    line = {"width": 1.2, "color": "rgba(31,131,198,0.5)"}
    traces[-1] |= {"mode": "lines+markers", "line": line, "legendrank": 1}
    return traces


def _on_paper(pen: _Pen, choice: Choice) -> Spec:
    plans = [choice.on_paper] if choice.on_paper else []
    square = {"symbol": "square", "size": 9, "color": palette.GREY}
    return pen.dots(ON_PAPER, plans, square, showlegend=False)


def _before_locks(pen: _Pen, values: Floats) -> Spec:
    look = {"marker": {"size": 6, "color": palette.GREEN}, "line": {"width": 1.2, "dash": "dot"}}
    trace = {"name": "Before the locks", "mode": "lines+markers", "hoverinfo": "name"}
    return {**pen.at(values), **trace, **look}


def _edited(pen: _Pen, edits: Sequence[Edited]) -> list[Spec]:
    """Each is tied to the plan that it came from."""
    tie = {"mode": "lines", "line": {"width": 1, "dash": "dot", "color": palette.PINK}}
    tie |= {"hoverinfo": "skip"}
    diamond = {"symbol": "diamond", "size": 11, "color": palette.PINK}
    return [
        *({**pen.at(points_of(edit, MEASURES)), **tie, "showlegend": False} for edit in edits),
        pen.dots("Edited", [edit.plan for edit in edits], diamond, showlegend=False),
    ]


def _lettered(pen: _Pen, backdrop: Backdrop) -> list[Spec]:
    square = {"symbol": "square", "size": 10, "color": palette.VERMILION}
    dot = {"size": 10, "color": palette.BLUE}
    paper = backdrop.paper.values()
    return [
        pen.dots("The paper's", [plan for plan in paper if not pen.way_to(plan)], square),
        pen.dots(
            "Off the chart", list(filter(pen.way_to, paper)), square | {"symbol": "square-open"}
        ),
        pen.dots("Pinned", list(backdrop.pins.values()), dot, showlegend=False),
    ]


def _fit_axis(
    notation: Notation, objective: Measure, shown: Floats, earlier: Sequence[Floats], paper: Floats
) -> _Axis:
    """An axis over the values `shown`. Of `earlier` fronts and the `paper`, only what is near."""
    own, printed = shown[:, objective], paper[:, objective]
    reach = own.max() + max(2 * np.ptp(own), 0.15 * own.max()) if np.ptp(own) else math.inf
    near, far = np.append(own, printed[printed <= reach]), np.unique(printed[printed > reach])
    least, most = float(near.min()), float(near.max())
    floor = 600 if notation.instance.metric and objective.unit in ("moment", "duration") else 2
    span = most - least or max(0.1 * most, floor)
    worst = max((float(values[:, objective].max()) for values in earlier), default=most)
    low = least - 0.07 * span
    high = float(np.clip(worst, most + 0.03 * span, most + 0.3 * span)) + 0.05 * span
    high += 2 * _FAR_STEP * len(far) * span
    if most == least:
        low, high = least - 0.4 * span, most + 0.6 * span
    unit, ticks = _ticks(notation, objective, low, high)
    name = notation.title(objective)
    if objective.unit == "moment" and notation.in_hours and notation.instance.opens_at is None:
        name += " (hours after opening)"
    spec = {
        "title": {"text": name, "standoff": 8},
        # With a plain `range`, the chart could not tell the user's zoom from this view.
        "autorange": True,
        "autorangeoptions": {"minallowed": low / unit, "maxallowed": high / unit},
        **ticks,
    }
    return _Axis(objective, unit, low, high, spec, far[::-1].tolist())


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
    elif not notation.instance.metric or objective.unit == "mean count":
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


def _place_labels(
    x: _Axis,
    y: _Axis,
    labels: Sequence[tuple[Plan, str, Spec]],
    shown: Floats,
    plot: tuple[int, int],
) -> list[Spec]:
    """An annotation for each plan, text and style, clear of the others and of those `shown`."""

    def pixels(values: Floats) -> Floats:
        return np.column_stack([x.share(values), 1 - y.share(values)]) * plot

    def harm(left: float, right: float, middle: float) -> tuple[bool, bool, int]:
        outside = left < 0 or right > plot[0] or not 14 < middle < plot[1]
        crowded = any(left < b and a < right and abs(middle - m) <= 20 for a, b, m in taken)
        under = abs(points - ((left + right) / 2, middle)) < ((right - left) / 2 + 6, 14)
        return outside, crowded, min(int(under.all(axis=1).sum()), 3)

    points = pixels(shown)
    taken: list[tuple[float, float, float]] = []  # left, right, middle
    annotations = []
    for plan, text, style in labels:
        values = points_of([plan], MEASURES)
        across, down = pixels(values)[0].tolist()
        width = 7 * len(text) + 8
        boxes = {}
        for dx, dy in _SIDES:
            left = across + 16 if dx > 0 else across - 16 - width
            boxes[dx, dy] = (left, left + width, down + 22 * dy)
        dx, dy = min(_SIDES, key=lambda side: harm(*boxes[side]))
        taken.append(boxes[dx, dy])
        annotations.append(
            {
                "x": x.place(values)[0],
                "y": y.place(values)[0],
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
