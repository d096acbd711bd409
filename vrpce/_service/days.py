"""The API for a program's days: orders in, routes and states out."""

import datetime as dt
from dataclasses import replace
from typing import Annotated, Any, Literal

from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import Response
from pydantic import BaseModel, Field

from vrpce._exports.customer_links import customer_links_csv
from vrpce._model.errors import InputError
from vrpce._model.objectives import parse_objectives
from vrpce._model.result import Result
from vrpce._model.settings import Settings, effort_seconds
from vrpce._planning.questions import first_question, lateness_cap
from vrpce._readers.listed_orders import (
    date_of_orders,
    with_listed_orders,
    with_listed_rush_hours,
    with_vehicle_ids,
)
from vrpce._readers.load import load
from vrpce._runs.dispatch import Dispatch
from vrpce._service.arguments import Body, Office, Roads
from vrpce._service.day_answers import DayAnswer, day_answer, search_status
from vrpce._service.limits import MAX_SECONDS
from vrpce._service.refusals import Refusal
from vrpce._views.plan_file import named_plan

router = APIRouter(prefix="/v1/days", tags=["Days"], responses={"4XX": {"model": Refusal}})

Rows = Annotated[list[dict[str, Any]], Field(min_length=1)]
Seconds = Annotated[float | None, Field(gt=0, le=MAX_SECONDS, description="Of the search")]

_EXAMPLE: dict[str, Any] = {
    "orders": [
        {"id": "1001", "name": "Café Mühle", "latitude": 47.14, "longitude": 9.52, "demand": 3},
        {"id": "1002", "latitude": 47.21, "longitude": 9.52, "demand": 2, "window": "9:00-12:00"},
    ],
    "vehicles": [{"name": "Van 1", "capacity": 20, "shift": "08:00-17:00"}],
    "depot": "47.17, 9.50",
    "seconds": 5,
}


class NewDay(Body, json_schema_extra={"examples": [_EXAMPLE]}):
    orders: Rows = Field(description="Each as a row of a table: its values by their columns")
    vehicles: list[dict[str, Any]] | None = Field(default=None, description="Likewise")
    depot: str | tuple[float, float] | None = Field(
        default=None, description="An order's id, latitude and longitude, or an address"
    )
    rush_hours: list[dict[str, Any]] | None = Field(
        default=None,
        description="Rows of `from`, `to`, `factor` and perhaps `days`; [] for none. "
        "Default: those that the Data page remembers",
    )
    seconds: Seconds = None
    date: dt.date | None = Field(
        default=None, description="Default: that of the orders, or the next"
    )
    name: str = Field(default="", max_length=100, description="For the dashboard")
    objectives: str | None = Field(default=None, description='Such as "cost,delay"')
    allow_unserved: bool | None = Field(default=None, description="Whether orders may be left out")
    columns: dict[str, str] | None = Field(
        default=None, description="A field's header, where unusual"
    )


class Replanning(Body):
    seconds: Seconds = None
    send: bool = Field(
        default=False, description="Send the recommended plan out as the search ends"
    )


class NewOrders(Replanning):
    orders: Rows
    columns: dict[str, str] | None = None


class Sending(Body):
    plan: str | None = Field(
        default=None, description='A number from `plans`, "recommended" or "knee"'
    )


class Accepted(BaseModel):
    id: str
    warnings: list[str] = []


class Listed(BaseModel):
    id: str
    name: str
    date: str | None
    sent: bool


@router.post("", status_code=202, summary="Plan a day")
def add_day(request: Request, office: Office, roads: Roads, day: NewDay) -> Accepted:
    """The orders and vehicles are read as tables are. Ask for the day until it is `planned`."""
    instance = load(
        day.orders,
        fleet=day.vehicles or None,
        depot=day.depot,
        roads=roads,
        columns=day.columns,
        allow_unserved=day.allow_unserved,
    )
    on = day.date or date_of_orders(day.orders, day.columns)
    instance = with_listed_rush_hours(instance, day.rush_hours, on)
    instance = with_vehicle_ids(instance, day.vehicles or ())
    name = " ".join(day.name.split()) or f"Orders from {request.state.key}"
    aims = parse_objectives(day.objectives or first_question(instance))
    instance = replace(instance, name=name, max_late=lateness_cap(instance, aims))
    settings = Settings(seconds=day.seconds or effort_seconds("Standard", instance.customers))
    start = Result(instance=instance, objectives=aims, settings=settings, plans=())
    day_id = office.receive(start, name, request.state.key, on)
    return Accepted(id=day_id, warnings=list(instance.warnings))


