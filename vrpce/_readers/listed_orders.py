"""Orders that a program lists, read as a table: their date, and adding them to a day."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Any

from vrpce._model.errors import InputError
from vrpce._model.instance import Instance, roster
from vrpce._readers.added_orders import map_of, with_orders_of
from vrpce._readers.customer_list import cells_for_blanks
from vrpce._readers.draft import Findings
from vrpce._readers.load import load
from vrpce._readers.rush_hours import with_rush_hours
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.cells.durations import DAY
from vrpce._readers.tables.headers.columns import select_columns
from vrpce._readers.tables.orders.days import days_in
from vrpce._readers.tables.sheets.book import read_book, read_rush_sheet
from vrpce._readers.tables.sheets.records import as_document
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.tables.travel.rush_sheet import read_rush_table
from vrpce._storage.customers import read_customers
from vrpce._storage.rush_hours import read_rush_hours

Rows = Sequence[Mapping[str, Any]]

_ID_UNUSED = "vehicles: columns not used: id."


def date_of_orders(orders: Rows, columns: Mapping[str, str] | None) -> date | None:
    """If they name one, and no other."""
    with suppress(ValueError):
        (day,) = days_in(_table(orders, columns))
        return date.fromisoformat(day)
    return None


def with_listed_rush_hours(instance: Instance, rows: Rows | None, on: date | None) -> Instance:
    """With `rows` as None, those that the Data page remembers."""
    said = Findings()
    if rows:
        sheet = read_rush_sheet(as_document("rush_hours", rows))
        table = read_rush_table(sheet, "rush_hours", said)
    elif rows is None and (table := read_rush_hours().table).spans:
        cause = f"those remembered on the Data page are used ({table.source})."
        said.note("Rush hours", f'{cause} For none, send "rush_hours": [].')
    else:
        return instance
    return with_rush_hours(instance, table, said, on.weekday() if on else None)


def with_vehicle_ids(instance: Instance, vehicles: Rows) -> Instance:
    """A table knows a vehicle by its name, but a program that also gives an id by that."""
    ids = {}
    for row in vehicles:
        cells = {
            key.strip().casefold(): str(value).strip()
            for key, value in row.items()
            if value or value == 0
        }
        if "id" in cells and "name" in cells:
            ids[cells["name"]] = cells["id"]
    if len(set(ids.values())) < len(ids):
        raise InputError("vehicles: two have the same id. Give each its own.")
    ids = {v.name: ids[v.name] for v in instance.vehicles if v.count == 1 and v.name in ids}
    return replace(
        instance,
        vehicles=tuple(replace(v, id=ids.get(v.name, v.id)) for v in instance.vehicles),
        locks={stop: ids.get(name, name) for stop, name in instance.locks.items()},
        usual_drivers={stop: ids.get(name, name) for stop, name in instance.usual_drivers.items()},
        current_routes={ids.get(name, name): own for name, own in instance.current_routes.items()},
        warnings=tuple(text for text in instance.warnings if not (ids and text == _ID_UNUSED)),
    )


def with_listed_orders(
    day: Instance, orders: Rows, columns: Mapping[str, str] | None, roads: str | None
) -> Instance:
    """Addresses are looked up on the day's own map, or else on `roads`."""
    if day.coordinates is None:
        raise InputError(f"{day.name} has no coordinates, so no order can be placed in it.")
    if not _table(orders, columns).one("id"):
        raise InputError('orders: they have no ids. Give each an "id" that the day has not had.')
    own_map, fleet = map_of(day), _fleet_without_limits(day)
    more = load(
        orders,
        columns=columns,
        fleet=fleet,
        depot=tuple(day.coordinates[0].tolist()),
        roads=own_map.path if own_map else roads,
        speed=30 if day.geographic else None,  # this travel is not used
        allow_unserved=True,
    )
    return with_orders_of(day, with_vehicle_ids(more, fleet), more.ids[more.depots :])


def with_quoted_order(
    day: Instance, order: Mapping[str, Any], columns: Mapping[str, str] | None, roads: str | None
) -> Instance:
    """The same for one order that needs no id."""
    if not _table([order], columns).one("id"):
        order = {"id": "quote", **order}
    return with_listed_orders(day, [order], columns, roads)


def _fleet_without_limits(day: Instance) -> list[dict[str, Any]]:
    """It gives the orders the day's loads and hours, and its vehicles to be assigned to."""
    opens = day.opens_at or 0
    closes = opens + min(day.closing, DAY - 60)
    shift = f"{clock_text(opens)}-{clock_text(closes)}"
    loads = {f"Capacity ({load})" if load else "Capacity": 1e9 for load in day.loads}
    return [{"Id": v.id, "Name": v.name, "Shift": shift, **loads} for v in roster(day)]


def _table(orders: Rows, columns: Mapping[str, str] | None) -> Table:
    book = read_book(as_document("orders", orders), columns, None)
    known = cells_for_blanks(read_customers().values())
    return select_columns(book.orders, columns or {}, customers=known)
