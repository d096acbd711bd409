"""A VROOM file as an instance, under VROOM's rules: hard windows, and jobs may be left out.

Every place where a vehicle starts or ends becomes a depot that never closes.
"""

from pathlib import PurePath
from typing import Any, NamedTuple

import numpy as np

from vrpce._model.errors import InputError
from vrpce._model.fleet import MAX_VEHICLES
from vrpce._model.instance import Instance
from vrpce._model.instance_checks import MAX_DEPOTS
from vrpce._model.matrices import blocks
from vrpce._model.rules import has_costs
from vrpce._model.units import counted, listed
from vrpce._readers.draft import Draft, Findings, Stop, check_count
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.vroom.entries import Entries, Entry
from vrpce._readers.vroom.large_file import parse_problem
from vrpce._readers.vroom.profiles import Matrices, Ways, find_ways, list_matrices
from vrpce._readers.vroom.steps import with_starting_routes
from vrpce._readers.vroom.tasks import Task, list_tasks, task_fields, times_by_type
from vrpce._readers.vroom.travel import Spot, on_globe, spot_of
from vrpce._readers.vroom.vehicles import (
    Listed,
    build_vehicles,
    check_rates_beside_costs,
    list_vehicle,
    windows_in,
)

_DAY = 86_400
_TIMESTAMPS = 365 * _DAY  # later times are dates, and not times of a working day or week


class _Contents(NamedTuple):
    """A file whose every object is sound."""

    file: Entry
    tasks: list[Task]
    spots: list[Spot]  # one a task
    fleet: list[Listed]
    matrices: dict[str, Matrices]  # by profile


def read_vroom(place: str, text: str, choice: TravelChoice | None, findings: Findings) -> Draft:
    file, tasks, spots, fleet, matrices = _contents(place, text, findings)
    depot_ids, depots = _depots(place, fleet, {task.id for task in tasks})
    stops = [*depots.values()]
    for (_, (here, keys, _), known_as), spot in zip(tasks, spots, strict=True):
        name, service = keys.get("description", ""), keys.get("service", 0.0)
        stops.append(Stop(here, known_as, name, spot.position, service=service))
    spots, entries = [*depots, *spots], [task.entry for task in tasks]
    rows = [spot.row for spot in spots if spot.row is not None]
    ways = find_ways(file, matrices, fleet, stops, rows, choice, findings)
    loads, epoch = _count_loads(place, entries, fleet, findings), _epoch(entries, fleet, ways)
    types = {vehicle.entry.keys.get("type", "") for vehicle in fleet} - {""}
    by_type = times_by_type(tasks, types, findings)
    costed = [name for name, given in matrices.items() if "costs" in given]
    vehicles = tuple(
        build_vehicles(fleet, depot_ids, ways.names, costed, by_type, loads, epoch, findings)
    )
    fields = task_fields(tasks, len(depots), loads, epoch, findings)
    findings.refuse_problems()
    if epoch > _TIMESTAMPS:
        findings.note(place, "its times are timestamps, and show as times of the day in UTC.")
    located = all(stop.position for stop in stops)
    instance = Instance(
        name=PurePath(place).stem or place,
        description=_description(tasks, fleet),
        ids=tuple(stop.id for stop in stops),
        names=tuple(stop.name for stop in stops),
        coordinates=np.array([stop.position for stop in stops]) if located else None,
        geographic=on_globe(stops),
        depots=len(depots),
        vehicles=vehicles,
        distance=ways.own.distance,
        travel_time=ways.own.time,
        travel_source=ways.own.source,
        roads=ways.own.roads,
        profiles=ways.profiles,
        times_by_type=by_type,
        sites=_sites(stops, spots, ways) if by_type or fields["setup"].any() else {},
        epoch=epoch,
        opens_at=epoch % _DAY if epoch else None,
        max_late=0.0,
        departure="latest",
        allow_unserved=True,
        details={s.id: {"location_index": str(r)} for s, r in zip(stops, rows, strict=False)},
        **fields,
    )
    if not has_costs(instance):
        findings.warn(place, 'all "costs" are 0, so a plan\'s cost is its distance.')
    return Draft(place, stops, with_starting_routes(instance, fleet, tasks, findings), findings)


