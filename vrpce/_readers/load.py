"""One way in, for names and for files."""

import contextlib
import os
import sys
from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import date
from numbers import Real
from pathlib import Path
from typing import Any, NamedTuple

from vrpce._files import MAX_FILE_BYTES, MAX_MATRIX_BYTES, Document, read_document
from vrpce._model.errors import InputError
from vrpce._model.fleet import Vehicle
from vrpce._model.instance import Departure, Instance
from vrpce._model.rush_table import USUAL_TOWN, RushTable
from vrpce._readers.catalogue import is_built_in, load_named
from vrpce._readers.customer_list import cells_for_blanks
from vrpce._readers.draft import Draft, Findings
from vrpce._readers.formats import HEAD, is_vroom, read_standard, size_limit, three_file_stem
from vrpce._readers.rounding import ROUNDINGS
from vrpce._readers.rush_hours import draft_with_rush_hours, with_rush_hours
from vrpce._readers.solomon import THREE_FILES
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.current_routes import with_current_routes
from vrpce._readers.tables.deliveries import read_table
from vrpce._readers.tables.orders.days import weekday_among
from vrpce._readers.tables.orders.selection import Selection
from vrpce._readers.tables.sheets.book import read_rush_sheet
from vrpce._readers.tables.sheets.records import Records, as_document
from vrpce._readers.tables.sheets.workbook import is_workbook
from vrpce._readers.tables.travel.rush_sheet import read_rush_table
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._readers.text import quoted
from vrpce._roads.map_file import open_map
from vrpce._roads.network import PROFILES, Profile
from vrpce._roads.osrm_server import is_configured
from vrpce._roads.progress import shown_in_terminal
from vrpce._storage.customers import read_customers
from vrpce._storage.result_file import is_result_file, result_from_bytes
from vrpce._storage.rush_hours import read_rush_hours
from vrpce._storage.saved import is_saved
from vrpce._storage.spreads import with_learnt_spreads

_Path = str | os.PathLike[str]
_Table = _Path | Records

STANDARD_INPUT = "-"


class TableOptions(NamedTuple):
    """The arguments of `load` that say how to read. Only a table takes most of them."""

    speed: float | None = None
    distances: _Path | None = None
    times: _Path | None = None
    columns: Mapping[str, str] | None = None
    sheet: str | None = None
    fleet: _Table | None = None
    roads: _Path | None = None
    profile: Profile | None = None
    depot: str | tuple[float, float] | None = None
    day: str | date | None = None
    service_once: bool | None = None
    rush_hours: _Table | None = None
    week: bool | None = None
    default_service: float | None = None


def load(
    source: _Table,
    *,
    vehicles: int | Iterable[Vehicle] | None = None,
    capacity: float | None = None,
    max_late: float | None = None,
    departure: Departure | None = None,
    rounding: str = "none",
    speed: float | None = None,
    distances: _Path | None = None,
    times: _Path | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
    fleet: _Table | None = None,
    allow_unserved: bool | None = None,
    roads: _Path | None = None,
    profile: Profile | None = None,
    depot: str | tuple[float, float] | None = None,
    day: str | date | None = None,
    service_once: bool = False,
    rush_hours: _Table | None = None,
    current: _Table | None = None,
    week: bool = False,
    default_service: float | None = None,
) -> Instance:
    """An instance by its name, or from a table, VROOM's JSON, or a Solomon or VRPLIB file.

    A table is a spreadsheet, a JSON list of orders, a DataFrame or a list of dicts. The source "-"
    is standard input.

    `vehicles`, `capacity`, `max_late`, `departure` and `allow_unserved` replace the source's own
    rules. `max_late` is in seconds, or in a Solomon or VRPLIB file's own units. `rounding`
    ("none", "round", "dimacs" or "exact") is for those two formats.

    The rest is for tables. `columns` maps a field to its header, where that is not recognised:
    `{"demand": "Crates"}`. `sheet` names a workbook's sheet of orders. `fleet` is a table of
    vehicles; without it a sheet called Vehicles is read, unless `fleet` is "none". Travel comes
    from the matrix files `distances` and `times` if given; else from an estimate at `speed` km/h if
    given; else from `roads`; else from the server that VRPCE_OSRM_URL names; else from an estimate
    at a default speed. `roads` is an OpenStreetMap file, in which addresses are looked up too, and
    `profile` is what drives on it: "car", the default, "bicycle" or "foot".

    `depot` is a row's id, coordinates or an address; it gets the id "depot". `day` picks one date
    or weekday out of several. With `service_once`, a customer's service time is spent once a call,
    however many orders it has. What a table leaves blank comes from the list of customers.
    `default_service` is the seconds spent at a stop for which neither gives a time.

    With `week`, a table's days are planned as one problem: its orders have a date, "Days" or
    "Visits a week", and its vehicles "Days" and "Hours a week". `day` then picks one week out of
    several, by any of its dates.

    `current` is a table of the routes as they are driven today, for `saving`: a vehicle, a position
    and an order's id on each row.

    `rush_hours` is for any source with a clock: a table of `from`, `to`, `factor` and perhaps
    `days`; "usual" for an assumed town; "remembered" for the Data page's choice; or "none".
    Without it, a workbook's sheet called Rush hours is read. With it, `day` may name the weekday
    of a source that has no dates.

    Raises `InputError` with every problem that was found, one a line.
    """
    options = TableOptions(speed, distances, times, columns or None, sheet, fleet, roads, profile)
    options = options._replace(depot=depot, day=day, service_once=service_once or None)
    options = options._replace(rush_hours=rush_hours, week=week or None)
    options = options._replace(default_service=default_service)
    instance = under_rules(
        read_source(source, rounding, options),
        vehicles=vehicles,
        capacity=capacity,
        max_late=max_late,
        departure=departure,
        allow_unserved=allow_unserved,
    )
    if current is None:
        return instance
    return with_current_routes(instance, _document(current, "routes"))


