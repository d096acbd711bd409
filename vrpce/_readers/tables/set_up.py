"""Which of an earlier day's choices fit today's table of orders."""

import re
from collections.abc import Collection
from dataclasses import replace
from datetime import date

import numpy as np

from vrpce._readers.draft import Findings, Stop
from vrpce._readers.tables.headers.fields import GLOBE, PLANE
from vrpce._readers.tables.orders.coordinates import Position, read_positions
from vrpce._readers.tables.orders.depot import has_load, marked_depots
from vrpce._readers.tables.sheets.table import Table
from vrpce._storage.habits import LastFleet, SetUp, layout_key, set_ups

_SAME_AREA = 2  # degrees between a depot and the middle of a day's stops


def recall_set_up(table: Table) -> tuple[SetUp, LastFleet | None]:
    """All that was last saved for these headers in this area; else the area's travel times."""
    key, known = layout_key(table.sheet.headers), [at for at in _positions(table) if at]
    nearby = {k: kept for k, kept in set_ups().items() if _is_near(kept[0], table, known)}
    if key in nearby:
        set_up, fleet = nearby[key]
        chosen = set_up.is_depot_chosen and set_up.depot is not None and not marked_depots(table)
        return replace(set_up, is_depot_chosen=chosen), fleet
    if not nearby or not table.geographic:
        return SetUp(), None
    last = list(nearby.values())[-1][0]
    travel = last.travel if last.travel == "map" else ""
    return SetUp(travel=travel, speed=last.speed, map=last.map, profile=last.profile), None


def _is_near(set_up: SetUp, table: Table, known: list[Position]) -> bool:
    if set_up.geographic != table.geographic:
        return False
    if not (known and set_up.depot and table.geographic):
        return True
    return bool(np.abs(np.median(known, axis=0) - set_up.depot).max() <= _SAME_AREA)


def main_depot(table: Table, depots: list[Stop]) -> Stop:
    """The one that was chosen, though a driver's home that opens earlier comes first."""
    chosen = [s for s in depots if s.order in table.rows and table.number(s.order) == table.depot]
    return (chosen or [stop for stop in depots if stop.id == "depot"] or depots)[0]


def depot_row_at(table: Table, position: Position) -> int | None:
    """The number of a row there that is no order, so that it keeps its id, name and hours."""
    there = (row for row, at in enumerate(_positions(table)) if at == position)
    return next((table.number(row) for row in there if _is_no_order(table, row)), None)


def depot_row_called(table: Table, called: str) -> int | None:
    """An earlier release remembered the depot by its id, which may be an order's by now."""
    rows = (r for r in table.rows if called == (table.text("id", r) or table.text("name", r)))
    return next((table.number(row) for row in rows if called and _is_no_order(table, row)), None)


def _is_no_order(table: Table, row: int) -> bool:
    return bool(table.one("demand")) and not has_load(table, row)


def is_address(table: Table, depot: str) -> bool:
    """Whether a depot that was typed needs a map."""
    named = any(depot in (table.text("id", row), table.text("name", row)) for row in table.rows)
    return table.geographic and not named and bool(re.search(r"[^\W\d]{2}", depot))


def likely_day(days: Collection[str], last: str | None, today: date) -> str:
    """Of a file's days, in order, the one to plan. `last` was planned before; "" is all as one."""
    if len(days) < 2 or last == "":
        return ""
    listed = list(days)
    for now in (today.isoformat(), today.strftime("%A"), today.strftime("%a")):
        if now in listed:
            return now
    later = listed[listed.index(last) + 1 :] if last in listed else []
    ahead = [day for day in later or listed if day >= today.isoformat()]
    return (ahead or later or listed)[0]


def _positions(table: Table) -> list[Position | None]:
    if len(table.all(*GLOBE, *PLANE)) % 2:
        return []  # a column has yet to be chosen
    return read_positions(replace(table, findings=Findings()))
