"""A VROOM file as an instance, under VROOM's rules: hard windows, and jobs may be left out.

Every place where a vehicle starts or ends becomes a depot that never closes.
"""

import math
from pathlib import PurePath
from typing import Any

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.fleet import COSTS, MAX_VEHICLES
from vrpce._model.instance import Instance
from vrpce._model.instance_checks import MAX_DEPOTS
from vrpce._model.units import counted
from vrpce._model.windows import merged
from vrpce._readers.draft import Draft, Findings, Stop, check_count
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.vroom.entries import Entries, Entry, parse
from vrpce._readers.vroom.travel import (
    Spot,
    on_globe,
    own_matrices,
    spot_of,
    travel_by_matrices,
    travel_by_roads,
)
from vrpce._readers.vroom.vehicles import Listed, build_vehicles, list_vehicle, since, windows_in
from vrpce._roads.travel import Travel

_DAY = 86_400
_TIMESTAMPS = 365 * _DAY  # later times are dates, and not times of a working day or week


def read_vroom(place: str, text: str, choice: TravelChoice | None, findings: Findings) -> Draft:
    jobs, spots, fleet, matrices = _read_entries(place, text, findings)
    depot_ids, depots = _depots(place, fleet, {job.keys["id"] for job in jobs})
    stops, spots = [*depots.values()], [*depots, *spots]
    for job, spot in zip(jobs, spots[len(depots) :], strict=True):
        name, service = job.keys.get("description", ""), job.keys.get("service", 0.0)
        stops.append(Stop(job.place, job.keys["id"], name, spot.position, service=service))
    rows = [spot.row for spot in spots if spot.row is not None]
    if matrices:
        by_km = any(
            v.costs.get("per_km") or v.entry.keys.get("max_distance", math.inf) < math.inf
            for v in fleet
        )
        travel = travel_by_matrices(place, matrices, stops, rows, by_km, findings)
    else:
        travel = travel_by_roads(stops, fleet[0].entry.keys.get("profile", "car"), choice, findings)
    loads, epoch = _count_loads(place, jobs, fleet, findings), _epoch(jobs, fleet, travel)
    vehicles = tuple(build_vehicles(fleet, depot_ids, loads, epoch, findings))
    fields = _job_fields(jobs, len(depots), loads, epoch, findings)
    findings.refuse_problems()
    if epoch > _TIMESTAMPS:
        findings.note(place, "its times are timestamps, and show as times of the day in UTC.")
    if not any(getattr(vehicle, cost) for vehicle in vehicles for cost in COSTS):
        findings.warn(place, 'all "costs" are 0, so a plan\'s cost is its distance.')
    located = all(stop.position for stop in stops)
    instance = Instance(
        name=PurePath(place).stem or place,
        description=f"{counted(len(jobs), 'job')} and {counted(len(fleet), 'vehicle')} "
        "from a VROOM file.",
        ids=tuple(stop.id for stop in stops),
        names=tuple(stop.name for stop in stops),
        coordinates=np.array([stop.position for stop in stops]) if located else None,
        geographic=on_globe(stops),
        depots=len(depots),
        vehicles=vehicles,
        distance=travel.distance,
        travel_time=travel.time,
        travel_source=travel.source,
        roads=travel.roads,
        epoch=epoch,
        opens_at=epoch % _DAY if epoch else None,
        max_late=0.0,
        departure="latest",
        allow_unserved=True,
        details={s.id: {"location_index": str(r)} for s, r in zip(stops, rows, strict=False)},
        **fields,
    )
    return Draft(place, stops, instance, findings)


def _read_entries(
    place: str, text: str, findings: Findings
) -> tuple[list[Entry], list[Spot], list[Listed], dict[str, list[Any]]]:
    """The jobs, their spots, the vehicles and the matrices. Raises unless all are sound."""
    entries, document = Entries(place, findings), parse(place, text, findings)
    if isinstance(document, dict) and document.keys() & {"solutions", "routes"}:
        raise InputError(f"{place}: this holds plans. Give the file with the jobs and vehicles.")
    file = entries.one(place, "file", document)
    if file.keys.get("shipments"):
        findings.problem(
            place,
            'vrpce does not model "shipments", which go from one customer to another. '
            'Write those that start or end at the depot as "jobs", and remove the rest.',
        )
    for key in ("jobs", "vehicles"):
        if not file.keys.get(key):
            findings.problem(place, f'it has no "{key}". A VROOM file lists at least one.')
            entries.note_unknown_keys()
            findings.refuse_problems()
    check_count(place, len(file.keys["jobs"]) + 1)
    if len(file.keys["vehicles"]) > MAX_VEHICLES:
        raise InputError(f"{place}: it has more than {MAX_VEHICLES:,} vehicles. List fewer.")
    jobs = list(entries.each(place, "job", file.keys["jobs"]))
    vehicles = list(entries.each(place, "vehicle", file.keys["vehicles"]))
    matrices = own_matrices(entries, file, vehicles)
    indexed = bool(file.keys.get("matrices")) or "matrix" in file.keys
    fleet = [list_vehicle(entries, vehicle, indexed) for vehicle in vehicles]
    spots = [spot_of(job, "location", indexed, findings) for job in jobs]
    types = {vehicle.keys.get("type") for vehicle in vehicles}
    for job, key in ((job, key) for job in jobs for key in ("setup_per_type", "service_per_type")):
        if types & job.keys.get(key, {}).keys():
            findings.problem(job.place, f'vrpce does not model "{key}". Give one time for all.')
    entries.note_unknown_keys()
    findings.refuse_problems()
    return jobs, [spot for spot in spots if spot], fleet, matrices


