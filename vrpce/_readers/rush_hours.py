"""A table of rush hours, laid on the clock and the weekday of what was read."""

from collections import defaultdict
from dataclasses import replace
from datetime import UTC, datetime

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.rush_table import (
    WEEKDAYS,
    RushTable,
    differs_by_day,
    rush_hours_of,
    usual_weekday,
)
from vrpce._model.traffic import MAX_RUSH_HOURS, RushHour
from vrpce._model.units import moment
from vrpce._model.week import DAYS
from vrpce._readers.draft import Draft, Findings

_A_YEAR = 365 * 86_400  # a later `Instance.epoch` is a timestamp


def weekday_of(draft: Draft) -> int | None:
    """With Monday as 0. None unless the file says so."""
    return draft.weekday if draft.instance is None else _weekday(draft.instance, draft.weekday)


def draft_with_rush_hours(
    draft: Draft, table: RushTable, said: Findings, weekday: int | None = None
) -> Draft:
    """`said` is what was found in reading the table. `weekday` replaces the file's own."""
    findings, instance = draft.findings.copy(), draft.instance
    findings.take(said)
    if as_week := draft.as_week:

        def with_hours(orders: Instance, found: Findings, counted: bool) -> Instance:
            return _laid_on(draft.place, as_week(orders, found, counted), table, None, found)

        return replace(draft, as_week=with_hours, findings=findings)
    if instance is not None:
        weekday = draft.weekday if weekday is None else weekday
        instance = _laid_on(draft.place, instance, table, weekday, findings)
    return replace(draft, instance=instance, findings=findings)


def with_rush_hours(
    instance: Instance, table: RushTable, said: Findings, weekday: int | None = None
) -> Instance:
    """The same for an instance that is built in or saved. They replace any that it has."""
    said.refuse_problems()
    findings = said.copy()
    instance = _laid_on(instance.name, instance, table, weekday, findings)
    return replace(instance, warnings=(*instance.warnings, *findings.warnings, *findings.notes))


def _weekday(instance: Instance, given: int | None) -> int | None:
    if given is None and instance.epoch > _A_YEAR:
        return datetime.fromtimestamp(instance.epoch, UTC).weekday()
    return given


def _laid_on(
    place: str, instance: Instance, table: RushTable, weekday: int | None, findings: Findings
) -> Instance:
    if not table.spans:
        return replace(instance, rush_hours=(), rush_source="") if instance.rush_hours else instance
    if not instance.metric:
        raise InputError(
            f"{place}: its times are in its own units, and not by the clock, so it can have no "
            "rush hours. Leave them out."
        )
    if instance.opens_at is None:
        findings.warn(
            place, "it has no time of day, so the rush hours count from its start as 0:00."
        )
    elif instance.epoch > _A_YEAR:
        findings.warn(place, "its times are timestamps, so the rush hours are taken to be in UTC.")
    if instance.week:
        return _laid_on_week(place, instance, table, findings)
    if (weekday := _weekday(instance, weekday)) is None:
        weekday = usual_weekday(table.spans)
        if differs_by_day(table.spans):
            findings.warn(
                place,
                f"it is not known which day this is, so the rush hours of a {WEEKDAYS[weekday]} "
                "are assumed. For another, name the day (on the command line: --day Saturday).",
            )
    hours = rush_hours_of(instance, table.spans, weekday)
    source = table.source + f", on a {WEEKDAYS[weekday]}" * differs_by_day(table.spans)
    if not hours:
        findings.note(place, f"none of the rush hours ({source}) falls in its working day.")
    elif len(hours) > MAX_RUSH_HOURS:
        findings.warn(
            place,
            f"only the first {MAX_RUSH_HOURS} rush hours count, which last until "
            f"{moment(instance, hours[MAX_RUSH_HOURS - 1].end)}. Give fewer and longer ones.",
        )
    return replace(instance, rush_hours=hours[:MAX_RUSH_HOURS], rush_source=source * bool(hours))


def _laid_on_week(place: str, week: Instance, table: RushTable, findings: Findings) -> Instance:
    days: dict[RushHour, list[str]] = defaultdict(list)
    for day in week.week:
        for rush in rush_hours_of(week, table.spans, DAYS.index(day)):
            days[rush].append(day)
    hours = [replace(r, days=tuple(on) * (len(on) < len(week.week))) for r, on in days.items()]
    if not hours:
        findings.note(place, f"none of the rush hours ({table.source}) falls in its working days.")
    elif len(hours) > MAX_RUSH_HOURS:
        cause = f"its days have {len(hours)} different rush hours in all."
        findings.problem(place, f"{cause} Give {MAX_RUSH_HOURS} at most, and longer ones.")
        return week
    return replace(week, rush_hours=tuple(hours), rush_source=table.source * bool(hours))
