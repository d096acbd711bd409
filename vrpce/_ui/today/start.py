"""Before a day is out: the page with nothing sent, sending a plan, and a demonstration's start."""

from datetime import date

import streamlit as st

from vrpce._model.edited import broken_rules
from vrpce._model.errors import InputError
from vrpce._model.plan import Plan, plan_key
from vrpce._model.units import counted
from vrpce._planning.sent_day.day import LINKS_LAST, SentDay
from vrpce._planning.week import refuse_week
from vrpce._runs.demonstration import begin_demonstration
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run
from vrpce._runs.sent_days import day_with_orders, likely_date, unknown_reports
from vrpce._ui.frame import as_text, go_to_plan, show_error
from vrpce._ui.map_panel import show_map
from vrpce._ui.plan.headline import show_tiles
from vrpce._ui.plan.linked_plans import linked_plan
from vrpce._ui.plan.pacer import draw_again
from vrpce._ui.plan.preferences import preferences
from vrpce._ui.plan.run_status import progress_text
from vrpce._ui.today.actions import show_view
from vrpce._ui.today.sidebar import demonstration_button
from vrpce._views.today.words import date_text
from vrpce._views.words.notation import Notation
from vrpce._views.words.tiles import plan_tiles

_STEPS = {
    "1. Send a plan out": "On the Plan page, open **Drivers** and press **Send out**. Each driver "
    "gets a link and a QR code, and each customer a link that says when the van will come.",
    "2. Follow the day": "Drivers tick their stops on the phone. Here you see what is done, who "
    "is behind and what will be late. Plan again, and new routes go out with one click.",
    "3. Learn from it": "Download planned against driven, with the proofs of delivery. After a "
    "few days, your own rush hours and times at the stop make the next plans hold.",
}


def show_start() -> None:
    st.title("Today", anchor=False)
    st.markdown("No plan has been sent out yet.")
    for column, (title, text) in zip(st.columns(3, border=True), _STEPS.items(), strict=True):
        column.markdown(f"**{title}**\n\n{text}")
    with st.container(horizontal=True, vertical_alignment="center"):
        demonstration_button("primary")
        if st.button("Go to the Plan page"):
            go_to_plan()
    st.caption("Made-up drivers drive the example day in five minutes. It needs no phone.")


@st.fragment
def show_demonstration_search(run_id: str) -> None:
    try:
        run = dispatch().runs.get(run_id)
        if not (run.live or run.error):
            show_view(day=begin_demonstration(dispatch(), run_id))
            st.rerun()
    except InputError as error:
        show_error(error)
        return
    st.subheader("Demonstration", anchor=False)
    if run.error:
        show_error(run.error)
        return
    st.markdown("Planning the example day. Then made-up drivers set out.")
    st.progress(min(max(run.result.progress, 0.0), 1.0), progress_text(run), width=480)
    draw_again(0.6, crowded=False)


def show_sending(run_id: str, key: str) -> None:
    run = dispatch().runs.get(run_id)
    kept = (*run.result.plans, *(pin.plan for pin in run.shortlist))
    kept += tuple(edit.plan for edit in run.result.edited)
    plan = next((p for p in kept if plan_key(p) == key), None) or linked_plan(run_id, key)
    if not plan:
        raise InputError("That plan is gone. Choose one on the Plan page, and send it out again.")
    refuse_week(plan._instance, "sending out", "Open one of its days on the Plan page.")
    st.subheader(f"Send out {as_text(plan._instance.name)}", anchor=False)
    show_plan_to_send(run, plan)


def show_plan_to_send(run: Run, plan: Plan, on: date | None = None) -> None:
    notation = Notation(plan._instance, currency=preferences().currency)
    with st.container(key="values", horizontal=True, gap="xsmall"):
        show_tiles(plan_tiles(notation, plan, run.result.objectives))
    form, routes = st.container(key="pair").columns(2)
    with routes:
        show_map(notation, plan, "map")
    with form, st.container():
        try:
            _sending_form(run, plan, on)
        except InputError as error:
            show_error(error)


def _sending_form(run: Run, plan: Plan, on: date | None) -> None:
    office, earliest = dispatch(), date.today() - LINKS_LAST
    own = office.day_of_run(run.id)
    if own and own.edition and own.proposal == run.id:
        out: SentDay | None = office.day(own.id)
    else:
        usual = on if on and on >= earliest else likely_date(office, run.id, plan)
        on = st.date_input("To be driven on", usual, earliest, format="YYYY-MM-DD", width=200)
        out = day_with_orders(office, plan, on)
    if faults := broken_rules(plan):
        st.warning(f"**This plan breaks the rules.** {as_text(' '.join(faults[:3]))}")
    if plan.unserved:
        st.markdown(f"It leaves out {counted(len(plan.unserved), 'stop')}.")
    if out:
        _explain_new_routes(out, plan)
    else:
        st.markdown(
            f"Each of {counted(len(plan.vehicles), 'driver')} gets a link and a QR code, and each "
            "customer a link. You hand them out: vrpce sends no message."
        )
    with st.container(horizontal=True):
        if out and st.button("Send new routes", type="primary", icon=":material/send:"):
            office.send_routes(out.facts.id, run.id, plan)
            show_view(day=out.facts.id)
            st.rerun()
        label = "Send as a further day" if out else "Send out"
        if on and st.button(label, type="secondary" if out else "primary", icon=":material/send:"):
            show_view(day=office.send_out(run.id, plan, on), links="1")
            st.rerun()
        if st.button("Open on the Plan page", type="tertiary"):
            go_to_plan(run=run.id)


def _explain_new_routes(day: SentDay, plan: Plan) -> None:
    st.markdown(
        f"These orders are out already, as **{as_text(day.facts.title)}** for "
        f"{date_text(day.facts.date)}. Its drivers keep their links, and see what has changed."
    )
    if unknown := unknown_reports(day, plan):
        st.warning(
            f"This plan does not know of {counted(unknown, 'report')}. What is done stays done, "
            "but the times may be off. **Plan again** on the day's own page starts from them."
        )
