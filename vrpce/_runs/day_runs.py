"""A day of a week's plan as a run. Until it is changed, it is derived from the week and not saved.

Its id names the week's run, the plan and the day. The runs that follow from it begin with that id.
"""

import re
import secrets
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from vrpce._model.plan import Plan, plan_key
from vrpce._model.result import on_paper
from vrpce._model.week import DAYS
from vrpce._planning.week import PlannedWeek, day_plans, day_result, day_title
from vrpce._storage.run import Run
from vrpce._storage.store import RECENT, NoSuchRunError

_ID = re.compile(rf"([0-9a-f]+)-([0-9a-f]+)-({'|'.join(DAYS)})(-[0-9a-f]+)?")


class WeekDay(NamedTuple):
    week_run: str
    plan_key: str
    day: str

    @property
    def run_id(self) -> str:
        return "-".join(self)


def week_day_of(run_id: str) -> WeekDay | None:
    """The day that this run is, or follows from."""
    found = _ID.fullmatch(run_id)
    return WeekDay(found[1], found[2], found[3]) if found else None


def new_run_id(follows: str) -> str:
    day = week_day_of(follows)
    return f"{day.run_id}-{secrets.token_hex(6)}" if day else secrets.token_hex(6)


def kept_plan(week: Run, key: str) -> Plan | None:
    kept = (*week.result.plans, *(pin.plan for pin in week.shortlist), on_paper(week.result))
    return next((plan for plan in kept if plan and plan_key(plan) == key), None)


class OpenedDay(NamedTuple):
    run: Run
    week_run: str
    week_plan: Plan


class OpenedDays:
    """The latest stay in memory, as their week's plan may leave its front meanwhile."""

    def __init__(self, saved_run: Callable[[str], Run]) -> None:
        self._saved_run = saved_run
        self._latest: dict[str, OpenedDay] = {}
        self._lock = threading.Lock()

    def open(self, week: Run, plan: Plan, day: str, changed: Mapping[str, Plan] = {}) -> OpenedDay:
        """`changed` has the plans that took the place of other days."""
        instance, run_id = week.result.instance, WeekDay(week.id, plan_key(plan), day).run_id
        plan = replace(plan, _instance=instance)  # its own may be from before an erasure
        result = day_result(week.result, PlannedWeek(instance, plan, changed), day)
        title = f"{instance.name}: {day_title(instance, day)}"
        run = Run(id=run_id, title=title, created=week.created, result=result)
        with self._lock:
            opened = self._latest.get(run_id)
            if not opened or opened.run.result.instance.vehicles != result.instance.vehicles:
                opened = self._latest[run_id] = OpenedDay(run, week.id, plan)
            if len(self._latest) > RECENT:
                del self._latest[next(iter(self._latest))]
        return opened

    def forget(self, week_run: str) -> None:
        with self._lock:
            self._latest = {i: day for i, day in self._latest.items() if day.week_run != week_run}

    def find(self, run_id: str) -> OpenedDay | None:
        """Raises `NoSuchRunError` for a day whose week or plan is gone."""
        day = week_day_of(run_id)
        if not day or day.run_id != run_id:
            return None
        week = self._saved_run(day.week_run)
        if opened := self._latest.get(run_id):
            return opened
        plan = kept_plan(week, day.plan_key) if week.result.instance.week else None
        if not plan or day.day not in day_plans(plan):
            raise NoSuchRunError(
                f"That day is not among the plans of {week.title}: a longer search may have found "
                "better ones. Open the week from the Runs page."
            )
        return self.open(week, plan, day.day)
