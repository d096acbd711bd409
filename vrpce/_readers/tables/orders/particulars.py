"""What the rows of orders say beside their positions, loads and windows."""

import re
from collections import Counter
from typing import Any

import numpy as np

from vrpce._model.instance_checks import MAX_PRIORITY
from vrpce._readers.draft import Stop, some
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.values import (
    RANKS,
    duration_text,
    read_durations,
    read_lists,
    read_numbers,
)
from vrpce._readers.tables.headers.grammar import SECONDS
from vrpce._readers.tables.headers.meanings import LOADS
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.orders.loads import PER_STOP, Load, find_load, note_blanks
from vrpce._readers.tables.orders.windows import read_windows
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted


def set_ids(table: Table, stops: list[Stop], depots: int) -> None:
    """Without a column of ids, the customers are numbered from 1. Changes `stops`."""
    column, seen = table.one("id"), dict[str, Stop]()
    for at, stop in enumerate(stops):
        if not stop.id and at < depots:
            stop.id = f"depot {at + 1}" if at else "depot"
        elif not stop.id and column is None:
            stop.id = str(at - depots + 1)
        elif not stop.id:
            table.findings.problem(stop.place, "the id is missing. Give each stop its own id.")
            stop.id = f"row {table.number(stop.order)}"
        if (first := seen.setdefault(stop.id, stop)) is not stop and column:
            table.findings.problem(
                stop.place,
                f"the id {stop.id} is also on {first.place.removeprefix(f'{table.place}, ')}. Give "
                f"each stop its own id or, if {quoted(column.header.text)} holds no ids, "
                f"{table.way_out(column)}.",
            )
            stop.id += f"\n{at}"


def read_service(table: Table, customers: list[int], loads: list[Load]) -> list[float]:
    """In seconds, one a row."""
    if (column := table.one("service")) is None:
        return [0.0] * len(table.rows)
    seconds = np.array([value or 0.0 for value in read_durations(table, column)])
    note_blanks(table, column, customers)
    if (per := column.header.per) and per[0] not in PER_STOP:
        counted = LOADS.get(per[0], per[0])
        names = [] if counted in ("unit", "units", "item") else [counted]
        at, name = find_load(loads, names, alone=not names), quoted(column.header.text)
        if at is None or not table.all("demand", "pickup"):
            cause = f"{name} is taken per stop, since no demand counts {quoted(' '.join(per))}."
            table.doubt(column, f"{cause} Give each stop's whole time, or {choose_hint('demand')}.")
        else:
            seconds *= loads[at].delivered + loads[at].collected
            table.findings.note(table.place, f"{name} is multiplied by each stop's load.")
    _note_odd_service(table, column, {row: seconds[row] for row in customers if seconds[row]})
    return seconds.tolist()


def _note_odd_service(table: Table, column: Column, seconds: dict[int, float]) -> None:
    stated = column.header.size(SECONDS) or column.header.form
    brief = max(seconds.values(), default=60) < 60 and table.geographic
    hourly = min(seconds.values(), default=0) >= HOUR
    odd = [
        row
        for row, time in seconds.items()
        # 2:30 may have been meant as minutes and seconds, and 300 as seconds.
        if time >= 4 * HOUR
        or (hourly and ":" in table.text("service", row) and not column.header.form)
        or (hourly and time >= 2 * HOUR and not stated and table.geographic)
        or time < 5
        or (brief and not column.header.form.startswith("mm"))
    ]
    if odd:
        cause = f"the service was read as {duration_text(seconds[odd[0]])}."
        remedy = "If that is wrong, end the header with (s), (min), (h) or (mm:ss)."
        table.doubt(column, f"{cause} {remedy}", odd)


