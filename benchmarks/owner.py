"""How alike two seeds rank the customers' costs, and how long a quote takes.

python -m benchmarks.owner [ORDERS.csv --fleet FLEET.csv] [--seconds S]
"""

import argparse
import statistics
import time

import pandas as pd

import vrpce
from vrpce._planning.questions import first_question

EXAMPLES = ("example-day", "example-250")
QUOTES = 10


def measure(day: vrpce.Instance, seconds: float) -> str:
    searches = (vrpce.Settings(seconds=seconds, seed=seed, threads=1) for seed in (1, 2))
    plans = [vrpce.solve(day, first_question(day), each).recommended for each in searches]
    shares = [{c.orders[0]: c.cost for c in vrpce.customer_costs(plan)} for plan in plans]
    correlation = pd.DataFrame(shares).T.rank().corr().to_numpy()[0, 1]
    assert day.coordinates is not None
    times, alike = [], True
    for row in range(day.depots, len(day.ids), day.customers // QUOTES + 1):
        place = tuple(day.coordinates[row] + 0.002)
        began = time.perf_counter()
        found = vrpce.quote(plans[0], place, day.demand[row])
        times.append(time.perf_counter() - began)
        alike &= found == vrpce.quote(plans[0], place, day.demand[row])
    took = f"{statistics.median(times):.3f} s | {max(times):.3f} s"
    return f"| {day.name} | {day.customers} | {correlation:.4f} | {len(found)} | {took} | {alike} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", nargs="?", help="a further day")
    parser.add_argument("--fleet")
    parser.add_argument("--seconds", type=float, default=5)
    args = parser.parse_args()
    days = [vrpce.load(name) for name in EXAMPLES]
    days += [vrpce.load(args.orders, fleet=args.fleet)] if args.orders else []
    print("| Day | Orders | Rank correlation | Slots | Median quote | Slowest | Repeats exactly |")
    print("|---|---|---|---|---|---|---|")
    for day in days:
        print(measure(day, args.seconds), flush=True)


if __name__ == "__main__":
    main()
