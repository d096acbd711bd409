"""Locking stops and routes of the chosen plan, and searching again around them."""

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, vehicle_number
from vrpce._model.plan import Plan
from vrpce._model.units import counted, listed
from vrpce._planning.by_hand.edit import Edit
from vrpce._planning.by_hand.locks import lock, under_locks
from vrpce._ui.changes.editing import editing
from vrpce._ui.changes.follow_up import as_changed, follow_up
from vrpce._ui.frame import as_text, show_error
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView

_ICON = ":material/lock:"


def lock_stop_button(view: PlanView, stop: str | None, vehicle: str | None) -> None:
    locks = editing(view.run).locked_stops
    st.button(
        f"Lock to {as_text(_name(view, vehicle))}" if vehicle else "Lock",
        key="lock-stop",
        icon=_ICON,
        disabled=not vehicle or stop in locks,
        on_click=locks.update,
        args=[{stop: vehicle}],
    )


def lock_route_button(view: PlanView, vehicle: str) -> None:
    locks = editing(view.run).locked_routes
    st.button(
        "Lock its route",
        icon=_ICON,
        disabled=vehicle in locks,
        on_click=lambda: locks.extend({vehicle} - set(locks)),
    )


def show_locks(view: PlanView, edit: Edit) -> None:
    """A vehicle that was taken off the road stays in."""
    state, instance = editing(view.run), view.notation.instance
    routes = list(dict.fromkeys((*state.locked_routes, *edit.off_road)))
    if not (state.locked_stops or routes or instance.locks or instance.locked_routes):
        return
    locked = remembered("locked", _locked, view.plan, dict(state.locked_stops), routes)
    with st.container(horizontal=True, gap="xxsmall", vertical_alignment="center", key="locks"):
        pressed = st.button(
            "Search around the locks" if state.locked_stops or routes else "Search with no locks",
            type="primary",
            disabled=isinstance(locked, str),
        )
        for number, (stop, vehicle) in enumerate(state.locked_stops.items()):
            label = f"{view.notation.stop(instance.row(stop))} on {_name(view, vehicle)}"
            _chip(label, f"stop-{number}", view, stop, None)
        for number, vehicle in enumerate(routes):
            name = _name(view, vehicle)
            label = f"Route of {name}" if vehicle in view.plan.vehicles else f"{name} stays in"
            _chip(label, f"route-{number}", view, None, vehicle)
    if isinstance(locked, str):
        show_error(locked)
    elif pressed:
        counts = {"stop": len(locked.locks), "route": len(routes)}
        parts = [counted(number, noun) for noun, number in counts.items() if number]
        held = f"{listed(parts)} locked" if parts else "Unlocked"
        start = under_locks(view.run.result, as_changed(locked, held), [view.plan])
        follow_up(view.run, start, "with locks" if parts else "unlocked")


def _locked(plan: Plan, stops: dict[str, str], routes: list[str]) -> Instance | str:
    """Or else why these locks cannot hold."""
    try:
        return lock(plan, stops=stops, routes=routes)
    except InputError as error:
        lines = (line.removeprefix(f"{plan._instance.name}: ") for line in str(error).splitlines())
        return "\n".join(line[0].upper() + line[1:] for line in lines)


def _chip(label: str, key: str, view: PlanView, stop: str | None, vehicle: str | None) -> None:
    state = editing(view.run)

    def unlock() -> None:
        state.locked_stops.pop(stop or "", None)
        state.locked_routes = [other for other in state.locked_routes if other != vehicle]

    is_own = stop is not None or vehicle in state.locked_routes
    st.button(
        f"{as_text(label)}{' ✕' * is_own}",
        key=f"unlock-{key}",
        icon=_ICON,
        help="Unlock" if is_own else "Undo to bring it back.",
        disabled=not is_own,
        on_click=unlock,
    )


def _name(view: PlanView, vehicle: str) -> str:
    return view.notation.vehicle(vehicle_number(view.notation.instance, vehicle))
