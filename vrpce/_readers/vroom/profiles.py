"""The profiles that a VROOM file's vehicles have, each with its matrices or its roads."""

import re
from typing import Any, NamedTuple

from vrpce._exports.vroom_terms import DEFAULT_PROFILE
from vrpce._model.arrays import Floats
from vrpce._model.errors import InputError
from vrpce._model.matrices import sealed
from vrpce._model.traffic import MAX_PROFILES, UNSLOWED, Profile
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.text import quoted
from vrpce._readers.vroom.entries import Entries, Entry
from vrpce._readers.vroom.travel import cells, on_globe, travel_by_matrices, travel_by_roads
from vrpce._readers.vroom.vehicles import Listed
from vrpce._roads.osrm_server import is_configured
from vrpce._roads.travel import Travel

Matrices = dict[str, list[Any]]  # "durations", "distances" and "costs", as far as they are given

# How OSRM, openrouteservice and Valhalla call their profiles, by our name for that way to travel.
_MODES = {
    "car": r"car|auto|truck|van|driving(-.*)?",
    "bicycle": r"bike|bicycle|cycling(-.*)?",
    "foot": r"foot(-.*)?|walking|pedestrian",
}


class Ways(NamedTuple):
    """How a file's vehicles travel."""

    own: Travel  # the instance's matrices
    profiles: dict[str, Profile]
    names: dict[str, str]  # for each profile in the file, `Vehicle.profile`

    @property
    def times(self) -> list[Floats]:
        others = (profile.travel_time for profile in self.profiles.values())
        return [self.own.time, *(time for time in others if time is not None)]


def list_matrices(entries: Entries, file: Entry, fleet: list[Listed]) -> dict[str, Matrices]:
    """For each profile in use, the default one first."""
    used = sorted(dict.fromkeys(v.profile for v in fleet), key=lambda n: n != DEFAULT_PROFILE)
    if len(used) > MAX_PROFILES:
        raise InputError(f"{file.place}: it has over {MAX_PROFILES} profiles. Use fewer.")
    given = file.keys.get("matrices") or {}
    if not given and "matrix" in file.keys:
        given = {used[0]: {"durations": file.keys["matrix"]}}
    found = {}
    for name in used:
        here = f"{file.place}, the matrices of the profile {quoted(name)}"
        found[name] = entries.one(here, "profile", given.get(name, {})).keys
    return found


def find_ways(
    file: Entry,
    matrices: dict[str, Matrices],
    fleet: list[Listed],
    stops: list[Stop],
    rows: list[int],
    choice: TravelChoice | None,
    findings: Findings,
) -> Ways:
    """`rows` are the places of `stops` in the file's matrices, if it has any."""
    choice = choice or TravelChoice(roads=is_configured())
    travels: dict[str, Travel] = {}
    costs: dict[str, Floats] = {}
    for name, given in matrices.items():
        users = [listed for listed in fleet if listed.profile == name]
        place = file.place if len(matrices) == 1 else f"{file.place}, profile {quoted(name)}"
        if "durations" in given:
            by_km = any(listed.needs_distances for listed in users)
            travels[name] = travel_by_matrices(place, given, stops, rows, by_km, findings)
        else:
            if rows:
                _check_without_durations(file, users[0], given, stops, findings)
            mode = _mode_for(users[0], choice, findings)
            travels[name] = travel_by_roads(stops, mode, len(matrices) == 1, choice, findings)
        travels[name] = travels[name].sealed()
        if "costs" in given:
            costs[name] = sealed(cells(place, "costs", given["costs"], stops, rows, findings))
    own, ours, profiles = next(iter(travels.values())), _our_names(list(matrices)), {}
    for name, travel in travels.items():
        if travel is not own:
            profiles[ours[name]] = Profile(
                distance=travel.distance,
                travel_time=travel.time,
                cost=costs.get(name),
                roads=travel.roads,
            )
        elif name in costs or ours[name] in UNSLOWED:
            profiles[ours[name]] = Profile(cost=costs.get(name), roads=travel.roads)
    return Ways(
        own, profiles, {name: ours[name] if ours[name] in profiles else "" for name in ours}
    )


def _mode(name: str) -> str:
    return next((mode for mode, names in _MODES.items() if re.fullmatch(names, name.lower())), "")


def _our_names(names: list[str]) -> dict[str, str]:
    """Bicycles and walkers are known by these two names, wherever that leaves no doubt."""
    modes = [_mode(name) for name in names]
    return {
        name: mode if mode in UNSLOWED and modes.count(mode) == 1 else name
        for name, mode in zip(names, modes, strict=True)
    }


def _mode_for(listed: Listed, choice: TravelChoice, findings: Findings) -> str:
    if not listed.entry.keys.get("profile"):
        return choice.profile
    if not (mode := _mode(listed.profile)):
        findings.warn(
            listed.entry.place,
            f"the profile {quoted(listed.profile)} has no matrices, so it travels as "
            f'"{choice.profile}" does. Give it matrices, or use one of {", ".join(_MODES)}.',
        )
    return mode or choice.profile


def _check_without_durations(
    file: Entry, listed: Listed, given: Matrices, stops: list[Stop], findings: Findings
) -> None:
    """Beside a file's matrices, a profile may go by the roads, if every stop has coordinates."""
    name = quoted(listed.profile)
    if on_globe(stops) and _mode(listed.profile) and "distances" not in given:
        findings.note(
            file.place, f'the profile {name} has no "durations", so it goes by locations.'
        )
        return
    known = "" if given else f" The file has {some([*file.keys.get('matrices', ())] or ['car'])}."
    findings.problem(
        listed.entry.place,
        f'its profile {name} has no matrix of "durations".{known} Add it, or correct the name.',
    )
    findings.refuse_problems()
