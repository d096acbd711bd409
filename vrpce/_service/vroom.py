"""A stand-in for a VROOM server: a problem in, and the solution out in the same answer."""

import asyncio
import json
from collections.abc import Mapping
from numbers import Real
from typing import Any

import polyline
from fastapi import APIRouter, HTTPException, Request
from fastapi.responses import Response
from starlette.concurrency import run_in_threadpool

from vrpce._exports.vroom_solution import plan_vroom
from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._model.instance import Instance
from vrpce._model.measures import FleetMeasure
from vrpce._model.plan import Plan, measures_of, schedules
from vrpce._model.result import Result
from vrpce._model.settings import Settings, effort_seconds
from vrpce._readers.draft import Findings
from vrpce._readers.load import TableOptions, travel_choice
from vrpce._readers.text import decode
from vrpce._readers.vroom.entries import parse
from vrpce._readers.vroom.problem import read_vroom
from vrpce._roads.lines import driven_lines
from vrpce._service.arguments import Office, Roads
from vrpce._service.limits import MAX_SECONDS
from vrpce._service.refusals import VROOM_PATHS

router = APIRouter(tags=["VROOM"])

_PLACE = "problem"
_VROOMS_ORDER = (FleetMeasure.LOST_PRIORITY, FleetMeasure.UNSERVED, FleetMeasure.COST)
_EXAMPLE = {
    "vehicles": [{"id": 1, "start": [9.52, 47.14], "end": [9.52, 47.14]}],
    "jobs": [{"id": 1, "location": [9.51, 47.17]}, {"id": 2, "location": [9.53, 47.11]}],
    "options": {"g": True, "l": 2},
}
_BODY = {"content": {"application/json": {"schema": {"type": "object"}, "example": _EXAMPLE}}}


async def solve_problem(request: Request, office: Office, roads: Roads) -> Response:
    """`options.g` adds each route's geometry, and `options.l` limits the seconds of the search.

    `code` is 0 for a solution, 1 for an internal error or a full queue, 2 for wrong input, 3 where
    the road server fails, and 4 for a request that is too large.
    """
    start, wants_lines = await run_in_threadpool(_read, await request.body(), roads)
    runs = office.runs
    run_id = await run_in_threadpool(
        runs.start_from, start, f"VROOM request of {request.state.key}"
    )
    try:
        while (run := await run_in_threadpool(runs.get, run_id)).live:
            if await request.is_disconnected():
                return Response(status_code=499)
            await asyncio.sleep(0.05)
    finally:
        await run_in_threadpool(runs.delete, run_id)
    if not run.result.plans:
        raise HTTPException(500, run.error)
    plan = min(run.result.plans, key=lambda plan: [measures_of(plan)[z] for z in _VROOMS_ORDER])
    answer = await run_in_threadpool(_solution, run.result, plan, wants_lines)
    return Response(answer, media_type="application/json")


for path in VROOM_PATHS:
    router.add_api_route(
        path,
        solve_problem,
        methods=["POST"],
        summary="Solve a VROOM problem",
        openapi_extra={"requestBody": _BODY},
    )


def _read(body: bytes, roads: str | None) -> tuple[Result, bool]:
    """The start of its run, and whether geometry is asked for."""
    findings = Findings()
    text = decode(Document(_PLACE, body), findings)
    options: Any = {}
    if '"options"' in text and isinstance(document := parse(_PLACE, text, findings), dict):
        options = document.pop("options", None) or {}
        text = json.dumps(document)
    if not isinstance(options, Mapping):
        raise InputError('"options" is no object. Write it as {"g": true, "l": 5}.')
    if options.get("c"):
        raise InputError("options.c: given routes are not checked here. Leave it out.")
    choice = travel_choice(TableOptions(roads=roads))
    instance = read_vroom(_PLACE, text, choice, findings).finish_under()
    if options.get("g") and not instance.geographic:
        raise InputError('options.g: geometry needs a "location" for every job and vehicle.')
    settings = Settings(seconds=_seconds(options.get("l"), instance))
    start = Result(instance=instance, objectives=(FleetMeasure.COST,), settings=settings, plans=())
    return start, bool(options.get("g"))


def _seconds(limit: object, instance: Instance) -> float:
    if limit is None:
        return effort_seconds("Quick", instance.customers)
    if not isinstance(limit, Real) or isinstance(limit, bool) or not float(limit) > 0:
        raise InputError(f"options.l is {limit!r:.40}. Give the seconds as a number above 0.")
    return min(float(limit), MAX_SECONDS)


def _solution(result: Result, plan: Plan, wants_lines: bool) -> bytes:
    instance = result.instance
    document = json.loads(plan_vroom(instance, plan))
    document["summary"]["computing_times"] = {"solving": round(1000 * result.seconds)}
    if wants_lines:
        lines = driven_lines(instance, schedules(instance, plan))
        for route, line in zip(document["routes"], lines, strict=True):
            route["geometry"] = polyline.encode(list(line))
    if instance.warnings:
        document["warnings"] = instance.warnings
    return json.dumps(document).encode()
