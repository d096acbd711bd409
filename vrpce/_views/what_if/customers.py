"""What does this customer cost?"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from vrpce._exports.tables import to_csv
from vrpce._model.instance import vehicle_number
from vrpce._model.measures import FleetMeasure
from vrpce._model.rules import has_costs
from vrpce._model.units import counted
from vrpce._planning.what_if.customer_costs import CustomerCost
from vrpce._planning.what_if.quote import Quote
from vrpce._readers.draft import some
from vrpce._views.maps.map_content import map_content
from vrpce._views.words.notation import Notation

METHOD = (
    "Each customer pays for its time at the door, for driving by how far it lies from the depot "
    "and from its neighbours, and for the vehicles by how much of one it takes up."
)

# From cheap to dear. They darken in turn, so colour-blind readers can rank them too.
_SHADES = ("#FED976", "#FD8D3C", "#E31A1C", "#800026")
_PARTS = {
    "at_the_door": "At the door",
    "driving": "Driving",
    "vehicles": "Vehicles",
    "left_out": "Left out",
}


def share_sentences(notation: Notation, costs: Sequence[CustomerCost]) -> list[str]:
    if not costs:
        return ["This plan serves no customer."]
    total, middle = sum(c.cost for c in costs), float(np.median([c.cost for c in costs]))
    lines = [
        f"{costs[0].name} costs the most: {_amount(notation, costs[0].cost)}. "
        f"A typical customer costs {_amount(notation, middle)}.",
        f"The shares of {counted(len(costs), 'customer')} add up to the plan's "
        f"{notation.amount(FleetMeasure.COST, total)}. {METHOD}",
        "A share is not what you would save without that customer, which is mostly less.",
    ]
    if not has_costs(notation.instance):
        lines.append("The vehicles have no costs, so only the distance is shared.")
    return lines


def share_rows(notation: Notation, costs: Sequence[CustomerCost]) -> list[dict[str, str]]:
    total = sum(customer.cost for customer in costs) or 1
    parts = {part: title for part, title in _PARTS.items() if any(getattr(c, part) for c in costs)}
    return [
        {"Customer": c.name, "Orders": some(c.orders, 2), "Cost": _amount(notation, c.cost)}
        | {"Share": f"{c.cost / total:.1%}"}
        | {
            title: _amount(notation, getattr(c, part))
            for part, title in parts.items()
            if len(parts) > 1
        }
        for c in costs
    ]


def shares_csv(costs: Sequence[CustomerCost]) -> bytes:
    rows = (
        (c.name, ", ".join(c.orders), *(round(getattr(c, part), 4) for part in ("cost", *_PARTS)))
        for c in costs
    )
    return to_csv([("Customer", "Orders", "Cost", *_PARTS.values()), *rows])


def share_map(notation: Notation, costs: Sequence[CustomerCost]) -> dict[str, Any]:
    """For `routes.js`: the dearer a customer, the darker its dot."""
    content, limits = map_content(notation, None), _limits(costs)
    stops = {stop["row"]: stop for stop in content["customers"]}
    content["customers"] = []
    for customer in reversed(costs):
        shade = int(np.searchsorted(limits, customer.cost))
        tip = f"{customer.name}\n{_amount(notation, customer.cost)}"
        look = {"colour": _SHADES[shade], "tip": tip}
        content["customers"].append(stops[notation.instance.row(customer.orders[-1])] | look)
    return content


def share_legend(notation: Notation, costs: Sequence[CustomerCost]) -> list[tuple[str, str]]:
    """Each colour of the map, with its meaning."""
    limits = [_amount(notation, limit) for limit in _limits(costs)]
    return list(zip(_SHADES, [*(f"up to {x}" for x in limits), f"above {limits[-1]}"], strict=True))


def quote_sentence(notation: Notation, found: Sequence[Quote]) -> str:
    possible = [each for each in found if each.price is not None]
    if not possible:
        return (
            "No slot has room for this order while every promise is kept. "
            "Planning the day again with it may make room."
        )
    best = min(possible, key=lambda each: each.price or 0)
    return f"The cheapest slot is {_slot(notation, best)}, at {_price(notation, best)}."


def quote_rows(notation: Notation, found: Sequence[Quote]) -> list[dict[str, str]]:
    def vehicle(each: Quote) -> str:
        name = notation.vehicle(vehicle_number(notation.instance, each.vehicle or ""))
        return name + ", which would otherwise stay in" * each.is_extra_vehicle

    return [
        {
            "Slot": _slot(notation, each),
            "Price": _price(notation, each),
            "Served at": "" if each.start is None else notation.moment(each.start),
            "Vehicle": vehicle(each) if each.vehicle else "",
        }
        for each in found
    ]


def _slot(notation: Notation, each: Quote) -> str:
    return f"{notation.moment(each.opens)} to {notation.moment(each.closes)}"


def _price(notation: Notation, each: Quote) -> str:
    # An order that fills a wait can let its vehicle leave later, but nobody quotes below 0.
    return "no room" if each.price is None else _amount(notation, max(0.0, each.price))


def _amount(notation: Notation, amount: float) -> str:
    return notation.amount(FleetMeasure.COST, amount)


def _limits(costs: Sequence[CustomerCost]) -> list[float]:
    return np.quantile([customer.cost for customer in costs] or [0], [0.25, 0.6, 0.9]).tolist()
