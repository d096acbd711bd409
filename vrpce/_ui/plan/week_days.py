"""The row of buttons that leads from a week to its days, and back."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, plan_key
from vrpce._model.units import listed
from vrpce._planning.week import day_plans, day_title
from vrpce._runs.changed_days import (
    DaySince,
    as_it_stands,
    days_since,
    sent_from_other_plans,
    week_of,
)
from vrpce._runs.day_runs import week_day_of
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import as_text, go_to_today
from vrpce._ui.plan.linked_plans import linked_plan
from vrpce._views.words.week_words import overworked

_WHOLE_ROW = 4000  # pixels, of which a container takes what there is


def known_days(week: Run, plan: Plan) -> dict[str, DaySince]:
    """The week stays on the screen where the database fails."""
    try:
        return days_since(dispatch(), week.id, plan)
    except InputError as error:
        st.warning(f"Changes to the days cannot be shown. {as_text(str(error))}")
        return {}


def show_way_back(run: Run) -> None:
    """Nothing, unless `run` is a day of a week."""
    found, own = week_of(dispatch(), run.id), week_day_of(run.id)
    if not (found and own):
        return
    week, plan, day = found
    plan = plan or linked_plan(week.id, own.plan_key)
    if plan:
        show_days(week, plan, known_days(week, plan), day)
    elif st.button("Whole week", icon=":material/calendar_view_week:"):
        _go_to(week.id, None)
    with suppress(InputError):  # `known_days` has said so
        if sent := sent_from_other_plans(dispatch(), own):
            _warn(
                f"{listed(sent)} went out from another plan of this week. Days of two plans may "
                "visit a customer too often or not at all, and break the hours a week."
            )


def show_days(week: Run, plan: Plan, since: Mapping[str, DaySince], open_day: str = "") -> None:
    instance, is_barred, now = week.result.instance, week.live, as_it_stands(plan, since)
    if st.button("Whole week", icon=":material/calendar_view_week:", **_look("week", not open_day)):
        _go_to(week.id, plan)
    for day in instance.week:
        known, label = since.get(day), day_title(instance, day)
        if known and (known.sent_day or known.changed):
            label += f" · {'sent out' if known.sent_day else 'changed'}"
        is_idle = day not in day_plans(plan)
        if st.button(label, disabled=is_barred or is_idle, **_look(day, day == open_day)):
            if known:
                _go_to(known.run_id, known.to_open)
            _go_to(live_runs().open_day(week.id, plan, day, now.changed), None)
    if open_day in since and since[open_day].sent_day:
        if st.button("Follow it under Today", type="tertiary", key="day-today"):
            go_to_today(day=since[open_day].sent_day)
    elif is_barred:
        st.caption("The days open when the search has ended.", width="content")
    elif not open_day:
        st.caption("Open a day to edit it or send it out.", width="content")
    if excess := overworked(now):
        _warn(excess)


def _warn(text: str) -> None:
    st.container(width=_WHOLE_ROW).warning(as_text(text))


def _look(name: str, is_open: bool) -> dict[str, Any]:
    return {"key": f"day-{name}", "type": "primary" if is_open else "secondary"}


def _go_to(run_id: str, plan: Plan | None) -> None:
    st.query_params.from_dict({"run": run_id} | ({"plan": plan_key(plan)} if plan else {}))
    st.rerun()
