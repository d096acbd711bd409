"""What a log teaches, in words and small tables, for the terminal and the page alike."""

from typing import NamedTuple

import numpy as np

from vrpce._model.units import counted, number_text
from vrpce._planning.learning.hours import LEAST_DAYS, LEAST_LEGS, Hours
from vrpce._planning.learning.lessons import Lessons, Trial
from vrpce._planning.learning.stays import LEAST_STAYS, LEAST_VISITS, CustomerTime

_TABLES = ("Mon-Fri", "Sat-Sun")
_NOTABLE = 0.15  # of short legs' factor over long ones'


class Section(NamedTuple):
    title: str
    verdict: str
    rows: list[dict[str, str]]
    notes: list[str]


def log_lines(lessons: Lessons) -> list[str]:
    """What there was to learn from."""
    seen, days = lessons.seen, lessons.days
    if not lessons.log.rounds:
        return ["No driver has reported a stop yet. Demonstrations do not count."]
    span = f", {days[0]} to {days[-1]}" if days[1:] else ""
    lines = [
        f"{counted(len(seen.legs), 'leg')} and {counted(len(seen.stays), 'stop')} on "
        f"{counted(len(days), 'day')}{span}."
    ]
    if seen.bunched:
        cause = "ticked in a bunch, or sooner than anyone can drive"
        lines.append(f"Left out: {counted(seen.bunched, 'stop')} {cause}.")
    if seen.untimed:
        cause = "without both an arrival and a later departure. Drivers must press Arrived too"
        lines.append(f"Left out: {counted(seen.untimed, 'stop')} {cause}.")
    return [*lines, *lessons.log.notes]


def hours_section(lessons: Lessons) -> Section:
    title, hours = "Rush hours", lessons.hours
    if not (hours and lessons.driving):
        return Section(title, _too_little(LEAST_LEGS, "legs"), [], [])
    notes = [f"They are factors on these travel times: {lessons.log.travel_source}."]
    if abs(np.log(hours.short_to_long)) > _NOTABLE:
        notes.append(
            f"Against those, short legs take {hours.short_to_long:.1f} times as long as long legs "
            "do. The factors allow for that, but only better travel times can mend it."
        )
    notes += ["They would replace your own table on the Data page."] * lessons.changes_hours
    verdict = _errors("a leg", lessons.driving) + _no_gain(lessons.changes_hours)
    return Section(title, verdict, _hour_rows(hours), notes)


def _hour_rows(hours: Hours) -> list[dict[str, str]]:
    rows = []
    for days, factors, legs in zip(_TABLES, hours.factors, hours.legs, strict=False):
        table = {"Days": days} if len(hours.factors) > 1 else {}
        for hour in np.flatnonzero(legs):
            span, count = f"{hour:02}:00-{hour + 1:02}:00", f"{legs[hour]:,.0f}"
            rows.append(table | {"Hour": span, "Factor": f"{factors[hour]:.2f}", "Legs": count})
        for factor in factors[legs == 0][:1]:
            rows.append(table | {"Hour": "Any other", "Factor": f"{factor:.2f}", "Legs": "too few"})
    return rows


def stays_section(lessons: Lessons, most: int) -> Section:
    title, stays = "Time at the stop", lessons.stays
    if not (stays and lessons.staying):
        return Section(title, _too_little(LEAST_STAYS, "timed stops"), [], [])
    verdict = f"A stop takes {_minutes(stays.mean)} on average. "
    if not stays.customers:
        need = f"a number that is his from day to day, and {LEAST_VISITS} timed visits"
        return Section(
            title, f"{verdict}No customer gets a time of his own: that needs {need}.", [], []
        )
    verdict += _errors("a stop", lessons.staying) + _no_gain(lessons.changes_stays)
    by_change = sorted(
        stays.customers.values(), key=lambda c: -abs(c.seconds - (c.planned or stays.mean))
    )
    notes = [f"And {counted(len(by_change) - most, 'customer')} more."] * (len(by_change) > most)
    if any(stay.planned is None for stay in lessons.seen.stays):
        notes.append("Where the planned time is not known, the average stands for it.")
    notes.append(
        "They are for the list of customers, which fills in what a day's file leaves blank."
    )
    return Section(title, verdict, list(map(_customer_row, by_change[:most])), notes)


def _customer_row(customer: CustomerTime) -> dict[str, str]:
    return {
        "Customer": f"{customer.who.number} {customer.who.name}".strip(),
        "Planned": "" if customer.planned is None else _minutes(customer.planned),
        "Learnt": _minutes(customer.seconds),
        "Visits": f"{customer.visits:,}",
    }


def spreads_section(lessons: Lessons) -> Section:
    title, before, after = "Spreads", lessons.spreads_before, lessons.spreads
    if not after:
        return Section(title, "Too little to go on.", [], [])
    parts = (
        ("A whole day's driving", before.day, after.day, lessons.driving),
        ("One leg", before.leg, after.leg, lessons.driving),
        ("One stop", before.service, after.service, lessons.staying),
    )
    rows = [
        {"What varies": what, "Now": f"±{old:.0%}", "Learnt": f"±{new:.0%}" if trial else "too few"}
        for what, old, new, trial in parts
    ]
    verdict = "How far times stray from the plan, on days that were not learnt from."
    return Section(
        title, verdict, rows, ["Late stops to expect and customers' windows rest on them."]
    )


def _errors(what: str, trial: Trial) -> str:
    before, after = map(_minutes, trial.errors)
    return f"On days that were not learnt from, the error of {what} goes from {before} to {after}."


def _no_gain(changes: bool) -> str:
    return "" if changes else " That is no clear gain, so they stay as they are."


def _too_little(least: int, what: str) -> str:
    return f"Too little to go on: it takes {least} {what} on at least {LEAST_DAYS} days."


def _minutes(seconds: float) -> str:
    return f"{number_text(seconds / 60, 1)} min"
