"""The bundled examples: tables of orders that `example_generator` wrote, and tables of vehicles."""

from dataclasses import replace

from vrpce._files import read_document
from vrpce._model.instance import Instance
from vrpce._paths import DATA
from vrpce._readers.tables.deliveries import read_table
from vrpce._readers.tables.orders.selection import Selection
from vrpce._readers.tables.travel.travel_choice import TravelChoice

DAY, COURIER, WEEK = "example-day", "example-courier", "example-week"

_FLEETS = {"example-50": 15, "example-150": 40, "example-250": 65}
_CAPACITY = 120  # crates
_SPEED = 55  # km/h: a motorway links most of the towns
_TOWN_SPEED = 24

EXAMPLES = (DAY, COURIER, WEEK, *_FLEETS)


def describe_example(name: str) -> str:
    if name == DAY:
        return "A made-up day on Tenerife, with lunch, chilled goods and midday closing"
    if name == COURIER:
        return "A made-up courier's day in Santa Cruz: shipments and parcels, by van and cargo bike"
    if name == WEEK:
        return "A made-up week on Tenerife: shops with a choice of days, and their usual drivers"
    return f"{name.split('-')[1]} made-up shops around Tenerife's towns (synthetic)"


def load_example(name: str) -> Instance:
    orders = read_document(DATA / "examples" / f"{name}.csv")
    travel = TravelChoice(_TOWN_SPEED if name == COURIER else _SPEED)
    if name in (DAY, COURIER, WEEK):
        vehicles = read_document(DATA / "examples" / f"{name}-vehicles.csv")
        selection = Selection(week=name == WEEK)
        instance = read_table(orders, travel, fleet=vehicles, selection=selection).finish()
        instance = instance.with_rules(allow_unserved=True)
    else:
        instance = read_table(orders, travel).finish()
        instance = instance.with_rules(vehicles=_FLEETS[name], capacity=_CAPACITY)
    return replace(instance, description=describe_example(name), warnings=(), notes=())
