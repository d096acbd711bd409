"""Made-up problems, which a name defines.

made-500-long-clustered-tight   a VRPLIB file of 500 customers. Routes are short unless `long`,
                                customers are scattered unless `clustered`, and there are no
                                windows unless `tight` or `wide`
made-250-mixed                  the same without windows, for five kinds of vehicle
day-250                         a working day of 250 stops in VROOM's format, with a mixed fleet
"""

import json
import re
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.harness import RESULTS

HOUR = 3600

# Capacity in kg and crates, skills, and the cost of a day and of a km.
KINDS: tuple[tuple[list[int], list[int], int, int], ...] = (
    ([900, 60], [], 4000, 20),
    ([800, 50], [1], 6000, 28),
    ([900, 60], [], 4000, 20),
    ([2000, 120], [1, 2], 10000, 45),
)


def generated_file(name: str) -> Path | None:
    """Write the problem of this name, if it names one."""
    rng = np.random.default_rng(zlib.crc32(name.encode()))
    if day := re.fullmatch(r"day-(\d+)", name):
        suffix, text = ".json", json.dumps(_working_day(int(day[1]), rng))
    elif made := re.fullmatch(r"made-(\d+)(-(long|clustered|tight|wide|mixed))*", name):
        suffix, text = ".vrp", _classic(name, int(made[1]), rng)
    else:
        return None
    path = RESULTS / "generated" / f"{name}{suffix}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    return path


def places_in_square(count: int, clustered: bool, rng: np.random.Generator) -> np.ndarray:
    """In the unit square, after a depot near its middle."""
    places = rng.random((count, 2))
    if clustered:
        places = rng.normal(rng.choice(places[: 4 + count // 100], count), 0.04).clip(0, 1)
    return np.vstack([rng.uniform(0.3, 0.7, 2), places])


def _classic(name: str, customers: int, rng: np.random.Generator) -> str:
    traits = set(name.split("-"))
    places = np.rint(1000 * places_in_square(customers, "clustered" in traits, rng)).astype(int)
    per_route = 25 if "long" in traits else 7
    sections = {"NODE_COORD": places, "DEMAND": np.r_[0, rng.integers(1, 100, customers)][:, None]}
    keys = {"NAME": name, "TYPE": "CVRP", "DIMENSION": customers + 1, "CAPACITY": 50 * per_route}
    if traits & {"tight", "wide"}:
        day, service = 2000 + 80 * per_route, 20
        width = day // (20 if "tight" in traits else 3)
        away = np.ceil(np.linalg.norm(places - places[0], axis=1)).astype(int)
        due = rng.integers(away + 1, day - away - service)
        sections["TIME_WINDOW"] = np.c_[(due - width).clip(0), due]
        sections["TIME_WINDOW"][0] = 0, day
        keys |= {"TYPE": "VRPTW", "SERVICE_TIME": service}
    if "mixed" in traits:
        # Each kind could carry three tenths of the load. Large ones cost less for what they take.
        sizes = np.array([0.5, 0.7, 1, 1.4, 2])
        sizes = np.repeat(sizes, np.ceil(0.3 * customers / per_route / sizes).astype(int))[:, None]
        sections["CAPACITY"] = np.rint(50 * per_route * sizes).astype(int)
        sections["VEHICLES_FIXED_COST"] = np.rint(20_000 * sizes**0.9).astype(int)
        sections["VEHICLES_UNIT_DISTANCE_COST"] = np.rint(100 * sizes**0.7).astype(int)
        keys |= {"TYPE": "HFVRP", "VEHICLES": len(sizes)}
        del keys["CAPACITY"]
    lines = [f"{key}: {value}" for key, value in keys.items()] + ["EDGE_WEIGHT_TYPE: EUC_2D"]
    for title, rows in sections.items():
        lines.append(f"{title}_SECTION")
        lines += [" ".join(map(str, (node, *row))) for node, row in enumerate(rows, 1)]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def _working_day(stops: int, rng: np.random.Generator) -> dict[str, Any]:
    """Two depots, some drivers who start at home, and a vehicle for every twenty stops."""
    fleet = max(4, stops // 20)
    places = places_in_square(stops + fleet + 1, True, rng)  # two depots, the homes, the stops
    metres = 43_000 * np.linalg.norm(places[:, None] - places, axis=2)
    tables = {"distances": metres, "durations": metres / 12}
    return {
        "vehicles": [_vehicle(number) for number in range(fleet)],
        "jobs": [_job(k + 1, rng) | {"location_index": 2 + fleet + k} for k in range(stops)],
        "matrices": {"car": {k: table.round().astype(int).tolist() for k, table in tables.items()}},
    }


def _vehicle(number: int) -> dict[str, Any]:
    capacity, skills, fixed, per_km = KINDS[number % len(KINDS)]
    begins = (7 + number % 3 // 2) * HOUR
    depot = number // len(KINDS) % 2
    return {
        "id": number + 1,
        "start_index": 2 + number if number % 5 == 4 else depot,
        "end_index": depot,
        "capacity": capacity,
        "skills": skills,
        "time_window": [begins, begins + 10 * HOUR],
        "costs": {"fixed": fixed, "per_km": per_km, "per_hour": 1800, "per_task_hour": 1800},
        "breaks": [{"id": 1, "time_windows": [[11 * HOUR, 13 * HOUR]], "service": 1800}],
        "max_tasks": 30,
        "max_travel_time": 6 * HOUR,
        "max_distance": 250_000,
    }


def _job(number: int, rng: np.random.Generator) -> dict[str, Any]:
    opens = int(rng.integers(8, 14))
    hours = ([(8, 17)], [(opens, opens + 2)], [(8, 12), (14, 17)])[rng.integers(3)]
    return {
        "id": number,
        "service": 60 * int(rng.integers(4, 15)),
        "delivery": [int(rng.integers(5, 80)), int(rng.integers(1, 5))],
        "pickup": [10, 2] if rng.random() < 0.2 else [0, 0],
        "skills": [skill for skill, share in ((1, 0.15), (2, 0.05)) if rng.random() < share],
        "priority": 10 if rng.random() < 0.1 else 0,
        "time_windows": [[HOUR * ready, HOUR * due] for ready, due in hours],
    }
