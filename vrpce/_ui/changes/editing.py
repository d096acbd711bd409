"""This browser tab's changes by hand. Each step is saved with the run, and chosen."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import streamlit as st

from vrpce._model.edited import Edited
from vrpce._model.errors import InputError
from vrpce._model.instance import done_rows, roster
from vrpce._model.plan import Plan
from vrpce._planning.by_hand.edit import Edit
from vrpce._planning.replanning.pending_locks import after_step, off_road_in, vehicles_of_stops
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import as_text
from vrpce._ui.plan.open_run import selection

Command = dict[str, Any]  # from the map or the route list; see assets/commands.js


@dataclass
class Editing:
    run_id: str
    is_open: bool = False
    stop: str | None = None  # the one that is picked
    alone: str | None = None  # a stop that is to move without the customer's other orders
    obeyed: float = 0  # the number of the browser's latest command
    _edits: dict[Plan, tuple[Edit, Plan]] = field(default_factory=dict)  # with the first origin

    def edit_of(self, run: Run, plan: Plan) -> Edit:
        """The steps that led to `plan`, if this tab took them."""
        if plan not in self._edits:
            origin = next((e.origin for e in run.result.edited if e.plan == plan), plan)
            edit = Edit(plan)
            for vehicle in off_road_in(run.result, plan):  # as before a reload
                edit.take_off(vehicle)
            self._edits[plan] = (edit, origin)
        return self._edits[plan][0]

    def change(self, shown: Plan, step: Callable[[Edit], object]) -> None:
        """For callbacks. `shown` was the chosen plan at the last drawing."""
        before = selection().plan or shown
        try:
            edit = self.edit_of(live_runs().get(self.run_id), before)
            origin = self._edits[before][1]
            step(edit)
            del self._edits[before]
            if edit.plan != before:
                new = None if edit.plan == origin else Edited(edit.plan, origin)
                live_runs().keep_edit(self.run_id, None if before == origin else before, new)
            keep = partial(after_step, before=before, after=edit.plan, off_road=edit.off_road)
            live_runs().set_locks(self.run_id, keep)
        except InputError as error:
            selection().refusal = as_text(str(error))
            return
        self._edits[edit.plan] = (edit, origin)
        selection().choose(edit.plan)

    def discard(self, edited: Edited) -> None:
        try:
            live_runs().keep_edit(self.run_id, edited.plan, None)
        except InputError as error:
            selection().refusal = as_text(str(error))
        else:
            self._edits.pop(edited.plan, None)
            selection().choose(edited.origin)

    def obey(self, shown: Plan, commands: list[Command]) -> None:
        for command in commands:
            if command["number"] > self.obeyed:
                self.obeyed, self.is_open = command["number"], True
                self.stop = shown._instance.ids[command["row"]]
                if command["do"] != "pick":
                    alone = self.alone == self.stop
                    self.change(shown, partial(_carry_out, command=command, alone=alone))


def editing(run: Run) -> Editing:
    state = st.session_state.get("editing")
    if not state or state.run_id != run.id:
        state = st.session_state["editing"] = Editing(run.id)
    return state


def discard_button(run: Run, edited: Edited) -> None:
    with st.popover("Discard", type="tertiary"):
        st.markdown("Discard this edit? It cannot be brought back.")
        st.button("Discard the edit", type="primary", on_click=editing(run).discard, args=[edited])


def vehicle_of(plan: Plan, stop: str) -> str | None:
    return vehicles_of_stops(plan).get(stop)


def shift(edit: Edit, stop: str, by: int, alone: bool = False) -> None:
    """So many places later in its route, as far as that goes; or further, to pass a whole call."""
    plan = edit.plan
    if vehicle := vehicle_of(plan, stop):
        route, past = plan.routes[plan.vehicles.index(vehicle)], plan._instance.past.get(vehicle)
        first, last = len(past.visits) if past else 0, len(route) - 1
        position = min(max(route.index(stop) + by, first), last)
        while edit.plan == plan and first <= position <= last:
            edit.move(stop, vehicle, position, alone=alone)
            position += 1 if by > 0 else -1


def _carry_out(edit: Edit, command: Command, alone: bool) -> None:
    instance = edit.plan._instance
    stop = instance.ids[command["row"]]
    if command["do"] == "leave out":
        edit.leave_out(stop, alone=alone)
    elif command["do"] == "shift":
        shift(edit, stop, command["by"], alone)
    else:
        number, position = command["vehicle"], None
        vehicle = roster(instance)[number].id
        if "before" in command:  # a stop's row, or null for the end
            routes = dict(zip(edit.plan.vehicles, edit.plan.routes, strict=True))
            rows = [instance.row(other) for other in routes.get(vehicle, ()) if other != stop]
            position = rows.index(command["before"]) if command["before"] in rows else len(rows)
            position = max(position, len(done_rows(instance, number)))
        edit.move(stop, vehicle, position, alone=alone)
