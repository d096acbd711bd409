"""Small random days with any mix of a real fleet's rules."""

import math
from dataclasses import replace
from itertools import permutations, product

import numpy as np
from hypothesis import strategies as st

from tests.instances import random_instance
from vrpce import Break, Profile, RushHour, Settings, Shipment, Vehicle, replan, solve
from vrpce._model.fleet import Cargo
from vrpce._model.goods import with_depot_calls
from vrpce._model.instance import customer_rows, done_rows, roster, served_rows
from vrpce._model.jobs import job_of
from vrpce._model.plan import assess

MATRICES = ("distance", "travel_time")


def random_day(seed, customers, most_vehicles=4, calls=True, on_the_road=False, **rules):
    rng = np.random.default_rng([seed, 1])
    depots, loads = int(rng.choice([1, 1, 3])), int(rng.choice([1, 2, 3]))
    base = random_instance(seed, customers + depots - 1)
    ids, stops = base.ids, len(base.ids)

    def maybe(value, otherwise=None, chance=0.35):
        return value if rng.random() < chance else otherwise

    def some(most, *shape):
        return rng.integers(0, most + 1, (stops, *shape)) * (rng.random((stops, *shape)) < 0.5)

    def windows(count):
        edges = np.sort(rng.integers(5, 120, 2 * count))
        return edges.reshape(-1, 2).tolist()

    def breaks():
        opens = 25 + np.arange(rng.integers(1, 3)) * 30
        return [
            Break(
                length=rng.integers(0, 9),
                windows=maybe([(at, at + 3), (at + 9, at + 20)], [(at, at + rng.integers(20))]),
                always=rng.random() < 0.5,
            )
            for at in opens
        ]

    def vehicle(number):
        return Vehicle(
            name=f"Kind {number}",
            count=int(maybe(2, 1)),
            capacity=maybe(rng.integers(6, 16, loads), (), 0.7),
            skills=maybe({"Fridge"}, (), 0.6),
            start=rng.choice([None, *ids[:depots], ids[0]]),
            end=rng.choice([None, *ids[:depots], ids[0]]),
            shift=maybe((rng.integers(20), rng.integers(100, 160)), (0, math.inf)),
            fixed_cost=maybe(rng.integers(50), 0),
            cost_per_km=maybe(rng.integers(1, 4), 0, 0.7),
            cost_per_driving_hour=maybe(1800, 0),
            cost_per_service_hour=maybe(900, 0),
            cost_per_hour=maybe(3600, 0),
            breaks=maybe(breaks(), (), 0.5),
            max_stops=maybe(rng.integers(2, 2 + customers), math.inf, 0.2),
            max_distance=maybe(rng.integers(50, 150), math.inf, 0.2),
            max_driving=maybe(rng.integers(40, 100), math.inf, 0.2),
            max_hours=maybe(rng.integers(50, 120), math.inf, 0.2),
            reloads=maybe(ids[: rng.integers(1, depots + 1)], ()),
            reload_time=rng.integers(4),
            speed=maybe(rng.choice([0.8, 2]), 1),
        )

    kinds = [vehicle(number) for number in range(rng.integers(1, most_vehicles + 1))]
    while sum(kind.count for kind in kinds) > most_vehicles:
        kinds = kinds[:-1] or [replace(kinds[0], count=1)]
    orders = ids[depots:]
    if maybe(True, chance=0.15):
        cargo = Cargo(stops=orders[:2], pickups=(1.0,) * loads)
        kinds[0] = replace(kinds[0], count=1, cargo=cargo)
    at_depot = np.arange(stops) < depots
    fields = {
        "depots": depots,
        "ready": np.where(at_depot, 0, base.ready),
        "due": np.where(at_depot, maybe(140, math.inf), base.due),
        "loads": ("kg", "crates", "m³")[:loads],
        "demand": some(6, loads),
        "pickup": maybe(some(6, loads)),
        "priority": maybe(some(3)),
        "prize": maybe(some(60)),
        "release": maybe(some(40)),
        "setup": maybe(some(4)),
        "windows": {stop: windows(rng.integers(2, 4)) for stop in orders if maybe(True)},
        "needs": maybe({stop: {"fridge"} for stop in orders if maybe(True)}, {}),
        "baseline": maybe({stop: rng.choice(["Kind 0", "Kind 1", "gone"]) for stop in orders}, {}),
        "vehicles": kinds,
        "fleet": -1,
        "capacity": math.inf,
        "departure": str(rng.choice(["opening", "just-in-time", "latest", "latest"])),
        "allow_unserved": rng.random() < 0.7,
    }
    fields["usual_drivers"] = maybe({i: "Kind 0" for i in orders if maybe(True)}, {})
    if maybe(True, chance=0.25):  # the first two orders share a customer and a place
        place = np.where(np.arange(stops) == depots + 1, depots, np.arange(stops))
        fields |= {name: getattr(base, name)[np.ix_(place, place)] for name in MATRICES}
        fields["customer_numbers"] = dict.fromkeys(orders[:2], "K1") if calls else {}
    day = replace(base, **fields | rules)
    day = with_road_rules(day, seed) if seed % 3 and on_the_road else day
    return on_a_grid(day) if maybe(True, chance=0.5) else day


