"""What has become of a week's days: edits, later runs, and the routes that were sent out."""

from collections.abc import Mapping
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, plan_key
from vrpce._model.week import Days, in_order
from vrpce._planning.carry_over import named_routes
from vrpce._planning.week import PlannedWeek, day_plans
from vrpce._runs.day_runs import WeekDay, kept_plan, week_day_of
from vrpce._runs.dispatch import Dispatch
from vrpce._storage.run import Run


class DaySince(NamedTuple):
    run_id: str  # the latest of the day
    to_open: Plan | None  # of that run, if it has plans by now
    changed: Plan | None  # the day's routes, unless they are the week's
    sent_day: str  # its id under Today, if it was sent out


def days_since(office: Dispatch, week_run: str, plan: Plan) -> dict[str, DaySince]:
    """Of the days of this plan that have a saved run.

    A day's routes are those that were sent out. Until then they are its latest run's last edit, or
    else that run's recommended plan.
    """
    latest: dict[WeekDay, str] = {}
    for run in office.runs.saved():
        own = week_day_of(run.id)
        if own and own[:2] == (week_run, plan_key(plan)) and run.state != "failed":
            latest.setdefault(own, run.id)
    sent = _sent_days(office) if latest else {}
    found = {}
    for day, planned in day_plans(plan).items():
        if run_id := latest.get(key := WeekDay(week_run, plan_key(plan), day)):
            found[day] = _since(office, office.runs.get(run_id), planned, sent.get(key, ""))
    return found


def as_it_stands(plan: Plan, since: Mapping[str, DaySince]) -> PlannedWeek:
    changed = {day: known.changed for day, known in since.items() if known.changed}
    return PlannedWeek(plan._instance, plan, changed)


def _sent_days(office: Dispatch) -> dict[WeekDay | None, str]:
    out = (facts for facts in reversed(office.days()) if facts.edition)
    return {week_day_of(run_id): facts.id for facts in out for run_id in facts.runs}


def _since(office: Dispatch, run: Run, planned: Plan, sent_day: str) -> DaySince:
    result, sent = run.result, office.day(sent_day).plan if sent_day else None
    to_open = None
    if result.edited:
        to_open = result.edited[-1].plan
    elif result.plans:
        to_open = (sent and kept_plan(run, plan_key(sent))) or result.recommended
    driven = sent or to_open or planned
    is_same = (named_routes(driven), driven.unserved) == (named_routes(planned), planned.unserved)
    return DaySince(run.id, to_open, None if is_same else driven, sent_day)


def plans_worked_on(office: Dispatch, week: Run) -> list[Plan]:
    """Those of a week that have a day which was changed or sent out, the latest first."""
    days = filter(None, (week_day_of(run.id) for run in office.runs.saved()))
    keys = dict.fromkeys(day.plan_key for day in days if day.week_run == week.id)
    plans = filter(None, (kept_plan(week, key) for key in keys))
    return [
        plan
        for plan in plans
        if any(day.changed or day.sent_day for day in days_since(office, week.id, plan).values())
    ]


def sent_from_other_plans(office: Dispatch, own: WeekDay) -> Days:
    """The days of its week that went out as another plan has them."""
    sent = (day for day in _sent_days(office) if day and day.week_run == own.week_run)
    return in_order(day.day for day in sent if day.plan_key != own.plan_key)


def week_of(office: Dispatch, run_id: str) -> tuple[Run, Plan | None, str] | None:
    """For a run of a week's day: the week unless it was deleted, its plan if kept, and the day."""
    if not (day := week_day_of(run_id)):
        return None
    try:
        week = office.runs.get(day.week_run)
    except InputError:
        return None
    return week, kept_plan(week, day.plan_key), day.day
