"""A table of vehicles, as far as it can be understood without the orders."""

import math
from dataclasses import dataclass, field, replace
from typing import Any

from vrpce._model.fleet import COSTS, MAX_VEHICLES, Vehicle, one_by_one
from vrpce._model.week import DAYS
from vrpce._readers.draft import Findings
from vrpce._readers.tables.cells.clock import Span
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.values import (
    duration_text,
    each_cell,
    note_unknown_unit,
    numbers_in,
    read_durations,
    read_lists,
    read_numbers,
)
from vrpce._readers.tables.cells.weekdays import parse_weekdays
from vrpce._readers.tables.headers.columns import choose_columns, refuse_twins
from vrpce._readers.tables.headers.fields import GLOBE, PLANE, VEHICLES
from vrpce._readers.tables.headers.grammar import KILOMETRES, SECONDS
from vrpce._readers.tables.headers.meanings import load_names
from vrpce._readers.tables.orders.coordinates import read_angles
from vrpce._readers.tables.orders.particulars import note_texts
from vrpce._readers.tables.orders.windows import read_windows, span_of
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.tables.sheets.unread import note_unread
from vrpce._readers.tables.travel.profiles import profile_of
from vrpce._readers.tables.week.day_columns import with_ticked_days
from vrpce._readers.text import quoted

# A field's name in `Vehicle`.
_NUMBERS = {
    "count": "count",
    "fixed cost": "fixed_cost",
    "cost per km": "cost_per_km",
    "cost per hour": "cost_per_hour",
    "cost per driving hour": "cost_per_driving_hour",
    "cost per service hour": "cost_per_service_hour",
    "max stops": "max_stops",
    "max km": "max_distance",
    "speed factor": "speed",
    "service factor": "service_factor",
    "overtime per hour": "overtime_per_hour",
}
_SPANS = {
    "max driving": "max_driving",
    "max hours": "max_hours",
    "week hours": "max_week_hours",
    "reload time": "reload_time",
    "paid hours": "paid_hours",
    "overtime after": "overtime_after",
}
_AXES = {"start": GLOBE, "end": ("end latitude", "end longitude"), "plane": PLANE}
_UNSAID = ("", "-")
_SHIFT, _BREAK = (
    ("shift start", "shift end", "shift"),
    ("break from", "break until", "break window"),
)


@dataclass
class Kind:
    """One row. Its times count from midnight, and its places and loads are as they were written."""

    row: int
    rules: dict[str, Any] = field(default_factory=dict)  # arguments of `Vehicle`
    capacities: dict[int, float] = field(default_factory=dict)  # by the column's place
    places: dict[str, str] = field(default_factory=dict)  # coordinates, by the keys of `_AXES`
    shift: Span = (None, None)
    breaks: list[tuple[float, list[Span]]] = field(default_factory=list)
    break_after: float = math.inf


def limited_loads(sheet: Sheet | None) -> list[list[str]]:
    """The names of each load that the vehicles have a capacity for."""
    columns = choose_columns(sheet, {}, VEHICLES).all("capacity") if sheet else []
    return [load_names(column.header) for column in columns if column.filled]


def profiles_in(sheet: Sheet | None) -> set[str]:
    columns = choose_columns(sheet, {}, VEHICLES).all("profile") if sheet else []
    return {profile_of(text) for column in columns for text in column.filled}


def has_days(sheet: Sheet | None) -> bool:
    columns = with_ticked_days(choose_columns(sheet, {}, VEHICLES)).all("days") if sheet else []
    return any(column.filled for column in columns)


def names_of(kinds: list[Kind]) -> set[str]:
    """Of each vehicle that has one: three of Van are Van 1 to Van 3."""
    named = [Vehicle(name=k.rules["name"], count=k.rules.get("count", 1)) for k in kinds]
    return {vehicle.name for vehicle in one_by_one([kind for kind in named if kind.name])}


