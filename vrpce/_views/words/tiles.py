"""The figures at the top of a screen or a report."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from vrpce._exports.unplaced import unplaced_orders
from vrpce._model.handling import delivered
from vrpce._model.instance import Instance, customer_rows, roster
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.plan import Plan, measures_of, with_measures
from vrpce._model.prices import stops_served
from vrpce._model.rules import has_costs
from vrpce._model.units import duration, moment, quantity
from vrpce._model.week import sets_of_days
from vrpce._planning.questions import is_papers
from vrpce._views.words.measure_words import meaning
from vrpce._views.words.notation import Notation, fleet_size

_OF_A_FLEET = (
    Objective.VEHICLES,
    Objective.DISTANCE,
    FleetMeasure.LATE_STOPS,
    FleetMeasure.LONGEST_DAY,
    FleetMeasure.UNSERVED,
)
_OF_A_WEEK = (*_OF_A_FLEET[:3], FleetMeasure.LONGEST_WEEK, FleetMeasure.UNSERVED)


class Tile(NamedTuple):
    title: str
    value: str
    meaning: str | None = None


def plan_tiles(notation: Notation, plan: Plan, objectives: Sequence[Measure]) -> list[Tile]:
    """The paper's five values for its problem, and otherwise what a manager asks first."""
    instance, values = notation.instance, measures_of(with_measures(plan, objectives))

    def tile(z: Measure) -> Tile:
        return Tile(z.title, notation.value(z, values[z]), meaning(z))

    if is_papers(instance, objectives):
        return [tile(z) for z in Objective]
    others = [z for z in objectives if z not in (FleetMeasure.COST, Objective.DELAY)]
    cost = [FleetMeasure.COST] if has_costs(instance) else []
    usual = _OF_A_WEEK if instance.week else _OF_A_FLEET
    tiles = {z: tile(z) for z in (*cost, *usual, *others)}
    if instance.week:
        used = f"{plan.values.vehicles:,} of {instance.fleet:,}"
        said = "A route is one vehicle's day. Driven, of those that the vehicles' days allow."
        tiles[Objective.VEHICLES] = Tile("Routes", used, said)
    elif instance.vehicles or instance.fleet < instance.customers:
        used = f"{plan.values.vehicles:,} of {instance.fleet:,}"
        tiles[Objective.VEHICLES] = Tile("Vehicles", used, "Used, of those available.")
    served = stops_served(instance, plan)
    tiles[FleetMeasure.LATE_STOPS] = Tile(
        "On time",
        f"{served - values[FleetMeasure.LATE_STOPS]:,.0f} of {served:,}",
        "Stops whose service starts within a window, of those served.",
    )
    if expected := tiles.pop(FleetMeasure.EXPECTED_LATE, None):
        value = f"{expected.value} of {served:,}"
        tiles[FleetMeasure.LATE_STOPS] = Tile("Late to expect", value, expected.meaning)
    if FleetMeasure.OVERLAP in tiles:
        tiles[FleetMeasure.OVERLAP] = tiles[FleetMeasure.OVERLAP]._replace(title="Overlap")
    if unplaced := len(unplaced_orders(instance)):
        tiles[FleetMeasure.UNSERVED] = Tile(
            FleetMeasure.UNSERVED.title,
            f"{len(plan.unserved) + unplaced:,}",
            f"Stops that no vehicle serves, including {unplaced:,} whose address was not found.",
        )
    return list(tiles.values())


def instance_tiles(instance: Instance) -> list[Tile]:
    """An instance before it has a plan."""
    vehicles = roster(instance)
    starts, ends = min(v.shift[0] for v in vehicles), max(v.shift[1] for v in vehicles)
    if math.isinf(ends):
        day = "No end"
    elif instance.opens_at is None:
        day = duration(instance, ends - starts)
    else:
        day = f"{moment(instance, starts)[:5]}–{moment(instance, ends)[:5]}"
    if instance.week:
        return _week_tiles(instance, day)
    demand = delivered(instance)[instance.depots :, 0].sum()
    if instance.vehicles:
        room = Tile(
            "The fleet carries", _first_load(instance, sum(v.capacity[0] for v in vehicles))
        )
    else:
        room = Tile("A vehicle carries", _first_load(instance, instance.capacity))
    return [
        Tile(_stops_title(instance), f"{instance.customers:,}"),
        Tile("Total demand", _first_load(instance, demand)),
        Tile("Vehicles available", f"{instance.fleet:,}"),
        room,
        Tile("Working day", day),
    ]


def _week_tiles(instance: Instance, working_day: str) -> list[Tile]:
    sizes = [[*map(len, sets_of_days(instance, row))] for row in customer_rows(instance)]
    least, most = (sum(map(bound, sizes)) for bound in (min, max))
    return [
        Tile(_stops_title(instance), f"{instance.customers:,}"),
        Tile("Visits", f"{least:,}" + f" to {most:,}" * (most > least)),
        Tile("Days", f"{len(instance.week)}"),
        Tile("Vehicles available", f"{fleet_size(instance):,}"),
        Tile("Working day", working_day),
    ]


def _stops_title(instance: Instance) -> str:
    numbers = instance.customer_numbers.values()
    return (
        "Stops"
        if instance.shipments
        else "Orders"
        if len(set(numbers)) < len(numbers)
        else "Customers"
    )


def _first_load(instance: Instance, amount: float) -> str:
    if math.isinf(amount):
        return "Any load"
    return quantity(amount, instance.loads[0], 1 if amount > 100 else 3)
