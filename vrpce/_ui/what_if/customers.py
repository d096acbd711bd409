"""What does this customer cost?"""

import json
from collections.abc import Mapping
from functools import partial
from html import escape

import streamlit as st

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan
from vrpce._model.settings import Settings
from vrpce._model.windows import Window
from vrpce._planning.questions import first_question
from vrpce._planning.week import day_plans
from vrpce._planning.what_if.customer_costs import CustomerCost, customer_costs
from vrpce._readers.added_orders import with_order
from vrpce._runs.changed_days import days_since, plans_worked_on
from vrpce._runs.dispatch import dispatch
from vrpce._runs.live_runs import Run, live_runs
from vrpce._runs.quotes import quote_order
from vrpce._ui.changes.order_form import order_fields
from vrpce._ui.frame import show_error
from vrpce._ui.map_panel import draw_map
from vrpce._ui.memory import remembered
from vrpce._ui.what_if.days import day_names, notation_of, orders_called, show_answer, wait_for
from vrpce._views.tables.plan_tables import html_table
from vrpce._views.what_if import customers as view
from vrpce._views.words.notation import Notation

_MOST_ROWS = 500


def show_customers() -> None:
    every = [run for run in live_runs().saved() if run.state != "failed"]
    names = day_names([run.instance_name for run in every])
    name = st.sidebar.selectbox("Day", names, key="planned", bind="query-params")
    runs = {run.id: run for run in every if run.instance_name == name}
    if not runs:
        st.info("A share of the cost needs a plan, and this day has none yet.")
        if st.button("Plan the day", type="primary"):
            day = orders_called(name)
            live_runs().start(day, first_question(day), Settings())
            st.rerun()
        return

    def title(run_id: str) -> str:
        return f"{runs[run_id].created.astimezone():%d %b %H:%M} · {runs[run_id].title}"

    run = live_runs().get(st.sidebar.selectbox("Run", list(runs), format_func=title))
    if run.live:
        wait_for(run.id)
    elif not run.result.plans:
        show_error(run.error or "This run has no plan. Run it again on the Plan page.")
    elif run.result.instance.week:
        _show_one_day(run)
    else:
        sent = dispatch().day_of_run(run.id)
        which = "the run's recommended plan"
        _show_plan(run.result.recommended, which, sent.id if sent and sent.edition else "")


def _show_one_day(week: Run) -> None:
    plan, *_ = plans_worked_on(dispatch(), week) or [week.result.recommended]
    if not (days := list(day_plans(plan))):
        raise InputError(f"{week.title} serves nobody. Plan it again on the Plan page.")
    day = st.sidebar.selectbox("Day of the week", days)
    since = days_since(dispatch(), week.id, plan).get(day)
    which = "the week's recommended plan"
    if plan != week.result.recommended:
        which = "the week's plan whose days you have worked on"
    if since and since.changed:
        _show_plan(since.changed, "this day as you have changed it", since.sent_day)
    else:
        _show_plan(day_plans(plan)[day], which, since.sent_day if since else "")


def _show_plan(plan: Plan, which: str, sent_day: str) -> None:
    if sent_day:
        plan, which = dispatch().day(sent_day).plan, "the routes that were sent out"
    st.caption(f"The figures are of {which}.")
    shares, new_order = st.tabs(["Today's customers", "Quote a new order"])
    with shares:
        _show_shares(plan)
    with new_order:
        ahead = dispatch().state(sent_day).forecast if sent_day else None
        _show_quote(*((ahead.plan, ahead.windows) if ahead else (plan, {})))


def _show_shares(plan: Plan) -> None:
    notation = notation_of(plan._instance)
    costs = remembered("shares", lambda plan, _: customer_costs(plan), plan, plan._instance)
    show_answer(view.share_sentences(notation, costs))
    drawn, table = remembered("shares shown", _shown, notation, costs)
    left, right = st.columns([2, 3])
    with left:
        draw_map(plan._instance, drawn, "shares-map")
        keys = (
            f'<span style="white-space: nowrap"><span style="color: {colour}">●</span> '
            f"{escape(meaning)}</span>"
            for colour, meaning in view.share_legend(notation, costs)
        )
        st.html(" &ensp; ".join(keys))
    with right:
        label = "Find a customer"
        wanted = st.text_input(label, placeholder=label, label_visibility="collapsed").casefold()
        rows = zip(costs, table, strict=True)
        found = [row for c, row in rows if wanted in " ".join((c.name, *c.orders)).casefold()]
        shown = found[:_MOST_ROWS]
        st.html(html_table(shown) if shown else "No customer or order has that in its name.")
        if len(found) > len(shown):
            st.caption(f"The dearest {len(shown)} of {len(found):,}. The download has them all.")
        csv = partial(view.shares_csv, costs)
        st.download_button("Download (CSV)", csv, "customer-costs.csv", on_click="ignore")


def _shown(notation: Notation, costs: list[CustomerCost]) -> tuple[str, list[dict[str, str]]]:
    return json.dumps(view.share_map(notation, costs)), view.share_rows(notation, costs)


def _show_quote(plan: Plan, told: Mapping[str, Window]) -> None:
    st.markdown(
        "What one more order would add to this plan's cost. No other stop changes its vehicle, "
        "becomes late, or leaves a window that its customer was told. Nothing is saved."
    )
    read = order_fields(plan._instance, 0)
    if not st.button("Quote", type="primary"):
        return
    order, notation = read(), notation_of(plan._instance)
    found = quote_order(plan, lambda day: with_order(day, order), None, told)
    show_answer([view.quote_sentence(notation, found)])
    st.html(html_table(view.quote_rows(notation, found)))
