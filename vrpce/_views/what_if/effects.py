"""What if? and How many vehicles?"""

import json
from collections.abc import Sequence
from itertools import cycle

from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of
from vrpce._model.prices import EXPECTED_SHARE, LATE_SHARE
from vrpce._model.rules import has_costs
from vrpce._model.units import listed, number_text
from vrpce._planning.what_if.effects import OBJECTIVES, Effect, WhatIf
from vrpce._views import palette
from vrpce._views.assets import PLOTLY_JS, TEMPLATES, VIEW_ASSETS, read_asset
from vrpce._views.charts.figures import Figure, Spec, chart_text, figure
from vrpce._views.what_if.saving import a_year, cost_axis
from vrpce._views.words.measure_words import mean_count
from vrpce._views.words.notation import Notation, data_note

_COST, _EXPECTED = OBJECTIVES
_MARKERS = ("circle", "square", "diamond", "triangle-up", "x")
_NOTABLE = 0.5  # stops a day


def effect_sentence(notation: Notation, answer: WhatIf, effect: Effect, days: int) -> str:
    """`days` are those of a year."""
    before, (low, high) = answer.as_it_is, sorted(map(abs, effect.differences))
    if effect.is_clear:
        day, year = (
            notation.amount(_COST, effect.difference),
            a_year(notation, effect.difference, days),
        )
        ends = dict.fromkeys(notation.amount(_COST, end) for end in (low, high))
        spread = " to ".join(ends) if len(ends) > 1 else "in every repeat"
        verb, more = ("Saves", "") if effect.difference < 0 else ("Costs", " more")
        said = f"{verb} {day}{more} a day ({spread}), or {year} a year."
    else:
        said = "No clear difference in cost."
    if not effect.keeps_service:
        return f"{_shortcoming(before, effect)} For that lesser service: {_lower(said)}"
    if (served := before.left_out - effect.best_left_out) >= _NOTABLE:
        price = notation.amount(_COST, max(0.0, effect.best_cost - effect.cost))
        said += f" It can also serve {_orders(served)} left out now, for {price} more."
    elif before.best_expected_late - effect.best_expected_late >= _NOTABLE:
        late = (mean_count(each.best_expected_late) for each in (effect, before))
        said += " Its most reliable plan expects {} late stops, not {}.".format(*late)
    return said


def _lower(text: str) -> str:
    return text[0].lower() + text[1:]


def _orders(mean: float) -> str:
    number = mean_count(mean)
    return "1 order a day that is" if number == "1" else f"{number} orders a day that are"


def _shortcoming(before: Effect, effect: Effect) -> str:
    if effect.left_out > before.left_out:
        return f"Leaves out {_orders(effect.left_out - before.left_out)} served now."
    late = (mean_count(each.expected_late) for each in (effect, before))
    return "Not always as punctual as now: expect {} late stops a day, against {}.".format(*late)


def fleet_sentences(notation: Notation, answer: WhatIf, days: int) -> list[str]:
    sizes = answer.fleet_sizes
    enough = [size for size, effect in sizes.items() if effect.keeps_service]
    if not enough:
        return ["None of these fleets serves as well as today's. Try larger ones."]
    least = min(enough)
    if least == 1:
        lines = ["1 vehicle serves as well as the fleet does now."]
    elif least - 1 in sizes:
        lines = [f"{least} vehicles are the fewest that serve as well as the fleet does now."]
    else:
        lines = [f"{least} vehicles serve as well as the fleet does now. Fewer may do: try them."]
    return lines + [
        f"{effect.title}: {_lower(effect_sentence(notation, answer, effect, days))}"
        for size, effect in sizes.items()
        if any(day.fleet != size for day in answer.days)
    ]


def days_note(answer: WhatIf) -> str:
    each = [day.name for day in answer.days]
    names = "; ".join(each) if any("," in name for name in each) else listed(each)
    return f"Means a day, over {names}." if answer.days[1:] else f"For {names}."


def method_note(answer: WhatIf) -> str:
    note = (
        "Each figure is of the cheapest plan found that serves as well as the plan recommended "
        f"now; up to {EXPECTED_SHARE:.0%} of the stops late to expect counts as that. A range runs "
        f"from the least to the most of {answer.repeats} separate repeats of the search."
    )
    if not has_costs(answer.days[0]):
        return f"{note} The vehicles have no costs, so the distance stands for the cost."
    return (
        f"{note} A vehicle that stays in costs nothing here but its paid hours, so set what one "
        "saves against the cost of owning it."
    )


def effect_rows(
    notation: Notation, effects: Sequence[Effect], heading: str
) -> list[dict[str, str]]:
    def span(ends: tuple[float, float]) -> str:
        return " to ".join(dict.fromkeys(notation.amount(_COST, end) for end in ends))

    def difference(effect: Effect) -> str:
        sign = "+" if effect.difference > 0 else "−"
        return sign + notation.amount(_COST, effect.difference) if effect.is_clear else "–"

    return [
        {
            heading: effect.title,
            "Cost a day": notation.amount(_COST, effect.cost),
            "Range": span(effect.costs),
            "Clear change": difference(effect),
            "Vehicles used": number_text(effect.vehicles),
            "Late to expect": mean_count(effect.expected_late),
            "Fewest late": mean_count(effect.best_expected_late),
        }
        | ({"Left out": mean_count(effect.left_out)} if any(e.left_out for e in effects) else {})
        for effect in effects
    ]