@router.get("", summary="List the days, the newest first")
def list_days(office: Office) -> list[Listed]:
    return [
        Listed(id=day.id, name=day.title, date=day.date or None, sent=day.edition > 0)
        for day in office.days()
        if not day.is_demonstration
    ]


@router.get("/{day}", summary="Its routes, and how each stop stands")
def get_day(request: Request, office: Office, day: str) -> DayAnswer:
    return day_answer(office, day, str(request.base_url))


@router.post("/{day}/send", summary="Send a plan out")
def send_day(
    request: Request, office: Office, day: str, sending: Sending | None = None
) -> DayAnswer:
    """The recommended one, unless `plan` names another. With no new plan, nothing changes."""
    run, wanted = office.proposal(day), sending and sending.plan
    if run and search_status(run) == "planned":
        plan = named_plan(
            run.result, wanted or "recommended", {p.letter: p.plan for p in run.shortlist}, "plan"
        )
        office.send_routes(day, run.id, plan)
    elif run and run.live:
        raise HTTPException(409, "Its search is still going. Wait until it is planned.")
    elif run or not office.store.facts(day).edition:
        raise HTTPException(409, "It has no plan to send. POST to /plan for a new search.")
    return get_day(request, office, day)


@router.post("/{day}/plan", status_code=202, summary="Plan again from the reports")
def plan_again(office: Office, day: str, how: Replanning | None = None) -> Accepted:
    how = how or Replanning()
    office.plan_again(day, how.seconds, send=how.send)
    return Accepted(id=day)


@router.post("/{day}/orders", status_code=202, summary="Add orders, and plan again")
def add_orders(office: Office, roads: Roads, day: str, more: NewOrders) -> Accepted:
    """They reach a driver once the new plan is sent. Each needs an id that the day has not had."""
    office.change_orders(day, lambda old: with_listed_orders(old, more.orders, more.columns, roads))
    return _planned_again(office, day, more)


@router.delete("/{day}/orders/{order:path}", summary="Cancel an order")
def cancel_order(office: Office, day: str, order: str) -> Accepted:
    """It leaves its driver's page at once. A day that is not out yet is planned again."""
    office.cancel(day, [order])
    is_out = office.store.facts(day).edition
    return Accepted(id=day) if is_out else _planned_again(office, day, Replanning())


@router.get("/{day}/proofs/{kind}/{order:path}", summary="An order's photo or signature")
def get_proof(
    office: Office, day: str, kind: Literal["photo", "signature"], order: str
) -> Response:
    report = office.state(day, patience=0).stop(order).report
    if not (image := report and office.proof(day, report, kind)):
        raise HTTPException(404, f"There is no {kind} for this order. It may have been deleted.")
    return Response(image, media_type="image/jpeg" if kind == "photo" else "image/png")


@router.get("/{day}/links.csv", summary="The customers' links, phone numbers and windows")
def get_links(request: Request, office: Office, day: str) -> Response:
    links = office.access.links(day, str(request.base_url))
    return Response(customer_links_csv(office.state(day), links.stops), media_type="text/csv")


@router.delete("/{day}/links", summary="Withdraw links")
def withdraw_links(
    office: Office, day: str, vehicle: str | None = None, order: str | None = None
) -> dict[str, int]:
    """That of a `vehicle`, that of an `order`, or with neither all of the day's."""
    office.day(day)
    if vehicle is None and order is None:
        return {"withdrawn": office.access.withdraw(day)}
    count = office.access.withdraw(day, "driver", vehicle or "")
    return {"withdrawn": count + office.access.withdraw(day, "stop", order or "")}


@router.delete("/{day}/personal-data", status_code=204, summary="Delete personal data")
def delete_personal_data(office: Office, day: str) -> None:
    """The day's photos, signatures and phone numbers."""
    office.delete_personal_data(day)


@router.delete("/{day}", status_code=204, summary="Delete a day")
def delete_day(office: Office, day: str) -> None:
    facts = office.store.facts(day)
    office.delete(day)
    for run_id in facts.runs if facts.from_key else ():
        office.runs.delete(run_id)


def _planned_again(office: Dispatch, day: str, how: Replanning) -> Accepted:
    """The change of the orders holds, even where no search can start."""
    try:
        office.plan_again(day, how.seconds, send=how.send)
    except InputError as error:
        office.discard_proposal(day)
        return Accepted(id=day, warnings=[f"The day was not planned again. {error}"])
    return Accepted(id=day)
