"""The one action for a day that has changed: say what is new, and get plans that disturb little."""

from collections.abc import Iterable
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, customer_rows, roster, served_rows
from vrpce._model.measures import FleetMeasure
from vrpce._model.objectives import MAX_OBJECTIVES
from vrpce._model.plan import schedules, vehicle_numbers
from vrpce._model.result import Result
from vrpce._model.units import counted, listed, moment
from vrpce._planning.replanning.replan import replan, time_of
from vrpce._readers.added_orders import with_order
from vrpce._readers.catalogue import entries, load_named
from vrpce._ui.changes.follow_up import as_changed, follow_up
from vrpce._ui.changes.order_form import order_fields
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.plan.view import PlanView
from vrpce._views.words.notation import Notation


def open_plan_again(view: PlanView) -> None:
    st.session_state["new orders"] = 0
    _dialog(view)


@st.dialog("Plan again from this plan", width="medium")
def _dialog(view: PlanView) -> None:
    try:
        start = _fields(view)
    except InputError as error:
        show_error(error)
        return
    if start:
        now = start.instance.now
        at = "" if now is None else f" at {moment(start.instance, now)}"
        follow_up(view.run, start, f"planned again{at}")


def _fields(view: PlanView) -> Result | None:
    """The start of the new run, once the button is pressed."""
    old = view.notation.instance
    with st.container(horizontal=True):
        typed = _time_field(old)
        instance = _deliveries_field(old)
    notation, now = Notation(instance), time_of(instance, typed, "The time") if typed else None
    visits = [v for route in schedules(old, view.plan) for v in route.visits if v.row >= old.depots]
    over = {old.ids[v.row] for v in visits if now is not None and v.start < now}
    if now is not None:
        st.caption(f"By the schedule, {len(over):,} of {len(visits):,} stops are done.")
    used = vehicle_numbers(view.plan) if instance is old else []
    numbers = sorted(range(len(roster(instance))), key=lambda number: number not in used)
    fleet = {roster(instance)[number].id: notation.vehicle(number) for number in numbers}
    fleet = {v: name for v, name in fleet.items() if not (v in old.past and old.past[v].broken)}
    broken = _several("Broken vehicles", fleet)
    cancelled = _several("Cancelled orders", _stops(instance, customer_rows(instance)))
    orders = [order_fields(instance, number) for number in range(st.session_state["new orders"])]
    with st.container(horizontal=True):
        st.button("Add an order", icon=":material/add:", on_click=_count_orders, args=[1])
        if orders:
            st.button("Remove the last", type="tertiary", on_click=_count_orders, args=[-1])
    corrections = _corrections(old, [visit.row for visit in visits], over, fleet) if typed else {}
    if not st.button("Find new plans", type="primary"):
        return None
    for order in orders:
        instance = with_order(instance, order())
    # When a van is lost, a plan for most of the orders is better than none.
    instance = instance.with_rules(allow_unserved=True)
    day = replan(instance, view.plan, now=now, broken=broken, cancelled=cancelled, **corrections)
    news = [f"{listed([fleet[vehicle] for vehicle in broken])} broken"] if broken else []
    news += [f"{counted(len(orders), 'order')} added"] if orders else []
    news += [f"{len(cancelled):,} cancelled"] if cancelled else []
    what = "Planned again" + ("" if now is None else f" at {moment(day, now)}")
    aims = [z for z in view.run.result.objectives if z is not FleetMeasure.CHANGES]
    return Result(
        instance=as_changed(day, f"{what}: {', '.join(news)}" if news else what),
        objectives=(*aims[: MAX_OBJECTIVES - 1], FleetMeasure.CHANGES),
        settings=view.run.result.settings,
        plans=(),
    )


def _time_field(instance: Instance) -> str:
    since = "" if instance.now is None else moment(instance, instance.now).partition(" ")[0]
    example = "10:30" if instance.opens_at is not None else "2:30" if instance.metric else "120"
    typed = st.text_input(
        "The time now",
        since.replace(",", ""),
        placeholder=f"Such as {example}; empty if nobody has left",
        help="What has happened by then stays as it is. Each vehicle goes on from where it is.",
    )
    return typed.strip() or since.replace(",", "")


def _deliveries_field(old: Instance) -> Instance:
    """Saved deliveries may take the place of the plan's own, as today's do of yesterday's."""
    saved = [entry.name for entry in entries() if entry.kind == "saved"]
    if not saved:
        return old
    name = st.selectbox(
        "Orders and vehicles",
        saved,
        index=None,
        placeholder="Those of this plan",
        help="Or others that you saved on the Data page. They are matched by id.",
    )
    if not name:
        return old
    return load_named(name).with_rules(max_late=old.max_late, departure=old.departure)


def _corrections(
    old: Instance, rows: list[int], over: set[str], fleet: dict[str, str]
) -> dict[str, Any]:
    stops, unit = _stops(old, rows), 60 if old.metric else 1
    with st.expander("The day is not on schedule"):
        late = _several("Delayed vehicles", fleet)
        delays = {
            vehicle: unit
            * st.number_input(
                f"Delay of {as_text(fleet[vehicle])}{' (min)' * old.metric}", 0, 10**6, 15, 5
            )
            for vehicle in late
        }
        return {
            "delays": delays,
            "not_done": _several("Not done yet", {i: s for i, s in stops.items() if i in over}),
            "done": _several("Done already", {i: s for i, s in stops.items() if i not in over}),
        }


def _stops(instance: Instance, rows: Iterable[int]) -> dict[str, str]:
    """By id, without those that an earlier plan has frozen."""
    frozen = served_rows(instance)
    return {instance.ids[row]: Notation(instance).stop(row) for row in rows if row not in frozen}


def _several(label: str, names: dict[str, str]) -> list[str]:
    return st.multiselect(
        label,
        list(names),
        format_func=names.__getitem__,
        key=f"again {label}",
        placeholder="None",
        filter_mode="contains",
    )


def _count_orders(more: int) -> None:
    st.session_state["new orders"] = max(0, st.session_state["new orders"] + more)
