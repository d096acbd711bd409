"""Edits, locks and new routes in a dispatcher's words."""

from collections import Counter
from collections.abc import Iterator, Sequence

from vrpce._model.day_log import Event, Kind, latest_news, named_in
from vrpce._model.instance import Instance, done_rows, roster, vehicle_number
from vrpce._model.measures import FleetMeasure, Objective
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, route_rows, vehicle_numbers
from vrpce._model.prices import full_costs
from vrpce._model.result import Result, before_locks
from vrpce._model.route_changes import RouteChange, route_changes, still_open
from vrpce._model.schedule import schedule
from vrpce._model.standing_plan import set_aside
from vrpce._model.units import counted, listed, moment
from vrpce._planning.choice import Choice
from vrpce._views.words.notation import Notation
from vrpce._views.words.sentences import differences

_OF_ORDERS: dict[Kind, str] = {
    "added": "added",
    "cancelled": "cancelled",
    "failed": "failed",
    "reopened": "not done",
}


def edit_difference(notation: Notation, choice: Choice, plan: Plan, origin: Plan) -> str:
    """The objectives, and whatever else a change by hand must not hide."""
    noticed = (Objective.VEHICLES, FleetMeasure.LATE_STOPS, FleetMeasure.UNSERVED)
    measures = list(dict.fromkeys((*choice.objectives, *noticed)))
    return differences(notation, plan, origin, measures) or "no figure changes"


def lock_price(notation: Notation, result: Result, choice: Choice) -> str:
    """The best plan at the user's prices, with the locks and before them."""
    if (before := before_locks(result)) is None:
        return ""
    fronts = (before, choice.values)
    costs = [full_costs(result.instance, values, choice.prices) for values in fronts]
    # A plan that keeps the locks would also do without them, so they never gain anything.
    if costs[1].min() <= costs[0].min() + TOLERANCE:
        return "Among the plans found, the locks cost nothing."
    free, held = (values[cost.argmin()] for values, cost in zip(fronts, costs, strict=True))
    measures = dict.fromkeys((*choice.objectives, FleetMeasure.UNSERVED))
    changes = sorted(((held[z] - free[z], z) for z in measures), key=lambda change: change[0] < 0)
    said = ", ".join(notation.change(z, change) for change, z in changes if change)
    return f"The price of the locks, best plan against best plan: {said or 'next to nothing'}."


def planned_again(day: Instance) -> str:
    return "Planned again" + ("" if day.now is None else f" at {moment(day, day.now)}")


def news_words(day: Instance, old: Instance) -> str:
    """What the last replan was told, as in "Planned again at 10:30: Van 1 broken, 2 cancelled"."""
    news = _reports(Notation(old), latest_news(day.log), ("broken", "delayed", *_OF_ORDERS))
    return planned_again(day) + (f": {news}" if news else "")


def lasting_reports(day: Instance) -> str:
    """What still holds from the replans before the last one."""
    earlier = day.log[: -1 - len(latest_news(day.log))]
    said = _reports(Notation(day), earlier, ("broken", "added", "cancelled"))
    return said and f"Reported earlier: {said}."


def _reports(notation: Notation, events: Sequence[Event], kinds: Sequence[Kind]) -> str:
    parts = []
    for kind in kinds:
        if (named := sorted(named_in(events, kind))) and kind in _OF_ORDERS:
            noun = "stop" if notation.instance.shipments else "order"  # a shipment has two
            parts.append(f"{counted(len(named), noun)} {_OF_ORDERS[kind]}")
        elif named:
            parts.append(f"{listed([_name(notation, vehicle) for vehicle in named])} {kind}")
    return ", ".join(parts)


def new_routes_news(notation: Notation, plan: Plan) -> str:
    instance, changes = notation.instance, route_changes(plan)
    changed, pasts = sum(change.drives for change in changes), instance.past.values()
    driving = counted(plan.values.vehicles - sum(past.broken for past in pasts), "driver")
    said = f"{changed:,} of {driving} {'gets' if changed == 1 else 'get'} a new route."
    said = said if changed else "No driver gets a new route."
    # Such a driver gets no page, but has to be told.
    waiting = {vehicle.id for vehicle in roster(instance)} - instance.past.keys()
    if idle := [
        _name(notation, c.vehicle) for c in changes if not c.drives and c.vehicle in waiting
    ]:
        said += f" {listed(idle)} now {'stay' if idle[1:] else 'stays'} in."
    return said


