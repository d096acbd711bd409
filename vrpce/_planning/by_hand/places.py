"""A stop's best place on each vehicle, with its price or the reason against it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from vrpce._model.faults import route_faults
from vrpce._model.instance import Instance, column, done_rows, roster
from vrpce._model.known_routes import known_schedule
from vrpce._model.objectives import TOLERANCE
from vrpce._model.prices import default_prices, time_unit
from vrpce._model.rules import has_costs, locked_stops, may_serve
from vrpce._model.schedule import Schedule, schedule
from vrpce._model.units import counted, duration, length, number_text
from vrpce._planning.by_hand.routes import Routes, tidied
from vrpce._planning.by_hand.screen import may_fit, open_positions

_TRIED = 3  # vehicles with room


@dataclass(frozen=True, kw_only=True)
class Place:
    """The figures are what the whole plan gains by the move. `str` gives them in words."""

    vehicle: str  # its id
    position: int  # in its route, from 0
    cost: float
    lateness: float
    late_stops: int
    fault: str  # the first rule that the vehicle would then break, or ""
    is_present: bool  # the stop is here already
    _instance: Instance = field(repr=False, compare=False)
    _number: int = field(repr=False)
    _rows: tuple[int, ...] = field(repr=False)  # the route with the stop in it
    _late: int = field(repr=False)  # how many of its stops are late

    def price(self, money: Callable[[float], str] | None = None) -> str:
        """As in "+4.20, nobody late". `money` writes an amount of it."""
        if self.fault or self.is_present:
            return self.fault or "its present place is the best here"
        size = abs(self.cost)
        if has_costs(self._instance):
            amount = money(size) if money else number_text(size, 0 if size >= 10 else 2)
        else:
            amount = length(self._instance, size)
        return f"{'−' if self.cost < -TOLERANCE else '+'}{amount}, {self._punctuality()}"

    def _punctuality(self) -> str:
        more, time = abs(self.late_stops), duration(self._instance, abs(self.lateness))
        if self.late_stops > 0:
            by = f", by {time}{' in all' * (more > 1)}" if self.lateness > TOLERANCE else ""
            return f"{more} more {'stop' if more == 1 else 'stops'} late{by}"
        if abs(self.lateness) > TOLERANCE:
            return f"{time} {'more' if self.lateness > 0 else 'less'} lateness"
        return "nobody later" if self._late else "nobody late"

    def __str__(self) -> str:
        return f"{roster(self._instance)[self._number].name}: {self.price()}"


def best_place(instance: Instance, routes: Routes, row: int, number: int) -> Place:
    """Of the positions that break the fewest rules, the cheapest once lateness is priced."""
    source = next((n for n, rows in routes.items() if row in rows), number)
    without = {
        n: tidied(instance, n, [r for r in routes.get(n, ()) if r != row]) for n in {source, number}
    }
    before = _driven(instance, {n: routes.get(n, []) for n in without})
    left = _driven(instance, {n: rows for n, rows in without.items() if n != number})
    prices, unit = default_prices(instance), time_unit(instance)
    worth = 1 if has_costs(instance) else prices.distance

    def tried(rows: list[int]) -> tuple[tuple[int, float], list[str], Schedule]:
        route = schedule(instance, rows, number)
        faults = list(route_faults(instance, route))
        price = prices.lateness * route.delay / unit + prices.late_stop * route.late_stops
        return (len(faults), round(worth * route.cost + price, 9)), faults, route

    options = [routes[number]] if row in routes.get(number, ()) else []
    others = without[number]
    options += (
        [*others[:k], row, *others[k:]] for k in open_positions(instance, number, others, row)
    )
    driven = list(map(tried, options))
    if all(faults for _, faults, _ in driven) and may_serve(instance)[number, row]:
        driven += map(tried, _with_a_reload(instance, number, others, row))
    _, faults, route = min(driven, key=lambda option: option[0])
    rows, after = [visit.row for visit in route.visits], [route, *left]
    prize = 0 if row in routes.get(source, ()) else column(instance, "prize")[row]

    def gain(name: str) -> float:
        return sum(getattr(r, name) for r in after) - sum(getattr(r, name) for r in before)

    return Place(
        vehicle=roster(instance)[number].id,
        position=rows.index(row),
        cost=float(gain("cost") - prize),
        lateness=gain("delay"),
        late_stops=round(gain("late_stops")),
        fault=_barred(instance, routes, row, number, source) or next(iter(faults), ""),
        is_present=rows == routes.get(number),
        _instance=instance,
        _number=number,
        _rows=tuple(rows),
        _late=route.late_stops,
    )


def nearby_place(instance: Instance, routes: Routes, row: int, numbers: list[int]) -> Place | None:
    """The best that breaks no rule on the few vehicles that pass closest; else on an idle one."""
    able = [n for n in numbers if may_fit(instance, n, routes.get(n, []), row)]
    away = {n: instance.distance[routes[n], row].min() for n in able if routes.get(n)}
    for group in (sorted(away, key=away.__getitem__), [n for n in able if n not in away]):
        places = (best_place(instance, routes, row, number) for number in group)
        if found := list(islice((place for place in places if not place.fault), _TRIED)):
            return min(found, key=lambda place: (round(place.lateness, 6), place.cost))
    return None


def _driven(instance: Instance, routes: Routes) -> list[Schedule]:
    used = (n for n, rows in routes.items() if rows or roster(instance)[n].id in instance.past)
    return [known_schedule(instance, routes[number], number) for number in used]


def _with_a_reload(
    instance: Instance, number: int, rows: list[int], row: int
) -> Iterator[list[int]]:
    """The stop as the first or the last of a new trip."""
    for depot in map(instance.row, roster(instance)[number].reloads):
        for k in range(len(done_rows(instance, number)), len(rows) + 1):
            for calls in ((depot, row), (row, depot)):
                route = [*rows[:k], *calls, *rows[k:]]
                if route == tidied(instance, number, route):
                    yield route


def _barred(instance: Instance, routes: Routes, row: int, number: int, source: int) -> str:
    """What rules the move out, beyond the route itself."""
    vehicles, holder = roster(instance), locked_stops(instance).get(instance.ids[row], number)
    if holder != number:
        return f"the stop is locked to {vehicles[holder].name}"
    if {vehicles[number].id, vehicles[number].name} & set(instance.locked_routes):
        return "its route is locked"
    used = sum(bool(rows) for rows in routes.values()) - (routes.get(source) == [row])
    if not routes.get(number) and vehicles[number].id not in instance.past:
        return (
            f"only {counted(instance.fleet, 'vehicle')} may be used"
            if used >= instance.fleet
            else ""
        )
    return ""
