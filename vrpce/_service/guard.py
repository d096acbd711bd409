"""What every request passes first: its key or link, its rate and its size."""

from typing import NamedTuple

from fastapi import Request
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import MutableHeaders
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from vrpce._files import MEGABYTE
from vrpce._runs.dispatch import Dispatch
from vrpce._service import limits
from vrpce._service.refusals import VROOM_PATHS, refusal_of
from vrpce._storage.access import PATHS

_OPEN = ("health", "docs", "openapi.json")
_ROLES = {path: role for role, path in PATHS.items()}
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
    "X-Robots-Tag": "noindex, nofollow",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
}
_NO_LINK = "This link does not work. It is mistyped, was withdrawn, or its day is over."
_NO_KEY = "The key is missing or wrong. Send one from `vrpce key add` in the header Authorization."


class _Caller(NamedTuple):
    name: object
    rate: limits.Rate
    most_bytes: int


class Guard:
    """Nothing of a body is read until its sender is known. Routes find him in `request.state`."""

    def __init__(self, app: ASGIApp, office: Dispatch) -> None:
        self._app, self._office = app, office
        self._allowances = limits.Allowances()

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, has_answered = Request(scope), False

        async def with_headers(message: Message) -> None:
            nonlocal has_answered
            if message["type"] == "http.response.start":
                headers, has_answered = MutableHeaders(scope=message), True
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            most = await self._admit(request)
            await self._app(scope, _up_to(most, request, receive), with_headers)
        except ClientDisconnect:
            pass
        except Exception as error:
            if has_answered:
                raise
            await refusal_of(request, error)(scope, receive, with_headers)

    async def _admit(self, request: Request) -> int:
        """The most bytes that the body may have."""
        first, *rest = request.scope["path"].removeprefix("/").split("/")[:2]
        if first in _OPEN:
            return MEGABYTE
        is_link = first in _ROLES
        if not (is_link or first == "v1" or request.scope["path"] in VROOM_PATHS):
            raise HTTPException(404, "There is no such page. The API is described at /docs.")
        find = self._by_link if is_link else self._by_key
        if caller := await run_in_threadpool(find, request, first, "".join(rest)):
            self._count(caller.name, caller.rate)
            return caller.most_bytes
        # Many share the address of a proxy, so only the wrong ones among them are held back.
        self._count(request.client and request.client.host, limits.STRANGER)
        if is_link:
            raise HTTPException(404, _NO_LINK)
        raise HTTPException(401, _NO_KEY, {"WWW-Authenticate": "Bearer"})

    def _by_link(self, request: Request, path: str, token: str) -> _Caller | None:
        link = request.state.link = self._office.linked(token) if token.isascii() else None
        if not link or link.role != _ROLES[path]:
            return None
        rate = limits.DRIVER if link.role == "driver" else limits.CUSTOMER
        return _Caller(link, rate, limits.REPORT_BYTES)

    def _by_key(self, request: Request, path: str, _: str) -> _Caller | None:
        key = "".join(request.headers.get("authorization", "").split()[-1:])
        name = request.state.key = self._office.access.key_name(key) if key else None
        most = limits.ORDERS_BYTES if path == "v1" else limits.PROBLEM_BYTES
        return _Caller(("key", name), limits.KEY, most) if name else None

    def _count(self, caller: object, rate: limits.Rate) -> None:
        if seconds := self._allowances.take(caller, rate):
            text = (
                f"Too many requests: the limit is {rate.at_once} at once, and then "
                f"{rate.a_second:g} a second. Try again in {seconds} s."
            )
            raise HTTPException(429, text, {"Retry-After": str(seconds)})


def _up_to(most: int, request: Request, receive: Receive) -> Receive:
    """A body that does not say its size is cut off where it passes the limit."""
    refused = HTTPException(413, f"The request is larger than {most // MEGABYTE} MB, the limit.")
    declared, size = request.headers.get("content-length", ""), 0
    if declared.isdecimal() and int(declared) > most:
        raise refused

    async def counted() -> Message:
        nonlocal size
        message = await receive()
        size += len(message.get("body", b""))
        if size > most:
            raise refused
        return message

    return counted
