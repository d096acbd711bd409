"""What is done with the list of customers: fill a day's blanks, import, learn, and delete."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import NamedTuple

from vrpce._model.errors import InputError
from vrpce._model.plan import Plan
from vrpce._model.units import counted
from vrpce._readers.draft import Findings, some
from vrpce._readers.tables.cells.values import duration_text
from vrpce._readers.tables.customer_table import Entries, entries_in
from vrpce._readers.tables.sheets.grid import Cell
from vrpce._readers.tables.sheets.table import Table
from vrpce._storage.customers import Customer, Customers, change_customers, read_customers

KnownCells = dict[str, dict[str, Cell]]  # by a customer's number, then by field


class Change(NamedTuple):
    added: int
    changed: int

    def __str__(self) -> str:
        return f"{counted(self.added, 'customer')} added, {self.changed:,} changed."


def cells_for_blanks(customers: Iterable[Customer]) -> KnownCells:
    """As `Selection.customers` takes them."""

    def cells(c: Customer) -> dict[str, Cell]:
        given: dict[str, Cell] = {"name": c.name, "address": c.address, "window": c.hours}
        given |= {"needs": ", ".join(c.needs), "notes": c.notes, "phone": c.phone}
        given |= dict(zip(("latitude", "longitude"), c.position or (), strict=False))
        given |= {"setup": "" if c.service is None else duration_text(c.service)}
        return {field: cell for field, cell in (given | {"driver": c.driver}).items() if cell != ""}

    return {customer.number: cells(customer) for customer in customers}


def put_entries(entries: Entries) -> Change:
    """Add customers, and of known ones replace the fields that are given."""
    counts = []

    def change(known: Customers) -> Customers:
        new = {
            k: replace(known[k], **e) if k in known else Customer(**e) for k, e in entries.items()
        }
        changed = sum(known.get(key, customer) != customer for key, customer in new.items())
        counts.append(Change(len(new.keys() - known.keys()), changed))
        return known | new

    change_customers(change)
    return counts[0]


def new_entries(orders: Table, known: Mapping[str, Customer]) -> Entries:
    """What a day's orders say of customers who are not listed, or whose place is not.

    Nothing that the list has is replaced: today's file may hold an exception.
    """
    entries = entries_in(replace(orders, findings=Findings()))
    new = {key: entry for key, entry in entries.items() if key not in known}
    for key in entries.keys() & known.keys():
        placed = known[key].address or known[key].position
        if not placed and (entries[key].get("address") or entries[key].get("position")):
            new[key] = {
                name: v for name, v in entries[key].items() if not getattr(known[key], name)
            }
    return new


def drivers_in(plan: Plan) -> Entries:
    """Who drives to each of a plan's customers that has a number."""
    instance, entries = plan._instance, Entries()
    for vehicle, route in zip(plan.vehicles, plan.routes, strict=True):
        for stop in route:
            if number := instance.customer_numbers.get(stop):
                entry = {"number": number, "name": instance.names[instance.row(stop)]}
                entries.setdefault(number.casefold(), entry | {"driver": vehicle})
    return entries


def remember_drivers(plan: Plan) -> Change:
    """Make a plan's drivers the usual ones. Customers who are not on it keep theirs."""
    if cause := why_no_drivers(plan):
        raise InputError(f"{plan._instance.name}: {cause}")
    known = read_customers()
    entries = drivers_in(plan)
    for key in entries.keys() & known.keys():
        entries[key] |= {"number": known[key].number, "name": known[key].name}
    return put_entries(entries)


def why_no_drivers(plan: Plan) -> str:
    """Empty if this plan's drivers can be remembered."""
    if not plan._instance.customer_numbers:
        return 'its orders have no customers\' numbers. Give them a column "Customer no".'
    if not plan._instance.vehicles:
        return "its vehicles have no names to be known by tomorrow. List them in a table."
    return ""


def delete_customers(numbers: Iterable[str]) -> None:
    """All of them or none."""
    gone = {number.strip().casefold(): number for number in numbers}

    def change(known: Customers) -> Customers:
        if unknown := [number for key, number in gone.items() if key not in known]:
            raise InputError(f"The list has no customer {some(unknown)}. Nothing was deleted.")
        return {key: customer for key, customer in known.items() if key not in gone}

    change_customers(change)


def replace_customers(before: Customers, after: Customers) -> None:
    """Make only the changes from `before` to `after`, so that another window's changes stay."""
    if before != after:
        changed = {key: new for key, new in after.items() if before.get(key) != new}
        gone = before.keys() - after.keys()
        change_customers(lambda now: {k: c for k, c in now.items() if k not in gone} | changed)
