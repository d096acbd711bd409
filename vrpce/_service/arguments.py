"""What routes are handed: the office and the caller's link, and bodies as checked models."""

from dataclasses import dataclass
from typing import Annotated

from fastapi import Depends, Request
from pydantic import BaseModel, ConfigDict

from vrpce._runs.dispatch import Dispatch
from vrpce._storage.access import Link


class Body(BaseModel):
    """A mistyped key is refused, not passed over. An id may come as a number."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, allow_inf_nan=False)


@dataclass(frozen=True)
class Setup:
    office: Dispatch
    roads: str | None = None  # the path of a map, for travel times and addresses


async def _office(request: Request) -> Dispatch:
    return request.app.state.setup.office


async def _roads(request: Request) -> str | None:
    return request.app.state.setup.roads


async def _link(request: Request, token: str) -> Link:
    """The guard has looked the `token` up."""
    return request.state.link


Office = Annotated[Dispatch, Depends(_office)]
Roads = Annotated[str | None, Depends(_roads)]
OwnLink = Annotated[Link, Depends(_link)]
