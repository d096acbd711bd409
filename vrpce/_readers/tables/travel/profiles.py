"""The travel of vehicles that have a profile: their own roads or matrices, or an estimate."""

import contextlib
from collections.abc import Iterator
from typing import NamedTuple

from vrpce._files import MAX_MATRIX_BYTES, read_document
from vrpce._model.matrices import sealed
from vrpce._model.traffic import MAX_PROFILES, Profile
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.headers.grammar import name_words
from vrpce._readers.tables.headers.meanings import same_name
from vrpce._readers.tables.sheets.book import read_grids
from vrpce._readers.tables.sheets.grid import is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.sheets.workbook import is_workbook
from vrpce._readers.tables.travel.matrix import MatrixFile, holds
from vrpce._readers.tables.travel.matrix_bytes import stem_of
from vrpce._readers.tables.travel.matrix_layout import DISTANCES, TIMES, says
from vrpce._readers.tables.travel.travel_choice import (
    UNKNOWN,
    Labels,
    TravelChoice,
    find_travel,
    own_travel,
)
from vrpce._readers.text import quoted
from vrpce._roads.map_file import MapFile
from vrpce._roads.network import PROFILES
from vrpce._roads.travel import SLOW_SPEEDS, Travel, driving_time
from vrpce._roads.ways import way_named

OWN_ROADS = "its own roads on that map"
ESTIMATED = "the same distances, at an estimated"

_TABLES = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods", ".npy", ".gz")


class Day(NamedTuple):
    """The stops that a profile is for."""

    stops: list[Stop]
    geographic: bool
    labels: Labels


class Wish(NamedTuple):
    """A profile that some vehicles ask for."""

    rows: list[int]
    spellings: set[str]  # as `same_name` gives them


def profile_of(text: str) -> str:
    """ "Cargo bike" is "bicycle". Any other name is that of a matrix."""
    return "" if is_blank(text) else way_named(text) or text.casefold()


def wishes_in(fleet: Table, rows: list[int]) -> dict[str, Wish]:
    wishes: dict[str, Wish] = {}
    for row in rows:
        if name := profile_of(text := fleet.text("profile", row)):
            wishes.setdefault(name, Wish([], {same_name(name)})).rows.append(row)
            wishes[name].spellings.add(same_name(text))
    return wishes


def find_profiles(
    fleet: Table, rows: list[int], day: Day, own: Travel, choice: TravelChoice
) -> tuple[dict[str, Profile], str]:
    """Those that the `rows` of `fleet` name, and where they come from, to follow `own.source`."""
    profiles, sources, wishes = {}, [], wishes_in(fleet, rows)
    if len(wishes) > MAX_PROFILES:
        cause = f"there are {len(wishes)} profiles. Give {MAX_PROFILES} at most."
        fleet.findings.problem(fleet.place, cause)
        fleet.findings.refuse_problems()
    files = list(_matrix_files(choice, wishes)) if wishes else []
    for name, wish in wishes.items():
        profiles[name], source = _profile(fleet, name, wish, files, day, own, choice)
        sources += [f". {name.capitalize()}: {source}"] * bool(source)
    return profiles, "".join(sources)


def _profile(
    fleet: Table,
    name: str,
    wish: Wish,
    files: list[MatrixFile],
    day: Day,
    own: Travel,
    choice: TravelChoice,
) -> tuple[Profile, str]:
    place, findings = fleet.place_of_rows(wish.rows), fleet.findings
    named = [file for file in files if _is_for(file, wish.spellings)]
    found = [[file for file in named if holds(file, q, day.stops)] for q in (DISTANCES, TIMES)]
    for first, *others in filter(None, found):
        if others:
            cause = f"the profile {name} has several matrices. {first.name} is used, and not"
            remedy = "For another kind of travel, choose a name of its own for both."
            findings.warn(place, f"{cause} {some([file.name for file in others])}. {remedy}")
    distances, times = (next(iter(each), None) for each in found)
    if distances or times:
        speed = SLOW_SPEEDS.get(name, choice.speed)
        given = TravelChoice(speed, distances, times)
        travel = own_travel(day.stops, day.labels, day.geographic, given, findings)
        used = " and ".join(dict.fromkeys(file.name for file in (distances, times) if file))
        estimated = f", with times estimated at {speed:g} km/h" if speed and not times else ""
        distance = sealed(travel.distance) if distances else None
        profile = Profile(distance=distance, travel_time=sealed(travel.time))
        return profile, f"your own matrix ({used}){estimated}"
    if name not in PROFILES:
        written = fleet.text("profile", wish.rows[0])
        findings.problem(
            place,
            f"the profile {quoted(written)} is not known. Write car, bicycle or foot, or give its "
            f"matrix as a sheet or a file called {quoted(f'{written} times')}.",
        )
        return Profile(), ""
    if name == choice.profile or own.source == UNKNOWN:
        return Profile(), ""
    if own.roads and choice.map_file:
        return on_own_roads(name, day.stops, choice.map_file, findings), OWN_ROADS
    if name not in SLOW_SPEEDS:
        return Profile(), ""
    estimate = f"{ESTIMATED} {SLOW_SPEEDS[name]:g} km/h"
    findings.note(
        place,
        f"the profile {name} has {estimate}. For its own ways, give a map (on the command line: "
        f'--roads FILE.osm.pbf) or a matrix called "{name} times".',
    )
    return Profile(travel_time=driving_time(own.distance, SLOW_SPEEDS[name])), estimate


def on_own_roads(name: str, stops: list[Stop], map_file: MapFile, findings: Findings) -> Profile:
    """What is wrong on these roads is said with their name, unless it was said already."""
    own = Findings()
    travel = find_travel(
        stops, True, TravelChoice(roads=True, map_file=map_file, profile=name), own
    )
    for said, known in ((own.problems, findings.problems), (own.warnings, findings.warnings)):
        known += [f"{text} (Profile: {name}.)" for text in said if text not in known]
    return Profile(
        distance=sealed(travel.distance), travel_time=sealed(travel.time), roads=travel.roads
    )


def _matrix_files(choice: TravelChoice, wishes: dict[str, Wish]) -> Iterator[MatrixFile]:
    """Whole files, and the sheets of workbooks, that may hold a profile's matrix."""
    spellings = {spelling for wish in wishes.values() for spelling in wish.spellings}
    documents = [*choice.others]
    with contextlib.suppress(OSError):
        documents += [
            read_document(path, MAX_MATRIX_BYTES)
            for path in (sorted(choice.folder.iterdir()) if choice.folder else ())
            if path.suffix.lower() in _TABLES
            and _is_called(stem_of(path.name), spellings)
            and path.is_file()
        ]
    for document in dict.fromkeys(documents):
        if is_workbook(document):
            yield from (MatrixFile(document, g.title) for g in read_grids(document, Findings()))
        else:
            yield MatrixFile(document)


def _is_for(file: MatrixFile, spellings: set[str]) -> bool:
    return any(_is_called(t, spellings) for t in (file.sheet, file.stem))


def _is_called(title: str, spellings: set[str]) -> bool:
    """ "Truck", "truck times" and "distances-truck.csv" are all the truck's."""
    words = name_words(title.casefold())
    name = [w for w in words if w != "matrix" and not says(w, DISTANCES) and not says(w, TIMES)]
    return not spellings.isdisjoint(("".join(words), "".join(name)))
