"""A whole week on one map, with a colour a day."""

from typing import Any

from vrpce._model.units import counted
from vrpce._planning.week import PlannedWeek, day_plans, day_title
from vrpce._views.maps.map_content import map_content, order_tip, positions
from vrpce._views.palette import day_colour, ink_on
from vrpce._views.words.notation import Notation


def week_map(notation: Notation, week: PlannedWeek, *, roads: bool = True) -> dict[str, Any]:
    """As `map_content`, but its filter picks a day."""
    whole, at = week.instance, positions(week.instance)
    content = map_content(notation, None)
    content.update(customers=[], shipments=[], days=[])
    content["leftOut"] = [
        {"row": row, "at": at[row].tolist(), "tip": order_tip(notation, row, left_out=True)}
        for row in week.left_out_of_all
    ]
    for day, plan in week.days.items():
        places = None
        if not whole.geographic:  # each instance would be scaled to its own stops
            plan = plan if {*plan._instance.ids} <= {*whole.ids} else day_plans(week.plan)[day]
            places = at[list(map(whole.row, plan._instance.ids))]
        own = map_content(
            notation._replace(instance=plan._instance), plan, roads=roads, places=places
        )
        look = {"key": day, "colour": day_colour(day), "ink": ink_on(day_colour(day)), "dash": ""}
        for route in own["routes"]:
            stops = [_on(day, stop) for stop in route["stops"]]
            content["routes"].append(_on(day, route) | look | {"stops": stops})
        content["leftOut"] += [_on(day, stop) for stop in own["leftOut"]]
        if routes := len(own["routes"]):
            content["days"].append([day, f"{day_title(whole, day)}: {counted(routes, 'route')}"])
    return content


def _on(day: str, drawn: dict[str, Any]) -> dict[str, Any]:
    return drawn | {"tip": f"{day}: {drawn['tip']}"}
