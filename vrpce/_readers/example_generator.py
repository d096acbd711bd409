"""Made-up shops around real Tenerife towns.

`python -m vrpce._readers.example_generator` writes the bundled examples again.
"""

import math
import random
from collections.abc import Iterator
from functools import cache
from itertools import count, islice
from typing import NamedTuple

import numpy as np

from vrpce import _paths
from vrpce._files import write_atomically
from vrpce._model.arrays import Floats
from vrpce._roads.coastline import coastline

SIZES = (50, 150, 250)
DAY_ORDERS = 60
WEEK_SHOPS = 48
SHIPMENTS, DEPOT_PARCELS = 14, 20  # of the courier's day


class _Town(NamedTuple):
    name: str
    latitude: float
    longitude: float
    weight: int  # its share of the shops


class _Trade(NamedTuple):
    name: str
    opens: tuple[int, int]  # the earliest and latest start of its window, in hours
    crates: tuple[int, int]


class _Shop(NamedTuple):
    place: str  # the cells of its id, name and position
    trade: _Trade
    crates: int
    ready: int  # minutes after midnight
    due: int


class _Errand(NamedTuple):
    sender: str
    receiver: str
    kg: int
    minutes: int  # from when it is ready until it is due
    ride: str = ""  # the longest, in minutes
    note: str = ""


_ERRANDS = (
    _Errand("Clinic", "Laboratory", 2, 90, "30", "Samples: keep upright"),
    _Errand("Notary", "Bank", 1, 120),
    _Errand("Printer", "Agency", 25, 180),
    _Errand("Pharmacy", "Care home", 4, 120),
    _Errand("Joiner", "Showroom", 140, 240, "", "Needs two to lift"),
    _Errand("Caterer", "Office", 18, 75, "25", "Hot food"),
    _Errand("Florist", "Hotel", 8, 150),
)
_DEPOT = "depot,Depot (Güímar industrial estate),28.33600,-16.37400,0,07:00,17:00,0"
_TOWNS = (
    _Town("Santa Cruz", 28.4636, -16.2618, 8),
    _Town("La Laguna", 28.4874, -16.3159, 6),
    _Town("Tegueste", 28.5233, -16.3408, 1),
    _Town("Tacoronte", 28.4769, -16.4102, 2),
    _Town("Santa Úrsula", 28.4253, -16.4917, 1),
    _Town("La Orotava", 28.3906, -16.5231, 3),
    _Town("Puerto de la Cruz", 28.4110, -16.5480, 3),
    _Town("Los Realejos", 28.3824, -16.5845, 2),
    _Town("Icod de los Vinos", 28.3672, -16.7114, 2),
    _Town("Guía de Isora", 28.2110, -16.7795, 1),
    _Town("Adeje", 28.1227, -16.7260, 3),
    _Town("Los Cristianos", 28.0550, -16.7130, 4),
    _Town("San Isidro", 28.0770, -16.5580, 2),
    _Town("Granadilla", 28.1220, -16.5770, 1),
    _Town("Arico", 28.1660, -16.5010, 1),
    _Town("Güímar", 28.3155, -16.4110, 2),
    _Town("Candelaria", 28.3580, -16.3740, 2),
)
# Neighbours want their goods at different hours, which sets distance against punctuality.
_TRADES = (
    _Trade("Bakery", (8, 9), (2, 6)),
    _Trade("Café", (8, 10), (2, 8)),
    _Trade("Grocer", (8, 12), (6, 16)),
    _Trade("Hotel", (9, 12), (8, 20)),
    _Trade("Restaurant", (10, 13), (4, 12)),
    _Trade("Bar", (12, 14), (3, 10)),
)
_NOTES = {"Hotel": "Use the goods entrance", "Grocer": "Shut at midday"}
# A trade's cells under "Days" and "Visits a week". Its shops take turns.
_VISITS = {
    "Bakery": (",3", "Mon+Wed+Fri,"),
    "Café": (",2", "any,"),
    "Grocer": ("Mon+Thu / Tue+Fri,", "Tue+Fri / Wed+Sat,"),
    "Hotel": (",3", "Mon+Fri / Tue+Sat,"),
    "Restaurant": (",2", "Thu / Fri / Sat,"),
    "Bar": ("Thu / Fri,", "Wed,"),
}
_SCATTER = 0.012  # degrees from the town's centre, about 1.3 km
_SHORE = 0.002  # degrees that a shop keeps from the sea


def generate(customers: int, seed: int) -> str:
    """A table of stops, as CSV."""
    rows = ["id,name,latitude,longitude,demand,ready,due,service (min)", _DEPOT]
    for shop in islice(_shops(seed), customers):
        times = f"{_clock(shop.ready)},{_clock(shop.due)}"
        rows.append(f"{shop.place},{shop.crates},{times},{6 + shop.crates}")
    return "\n".join(rows) + "\n"


def generate_day() -> str:
    """The orders of a working day, as CSV: with weights, chilled goods and midday closing."""
    rows = [
        "id,name,latitude,longitude,Demand (kg),Demand (crates),Window,Service (min),Needs,Notes",
        "depot,Depot (Güímar industrial estate),28.33600,-16.37400,0,0,06:30-18:00,0,,",
    ]
    for number, shop in enumerate(islice(_shops(DAY_ORDERS), DAY_ORDERS), 1):
        window = f"{_clock(shop.ready)}-{_clock(shop.due)}"
        if shop.trade.name == "Grocer":
            window = '"09:00-12:30, 15:00-16:30"'
        needs = "fridge" if shop.trade.name in ("Grocer", "Restaurant") and number % 2 else ""
        load, note = (
            f"{shop.crates * (10 + number % 5)},{shop.crates}",
            _NOTES.get(shop.trade.name, ""),
        )
        rows.append(f"{shop.place},{load},{window},{6 + shop.crates},{needs},{note}")
    return "\n".join(rows) + "\n"


