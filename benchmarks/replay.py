"""How long it takes to replay a plan over 1,000 days, against driving it on paper as often.

python -m benchmarks.replay
"""

import argparse
import timeit
from functools import partial

import numpy as np

from vrpce import Break, Instance, Plan, Vehicle
from vrpce._model.plan import assess, schedules
from vrpce._planning.replay import replay

DAYS = 1000
STOPS_A_ROUTE = 20


def made_up_day(customers: int) -> tuple[Instance, Plan]:
    """Stops with windows, dealt to vans whose drivers take lunch."""
    rng, stops = np.random.default_rng(1), customers + 1
    places = rng.uniform(0, 15, (stops, 2))
    km = np.linalg.norm(places[:, None] - places, axis=2)
    ready = np.r_[0, np.sort(rng.uniform(0, 7 * 3600, customers))]
    vans = -(-customers // STOPS_A_ROUTE)
    lunch = Break(length=1800, windows=((4 * 3600, 6 * 3600),))
    instance = Instance(
        name="made up",
        ids=tuple(map(str, range(stops))),
        names=("",) * stops,
        demand=np.zeros(stops),
        ready=ready,
        due=np.r_[10 * 3600, ready[1:] + 2 * 3600],
        service=np.r_[0, np.full(customers, 300)],
        distance=km,
        travel_time=km * 100,
        vehicles=(Vehicle(count=vans, breaks=(lunch,)),),
        departure="latest",
    )
    return instance, assess(instance, [range(1 + van, stops, vans) for van in range(vans)])[0]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--customers", type=int, nargs="+", default=[50, 250, 2000])
    print(f"| Stops | Seconds for {DAYS:,} days | Faster than the plain schedule |\n|---|---|---|")
    for customers in parser.parse_args().customers:
        day = made_up_day(customers)
        jitted, plain = (
            min(timeit.repeat(call, number=1, repeat=5))
            for call in (partial(replay, *day, days=DAYS), partial(schedules, *day))
        )
        print(f"| {customers:,} | {jitted:.3f} | {plain * DAYS / jitted:.0f}× |")


if __name__ == "__main__":
    main()
