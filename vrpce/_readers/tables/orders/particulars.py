"""What the rows of orders say beside their positions, loads and windows."""

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from itertools import count
from typing import Any

import numpy as np

from vrpce._model.instance_checks import MAX_PRIORITY
from vrpce._readers.draft import Stop, some
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.cells.durations import DAY, HOUR
from vrpce._readers.tables.cells.values import (
    duration_text,
    rank_of,
    read_durations,
    read_numbers,
)
from vrpce._readers.tables.headers.grammar import SECONDS
from vrpce._readers.tables.headers.meanings import LOADS, is_customer_number, is_order_number
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.orders.loads import PER_STOP, Load, find_load, note_blanks
from vrpce._readers.tables.orders.windows import read_windows
from vrpce._readers.tables.sheets.grid import as_written, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted


def set_ids(table: Table, stops: list[Stop], depots: int) -> None:
    """Without a column of ids, the customers are numbered from 1. Changes `stops`."""
    column, seen, renamed = table.one("id"), dict[str, Stop](), list[Stop]()
    may_repeat = column and (is_order_number(column.header) or is_customer_number(column.header))
    taken = {stop.id for stop in stops}
    for at, stop in enumerate(stops):
        if not stop.id and at < depots:
            stop.id = f"depot {at + 1}" if at else "depot"
        elif not stop.id and column is None:
            stop.id = str(at - depots + 1)
        elif not stop.id:
            table.findings.problem(stop.place, "the id is missing. Give each stop its own id.")
            stop.id = f"row {table.number(stop.order)}"
        if (first := seen.setdefault(stop.id, stop)) is stop or not column:
            continue
        if may_repeat:
            stop.id = next(new for k in count(2) if (new := f"{first.id}/{k}") not in taken)
            taken.add(stop.id)
            renamed.append(stop)
        else:
            table.findings.problem(
                stop.place,
                f"the id {stop.id} is also on {first.place.removeprefix(f'{table.place}, ')}. Give "
                f"each stop its own id or, if {quoted(column.header.text)} holds no ids, "
                f"{table.way_out(column)}.",
            )
            stop.id += f"\n{at}"
    if renamed and column:
        cause = (
            f"{quoted(column.header.text)} repeats an earlier row's, so these are further orders:"
        )
        ids, rows = some([stop.id for stop in renamed]), [stop.order for stop in renamed]
        table.doubt(column, f"{cause} {ids}. Delete any that is not.", rows)


def untimed_rows(table: Table, customers: list[int]) -> list[int]:
    """Those for which nothing says how long the stop takes."""
    columns = table.all("service", "setup")
    return [row for row in customers if all(is_blank(column.cells[row]) for column in columns)]


def read_service(
    table: Table, customers: list[int], loads: list[Load], default: float = 0.0
) -> list[float]:
    """In seconds, one a row."""
    untimed = set(untimed_rows(table, customers) if default else ())
    given = _given_service(table, [row for row in customers if row not in untimed], loads)
    if untimed:
        cause = f"no time at the stop is given, so it takes {duration_text(default)}."
        place = table.place_of_rows(sorted(untimed)) if table.one("service") else table.place
        table.findings.note(place, cause)
    return [default if row in untimed else seconds for row, seconds in enumerate(given)]


def _given_service(table: Table, customers: list[int], loads: list[Load]) -> list[float]:
    if (column := table.one("service")) is None:
        return [0.0] * len(table.rows)
    seconds = np.array([value or 0.0 for value in read_durations(table, column)])
    note_blanks(table, column, customers)
    if (per := column.header.per) and per[0] not in PER_STOP:
        counted = LOADS.get(per[0], per[0])
        names = [] if counted in ("unit", "units", "item") else [counted]
        at, name = find_load(loads, names, alone=not names), quoted(column.header.text)
        if at is None or not (table.all("demand", "pickup") or loads[at].delivered.any()):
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


def read_rules(table: Table, stops: list[Stop], depots: int) -> dict[str, Any]:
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
    if setup := table.one("setup"):
        seconds = read_durations(table, setup)
        rules["setup"] = [0.0 if row is None else seconds[row] or 0.0 for row in rows]
    # Shops give every guest the number 0.
    numbers = {stop.id: as_written(table.text("customer", stop.order)) for stop in stops[depots:]}
    rules["customer_numbers"] = {i: n for i, n in numbers.items() if not is_blank(n.strip("0"))}
    rules["details"] = {s.id: details_of(table, s.order) for s in stops if s.order in table.rows}
    return rules


def note_texts(table: Table) -> None:
    """Say what the columns of plain text were taken for."""
    for column in table.columns:
        if table.fields[column.field].kind == "text" and column.field not in ("needs", "has"):
            texts = dict.fromkeys(filter(None, map(cell_text, column.cells)))
            table.understood(column, "", some(list(texts), 3) or "all blank")


def repeats_service(table: Table, customers: list[Stop], days: Mapping[int, object]) -> bool:
    """Whether orders of one customer at one place each carry the same service time.

    In a week, `days` are the rows'.
    """
    if not any(column.at >= 0 and not column.header.per for column in table.all("service")):
        return False
    calls = defaultdict(list)
    for stop in customers:
        if who := table.text("customer", stop.order) or stop.name:
            calls[who, stop.position, days.get(stop.order)].append(stop.service)
    several = [times for times in calls.values() if times[1:] and any(times)]
    return 2 * sum(len(set(times)) == 1 for times in several) > len(several)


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
    if any(map(rank_of, column.filled)):
        if last <= rank_of("urgent"):
            ranks = [value or rank_of("normal") for value in values]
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
    for rank, stops in sorted(Counter(ranks).items()):
        weights[rank] = below + 1 if weights else 0
        below += stops * weights[rank]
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


def details_of(table: Table, row: int) -> dict[str, str]:
    def texts(field: str) -> list[str]:
        cells = (column.cells[row] for column in table.all(field))
        return list(dict.fromkeys(cell_text(cell) for cell in cells if not is_blank(cell)))

    details = {
        "address": address_of(table, row),
        "phone": "".join(texts("phone")).removeprefix("'"),
        "notes": "; ".join(texts("notes")),
    }
    return {key: value for key, value in details.items() if value}
