"""A driver's link: his page, how his stops stand, and his reports."""

import hashlib
import secrets
import time
from dataclasses import replace
from datetime import datetime
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException
from fastapi.responses import HTMLResponse, Response
from pydantic import Field

from vrpce._exports.driver_pages import route_names
from vrpce._model.errors import InputError
from vrpce._model.units import listed, moment
from vrpce._planning.sent_day.day import Report, SentDay
from vrpce._planning.sent_day.state import DayState, StopState, VanState
from vrpce._service.arguments import Body, Office, OwnLink
from vrpce._service.images import cleaned_image
from vrpce._service.limits import SPARE_REPORTS
from vrpce._service.templates import long_date, page, script

router = APIRouter(prefix="/d/{token}", tags=["Drivers"])

_REASONS = ("Nobody there", "Closed", "Refused", "Address not found", "Damaged or missing", "Other")
_NOTICED_SKEW = 120  # seconds. Less may be the time that the upload took
_PATIENCE = 0.05  # seconds to wait for a new forecast

Id = Annotated[str, Field(min_length=1, max_length=200)]


class DriverEvent(Body, extra="ignore"):
    id: Id = Field(description="Any text of its own. The same id again changes nothing")
    kind: Literal["arrived", "done", "failed", "undo"]
    stop: Id | Annotated[list[Id], Field(max_length=500)] | None = Field(
        default=None, description="An order's id, or those of all orders of one call"
    )
    at: datetime | None = Field(
        default=None, description="When it happened; without a zone, local time"
    )
    sent: datetime | None = Field(
        default=None, description="The same clock now, to correct a wrong one"
    )
    undoes: Id | None = Field(default=None, description="An event's id; by default the stop's last")
    reason: str | None = Field(default=None, max_length=200)
    note: str | None = Field(default=None, max_length=2000)
    photo: str | None = Field(
        default=None, description="JPEG, PNG or WebP, in base64 or as a data URL"
    )
    signature: str | None = Field(default=None, description="Likewise")


class Confirmation(Body):
    route: str = Field(description="As the state gave it")


@router.get("", response_class=HTMLResponse, summary="The driver's page")
def driver_page(office: Office, link: OwnLink) -> HTMLResponse:
    state = office.state(link.day, patience=_PATIENCE)
    day, van, route = state.day, state.van(link.subject), state.route(link.subject)
    names = route_names(day.instance, route) if route else {"steps": [], "small_print": ""}
    own = {
        "instance": day.instance,
        "vehicle": van,
        "route": route,
        "route_key": _version(state, van),
        "date": long_date(day.facts.date),
        "is_demonstration": day.facts.is_demonstration,
        "reasons": _REASONS,
        "orders": lambda step: [day.instance.ids[row] for row in step.rows],
        "state": _standing(state, van),
        "script": script("outbox.js", "proofs.js", "driver.js"),
    }
    return page("driver.html", names | own)


@router.get("/worker.js", include_in_schema=False)
async def worker(_: OwnLink) -> Response:
    headers = {"Service-Worker-Allowed": "/", "Content-Security-Policy": "default-src 'self'"}
    return Response(script("worker.js").text, media_type="text/javascript", headers=headers)


@router.get("/state", summary="How his stops stand, and what is new to him")
def driver_state(office: Office, link: OwnLink) -> dict[str, Any]:
    state = office.state(link.day, patience=_PATIENCE)
    return _standing(state, state.van(link.subject))


@router.post("/events", summary="Report on a stop")
def add_event(office: Office, link: OwnLink, event: DriverEvent) -> dict[str, Any]:
    """It is on the disk once this answers 200. `new` is false for a repeat."""
    day = office.day(link.day)
    report = _report(day, link.subject, event)
    images = {"photo": event.photo, "signature": event.signature}
    proofs = {kind: cleaned_image(kind, text) for kind, text in images.items() if text}
    return {"id": event.id, "new": office.record(link.day, report, proofs)}


@router.post("/seen", summary="Confirm a route")
def confirm_route(office: Office, link: OwnLink, seen: Confirmation) -> dict[str, bool]:
    """`seen` is false if the route has changed again meanwhile."""
    state = office.state(link.day, patience=0)
    van = state.van(link.subject)
    is_newest = seen.route == _version(state, van)
    if is_newest and not van.has_seen_route:
        report = Report(id=secrets.token_hex(8), kind="seen", at=state.now, route=van.told)
        office.record(link.day, replace(report, vehicle=van.id, by_driver=True))
    return {"seen": is_newest}


