"""A week's plan as the plans of its days, with which all else is done."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.fleet import Vehicle, one_by_one
from vrpce._model.instance import Instance, roster, windows_of
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import TOLERANCE
from vrpce._model.plan import Plan, assess, route_rows, schedules
from vrpce._model.prices import default_prices, recommend
from vrpce._model.result import Result
from vrpce._model.rows import fields_of_rows
from vrpce._model.rush_table import WEEKDAYS
from vrpce._model.week import DAYS, Days, day_of, in_order, possible_days, sets_of_days, sets_text
from vrpce._planning.questions import possible_measures
from vrpce._planning.remedies.reasons import reasons, says_it_fits

_OPEN_A_DAY = (
    "Open one of its days: on the Plan page, with --day on the command line, or with "
    "vrpce.open_day."
)
PICK_A_DAY = "Choose one day of its orders: on the Data page, or with --day in place of --week."


def refuse_week(instance: Instance, what: str, way_out: str = _OPEN_A_DAY) -> None:
    if instance.week:
        raise InputError(f"{instance.name} is a week, and {what} is for one day. {way_out}")


def open_day(result: Result, day: str, plan: Plan | None = None) -> Result:
    """One day of a week's `plan`, by default of the recommended one, as a result of its own.

    `day` is such as "Tue", "Tuesday" or "2027-01-12". The result has that day's orders, vehicles,
    windows and rush hours, and one plan. No vehicle may work longer than its week leaves it.
    """
    week = result.instance
    if not week.week:
        raise InputError(f"{week.name} is a single day, so there is no day to choose in it.")
    if plan is not None and not (isinstance(plan, Plan) and plan._instance.week == week.week):
        raise InputError("plan: give one of this week's plans, such as result.knee.")
    return day_result(result, PlannedWeek(week, plan or result.recommended), str(day))


def day_result(result: Result, week: "PlannedWeek", day: str) -> Result:
    """The day as it was planned, with the hours that the other days leave as they now stand."""
    day, plan = _day_called(week.instance, day), week.plan
    if not (opened := day_plans(plan).get(day)):
        name = week.instance.name
        raise InputError(f"{name}: this plan has no stop on {day}. Choose another day.")
    if week.changed and hours_note(week.instance):
        opened = _day_plan(plan, day, map(plan._instance.row, opened.unserved), week.changed)
    instance, longest = opened._instance, FleetMeasure.LONGEST_DAY
    aims = (longest if z is FleetMeasure.LONGEST_WEEK else z for z in result.objectives)
    objectives = tuple(dict.fromkeys(z for z in aims if z in possible_measures(instance)))
    return Result(
        instance=instance,
        objectives=objectives or (FleetMeasure.COST,),
        settings=result.settings,
        plans=(opened,),
    )


def days_of(orders: Instance, plans: Sequence[Plan] = ()) -> list[Instance]:
    """A day itself, or each day of a week as a problem of its own, without `max_week_hours`.

    An order with a choice has its days in the recommended one of the week's `plans`.
    """
    if not (week := orders).week:
        return [orders]
    sets = {row: sets_of_days(week, row) for row in range(week.depots, len(week.ids))}
    planned = defaultdict[int, list[str]](list)
    if plans:
        plan = recommend(plans[0]._instance, plans, default_prices(week, [FleetMeasure.COST]))
        for day, route in zip(plan.days, route_rows(plan), strict=True):
            for row in route:
                planned[row].append(day)
    elif any(own[1:] for own in sets.values()):
        raise InputError(
            f"{week.name} has orders with a choice of days. Plan the week first, so that each "
            "has its days (on the command line: give its result with --start)."
        )
    visited = {
        row: found if (found := in_order(planned[row])) in own else own[0]
        for row, own in sets.items()
    }
    days = []
    for day in week.week:
        rows = [row for row, own in visited.items() if day in own]
        working = (v for v in one_by_one(week.vehicles) if day in (v.days or week.week))
        vehicles = [replace(v, days=(), max_week_hours=math.inf) for v in working]
        if rows and vehicles:
            instance = _day_instance(week, day, [*range(week.depots), *rows], vehicles)
            days.append(replace(instance, description=f"One day of the week {week.name}."))
    return days


def _day_called(week: Instance, text: str) -> str:
    word = text.strip().casefold()
    for day in week.week:
        name, on = WEEKDAYS[DAYS.index(day)].casefold(), date_of(week, day)
        if (len(word) >= len(day) and name.startswith(word)) or (on and word == str(on)):
            return day
    known = ", ".join(f"{d} ({on})" if (on := date_of(week, d)) else d for d in week.week)
    raise InputError(f"{week.name} has no day {text[:40]!r}. Choose one of {known}.")


def date_of(week: Instance, day: str) -> date | None:
    with suppress(ValueError, OverflowError):
        return date.fromisoformat(week.week_start) + timedelta(DAYS.index(day))
    return None


def day_title(week: Instance, day: str) -> str:
    """As in "Tue 12 Jan", or "Tue" in a week without dates."""
    return f"{day} {on.day} {on:%b}" if (on := date_of(week, day)) else day


def hours_note(week: Instance) -> str:
    is_limited = any(vehicle.max_week_hours < math.inf for vehicle in week.vehicles)
    return "A vehicle may work the hours that its other days leave of its week." * is_limited


def day_plans(plan: Plan) -> Mapping[str, Plan]:
    """Of the days that have orders. One that is left out belongs to a day if it has no other."""
    return _day_plans(plan._instance, plan)


@lru_cache(maxsize=8)
def _day_plans(week: Instance, plan: Plan) -> Mapping[str, Plan]:
    missed = [(row, possible_days(week, row)) for row in map(week.row, plan.unserved)]
    own = {day: [row for row, days in missed if days == (day,)] for day in week.week}
    return {
        day: _day_plan(plan, day, own[day]) for day in week.week if own[day] or day in plan.days
    }


def _day_plan(
    plan: Plan, day: str, left_out: Iterable[int], changed: Mapping[str, Plan] = {}
) -> Plan:
    week = plan._instance
    every = zip(plan.days, plan.vehicles, route_rows(plan), strict=True)
    routes = {vehicle: rows for on, vehicle, rows in every if on == day}
    rows = sorted({*range(week.depots), *left_out}.union(*routes.values()))
    instance = _day_instance(week, day, rows, _vehicles_on(plan, day, changed))
    numbers = {vehicle.id: number for number, vehicle in enumerate(instance.vehicles)}
    driven = [[instance.row(week.ids[row]) for row in route] for route in routes.values()]
    return assess(instance, driven, [numbers[vehicle] for vehicle in routes])[0]


def _hours_worked(plan: Plan, changed: Mapping[str, Plan]) -> dict[str, dict[str, float]]:
    """By vehicle id and day."""
    week, worked = plan._instance, defaultdict[str, dict[str, float]](dict)
    for route in schedules(week, plan):
        if (day := day_of(week, route.vehicle)) not in changed:
            worked[roster(week)[route.vehicle].id][day] = route.hours
    for day, own in changed.items():
        for route in schedules(own._instance, own):
            worked[roster(own._instance)[route.vehicle].id][day] = route.hours
    return worked


def _vehicles_on(plan: Plan, day: str, changed: Mapping[str, Plan]) -> list[Vehicle]:
    week = plan._instance
    worked = _hours_worked(plan, {on: own for on, own in changed.items() if on != day})
    shifts = {v.id: v.shift[1] - v.shift[0] for v in roster(week) if day in v.days}

    def for_the_day(vehicle: Vehicle) -> Vehicle:
        own = worked.get(vehicle.id, {})
        left = vehicle.max_week_hours - sum(hours for on, hours in own.items() if on != day)
        # Where other days have used the week up, this one can still be driven as planned.
        left = max(left, own.get(day, 0.0) if changed else 0.0)
        most = min(vehicle.max_hours, left if left < shifts[vehicle.id] else math.inf)
        return replace(vehicle, days=(), max_hours=most, max_week_hours=math.inf)

    return [for_the_day(v) for v in one_by_one(week.vehicles) if v.id in shifts]


def _day_instance(week: Instance, day: str, rows: list[int], vehicles: list[Vehicle]) -> Instance:
    fields = fields_of_rows(week, rows)
    own = {stop: windows_of(week, week.row(stop), day) for stop in fields["windows_by_day"]}
    fields |= {"windows": fields["windows"] | own, "windows_by_day": {}, "visit_days": {}}
    if (on := date_of(week, day)) and week.opens_at is not None:
        fields["epoch"] = datetime.combine(on, time(), UTC).timestamp() + week.opens_at
    rush = [replace(each, days=()) for each in week.rush_hours if day in (each.days or DAYS)]
    return replace(
        week,
        **fields,
        name=f"{week.name}, {day_title(week, day)}",
        description=f"One day of the week {week.name}. {hours_note(week)}".strip(),
        week=(),
        week_start="",
        vehicles=tuple(vehicles),
        fleet=-1,
        rush_hours=tuple(rush),
        rush_source=week.rush_source if rush else "",
        current_routes={},
        unplaced={},
        warnings=(),
        notes=(),
    )


class LeftOut(NamedTuple):
    day: str  # "" for an order that has a choice of days, or several
    instance: Instance
    row: int
    reason: str


class PlannedWeek(NamedTuple):
    """A week's plan, with the plans that have taken the place of some of its days."""

    instance: Instance
    plan: Plan
    changed: Mapping[str, Plan] = {}  # by day

    @property
    def days(self) -> dict[str, Plan]:
        """Those that have orders, in order."""
        every = {**day_plans(self.plan), **self.changed}
        return {day: every[day] for day in self.instance.week if day in every}

    @property
    def overworked(self) -> dict[Vehicle, float]:
        """By how much the changes take vehicles past their hours a week."""
        worked = _hours_worked(self.plan, self.changed) if self.changed else {}
        excess = {
            vehicle: sum(worked.get(vehicle.id, {}).values()) - vehicle.max_week_hours
            for vehicle in one_by_one(self.instance.vehicles)
        }
        return {vehicle: over for vehicle, over in excess.items() if over > TOLERANCE}

    @property
    def left_out_of_all(self) -> list[int]:
        """The week's rows that are left out, and belong to no one day."""
        rows = map(self.instance.row, self.plan.unserved)
        return [row for row in rows if len(possible_days(self.instance, row)) != 1]

    @property
    def leaves_out(self) -> bool:
        return bool(self.left_out_of_all) or any(plan.unserved for plan in self.days.values())

    def left_out(self) -> Iterator[LeftOut]:
        for day, plan in self.days.items():
            for stop, reason in reasons(plan._instance, plan).items():
                yield LeftOut(day, plan._instance, plan._instance.row(stop), reason)
        for row, reason in _reasons_by_day(self.plan, self.left_out_of_all).items():
            yield LeftOut("", self.instance, row, reason)


