"""The files that a session is working on, with the user's corrections.

They outlive the page and a reload of it. Nothing of them is stored until the day is saved, but for
the choice of columns.
"""

import secrets
import threading
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from vrpce._files import Document
from vrpce._model.errors import InputError
from vrpce._readers.draft import Stop
from vrpce._readers.tables.edits import Edits
from vrpce._readers.tables.headers.columns import choose_columns
from vrpce._readers.tables.headers.fields import ORDERS
from vrpce._readers.tables.set_up import depot_row_at, depot_row_called, recall_set_up
from vrpce._readers.tables.sheets.book import read_book, read_fleet_sheet
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.travel.rush_sheet import Cells
from vrpce._readers.tables.vehicles.fleet_edits import cells_of, fleet_sheet
from vrpce._roads.map_file import kept_maps
from vrpce._storage import habits
from vrpce._storage.habits import Corrections, LastFleet, SetUp

_KEY = "data upload"
_PARAMETER = "upload"
_MOST_KEPT = 8  # uploads of all sessions, for a reload

_kept: dict[str, "Upload"] = {}
_lock = threading.Lock()


def _new_serial() -> str:
    return secrets.token_hex(8)


@dataclass
class RushChoice:
    choice: str  # as it is stored, or "sheet" for the workbook's
    first_choice: str
    shown: Cells  # the own table, as its editor was first given it
    edited: Cells
    first_cells: Cells  # as they were stored
    fault: str = ""  # in reading those
    weekday: int | None = None  # of a file without a date
    editor: int = 0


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
    left_sheets: dict[str, "Upload"] = field(default_factory=dict)  # as they were left, by title
    set_up: SetUp = field(default_factory=SetUp)
    is_set_up_recalled: bool = False
    day: str | None = None  # or a week; None unless the file leaves a choice
    editor_day: str = ""  # whose rows the editor shows
    editor_rows: Sequence[int] = ()  # their places in `sheet`
    depot: int | None = None  # a row number that overrules the file
    depot_place: str = ""  # or else coordinates or an address
    depot_text: str = ""  # as its field shows it
    count: int | None = None  # of vehicles that are all alike
    capacity: float | None = None
    working_day: tuple[float, float] | None = None
    matrices: dict[str, Document] = field(default_factory=dict)  # "distances", "times"
    profile_files: dict[str, Document] = field(default_factory=dict)  # matrices, by file name
    own_vehicles: Sheet | None = None  # as the files have them
    vehicles: Sheet | None = None  # as their editor was first given them
    edited_vehicles: Sheet | None = None
    unticked: dict[str, Sheet] = field(default_factory=dict)  # by rule: the vehicles with it
    loads: list[list[str]] = field(default_factory=list)  # that the vehicles limit
    rush_sheet: Sheet | None = None  # of the workbook
    rush: RushChoice | None = None
    name: str | None = None  # to save under, once the user has typed one
    new_map: str = ""  # the name of one that was just added, to be chosen
    with_map: bool | None = None  # at first; None until that has been decided
    map_uploader: int = 0
    profile_uploader: int = 0
    editor: int = 0
    vehicle_editor: int = 0
    serial: str = field(default_factory=_new_serial)

    def key(self, name: str) -> str:
        """A widget's key. Under another serial, widgets start afresh from this upload's values."""
        return f"data-{name}-{self.serial}"

    def open_sheet(self, title: str | None = None) -> None:
        """As it was left, or else afresh, with the earlier choices for its headers."""
        self.settle()
        if self.sheet:
            self.left_sheets[self.sheet.title] = copy(self)
        if left := self.left_sheets.get(title or ""):
            for name in ("sheet", "headers", "columns", "recalled", "depot"):
                setattr(self, name, getattr(left, name))
            return
        book, is_first = read_book(self.documents[0], None, title), self.sheet is None
        self.sheet, self.titles, self.headers = book.orders, book.titles, book.orders.headers
        columns, depot = habits.corrections_for(self.headers)
        known = {"", *(header.casefold() for header in self.headers)}
        self.columns = {f: h for f, h in columns.items() if f in ORDERS and h.casefold() in known}
        table = choose_columns(self.sheet, self.columns)
        self.recalled, self.depot = bool(self.columns), depot_row_called(table, depot)
        set_up, fleet = recall_set_up(table)
        if is_first:
            own = read_fleet_sheet(self.fleet_file) if self.fleet_file else book.vehicles
            self.own_vehicles, self.rush_sheet = own, book.rush_hours
            self.set_vehicles(own)
            self._recall(set_up, fleet)
        if set_up.is_depot_chosen and not self.depot_place:
            self.recall_depot(set_up)

    def _recall(self, set_up: SetUp, fleet: LastFleet | None) -> None:
        if self.new_map:
            set_up = replace(set_up, map=self.new_map, travel="")
        elif set_up.map not in ("", *(path.name for path in kept_maps())):
            set_up = replace(set_up, map="", travel="")
        self.set_up, self.new_map = set_up, set_up.map
        uses_fleet = fleet is not None and any(fleet) and not self.own_vehicles
        if fleet and uses_fleet:
            self.use_fleet(fleet)
        chosen = [set_up.is_depot_chosen, set_up.speed, set_up.travel]
        chosen += [set_up.service_once, set_up.default_service]
        self.is_set_up_recalled = fleet is not None and (uses_fleet or any(chosen))

    def start_afresh(self) -> None:
        """Without last time's set-up, which stays stored until this one is saved."""
        self.set_up, self.is_set_up_recalled, self.with_map = SetUp(), False, None
        self.set_depot()
        if self.rush and self.rush.choice != "sheet":
            self.rush.choice = "none"
        self.use_fleet(LastFleet())
        self.set_vehicles(self.own_vehicles)

    def set_depot(self, row: int | None = None, text: str = "") -> None:
        self.depot, self.depot_place, self.depot_text = row, text, text

    def recall_depot(self, set_up: SetUp) -> None:
        assert self.sheet is not None and set_up.depot is not None
        self.set_depot(depot_row_at(choose_columns(self.sheet, self.columns), set_up.depot))
        if self.depot is None:
            self.depot_place, self.depot_text = _coordinates(set_up.depot), set_up.depot_name

    def use_fleet(self, fleet: LastFleet) -> None:
        self.set_vehicles(fleet_sheet(fleet.table, fleet.separator) if fleet.table else None)
        self.count, self.capacity, self.working_day = fleet[1:4]
        self.new_map, self.serial = self.new_map or self.set_up.map, _new_serial()

    def keep_corrections(self) -> None:
        try:
            habits.keep_corrections(self.headers, Corrections(self.columns))
        except InputError:
            st.toast("This choice holds for today, but could not be stored for the next file.")

    def keep_set_up(self, depot: Stop, *, geographic: bool) -> None:
        """For the next file with these headers."""
        assert depot.position is not None
        fleet = LastFleet(None, self.count, self.capacity, self.working_day)
        if self.fleet:
            fleet = LastFleet(cells_of(self.fleet), separator=self.fleet.separator)
        set_up = replace(
            self.set_up,
            geographic=geographic,
            depot=depot.position,
            depot_name=self.depot_text or depot.name or _coordinates(depot.position),
            is_depot_chosen=bool(self.depot or self.depot_place),
            day=self.day,
            travel="" if self.matrices else self.set_up.travel,
        )
        try:
            habits.keep_set_up(self.headers, set_up, fleet)
        except InputError:
            st.toast("The depot and the vehicles could not be stored for the next file.")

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