def _report(day: SentDay, vehicle: str, event: DriverEvent) -> Report:
    stops = tuple(dict.fromkeys([event.stop] if isinstance(event.stop, str) else event.stop or ()))
    # A phone without a signal may report on a stop that has since gone to another driver.
    his = day.facts.assigned[vehicle]
    if others := [stop for stop in stops if stop not in his]:
        raise HTTPException(403, f"Stop {others[0]} is not on this route.")
    earlier = day.by_driver.get(vehicle, ())
    if len(earlier) >= SPARE_REPORTS + 10 * len(his):
        raise HTTPException(429, "This route has had too many reports today. Ring the office.")
    if not (stops or (event.kind == "undo" and event.undoes)):
        raise InputError("stop: it is missing. Give the id of an order on this route.")
    received, claimed = time.time(), _timestamp(day, event.at)
    skew = received - (_timestamp(day, event.sent) or received)
    report = Report(
        id=event.id,
        kind=event.kind,
        at=0.0,
        vehicle=vehicle,
        stops=() if event.kind == "undo" else stops,
        by_driver=True,
        reason=(event.reason or "").strip(),
        note=(event.note or "").strip(),
        undoes=(event.undoes or _last_on(day, vehicle, stops[0])) if event.kind == "undo" else "",
        claimed=claimed,
    )
    at = day.time_of_report(report, received, skew if abs(skew) > _NOTICED_SKEW else 0.0)
    return replace(report, at=at)


def _timestamp(day: SentDay, given: datetime | None) -> float | None:
    if given is None:
        return None
    return (given if given.tzinfo else given.replace(tzinfo=day.clock.zone)).timestamp()


def _own_reports(day: SentDay, vehicle: str, stop: str) -> list[Report]:
    own = (r for r in day.by_stop.get(stop, ()) if r.by_driver and r.vehicle == vehicle)
    return sorted(own, key=lambda report: report.at)


def _last_on(day: SentDay, vehicle: str, stop: str) -> str:
    return next((report.id for report in reversed(_own_reports(day, vehicle, stop))), "")


def _version(state: DayState, van: VanState) -> str:
    """It differs once the office has changed anything on his route."""
    told = sum(not report.by_driver for report in state.day.by_vehicle.get(van.id, ()))
    return f"{state.day.facts.edition}.{told}"


def _standing(state: DayState, van: VanState) -> dict[str, Any]:
    day, route = state.day, state.route(van.id)
    rows = [v.row for v in route.visits if v.row >= day.instance.depots] if route else []
    known = {stop.id: stop for stop in van.stops}
    stops = [known.get(i) or state.stop(i) for i in (day.instance.ids[row] for row in rows)]
    outbox = f"{day.facts.id} {van.id}".encode(errors="replace")
    return {
        "outbox": hashlib.blake2b(outbox, digest_size=8).hexdigest(),
        "route": _version(state, van),
        "at": time.time(),
        "seen": van.has_seen_route,
        "news": _news(state, van),
        "stops": [_stop(day, van, stop) for stop in stops],
    }


def _stop(day: SentDay, van: VanState, stop: StopState) -> dict[str, Any]:
    own = _own_reports(day, van.id, stop.id)
    others = [r for r in day.by_stop.get(stop.id, ()) if r not in own]
    since = max((report.at for report in others), default=float("-inf"))
    is_off = stop.eta is not None and abs(stop.eta - (stop.planned or 0)) >= 300
    return {
        "id": stop.id,
        # One that is to be tried again is not his until the new routes say so.
        "state": stop.state if stop.vehicle or stop.is_finished else "failed",
        "expected": moment(day.instance, stop.eta or 0) if is_off else "",
        "reports": [{"id": r.id, "kind": r.kind, "reason": r.reason} for r in own if r.at > since],
    }


def _news(state: DayState, van: VanState) -> list[str]:
    news, groups = van.news, dict[str, dict[str, None]]()
    for stop in map(state.stop, news.gains):
        groups.setdefault("Try again" if stop.retries else "New", {})[stop.name] = None
    for stop in map(state.stop, news.losses):
        lead = "Cancelled" if stop.state == "cancelled" else "No longer yours"
        groups.setdefault(lead, {})[stop.name] = None
    lines = [f"{lead}: {listed(list(names))}." for lead, names in groups.items()]
    lines += ["The stops come in another order."] * news.is_reordered
    return lines + ["The times have changed."] * news.is_retimed