def read_rules(table: Table, stops: list[Stop], depots: int, has_fleet: bool) -> dict[str, Any]:
    """The fields of an `Instance` that a classic table does not have."""
    rows = [None] * depots + [stop.order for stop in stops[depots:]]
    rules: dict[str, Any] = {}
    by_row = {
        "priority": _priorities(table, rows),
        "prize": [],
        "release": _releases(table, stops[0]),
    }
    if prizes := table.one("prize"):
        by_row["prize"] = read_numbers(table, prizes, "the cost of leaving a stop out")
    for name, values in by_row.items():
        if values:
            rules[name] = [0.0 if row is None else values[row] or 0.0 for row in rows]
    if column := table.one("needs"):
        needs = read_lists(table, column)
        if has_fleet:
            rules["needs"] = {stop.id: needs[stop.order] for stop in stops[depots:]}
        elif any(needs):
            cause = f"{quoted(column.header.text)} is not used, since no vehicles are listed."
            table.doubt(column, f'{cause} List them with a column "Has".')
    rules["details"] = {s.id: _details(table, s.order) for s in stops if s.order in table.rows}
    return rules


def note_texts(table: Table) -> None:
    """Say what the columns of plain text were taken for."""
    for column in table.columns:
        if table.fields[column.field].kind == "text" and column.field not in ("needs", "has"):
            texts = dict.fromkeys(filter(None, map(cell_text, column.cells)))
            table.understood(column, "", some(list(texts), 3) or "all blank")
    for column in table.all("date"):
        days = list(dict.fromkeys(re.split(r"[ T]\d\d?:", text)[0] for text in column.filled))
        if len(days) > 1:
            cause = f"{quoted(column.header.text)} has several dates or days ({some(days)}),"
            table.doubt(column, f"{cause} planned as one. To plan one day, delete the other rows.")


def _priorities(table: Table, rows: list[int | None]) -> list[float | None]:
    if (column := table.one("priority")) is None:
        return []
    turned = any(re.match(r"1 .*(high|top|first|most|urg|alta)", r) for r in column.header.remarks)
    values = read_numbers(table, column, f"the {'lower' if turned else 'higher'} the more urgent")
    if odd := [row for row, v in enumerate(values) if v and (v % 1 or v > MAX_PRIORITY)]:
        cause = f"a priority is a whole number from 0 to {MAX_PRIORITY:,}. Round it."
        table.findings.problem(table.place_of_rows(odd), cause)
        return []
    last = max(filter(None, values), default=0)
    if any(text.lower() in RANKS for text in column.filled):
        if last <= RANKS["urgent"]:
            ranks = [value or RANKS["normal"] for value in values]
            weights = _strict_weights([ranks[row] for row in rows if row is not None])
            return [weights.get(rank, 0) for rank in ranks]
        cause = f"{quoted(column.header.text)} mixes words and numbers, so low to urgent count as"
        table.doubt(column, f"{cause} 1 to 4, and add up. Use only words or only numbers.")
    return [value and last + 1 - value for value in values] if turned else values


def _strict_weights(ranks: list[float]) -> dict[float, float]:
    """Each rank weighs more than all the stops below it together.

    The lowest weighs nothing, which keeps four ranks of the most customers within `MAX_PRIORITY`.
    """
    weights: dict[float, float] = {}
    below = 0.0
    for rank, count in sorted(Counter(ranks).items()):
        weights[rank] = below + 1 if weights else 0
        below += count * weights[rank]
    return weights


def _releases(table: Table, depot: Stop) -> list[float | None]:
    if (column := table.one("release")) is None:
        return []
    times = [own[0].ready if own else None for own in read_windows(table, ("release", "", ""))]
    releases: list[float | None] = []
    for row, time in enumerate(times):
        seconds = time.seconds if time else depot.ready
        if seconds < depot.ready and seconds + DAY < depot.due:
            seconds += DAY
        elif time and time.half == "?" and seconds < min(depot.ready, 6 * HOUR):
            cause = f"{clock_text(seconds)} is read as the morning. For the afternoon, add PM."
            table.doubt(column, cause, [row])
        releases.append(max(seconds - depot.ready, 0))
    return releases


def _details(table: Table, row: int) -> dict[str, str]:
    def text(*fields: str) -> str:
        return " ".join(t for field in fields if not is_blank(t := table.text(field, row)))

    details = {
        "address": address_of(table, row),
        "phone": text("phone"),
        "notes": text("notes"),
    }
    return {key: value for key, value in details.items() if value}