def _depots(
    place: str, fleet: list[Listed], taken: set[str]
) -> tuple[dict[Spot, str], dict[Spot, Stop]]:
    """The depot's id for each start and end, and the depots by their spots."""
    groups: dict[object, list[tuple[Spot, str]]] = {}
    for listed in fleet:
        for spot, side in ((listed.start, "start"), (listed.end, "end")):
            if spot:
                same = spot.position if spot.row is None else spot.row
                groups.setdefault(same, []).append((spot, f"{listed.entry.place}, its {side}"))
    if len(groups) > MAX_DEPOTS:
        raise InputError(f"{place}: vehicles start and end at over {MAX_DEPOTS} places. Use fewer.")
    ids: dict[Spot, str] = {}
    depots = {}
    for number, group in enumerate(groups.values(), 1):
        known_as = f"depot {number}" if len(groups) > 1 else "depot"
        while known_as in taken:
            known_as += "'"
        spot, here = next((pair for pair in group if pair[0].position), group[0])
        depots[spot] = Stop(here, known_as, position=spot.position)
        ids |= {alike: known_as for alike, _ in group}
    return ids, depots


def _count_loads(place: str, jobs: list[Entry], fleet: list[Listed], findings: Findings) -> int:
    entries = [*(listed.entry for listed in fleet), *jobs]
    keys = ("capacity", "delivery", "pickup", "amount")
    given = [(e.place, key, len(e.keys[key])) for e in entries for key in keys if e.keys.get(key)]
    for here, key, count in given:
        if count != given[0][2]:
            first = f'"{given[0][1]}" of {given[0][0].removeprefix(f"{place}, ")}'
            cause = f'"{key}" has {count} amounts, but {first} has {given[0][2]}.'
            findings.problem(here, f"{cause} Give all the same number.")
    findings.refuse_problems()
    return given[0][2] if given else 1


def _epoch(jobs: list[Entry], fleet: list[Listed], travel: Travel) -> float:
    """The time that becomes 0: the first shift's start, or earlier if a job closes before it."""
    closings = [max(closes for _, closes in windows_in(job)) for job in jobs]
    if first_shift := min(listed.shift[0] for listed in fleet):
        return min(first_shift, *closings)
    rests = [rest for listed in fleet for rest in listed.breaks]
    windows = [w for entry in jobs + rests for w in windows_in(entry)] + [v.shift for v in fleet]
    if max(opens for opens, _ in windows) < _TIMESTAMPS:
        return 0.0
    # A vehicle without a shift could start in 1970. It gets the time for all that it can do before
    # the first time in the file, from the midnight before that.
    free = [entry.keys for entry in jobs + rests if min(windows_in(entry))[0] == 0]
    leg = travel.time.max() / min(v.entry.keys.get("speed_factor", 1) for v in fleet)
    lead = leg + sum(leg + keys.get("service", 0) + keys.get("setup", 0) for keys in free)
    first = min(time for window in windows for time in window if time > 0)
    return float(max(0, min(first - lead, *closings)) // _DAY * _DAY)


def _job_fields(
    jobs: list[Entry], depots: int, loads: int, epoch: float, findings: Findings
) -> dict[str, Any]:
    windows = {}
    for job in jobs:
        if "amount" in job.keys and "delivery" in job.keys:
            findings.warn(job.place, 'it has a "delivery", so its "amount" is ignored.')
        try:
            windows[job.keys["id"]] = merged(since(epoch, windows_in(job)))
        except ValueError as cause:
            findings.problem(job.place, f"{cause}.")
    rows: list[dict[str, Any]] = [{}] * depots + [job.keys for job in jobs]
    nothing = (0.0,) * loads
    return {
        "loads": ("",) if loads == 1 else tuple(f"load {k + 1}" for k in range(loads)),
        "demand": np.array([row.get("delivery", row.get("amount")) or nothing for row in rows]),
        "pickup": np.array([row.get("pickup") or nothing for row in rows]),
        **{
            k: np.array([row.get(k, 0.0) for row in rows]) for k in ("service", "setup", "priority")
        },
        "ready": np.zeros(len(rows)),
        "due": np.full(len(rows), math.inf),
        "windows": windows,
        "needs": {job.keys["id"]: job.keys["skills"] for job in jobs if "skills" in job.keys},
    }
