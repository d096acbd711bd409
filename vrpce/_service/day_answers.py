"""A day as the API shows it, under the caller's own ids."""

import math
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, Field

from vrpce._model.plan import Plan, measures_of
from vrpce._planning.questions import shown_measures
from vrpce._planning.sent_day.state import DayState, State, StopState, VanState
from vrpce._runs.dispatch import Dispatch
from vrpce._storage.access import Links
from vrpce._storage.days import orders_of
from vrpce._storage.run import Run

Search = Literal["searching", "planned", "failed"]

_PATIENCE = 2.0  # seconds to wait for a new forecast


class StopAnswer(BaseModel):
    id: str
    state: State
    eta: datetime | None = Field(description="When its service starts; once reached, when that was")
    window: tuple[datetime, datetime] | None = Field(description="As its customer is told")
    late_by: int = Field(description="Seconds after the customer's hours")
    link: str | None
    finished: datetime | None
    reason: str
    note: str
    proofs: list[str] = Field(description='"photo" and "signature", while they are kept')


class RouteAnswer(BaseModel):
    vehicle: str
    link: str | None
    delay: int = Field(description="Seconds behind its plan")
    seen: bool = Field(description="Whether the driver has seen his newest route")
    stops: list[StopAnswer]


class PlanAnswer(BaseModel):
    plan: int = Field(description="The number to send it by")
    recommended: bool
    values: dict[str, float]
    unassigned: list[str]


class DayAnswer(BaseModel):
    id: str
    name: str
    date: str | None = Field(description="As in 2027-01-12")
    status: Search | Literal["sent"]
    new_plan: Search | None = Field(
        default=None, description="Of a day that is out: the search for it"
    )
    error: str | None = Field(default=None, description="Why a search has failed")
    routes: list[RouteAnswer] = Field(
        default=[], description="As sent; before that, as recommended"
    )
    unassigned: list[str] = Field(default=[], description="The orders that have no route")
    cancelled: list[str] = []
    plans: list[PlanAnswer] = Field(default=[], description="Those that wait to be sent")
    warnings: list[str] = []


def search_status(run: Run | None) -> Search:
    return "searching" if run and run.live else "planned" if run and run.result.plans else "failed"


def day_answer(office: Dispatch, day_id: str, base_url: str) -> DayAnswer:
    run, stored = office.proposal(day_id), office.store.load(day_id)
    if run and run.id != stored.facts.proposal:  # it has just been sent or replaced
        return day_answer(office, day_id, base_url)
    facts, search = stored.facts, search_status(run)
    if facts.sends_itself and search == "planned":
        search = "searching"  # it is about to go out
    answer = DayAnswer(
        id=facts.id,
        name=facts.title,
        date=facts.date or None,
        status="sent" if stored.sent else search,
        new_plan=search if stored.sent and run else None,
        warnings=list(orders_of(stored).warnings),
    )
    best = run.result.recommended if run and search == "planned" else None
    if run and best:
        answer.plans = _plans(run, best)
    elif search == "failed" and (run or not stored.sent):
        answer.error = (run and run.error) or "Its search was deleted. POST to /plan for a new one."
    if stored.sent:
        state = office.state(day_id, patience=_PATIENCE)
        _add_routes(answer, state, office.access.links(day_id, base_url))
    elif best:
        _add_routes(answer, office.preview(day_id, best), Links({}, {}))
    return answer


def _plans(run: Run, best: Plan) -> list[PlanAnswer]:
    instance = run.result.instance
    shown = shown_measures(instance, run.result.objectives)
    return [
        PlanAnswer(
            plan=number,
            recommended=plan == best,
            values={z.label: x for z in shown if not math.isnan(x := measures_of(plan)[z])},
            unassigned=plan.unserved,
        )
        for number, plan in enumerate(run.result.plans, 1)
    ]


def _add_routes(answer: DayAnswer, state: DayState, links: Links) -> None:
    answer.date = state.day.facts.date
    answer.routes = [_route(state, van, links) for van in state.vans.values()]
    routed = {stop.id for route in answer.routes for stop in route.stops}
    answer.cancelled = [i for i, stop in state.stops.items() if stop.state == "cancelled"]
    answer.unassigned = [i for i in state.stops if i not in routed and i not in answer.cancelled]
    answer.unassigned += state.day.orders.unplaced


def _route(state: DayState, van: VanState, links: Links) -> RouteAnswer:
    return RouteAnswer(
        vehicle=van.id,
        link=links.drivers.get(van.id),
        delay=round(van.delay),
        seen=van.has_seen_route,
        stops=[_stop(state, stop, links) for stop in van.stops if stop.state != "cancelled"],
    )


def _stop(state: DayState, stop: StopState, links: Links) -> StopAnswer:
    when, report = state.day.clock.datetime_of, stop.report
    eta = next((at for at in (stop.arrived, stop.finished, stop.eta) if at is not None), None)
    return StopAnswer(
        id=stop.id,
        state=stop.state,
        eta=None if eta is None else when(eta),
        window=(when(stop.window[0]), when(stop.window[1])) if stop.window else None,
        late_by=round(stop.late_by),
        link=links.stops.get(stop.id),
        finished=None if stop.finished is None else when(stop.finished),
        reason=report.reason if report else "",
        note=report.note if report else "",
        proofs=list(report.proofs) if report else [],
    )
