"""A table as an editor shows it, and the editor's changes written back into the sheet."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from vrpce._readers.draft import Findings
from vrpce._readers.tables.cells.clock import Time, Window, clock_text
from vrpce._readers.tables.cells.values import numbers_in, read_durations
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS, PICKUP, PLANE
from vrpce._readers.tables.orders.address_columns import ADDRESS_FIELDS
from vrpce._readers.tables.orders.coordinates import read_angles
from vrpce._readers.tables.orders.depot import find_depots
from vrpce._readers.tables.orders.windows import WINDOW_FIELDS, read_windows
from vrpce._readers.tables.sheets.grid import Cell, Row, cell_text
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import tidy

_NUMBERS = ("angle", "length", "load", "number", "span")  # in degrees and minutes, or as written

Value = str | float | None


class Edits(NamedTuple):
    changed: Mapping[int, Mapping[str, Value]]  # by position among the rows, then by key
    added: Sequence[Mapping[str, Value]]
    deleted: Sequence[int]

    def among(self, rows: Sequence[int]) -> "Edits":
        """For the whole table, where the editor showed only these `rows` of it."""
        changed = {rows[at]: change for at, change in self.changed.items()}
        return Edits(changed, self.added, [rows[at] for at in self.deleted])


def editor_columns(table: Table, *, week: bool = False) -> dict[str, Column | None]:
    """By key, which is the field, and for a further column of it also a number.

    The usual fields have a key even where the file lacks them, so that they can be typed in.
    """
    usual = ("name", "demand", "service", *("ready", "due") * (not table.one("window")))
    usual += ("address",) * (not table.all("position", *GLOBE, *PLANE, *ADDRESS_FIELDS))
    usual += ("days",) * week
    keyed: dict[str, Column | None] = {}
    id_at = next((column.at for column in table.all("id")), None)
    early = ("id", "name", *ADDRESS_FIELDS * (not table.all("position", *GLOBE, *PLANE)))
    early += ("date", "days", "visits") * week
    if two_places := [field for field in ORDERS if field.startswith(PICKUP) and table.one(field)]:
        early = ("id", *two_places, *early)
    for field in dict.fromkeys((*early, *ORDERS)):
        found: list[Column | None] = [*table.all(field)] or [None] * (field in usual)
        if field == "customer" and found and found[0] and found[0].at == id_at:
            continue
        keyed |= {f"{field} {k}" if k > 1 else field: c for k, c in enumerate(found, 1)}
    return keyed


def is_numeric(key: str) -> bool:
    return ORDERS[key.split()[0]].kind in _NUMBERS


def understood(table: Table, *, week: bool = False) -> dict[str, list[Value]]:
    """By key, what each cell was read as. A time that cannot be read is shown as it stands."""
    table = replace(table, findings=Findings())
    return {
        key: _values(table, column)
        if column
        else [None if is_numeric(key) else ""] * len(table.rows)
        for key, column in editor_columns(table, week=week).items()
    }


def _values(table: Table, column: Column) -> list[Value]:
    kind = ORDERS[column.field].kind
    if kind == "angle":
        return [*read_angles(table, column._replace(field=column.field.removeprefix(PICKUP)))]
    if kind == "span":
        return [seconds and round(seconds / 60, 4) for seconds in read_durations(table, column)]
    if kind in _NUMBERS:
        return [*numbers_in(table, column, signed=True)]
    texts = [
        "" if row in table.shifted and column.field not in ("id", "name") else cell_text(cell)
        for row, cell in enumerate(column.cells)
    ]
    fields = [each.field for each in table.all(*WINDOW_FIELDS)]
    if column.field in fields and sorted(fields) in (
        ["window"],
        ["due", "ready"],
        ["due"],
        ["ready"],
    ):
        windows = read_windows(
            table, WINDOW_FIELDS, (find_depots(table) or [0])[0] if texts else None
        )
        return [_window_text(own, column.field) or t for own, t in zip(windows, texts, strict=True)]
    return [*texts]


def _window_text(windows: list[Window], field: str) -> str:
    if field != "window":
        return _time_text(getattr(windows[0], field)) if windows else ""
    if not all(window.ready and window.due for window in windows):
        return ""
    return ", ".join(f"{_time_text(w.ready)}-{_time_text(w.due)}" for w in windows)


def _time_text(time: Time | None) -> str:
    return "" if not time or time.whole_day else f"{time.date} {clock_text(time.seconds)}".strip()


def apply_edits(table: Table, own: Mapping[str, str], edits: Edits) -> tuple[Sheet, dict[str, str]]:
    """The edited sheet and its mapping. A field that the file lacks gets a column of its own."""
    sheet, keyed = table.sheet, editor_columns(table, week=True)
    places = {key: column.at for key, column in keyed.items() if column}
    touched = {key for change in (*edits.changed.values(), *edits.added) for key in change}
    headers, own, width = list(sheet.headers), dict(own), len(sheet.headers)
    for field in keyed:
        if field in touched and field not in places:
            header = f"{field} (typed in)"
            while header in headers:
                header += "*"
            places[field], own[field] = len(headers), header
            headers.append(header)
    last = max((row.number for row in sheet.rows), default=1)
    fresh = [Row(last + k, []) for k in range(1, len(edits.added) + 1)]
    changes = {**edits.changed, **dict(enumerate(edits.added, len(sheet.rows)))}
    rows = []
    for position, (number, cells) in enumerate([*sheet.rows, *fresh]):
        change = changes.get(position, {})
        if change and position in table.shifted:
            # The editor showed only its id and its name.
            kept = (places.get("id"), places.get("name"))
            cells = [cell if k in kept else "" for k, cell in enumerate(cells[:width])]
        if change or len(headers) > width:
            padding = [""] * (len(headers) - min(len(cells), width))
            cells = [*cells[:width], *padding, *cells[width:]]
        for key in change.keys() & places.keys():
            cells[places[key]] = _cell(key, change[key])
        if position not in edits.deleted and any(cell != "" for cell in cells):
            rows.append(Row(number, cells))
    return sheet._replace(headers=headers, rows=rows), own


def _cell(key: str, value: Value) -> Cell:
    """Numbers stay numbers, so that the file's decimal mark and units cannot change them."""
    if value is None or isinstance(value, str):
        return tidy(value or "")
    return f"{round(value * 60)} s" if ORDERS[key.split()[0]].kind == "span" else float(value)
