"""A new run that follows from the open one. The saved data, and that run, stay as they are."""

from dataclasses import replace

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.plan import plan_key
from vrpce._model.result import Result
from vrpce._runs.live_runs import Run, live_runs
from vrpce._ui.frame import show_error
from vrpce._ui.plan.preferences import preferences, set_form
from vrpce._ui.plan.run_status import chosen_seconds

_CHANGED = " (changed)"


def saved_name(instance: Instance) -> str:
    """Of the deliveries that it comes from."""
    return instance.name.removesuffix(_CHANGED)


def follow_up(run: Run, start: Result, news: str, title: str, *, search: bool = True) -> None:
    """Search from `start` with the sidebar's effort, and open that run. A refusal is shown.

    Without `search`, the run opens on the first plan of `start` as it is.
    """
    # Under a name of its own, so that Run in the sidebar keeps to the changes.
    name = saved_name(start.instance)
    earlier = start.instance.description if name != start.instance.name else ""
    instance = replace(
        start.instance, name=name + _CHANGED, description=f"{earlier} {news}.".strip()
    )
    settings = replace(
        start.settings, method="hybrid", seconds=chosen_seconds(instance), loops=None
    )
    plans = tuple(replace(plan, _instance=instance) for plan in start.plans)
    start = replace(start, instance=instance, settings=settings, plans=plans)
    try:
        keep = live_runs().start_from if search else live_runs().add
        run_id = keep(start, f"{name}: {title}", follows=run.id)
    except InputError as error:
        show_error(error)
        return
    set_form("limits", instance.name, preferences().limits.get(run.result.instance.name, {}))
    st.query_params.from_dict({"run": run_id} | ({} if search else {"plan": plan_key(plans[0])}))
    st.rerun()
