"""The files that a session is working on, with the user's corrections. They outlive the page."""

import uuid
from dataclasses import dataclass, field

import streamlit as st

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._readers.tables.edits import Edits
from vrpce._readers.tables.headers.columns import choose_columns
from vrpce._readers.tables.headers.fields import ORDERS
from vrpce._readers.tables.sheets.book import read_book, read_fleet_sheet
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Table
from vrpce._storage.habits import Corrections, corrections_for, keep_corrections

_KEY = "data upload"


@dataclass
class Upload:
    documents: list[Document]
    fleet_file: Document | None = None  # that came with the orders
    titles: list[str] = field(default_factory=list)  # of a workbook's sheets
    headers: list[str] = field(default_factory=list)  # as the file has them
    sheet: Sheet | None = None  # of a table, as the editor was first given it
    columns: dict[str, str] = field(default_factory=dict)  # the user's own mapping
    recalled: bool = False  # the mapping is from an earlier file
    edited: tuple[Sheet, dict[str, str]] | None = None  # both again, with the editor's changes
    depot: int | None = None  # a row number that overrules the file
    working_day: tuple[float, float] | None = None
    matrices: dict[str, Document] = field(default_factory=dict)  # "distances", "times"
    vehicles: Sheet | None = None  # as their editor was first given them
    edited_vehicles: Sheet | None = None
    loads: list[list[str]] = field(default_factory=list)  # that the vehicles limit
    new_map: str = ""  # the name of one that was just added, to be chosen
    with_map: bool | None = None  # at first; None until that has been decided
    map_uploader: int = 0
    editor: int = 0
    vehicle_editor: int = 0
    serial: str = field(default_factory=lambda: uuid.uuid4().hex[:8])

    def key(self, name: str) -> str:
        """A widget's key. Another upload starts with fresh widgets."""
        return f"data-{name}-{self.serial}"

    def open_sheet(self, title: str | None = None) -> None:
        """Read the orders afresh, with the corrections that were made for their headers before."""
        book = read_book(self.documents[0], None, title)
        if self.sheet is None:
            self.set_vehicles(
                read_fleet_sheet(self.fleet_file) if self.fleet_file else book.vehicles
            )
        self.sheet, self.titles, self.headers = book.orders, book.titles, book.orders.headers
        columns, depot = corrections_for(self.headers)
        known = {"", *(header.casefold() for header in self.headers)}
        self.columns = {f: h for f, h in columns.items() if f in ORDERS and h.casefold() in known}
        table = choose_columns(self.sheet, self.columns)
        rows = (row for row in table.rows if depot and _called(table, row) == depot)
        self.depot = next(map(table.number, rows), None)
        self.recalled, self.edited = bool(self.columns or self.depot), None
        self.editor += 1

    def keep_corrections(self) -> None:
        assert self.sheet is not None
        table = choose_columns(self.sheet, self.columns)
        depot = (_called(table, row) for row in table.rows if table.number(row) == self.depot)
        try:
            keep_corrections(self.headers, Corrections(self.columns, next(depot, "")))
        except InputError:
            st.toast("This choice holds for today, but could not be stored for the next file.")

    def settle(self) -> None:
        """Make the edits part of the sheet, and start a new editor on it."""
        if self.edited:
            self.sheet, self.columns = self.edited
        self.edited = None
        self.editor += 1

    @property
    def fleet(self) -> Sheet | None:
        return self.edited_vehicles or self.vehicles

    def set_vehicles(self, sheet: Sheet | None) -> None:
        self.vehicles, self.edited_vehicles = sheet, None
        self.vehicle_editor += 1


def _called(table: Table, row: int) -> str:
    return table.text("id", row) or table.text("name", row)


def edits_in(editor: str) -> Edits | None:
    """None once the editor has been off the screen, since it then forgets its changes."""
    if (changes := st.session_state.get(editor)) is None:
        return None
    return Edits(changes["edited_rows"], changes["added_rows"], changes["deleted_rows"])


def current_upload() -> Upload | None:
    return st.session_state.get(_KEY)


def start_upload(
    documents: list[Document], fleet_file: Document | None = None, map_name: str = ""
) -> None:
    st.session_state[_KEY] = Upload(documents, fleet_file, new_map=map_name)


def close_upload() -> None:
    st.session_state.pop(_KEY, None)