def _reasons_by_day(plan: Plan, rows: list[int]) -> dict[int, str]:
    week, found = plan._instance, {row: dict[str, str]() for row in rows}
    for day in dict.fromkeys(vehicle.days[0] for vehicle in roster(week)):
        if possible := [row for row in rows if day in possible_days(week, row)]:
            tried = _day_plan(plan, day, possible)
            for stop, reason in reasons(tried._instance, tried).items():
                found[week.row(stop)][day] = reason
    return {row: _obstacle(sets_of_days(week, row), by_day) for row, by_day in found.items()}


def _obstacle(sets: Iterable[Days], by_day: Mapping[str, str]) -> str:
    """What stands in an order's way, in the set that has the fewest days without room."""
    worked = (days for days in sets if {*days} <= by_day.keys())
    barred = {days: [day for day in days if not says_it_fits(by_day[day])] for days in worked}
    best = min(barred, key=lambda days: len(barred[days]))
    days, (day, *others) = sets_text([best]), barred[best] or [""]
    if not day and best[1:]:
        return f"Each visit of {days} fits on its own, but this plan does without them."
    day = day or best[0]
    choice = f"Of its choices, {days} comes closest. " if len(barred) > 1 else ""
    also = f" Nor does it fit on {', '.join(others)}." if others else ""
    return f"{choice}On {day}, {by_day[day][0].lower()}{by_day[day][1:]}{also}"
