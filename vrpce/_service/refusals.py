"""Every refusal as one shape of JSON, with the status that its cause calls for."""

import logging
import re
from collections.abc import Mapping
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException

from vrpce._model.errors import InputError
from vrpce._roads.osrm_server import RoadServerError
from vrpce._runs.dispatch import UnknownOrderError
from vrpce._runs.job_queue import BusyError
from vrpce._service.templates import notice_page
from vrpce._storage.database import DatabaseError
from vrpce._storage.days import ChangedMeanwhileError, NoSuchDayError, NotSentError

VROOM_PATHS = ("/", "/optimization", "/vroom/v0")

_VROOM_INTERNAL, _VROOM_INPUT, _VROOM_ROUTING, _VROOM_TOO_LARGE = 1, 2, 3, 4
_STATUS: dict[type[InputError], int] = {
    NoSuchDayError: 404,
    UnknownOrderError: 404,
    NotSentError: 409,
    ChangedMeanwhileError: 409,
    BusyError: 429,
    RoadServerError: 502,
    DatabaseError: 503,
}
_TABLE_ROW = re.compile(r"(orders|vehicles)\b(?:, rows? ([\d,]*\d))?")


class Problem(BaseModel):
    message: str
    table: str | None = Field(default=None, description='"orders" or "vehicles"')
    row: int | None = Field(default=None, description="Its place in that list, from 1")


class Refusal(BaseModel):
    error: str
    problems: list[Problem] = []
    notes: list[str] = Field(
        default=[], description="Assumptions, which are often a problem's cause"
    )


def refusal(
    request: Request,
    status: int,
    text: str,
    headers: Mapping[str, str] | None = None,
    problems: list[Problem] | None = None,
) -> Response:
    """A page for a browser that follows a link, and VROOM's codes on VROOM's routes."""
    path = request.scope["path"]
    if path.startswith(("/d/", "/c/")) and "text/html" in request.headers.get("accept", ""):
        return notice_page(text, status, headers)
    lines = text.encode(errors="replace").decode().splitlines()
    notes = [line.removeprefix("Note: ") for line in lines if line.startswith("Note: ")]
    said = [line for line in lines if not line.startswith("Note: ")]
    body: dict[str, Any] = {"error": "\n".join(said)}
    if path in VROOM_PATHS:
        codes = {413: _VROOM_TOO_LARGE, 429: _VROOM_INTERNAL, 502: _VROOM_ROUTING}
        body["code"] = codes.get(status, _VROOM_INPUT if status < 500 else _VROOM_INTERNAL)
        status = {422: 400, 502: 500}.get(status, status)
    elif status == 422:
        problems = problems or [_problem(line) for line in said]
        body = Refusal(**body, problems=problems, notes=notes).model_dump()
    return JSONResponse(body, status, headers)


def refusal_of(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        return refusal(request, error.status_code, str(error.detail), error.headers)
    if isinstance(error, RequestValidationError):
        problems = [_misfit(found["loc"][1:], found["msg"]) for found in error.errors()[:100]]
        return refusal(request, 422, "\n".join(p.message for p in problems), problems=problems)
    if not isinstance(error, InputError):
        logging.getLogger("vrpce").error("A request failed", exc_info=error)
        return refusal(request, 500, "The service has failed. Its log has the details.")
    status = next((code for kind, code in _STATUS.items() if isinstance(error, kind)), 422)
    if isinstance(error, DatabaseError):  # its message names a path of this computer
        logging.getLogger("vrpce").error("%s", error)
        error = InputError("The service cannot use its database at present. Try again later.")
    return refusal(request, status, str(error), {"Retry-After": "10"} if status > 422 else None)


def _problem(line: str) -> Problem:
    place = _TABLE_ROW.match(line)
    row = int(place[2].replace(",", "")) if place and place[2] else None
    return Problem(message=line, table=place[1] if place else None, row=row)


def _misfit(path: tuple[str | int, ...], cause: str) -> Problem:
    if path[:1] in (("orders",), ("vehicles",)) and isinstance(path[-1], int):
        return _problem(f"{path[0]}, row {path[-1] + 1}: {cause}.")
    name = str(path[0])[:60] if path and isinstance(path[0], str) else "The request"
    return _problem(f"{name.encode(errors='replace').decode()}: {cause}.")
