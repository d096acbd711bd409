"""The chosen plan in a row of figures and a few sentences."""

from collections.abc import Sequence

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vrpce._model.faults import plan_doubts
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, plan_key, schedules
from vrpce._model.promises import broken_promises
from vrpce._planning.choice import better_plan
from vrpce._ui.changes import new_routes
from vrpce._ui.changes.editing import discard_button
from vrpce._ui.changes.promises import price_of_promises
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan import holding, left_out
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.view import PlanView
from vrpce._views.words import change_words, replay_words, sentences
from vrpce._views.words.promise_words import promise_news
from vrpce._views.words.tiles import Tile

_FAULTS = 4  # that are spelt out


def show_tiles(tiles: Sequence[Tile]) -> None:
    for tile in tiles:
        st.metric(tile.title, as_text(tile.value), help=tile.meaning, border=True)


def show_verdict(view: PlanView) -> None:
    notation, choice, plan = view.notation, view.choice, view.plan
    if view.edited or view.faults:
        _show_edited(view)
        return
    better = _better(view)
    if better:
        said = sentences.beaten(notation, choice, plan, better)
    else:
        said = remembered("verdict", sentences.verdict, notation, view.run.result, choice, plan)
    with _line("price"):
        st.markdown(f"**{_name(view)}.** {as_text(said)}", width="content")
        if better:
            st.button("Show that plan", type="tertiary", on_click=selection().choose, args=[better])
    if verdict := sentences.limits_verdict(notation, choice, plan):
        st.warning(as_text(verdict))
    elif price := change_words.lock_price(notation, view.run.result, choice):
        st.caption(f":material/lock: {as_text(price)}")
    elif price := price_of_promises(view):
        _pointer("handshake", price, "Who, and what changes", new_routes.TAB)
    elif news := sentences.left_out(notation, plan):
        label = "Why" if notation.instance.week else "Why, and what would fit"
        _pointer("block", news, label, left_out.TAB)
    elif doubt := next(plan_doubts(plan._instance, schedules(plan._instance, plan)), ""):
        st.caption(f":material/warning: {as_text(doubt)}")
    elif notation.instance.baseline_routes:
        news = change_words.new_routes_news(notation, plan)
        news += f" {promise_news(plan)}" if broken_promises(plan) else ""
        _pointer("alt_route", news, "Who, and what changes", new_routes.TAB)
    elif proofs := " ".join(sentences.proofs(choice, plan)):
        st.caption(f":material/verified: {as_text(proofs)}")
    elif held := holding.unasked_replay(view):
        instance, news = notation.instance, replay_words.verdict(notation.instance, held)
        if FleetMeasure.EXPECTED_LATE in choice.objectives and held.traffic == "usual":
            news = f"{replay_words.basis(instance)} {replay_words.overtime(instance, held)}"
        _pointer("traffic", news, holding.TAB, holding.TAB)


def _show_edited(view: PlanView) -> None:
    """Against the plan that it came from, and then against the rules or the best plans found."""
    notation, choice, plan, edited = view.notation, view.choice, view.plan, view.edited
    with _line("price"):
        said = "It was changed by hand"
        if edited:
            gain = change_words.edit_difference(notation, choice, plan, edited.origin)
            origin = _name(view._replace(plan=edited.origin)).partition(" · ")[0]
            said = f"Against {origin.replace('Your', 'your')}: {gain}"
        st.markdown(f"**{_name(view)}.** {as_text(said)}.", width="content")
        if edited and not view.run.live:
            discard_button(view.run, edited)
    if faults := view.faults:
        more = f" And {len(faults) - _FAULTS:,} more." if faults[_FAULTS:] else ""
        st.error(f"**It breaks the rules.** {as_text(' '.join(faults[:_FAULTS]))}{more}")
    elif verdict := sentences.limits_verdict(notation, choice, plan):
        st.warning(as_text(verdict))
    elif better := _better(view):
        with _line("pointer"):
            st.caption(as_text(sentences.beaten(notation, choice, plan, better)), width="content")
            st.button("Show that plan", type="tertiary", on_click=selection().choose, args=[better])
    elif news := sentences.left_out(notation, plan):
        _pointer("block", news, "Why, and what would fit", left_out.TAB)
    else:
        st.caption("It keeps every rule, and no plan found beats it on every count.")


def _line(key: str) -> DeltaGenerator:
    return st.container(horizontal=True, vertical_alignment="center", gap="xsmall", key=key)


def _pointer(icon: str, text: str, label: str, tab: str) -> None:
    """A line of news, and a button that opens the tab which tells more."""
    with _line("pointer"):
        st.caption(f":material/{icon}: {as_text(text)}", width="content")
        st.button(label, type="tertiary", on_click=st.session_state.update, kwargs={"tab": tab})


def _name(view: PlanView) -> str:
    if names := [name for name, plan in view.named.items() if plan == view.plan]:
        return " · ".join(names)
    key, keys = plan_key(view.plan), list(view.choice.plans)
    if key in keys:
        return f"Plan {keys.index(key) + 1:,} of {len(keys):,}"
    return "A best-known plan" if view.is_shipped else "Your earlier pick"


def _better(view: PlanView) -> Plan | None:
    """A plan that beats one from off the front: the run's own, or else a best-known one."""
    if plan_key(view.plan) in view.choice.plans or view.plan in view.choice.suggestions.values():
        return None
    ours = better_plan(view.plan, view.run.result.plans, view.choice)
    return ours or better_plan(view.plan, view.best_known, view.choice)
