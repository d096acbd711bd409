"""What the orders ask of vehicles. It can be matched only once the fleet is known."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any

from vrpce._model.instance import Instance, roster
from vrpce._readers.draft import Findings, Stop, some
from vrpce._readers.tables.cells.values import read_lists
from vrpce._readers.tables.current_routes import routes_in_orders
from vrpce._readers.tables.headers.meanings import same_code
from vrpce._readers.tables.sheets.grid import cell_text, is_blank
from vrpce._readers.tables.sheets.table import Table
from vrpce._readers.text import quoted

_NOBODY = ("any", "anyone", "unassigned", "tbd", "tbc")
_FIELDS = {"assigned": "locks", "driver": "usual_drivers"}


@dataclass(frozen=True)
class Assignments:
    table: Table
    rows: Mapping[str, int]  # by the customers' ids
    needs: Mapping[str, list[str]]
    aliases: Mapping[str, str] | None  # vehicles' names by their drivers'; None without a table
    has_routes: bool = True  # the orders' positions are those of one day's routes
    off_duty: Collection[str] = ()  # the names of vehicles that work on other days

    @property
    def restricts(self) -> bool:
        """Whether any order rules a vehicle out."""
        return any(self.needs.values()) or any(c.filled for c in self.table.all("assigned"))

    def __call__(self, instance: Instance, findings: Findings, counted: bool) -> Instance:
        """With its needs, locks and usual drivers. `counted`: the user gave a fleet's size."""
        table = replace(self.table, findings=findings)
        vehicles = self._vehicles(instance) if instance.vehicles or counted else {}
        rules: dict[str, Any] = {
            rule: self._matched(table, field, vehicles) for field, rule in _FIELDS.items()
        }
        if self.aliases is not None or any(kind.skills for kind in instance.vehicles):
            rules["needs"] = {stop: needs for stop, needs in self.needs.items() if needs}
        else:
            for column in (c for c in table.all("needs") if c.filled):
                cause = f"{quoted(column.header.text)} is not used, since no vehicles are listed."
                table.doubt(column, f'{cause} List them with a column "Has".')
        placed = set(instance.ids)
        rules = {rule: {i: v for i, v in own.items() if i in placed} for rule, own in rules.items()}
        drivers = rules["usual_drivers"] | rules["locks"]
        if self.has_routes:
            rules["current_routes"] = routes_in_orders(instance, table, self.rows, drivers)
        return replace(instance, **rules) if any(rules.values()) else instance

    def _vehicles(self, instance: Instance) -> dict[str, str]:
        """Their ids, by whatever a cell may call them."""
        known = {same_code(v.name): v.id for v in roster(instance)}
        known |= {same_code(v.id): v.id for v in roster(instance)}
        drivers = (self.aliases or {}).items()
        return {
            same_code(who): known[same_code(name)]
            for who, name in drivers
            if same_code(name) in known
        } | known

    def _matched(self, table: Table, field: str, vehicles: Mapping[str, str]) -> dict[str, str]:
        if (column := table.one(field)) is None:
            return {}
        found, strangers, away = {}, defaultdict(list), []
        off_duty = set(map(same_code, self.off_duty))
        for stop, row in self.rows.items():
            text = cell_text(column.cells[row])
            if same_code(text) in vehicles:
                found[stop] = vehicles[same_code(text)]
            elif same_code((self.aliases or {}).get(text, text)) in off_duty:
                away.append(row)
            elif not is_blank(text) and same_code(text) not in _NOBODY:
                strangers[text].append(row)
        name = quoted(column.header.text)
        if away:
            cause = f"{name} names a vehicle that does not work on this day, so any other may go."
            say = table.findings.warn if field == "assigned" else table.findings.note
            say(table.place_of_rows(away), cause)
        if strangers and not vehicles:
            cause = f"{name} is not used, since no vehicles are listed."
            table.doubt(column, f"{cause} List them under these names: {some(list(strangers))}.")
        elif strangers:
            table.doubt(
                column,
                f"{name} names {some(list(strangers))}, not in the fleet, so any vehicle may go. "
                f"Write one of {some(list(dict.fromkeys(vehicles.values())))}, or add the vehicle.",
                sorted(row for rows in strangers.values() for row in rows),
            )
        return found


def read_assignments(table: Table, customers: list[Stop], fleet: Table | None) -> Assignments:
    lists = [read_lists(table, column) for column in table.all("needs")]
    needs = {stop.id: [need for own in lists for need in own[stop.order]] for stop in customers}
    rows = {stop.id: stop.order for stop in customers}
    return Assignments(table, rows, needs, None if fleet is None else other_names(fleet))


def other_names(fleet: Table) -> dict[str, str]:
    """Each vehicle's name, by whatever its row alone calls it, such as its driver."""
    names = defaultdict(set)
    for column in (c for c in fleet.every_column if c.field == "name"):
        for row, cell in enumerate(column.cells):
            names[cell_text(cell)].add(fleet.text("name", row))
    return {text: own.pop() for text, own in names.items() if len(own) == 1 and not is_blank(text)}
