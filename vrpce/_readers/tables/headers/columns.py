"""Which column of a sheet holds which field, by its header and by all its values together."""

import contextlib
import re
from collections.abc import Callable, Collection, Mapping
from functools import partial

from vrpce._model.errors import InputError
from vrpce._readers.draft import some
from vrpce._readers.numbers import CellError, parse_number
from vrpce._readers.tables.cells.clock import parse_clock, parse_windows
from vrpce._readers.tables.cells.durations import parse_duration
from vrpce._readers.tables.cells.values import is_wordy
from vrpce._readers.tables.headers.exports import read_headers
from vrpce._readers.tables.headers.fields import GLOBE, ORDERS, PICKUP, PLANE, TENTATIVE, Fields
from vrpce._readers.tables.headers.meanings import (
    BILLING,
    OTHER_NUMBER,
    UNSURE,
    is_customer_number,
    is_order_number,
    load_names,
    meanings,
    same_load,
    side_of,
)
from vrpce._readers.tables.headers.two_places import check_pickup_columns, with_two_places
from vrpce._readers.tables.orders.address_columns import (
    PLACE_FIELDS,
    addresses_among,
    has_addresses,
    with_address_parts,
)
from vrpce._readers.tables.orders.coordinates import looks_like_positions
from vrpce._readers.tables.orders.customers import Customers, number_column
from vrpce._readers.tables.sheets.grid import Cell, agree
from vrpce._readers.tables.sheets.sheet import Sheet
from vrpce._readers.tables.sheets.table import Column, Table, choose_hint
from vrpce._readers.text import quoted, tidy

Loads = Collection[list[str]]  # each with its names

_POSITIONS = (GLOBE, PLANE, ("position",))
# Spellings from this rank on, such as "Number", may be something else.
_SURE_ID = ORDERS.by_spelling["no"][0][1]
_DELIVERY_WINDOW = ORDERS.by_spelling["hours"][0][1]  # earlier ones are agreed for the delivery
_OPENING_HOURS = re.compile("open|clos|abre|apert|cierr")
_REPEATED = r" ?\(column \d+\)$"
_A_VALUE = re.compile(r"^[-\d.,: ]+$|\d\d:\d\d|^\d+ \w+ \w|\w \d+\w?,")
_PARSERS: dict[str, Callable[[str], object]] = {
    "clock": parse_clock,
    "window": parse_windows,
    "span": parse_duration,
}
_YES_OR_NO = {"true", "false", "yes", "no", "y", "n", "si", "sí"}
_CLOCKED_ONLY = re.compile(r"\d:\d\d|\d[-/]\d")


def choose_columns(
    sheet: Sheet, own: Mapping[str, str], fields: Fields = ORDERS, loads: Loads = ()
) -> Table:
    """The recognised columns, corrected by the user's `own`, where "" leaves a field out.

    `loads` are those that the vehicles limit. Columns that count them are all read.
    """
    everything = [
        Column(header, at, [row.cells[at] if at < len(row.cells) else "" for row in sheet.rows])
        for at, header in enumerate(read_headers(sheet.headers))
    ]
    chosen = _chosen_by_user(sheet, own, fields, everything)
    taken = {column.at for column in chosen}
    free = [_with_field(column, fields) for column in everything if column.at not in taken]
    addresses: list[list[Column]] = []
    if fields is ORDERS:
        free = with_two_places(chosen, free, own)
        parts = with_address_parts(sorted(chosen + free, key=lambda column: column.at))
        addresses = addresses_among(parts)[1:]
        aside = taken | {column.at for address in addresses for column in address}
        free = [column for column in parts if column.at not in aside]
    for field in fields.keys() - own.keys() - {"customer"}:
        chosen += _best([column for column in free if column.field == field], fields, loads)
    if fields is ORDERS:
        chosen = _one_kind_of_window(_one_kind_of_position(chosen, free, own), own)
        chosen = _with_numbers(chosen, free, own)
    taken = {column.at for column in chosen}
    spare = [
        column._replace(field="") if column.field in own else column
        for column in free
        if column.at not in taken
    ]
    second = next((a for a in addresses if any(c.field in ("address", "street") for c in a)), [])
    spare += [
        c._replace(field="") for address in addresses if address is not second for c in address
    ]
    chosen.sort(key=lambda column: column.at)
    return Table(sheet, fields, chosen, spare, sheet.findings.copy(), second_address=second)