def generate_week() -> str:
    """A week's standing orders, as CSV: with choices of days, closing days and usual drivers."""
    rows = [
        "id,name,latitude,longitude,Demand (crates),Days,Visits a week,Opening hours,"
        "Service (min),Usual driver",
        "depot,Depot (Güímar industrial estate),28.33600,-16.37400,0,,,06:30-18:00,0,",
    ]
    for number, shop in enumerate(islice(_shops(WEEK_SHOPS), WEEK_SHOPS), 1):
        hours = f"{_clock(shop.ready)}-{_clock(shop.due + 120)}"
        if shop.trade.name == "Restaurant":
            hours += "; closed Mon"
        elif shop.trade.name == "Grocer":
            hours = f"Mon-Fri {hours}; Sat 09:00-12:00"
        latitude, longitude = map(float, shop.place.split(",")[2:])
        driver = "Van C" if latitude < 28.3 else "Van B" if longitude < -16.45 else "Van A"
        visits = _VISITS[shop.trade.name][number % 2]
        rows.append(f"{shop.place},{shop.crates},{visits},{hours},{6 + shop.crates},{driver}")
    return "\n".join(rows) + "\n"


def generate_courier() -> str:
    """A courier's day in Santa Cruz, as CSV: shipments across town, and parcels from the depot."""
    rows = [
        "Job,Pickup name,Pickup latitude,Pickup longitude,Pickup window,Pickup service (min),"
        "Delivery name,Delivery latitude,Delivery longitude,Delivery window,Delivery service (min),"
        "Weight (kg),Max ride (min),Notes",
        "depot,,,,,,Depot (El Cabo),28.45900,-16.25700,08:00-17:00,0,0,,",
    ]
    draw = random.Random(SHIPMENTS).random

    def place(name: str, reach: float) -> str:
        while True:
            at = (28.468 + reach * (draw() - 0.5), -16.246 - 1.6 * reach * draw())
            if on_land(at[0] - _SHORE, at[1] + _SHORE):
                return f"{name},{at[0]:.5f},{at[1]:.5f}"

    for number in range(1, SHIPMENTS + 1):
        errand = _ERRANDS[(number - 1) % len(_ERRANDS)]
        reach, ready = 0.045 if errand.kg > 80 else 0.028, 510 + 30 * int(9 * draw())
        ends = [place(f"{name} {number}", reach) for name in (errand.sender, errand.receiver)]
        rows.append(
            f"S{number},{ends[0]},{_clock(ready)}-{_clock(ready + 45)},4,{ends[1]},"
            f"{_clock(ready)}-{_clock(ready + errand.minutes)},4,"
            f"{errand.kg},{errand.ride},{errand.note}"
        )
    for number in range(1, DEPOT_PARCELS + 1):
        ready, shop = 540 + 60 * int(4 * draw()), _TRADES[number % len(_TRADES)].name
        window, kg = f"{_clock(ready)}-{_clock(ready + 120)}", 2 + int(22 * draw())
        rows.append(f"D{number},,,,,,{place(f'{shop} {number}', 0.035)},{window},5,{kg},,")
    return "\n".join(rows) + "\n"


def _shops(seed: int) -> Iterator[_Shop]:
    # Only `random()` is promised to give the same numbers in every Python.
    draw = random.Random(seed).random

    def between(low: int, high: int) -> int:
        return low + int(draw() * (high - low + 1))

    towns, numbers = [town for town in _TOWNS for _ in range(town.weight)], count(1)
    while True:
        town, trade = towns[between(0, len(towns) - 1)], _TRADES[between(0, len(_TRADES) - 1)]
        radius, angle = _SCATTER * draw(), math.tau * draw()
        latitude = town.latitude + radius * math.sin(angle)
        longitude = town.longitude + radius * math.cos(angle)
        corners = [(a, b) for a in (-_SHORE, _SHORE) for b in (-_SHORE, _SHORE)]
        if not all(on_land(latitude + a, longitude + b) for a, b in corners):
            continue
        number, crates = next(numbers), between(*trade.crates)
        ready = 30 * between(2 * trade.opens[0], 2 * trade.opens[1])
        place = f"{number},{trade.name} {number} ({town.name}),{latitude:.5f},{longitude:.5f}"
        yield _Shop(place, trade, crates, ready, ready + 30 * between(2, 3))


def _clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def on_land(latitude: float, longitude: float) -> bool:
    """A ray due east from the land crosses the shore an odd number of times."""
    shore = _shore()
    crossing = (shore[:-1, 1] > latitude) != (shore[1:, 1] > latitude)
    (x0, y0), (x1, y1) = shore[:-1][crossing].T, shore[1:][crossing].T
    return bool(np.sum(x0 + (latitude - y0) * (x1 - x0) / (y1 - y0) > longitude) % 2)


@cache
def _shore() -> Floats:
    (tenerife,) = (f for f in coastline()["features"] if f["properties"]["name"] == "Tenerife")
    return np.array(tenerife["geometry"]["coordinates"][0])


if __name__ == "__main__":
    for size in SIZES:
        table = generate(size, seed=size).encode()
        write_atomically(_paths.DATA / "examples" / f"example-{size}.csv", table)
    write_atomically(_paths.DATA / "examples" / "example-day.csv", generate_day().encode())
    write_atomically(_paths.DATA / "examples" / "example-week.csv", generate_week().encode())
    write_atomically(_paths.DATA / "examples" / "example-courier.csv", generate_courier().encode())
