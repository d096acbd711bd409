"""The chosen plan in five numbers and a few sentences."""

import streamlit as st

from vrpce._model.bounds import lower_bounds
from vrpce._model.objectives import Objective
from vrpce._model.plan import Plan, plan_key
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.open_run import selection
from vrpce._ui.scene import Scene
from vrpce._views import sentences
from vrpce._views.choice import better_plan
from vrpce._views.words import meaning, title


def show_values(scene: Scene) -> None:
    for z in Objective:
        value = scene.notation.value(z, scene.plan.values[z])
        st.metric(title(z), value, help=meaning(z), border=True)


def show_verdict(scene: Scene) -> None:
    notation, choice, plan = scene.notation, scene.choice, scene.plan
    better = _better(scene)
    if better:
        gain = sentences.differences(notation, better, plan, choice.objectives)
        said = [f"Another plan beats it: {gain}."]
    else:
        said = [
            sentences.lone_plan(scene.run.result, plan),
            sentences.price(notation, choice, plan),
            sentences.one_more_vehicle(notation, choice, plan),
        ]
    text = as_text(" ".join([*said, sentences.cost(choice, plan)]))
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key="price"):
        st.markdown(f"**{_name(scene)}.** {text}", width="content")
        if better:
            st.button("Show that plan", type="tertiary", on_click=selection().choose, args=[better])
    bounds = remembered("bounds", lower_bounds, notation.instance)
    if verdict := sentences.limits_verdict(notation, choice, plan):
        st.warning(as_text(verdict))
    elif proofs := " ".join(sentences.proofs(bounds, plan).values()):
        st.caption(f":material/verified: {as_text(proofs)}")


def _name(scene: Scene) -> str:
    if names := [name for name, plan in scene.named.items() if plan == scene.plan]:
        return " · ".join(names)
    key, keys = plan_key(scene.plan), list(scene.choice.plans)
    if key in keys:
        return f"Plan {keys.index(key) + 1:,} of {len(keys):,}"
    return "A best-known plan" if scene.is_shipped else "Your earlier pick"


def _better(scene: Scene) -> Plan | None:
    """A plan that beats one from off the front: the run's own, or else a best-known one."""
    if plan_key(scene.plan) in scene.choice.plans or scene.choice.titles(scene.plan):
        return None
    ours = better_plan(scene.plan, scene.run.result.plans, scene.choice)
    return ours or better_plan(scene.plan, scene.best_known, scene.choice)
