"""A table of vehicles in an editor: starting one, adding and removing rules, changing cells."""

from collections.abc import Collection, Sequence

from vrpce._readers.draft import Findings
from vrpce._readers.tables.edits import Edits
from vrpce._readers.tables.headers.columns import choose_columns
from vrpce._readers.tables.headers.fields import VEHICLES
from vrpce._readers.tables.sheets.grid import Cell, Row
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.text import tidy

PLACE = "Vehicles"
WEEKLY = "Days, and hours a week"

# What a manager would ask for: the headers that it adds, and all the fields that belong to it.
RULES = {
    "Costs": (
        ("Fixed cost", "Cost per km", "Cost per hour"),
        [field for field in VEHICLES if "cost" in field],
    ),
    "A break": (
        ("Break (min)", "Break window"),
        [f for f in VEHICLES if f.startswith("break") and f != "break after"],
    ),
    "A break within so many hours": (("Break (min)", "Break after (h)"), ["break after"]),
    "Paid hours and overtime": (
        ("Paid hours", "Overtime after", "Overtime per hour"),
        ["paid hours", "overtime after", "overtime per hour"],
    ),
    WEEKLY: (("Days", "Hours a week"), ["days", "week hours"]),
    "Bicycles or on foot": (("Profile",), ["profile"]),
    "Equipment or skills": (("Has",), ["has"]),
    "Own start and end": (("Start", "End"), ["start", "end", "depot"]),
    "Loading or unloading on the way": (("Load at", "Unload at"), ["load at", "unload at"]),
    "Limits on a route": (
        ("Max stops", "Max km", "Max driving (h)", "Max hours"),
        [field for field in VEHICLES if field.startswith("max")],
    ),
    "Several trips": (("Reload at", "Reload (min)"), ["reload at", "reload time"]),
    "Slower or faster": (("Speed factor", "Service factor"), ["speed factor", "service factor"]),
}


def fleet_sheet(table: Sequence[Sequence[Cell]], separator: str | None = ",") -> Sheet:
    """From rows of cells, the header first."""
    header, *rows = table
    numbered = [Row(number, list(cells)) for number, cells in enumerate(rows, 1)]
    return Sheet(PLACE, [str(cell) for cell in header], numbered, Findings(), separator=separator)


def cells_of(sheet: Sheet) -> list[list[Cell]]:
    """The header first, and every row as wide as it."""
    width = len(sheet.headers)
    return [[*sheet.headers], *([*cells, *[""] * width][:width] for _, cells in sheet.rows)]


def rules_in(sheet: Sheet) -> list[str]:
    present = {column.field for column in choose_columns(sheet, {}, VEHICLES).columns}
    return [rule for rule, (_, fields) in RULES.items() if not present.isdisjoint(fields)]


def with_rules(sheet: Sheet, rules: Collection[str]) -> Sheet:
    """With blank columns for the rules that it lacks, and without those of all others."""
    unwanted = {
        field for rule, (_, fields) in RULES.items() if rule not in rules for field in fields
    }
    dropped = {c.at for c in choose_columns(sheet, {}, VEHICLES).columns if c.field in unwanted}
    header, *rows = ([c for k, c in enumerate(row) if k not in dropped] for row in cells_of(sheet))
    missing = [rule for rule in RULES if rule in rules and rule not in rules_in(sheet)]
    wanted = dict.fromkeys(text for rule in missing for text in RULES[rule][0])
    added = [text for text in wanted if text not in header]
    table = [[*header, *added], *([*row, *[""] * len(added)] for row in rows)]
    return fleet_sheet(table, sheet.separator)


def with_rule_of(earlier: Sheet, rule: str, sheet: Sheet) -> Sheet:
    """`sheet` with a rule's columns as `earlier` had them. Rows match by their first cell."""
    places = [
        c.at for c in choose_columns(earlier, {}, VEHICLES).columns if c.field in RULES[rule][1]
    ]
    waiting, table = cells_of(earlier), []
    for row in cells_of(sheet):
        if old := next((each for each in waiting if each[0] == row[0]), None):
            waiting.remove(old)
        table.append([*row, *(old[at] if old else "" for at in places)])
    table[0][len(sheet.headers) :] = [earlier.headers[at] for at in places]
    return fleet_sheet(table, sheet.separator)


def edit_fleet(sheet: Sheet, edits: Edits) -> Sheet:
    """The keys of `edits` are the columns' places, as text."""
    if not any(edits):
        return sheet
    header, *rows = cells_of(sheet)
    changes = {**edits.changed, **dict(enumerate(edits.added, len(rows)))}
    rows += [[""] * len(header) for _ in edits.added]
    for position, change in changes.items():
        for key in filter(str.isdigit, change):
            rows[position][int(key)] = tidy(str(change[key] or ""))
    kept = [r for k, r in enumerate(rows) if k not in edits.deleted and any(c != "" for c in r)]
    return fleet_sheet([header, *kept], sheet.separator)
