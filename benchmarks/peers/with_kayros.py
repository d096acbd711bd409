"""Kayros, which minimises the routes' hours under travel times that depend on the time of day."""

from itertools import permutations
from pathlib import Path

import kayros
from mamut_routing_lib import td

from vrpce import Instance
from vrpce._model.instance import roster
from vrpce._model.travel import travel_of


def fewest_hours(day: Instance, seconds: float, seed: int) -> list[list[str]]:
    """Its routes, for a day of one kind of vehicle, hard windows and no break."""
    van, horizon = roster(day)[0], (0.0, day.closing)
    travel, arcs = travel_of(day, van), {}
    changes = [until for until, _ in travel.speeds.changes]
    for here, there in permutations(range(len(day.ids)), 2):
        # The arrival is linear in the departure, between those that leave or arrive at a change.
        bends = [*horizon, *changes, *(travel.leave_by(here, there, time) for time in changes)]
        leaving = sorted({time for time in bends if 0 <= time <= day.closing})
        arcs[here, there] = td.NDCPWLF(leaving, [travel.arrive(here, there, t) for t in leaving])
    problem = td.BenchmarkInstanceTDVRPTW.model_construct(
        instance_name=day.name,
        num_customers=day.customers,
        num_vehicles=day.fleet,
        vehicle_capacity=int(van.capacity[0]),
        demands=day.demand.astype(int).tolist(),
        service_times=day.service.tolist(),
        horizon=horizon,
        time_windows=list(zip(day.ready.tolist(), day.due.tolist(), strict=True)),
    )
    functions = td.InstanceATFs(day.name, "made-up", horizon, day.customers, arcs)
    loaded = td.LoadedTDInstance(problem, functions, Path(day.name), None)
    solution = kayros.solve(loaded, time_limit=seconds, seed=seed)
    return [[day.ids[row] for row in route] for route in solution.routes]
