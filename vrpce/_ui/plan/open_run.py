"""Which run and plan this browser tab has open. The address says the same, so a reload finds them.

A page switch drops the address's parameters, and the session then puts them back.
"""

import math
import time
from collections import deque
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import Plan, plan_key
from vrpce._readers.catalogue import revision
from vrpce._runs.changed_days import plans_worked_on
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import show_error
from vrpce._ui.plan.linked_plans import keep_linked, linked_plan

_ADDRESS_LAG = 2  # seconds for which a browser may still send the address that it had


@dataclass
class Selection:
    run_id: str
    revision: int  # of the saved instance, when the run was opened
    plan: Plan | None = None  # the one that the user picked
    suggestion: str | None = None  # or the one that is followed as the front changes
    whole_front: bool = False  # whether the chart also has the plans that nobody would drive
    linked: str | None = None  # the key of the plan that a link asks for
    in_address: str | None = None  # the key that was last written to the address
    written: float = -math.inf  # when that was
    refusal: str | None = None  # why the last click could not be obeyed
    # A click can arrive after its plan has left the front, so the last few screens are kept.
    on_screen: deque[Mapping[str, Plan]] = field(default_factory=lambda: deque(maxlen=8))

    def pick(self, key: str) -> bool:
        """Choose the plan of this key. Returns whether there is one."""
        shown = (plans[key] for plans in self.on_screen if key in plans)
        if plan := next(shown, None) or linked_plan(self.run_id, key):
            self.choose(plan)
        return plan is not None

    def choose(self, plan: Plan) -> None:
        self.plan, self.suggestion = plan, None

    def follow(self, suggestion: str | None) -> None:
        self.plan, self.suggestion = None, suggestion

    def read_address(self) -> None:
        """Note a link, or the Back button. An address that only lags must not undo a click."""
        key = st.query_params.get("plan")
        if key != self.in_address and time.monotonic() > self.written + _ADDRESS_LAG:
            self.linked = key

    def write_address(self, plan: Plan | None) -> None:
        key = plan_key(plan) if plan else None
        if plan:
            keep_linked(self.run_id, plan)
        if key == self.in_address == st.query_params.get("plan"):
            return
        self.in_address, self.written = key, time.monotonic()
        if key is None:
            st.query_params.pop("plan", None)
        else:
            st.query_params["plan"] = key


def selection() -> Selection:
    return st.session_state["selection"]


def open_run(run_id: str, instance_name: str) -> None:
    st.session_state["selection"] = Selection(run_id, revision(instance_name))
    st.query_params.from_dict({"run": run_id})


def close_run(instance_name: str) -> None:
    """Back to an instance that has not been run. The run goes on, and stays on the Runs page."""
    st.session_state.pop("selection", None)
    st.query_params.from_dict({"instance": instance_name})


def follow_link() -> Run | None:
    """The run that the address names, or else the one that this session had open."""
    current = st.session_state.get("selection")
    run_id = st.query_params.get("run")
    if not run_id and "instance" in st.query_params:
        st.session_state.pop("selection", None)
        st.session_state["instance"] = st.query_params["instance"]
        return None
    if not run_id and not current:
        return None
    try:
        run = live_runs().get(run_id or selection().run_id)
    except InputError as error:
        if run_id:
            show_error(error)
        st.session_state.pop("selection", None)
        st.query_params.clear()
        return None
    if not current or current.run_id != run.id:
        st.session_state["selection"] = Selection(run.id, revision(run.result.instance.name))
        if run.result.instance.week and "plan" not in st.query_params:
            with suppress(InputError):  # the row of days says so
                selection().plan = next(iter(plans_worked_on(dispatch(), run)), None)
        st.session_state["instance"] = run.result.instance.name
        st.session_state[objectives_key(run.result.instance)] = run.result.objectives
        st.session_state["method"] = run.result.settings.method
    if not run_id:
        st.query_params["run"] = run.id
    selection().read_address()
    return run


def objectives_key(instance: Instance) -> str:
    return f"objectives {instance.name}"
