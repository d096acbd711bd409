"""A small day on a straight road, with a plan that is made by hand."""

import time
from dataclasses import replace
from datetime import date

from vrpce import Result, Settings, evaluate, load
from vrpce._model.objectives import parse_objectives
from vrpce._planning.sent_day.day import Report

MINUTE = 60
ORDERS = [
    {
        "Order no": f"A{n}",
        "Name": name,
        "Latitude": 47.0 + 0.03 * n,
        "Longitude": 9.5,
        "Crates": 2,
        "Service (min)": 10,
        "Window": "08:00-09:30" if n == 3 else "08:00-17:00",
        "Phone": f"+423 555 01 0{n}",
    }
    for n, name in enumerate(["Bakery", "Butcher", "Café <b>Nord</b>", "Dairy", "Inn"], 1)
]
VEHICLES = [{"Name": name, "Crates": 20, "Shift": "08:00-18:00"} for name in ("Ana", "Ben")]
DEPOT = "47.0, 9.5"
ROUTES = {"Ana": ["A1", "A2", "A3"], "Ben": ["A4", "A5"]}


def planned_run(office, orders=ORDERS, routes=ROUTES, **fields):
    """A run's id, and its one plan."""
    instance = load(orders, fleet=VEHICLES, depot=DEPOT, speed=30, departure="opening")
    instance = replace(instance, **fields)
    plan = evaluate(instance, routes.values(), routes)
    aims = parse_objectives("cost,delay")
    run = office.runs.add(
        Result(instance=instance, objectives=aims, settings=Settings(), plans=(plan,))
    )
    return run, plan


def send(office, minutes=0.0, orders=ORDERS, routes=ROUTES, **fields):
    """The id of a day that was sent out, and whose depot opened so many minutes ago."""
    day = office.send_out(*planned_run(office, orders, routes, **fields), date.today())
    set_clock(office, day, minutes)
    return day


def set_clock(office, day, minutes):
    def moved(stored):
        clock = replace(stored.facts.clock, opening=time.time() - minutes * MINUTE)
        return replace(stored.facts, clock=clock), {}

    office.store.change(day, moved)


def report(office, day, vehicle, kind, stop, minutes, **more):
    fields = {"id": f"{kind} {stop} {minutes}", "stops": (stop,) if stop else ()} | more
    said = Report(kind=kind, at=minutes * MINUTE, vehicle=vehicle, by_driver=True, **fields)
    office.record(day, said)
    return said


def wait_for(condition, seconds=240):
    """Long enough for the kernels to compile."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def plan_again_and_send(office, day):
    run = office.plan_again(day, seconds=0.3)
    wait_for(lambda: not office.proposal(day).live)
    office.send_routes(day, run, office.proposal(day).result.recommended)
