"""The tabs under a day's map: its timeline, planned against driven, and its links."""

import time
from functools import partial
from urllib.parse import urlsplit

import streamlit as st

from vrpce._exports.customer_links import customer_links_csv
from vrpce._exports.driven import driven_csv, driven_order, driven_zip, vans_in_order
from vrpce._files import safe_name
from vrpce._planning.sent_day.state import DayState
from vrpce._runs.dispatch import dispatch
from vrpce._service.listener import running_at
from vrpce._ui.browser_files import scripts
from vrpce._ui.chart_panel import show_chart
from vrpce._ui.fleet_pages import page_of_fleet
from vrpce._ui.frame import as_text
from vrpce._ui.today.actions import attempt
from vrpce._views.today.drawings import live_timeline
from vrpce._views.today.links import link_sheet, qr_code
from vrpce._views.today.tables import driven_table
from vrpce._views.today.words import date_text, seen_text, stop_text

_MOST_CODES = 12  # at once
_MOST_ROWS = 400

_table = st.components.v2.component(
    "day_table", js=scripts("commands.js", "route_list.js", "table.js"), isolate_styles=False
)


def show_table(table: str, key: str) -> None:
    _table(key=key, data={"table": table})


def show_details(state: DayState) -> None:
    views = {"Timeline": _timeline, "Planned against driven": _driven, "Links": show_links}
    with st.container(key="details"):
        tabs = st.tabs(list(views), key="today tab", on_change="rerun")
    for tab, show in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                show(state)


def _timeline(state: DayState) -> None:
    routes = page_of_fleet(state.forecast.plan.values.vehicles, "today fleet-page")
    show_chart(live_timeline(state, routes), f"timeline-{state.day.facts.id}")


def _driven(state: DayState) -> None:
    office, day_id = dispatch(), state.day.facts.id
    proven = {s.id: s for s in driven_order(state) if s.report and s.report.proofs}
    with st.container(horizontal=True, vertical_alignment="center"):
        names = {"": "All vehicles"} if len(state.stops) <= _MOST_ROWS else {}
        vehicle = _pick("Vehicle", names | {v.id: v.name for v in vans_in_order(state)})
        # Of all stops, so that the list does not change while it is open.
        names = {stop.id: f"{stop.id} {stop.name}" for stop in driven_order(state)}
        shown = _pick("Proof of delivery", names, "Look up a stop's proof")
        _offer(state, "Download CSV", "driven.csv", partial(driven_csv, state))
        if proven:
            whole = partial(driven_zip, state, partial(office.proof, day_id))
            _offer(state, "With proofs (ZIP)", "driven.zip", whole)
    if stop := state.stops.get(shown or ""):
        none = "" if stop.id in proven else ". It has no photo or signature"
        st.caption(as_text(f"{stop.name}. {stop_text(state, stop)}{none}."))
        with st.container(horizontal=True, key="proofs"):
            for kind in stop.report.proofs if stop.report else ():
                if stop.report and (image := office.proof(day_id, stop.report, kind)):
                    st.image(image, kind.title(), width=320)
    show_table(driven_table(state, vehicle or ""), "driven")


def show_links(state: DayState) -> None:
    office, facts = dispatch(), state.day.facts
    if facts.has_lapsed(time.time()):
        st.markdown("This day's links have lapsed.")
        return
    links = office.access.links(facts.id)
    named = {state.vans[van].name: link for van, link in links.drivers.items()}
    if note := _why_unreachable(next(iter(named.values()), "")):
        st.warning(note)
    with st.container(horizontal=True, vertical_alignment="center"):
        sheet = partial(link_sheet, f"{facts.title}, {date_text(facts.date)}", named)
        _offer(state, "Drivers' codes to print", "codes.html", sheet)
        table = partial(customer_links_csv, state, links.stops)
        _offer(state, "Customers' links (CSV)", "customers.csv", table)
        st.caption("With phone numbers and windows, for your mail or SMS tool.", width="content")
    vans = vans_in_order(state)
    if len(vans) > _MOST_CODES:
        firsts = range(0, len(vans), _MOST_CODES)
        pages = {str(k): f"{vans[k].name} to {vans[k : k + _MOST_CODES][-1].name}" for k in firsts}
        vans = vans[int(_pick("Drivers", pages) or 0) :][:_MOST_CODES]
    with st.container(horizontal=True, key="codes", gap="xsmall"):
        for van in vans:
            with st.container(border=True, width=200, gap="xxsmall"):
                st.markdown(f"**{as_text(van.name)}** :small[· {seen_text(van)}]")
                if link := links.drivers.get(van.id):
                    st.image(qr_code(link), width=168)
                    st.code(link, language=None)
                with st.popover("Change link", type="tertiary", key=f"link {van.id}"):
                    _change_link(facts.id, van.id, is_valid=bool(link))


def _change_link(day_id: str, van: str, *, is_valid: bool) -> None:
    access = dispatch().access
    st.caption("For a phone that is lost. The old link stops working at once.")
    actions = {"Make a new link": access.renew, "Withdraw it": access.withdraw}
    for label, action in list(actions.items())[: 1 + is_valid]:
        st.button(label, f"{label} {van}", on_click=attempt, args=[action, day_id, "driver", van])


def _why_unreachable(link: str) -> str:
    is_local = urlsplit(link).hostname in ("127.0.0.1", "localhost", "::1")
    off = "No link works until you press **Start the service**. " * (not running_at())
    local = "These links open on this computer only: see **What phones need**." * is_local
    return off + local


def _pick(label: str, names: dict[str, str], placeholder: str = "") -> str | None:
    return st.selectbox(
        label,
        list(names),
        None if placeholder else 0,
        names.__getitem__,
        f"today {label}",
        placeholder=placeholder,
        label_visibility="collapsed",
        filter_mode="contains",
        width=240,
    )


def _offer(state: DayState, label: str, ending: str, write: "partial[bytes]") -> None:
    facts = state.day.facts
    when = "demonstration" if facts.is_demonstration else facts.date
    file = f"{safe_name(facts.title, 60)}-{when}-{ending}"
    st.download_button(label, write, file, key=label, on_click="ignore", icon=":material/download:")
