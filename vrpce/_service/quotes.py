"""The price of a new order in each delivery slot of a day."""

from typing import Any

from fastapi import APIRouter, HTTPException
from pydantic import BaseModel, Field

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.units import moment
from vrpce._planning.what_if.quote import MAX_SLOTS
from vrpce._readers.listed_orders import with_quoted_order
from vrpce._runs.quotes import quote_order
from vrpce._service.arguments import Body, Office, Roads
from vrpce._service.day_answers import search_status
from vrpce._service.refusals import Refusal

router = APIRouter(prefix="/v1/days", tags=["Days"], responses={"4XX": {"model": Refusal}})

_EXAMPLE: dict[str, Any] = {"order": {"latitude": 47.16, "longitude": 9.51, "demand": 2}}


class Enquiry(Body, json_schema_extra={"examples": [_EXAMPLE]}):
    order: dict[str, Any] = Field(description="As a row of a table. It needs no id")
    slots: list[str] | None = Field(
        default=None,
        max_length=MAX_SLOTS,
        description='Such as "08:00-10:00". Default: two hours each',
    )
    columns: dict[str, str] | None = None


class SlotAnswer(BaseModel):
    opens: str = Field(description="As in 08:00")
    closes: str
    price: float | None = Field(description="What the day's cost would rise by; null with no room")
    vehicle: str | None
    start: str | None = Field(description="When its service would start")


class QuoteAnswer(BaseModel):
    slots: list[SlotAnswer]


@router.post("/{day}/quote", summary="Price a new order in each delivery slot")
def quote_for_day(office: Office, roads: Roads, day: str, enquiry: Enquiry) -> QuoteAnswer:
    """Against the routes as sent and the reports so far; before that, the recommended plan.

    No other stop becomes late, or leaves the window that its customer is told. Nothing is stored.
    """
    if office.store.facts(day).edition:
        ahead = office.state(day).forecast
        plan, told = ahead.plan, ahead.windows
    elif (run := office.proposal(day)) and search_status(run) == "planned":
        plan, told = run.result.recommended, {}
    else:
        raise HTTPException(409, "It has no plan yet. Wait until it is planned.")

    def add(instance: Instance) -> Instance:
        if not enquiry.order:
            raise InputError("order: it is empty. Give its place, and its amounts.")
        return with_quoted_order(instance, enquiry.order, enquiry.columns, roads)

    instance = plan._instance
    return QuoteAnswer(
        slots=[
            SlotAnswer(
                opens=moment(instance, each.opens),
                closes=moment(instance, each.closes),
                price=None if each.price is None else round(each.price, 2),
                vehicle=each.vehicle,
                start=None if each.start is None else moment(instance, each.start),
            )
            for each in quote_order(plan, add, enquiry.slots, told)
        ]
    )
