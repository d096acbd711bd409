"""Small random instances with every awkward feature, and the model written out plainly."""

import math
from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from vrpce import Instance


def random_instance(seed, customers, **rules):
    """One-way matrices with zeros and decimals, zero-width windows and zero demands."""
    rng, stops = np.random.default_rng(seed), customers + 1

    def numbers(most, shape, zeros):
        return rng.uniform(0, most, shape).round(rng.choice([0, 2])) * (rng.random(shape) > zeros)

    ready = np.r_[0, numbers(60, customers, 0.3)]
    fields = {
        "name": f"random-{seed}",
        "ids": tuple(map(str, range(stops))),
        "names": ("",) * stops,
        "demand": np.r_[0, numbers(6, customers, 0.2)],
        "ready": ready,
        "due": np.r_[rng.choice([110, 160, math.inf]), ready[1:] + numbers(40, customers, 0.3)],
        "service": np.r_[0, numbers(8, customers, 0.2)],
        "distance": numbers(30, (stops, stops), 0.1) * (1 - np.eye(stops)),
        "travel_time": numbers(20, (stops, stops), 0.1) * (1 - np.eye(stops)),
        "capacity": rng.choice([9, 15, math.inf]),
        "fleet": int(rng.choice([1 + customers // 3, customers])),
        "metric": False,
        "max_late": rng.choice([0, 15, math.inf, math.inf]),
        "departure": str(rng.choice(["opening", "just-in-time"])),
    }
    return Instance(**fields | rules)


def instances(least, most):
    return st.builds(random_instance, st.integers(0, 10**6), st.integers(least, most))


def naive_values(instance, routes):
    """The five values of routes of row numbers, or None if they break a hard limit."""
    distance = makespan = waiting = delay = 0.0
    for route in routes:
        clock, here = 0.0, 0
        for stop in route:
            distance += instance.distance[here, stop]
            clock += instance.travel_time[here, stop]
            if here or instance.departure == "opening":
                waiting += max(0, instance.ready[stop] - clock)
            if clock - instance.due[stop] > instance.max_late + 1e-7:
                return None
            delay += max(0, clock - instance.due[stop])
            clock, here = max(clock, instance.ready[stop]) + instance.service[stop], stop
        distance += instance.distance[here, 0]
        makespan = max(makespan, clock + instance.travel_time[here, 0])
        if sum(instance.demand[stop] for stop in route) > instance.capacity + 1e-7:
            return None
    if len(routes) > instance.fleet or makespan > instance.due[0] + 1e-7:
        return None
    return len(routes), distance, makespan, waiting, delay


def all_plans(customers):
    """Every way to deal the customers into ordered routes, once."""
    if not customers:
        yield []
        return
    for size in range(1, len(customers) + 1):
        for route in permutations(customers, size):
            if customers[0] in route:
                for rest in all_plans([row for row in customers if row not in route]):
                    yield [route, *rest]


def all_values(instance):
    found = (naive_values(instance, plan) for plan in all_plans(range(1, len(instance.ids))))
    return [values for values in found if values]


def naive_front(values, objectives):
    front = []
    for point in sorted({tuple(round(five[z], 6) for z in objectives) for five in values}):
        if not any(all(a <= b for a, b in zip(kept, point, strict=True)) for kept in front):
            front.append(point)
    return front
