"""Shipments that take one row, which has a place for the pickup and one for the delivery."""

from dataclasses import replace
from itertools import count
from typing import NamedTuple

from vrpce._readers.draft import Stop
from vrpce._readers.tables.cells.clock import Span, Window
from vrpce._readers.tables.headers.fields import GLOBE, OF_PICKUPS, PICKUP, PLANE
from vrpce._readers.tables.headers.meanings import side_of
from vrpce._readers.tables.orders.address_columns import PLACE_FIELDS, address_of
from vrpce._readers.tables.orders.coordinates import read_positions, rows_to_look_up
from vrpce._readers.tables.orders.loads import Load
from vrpce._readers.tables.orders.pairs import Pair, pickup_id
from vrpce._readers.tables.orders.particulars import details_of, read_service
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS, read_windows
from vrpce._readers.tables.sheets.grid import is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.text import quoted


def pickup_side(table: Table, rows: list[int]) -> Table:
    """The pickup's columns on these rows, as a table of stops in its own right."""
    cut = table.with_rows(rows)
    columns = [
        column._replace(field=column.field.removeprefix(PICKUP))
        for column in cut.columns
        if column.field.startswith(PICKUP)
    ]
    return replace(cut, fields=OF_PICKUPS, columns=columns, spare=[], second_address=())


def rows_with_pickups(table: Table) -> list[int]:
    places = table.all(*(PICKUP + field for field in PLACE_FIELDS))
    filled = {row for c in places for row, cell in enumerate(c.cells) if not is_blank(cell)}
    return sorted(filled - table.shifted)


def needs_a_map(table: Table) -> bool:
    """Whether a delivery or a pickup has only an address."""
    sides = (table, pickup_side(table, rows_with_pickups(table)))
    return any(map(rows_to_look_up, sides))


class Pickups(NamedTuple):
    """The stops that a table has beside those of its rows. Each `order` is its delivery's row."""

    table: Table
    side: Table  # with one row a stop
    stops: list[Stop]

    @property
    def rows(self) -> list[int]:
        return [stop.order for stop in self.stops]

    def pair_with(self, places: list[Stop]) -> list[Pair]:
        """`places` has one a row, with its id. This gives the pickups theirs."""
        taken, pairs = {stop.id for stop in places}, []
        for stop in self.stops:
            name = places[stop.order].id
            ids = (pickup_id(name) + f" {k}" * (k > 1) for k in count(1))
            stop.id = next(each for each in ids if each not in taken)
            taken.add(stop.id)
            pairs.append(Pair(name, stop, places[stop.order]))
        return pairs

    def set_service(self, of_rows: list[float], loads: list[Load]) -> None:
        """Without a column of its own, a pickup takes as long as its delivery."""
        seconds = [of_rows[row] for row in self.rows]
        if self.side.one("service"):
            own = [
                replace(x, delivered=x.delivered[self.rows], collected=x.collected[self.rows])
                for x in loads
            ]
            seconds = read_service(self.side, list(self.side.rows), own)
        elif any(seconds) and self.table.one("service"):
            header = quoted(self.table.all("service")[0].header.text)
            cause = f"{header} is spent at the pickup, and again at the delivery."
            self._note(f'{cause} If they differ, add a column "Pickup service".')
        for stop, own_seconds in zip(self.stops, seconds, strict=True):
            stop.service = own_seconds

    def windows(self, of_rows: list[list[Window]], hours: Span) -> list[list[Window]]:
        """Without columns of their own, they open when the goods are said to be "ready"."""
        if self.side.all(*WINDOW_FIELDS) or not self.stops:
            return read_windows(self.side, WINDOW_FIELDS, hours=hours)
        advice = 'To give it hours, add a column "Pickup window".'
        if (ready := self.table.one("ready")) and "ready" in ready.header.words:
            self._note(f"nothing is collected before {quoted(ready.header.text)}. {advice}")
            firsts = (of_rows[row][0].ready if of_rows[row] else None for row in self.rows)
            return [[Window(first)] if first else [] for first in firsts]
        if any(of_rows[row] for row in self.rows):
            self._note(f"the window is the delivery's, so the pickup may be at any time. {advice}")
        return [[] for _ in self.stops]

    def details(self) -> dict[str, dict[str, str]]:
        """A phone or notes that are not said to be the delivery's serve both stops."""
        both = [
            field
            for field in ("phone", "notes")
            if not self.side.one(field) and _is_of_the_order(self.table, field)
        ]
        return {
            stop.id: {k: v for k, v in details_of(self.table, stop.order).items() if k in both}
            | details_of(self.side, at)
            for at, stop in enumerate(self.stops)
        }

    def _note(self, cause: str) -> None:
        self.table.findings.note(self.table.place, cause)


def read_pickups(table: Table, orders: list[int]) -> Pickups:
    """Of those `orders` that have a place for one. The others are delivered from the depot."""
    rows = sorted(set(rows_with_pickups(table)) & set(orders))
    side, stops = pickup_side(table, rows), list[Stop]()
    if not side.columns:
        return Pickups(table, side, stops)
    _check_halves(table, sorted(set(orders) - set(rows)))
    looked_up, shared = set(rows_to_look_up(side)), _is_of_the_order(table, "name")
    for at, (row, position) in enumerate(zip(rows, read_positions(side), strict=True)):
        name = side.text("name", at) if side.one("name") else table.text("name", row) * shared
        stops.append(Stop(f"{table.place_of(row)}, pickup", "", name, position, order=row))
        stops[-1].address = address_of(side, at) if at in looked_up else ""
    if stops[2:] and len({(stop.position, stop.address) for stop in stops}) == 1:
        column = side.all("address", "street", "position", *GLOBE, *PLANE)[0]
        cause = "all pickups are at one place, and each is a stop. If that is the depot,"
        side.doubt(column, f"{cause} {side.way_out(column)}.")
    return Pickups(table, side, stops)


def _is_of_the_order(table: Table, field: str) -> bool:
    return not any(side_of(column.header) for column in table.all(field))


def _check_halves(table: Table, plain: list[int]) -> None:
    """A row may have no pickup at all, but not one without a place."""
    columns = [c for c in table.columns if c.field.startswith(PICKUP)]
    hours = [c for c in columns if c.field.removeprefix(PICKUP) in ("name", *WINDOW_FIELDS)]
    whole = []
    for row in (row for row in plain if row not in table.shifted):
        if said := next((c for c in hours if not is_blank(c.cells[row])), None):
            table.findings.problem(
                table.place_of(row),
                f"{quoted(said.header.text)} is filled in, but the pickup has no place. Give its "
                "address or coordinates, or clear that cell if the goods come from the depot.",
            )
        else:
            whole.append(row)
    if whole:
        cause = "there is no place of pickup, so the goods come from the depot."
        table.findings.note(table.place_of_rows(whole), cause)
