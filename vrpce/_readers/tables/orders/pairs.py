"""Shipments that take two rows: a pickup and a delivery with the same `Pair`."""

import math
from collections import defaultdict
from typing import NamedTuple

import numpy as np

from vrpce._model.shipments import Shipment
from vrpce._model.units import quantity
from vrpce._readers.addresses import Address, Placed
from vrpce._readers.draft import Stop
from vrpce._readers.tables.cells.clock import clock_text
from vrpce._readers.tables.cells.values import read_durations
from vrpce._readers.tables.headers.meanings import is_customer_number, is_order_number, same_code
from vrpce._readers.tables.headers.two_places import JOB
from vrpce._readers.tables.orders.address_columns import PLACE_FIELDS
from vrpce._readers.tables.orders.depot import says_pickup
from vrpce._readers.tables.orders.loads import Load
from vrpce._readers.tables.sheets.grid import agree, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.text import quoted


class Pair(NamedTuple):
    """The stops of one shipment. They are on the same row if that has two places."""

    name: str
    pickup: Stop
    delivery: Stop

    @property
    def rows(self) -> list[int]:
        return [self.pickup.order, self.delivery.order]


def rows_of(pairs: list[Pair]) -> set[int]:
    return {row for pair in pairs for row in pair.rows}


def pickup_id(order: str) -> str:
    """Where an order has one id for both stops, the delivery keeps it."""
    return f"{order} pickup"


def find_pairs(table: Table, places: list[Stop], customers: list[int]) -> list[Pair]:
    """`places` has one a row. A pickup that shares its delivery's id gets another."""
    groups = _by_pair(table, customers) if table.one("pair") else _by_order(table, customers)
    pairs = []
    for name, rows in groups.items():
        pickups = [row for row in rows if says_pickup(table, row)]
        if len(rows) != 2 or len(pickups) != 1:
            table.findings.problem(table.place_of_rows(rows), _why_no_pair(name, rows, pickups))
            continue
        pickup, delivery = (places[row] for row in sorted(rows, key=lambda r: r not in pickups))
        if pickup.id == delivery.id != "":
            pickup.id = pickup_id(delivery.id)
        pairs.append(Pair(name, pickup, delivery))
    return pairs


def _by_pair(table: Table, customers: list[int]) -> dict[str, list[int]]:
    """Two rows have the same value. Where no value is there twice, it may be the other row's id."""
    groups: dict[str, list[int]] = defaultdict(list)
    for row in customers:
        if not is_blank(text := table.text("pair", row)) and text.strip("0"):
            groups[same_code(text)].append(row)
    found = {table.text("pair", rows[0]): rows for rows in groups.values()}
    if any(rows[1:] for rows in found.values()):
        return found
    by_id = {same_code(table.text("id", row)): row for row in customers}
    named = {rows[0]: by_id.get(code, rows[0]) for code, rows in groups.items()}
    found, taken, unanswered = {}, set[int](), []
    for row, other in named.items():
        if row in taken:
            continue
        agrees = other != row and other not in taken and named.get(other, row) == row
        found[table.text("pair", row)] = rows = [row, other] if agrees else [row]
        unanswered += [row] * (agrees and other not in named)
        taken.update(rows)
    if unanswered:
        column = table.all("pair")[0]
        cause = f"{quoted(column.header.text)} is read as the id of the shipment's other row."
        table.doubt(column, f"{cause} If it is not, give both rows the same pair.", unanswered)
    return found


def _by_order(table: Table, customers: list[int]) -> dict[str, list[int]]:
    """An order or a job that is collected at one place and delivered at another."""
    ids = [column for column in table.all("id") if not is_customer_number(column.header)]
    ids += [
        column
        for column in table.spare
        if is_order_number(column.header) or JOB.fullmatch("".join(column.header.words))
    ]
    places = table.all(*PLACE_FIELDS)
    for column in ids:
        groups = defaultdict(list)
        for row in (row for row in customers if not is_blank(column.cells[row])):
            groups[cell_text(column.cells[row])].append(row)
        if found := {
            name: rows
            for name, rows in groups.items()
            if len(rows) == 2 and says_pickup(table, rows[0]) != says_pickup(table, rows[1])
            if not all(agree(place.cells[rows[0]], place.cells[rows[1]]) for place in places)
        }:
            cause = f"a pickup and a delivery with the same {quoted(column.header.text)} are one"
            paired = (row for rows in found.values() for row in rows)
            table.findings.note(table.place_of_rows(paired), f"{cause} shipment.")
            if alone := [r for r, *more in groups.values() if not more and says_pickup(table, r)]:
                cause = "this pickup has no delivery, so its goods go to the depot."
                table.findings.warn(table.place_of_rows(alone), f"{cause} If not, add that row.")
            return found
    return {}


