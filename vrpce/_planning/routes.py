"""A plan as routes of rows by their vehicles' numbers, and the ways to put a job into them.

The route service prices every way. The reference has the last word on those that are taken.
"""

from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, Any

import numpy as np

from vrpce._model.calls import same_call
from vrpce._model.faults import route_faults
from vrpce._model.goods import with_depot_calls, without_depot_calls
from vrpce._model.instance import Instance, done_rows, roster, served_rows
from vrpce._model.jobs import Job, is_shipment, job_of
from vrpce._model.known_routes import known_schedule
from vrpce._model.plan import Plan, assess, route_rows, vehicle_numbers
from vrpce._model.prices import default_prices, time_unit
from vrpce._model.rules import has_costs, vehicle_kinds

if TYPE_CHECKING:
    from vrpce._engine.route_service.service import Insertions, RouteService

Routes = dict[int, list[int]]

_prices = lru_cache(maxsize=4)(default_prices)


def routes_of(plan: Plan) -> Routes:
    return dict(zip(vehicle_numbers(plan), route_rows(plan), strict=True))


def in_use(instance: Instance, routes: Routes) -> Routes:
    """A vehicle with no stop and no past stays in."""
    vehicles = roster(instance)
    return {n: routes[n] for n in sorted(routes) if routes[n] or vehicles[n].id in instance.past}


def assessed(instance: Instance, routes: Routes) -> tuple[Plan, list[str]]:
    """The plan and the rules that it breaks."""
    used = in_use(instance, routes)
    return assess(instance, list(used.values()), list(used))


def idle_routes(instance: Instance, taken: Collection[int]) -> Routes:
    """An empty route for one vehicle of each kind, of those that are not `taken`."""
    kinds = reversed(list(enumerate(vehicle_kinds(instance))))
    return {n: [] for n in sorted({kind: n for n, kind in kinds if n not in taken}.values())}


def open_routes(instance: Instance, routes: Routes, off_road: Collection[int] = ()) -> Routes:
    """Those in use and, unless the fleet's limit is reached, the `idle_routes`."""
    used = in_use(instance, routes)
    idle = idle_routes(instance, {*used, *off_road}) if len(used) < instance.fleet else {}
    return {number: rows for number, rows in (used | idle).items() if number not in off_road}


def tidied(instance: Instance, number: int, rows: Sequence[int]) -> list[int]:
    """Without the reloads that start no trip, and with the calls to load and unload."""
    done, has_left = len(done_rows(instance, number)), roster(instance)[number].cargo is not None
    kept, ahead = list(rows[:done]), without_depot_calls(instance, number, rows)[done:]
    for row, following in zip(ahead, [*ahead[1:], 0], strict=False):
        if row >= instance.depots or (following >= instance.depots and (kept or has_left)):
            kept.append(row)
    return with_depot_calls(instance, number, kept)


def without(instance: Instance, routes: Routes, stops: Collection[int]) -> Routes:
    gone, rest = set(stops), dict(routes)
    for number in (number for number, rows in routes.items() if not gone.isdisjoint(rows)):
        rest[number] = tidied(instance, number, [r for r in routes[number] if r not in gone])
    return rest


def jobs_in(instance: Instance, routes: Routes, stops: Iterable[int]) -> list[Job]:
    """What is still to do of the jobs of these stops. A call that was parted counts as several."""
    holder, served = {r: n for n, rows in routes.items() for r in rows}, served_rows(instance)
    jobs = (
        tuple(r for r in job_of(instance, row) if holder.get(r) == holder.get(row))
        for row in stops
        if row >= instance.depots and row not in served
    )
    return [tuple(row for row in job if row not in served) for job in dict.fromkeys(jobs)]


def is_call(instance: Instance, job: Sequence[int]) -> bool:
    """Whether it is one order, or one customer's at one place. Only such a job may be parted."""
    is_one_customers = all(same_call(instance, job[0], row) for row in job[1:])
    return is_one_customers and not is_shipment(instance, tuple(job))


@lru_cache(maxsize=4)
def service(instance: Instance) -> "RouteService":
    # numba is slow to import, which reading a file should not pay.
    from vrpce._engine.compiling import fill_cache
    from vrpce._engine.route_service.service import route_service

    fill_cache("fleet")
    return route_service(instance)


def ranks(instance: Instance, before: Any, after: Any) -> list[Any]:
    """What ways are sorted by, given the `Totals` of their routes: faults, a late stop, price."""
    prices, faults = _prices(instance), np.sign(after["overload"]) + np.sign(after["warp"])
    cost, delay, late = (after[name] - before[name] for name in ("cost", "delay", "late_stops"))
    price = cost * (1 if has_costs(instance) else prices.distance) + prices.late_stop * late
    price += prices.lateness * delay / time_unit(instance)
    return [after["barred"], faults, after["warp"], after["overload"], late > 0, price]


def sorted_by(keys: Sequence[Any]) -> np.ndarray:
    """The ways by the first key, then by the second, and so on. Rounding errors decide nothing."""
    return np.lexsort(np.round(np.array(keys[::-1], dtype=float), 6))


def first_fault(instance: Instance, number: int, rows: Sequence[int]) -> str:
    return next(route_faults(instance, known_schedule(instance, rows, number)), "")


def unbroken(instance: Instance, ways: "Insertions", keys: Sequence[Any] = ()) -> list[int]:
    """The ways that break no rule by the route service, by `keys` or else by their `ranks`."""
    whole = ways.after["broken"] == 0
    if not whole.any():
        return []
    order = sorted_by(keys or ranks(instance, ways.before, ways.after))
    return list(order[whole[order]].tolist())


def fitting(instance: Instance, ways: "Insertions", keys: Sequence[Any] = ()) -> Iterator[int]:
    """Those of `unbroken` that the reference accepts too."""
    for way in unbroken(instance, ways, keys):
        if not first_fault(instance, int(ways.vehicle[way]), ways.rows(way)):
            yield way
