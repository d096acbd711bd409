"""The stops that the chosen plan leaves out: why, and what it would cost to fit them."""

import streamlit as st

from vrpce._model.edited import broken_rules
from vrpce._model.result import Result
from vrpce._planning.remedies.advice import Advice, advise
from vrpce._planning.remedies.reasons import reasons
from vrpce._planning.remedies.remedy import Remedy, wanted
from vrpce._planning.replanning.pending_locks import with_pending_locks
from vrpce._ui.changes.follow_up import follow_up
from vrpce._ui.frame import as_text
from vrpce._ui.memory import remembered
from vrpce._ui.plan.view import PlanView
from vrpce._views.tables.plan_tables import html_table

TAB = "Left out"

_FOR_THE_DAY = 3  # remedies
_WITH_BUTTONS = 12  # stops; a button apiece would slow the page


def show_left_out(view: PlanView) -> None:
    instance, notation = view.notation.instance, view.notation
    # A vehicle that was taken off the road, or a route that is locked, is no remedy.
    plan = remembered("plan with locks", with_pending_locks, view.run.result, view.plan)
    is_blocked = view.run.live or bool(broken_rules(plan))
    if is_blocked:
        when = "the search has ended" if view.run.live else "the plan keeps the rules and locks"
        st.caption(f"Remedies follow when {when}.")
        advice = Advice(remembered("reasons", reasons, plan._instance, plan))
    else:
        with st.spinner("Pricing remedies…"):
            advice = remembered("advice", advise, plan._instance, plan)
    required = [instance.ids[row] for row in wanted(instance, plan)]
    stops = list(dict.fromkeys((*required, *view.plan.unserved)))
    for number, remedy in enumerate(advice.remedies[:_FOR_THE_DAY] if required[1:] else ()):
        _offer(view, remedy, f"day-{number}")
    for number, stop in enumerate(stops[:_WITH_BUTTONS]):
        why, how = st.container(key=f"left-out-{number}").columns(2, vertical_alignment="center")
        why.markdown(
            f"**{as_text(notation.stop(instance.row(stop)))}.** {as_text(advice.reasons[stop])}"
        )
        with how:
            if own := advice.remedy_for(stop):
                _offer(view, own, f"stop-{number}")
            elif stop in required and not is_blocked:
                st.caption("No small change was found that fits it.")
    if rest := stops[_WITH_BUTTONS:]:
        st.html(html_table([_row(view, advice, stop) for stop in rest]))


def _row(view: PlanView, advice: Advice, stop: str) -> dict[str, str]:
    remedy = advice.remedy_for(stop)
    return {
        "Also left out": view.notation.stop(view.notation.instance.row(stop)),
        "Why": advice.reasons[stop],
        "Remedy": remedy.sentence(view.notation.money) if remedy else "",
    }


def _offer(view: PlanView, remedy: Remedy, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        pressed = st.button("Apply", key=f"apply-{key}", help="Change this, and open that plan.")
        st.markdown(as_text(remedy.sentence(view.notation.money)), width="stretch")
    if pressed:
        before = view.run.result
        start = Result(
            instance=remedy.instance,
            objectives=before.objectives,
            settings=before.settings,
            plans=(remedy.plan,),
        )
        # No search: it would trade the quoted plan for others, which may serve other customers.
        follow_up(view.run, start, remedy.words, "with a remedy", search=False)
