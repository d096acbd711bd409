"""Who gets a new page, against the plan that the drivers had."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from vrpce._model.day_log import Page
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster, served_rows
from vrpce._model.plan import Plan, noticed_shift, schedules
from vrpce._model.schedule import Schedule


@dataclass(frozen=True, kw_only=True)
class RouteChange:
    """What is new to one vehicle. Stops and vehicles are given by id."""

    vehicle: str
    gains: dict[str, str | None]  # each stop with the vehicle that had it, if any did
    losses: dict[str, str | None]  # and with the one that has it now
    is_reordered: bool  # the stops that it keeps
    drives: bool  # false if it stays in, has broken down or has left the fleet
    is_retimed: bool = False  # its departure or a stop, by more than a quarter of an hour
    is_break_moved: bool = False  # by as much, or to another leg


def route_changes(plan: Plan) -> list[RouteChange]:
    """One for each vehicle whose stops, reloads, breaks or times are not those on its page."""
    instance = plan._instance
    if not instance.baseline_routes:
        raise InputError(
            f"{instance.name}: this run has no earlier plan to differ from. "
            "Plan again with a baseline (--baseline)."
        )
    return list(_changes(instance, pages_of(plan)))


def pages_of(plan: Plan) -> dict[str, Page]:
    driven = zip(plan.vehicles, schedules(plan._instance, plan), strict=True)
    return {vehicle: _page(plan._instance, route) for vehicle, route in driven}


def disturbed_drivers(plan: Plan) -> int:
    """How many get other stops, or another order of them. Far quicker than `route_changes`."""
    instance, routes = plan._instance, dict(zip(plan.vehicles, plan.routes, strict=True))
    vehicles = {*routes, *instance.baseline_routes}
    return sum(tuple(routes.get(v, ())) != instance.baseline_routes.get(v, ()) for v in vehicles)


def pages_held(plan: Plan, shift: float = 0.0) -> dict[str, Page]:
    """What each driver holds once `plan` has gone out, with `shift` added to its times."""
    instance, pages = plan._instance, pages_of(plan)
    if instance.pages:
        # Small delays add up against the page that he was last given.
        renewed = {change.vehicle for change in _changes(instance, pages)}
        pages |= {v: page for v, page in instance.pages.items() if v in pages.keys() - renewed}
    return {
        vehicle: replace(
            page,
            depart=page.depart + shift,
            starts=tuple(start + shift for start in page.starts),
            breaks=tuple((start + shift, stop) for start, stop in page.breaks),
        )
        for vehicle, page in pages.items()
    }


def still_open(instance: Instance, vehicle: str, route: Sequence[str]) -> list[str]:
    """`route` without the stops that anybody has served, and the reloads that `vehicle` made."""
    past, served, rows = instance.past.get(vehicle), served_rows(instance), instance._rows
    reloads, ahead = [stop for stop in past.stops if rows[stop] not in served] if past else [], []
    for stop in route:
        if stop in reloads:
            reloads.remove(stop)
        elif rows.get(stop) not in served:
            ahead.append(stop)
    return ahead


def _page(instance: Instance, route: Schedule) -> Page:
    stops = tuple(instance.ids[visit.row] for visit in route.visits)
    return Page(
        depart=float(route.depart),
        stops=stops,
        starts=tuple(float(visit.start) for visit in route.visits),
        breaks=tuple((float(rest.start), (*stops, "")[rest.before]) for rest in route.rests),
    )


def _changes(instance: Instance, pages: dict[str, Page]) -> Iterator[RouteChange]:
    depots, before = set(instance.ids[: instance.depots]), instance.baseline
    after = {i: vehicle for vehicle, page in pages.items() for i in page.stops if i not in depots}
    for vehicle in dict.fromkeys((*(v.id for v in roster(instance)), *instance.baseline_routes)):
        past, held, page = (
            instance.past.get(vehicle),
            instance.pages.get(vehicle),
            pages.get(vehicle),
        )
        told = held.stops if held else instance.baseline_routes.get(vehicle, ())
        old, new = (still_open(instance, vehicle, r) for r in (told, page.stops if page else ()))
        kept, drives = (set(old) & set(new)) - depots, bool(page) and not (past and past.broken)
        done = [place for place, stop in enumerate(told) if after.get(stop) and stop not in old]
        goes_back = bool(kept.intersection(told[: max(done, default=0)]))
        change = RouteChange(
            vehicle=vehicle,
            gains={i: before.get(i) for i in new if i in after and i not in kept},
            losses={i: after.get(i) for i in old if i not in depots and i not in kept},
            is_reordered=[i for i in old if i in kept] != [i for i in new if i in kept]
            or goes_back,
            drives=drives,
            is_retimed=bool(page and drives and _is_retimed(instance, vehicle, page, kept)),
            is_break_moved=bool(page and drives and _is_break_moved(instance, vehicle, page)),
        )
        if old != new or change.is_reordered or change.is_retimed or change.is_break_moved:
            yield change


def _is_retimed(instance: Instance, vehicle: str, page: Page, kept: set[str]) -> bool:
    if not (held := instance.pages.get(vehicle)):
        return False
    told = dict(zip(held.stops, held.starts, strict=True))
    moves = [at - told[i] for i, at in zip(page.stops, page.starts, strict=True) if i in kept]
    moves += [] if vehicle in instance.past else [page.depart - held.depart]
    return any(abs(move) > noticed_shift(instance) for move in moves)


def _is_break_moved(instance: Instance, vehicle: str, page: Page) -> bool:
    if not (held := instance.pages.get(vehicle)):
        return False
    past = instance.past.get(vehicle)
    old, new = (each.breaks[len(past.rests) if past else 0 :] for each in (held, page))
    return len(old) != len(new) or any(
        abs(at - then) > noticed_shift(instance) or stop != told
        for (then, told), (at, stop) in zip(old, new, strict=True)
    )
