"""The Compare tab: the chosen plan beside another, and other runs' fronts on the chart."""

from datetime import timedelta, timezone

import streamlit as st

from vrpce._model.measures import FleetMeasure
from vrpce._planning.week import PlannedWeek
from vrpce._runs.live_runs import Run, live_runs
from vrpce._storage.instance_file import fingerprint
from vrpce._ui.map_panel import show_map
from vrpce._ui.memory import remembered
from vrpce._ui.plan.holding import replayed
from vrpce._ui.plan.view import PlanView
from vrpce._views.tables.comparison import Named, chance_changes, lateness_changes, value_changes
from vrpce._views.tables.plan_tables import Rows, html_table
from vrpce._views.tables.week_tables import other_days, week_table

_CHOSEN = "The chosen plan"
_SIDES = ("one", "other")


def overlaid_runs(run: Run) -> dict[str, str]:
    """The ids of the runs that the user has laid over this one, by their name in the legend."""
    picked = st.session_state.get(f"overlay {run.id}", [])
    return {st.session_state["run names"][run_id]: run_id for run_id in picked}


def show_comparison(view: PlanView) -> None:
    plans = {_CHOSEN: view.plan, **view.named}
    pins = [name for name in plans if name.startswith("Pin ")]
    rivals = [name for name, plan in plans.items() if plan != view.plan]
    # Two pins are there to be compared. Otherwise, the chosen plan meets its first rival.
    start = pins[:2] if len(pins) > 1 else [_CHOSEN, (rivals or [_CHOSEN])[0]]
    *boxes, overlay = st.columns([1, 1, 2])
    with overlay:
        _overlay_field(view.run)
    names = [
        box.selectbox(label, list(plans), list(plans).index(name), key=f"{label} {view.run.id}")
        for box, label, name in zip(boxes, ("Compare", "With"), start, strict=True)
    ]
    first, second = ((name, plans[name]) for name in names)
    if first[1] == second[1]:
        st.caption("These are one and the same plan. Pick or pin another to compare them.")
        return

    (_compare_weeks if view.notation.instance.week else _compare_days)(view, first, second)


def _compare_weeks(view: PlanView, first: Named, second: Named) -> None:
    """As they were planned, without later changes to their days."""
    values, customers = st.container(key="changes").columns([4, 3])
    values.html(html_table(value_changes(view.notation, view.choice.measures, first, second)))
    weeks = {name: PlannedWeek(view.notation.instance, plan) for name, plan in (first, second)}
    with customers:
        _show_customers(remembered("other days", other_days, weeks), "No customer's days change.")
    columns = st.container(key="maps").columns(2)
    for column, (name, week) in zip(columns, weeks.items(), strict=True):
        column.markdown(f"**{name}**")
        column.html(week_table(week))


def _show_customers(changed: Rows, if_none: str) -> None:
    with st.container(height=230 if len(changed) > 8 else "content", border=False):
        if changed:
            st.html(html_table(changed))
        else:
            st.caption(if_none)


def _compare_days(view: PlanView, first: Named, second: Named) -> None:
    values, customers = st.container(key="changes").columns([4, 3])
    held = {
        name: replayed(view, plan, side)
        for side, (name, plan) in zip(_SIDES, (first, second), strict=True)
    }
    # The replay's own row has the late stops to expect, in whichever traffic is chosen.
    measures = [z for z in view.choice.measures if z is not FleetMeasure.EXPECTED_LATE]
    rows = value_changes(view.notation, measures, first, second)
    values.html(html_table(rows + chance_changes(held)))
    changed = remembered("lateness changes", lateness_changes, view.notation, first, second)
    with customers:
        _show_customers(changed, "No customer's lateness changes.")
    columns = st.container(key="maps").columns(2)
    for column, (name, plan), key in zip(columns, (first, second), _SIDES, strict=True):
        with column:
            st.markdown(f"**{name}**")
            show_map(
                view.notation,
                plan,
                f"{key}-map",
                held[name],
                roads=not view.run.live,
                areas=view.areas,
            )


def _overlay_field(run: Run) -> None:
    same_stops = remembered("fingerprint", fingerprint, run.result.instance)
    others = [other for other in live_runs().saved(same_stops) if other.id != run.id]
    # A name is given once, so that the list stands still while another run goes on.
    names = st.session_state.setdefault("run names", {})
    zone = timezone(-timedelta(minutes=st.context.timezone_offset or 0))
    for other in reversed(others):
        name = f"{other.created.astimezone(zone):%d %b %H:%M:%S}, {other.method}"
        name += f", {other.title.removeprefix(f'{other.instance_name}: ')}"
        if other.id not in names:
            names[other.id] = f"{name} ({other.id[:4]})" if name in names.values() else name
    st.multiselect(
        "Show other runs of these deliveries on the chart",
        [other.id for other in others],
        format_func=names.__getitem__,
        key=f"overlay {run.id}",
        placeholder="Choose runs" if others else "There is no other run yet",
        persist_state="session",
    )