def change_rows(notation: Notation, plan: Plan) -> list[tuple[RouteChange, str, list[str]]]:
    """Each change with its vehicle's name, and in a few phrases."""
    return [
        (change, _name(notation, change.vehicle), list(_phrases(notation, plan, change)))
        for change in route_changes(plan)
    ]


def _phrases(notation: Notation, plan: Plan, change: RouteChange) -> Iterator[str]:
    instance, known = notation.instance, set(notation.instance.ids)
    if not change.drives:
        past = instance.past.get(change.vehicle)
        is_idle = any(vehicle.id == change.vehicle for vehicle in roster(instance))
        yield "Has broken down." if past else "Stays in." if is_idle else "Is off the road."
    failed = set_aside(instance)
    groups: dict[tuple[str, str], list[str]] = {}
    fetched = [stop for stop in change.gains if stop in instance.handovers]
    for place, count in Counter(instance.names[instance.row(stop)] for stop in fetched).items():
        yield f"Fetches {counted(count, 'shipment')} from {place}."
    for stop, giver in (gain for gain in change.gains.items() if gain[0] not in fetched):
        words = ("Gets ", f" from {_name(notation, giver)}") if giver else ("New: ", "")
        groups.setdefault(words, []).append(stop)
    for stop, taker in change.losses.items():
        words = ("Left out: " if stop in known else "Cancelled: ", "")
        words = ("Failed, and kept for another day: ", "") if stop in failed else words
        words = ("Gives ", f" to {_name(notation, taker)}") if taker else words
        groups.setdefault(words, []).append(stop)
    for (lead, tail), stops in groups.items():
        names = [notation.stop(instance.row(stop)) if stop in known else stop for stop in stops]
        if not change.drives and lead == "Gives ":  # the others' lines name them
            names = [counted(len(stops), "stop")]
        yield f"{lead}{listed(names)}{tail}."
    if change.is_reordered:
        yield "The stops come in another order."
    if change.drives:
        yield from _timing(notation, plan, change)


def _timing(notation: Notation, plan: Plan, change: RouteChange) -> Iterator[str]:
    """The departure, reloads and breaks, where a driver has to know them."""
    instance, number = notation.instance, vehicle_number(notation.instance, change.vehicle)
    route = schedule(instance, route_rows(plan)[vehicle_numbers(plan).index(number)], number)
    past, held = instance.past.get(change.vehicle), instance.pages.get(change.vehicle)
    ahead = route.visits[len(done_rows(instance, number)) :]
    leaves = notation.moment(route.depart)
    if instance.pages and not past and not (held and notation.moment(held.depart) == leaves):
        yield f"Leaves at {leaves}."
    told = held.stops if held else instance.baseline_routes.get(change.vehicle, ())
    unloads = ahead[-1:] if ahead and ahead[-1].row < instance.depots else ()
    loads = [v for v in ahead if v.row < instance.depots and v not in unloads]
    if times := [notation.moment(visit.start) for visit in loads]:
        yield f"Loads at the depot at {listed(times)}."
    elif unloads:
        yield f"Unloads at the depot at {notation.moment(unloads[0].start)}."
    elif not ahead:
        yield "Has no more stops."
    elif set(still_open(instance, change.vehicle, told)) & set(instance.ids[: instance.depots]):
        yield "Does not reload any more."
    if change.is_break_moved:
        rests = [notation.moment(r.start) for r in route.rests[len(past.rests) if past else 0 :]]
        yield f"The break is now at {listed(rests)}." if rests else "No further break is due."
    if change.is_retimed:
        yield f"Has new times, and ends at {notation.moment(route.back)}."


def _name(notation: Notation, vehicle: str) -> str:
    ids = [known.id for known in roster(notation.instance)]
    if vehicle in ids:
        return notation.vehicle(ids.index(vehicle))
    return f"Vehicle {vehicle}" if vehicle.isdecimal() else vehicle