def with_road_rules(day, seed):
    """With some of: shipments, profiles, rush hours, depots to call at, wages and a safe start."""
    rng, stops, loads = np.random.default_rng([seed, 2]), len(day.ids), len(day.loads)
    depots, orders = day.ids[: day.depots], day.ids[day.depots + 2 :]

    def maybe(value, otherwise=None, chance=0.3):
        return value if rng.random() < chance else otherwise

    def matrix(most):
        return rng.integers(0, most, (stops, stops)) * (1 - np.eye(stops))

    def vehicle(kind):
        rests = [replace(r, max_load=maybe(rng.integers(3, 12, loads), ())) for r in kind.breaks]
        timed = [replace(r, after=40) for r in (*rests, Break(length=5))[:1]]
        return replace(
            kind,
            breaks=maybe(timed, rests, 0.2),
            profile=str(rng.choice(["", *profiles])),
            load_at=maybe(rng.choice(depots), chance=0.2),
            unload_at=maybe(rng.choice(depots), chance=0.2),
            service_factor=maybe(2, 1),
            type=maybe("quick", ""),
            **maybe({"paid_hours": 30, "overtime_after": 50, "overtime_per_hour": 7200}, {}),
        )

    own = Profile(distance=matrix(30), travel_time=matrix(20))
    profiles = maybe({"bicycle": own, "toll": Profile(cost=matrix(9))}, {})
    pairs = maybe(list(zip(orders[::2], orders[1::2], strict=False)), [], 0.6)
    shipments = [
        Shipment(
            pickup=a,
            delivery=b,
            amount=rng.integers(0, 7, loads),
            max_ride=maybe(5 * rng.integers(2, 10), math.inf, 0.6),
        )
        for a, b in pairs
    ]
    single = ~np.isin(day.ids, [stop for pair in pairs for stop in pair])
    amounts = {
        n: (getattr(day, n).T * single).T
        for n in ("demand", "pickup", "prize")
        if getattr(day, n) is not None
    }
    rush = [RushHour(20, 45, rng.choice([0.5, 1.5, 2])), RushHour(rng.choice([45, 60]), 80, 1.25)]
    return replace(
        day,
        **amounts,
        shipments=shipments,
        profiles=profiles,
        rush_hours=maybe(rush, ()),
        times_by_type=maybe({"quick": dict.fromkeys(orders[::2], (1, 2))}, {}),
        vehicles=[vehicle(kind) for kind in day.vehicles],
        departure=maybe("safe", day.departure),
        coordinates=rng.random((stops, 2)),
    )


def on_a_grid(day, step=5):
    """With every time a multiple of `step`, so that ties are common and limits are just met."""

    def snapped(times):
        return None if times is None else np.ceil(np.asarray(times, dtype=float) / step) * step

    def vehicle(kind):
        breaks = [
            replace(rest, length=float(snapped(rest.length)), windows=snapped(rest.windows))
            for rest in kind.breaks
        ]
        limits = {n: float(snapped(getattr(kind, n))) for n in ("max_hours", "reload_time")}
        return replace(kind, breaks=breaks, shift=snapped(kind.shift), **limits)

    names = ("ready", "due", "service", "travel_time", "release", "setup")
    return replace(
        day,
        **{name: snapped(getattr(day, name)) for name in names},
        windows={stop: snapped(windows) for stop, windows in day.windows.items()},
        vehicles=[vehicle(kind) for kind in day.vehicles],
    )


def under_way(day, seed):
    """`day` as it is planned again at some time, or as it was if it has no plan."""
    rng, lenient = np.random.default_rng(seed), replace(day, allow_unserved=True)
    plan = solve(lenient, "cost", Settings(loops=1)).plans[0]
    if not plan.routes or any(vehicle.cargo for vehicle in day.vehicles):
        return day
    delays = {rng.choice(plan.vehicles): rng.choice([0, 5, 20])}
    return replan(lenient, plan, now=5 * int(rng.integers(1, 12)), delays=delays)


def days(least, most, **rules):
    rules = {"on_the_road": True} | rules
    sizes = st.integers(least, most)
    return st.builds(
        lambda seed, size: random_day(seed, size, **rules), st.integers(0, 10**6), sizes
    )


def random_route(instance, rng, most=5):
    """A vehicle's number and a route for it, which is roughly in the order of the windows."""
    number = int(rng.integers(len(roster(instance))))
    rows = sorted(set(customer_rows(instance)) - served_rows(instance))
    rows = rng.permutation(rows)[: rng.integers(1, most + 1)].tolist()
    rows.sort(key=lambda row: instance.ready[row] + rng.integers(30))
    if rng.random() < 0.85:
        rows = list(dict.fromkeys(stop for row in rows for stop in job_of(instance, row)))
        if len(rows) > 2 and rng.random() < 0.5:
            rows[1:3] = rows[2:0:-1]
    if rows and (reloads := roster(instance)[number].reloads) and rng.random() < 0.7:
        rows.insert(rng.integers(len(rows)), instance.row(rng.choice(reloads)))
    rows = [*done_rows(instance, number), *rows]
    return number, with_depot_calls(instance, number, rows) if rng.random() < 0.9 else rows


def every_plan(instance):
    """Each feasible plan, with a reload wherever a trip can end."""
    vehicles, rows = roster(instance), customer_rows(instance)

    def routes(vehicle, stops):
        depots = [None, *map(instance.row, vehicle.reloads)]
        for order in permutations(stops):
            first = depots if vehicle.cargo else [None]
            for before in product(*([first, *[depots] * len(order)][: len(order)])):
                pairs = zip(before, order, strict=True)
                yield [row for pair in pairs for row in pair if row is not None]

    for owners in product(range(-1, len(vehicles)), repeat=len(rows)):
        used = sorted(set(owners) - {-1})
        shares = [[r for r, owner in zip(rows, owners, strict=True) if owner == v] for v in used]
        for chosen in product(*map(routes, (vehicles[v] for v in used), shares)):
            whole = [with_depot_calls(instance, *both) for both in zip(used, chosen, strict=True)]
            plan, faults = assess(instance, whole, used)
            if not faults:
                yield plan