def select_columns(
    sheet: Sheet, own: Mapping[str, str], loads: Loads = (), customers: Customers | None = None
) -> Table:
    """The table of orders. Raises `InputError` while columns are missing or in dispute.

    A table with the numbers of known `customers` needs no places.
    """
    table = choose_columns(sheet, own, ORDERS, loads)
    axes = GLOBE if table.geographic else PLANE
    missing = [axis for axis in axes if not table.one(axis)]
    placed = has_addresses(table) or (customers and number_column(table, customers))
    if missing and not (table.one("position") or (placed and missing[1:])):
        table.findings.problem(sheet.place, _why_no_place(table, missing))
    check_pickup_columns(table)
    refuse_twins(table)
    return table


def _why_no_place(table: Table, missing: list[str]) -> str:
    headers = table.sheet.headers
    values = [text for text in headers if _A_VALUE.search(re.sub(_REPEATED, "", text))]
    if values and len(table.columns) <= len(values):
        return (
            f"there seems to be no header row: {some(headers, 3)} are values. Add a first row "
            "that names the columns, such as name, address, latitude, longitude and demand."
        )
    hint = choose_hint("address" if missing[1:] and table.geographic else missing[0])
    listed = ", enter these customers in the list of customers" * bool(table.one("customer"))
    return (
        f"no column was recognised as {' or '.join(missing)} among {some(headers, 20)}. "
        f"Each stop needs coordinates or an address. Add them{listed}, or {hint}."
    )


def refuse_twins(table: Table) -> None:
    seen: dict[tuple[str, object], Column] = {}
    for column in table.columns:
        twin = seen.setdefault((column.field, _identity(column, table.fields)), column)
        if twin is not column:
            hint = f", or {choose_hint(column.field)}" * (table.fields is ORDERS)
            table.findings.problem(
                table.place,
                f"{twin.header.text}, {column.header.text} could each be the {column.field}. "
                f"Rename one{hint}.",
            )
    table.findings.refuse_problems()


def _identity(column: Column, fields: Fields) -> object:
    """What tells apart several columns of one field."""
    if fields[column.field].joined:
        return column.at
    remarks = tuple(r for r in column.header.remarks if not re.fullmatch(r"column \d+", r))
    header = column.header._replace(remarks=remarks)
    if fields[column.field].kind == "load":
        return "".join(load_names(header)[:1])
    return max(header.number, 1) if fields[column.field].numbered else 1


def _chosen_by_user(
    sheet: Sheet, own: Mapping[str, str], fields: Fields, columns: list[Column]
) -> list[Column]:
    by_header = {column.header.text.casefold(): column for column in columns}
    chosen = []
    for field, header in own.items():
        if field not in fields:
            raise InputError(f"{quoted(field)} is not a field. Use one of {', '.join(fields)}.")
        if header and (column := by_header.get(tidy(header).casefold())) is None:
            raise InputError(
                f"{sheet.place}: there is no column {quoted(header)}. "
                f"Choose one of {some(sheet.headers, 20)}."
            )
        if header and column:
            chosen.append(column._replace(field=field, rank=-1))
    return chosen


def _with_field(column: Column, fields: Fields) -> Column:
    """A vehicle's "Start" is a place or a time, and its "Reload" a place or a duration."""
    found = meanings(column.header, fields)
    if len(found) > 1:
        timed = bool(column.header.unit or column.header.form) or _holds_times(column)
        found.sort(key=lambda meaning: (fields[meaning[0]].kind == "text") == timed)
    found = [(f, rank) for f, rank in found if rank < TENTATIVE or _fits(column, fields[f].kind)]
    if not found or (column.header.number and not _may_repeat(found[0][0], fields)):
        return column
    if (
        found[0][0] == "pickup"
        and column.filled
        and set(map(str.lower, column.filled)) <= _YES_OR_NO
    ):
        return column._replace(field="type", rank=UNSURE)
    return column._replace(field=found[0][0], rank=found[0][1])