def read_source(source: _Table, rounding: str, options: TableOptions) -> Instance | Draft:
    """The first half of `load`: an instance for a name, a draft for a file."""
    if options.rush_hours is None:
        return _read(source, rounding, options)
    said, day = Findings(), str(options.day or "")
    table, found = _rush_table(options.rush_hours, said), _read(source, rounding, options)
    weekday = found.weekday if isinstance(found, Draft) else None
    if weekday is None and day and (weekday := weekday_among([day])) is None:
        said.warn(
            f"The day {quoted(day)}", "its weekday is not clear. Write 2027-01-12 or Tuesday."
        )
    if isinstance(found, Draft):
        return draft_with_rush_hours(found, table, said, weekday)
    return with_rush_hours(found, table, said, weekday)


def _rush_table(source: _Table, said: Findings) -> RushTable:
    word = source if isinstance(source, str) else ""
    if word in ("none", "usual"):
        return USUAL_TOWN if word == "usual" else RushTable()
    if word == "remembered":
        if not (table := read_rush_hours().table).spans:
            said.warn("Rush hours", "none are remembered. Choose some on the Data page, and save.")
        return table
    document = _document(source, "rush hours")
    return read_rush_table(read_rush_sheet(document), Path(document.name).name, said)


def _read(source: _Table, rounding: str, options: TableOptions) -> Instance | Draft:
    if rounding not in ROUNDINGS:
        raise InputError(f"{rounding!r} is no rounding. Use one of {', '.join(ROUNDINGS)}.")
    for_tables = options._asdict()
    if for_tables.pop("rush_hours") is not None:
        del for_tables["day"]
    for_planes = {"rounding": None if rounding == "none" else rounding}
    if isinstance(source, str) and source != STANDARD_INPUT and _is_name(source):
        instance = load_named(source)
        _refuse_other_period(source, instance, options)
        _refuse_unused(source, for_tables | for_planes | {"week": None})
        return instance
    documents = _documents(source)
    if is_result_file(documents[0].data):
        _refuse_unused(documents[0].name, for_tables | for_planes)
        return result_from_bytes(documents[0].data, documents[0].name).instance
    choice = travel_choice(options)
    with shown_in_terminal():
        draft = read_standard(documents, rounding, choice)
    if draft is not None:
        vroom = is_vroom(documents[0])
        unused = for_tables | (for_planes if vroom or len(documents) > 1 else {})
        if isinstance(options.fleet, str | os.PathLike) and str(options.fleet) == str(source):
            del unused["fleet"]  # its vehicles do come from that file
        _refuse_unused(
            draft.place, unused | (dict.fromkeys(("speed", "roads", "profile")) if vroom else {})
        )
        return draft
    _refuse_unused(documents[0].name, for_planes)
    return _read_table(source, documents[0], options, choice)


def under_rules(found: Instance | Draft, **rules: Any) -> Instance:
    """The second half. A file's faults and what the rules make impossible are raised together."""
    return found.with_rules(**rules) if isinstance(found, Instance) else found.finish_under(**rules)


def _is_name(source: str) -> bool:
    """Built-in names come first, then files, then saved names."""
    if is_built_in(source):
        return True
    if any(os.path.isfile(source + ending) for ending in ("", THREE_FILES[0])):  # noqa: PTH113
        return False
    return is_saved(source) or not (set(source) & set("./\\"))


