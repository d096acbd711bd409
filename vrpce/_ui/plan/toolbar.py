"""The row above the chart, whose answers decide what the rest of the screen shows."""

from contextlib import suppress
from typing import Literal

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._model.current import current_plan
from vrpce._model.errors import InputError
from vrpce._model.measures import FleetMeasure, Measure, Objective
from vrpce._model.plan import Plan
from vrpce._model.result import on_paper
from vrpce._planning.choice import RECOMMENDED, Choice, Criteria, first_axes, weigh
from vrpce._planning.questions import possible_measures
from vrpce._runs.live_runs import Run, live_runs
from vrpce._storage.best_known import best_known, paper_plans
from vrpce._ui.changes.editing import editing
from vrpce._ui.changes.plan_again import open_plan_again
from vrpce._ui.memory import remembered
from vrpce._ui.plan.compare import overlaid_runs
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.preferences import limit_fields, preferences, price_fields
from vrpce._ui.plan.shortlist import pin_button
from vrpce._ui.plan.view import PlanView, chosen_plan, steadied
from vrpce._views.charts.front_chart import Backdrop
from vrpce._views.what_if.saving import TODAY
from vrpce._views.words.notation import Notation


def toolbar(run: Run, under_chart: DeltaGenerator) -> PlanView:
    result, instance = run.result, run.result.instance
    suggestions = st.container(width="content")
    notation = Notation(instance, currency=preferences().currency)
    with under_chart:
        axes = _axes_fields(notation, result.objectives)
    switches = st.container(key="switches", horizontal=True, gap="xxsmall", width="content")
    with switches:
        limits = limit_fields(notation, result.objectives)
        prices = price_fields(instance, result.objectives)
    criteria = Criteria(axes, limits, prices, selection().whole_front)
    asked = (instance, result.plans, result.objectives, criteria, on_paper(result))
    choice = steadied(run, remembered("choice", weigh, *asked))

    pins = {pin.letter: pin.plan for pin in run.shortlist}
    papers_axes = [z for z in axes if isinstance(z, Objective)]
    best = remembered("best known", best_known, instance, papers_axes) if papers_axes[1:] else ()
    paper = remembered("paper's plans", paper_plans, instance)
    edited = (plan for pair in result.edited for plan in pair)
    plan = chosen_plan(run, choice, (*pins.values(), *edited, *best, *paper.values()))

    with switches.popover("View", icon=":material/visibility:"):
        show_best = bool(best) and _toggle(
            "Best-known plans", "They come from this project's own searches; none are published."
        )
        show_paper = bool(paper) and _toggle(
            "The paper's plans", "The lettered plans of Hauman and Bekker."
        )
        is_tidy = FleetMeasure.OVERLAP in result.objectives
        areas = FleetMeasure.OVERLAP in possible_measures(instance) and _toggle(
            "Vehicles' areas", "Shades the outline of each vehicle's stops on the map.", on=is_tidy
        )
        raw = instance.metric and _toggle("Raw seconds", "27,720 s rather than 7:42.")
    # A link may name a reference plan while its kind is hidden.
    show_best = show_best or (plan in best and plan not in result.plans)
    show_paper = show_paper or plan in paper.values()
    others = {}
    for name, run_id in overlaid_runs(run).items():
        with suppress(InputError):  # deleted since
            others[name] = live_runs().get(run_id).result.plans
    if today := current_plan(result.instance):
        others[TODAY] = (today,)
    backdrop = Backdrop(
        pins, paper if show_paper else {}, best if show_best else (), others, result.edited
    )
    backdrop = remembered("backdrop", Backdrop.measured, backdrop, result.objectives)
    view = PlanView(run, notation._replace(raw=raw), choice, backdrop, plan, best, areas)

    with switches:
        pin_button(run, plan)
        if not instance.week:
            _change_buttons(view)
    with suggestions:
        _suggestion_buttons(choice, plan)
    return view


def _change_buttons(view: PlanView) -> None:
    state, barred = editing(view.run), view.run.live or view.is_shipped
    is_open = state.is_open and not barred
    st.button(
        "Edit",
        icon=":material/edit:",
        type="primary" if is_open else "secondary",
        disabled=barred,
        on_click=setattr,
        args=[state, "is_open", not is_open],
    )
    if st.button("Plan again", icon=":material/update:", disabled=barred):
        open_plan_again(view)


def _axes_fields(notation: Notation, objectives: tuple[Measure, ...]) -> tuple[Measure, Measure]:
    """The chart's axes, which are the user's to choose where a run has more than two objectives."""
    if len(objectives) <= 2:
        return first_axes(objectives)

    def axis(name: str, options: list[Measure], first: Measure) -> Measure:
        return st.selectbox(
            f"{name} axis",
            options,
            index=options.index(first) if first in options else 0,
            format_func=lambda z: f"{'→' if name == 'Horizontal' else '↑'} {notation.title(z)}",
            key=f"{name} axis",
            label_visibility="collapsed",
            width=165,
        )

    x = axis("Horizontal", list(objectives), Objective.DISTANCE)
    return x, axis("Vertical", [z for z in objectives if z is not x], Objective.DELAY)


def _toggle(label: str, meaning: str, *, on: bool = False) -> bool:
    return st.toggle(
        label, on, help=meaning, key=f"{label} on" if on else label, persist_state="session"
    )


def _suggestion_buttons(choice: Choice, plan: Plan) -> None:
    titles, followed = choice.titles(plan), selection().suggestion or RECOMMENDED
    with st.container(horizontal=True, gap="xxsmall", key="suggestions"):
        for name in choice.suggestions:
            lit = name == followed if followed in titles else name in titles[:1]
            kind: Literal["primary", "secondary"] = "primary" if lit else "secondary"
            follow = selection().follow
            st.button(name, key=f"suggest {name}", type=kind, on_click=follow, args=[name])