def _fits(column: Column, kind: str) -> bool:
    """Whether at least half of its cells can be read as this kind of value."""
    if kind in ("text", "angle", "position"):
        return True
    parse = _PARSERS.get(kind, partial(parse_number, mark="."))
    texts, read = column.filled[:50], 0
    for text in texts:
        with contextlib.suppress(CellError):
            parse(text)
            read += 1
    return 2 * read >= len(texts)


def _holds_times(column: Column) -> bool:
    """A bare number could be an id, unless it is written as 0830 or 8.30."""
    for text in column.filled:
        with contextlib.suppress(CellError):
            time = parse_clock(text)
            if time and (not time.bare or re.fullmatch(r"0\d{3}|\d+\.\d\d|1\d[0134][05]", text)):
                return True
    return False


def _may_repeat(field: str, fields: Fields) -> bool:
    return fields[field].numbered or fields[field].joined or fields[field].kind == "load"


def _best(rivals: list[Column], fields: Fields, loads: Loads) -> list[Column]:
    """The columns of one field that are read."""
    if not rivals:
        return []
    name, field = rivals[0].field, fields[rivals[0].field]
    if field.joined:
        return [c for c in rivals if c.rank < BILLING]
    if name in ("name", "phone"):  # the recipient's comes before the buyer's
        sided = [c for c in rivals if side_of(c.header) == "shipping" and c.filled]
        rivals = [c for c in sided if name == "phone" or "name" in c.header.words] or rivals
    if name == "id":
        rivals = [
            c for c in rivals if c.rank < _SURE_ID or (c.rank < OTHER_NUMBER and _is_unique(c))
        ]
    elif field.kind in ("span", "number") and fields is ORDERS:
        rivals = [c for c in rivals if not is_wordy(c)]
    else:
        rivals = [c for c in rivals if c.rank < UNSURE or field.kind == "text" or not is_wordy(c)]
    if name == "capacity":
        return rivals
    if name == "pickup":
        return [
            c for c in rivals if not is_wordy(c) and not any(map(_CLOCKED_ONLY.search, c.filled))
        ]
    named = [c for c in rivals if any(same_load(load_names(c.header), own) for own in loads)]
    if name == "demand":  # templates come with more loads than most files fill in
        rivals = [c for c in rivals if c.filled or c in named] or rivals
    if name == "demand" and named:
        return named + [c for c in rivals if c not in named and c.rank == 0]
    groups: dict[int, list[Column]] = {}
    for column in rivals:
        groups.setdefault(max(column.header.number, 1) * field.numbered, []).append(column)
    chosen = []
    for group in groups.values():
        least = min((is_wordy(c) and field.kind != "text", c.rank) for c in group)
        best = [c for c in group if (is_wordy(c) and field.kind != "text", c.rank) == least]
        chosen += (
            best[:1] if field.kind == "text" and (name != "id" or least[1] >= UNSURE) else best
        )
    return chosen


def _is_unique(column: Column) -> bool:
    """All differ, but for a depot that is blank, or that is listed again at the end."""
    cells = column.cells[: -1 if column.cells[:1] == column.cells[-1:] else None]
    return len(set(cells)) == len(cells)


def _with_numbers(chosen: list[Column], free: list[Column], own: Mapping[str, str]) -> list[Column]:
    """With the customer's number, and with the order's as the id where no other id is surer."""
    numbers = [c for c in free + chosen if is_customer_number(c.header) and c.filled]
    if "customer" not in own:
        chosen = chosen + [column._replace(field="customer") for column in numbers[:1]]
    ids = [column for column in chosen if column.field == "id"]
    if "id" in own or (ids[1:] and not is_customer_number(ids[0].header)):
        return chosen
    rivals = [column for column in free if column.field == "id"]
    if _lists_a_depot(chosen):
        # Such a table was written for planning, and a matrix may go by the ids that it has.
        rivals = [c for c in rivals if c.rank < OTHER_NUMBER or not _is_unique(c)]
    best = _best_id(next(iter(ids), None), rivals, chosen)
    return [c for c in chosen if c.field != "id"] + [c._replace(field="id") for c in best]


