"""What the orders deliver and collect, load by load."""

import re
from dataclasses import dataclass

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.instance_checks import MAX_LOADS
from vrpce._readers.tables.cells.values import read_numbers
from vrpce._readers.tables.headers.meanings import load_names, same_load
from vrpce._readers.tables.sheets.grid import is_blank
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

PER_STOP = ("stop", "visit", "customer", "order", "delivery", "drop", "parada", "cliente", "pedido")


@dataclass
class Load:
    names: list[str]  # as `load_names` gives them
    delivered: Floats  # one a row
    collected: Floats

    @property
    def name(self) -> str:
        return "".join(self.names[:1])


def read_loads(table: Table, customers: list[int], pickups: list[int]) -> list[Load]:
    """At least one. On the rows of `pickups`, the demand is collected instead."""
    loads: list[Load] = []
    for column in sorted(table.all("demand"), key=lambda each: each.header.number):
        amounts = _amounts(table, column, customers)
        collected = np.where(np.isin(table.rows, pickups), amounts, 0)
        loads.append(Load(load_names(column.header), amounts - collected, collected))
    for column in table.all("pickup"):
        amounts, names = _amounts(table, column, customers), load_names(column.header)
        if (at := find_load(loads, names, alone=len(table.all("pickup")) == 1)) is not None:
            loads[at].collected = np.where(amounts > 0, amounts, loads[at].collected)
            if set(amounts[customers]) == {0, 1} and loads[at].delivered.max() > 1:
                cause = f"a 1 in {quoted(column.header.text)} is read as an amount, not as a yes."
                table.doubt(column, f"{cause} Write there how much is collected.")
        elif loads and not (names and all(load.names for load in loads)):
            name = next(filter(None, (load.name for load in loads)), "kg")
            cause = f"it is not clear which load {quoted(column.header.text)} counts."
            remedy = f'Name the load in each header, as in "Demand ({name})" and "Pickup ({name})".'
            table.findings.problem(table.place, f"{cause} {remedy}")
        else:
            loads.append(Load(names, np.zeros(len(amounts)), amounts))
    if len(loads) > MAX_LOADS:
        cause = f"there are {len(loads)} loads. Keep the {MAX_LOADS} that can fill a vehicle."
        table.findings.problem(table.place, cause)
    return loads[:MAX_LOADS] or [Load([], np.zeros(len(table.rows)), np.zeros(len(table.rows)))]


def find_load(loads: list[Load], names: list[str], *, alone: bool) -> int | None:
    """The load that a column counts. If the column is `alone`, the only load needs no name."""
    for fits in (
        lambda load: load.names[:1] == names[:1],
        lambda load: same_load(load.names, names),
    ):
        if found := [at for at, load in enumerate(loads) if fits(load)]:
            return found[0]
    if alone and len(loads) == 1 and not (names and loads[0].names):
        return 0
    return None


def _amounts(table: Table, column: Column, customers: list[int]) -> Floats:
    header, names = column.header, load_names(column.header)
    values = read_numbers(table, column, f"in {names[0]}" if names else "")
    amounts = np.array([value or 0.0 for value in values])
    own, name = amounts[customers], quoted(header.text)
    scaled = any(re.search(r"\d\d|thousand|hundred|dozen", remark) for remark in header.remarks)
    if scaled or "%" in header.text or (header.per and header.per[0] not in PER_STOP):
        table.doubt(
            column, f"{name} is read as each stop's whole amount. If it is not, multiply it."
        )
    elif len(set(own)) > 1 and own.min() > 1000 and np.ptp(own) <= len(own) and not (own % 1).any():
        cause = f"{name} looks like serial numbers, not amounts."
        table.doubt(column, f"{cause} If so, {table.way_out(column)}.")
    if column.field == "demand" and not table.one("pickup"):
        note_blanks(table, column, customers)
    return amounts


def note_blanks(table: Table, column: Column, customers: list[int]) -> None:
    """Outside XLSX, a formula that failed or was never calculated looks like a blank."""
    if column.at >= 0 and (rows := [row for row in customers if is_blank(column.cells[row])]):
        what = f"the {table.fields[column.field].noun}"
        what += f" {quoted(column.header.text)}" * len(table.all(column.field)[1:2])
        table.doubt(column, f"{what} is blank, taken as 0.", rows)