def read_vehicles(sheet: Sheet, findings: Findings) -> tuple[Table, list[Kind]]:
    """The kinds with a count above 0. What is said of them joins `findings`."""
    table = with_ticked_days(choose_columns(sheet, {}, VEHICLES))
    if not table.columns or not sheet.rows:
        table.findings.problem(
            sheet.place,
            "no vehicles were found. Give one row a kind, under headers such as Name, Count and "
            "Capacity, or plan without them (on the command line: --fleet none).",
        )
    refuse_twins(table)
    findings.take(table.findings)
    used_columns = [c for c in table.columns if any(cell != "" for cell in c.cells)]
    table = replace(table, findings=findings, columns=used_columns)
    note_unread(table)
    note_texts(table)
    kinds = [Kind(row, {"name": table.text("name", row)}) for row in table.rows]
    for column in table.columns:
        for kind, value in zip(kinds, _values(table, column), strict=False):
            if value is not None and column.field == "capacity":
                kind.capacities[column.at] = value
            elif column.field == "has":
                kind.rules["skills"] = [*kind.rules.get("skills", ()), *value]
            elif value is not None and column.field == "days":
                kind.rules["days"] = tuple(DAYS[day] for day in value)
            elif value is not None:
                kind.rules[(_NUMBERS | _SPANS)[column.field]] = value
    for kind in kinds:
        kind.rules["profile"] = profile_of(table.text("profile", kind.row))
    _read_places(table, kinds)
    _read_shifts(table, kinds)
    for column in table.all("break after"):
        for kind, seconds in zip(kinds, read_durations(table, column, HOUR), strict=True):
            kind.break_after = seconds or math.inf
    for number in sorted({max(c.header.number, 1) for c in table.all("break", *_BREAK)}):
        _read_breaks(table, kinds, number)
    for kind in kinds:
        _check_sense(table, kind)
        _check_pay(table, kind)
    if not (used := [kind for kind in kinds if kind.rules.get("count") != 0]):
        findings.problem(table.place, "every count is 0. Give at least one vehicle.")
    _note_free(table, used)
    return table, used


def _note_free(table: Table, kinds: list[Kind]) -> None:
    """A cost that was forgotten makes its vehicle the favourite of every plan."""
    unpriced = [kind.row for kind in kinds if kind.rules.keys().isdisjoint(COSTS)]
    for column in table.all(*(name for name in _NUMBERS if "cost" in name)):
        name, cells = quoted(column.header.text), column.cells
        if rows := [k.row for k in kinds if is_blank(cells[k.row]) and cells[k.row] not in _UNSAID]:
            cause = f"{name} says {quoted(cells[rows[0]])}, so it is free. If it is, write 0."
            table.doubt(column, cause, rows)
        elif unpriced and column.filled:
            table.doubt(column, f"{name} is blank, so it is free. If it is, write 0.", unpriced)
            unpriced = []


def _values(table: Table, column: Column) -> list[Any]:
    header = column.header
    if column.field == "has":
        return read_lists(table, column)
    if column.field == "days":
        return each_cell(table, column, lambda cell: parse_weekdays(cell_text(cell)))
    if column.field in _SPANS:
        return read_durations(table, column, 60 if column.field == "reload time" else HOUR)
    if column.field == "capacity":
        values = read_numbers(table, column, "".join(f"in {n}" for n in load_names(header)[:1]))
        if rows := [row for row, cell in enumerate(column.cells) if is_blank(cell)]:
            cause = f"{quoted(header.text)} is blank, taken as no limit. For none at all, write 0."
            table.doubt(column, cause, rows)
        return values
    if column.field not in _NUMBERS:
        return []
    scale, how = 1.0, ""
    if column.field == "max km":
        scale, how = (
            header.size(KILOMETRES) or 1,
            f"in {(header.size(KILOMETRES) and header.unit) or 'km'}",
        )
        note_unknown_unit(table, column, KILOMETRES, how)
    elif column.field == "cost per km" and (size := KILOMETRES.get("".join(header.per), 1)) != 1:
        scale, how = 1 / size, f"given per {header.per[0]}"
    elif any(word in remark for remark in header.remarks for word in ("cent", "pence", "%", "100")):
        table.doubt(column, f"{quoted(header.text)} is read as it stands. Write 0.35, not 35.")
    return [value and value * scale for value in read_numbers(table, column, how)]


def _read_places(table: Table, kinds: list[Kind]) -> None:
    for key, axes in _AXES.items():
        values = [
            numbers_in(table, column, signed=True)
            if axes == PLANE
            else read_angles(table, column._replace(field=column.field.split()[-1]))
            for axis in axes
            for column in table.all(axis)
        ]
        for kind in kinds:
            pair = [value for axis in values if (value := axis[kind.row]) is not None]
            if len(pair) == 2:
                kind.places[key] = "{:.7f}, {:.7f}".format(*pair)
            elif pair:
                cause = f"it needs both {' and '.join(axes)}. Give the other too, or neither."
                table.findings.problem(table.place_of(kind.row), cause)


def _read_shifts(table: Table, kinds: list[Kind]) -> None:
    for kind, windows in zip(kinds, read_windows(table, _SHIFT), strict=True):
        place = table.place_of(kind.row)
        if len(windows) > 1:
            table.findings.problem(place, "it has two shifts. Give one, with a break, or two rows.")
        elif windows:
            kind.shift = span_of(place, windows[0], table.findings)


