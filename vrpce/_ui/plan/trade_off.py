"""The sidebar's question: what to trade off."""

import streamlit as st

from vrpce._model.instance import Instance
from vrpce._model.measures import MEASURES, FleetMeasure, Measure, Objective
from vrpce._model.objectives import MAX_OBJECTIVES, PAPER_PAIRS
from vrpce._views.words.instance_words import trade_off
from vrpce._views.words.measure_words import QUESTIONS, is_papers

_MY_OWN = ()


def objective_fields(instance: Instance) -> tuple[Measure, ...]:
    """A fleet and the paper's problem each start on a question of their own."""
    usual = (Objective.DISTANCE, Objective.DELAY) if is_papers(instance) else next(iter(QUESTIONS))
    key = objectives_key(instance)
    current = st.session_state.setdefault(key, usual)
    objectives = st.selectbox(
        "Trade off",
        list(dict.fromkeys((*QUESTIONS, *PAPER_PAIRS, tuple(Objective), _MY_OWN, current))),
        format_func=lambda option: trade_off(option) if option else "My own mix…",
        key=key,
        persist_state="session",
        help="What to keep low. You get a range of plans, from the best on one count to the best "
        "on the other. The six pairs after the first three are the paper's.",
    )
    if objectives:
        return objectives
    mix = st.multiselect(
        "One to five of",
        [z for z in MEASURES if z is not FleetMeasure.CHANGES or instance.baseline],
        default=[Objective.VEHICLES, Objective.DISTANCE, Objective.DELAY],
        format_func=lambda z: z.title,
        max_selections=MAX_OBJECTIVES,
        key="mix",
        persist_state="session",
    )
    return tuple(mix)


def objectives_key(instance: Instance) -> str:
    return f"objectives {instance.name}"