def _coordinates(position: tuple[float, float]) -> str:
    return ", ".join(f"{value:.7f}" for value in position)


def edits_in(editor: str) -> Edits | None:
    """None once the editor has been off the screen, since it then forgets its changes."""
    if (changes := st.session_state.get(editor)) is None:
        return None
    return Edits(changes["edited_rows"], changes["added_rows"], changes["deleted_rows"])


def current_upload() -> Upload | None:
    """This session's, or else the one that the address names. It then names this one."""
    with _lock:
        if _KEY not in st.session_state and (
            left := _kept.get(st.query_params.get(_PARAMETER, ""))
        ):
            # Another tab may still be working on it.
            own: dict[str, Any] = {
                k: copy(v)
                for k, v in vars(left).items()
                if isinstance(v, dict | SetUp | RushChoice)
            }
            st.session_state[_KEY] = replace(left, **own, new_map=left.set_up.map)
        if upload := st.session_state.get(_KEY):
            name = st.session_state.setdefault(f"{_KEY} name", _new_serial())
            _kept.pop(st.query_params.get(_PARAMETER, name), None)
            _kept[name] = upload
            for old in list(_kept)[:-_MOST_KEPT]:
                del _kept[old]
            if st.query_params.get(_PARAMETER) != name:
                st.query_params[_PARAMETER] = name
    return upload


def is_upload_lost() -> bool:
    """Whether the address named one that is gone. It is true once."""
    return st.query_params.pop(_PARAMETER, None) is not None


def start_upload(
    documents: list[Document], fleet_file: Document | None = None, map_name: str = ""
) -> None:
    st.session_state[_KEY] = Upload(documents, fleet_file, new_map=map_name)


def close_upload() -> None:
    st.session_state.pop(_KEY, None)
    with _lock:
        _kept.pop(st.query_params.pop(_PARAMETER, ""), None)
