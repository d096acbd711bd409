"""The rest of a day if every driver carries on, and the problem of planning it again."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import MAX_OBJECTIVES, parse_objectives
from vrpce._model.plan import Plan, schedules
from vrpce._model.result import Result
from vrpce._model.schedule import Visit
from vrpce._model.settings import Settings
from vrpce._model.standing_plan import standing_plan
from vrpce._model.windows import Window
from vrpce._planning.replanning.from_log import after_events
from vrpce._planning.replanning.told_windows import rounded_window, told_windows
from vrpce._planning.replay import replay
from vrpce._planning.sent_day.day import SentDay

_DAYS = 400  # of the replay
_LEAST_MARGIN = 300  # seconds
_MARGIN = 0.15  # of the time until then


@dataclass(frozen=True, kw_only=True)
class Forecast:
    """Stops and vehicles are given by id, and times are those of the day's instance."""

    plan: Plan  # the drivers' routes, with the times that are now expected
    now: float
    visits: Mapping[str, Visit]
    windows: Mapping[str, Window]  # in which the service starts on nine days in ten
    ends: Mapping[str, float]


def forecast(day: SentDay, now: float) -> Forecast:
    """From the reports so far. A vehicle whose driver reports nothing is taken to be on time."""
    plan = day.plan
    events = day.events(with_retries=False)
    if now > 0 or events:
        with suppress(InputError):  # no order or no vehicle is left, and so nothing to expect
            rest = after_events(day.instance, day.plan, events, _not_before_plan(day, now))
            plan = standing_plan(rest) or plan
    ahead, told = as_planned(plan, now), told_windows(day.plan)
    reporting = {event.vehicle for event in events if event.by_driver or event.kind == "delayed"}
    likely, windows = replay(plan._instance, plan, days=_DAYS).windows, {}
    for vehicle, route in zip(plan.vehicles, plan.routes, strict=True):
        for stop in filter(ahead.visits.__contains__, route):
            # Time that passes without a report makes nothing more certain.
            start, (opens, closes) = ahead.visits[stop].start, told.get(stop, (0, -1))
            is_as_told = vehicle not in reporting and opens <= start <= closes
            own = rounded_window(plan._instance, start, *likely[stop])
            windows[stop] = (opens, closes) if is_as_told else own
    return replace(ahead, windows=windows)


def as_planned(plan: Plan, now: float) -> Forecast:
    """A stand-in that is quick, since nothing is driven again. Its windows are rough."""
    instance, routes = plan._instance, schedules(plan._instance, plan)
    visits = {
        instance.ids[visit.row]: visit
        for route in routes
        for visit in route.visits
        if visit.row >= instance.depots
    }
    return Forecast(
        plan=plan,
        now=now,
        visits=visits,
        windows={stop: _around(instance, visit, max(now, 0)) for stop, visit in visits.items()},
        ends={roster(instance)[route.vehicle].id: route.back for route in routes},
    )


def _around(instance: Instance, visit: Visit, now: float) -> Window:
    margin = _LEAST_MARGIN + _MARGIN * max(0.0, visit.start - now)
    return rounded_window(instance, visit.start - margin * (not visit.wait), visit.start + margin)


def start_from_reports(day: SentDay, now: float, settings: Settings) -> Result:
    """The start of the run that plans the rest of the day."""
    # When a van is lost, a plan for most of the orders is better than none.
    orders: Instance = replace(day.orders, allow_unserved=True)
    events = day.events(with_retries=True)
    aims = [z for z in parse_objectives(day.facts.objectives) if z is not FleetMeasure.CHANGES]
    return Result(
        instance=after_events(orders, day.plan, events, _not_before_plan(day, now)),
        objectives=(*aims[: MAX_OBJECTIVES - 1], FleetMeasure.CHANGES),
        settings=settings,
        plans=(),
    )


def _not_before_plan(day: SentDay, now: float) -> float:
    return max(now, day.instance.now or 0.0)