def _contents(place: str, text: str, findings: Findings) -> _Contents:
    entries, document = Entries(place, findings), parse_problem(place, text, findings)
    if isinstance(document, dict) and document.keys() & {"solutions", "routes"}:
        raise InputError(f"{place}: this holds plans. Give the file with the jobs and vehicles.")
    file = entries.one(place, "file", document)
    count = len(file.keys.get("jobs", ())) + 2 * len(file.keys.get("shipments", ()))
    for what, given in (
        ('"jobs" or "shipments"', count),
        ('"vehicles"', file.keys.get("vehicles")),
    ):
        if not given:
            findings.problem(place, f"it has no {what}. A VROOM file lists at least one.")
            entries.note_unknown_keys()
            findings.refuse_problems()
    check_count(place, count + 1)
    if len(file.keys["vehicles"]) > MAX_VEHICLES:
        raise InputError(f"{place}: it has more than {MAX_VEHICLES:,} vehicles. List fewer.")
    tasks = list_tasks(entries, file)
    indexed = bool(file.keys.get("matrices")) or "matrix" in file.keys
    vehicles = list(entries.each(place, "vehicle", file.keys["vehicles"]))
    fleet = [list_vehicle(entries, vehicle, indexed) for vehicle in vehicles]
    matrices = list_matrices(entries, file, fleet)
    for vehicle in fleet:
        if "costs" in matrices[vehicle.profile]:
            check_rates_beside_costs(vehicle, findings)
    spots = [spot_of(task.entry, "location", indexed, findings) for task in tasks]
    entries.note_unknown_keys()
    findings.refuse_problems()
    return _Contents(file, tasks, [spot for spot in spots if spot], fleet, matrices)


def _description(tasks: list[Task], fleet: list[Listed]) -> str:
    jobs = sum(task.kind == "job" for task in tasks)
    counts = {"job": jobs, "shipment": (len(tasks) - jobs) // 2, "vehicle": len(fleet)}
    return f"{listed([counted(n, what) for what, n in counts.items() if n])} from a VROOM file."


def _sites(stops: list[Stop], spots: list[Spot], ways: Ways) -> dict[str, str]:
    """A setup is due at another index. That needs saying only if two have no way between them."""
    sites = [str(spot.position if spot.row is None else spot.row) for spot in spots]
    numbers = np.unique(sites, return_inverse=True)[1]
    parts = ((rows, time[rows]) for time in ways.times for rows in blocks(len(time)))
    if any(((numbers[rows, None] != numbers) & (time == 0)).any() for rows, time in parts):
        return {stop.id: site for stop, site in zip(stops, sites, strict=True)}
    return {}


def _depots(
    place: str, fleet: list[Listed], taken: set[str]
) -> tuple[dict[Spot, str], dict[Spot, Stop]]:
    """The depot's id for each start and end, and the depots by their spots."""
    groups: dict[object, list[tuple[Spot, str]]] = {}
    for vehicle in fleet:
        for spot, side in ((vehicle.start, "start"), (vehicle.end, "end")):
            if spot:
                same = spot.position if spot.row is None else spot.row
                groups.setdefault(same, []).append((spot, f"{vehicle.entry.place}, its {side}"))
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


def _count_loads(place: str, tasks: list[Entry], fleet: list[Listed], findings: Findings) -> int:
    entries = [*(v.entry for v in fleet), *tasks, *(rest for v in fleet for rest in v.breaks)]
    keys = ("capacity", "delivery", "pickup", "amount", "max_load")
    given = [(e.place, key, len(e.keys[key])) for e in entries for key in keys if e.keys.get(key)]
    for here, key, count in given:
        if count != given[0][2]:
            first = f'"{given[0][1]}" of {given[0][0].removeprefix(f"{place}, ")}'
            cause = f'"{key}" has {count} amounts, but {first} has {given[0][2]}.'
            findings.problem(here, f"{cause} Give all the same number.")
    findings.refuse_problems()
    return given[0][2] if given else 1


def _epoch(tasks: list[Entry], fleet: list[Listed], ways: Ways) -> float:
    """The time that becomes 0: the first shift's start, or earlier if a task closes before it."""
    closings = [max(closes for _, closes in windows_in(task)) for task in tasks]
    if first_shift := min(vehicle.shift[0] for vehicle in fleet):
        return min(first_shift, *closings)
    rests = [rest for vehicle in fleet for rest in vehicle.breaks]
    windows = [w for entry in tasks + rests for w in windows_in(entry)] + [v.shift for v in fleet]
    if max(opens for opens, _ in windows) < _TIMESTAMPS:
        return 0.0
    # A vehicle without a shift could start in 1970. It gets the time for all that it can do before
    # the first time in the file, from the midnight before that.
    free = [entry.keys for entry in tasks + rests if min(windows_in(entry))[0] == 0]
    leg = max(time.max() for time in ways.times) / min(
        v.entry.keys.get("speed_factor", 1) for v in fleet
    )
    lead = leg + sum(leg + _longest(keys, "service") + _longest(keys, "setup") for keys in free)
    first = min(time for window in windows for time in window if time > 0)
    return float(max(0, min(first - lead, *closings)) // _DAY * _DAY)


def _longest(keys: dict[str, Any], name: str) -> float:
    return max([keys.get(name, 0.0), *keys.get(f"{name}_per_type", {}).values()])
