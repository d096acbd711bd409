"""A customer's link: when one order comes, and nothing else."""

from datetime import date

from fastapi import APIRouter
from fastapi.responses import HTMLResponse

from vrpce._model.instance import deliveries, pickups, shipment_at
from vrpce._planning.sent_day.state import DayState, StopState
from vrpce._service.arguments import Office, OwnLink
from vrpce._service.templates import long_date, page

router = APIRouter(prefix="/c/{token}", tags=["Customers"])

_PATIENCE = 0.15  # seconds to wait for a new forecast


@router.get("", response_class=HTMLResponse, summary="The customer's page")
def customer_page(office: Office, link: OwnLink) -> HTMLResponse:
    state = office.state(link.day, patience=_PATIENCE)
    stop, facts = state.stop(link.subject), state.day.facts

    def clock(time: float | None) -> str:
        return "" if time is None else f"{state.day.time_of_day(time):%H:%M}"

    on = state.day.time_of_day(stop.eta).date() if stop.eta else facts.date
    names = {
        "order": stop.id,
        "state": stop.state,
        "is_collection": _is_collection(state, stop),
        "is_today": str(on) == str(date.today()),
        "date": long_date(str(on)),
        "window": [clock(time) for time in stop.window or ()],
        "is_past": bool(stop.window and stop.window[1] < state.now),
        "finished": clock(stop.finished) if stop.report and stop.report.by_driver else "",
        "now": clock(state.now),
        "is_demonstration": facts.is_demonstration,
    }
    return page("customer.html", names)


def _is_collection(state: DayState, stop: StopState) -> bool:
    if not (instance := state.instance_with(stop.id)):
        return False
    row = instance.row(stop.id)
    if shipment := shipment_at(instance, row):
        return shipment.pickup == stop.id
    return bool(pickups(instance)[row].any() and not deliveries(instance)[row].any())
