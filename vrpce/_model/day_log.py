"""The day so far, as a log of events, and the pages that the drivers hold."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

# A stop that has failed needs this skill, which no vehicle has. So it stays among the orders.
ANOTHER_DAY = "another day"

Kind = Literal[
    "left",  # a vehicle has set out
    "arrived",  # at a stop
    "done",  # a stop has been served
    "failed",  # the driver was there in vain. The stop is kept for another day
    "reopened",  # a stop is still to be served today, whatever was assumed or reported before
    "delayed",  # a vehicle is held up for `length`
    "broken",  # a vehicle can do no more today
    "cancelled",  # an order
    "added",  # an order
    "locked",  # a stop to a vehicle, or else the vehicle's route
    "planned",  # the day was planned again. Each replan ends the log with one
]
OF_A_STOP = ("arrived", "done", "failed", "reopened")


@dataclass(frozen=True, kw_only=True)
class Event:
    """One thing that has happened. Stops and vehicles are given by id."""

    kind: Kind
    at: float | None = None  # in the instance's time; None before the day has begun
    vehicle: str = ""
    stop: str = ""
    length: float = 0.0
    by_driver: bool = False  # its time is exact. The office only knows that it happened by `at`
    id: str = ""  # the same id again is the same report


@dataclass(frozen=True, kw_only=True)
class Page:
    """A route as its driver was last given it."""

    depart: float
    stops: tuple[str, ...]  # reloads too
    starts: tuple[float, ...]
    breaks: tuple[tuple[float, str], ...]  # each start, with the next stop or ""


def unseen(log: Sequence[Event], events: Iterable[Event]) -> list[Event]:
    """`events` without the repeats: those with a known id, and a driver's word for word."""
    seen, fresh = {event.id or event for event in log}, []
    for event in events:
        if (event.id or event) not in seen or not (event.id or event.by_driver):
            fresh.append(event)
            seen.add(event.id or event)
    return fresh


def shifted(events: Iterable[Event], by: float) -> list[Event]:
    """For a clock that starts `by` earlier."""
    return [e if e.at is None else replace(e, at=max(0.0, e.at + by)) for e in events]


def in_time_order(events: Iterable[Event]) -> list[Event]:
    """Those of one moment stay in the order in which they came."""
    return sorted(events, key=lambda event: event.at or 0.0)


def stop_reports(log: Iterable[Event]) -> dict[str, dict[Kind, Event]]:
    """For each stop, the reports that still hold. One that is tried again keeps its failure."""
    reports: dict[str, dict[Kind, Event]] = {}
    for event in in_time_order(log):
        known = reports.get(event.stop, {})
        failure = known.get("failed")
        is_new_call = "reopened" in known or bool(failure and (failure.at or 0) < (event.at or 0))
        if event.kind == "reopened":
            reports[event.stop] = {"failed": failure} if failure else {}
            reports[event.stop]["reopened"] = event
        elif event.kind == "arrived" and (is_new_call or not known):
            reports[event.stop] = {"arrived": event}
        elif event.kind in ("done", "failed") and (event.kind not in known or "reopened" in known):
            reports[event.stop] = {"arrived": known["arrived"]} if "arrived" in known else {}
            reports[event.stop][event.kind] = event
    return reports


def named_in(log: Iterable[Event], kind: Kind) -> set[str]:
    """The stops that events of this kind name, or else their vehicles."""
    return {event.stop or event.vehicle for event in log if event.kind == kind}


def failed_stops(log: Iterable[Event]) -> set[str]:
    """Those that are kept for another day."""
    reports = stop_reports(log).items()
    return {stop for stop, said in reports if "failed" in said and "reopened" not in said}


def latest_news(log: Sequence[Event]) -> list[Event]:
    """What the last replan was told."""
    ends = [place for place, event in enumerate(log[:-1]) if event.kind == "planned"]
    return list(log[max(ends, default=-1) + 1 : -1])
