"""A week at a glance, and who is visited when."""

from collections.abc import Mapping
from typing import NamedTuple

from vrpce._exports.week_figures import Work, customers, day_total, drivers, total
from vrpce._model.fleet import HOUR
from vrpce._model.instance import Instance
from vrpce._model.objectives import TOLERANCE
from vrpce._model.units import counted, number_text
from vrpce._planning.week import PlannedWeek, day_title
from vrpce._views.palette import day_colour, ink_on
from vrpce._views.tables.plan_tables import Rows, macros
from vrpce._views.words.notation import Notation


class _Cell(NamedTuple):
    lines: list[str]  # stops, hours and distance; or why there are none
    share: float = 0.0  # of the longest hours among its like
    excess: str = ""


def _hours(instance: Instance, time: float) -> str:
    return f"{time / HOUR:,.1f} h" if instance.metric else number_text(time, 0)


def _figures(instance: Instance, work: Work) -> list[str]:
    way = f"{work.distance:,.0f} {'km' if instance.metric else 'driven'}"
    hours = _hours(instance, work.hours) + " time" * (not instance.metric)
    return [counted(work.stops, "stop"), hours, way] if work.routes else []


def week_table(week: PlannedWeek) -> str:
    """A row a vehicle and a column a day, with the totals of both."""
    instance, every = week.instance, drivers(week)
    weeks = [total([Work(), *driver.days.values()]) for driver in every]
    longest_day = max((work.hours for d in every for work in d.days.values()), default=0) or 1
    longest_week = max(work.hours for work in weeks) or 1
    rows = []
    for (vehicle, days), whole in zip(every, weeks, strict=True):
        cells = [
            _Cell(_figures(instance, days[day]), days[day].hours / longest_day)
            if day in days
            else _Cell(["stays in" if day in (vehicle.days or instance.week) else "day off"])
            for day in instance.week
        ]
        over = whole.hours - vehicle.max_week_hours
        excess = f"{Notation(instance).duration(over)} over" if over > TOLERANCE else ""
        cells.append(_Cell(_figures(instance, whole), whole.hours / longest_week, excess))
        rows.append((vehicle.name, cells))
    sums = [*(day_total(every, day) for day in instance.week), total(weeks)]
    heads = [
        (day + " ✎" * (day in week.changed), day_colour(day), ink_on(day_colour(day)))
        for day in instance.week
    ]
    return macros().week_table(heads, rows, [_figures(instance, work) for work in sums])


def week_rows(week: PlannedWeek) -> list[list[str]]:
    """The same for a terminal, three lines to a vehicle."""
    instance, every = week.instance, drivers(week)
    lines = [(d.vehicle.name, [d.days.get(day, Work()) for day in instance.week]) for d in every]
    lines = [(name, days) for name, days in lines if any(work.routes for work in days)]
    lines.append(("Total", [day_total(every, day) for day in instance.week]))
    rows = [["Vehicle", *(day_title(instance, day) for day in instance.week), "Week"]]
    for name, days in lines:
        cells = (_figures(instance, work) or ["-", "", ""] for work in (*days, total(days)))
        rows += map(list, zip([name, "", ""], *cells, strict=True))
    return rows


def visit_rows(week: PlannedWeek, wanted: str = "") -> Rows:
    """A row for each customer whose number, name, address or orders hold `wanted`."""
    every, rows = customers(week), []
    has_gaps = any(each.left_out for each in every)
    for each in every:
        texts = " ".join((each.number, each.name, each.address, *each.orders))
        if wanted.casefold() in texts.casefold():
            row = {"Customer": f"{each.number} {each.name or each.address}".strip()}
            row |= {day: ", ".join(each.visits.get(day, ())) for day in week.instance.week}
            rows.append(row | ({"Left out": ", ".join(each.left_out)} if has_gaps else {}))
    return rows


def left_out_rows(week: PlannedWeek) -> Rows:
    return [
        {"Left out": Notation(instance).stop(row), "Day": day or "Several", "Why": reason}
        for day, instance, row, reason in week.left_out()
    ]


def other_days(weeks: Mapping[str, PlannedWeek]) -> Rows:
    """The customers whose days differ between two plans of one week, by their names."""
    rows = []
    for both in zip(*map(customers, weeks.values()), strict=True):
        days = ["+".join(each.visits) or "left out" for each in both]
        if len(set(days)) > 1:
            who = f"{both[0].number} {both[0].name}".strip()
            rows.append({"Customer": who, **dict(zip(weeks, days, strict=True))})
    return rows
