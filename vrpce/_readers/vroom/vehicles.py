"""The vehicles of a VROOM file."""

import math
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

from vrpce._exports.vroom_terms import DEFAULT_PROFILE, rounded_pace
from vrpce._model.errors import InputError
from vrpce._model.fleet import HOUR, Break, Vehicle
from vrpce._model.windows import Window
from vrpce._readers.draft import Findings
from vrpce._readers.vroom.entries import Entries, Entry
from vrpce._readers.vroom.travel import Spot, spot_of

ANY_TIME: Window = (0.0, math.inf)


class Listed(NamedTuple):
    """A vehicle as the file lists it."""

    entry: Entry
    costs: dict[str, float]
    breaks: list[Entry]
    start: Spot | None
    end: Spot | None
    steps: list[tuple[str, str]]  # the kind and id of each task on a route to start from

    @property
    def shift(self) -> Window:
        return self.entry.keys.get("time_window", ANY_TIME)

    @property
    def profile(self) -> str:
        return self.entry.keys.get("profile") or DEFAULT_PROFILE

    @property
    def needs_distances(self) -> bool:
        limit = self.entry.keys.get("max_distance", math.inf)
        return bool(self.costs.get("per_km")) or limit < math.inf


def list_vehicle(entries: Entries, entry: Entry, has_matrices: bool) -> Listed:
    place, keys, is_sound = entry
    findings = entries.findings
    if not keys.keys() & {"start", "start_index", "end", "end_index"} and is_sound:
        findings.problem(place, 'it has neither "start" nor "end". Give one, or its index.')
    breaks = list(entries.each(place, "break", keys.get("breaks", [])))
    costs = entries.one(place, "costs", keys.get("costs", {})).keys
    start, end = (spot_of(entry, key, has_matrices, findings) for key in ("start", "end"))
    return Listed(entry, costs, breaks, start, end, list(_steps(entries, entry)))


def _steps(entries: Entries, vehicle: Entry) -> Iterator[tuple[str, str]]:
    """Times and breaks among the steps are left to the schedule, as in VROOM's solving mode."""
    for number, given in enumerate(vehicle.keys.get("steps", []), 1):
        place, keys, is_sound = entries.one(f"{vehicle.place}, step {number}", "step", given)
        if not is_sound or keys.get("type") in ("start", "break", "end"):
            continue
        if {"type", "id"} <= keys.keys():
            yield keys["type"], keys["id"]
        else:
            entries.findings.warn(place, 'it lacks its "type" or its "id", so it is ignored.')


def check_rates_beside_costs(listed: Listed, findings: Findings) -> None:
    for key, default in (("per_hour", HOUR), ("per_km", 0)):
        if listed.costs.get(key, default) != default:
            cause = f'it has a cost "{key}", and its profile has a matrix of "costs" too.'
            findings.problem(listed.entry.place, f"{cause} Remove one of the two.")


def build_vehicles(
    fleet: list[Listed],
    depot_ids: dict[Spot, str],
    profiles: Mapping[str, str],
    costed: Collection[str],
    types: Collection[str],
    loads: int,
    epoch: float,
    findings: Findings,
) -> Iterator[Vehicle]:
    """`profiles` has our name for each of the file's. Those that are `costed` price each leg."""
    described = Counter(listed.entry.keys.get("description", "") for listed in fleet)
    limited = any(listed.entry.keys.get("capacity") for listed in fleet)
    for listed in fleet:
        (place, keys, _), costs = listed.entry, listed.costs
        name = keys.get("description", "")
        if limited and not keys.get("capacity"):
            findings.warn(place, 'others have a "capacity" and it has none, so it carries nothing.')
        # VROOM times a leg at a pace of two decimals, and prices it at the exact one.
        factor = keys.get("speed_factor", 1.0)
        pace = rounded_pace(factor)
        per_hour = 0.0 if listed.profile in costed else costs.get("per_hour", float(HOUR))
        try:
            yield Vehicle(
                id=keys["id"],
                name=f"{name} {keys['id']}" if name and described[name] > 1 else name,
                capacity=keys.get("capacity") or (0.0,) * loads * limited,
                skills=keys.get("skills", frozenset()),
                start=listed.start and depot_ids[listed.start],
                end=listed.end and depot_ids[listed.end],
                shift=since(epoch, [listed.shift])[0],
                fixed_cost=costs.get("fixed", 0.0),
                cost_per_km=costs.get("per_km", 0.0),
                cost_per_driving_hour=per_hour / (factor * pace),
                cost_per_service_hour=costs.get("per_task_hour", 0.0),
                breaks=tuple(_break(rest, epoch) for rest in listed.breaks),
                max_stops=keys.get("max_tasks", math.inf),
                max_driving=keys.get("max_travel_time", math.inf),
                max_distance=keys.get("max_distance", math.inf) / 1000,
                speed=1 / pace,
                profile=profiles[listed.profile],
                type=keys["type"] if keys.get("type") in types else "",
            )
        except InputError as fault:
            findings.problem(place, str(fault).rpartition(": ")[2])


def since(epoch: float, windows: list[Window]) -> tuple[Window, ...]:
    """Counted from `epoch`, without those that have closed by then."""
    return tuple((max(a - epoch, 0.0), b - epoch) for a, b in windows if b >= epoch)


def windows_in(entry: Entry) -> list[Window]:
    return entry.keys.get("time_windows") or [ANY_TIME]


def _break(rest: Entry, epoch: float) -> Break:
    windows = since(epoch, windows_in(rest))
    if not windows:
        raise InputError("a break is over before the shift starts. Move the break or the shift.")
    return Break(
        length=rest.keys.get("service", 0.0),
        windows=windows,
        always=True,
        name=rest.keys.get("description", ""),
        id=rest.keys.get("id", ""),
        max_load=rest.keys.get("max_load", ()),
    )
