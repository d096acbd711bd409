"""Will it hold? The chosen plan on many days of varying traffic."""

import streamlit as st

from vrpce._model.plan import Plan
from vrpce._model.replay import TRAFFIC
from vrpce._planning.questions import is_papers
from vrpce._planning.replay import Replay, shared_replay
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.words.replay_words import assumption, risk_heading, risk_table, verdict

TAB = "Will it hold?"

_WORST = 5  # stops


def replayed(view: PlanView, plan: Plan, slot: str = "chosen") -> Replay:
    traffic = st.session_state.get("traffic") or "usual"
    return remembered(f"replay {slot}", shared_replay, view.notation.instance, plan, traffic)


def unasked_replay(view: PlanView) -> Replay | None:
    """For the headline and the map. The paper's problem gets one only under its own tab."""
    if view.notation.instance.week:
        return None
    asked = st.session_state.get("tab") == TAB
    usual = view.is_settled and not is_papers(view.notation.instance, view.choice.objectives)
    return replayed(view, view.plan) if asked or usual else None


def show_holding(view: PlanView) -> None:
    instance = view.notation.instance
    with st.container(horizontal=True, vertical_alignment="center"):
        st.segmented_control(
            "Traffic",
            list(TRAFFIC),
            default="usual",
            format_func=lambda name: f"{name.title()} traffic",
            required=True,
            key="traffic",
            persist_state="session",
            label_visibility="collapsed",
        )
        held = replayed(view, view.plan)
        st.markdown(as_text(verdict(instance, held)), width="stretch")
    if held.at_risk:
        with st.container(horizontal=True, vertical_alignment="center"):
            heading = st.container(width="content")
            whole = len(held.at_risk) > _WORST and st.toggle("Show all", key="all at risk")
        shown = len(held.at_risk) if whole else _WORST
        heading.markdown(risk_heading(held, shown))
        table = risk_table(instance, view.plan, held, shown)
        st.html(html_table([dict(zip(table[0], row, strict=True)) for row in table[1:]]))
    st.caption(assumption(instance, held))
