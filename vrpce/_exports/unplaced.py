"""Orders that are in no plan, because their addresses were not found."""

from typing import NamedTuple

from vrpce._model.instance import Instance
from vrpce._model.units import counted

REASON = "Its address was not found, so it is not planned."


class Unplaced(NamedTuple):
    id: str
    name: str
    address: str


def unplaced_orders(instance: Instance) -> list[Unplaced]:
    """Without those that have since been added under their id."""
    return [
        Unplaced(order, texts.get("name", ""), texts.get("address", ""))
        for order, texts in instance.unplaced.items()
        if order not in instance.ids
    ]


def unplaced_note(instance: Instance, most: int | None = None) -> str:
    """A sentence that names them, or the first `most`; "" if there are none."""
    orders = unplaced_orders(instance)
    if not orders:
        return ""
    named = [
        f"{o.id} ({', '.join(filter(None, (o.name, o.address)))[:100]})" for o in orders[:most]
    ]
    more = f"; and {len(orders) - len(named):,} more" if len(named) < len(orders) else ""
    cause = "addresses were" if orders[1:] else "address was"
    return (
        f"Not planned: {counted(len(orders), 'order')} whose {cause} not found: "
        f"{'; '.join(named)}{more}."
    )
