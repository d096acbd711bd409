"""Steps a second under a real fleet's rules, against the classic rules on the same stops.

    python -m benchmarks.fleet_speed [STOPS ...]

The fleet has two kinds of vehicle, hourly costs and a break. The two runs take turns on one core,
and the ratio is the median over the seeds.
"""

from dataclasses import replace

import numpy as np

from benchmarks.generated import HOUR, places_in_square
from benchmarks.harness import Case, options, print_table, seeds_of, side_by_side
from vrpce import Break, Instance, Settings, Vehicle, solve


def classic_day(stops: int, seed: int) -> Instance:
    rng, is_stop = np.random.default_rng([stops, seed]), np.arange(stops + 1) > 0
    places = 40 * places_in_square(stops, True, rng)  # km
    distance = 1.3 * np.hypot(*(np.subtract.outer(axis, axis) for axis in places.T))
    narrow = is_stop & (rng.random(stops + 1) < 0.5)
    ready = (narrow * rng.integers(1, 7, stops + 1) * HOUR).astype(float)
    return Instance(
        name=f"town of {stops} stops",
        ids=tuple(map(str, range(stops + 1))),
        names=("",) * (stops + 1),
        demand=is_stop * rng.integers(5, 80, stops + 1).astype(float),
        ready=ready,
        due=np.where(narrow, ready + 2 * HOUR, 10 * HOUR),
        service=is_stop * rng.integers(4, 15, stops + 1).astype(float) * 60,
        distance=distance,
        travel_time=80 * distance,
        capacity=900,
        max_late=0,
    )


def with_fleet(day: Instance) -> Instance:
    van = Vehicle(
        name="Van",
        count=day.customers // 15,
        capacity=(900,),
        fixed_cost=40,
        cost_per_km=0.3,
        cost_per_hour=22,
        breaks=(Break(length=1800, windows=((4 * HOUR, 6 * HOUR),)),),
    )
    truck = replace(van, name="Truck", count=day.customers // 40, capacity=(1500,))
    truck = replace(truck, fixed_cost=70, cost_per_km=0.45, cost_per_hour=25)
    return day.with_rules(vehicles=(van, truck), departure="safe")


def both(stops: int, seconds: float, seed: int) -> list[float]:
    """Steps a second with classic rules and with the fleet, and the fleet's cost."""
    day, settings = classic_day(stops, seed), Settings(seconds=seconds, threads=1, seed=seed)
    classic, fleet = (solve(each, "cost", settings) for each in (day, with_fleet(day)))
    rates = [run.evaluations / run.seconds for run in (classic, fleet)]
    return [*rates, fleet.plans[0].measures["cost"]]


def main() -> None:
    parser = options(__doc__, seeds=4)
    parser.add_argument("sizes", nargs="*", type=int, default=[250, 2000])
    parser.set_defaults(seconds=5)
    args = parser.parse_args()
    cases = [Case(both, (n, args.seconds, seed)) for n in args.sizes for seed in seeds_of(args)]
    found = np.reshape(side_by_side(cases), (len(args.sizes), -1, 3)).transpose(0, 2, 1)
    rows = [
        [
            f"{stops:,}",
            f"{np.median(classic):,.0f}",
            f"{np.median(fleet):,.0f}",
            f"{np.median(fleet / classic):.2f}",
            f"{cost.mean():,.0f}",
        ]
        for stops, (classic, fleet, cost) in zip(args.sizes, found, strict=True)
    ]
    print_table(["Stops", "Classic, steps/s", "Fleet", "Fleet ÷ classic", "Its cost"], rows)


if __name__ == "__main__":
    main()
