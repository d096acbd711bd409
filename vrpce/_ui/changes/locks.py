"""Locking stops and routes of the chosen plan, and searching again around them."""

from dataclasses import replace
from typing import Any

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.result import PendingLocks, Result
from vrpce._model.units import counted, listed
from vrpce._planning.by_hand.locks import lock, under_locks
from vrpce._planning.replanning.pending_locks import (
    locked_routes_in,
    locked_stops_in,
    pending_locks,
)
from vrpce._runs.live_runs import live_runs
from vrpce._ui.changes.follow_up import follow_up
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.view import PlanView

_ICON = ":material/lock:"


def lock_stop_button(view: PlanView, stop: str | None, vehicle: str | None) -> None:
    st.button(
        f"Lock to {as_text(_name(view, vehicle))}" if vehicle else "Lock",
        key="lock-stop",
        icon=_ICON,
        disabled=not vehicle
        or locked_stops_in(view.run.result, view.plan).get(stop or "") == vehicle,
        on_click=_set,
        args=[view, {stop: vehicle}, {}],
    )


def lock_route_button(view: PlanView, vehicle: str) -> None:
    st.button(
        "Lock its route",
        icon=_ICON,
        disabled=vehicle in pending_locks(view.run.result).routes,
        on_click=_set,
        args=[view, {}, {vehicle: True}],
    )


def show_locks(view: PlanView) -> None:
    """A vehicle that was taken off the road stays in."""
    result, instance = view.run.result, view.notation.instance
    stops, routes = locked_stops_in(result, view.plan), locked_routes_in(result, view.plan)
    if not (stops or routes or instance.locks or instance.locked_routes):
        return
    locked = remembered("locked", _locked, view.plan, stops, routes)
    with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center", key="locks"):
        pressed = st.button(
            "Search around the locks" if stops or routes else "Search with no locks",
            type="primary",
            disabled=isinstance(locked, str),
        )
        for number, (stop, vehicle) in enumerate(stops.items()):
            label = f"{view.notation.stop(instance.row(stop))} on {_name(view, vehicle)}"
            _chip(label, f"stop-{number}", [view, {stop: None}, {}])
        for number, vehicle in enumerate(routes):
            name, is_own = _name(view, vehicle), vehicle in pending_locks(result).routes
            label = f"Route of {name}" if vehicle in view.plan.vehicles else f"{name} stays in"
            _chip(label, f"route-{number}", [view, {}, {vehicle: False}] if is_own else None)
    if isinstance(locked, str):
        show_error(locked)
    elif pressed:
        counts = {"stop": len(locked.locks), "route": len(routes)}
        parts = [counted(number, noun) for noun, number in counts.items() if number]
        held = f"{listed(parts)} locked" if parts else "Unlocked"
        start = under_locks(result, locked, [view.plan])
        follow_up(view.run, start, held, "with locks" if parts else "unlocked")


def _set(view: PlanView, stops: dict[str, str | None], routes: dict[str, bool]) -> None:
    """None and False unlock."""

    def changed(result: Result) -> PendingLocks:
        locks = pending_locks(result)
        every = dict.fromkeys(locks.routes, True) | routes
        return replace(
            locks,
            stops={stop: vehicle for stop, vehicle in {**locks.stops, **stops}.items() if vehicle},
            routes=tuple(vehicle for vehicle, is_locked in every.items() if is_locked),
        )

    try:
        live_runs().set_locks(view.run.id, changed)
    except InputError as error:
        selection().refusal = as_text(str(error))


def _locked(plan: Plan, stops: dict[str, str], routes: list[str]) -> Instance | str:
    """Or else why these locks cannot hold."""
    try:
        return lock(plan, stops=stops, routes=routes)
    except InputError as error:
        lines = (line.removeprefix(f"{plan._instance.name}: ") for line in str(error).splitlines())
        return "\n".join(line[0].upper() + line[1:] for line in lines)


def _chip(label: str, key: str, unlocking: list[Any] | None) -> None:
    """`unlocking` has the arguments of `_set`."""
    st.button(
        f"{as_text(label)}{' ✕' * bool(unlocking)}",
        key=f"unlock-{key}",
        icon=_ICON,
        help="Unlock" if unlocking else "Undo, or move a stop to it, to bring it back.",
        disabled=not unlocking,
        on_click=_set,
        args=unlocking,
    )


def _name(view: PlanView, vehicle: str) -> str:
    return view.notation.vehicle(vehicle_number(view.notation.instance, vehicle))
