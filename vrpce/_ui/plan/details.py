"""The tabs under the chart. Only the open one is worked out."""

from collections.abc import Callable

import streamlit as st

from vrpce._model.plan import Plan, plan_key, vehicle_numbers
from vrpce._ui.browser_files import ASSETS, scripts
from vrpce._ui.changes import new_routes
from vrpce._ui.changes.pointing import pointing
from vrpce._ui.chart_panel import report_pick, show_chart
from vrpce._ui.fleet_pages import page_of_fleet
from vrpce._ui.memory import remembered
from vrpce._ui.plan import holding, left_out, week
from vrpce._ui.plan.compare import show_comparison
from vrpce._ui.plan.downloads import show_downloads
from vrpce._ui.plan.open_run import selection
from vrpce._ui.plan.shortlist import show_shortlist
from vrpce._ui.plan.view import PlanView
from vrpce._views.assets import read_asset
from vrpce._views.charts.figures import Figure
from vrpce._views.charts.parallel_chart import parallel_figure
from vrpce._views.charts.timeline import timeline_figure
from vrpce._views.tables.plan_tables import plan_table, stop_table, vehicle_table
from vrpce._views.words.notation import Notation

_COLUMNS_IN_VIEW = 8

# `st.html` would scroll back to the start with every new plan, and takes long to sift a table.
_table = st.components.v2.component(
    "table", js=scripts("commands.js", "route_list.js", "table.js"), isolate_styles=False
)
_plan_picker = st.components.v2.component(
    "plan_picker", js=read_asset(ASSETS / "plan_picker.js"), isolate_styles=False
)


def show_details(view: PlanView) -> None:
    views = (_of_a_week(view) if view.notation.instance.week else _of_a_day(view)) | {
        "All plans": _all_plans,
        "Shortlist": show_shortlist,
        "Compare": show_comparison,
    }
    with st.container(key="details"):
        with st.container(key="downloads", horizontal=True, gap="xsmall", width="content"):
            show_downloads(view)
        tabs = st.tabs(list(views), key="tab", on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show(view)


def _of_a_day(view: PlanView) -> dict[str, Callable[[PlanView], None]]:
    is_replanned = bool(view.notation.instance.baseline_routes)
    return {
        **({new_routes.TAB: new_routes.show_new_routes} if is_replanned else {}),
        "Vehicles": _vehicles,
        "Timeline": _timeline,
        "Stops": _stops,
        **({left_out.TAB: left_out.show_left_out} if view.plan.unserved else {}),
        holding.TAB: holding.show_holding,
    }


def _of_a_week(view: PlanView) -> dict[str, Callable[[PlanView], None]]:
    leaves_out = view.plan.unserved or view.week.leaves_out
    return {
        "Who is visited when": week.show_visits,
        **({left_out.TAB: week.show_left_out} if leaves_out else {}),
    }


def _vehicles(view: PlanView) -> None:
    fleet = page_of_fleet(view.plan.values.vehicles)
    if len(fleet) > _COLUMNS_IN_VIEW:
        st.caption(f"Scroll sideways for all {len(fleet):,} vehicles.")
    table = remembered("vehicles", vehicle_table, view.notation, view.plan, fleet)
    editing, obey = pointing(view, "vehicles")
    _table(key="vehicles", data={"table": table, "editing": editing}, on_commands_change=obey)


def _timeline(view: PlanView) -> None:
    notation, numbers = view.notation, vehicle_numbers(view.plan)
    boxes = st.container(horizontal=True)
    vehicle = boxes.selectbox(
        "Rows of the timeline",
        [-1, *numbers],
        format_func=lambda k: (
            "One row a vehicle" if k < 0 else f"{notation.vehicle(k)}, stop by stop"
        ),
        key="timeline-rows",
        label_visibility="collapsed",
        width=230,
    )
    route = numbers.index(vehicle) if vehicle >= 0 else 0
    with boxes:
        routes = page_of_fleet(len(numbers)) if vehicle < 0 else range(route, route + 1)
    figure = remembered("timeline", _timeline_figure, notation, view.plan, routes, vehicle >= 0)
    show_chart(figure, "timeline")


def _timeline_figure(notation: Notation, plan: Plan, routes: range, by_stop: bool) -> Figure:
    return timeline_figure(notation, plan, routes, by_stop=by_stop)


def _stops(view: PlanView) -> None:
    fleet = page_of_fleet(view.plan.values.vehicles)
    table = remembered(
        "stops", stop_table, view.notation, view.plan, fleet, holding.unasked_replay(view)
    )
    _table(key="stops", data={"table": table})


def _all_plans(view: PlanView) -> None:
    notation, choice, pick = view.notation, view.choice, selection().pick
    lines = remembered("parallel", parallel_figure, notation, choice, view.plan)
    with st.container(key="parallel-place"):
        st.caption("Each line is a plan, and lower is better. The thick one is chosen.")
        show_chart(lines, "parallel", pick)
    with st.container(horizontal=True, vertical_alignment="center"):
        order = st.selectbox(
            "Order",
            choice.measures,
            index=choice.measures.index(choice.objectives[0]),
            format_func=lambda z: f"Sorted by {notation.title(z).lower()}",
            label_visibility="collapsed",
            width=240,
        )
        st.caption("Click a row, or tab into the table and use the arrow keys.")
    table = remembered("plans", plan_table, notation, choice, view.backdrop.pins, order)
    _plan_picker(
        key="plans",
        data={"table": table, "chosen": plan_key(view.plan)},
        on_picked_change=lambda: report_pick("plans", pick),
    )
