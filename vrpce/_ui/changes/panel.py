"""The panel under the map, in which a plan is changed by hand."""

from collections.abc import Callable
from functools import partial
from typing import Any

import streamlit as st

from vrpce._model.instance import customer_rows, roster, served_rows, vehicle_number
from vrpce._model.plan import Plan, vehicle_numbers
from vrpce._model.units import counted
from vrpce._planning.by_hand.edit import Edit, other_orders
from vrpce._planning.by_hand.places import Place
from vrpce._ui.changes.editing import editing, shift, vehicle_of
from vrpce._ui.changes.locks import lock_route_button, lock_stop_button, show_locks
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView

_IN_VIEW = 7  # places; the others are one click away
_LISTED = 60  # places; each button slows the page

_HINT = (
    "Click a stop on the map or in the list, or drag it to another vehicle. In the list, arrows "
    "move about, Enter picks a stop, Shift with an arrow moves it, and Delete leaves it out."
)


def show_panel(view: PlanView) -> None:
    state = editing(view.run)
    if not state.is_open or view.run.live or view.is_shipped:
        return
    edit = state.edit_of(view.run, view.plan)
    with st.container(border=True, gap="xsmall", key="panel"):
        with _row():
            stop = _stop_field(view)
            _stop_buttons(view, stop)
            with st.popover("Vehicle", icon=":material/local_shipping:"):
                _vehicle_menu(view)
            st.space("stretch")
            _history_buttons(view, edit)
        with _row(key="places"):
            if stop:
                _show_places(view, stop)
            else:
                st.caption(_HINT)
        show_locks(view)


def _row(key: str | None = None) -> Any:
    return st.container(horizontal=True, gap="xxsmall", vertical_alignment="center", key=key)


def _step(view: PlanView, label: str, step: Callable[[Edit], object], **look: Any) -> None:
    st.button(label, on_click=editing(view.run).change, args=[view.plan, step], **look)


def _stop_field(view: PlanView) -> str | None:
    state, instance = editing(view.run), view.notation.instance
    rows = sorted(set(customer_rows(instance)) - served_rows(instance))
    stops = {instance.ids[row]: view.notation.stop(row) for row in rows}
    st.session_state["picked stop"] = state.stop if state.stop in stops else None
    return st.selectbox(
        "Stop to change",
        list(stops),
        index=None,
        format_func=stops.__getitem__,
        key="picked stop",
        on_change=lambda: setattr(state, "stop", st.session_state["picked stop"]),
        placeholder="Pick a stop",
        label_visibility="collapsed",
        filter_mode="contains",
        width=250,
    )


def _stop_buttons(view: PlanView, stop: str | None) -> None:
    vehicle = vehicle_of(view.plan, stop) if stop else None
    what: dict[str, Any] = {"stop": stop, "alone": editing(view.run).alone == stop}
    for label, by in (("Earlier", -1), ("Later", 1)):
        _step(view, label, partial(shift, by=by, **what), disabled=not vehicle)
    label, step = (
        ("Put back", Edit.put_back) if stop and not vehicle else ("Leave out", Edit.leave_out)
    )
    _step(view, label, partial(step, **what), disabled=not stop, key="in-or-out")
    lock_stop_button(view, stop, vehicle)


def _vehicle_menu(view: PlanView) -> None:
    notation, used = view.notation, vehicle_numbers(view.plan)
    fleet, stop = roster(notation.instance), editing(view.run).stop
    if not used:
        st.caption("No vehicle has a route.")
        return
    own = vehicle_of(view.plan, stop) if stop else None
    first = view.plan.vehicles.index(own) if own else 0
    number = st.selectbox("Vehicle to change", used, first, notation.vehicle, width=300)
    with _row():
        lock_route_button(view, fleet[number].id)
        _step(view, "Take off the road", partial(Edit.take_off, vehicle=fleet[number].id))
    others = sorted(set(range(len(fleet))) - {number}, key=lambda n: (n not in used, n))
    if others:
        other = st.selectbox("Swap its route with", others, 0, notation.vehicle, width=300)
        _step(view, "Swap", partial(Edit.swap, vehicle=fleet[number].id, other=fleet[other].id))


def _history_buttons(view: PlanView, edit: Edit) -> None:
    for label, step, words, keys in (
        ("Undo", Edit.undo, edit.steps[-1:], "Ctrl+Z"),
        ("Redo", Edit.redo, edit.undone[:1], "Ctrl+Y"),
    ):
        tip = as_text(words[0]) if words else None
        _step(view, label, step, key=label, help=tip, shortcut=keys, disabled=not words)


def _show_places(view: PlanView, stop: str) -> None:
    state = editing(view.run)
    alone = state.alone == stop
    if others := other_orders(view.plan, stop):
        st.session_state["alone"] = alone
        st.toggle(
            "This order only",
            key="alone",
            on_change=lambda: setattr(state, "alone", None if alone else stop),
            help=f"Otherwise it takes along the customer's {counted(others, 'other order')}.",
        )
    edit = state.edit_of(view.run, view.plan)
    places = remembered("places", _places, view.plan, stop, alone, edit)
    for place in places[:_IN_VIEW]:
        _place_button(view, stop, place)
    if rest := places[_IN_VIEW:_LISTED]:
        with st.popover(f"{len(rest)} more", type="tertiary"), st.container(gap="xxsmall"):
            for place in rest:
                _place_button(view, stop, place)
            if unlisted := len(places[_LISTED:]):
                st.caption(f"No better place is on the other {counted(unlisted, 'vehicle')}.")


def _places(_plan: Plan, stop: str, alone: bool, edit: Edit) -> list[Place]:
    return edit.places(stop, alone=alone)


def _place_button(view: PlanView, stop: str, place: Place) -> None:
    name = view.notation.vehicle(vehicle_number(view.notation.instance, place.vehicle))
    _step(
        view,
        f"**{as_text(name)}**: {as_text(place.price(view.notation.money))}",
        partial(Edit.move, stop=stop, vehicle=place.vehicle, alone=editing(view.run).alone == stop),
        key=f"{'barred' if place.fault else 'place'}-{place._number}",
        icon=":material/block:" if place.fault else None,
        disabled=place.is_present,
    )