def _document(source: _Table, name: str, limit: int = MAX_FILE_BYTES) -> Document:
    """`name` is for a source that has none."""
    if not isinstance(source, str | os.PathLike):
        return as_document(name, source)
    if source != STANDARD_INPUT:
        return read_document(Path(source), limit)
    if sys.stdin is None or sys.stdin.isatty():
        raise InputError("Nothing comes in on standard input. Pipe a file in, or name one.")
    head = Document("standard input", sys.stdin.buffer.read(MAX_FILE_BYTES + 1))
    if len(head.data) <= MAX_FILE_BYTES:
        return head
    more = max(limit, size_limit(head)) - MAX_FILE_BYTES
    return head._replace(data=head.data + sys.stdin.buffer.read(more))


def _documents(source: _Table) -> list[Document]:
    """The file, or all three of a benchmark instance given by one of them or by their stem."""
    if not isinstance(source, str | os.PathLike) or source == STANDARD_INPUT:
        return [_document(source, "orders")]
    path = Path(source)
    stem = three_file_stem(str(path))
    if stem is None and os.path.isfile(f"{path}{THREE_FILES[0]}"):  # noqa: PTH113
        stem = str(path)
    paths = [path] if stem is None else [Path(stem + ending) for ending in THREE_FILES]
    return list(map(_read_orders, paths))


def _read_orders(path: Path) -> Document:
    head = b""
    with contextlib.suppress(OSError):  # `read_document` says what is wrong
        if path.is_file():
            with path.open("rb") as file:
                head = file.read(HEAD)
    return read_document(path, size_limit(Document(path.name, head)))


def travel_choice(options: TableOptions) -> TravelChoice:
    profile = options.profile or "car"
    if profile not in PROFILES:
        raise InputError(f"{profile!r} is no profile. Use {' or '.join(PROFILES)}.")
    if options.profile and options.roads is None:
        raise InputError(f"The profile {profile} needs a map. Give one as roads, or leave it out.")
    map_file = None if options.roads is None else open_map(options.roads)
    roads = options.speed is None and (map_file is not None or is_configured())
    return TravelChoice(options.speed, roads=roads, map_file=map_file, profile=profile)


def _read_table(
    source: _Table, document: Document, options: TableOptions, choice: TravelChoice
) -> Draft:
    distances, times, fleet = (
        None
        if given is None or (isinstance(given, str) and given == "none")
        else _document(given, "vehicles", limit)
        for given, limit in (
            (options.distances, MAX_MATRIX_BYTES),
            (options.times, MAX_MATRIX_BYTES),
            (options.fleet, MAX_FILE_BYTES),
        )
    )
    depot = options.depot
    if isinstance(depot, Iterable) and not isinstance(depot, str):
        depot = ", ".join(f"{axis:.7f}" if isinstance(axis, Real) else str(axis) for axis in depot)
    selection = Selection(
        depot="" if depot is None else str(depot),
        day=str(options.day or ""),
        service_once=bool(options.service_once),
        customers=cells_for_blanks(read_customers().values()),
        needs_weekday=options.rush_hours is not None,
        week=bool(options.week),
        default_service=_default_service(options.default_service),
    )
    # The matrix of a profile may be a sheet of either workbook, or a file beside the vehicles.
    beside = options.fleet if fleet else source
    is_path = isinstance(beside, str | os.PathLike) and beside != STANDARD_INPUT
    choice = choice._replace(
        distances=distances,
        times=times,
        others=tuple(
            each for each in (document, fleet, distances, times) if each and is_workbook(each)
        ),
        folder=Path(str(beside)).parent if is_path else None,
    )
    with shown_in_terminal():
        draft = read_table(
            document,
            choice,
            columns=options.columns,
            sheet=options.sheet,
            fleet=fleet or options.fleet is None,
            selection=selection,
            rush_sheet=options.rush_hours is None,
        )
    return replace(draft, instance=draft.instance and with_learnt_spreads(draft.instance))


def _default_service(seconds: float | None) -> float:
    if seconds is not None and not (isinstance(seconds, Real) and 0 <= seconds <= DAY):
        raise InputError(
            f"The default time at a stop is {seconds!r}. Give a number of seconds, up to a day."
        )
    return float(seconds or 0)


def _refuse_other_period(name: str, instance: Instance, options: TableOptions) -> None:
    """Whether it is a day or a week was settled when its table was read."""
    if options.week and not instance.week:
        raise InputError(f"{name} is one day. For a week, name a table of orders with their days.")
    if options.day and instance.week:
        raise InputError(
            f"{name} is a week. Plan it whole and open the day then, or name its table of orders."
        )


def _refuse_unused(place: str, options: Mapping[str, object]) -> None:
    for option, value in options.items():
        if value is not None:
            kind = "Solomon and VRPLIB files" if option == "rounding" else "a table of deliveries"
            raise InputError(f"{place}: the option {option} is only for {kind}. Leave it out.")
