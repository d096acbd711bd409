"""The day so far, as a log of events."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal[
    "left", "arrived", "done", "failed", "delayed", "broken", "cancelled", "added", "locked"
]


@dataclass(frozen=True, kw_only=True)
class Event:
    """One thing that has happened. Stops and vehicles are given by id."""

    kind: Kind
    at: float | None = None  # in the instance's time; None before anybody has left
    vehicle: str = ""
    stop: str = ""
