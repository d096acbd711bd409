"""What would I save?"""

from collections.abc import Sequence

from vrpce._exports.tables import to_csv
from vrpce._model.current import added_reloads
from vrpce._model.edited import broken_rules
from vrpce._model.front import filter_dominated
from vrpce._model.instance import Instance, stop_name
from vrpce._model.measures import FleetMeasure, Objective
from vrpce._model.plan import Plan, measures_of
from vrpce._model.rules import has_costs
from vrpce._model.units import counted
from vrpce._planning.what_if.saving import OBJECTIVES, Saving, cost_of
from vrpce._views import palette
from vrpce._views.charts.figures import Figure, Spec, chart_text, figure
from vrpce._views.words.notation import Notation

TODAY = "As driven today"

_COST, _LATE = OBJECTIVES


def saving_sentences(notation: Notation, saving: Saving, days: int) -> list[str]:
    """The answer first. `days` are those of a year."""
    late = measures_of(saving.current)[_LATE]
    level = f"no more than today's {counted(late, 'late stop')}" if late else "no stop late"
    if saving.a_day is None:
        lines = [f"No plan was found that keeps every rule with {level}. Try a longer search."]
    elif saving.a_day > 0:
        lines = [f"You would save {_amounts(notation, saving, saving.a_day, days)}, with {level}."]
    elif saving.a_day == 0:
        lines = [f"No plan was found that is cheaper than today's routes, with {level}."]
    else:
        more = _amounts(notation, saving, saving.a_day, days)
        lines = [f"A plan that keeps every rule, with {level}, costs more than today's: {more}."]
    if saving.by_reordering:
        amounts = _amounts(notation, saving, saving.by_reordering, days)
        lines.append(f"Only reordering each driver's own stops would save {amounts}.")
    elif saving.reordered:
        lines.append("Only reordering each driver's own stops would save nothing.")
    else:
        lines.append("No order of each driver's own stops was found that keeps the rules.")
    if saving.reordered and broken_rules(saving.reordered):
        lines[-1] += " Those routes would still break rules that are broken today."
    if missed := int(measures_of(saving.current)[FleetMeasure.UNSERVED]):
        lines.append(
            f"Today's routes lack {counted(missed, 'order')}, so their cost is that of less work."
        )
    if reloads := added_reloads(notation.instance, saving.current):
        lines.append(f"Today's loads need {counted(reloads, 'reload')}, which the figures include.")
    return lines


def _amounts(notation: Notation, saving: Saving, amount: float, days: int) -> str:
    share = f" ({abs(amount) / whole:.0%})" if (whole := cost_of(saving.current)) else ""
    day, year = notation.amount(_COST, amount), a_year(notation, amount, days)
    return f"{day} a day{share}, or {year} in a year of {counted(days, 'such day')}"


def a_year(notation: Notation, a_day: float, days: int) -> str:
    """To three digits, since a year is not made of days that are all alike."""
    return f"about {notation.amount(_COST, float(f'{a_day * days:.3g}'))}"


def saving_rows(notation: Notation, saving: Saving) -> list[dict[str, str]]:
    shown = [Objective.VEHICLES, Objective.DISTANCE, FleetMeasure.HOURS, _LATE, Objective.DELAY]
    shown = [_COST] * has_costs(notation.instance) + shown
    plans = _named(saving)
    if any(measures_of(plan)[FleetMeasure.UNSERVED] for plan in plans.values()):
        shown.append(FleetMeasure.UNSERVED)
    return [
        {"Routes": name}
        | {z.title: notation.value(z, measures_of(plan)[z]) for z in shown}
        | {"Rules broken": str(len(broken_rules(plan)))}
        for name, plan in plans.items()
    ]


def saving_chart(notation: Notation, saving: Saving, plans: Sequence[Plan]) -> Figure:
    """Today's routes as a point beside the front."""

    def points(name: str, shown: Sequence[Plan], **trace: object) -> Spec:
        return {
            "name": name,
            "x": [cost_of(plan) for plan in shown],
            "y": [measures_of(plan)[_LATE] for plan in shown],
            "hovertemplate": "%{x:,.0f}, %{y} late<extra>" + name + "</extra>",
            **trace,
        }

    line = {"shape": "hv", "color": palette.FRONT}
    traces = [points("Plans", filter_dominated(plans, OBJECTIVES), mode="lines+markers", line=line)]
    looks = {
        TODAY: (palette.VERMILION, "x", "top left"),
        "Only reordered": (palette.PINK, "diamond", "bottom center"),
        "Planned": (palette.CHOSEN, "circle", "top right"),
    }
    for name, plan in _named(saving).items():
        colour, symbol, side = looks[name]
        marker = {"color": colour, "symbol": symbol, "size": 14}
        label = {"text": [name], "textposition": side, "cliponaxis": False, "showlegend": False}
        traces.append(points(name, [plan], mode="markers+text", marker=marker, **label))
    most = max(y for trace in traces for y in trace["y"])
    late: Spec = {"title": {"text": _LATE.title}, "range": [-0.15 * most - 0.3, 1.15 * most + 1]}
    late |= {"dtick": 1} if most < 8 else {}
    return figure(traces, 340, xaxis=cost_axis(notation), yaxis=late, showlegend=False)


def routes_form(instance: Instance) -> bytes:
    """A row for each order, in which to enter its driver and its position."""
    rows = (
        (instance.usual_drivers.get(stop, ""), "", stop, stop_name(instance, instance.row(stop)))
        for stop in instance.ids[instance.depots :]
    )
    return to_csv([("Driver", "Stop no", "Order no", "Customer"), *rows])


def cost_axis(notation: Notation) -> Spec:
    if has_costs(notation.instance):
        title, unit = "Cost a day", notation.currency
    else:
        title, unit = "Distance a day", "km" * notation.instance.metric
    return {
        "title": {"text": chart_text(f"{title} ({unit})" if unit else title)},
        "tickformat": ",",
    }


def _named(saving: Saving) -> dict[str, Plan]:
    plans = {TODAY: saving.current, "Only reordered": saving.reordered, "Planned": saving.best}
    return {name: plan for name, plan in plans.items() if plan}
