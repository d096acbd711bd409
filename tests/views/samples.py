"""Fronts whose values can be worked out by hand, and which need no solver."""

from dataclasses import replace

import numpy as np

from vrpce import Instance, Objective, Result, Settings, evaluate
from vrpce._model.fleet import Break, Vehicle
from vrpce._model.front import filter_dominated
from vrpce._model.measures import MEASURES, FleetMeasure
from vrpce._model.plan import pack

PAIR = (Objective.DISTANCE, Objective.DELAY)
HOUR = 3600


def ladder(customers=24, switches=3, **changes):
    """A front of 2 ** `switches` plans, each 1 km longer and 10 min more punctual than the last.

    Route k starts with two stops at one place. Serving them the other way round takes 2 ** k km
    more, and saves the second from being 2 ** k times 10 min late.
    """
    stops, step = customers + 1, 600 / max(1, 2 ** (switches - 3))
    places = np.random.default_rng(1).uniform((28.15, -16.7), (28.35, -16.5), (stops, 2))
    routes = [rows.tolist() for rows in np.array_split(range(1, stops), switches + customers // 60)]
    for first, second, *_ in routes[:switches]:
        places[second] = places[first]
    distance = (abs(places[:, None] - places).sum(axis=2) * 100).round()
    time, service, due = distance * 15, np.zeros(stops), np.full(stops, 10.0 * HOUR)
    for k, (first, second, *_) in enumerate(routes[:switches]):
        distance[second, first] = 2**k
        service[first], due[second] = 2**k * step, time[0, second]
    instance = Instance(
        name="ladder",
        ids=("D", *map(str, range(1, stops))),
        names=("",) * stops,
        demand=np.r_[0, np.ones(customers)],
        ready=np.zeros(stops),
        due=due,
        service=service,
        distance=distance,
        travel_time=time,
        capacity=100,
        fleet=len(routes),
        coordinates=places,
        geographic=True,
        opens_at=8.0 * HOUR,
        travel_source="Made up for the tests",
    )
    instance = replace(instance, **changes)
    plans = [evaluate(instance, _switched(routes, rung)) for rung in range(2**switches)]
    return result_of(instance, plans)


def _switched(routes, rung):
    return [[r[1], r[0], *r[2:]] if rung >> k & 1 else r for k, r in enumerate(routes)]


def result_of(instance, plans, objectives=PAIR):
    front = tuple(filter_dominated(plans, objectives))
    return Result(instance=instance, objectives=objectives, settings=Settings(), plans=front)


def valued(*rows):
    """Plans that have nothing but their five values, and their distance as their cost."""
    tours = (np.array([k + 1, 0], dtype=np.int16) for k in range(len(rows)))
    return [
        pack(None, tour, (*row, row[1], *[0] * (len(MEASURES) - 6)))
        for tour, row in zip(tours, rows, strict=True)
    ]


def fleet_day(**changes):
    """Two plans for a van with lunch and a reload, and a bike that starts at home.

    Stop 5 fits no vehicle. The second plan pays for the bike, and is on time.
    """
    line = np.array([0.0, 30, 10, 20, 25, 40, 5])
    apart = abs(line[:, None] - line)
    lunch = Break(length=HOUR / 2, windows=((HOUR, 2 * HOUR),), name="Lunch <i>")
    van = Vehicle(
        name="Van <b>",
        capacity=(10, 4),
        fixed_cost=50,
        cost_per_km=1,
        breaks=(lunch,),
        reloads=("D",),
        reload_time=600,
    )
    bike = Vehicle(name="Bike", capacity=(10, 1), start="H", end=None, fixed_cost=60)
    fields = {
        "name": "fleet day",
        "ids": ("D", "H", "1", "2", "3", "4", "5"),
        "names": ("Yard", "Ana's home", "", "", "", "", "Piano <b>"),
        "depots": 2,
        "loads": ("kg", "crates"),
        "demand": np.array([[0, 0], [0, 0], [4, 1], [4, 2], [8, 1], [2, 1], [99, 1]]),
        "ready": np.zeros(7),
        "due": np.array([10, 10, 9, 9, 9, 2, 9]) * HOUR,
        "windows": {"1": ((0, HOUR), (8 * HOUR, 9 * HOUR))},
        "service": np.r_[0, 0, [900] * 5],
        "distance": apart,
        "travel_time": apart * 60,
        "coordinates": np.column_stack([28.3 + line % 7 / 100, line / 200 - 16.6]),
        "geographic": True,
        "opens_at": 8.0 * HOUR,
        "vehicles": (Vehicle(name="Spare", capacity=(1, 1), fixed_cost=500), van, bike),
        "allow_unserved": True,
    }
    instance = Instance(**fields | changes)
    plans = [
        evaluate(instance, [["1", "2", "D", "3", "4"]], ["Van <b>"]),
        evaluate(instance, [["1", "2", "D", "3"], ["4"]], ["Van <b>", "Bike"]),
    ]
    return result_of(instance, plans, (FleetMeasure.COST, Objective.DELAY))