def fronts_chart(notation: Notation, answer: WhatIf, day: int) -> Figure:
    """One day's fronts over each other, as far as somebody might drive their plans."""
    instance, traces = answer.days[day], list[Spec]()
    styles = zip((palette.GREY, *palette.SERIES[:-1] * 4), cycle(_MARKERS), strict=False)
    for effect, (colour, symbol) in zip((answer.as_it_is, *answer.effects), styles, strict=False):
        plans = _drivable(effect.fronts[instance.name], LATE_SHARE * instance.customers)
        missed = int(measures_of(plans[0])[FleetMeasure.UNSERVED])
        is_first = not traces
        traces.append(
            {
                "name": chart_text(effect.title) + f" ({missed} left out)" * bool(missed),
                "x": [measures_of(plan)[_COST] for plan in plans],
                "y": [measures_of(plan)[_EXPECTED] for plan in plans],
                "mode": "lines+markers",
                "line": {"color": colour, "width": 5 if is_first else 2},
                "marker": {"symbol": symbol, "size": 11 if is_first else 7},
                "hovertemplate": "%{x:,.0f}, %{y:.2f} late<extra></extra>",
            }
        )
    late = {"title": {"text": _EXPECTED.title}, "rangemode": "tozero"}
    return figure(traces, 400, xaxis=cost_axis(notation), yaxis=late, showlegend=True)


def _drivable(plans: Sequence[Plan], most_late: float) -> list[Plan]:
    most = max(most_late, min(measures_of(plan)[_EXPECTED] for plan in plans))
    return [plan for plan in plans if measures_of(plan)[_EXPECTED] <= most]


def fleet_charts(notation: Notation, answer: WhatIf) -> list[Figure]:
    """The cost, and the stops that are late or left out, against the size of the fleet."""
    sizes, effects = list(answer.fleet_sizes), list(answer.fleet_sizes.values())

    def line(name: str, values: list[float], colour: str, **more: object) -> Spec:
        look = {"mode": "lines+markers", "line": {"color": colour}, "marker": {"size": 9}}
        return {"name": name, "x": sizes, "y": values, **look, **more}

    spread = {
        "array": [effect.costs[1] - effect.cost for effect in effects],
        "arrayminus": [effect.cost - effect.costs[0] for effect in effects],
        "thickness": 1,
    }
    cost = [line("Cost, with its range", [e.cost for e in effects], palette.BLUE, error_y=spread)]
    if short := {size: e.cost for size, e in answer.fleet_sizes.items() if not e.keeps_service}:
        marker = {"symbol": "x", "size": 13, "color": palette.VERMILION}
        at = {"x": list(short), "y": list(short.values())}
        cost.append({"name": "Serves worse than now", "mode": "markers", "marker": marker, **at})
    service = [
        line(_EXPECTED.title, [e.expected_late for e in effects], palette.ORANGE),
        line("Fewest found, at any cost", [e.best_expected_late for e in effects], palette.GREEN),
    ]
    if any(effect.left_out for effect in effects):
        service.append(line("Left out", [e.left_out for e in effects], palette.VERMILION))
    across = {"title": {"text": "Vehicles in the fleet"}, "tickvals": sizes}
    stops = {"title": {"text": "Stops a day"}, "rangemode": "tozero"}
    return [
        figure(traces, 320, xaxis=across, yaxis=axis, showlegend=True)
        for traces, axis in ((cost, cost_axis(notation)), (service, stops))
    ]


def report_html(answer: WhatIf, currency: str, days: int) -> bytes:
    """One file that opens with no network, and prints on A4 or Letter."""
    notation = Notation(answer.days[0], currency=currency)
    sizes, fronts = list(answer.fleet_sizes.values()), answer.days if answer.effects else ()
    figures = [fronts_chart(notation, answer, day) for day in range(len(fronts))]
    figures += fleet_charts(notation, answer) if sizes else []
    page = TEMPLATES.get_template("what_if.html").render(
        names=listed([day.name for day in answer.days]),
        effects=[(e.title, effect_sentence(notation, answer, e, days)) for e in answer.effects],
        effect_rows=effect_rows(notation, [answer.as_it_is, *answer.effects], "What if"),
        fronts=[day.name for day in fronts],
        fleet=fleet_sentences(notation, answer, days) if sizes else [],
        fleet_rows=effect_rows(notation, sizes, "Fleet"),
        notes=[
            days_note(answer),
            method_note(answer),
            f"A year has {days} such days.",
            data_note(answer.days[0]),
        ],
        figures=[json.loads(each.json) for each in figures],
        table_style=read_asset(VIEW_ASSETS / "tables.css"),
        plotly=PLOTLY_JS.read_text(encoding="utf-8"),
    )
    return page.encode()
