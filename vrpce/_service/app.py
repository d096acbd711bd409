"""The service's routes, put together behind the guard, with their description."""

from importlib.resources import files
from typing import Literal

from fastapi import Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import FileResponse, HTMLResponse, Response
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException

from vrpce import __version__
from vrpce._model.errors import InputError
from vrpce._service import customers, days, drivers, quotes, vroom
from vrpce._service.arguments import Setup
from vrpce._service.guard import Guard
from vrpce._service.refusals import refusal_of
from vrpce._service.templates import page, script

_DESCRIPTION = """Orders in, routes and states out. `vrpce key add NAME` makes a key for the header
`Authorization`. Drivers and customers need none: their links are their keys."""


def create_app(setup: Setup) -> FastAPI:
    app = FastAPI(
        title="vrpce",
        version=__version__,
        description=_DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        redirect_slashes=False,
        # No route trusts a cookie, so a body need not prove that it is no form.
        strict_content_type=False,
        telemetry={"tracing": False, "metrics": False, "logs": False},  # they would hold links
    )
    app.state.setup = setup
    app.add_middleware(Guard, office=setup.office)
    for kind in (HTTPException, RequestValidationError, InputError):
        app.add_exception_handler(kind, _refuse)
    # The guard checks keys. This tells the description which routes need one.
    with_key = [Depends(HTTPBearer(auto_error=False))]
    app.include_router(days.router, dependencies=with_key)
    app.include_router(quotes.router, dependencies=with_key)
    app.include_router(vroom.router, dependencies=with_key)
    app.include_router(drivers.router)
    app.include_router(customers.router)
    app.get("/health", tags=["Service"], summary="Whether the service is up")(_health)
    app.get("/docs", include_in_schema=False)(_docs)
    app.get("/docs/{name}", include_in_schema=False)(_docs_file)
    return app


async def _refuse(request: Request, error: Exception) -> Response:
    return refusal_of(request, error)


async def _health() -> dict[str, str]:
    return {"status": "ok"}


def _docs() -> HTMLResponse:
    own = script("docs.js")
    policy = "default-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
    policy += f"; script-src 'self' {own.source}"
    return page("docs.html", {"script": own}, headers={"Content-Security-Policy": policy})


def _docs_file(name: Literal["swagger-ui-bundle.js", "swagger-ui.css"]) -> FileResponse:
    return FileResponse(str(files("fastapi_offline") / "static" / name))
