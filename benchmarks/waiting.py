"""How long a dispatcher waits on a large day, in seconds of processor time.

    python -m benchmarks.waiting [DAY ...] [--stops N]

Each day is generated and searched briefly. Each figure is of a first call, in a process that has
loaded the kernels and knows nothing else about the day.
"""

import gc
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.generated import HOUR
from benchmarks.harness import Case, options, print_table, side_by_side
from benchmarks.large_day import large_day
from vrpce import (
    Edit,
    Instance,
    Result,
    Settings,
    Shipment,
    Vehicle,
    advise,
    export,
    replan,
    solve,
)
from vrpce._exports import FORMATS
from vrpce._model.fleet import MAX_VEHICLES


def overbooked(day: Instance) -> Instance:
    return day.with_rules(vehicles=day.vehicles[: len(day.vehicles) // 2])


def different_vehicles(day: Instance) -> Instance:
    kinds = (day.vehicles[n % len(day.vehicles)] for n in range(MAX_VEHICLES))
    return day.with_rules(
        vehicles=[
            replace(kind, name=f"Van {n + 1}", fixed_cost=kind.fixed_cost + n)
            for n, kind in enumerate(kinds)
        ]
    )


def long_routes(day: Instance) -> Instance:
    """Parcels: some 350 stops a vehicle, and too few vehicles."""
    van = Vehicle(name="Van", count=day.customers // 500 + 1, capacity=(16_000, 1000))
    return replace(day, service=day.service / 20, needs={}).with_rules(vehicles=[van])


def shipments(day: Instance) -> Instance:
    """Each goes from a stop to the next, within three hours."""
    stops, nothing = day.ids[day.depots :], np.zeros(len(day.ids))
    pairs = (
        Shipment(pickup=first, delivery=second, amount=(40, 2), max_ride=3 * HOUR)
        for first, second in zip(stops[::2], stops[1::2], strict=False)
    )
    return replace(
        overbooked(day),
        shipments=tuple(pairs),
        demand=0 * day.demand,
        pickup=None,
        prize=None,
        release=None,
        ready=nothing,
        due=nothing + 11 * HOUR,
        windows={},
    )


DAYS: dict[str, Callable[[Instance], Instance]] = {
    "every-rule": lambda day: day,
    "overbooked": overbooked,
    "different-vehicles": different_vehicles,
    "long-routes": long_routes,
    "shipments": shipments,
}


def exported(result: Result, extension: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        export(result, Path(folder) / f"plan.{extension}", 1)


def places(result: Result) -> None:
    route = max(result.plans[0].routes, key=len)
    stop = max(route, key=result.instance.row)  # no depot
    Edit(result.plans[0]).places(stop)


def take_off(result: Result) -> None:
    plan = result.plans[0]
    Edit(plan).take_off(max(zip(map(len, plan.routes), plan.vehicles, strict=True))[1])


def advice(result: Result) -> None:
    advise(result.instance, result.plans[0], seconds=2)


def plan_again(result: Result) -> None:
    plan = result.plans[0]
    held_up = dict.fromkeys(plan.vehicles[1:2], HOUR)
    day = replan(result.instance, plan, now="10:00", broken=plan.vehicles[:1], delays=held_up)
    solve(day, "cost,changes", Settings(seconds=2, threads=1))


EXPORTS = {name: partial(exported, extension=name) for name in (*FORMATS, "html")}
OTHERS = {
    "A stop's places": places,
    "A vehicle off the road": take_off,
    "`advise(seconds=2)`": advice,
    "Planning again for 2 s": plan_again,
}


def on_the_globe(day: Instance) -> Instance:
    assert day.coordinates is not None
    return replace(day, coordinates=day.coordinates / (111, 76) + (47, 9), geographic=True)


def first_call(wait: Callable[[Result], None], result: Result) -> float:
    day = replace(result.instance)  # what is remembered about a day goes by its identity
    unknown = replace(result, instance=day, plans=(replace(result.plans[0], _instance=day),))
    gc.collect()  # so that a forked process has made its own copy of all objects
    began = time.process_time()
    wait(unknown)
    return time.process_time() - began


def main() -> None:
    parser = options(__doc__)
    parser.add_argument("days", nargs="*", default=list(DAYS), help=", ".join(DAYS))
    parser.add_argument("--stops", type=int, default=2000)
    parser.set_defaults(seconds=3)
    args = parser.parse_args()
    if unknown := set(args.days) - set(DAYS):
        parser.error(f"there is no day {min(unknown)}. Give any of {', '.join(DAYS)}.")

    base, rows = on_the_globe(large_day(args.stops)), []
    for name in args.days:
        settings = Settings(seconds=args.seconds, threads=1, seed=args.first_seed)
        result = solve(DAYS[name](base), "cost", settings)
        cases = [Case(first_call, (wait, result)) for wait in (EXPORTS | OTHERS).values()]
        times = side_by_side(cases)
        slowest, extension = max(zip(times, EXPORTS, strict=False))
        others = (f"{seconds:.2f}" for seconds in times[len(EXPORTS) :])
        left_out = len(result.plans[0].unserved)
        rows.append([name, left_out, f"{slowest:.2f} (.{extension})", *others])
    print_table(["Day", "Left out", "The slowest export", *OTHERS], rows)


if __name__ == "__main__":
    main()