def _lists_a_depot(chosen: list[Column]) -> bool:
    """By a cell that says so, or by a first row without a load."""
    loads = [column for column in chosen if column.field == "demand"]
    unloaded = bool(loads) and all(cell in ("", "0", 0) for c in loads for cell in c.cells[:1])
    said = (text for c in chosen if c.field in ("id", "name", "type") for text in c.filled)
    return unloaded or any(text.lower() == "depot" for text in said)


def _best_id(named: Column | None, rivals: list[Column], chosen: list[Column]) -> list[Column]:
    """One or none. `named` is the one whose header says most surely that it is the id."""
    orders = [c for c in rivals if is_order_number(c.header) and _names_stops(c, chosen)]
    orders.sort(key=lambda column: column.rank)
    if named is None:
        return (orders + [c for c in rivals if is_customer_number(c.header) and _is_unique(c)])[:1]
    if is_customer_number(named.header):
        stays = _is_unique(named) and (_lists_a_depot(chosen) or not orders)
    elif named.rank < _SURE_ID:
        stays = _is_unique(named) or not is_order_number(named.header)
    else:
        stays = all(map(_is_unique, orders))  # "No" may count an order's lines
    if stays:
        return [named]
    unique = [c for c in (named, *rivals) if _is_unique(c) and c.rank < OTHER_NUMBER]
    return [*orders, *unique, named][:1]


def _names_stops(column: Column, chosen: list[Column]) -> bool:
    """Whether the rows that share a value on one date are mostly lines for one place."""
    if column.header.words == ("order",) and all(len(text) < 4 for text in column.filled):
        return False  # it may be the order of the visits
    places = [c.cells for c in chosen if c.field in PLACE_FIELDS]
    dates = [c.cells for c in chosen if c.field == "date"]
    seen: dict[tuple[Cell, ...], list[Cell]] = {}
    lines = clashes = 0
    for row, cell in enumerate(column.cells):
        place = [cells[row] for cells in places]
        first = seen.setdefault((cell, *(cells[row] for cells in dates if cell != "")), place)
        if all(map(agree, first, place)):
            lines += first is not place
        elif cell == "":
            return False
        else:
            clashes += 1
    return bool(column.filled) and lines >= clashes


def _one_kind_of_position(
    chosen: list[Column], free: list[Column], own: Mapping[str, str]
) -> list[Column]:
    found = {column.field for column in chosen}
    if not any(found >= set(kind) for kind in _POSITIONS) and "position" not in own:
        # Whatever its header, a column of "28.46, -16.25" can be nothing else.
        others = (c for c in free if c.field != "address" and not c.field.startswith(PICKUP))
        for column in filter(looks_like_positions, others):
            chosen = [c for c in chosen if c.at != column.at] + [column._replace(field="position")]
            found.add("position")
            break
    kept = max(_POSITIONS, key=lambda kind: (any(map(own.get, kind)), found >= set(kind)))
    dropped = {field for kind in _POSITIONS for field in kind} - set(kept)
    return [column for column in chosen if column.field not in dropped]


def _one_kind_of_window(chosen: list[Column], own: Mapping[str, str]) -> list[Column]:
    """A window agreed for the delivery stands beside opening hours, which fill its blanks."""
    ends = [column for column in chosen if column.field in ("ready", "due")]
    windows = [column for column in chosen if column.field == "window"]
    if own.get("window") or not windows:
        return chosen
    opening_hours = all(
        c.rank >= 0 and _OPENING_HOURS.search("".join(c.header.words)) for c in ends
    )
    agreed = windows[0].rank % UNSURE < _DELIVERY_WINDOW
    if (ends and not (opening_hours and agreed)) or own.keys() >= {"ready", "due"}:
        return [column for column in chosen if column.field != "window"]
    return chosen