def _read_breaks(table: Table, kinds: list[Kind], number: int) -> None:
    column, known = table.one("break", number), len(table.findings.problems)
    lengths = read_durations(table, column) if column else [None] * len(kinds)
    windows = read_windows(table, _BREAK, number=number, hours=_usual_hours(kinds))
    readable = len(table.findings.problems) == known
    for kind, length, own in zip(kinds, lengths, windows, strict=True):
        place = table.place_of(kind.row)
        if length and (own or (number == 1 and kind.break_after < math.inf)):
            kind.breaks.append((length, [span_of(place, window, table.findings) for window in own]))
            if column and not 120 <= length <= 4 * HOUR and not column.header.size(SECONDS):
                cause = f"the break was read as {duration_text(length)}. Write it as 30 min."
                table.doubt(column, cause, [kind.row])
        elif readable and (length or (own and length is None)):
            table.findings.problem(
                place,
                'a break needs a length and a window for its start, such as 30 under "Break (min)" '
                'and 12:00-14:00 under "Break window". Or give the hours under "Break after (h)".',
            )


def _usual_hours(kinds: list[Kind]) -> Span:
    starts, ends = ([t for kind in kinds if (t := kind.shift[k]) is not None] for k in (0, 1))
    return min(starts, default=7 * HOUR), max(ends, default=None)


def _check_sense(table: Table, kind: Kind) -> None:
    """Note what cannot be meant, and take it out of `kind`."""
    place, rules = table.place_of(kind.row), kind.rules
    count = rules.pop("count", 1)
    if count % 1 or count > MAX_VEHICLES:
        cause = f"the count is {count:g}. Give a whole number up to {MAX_VEHICLES:,}."
        table.findings.problem(place, cause)
    else:
        rules["count"] = int(count)
    if not 0.1 <= rules.get("speed", 1) <= 5:
        table.findings.problem(
            place,
            f"the speed factor is {rules.pop('speed'):g}. It is no speed in km/h: write 1 for the "
            "usual travel times, or 0.8 for a slower vehicle.",
        )
    if not 0.1 <= rules.get("service_factor", 1) <= 10:
        table.findings.problem(
            place,
            f"the service factor is {rules.pop('service_factor'):g}. Write 1 for the usual times "
            "at stops, or 1.2 for a fifth longer.",
        )
    if (column := table.one("break after")) and kind.break_after < math.inf:
        if not kind.breaks:
            cause = 'it has a break after so many hours, but no length. Add "Break (min)".'
            table.findings.problem(place, cause)
        _doubt_hours(table, column, kind.row, kind.break_after)
    for name, rule in (_NUMBERS | _SPANS).items():
        if not rule.startswith("max") or (column := table.one(name)) is None:
            continue
        limit, noun = rules.get(rule, math.inf), table.fields[name].noun
        if limit == 0:
            table.findings.problem(place, f"the {noun} is 0. For no limit, leave it blank.")
        elif name == "week hours" and rule in rules:
            if not HOUR <= limit <= 7 * DAY:
                cause = f"the {noun} was read as {duration_text(limit)}. Write it as 40 h."
                table.doubt(column, cause, [kind.row])
        elif name in _SPANS and not HOUR / 2 <= limit <= 48 * HOUR and rule in rules:
            cause = f"the {noun} was read as {duration_text(limit)}. Write it as 8 h or 480 min."
            table.doubt(column, cause, [kind.row])


def _check_pay(table: Table, kind: Kind) -> None:
    """Overtime begins where the paid hours end, unless it is said to begin later."""
    place, rules = table.place_of(kind.row), kind.rules
    for column in table.all("paid hours", "overtime after"):
        _doubt_hours(table, column, kind.row, rules.get(_SPANS[column.field], 0))
    if rules.get("overtime_per_hour") and "overtime_after" not in rules:
        if rules.get("paid_hours"):
            rules["overtime_after"] = rules["paid_hours"]
        else:
            cause = 'overtime has a rate, but no start. Give the hours under "Overtime after".'
            table.findings.problem(place, cause)
    for field_name, rate, header in (
        ("paid hours", "cost_per_hour", "Cost per hour"),
        ("overtime after", "overtime_per_hour", "Overtime per hour"),
    ):
        hours = table.one(field_name)
        if hours and rules.get(_SPANS[field_name]) and not rules.get(rate):
            cause = f'{quoted(hours.header.text)} changes nothing without "{header}". Give that.'
            table.doubt(hours, cause, [kind.row])


def _doubt_hours(table: Table, column: Column, row: int, seconds: float) -> None:
    """17:00 is a time of day, and 480 are minutes."""
    if seconds and not HOUR / 2 <= seconds <= 12 * HOUR:
        cause = f"{quoted(column.header.text)} was read as {duration_text(seconds)} of work."
        table.doubt(column, f"{cause} Write how long, as in 8 h, and not a time of day.", [row])