def _why_no_pair(name: str, rows: list[int], pickups: list[int]) -> str:
    pair = f"the pair {quoted(name)}"
    if len(rows) == 1:
        lacking = "delivery" if pickups else "pickup"
        return f"{pair} has no {lacking}. Add its row with the same pair, or clear this cell."
    if len(rows) > 2:
        return f"{pair} has {len(rows)} rows. Give each pickup and its delivery their own pair."
    both = "two pickups" if pickups else "no pickup"
    return f'{pair} has {both}. Under "Type", write pickup on one row and delivery on the other.'


def share_amounts(table: Table, pairs: list[Pair], loads: list[Load]) -> None:
    """Put each shipment's amount on both its rows, as delivered. Changes `loads`."""
    for pair in pairs:
        for load in loads:
            given = sorted({*load.delivered[pair.rows], *load.collected[pair.rows]} - {0})
            if given[1:]:
                amounts = " and ".join(quantity(amount, load.name) for amount in given)
                table.findings.problem(
                    table.place_of_rows(pair.rows),
                    f"the shipment {quoted(pair.name)} has different amounts, {amounts}. All that "
                    "is collected is delivered: give one amount, or make two shipments.",
                )
            load.delivered[pair.rows], load.collected[pair.rows] = max(given, default=0), 0
    carried = np.any([load.delivered for load in loads], axis=0)
    for column in table.all("demand")[:1]:
        blank = (p for p in pairs if all(is_blank(column.cells[row]) for row in p.rows))
        if rows := [p.pickup.order for p in blank if not carried[p.pickup.order]]:
            table.doubt(column, "the shipment's amount is blank, taken as 0.", rows)


def without_halves(
    stops: list[Stop], pairs: list[Pair], placed: list[Placed]
) -> tuple[list[Stop], list[Placed]]:
    """The stops that have a position, but for those whose other half has none.

    An address that was not found then takes that half with it, if the day is planned without it.
    """
    lost, halves = {stop.id for stop in stops if stop.position is None}, {}
    for _, *both in pairs:
        for own, other in (both, both[::-1]):
            if own.id in lost and other.id not in lost:
                halves[own.id] = Address(other.place, other.address, other.name, other.id)
    lost |= {half.id for half in halves.values()}
    placed = [each._replace(other_half=halves.get(each.address.id)) for each in placed]
    return [stop for stop in stops if stop.id not in lost], placed


def build_shipments(table: Table, pairs: list[Pair], loads: list[Load]) -> list[Shipment]:
    """After `share_amounts`, and once the stops have their ids."""
    rides = _longest_rides(table, pairs)
    return [
        Shipment(
            pickup=pair.pickup.id,
            delivery=pair.delivery.id,
            amount=tuple(load.delivered[pair.delivery.order] for load in loads),
            max_ride=min(rides.get(row, math.inf) for row in pair.rows),
            name=pair.name,
        )
        for pair in pairs
    ]


def _longest_rides(table: Table, pairs: list[Pair]) -> dict[int, float]:
    if (column := table.one("max-ride")) is None:
        return {}
    rides = {row: s for row, s in enumerate(read_durations(table, column)) if s is not None}
    paired, name = rows_of(pairs), quoted(column.header.text)
    if rows := [row for row in paired & rides.keys() if rides[row] == 0]:
        table.doubt(column, f"{name} is 0, taken as no limit. Leave it blank.", sorted(rows))
    if rows := [row for row in rides if rides[row] and row not in paired]:
        cause = f"{name} is only for a shipment from one stop to another, so it is not kept here."
        table.doubt(column, f"{cause} Give this order a pickup, or a closing time.", rows)
    return {row: seconds for row, seconds in rides.items() if seconds}


def check_windows(table: Table, pairs: list[Pair]) -> None:
    """Note a delivery that closes before its pickup opens, and open it so as to check the rest."""
    for pair in (pair for pair in pairs if pair.delivery.due < pair.pickup.ready):
        table.findings.problem(
            table.place_of_rows(pair.rows),
            f"the delivery of {quoted(pair.name)} closes at {clock_text(pair.delivery.due)}, "
            f"before its pickup opens at {clock_text(pair.pickup.ready)}. Correct one of the two "
            "windows.",
        )
        pair.delivery.due, pair.delivery.windows = math.inf, []
