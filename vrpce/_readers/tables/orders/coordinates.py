"""Each row's position, from degrees or from x and y, and positions that cannot be meant."""

import re
from collections.abc import Collection

import numpy as np

from vrpce._model.arrays import Floats
from vrpce._model.formula import great_circle, straight_lines
from vrpce._readers.draft import Findings, Stop
from vrpce._readers.numbers import CellError, bounded, parse_number
from vrpce._readers.tables.cells.values import each_cell, note_unknown_unit, numbers_in, spread
from vrpce._readers.tables.headers.fields import GLOBE, OF_PICKUPS, PICKUP, PLANE
from vrpce._readers.tables.headers.grammar import DEGREES, KILOMETRES
from vrpce._readers.tables.orders.address_columns import address_of, has_addresses
from vrpce._readers.tables.sheets.grid import Cell, cell_text, is_blank
from vrpce._readers.tables.sheets.table import Column, Table
from vrpce._readers.text import quoted

Position = tuple[float, float]

_SOUTH_OR_WEST = ("s", "south", "sur", "w", "west", "o", "oeste", "os", "ow")  # º becomes o
_ANGLE = re.compile(
    r"([NSEWO])? ?([-−+]?[\d.,]+) ?[°º]?"
    r"(?:(?<=[°º ]) ?([\d.,]+) ?['′’](?: ?([\d.,]+) ?(?:[\"″”]|''))?)? ?([NSEWO])?"
)
# WKT and GeoJSON put the longitude first.
_POINT = re.compile(
    r"(?:srid=4326;)?point ?z? ?\( ?(\S+) (\S+?)(?: \S+)? ?\)"
    r'|.*"coordinates": ?\[(.+?), ?(.+?)\].*',
    re.IGNORECASE,
)
_LINK = re.compile(r"(?:https?://|geo:).*?(-?\d+\.\d+)(?:,|%2C)\+?(-?\d+\.\d+).*")
_WHOLE_DEGREES = re.compile(r"\(?-?\d\d?(, |; ?)-?\d{1,3}\)?")
_JOINTS = ("; ?", ", ", ",", " / ", "(?<=[NS]) ", " ")
_LARGEST_KM = 20_000  # half way round the Earth
_NAMES = {0.001: "metres", 1: "km", 1.609344: "miles"}
_FAR = 50  # km: nothing nearer is called far, however close together the others are
_FAR_FACTOR = 10  # times the usual distance from the middle


def read_positions(table: Table, excused: Collection[int] = ()) -> list[Position | None]:
    """Degrees or km. None where a row has none: a problem, without an address or an excuse."""
    if both := table.one("position"):
        turned = re.match(r"lo?ng?", "".join(both.header.remarks or both.header.words)) is not None
        positions = each_cell(table, both, lambda cell: parse_position(cell_text(cell), turned))
        table.understood(both, f"in degrees, {'longitude' if turned else 'latitude'} first")
        if not turned and "lat" not in both.header.text.lower() and "[" in "".join(both.filled[:1]):
            cause = f"{quoted(both.filled[0])} is read with the latitude first."
            table.doubt(both, f'{cause} For the longitude first, call the column "lon, lat".')
    elif not table.all(*GLOBE, *PLANE):
        positions = [None] * len(table.rows)
    else:
        columns = [table.all(axis)[0] for axis in (GLOBE if table.geographic else PLANE)]
        axes = (
            [read_angles(table, c) for c in columns]
            if table.geographic
            else _lengths(table, columns)
        )
        positions = [None if a is None or b is None else (a, b) for a, b in zip(*axes, strict=True)]
    columns = table.all("position", *GLOBE, *PLANE)
    addressed = set(_addressed(table))
    two_places = any(column.field.startswith(PICKUP) for column in table.columns)
    for row in table.rows:
        missing = [column.field for column in columns if is_blank(column.cells[row])]
        if row in addressed:
            positions[row] = _position_in_text(table.text("address", row))
        elif (missing or not columns) and row not in table.shifted and row not in excused:
            missing = missing or ["address"]
            whose = "pickup's " if table.fields is OF_PICKUPS else "delivery's " * two_places
            cause = f"the {whose}{' and '.join(missing)} {'are' if missing[1:] else 'is'} missing."
            if number := table.text("customer", row):
                cause += f" The list of customers has no place for {quoted(number)}."
            table.findings.problem(table.place_of(row), f"{cause} Fill in, or delete the row.")
    return positions


def rows_to_look_up(table: Table) -> list[int]:
    return [row for row in _addressed(table) if not _position_in_text(table.text("address", row))]


def _addressed(table: Table) -> list[int]:
    """The rows with an address, and nothing at all under the coordinates."""
    columns = table.all("position", *GLOBE)
    return [
        row
        for row in (table.rows if has_addresses(table) else ())
        if all(is_blank(column.cells[row]) for column in columns)
        and row not in table.shifted
        and address_of(table, row)
    ]


def _position_in_text(text: str) -> Position | None:
    """Coordinates where other text may stand too."""
    try:
        return parse_position(text) if re.search(r"\d[.,]\d{3}", text) else None
    except CellError:
        return None


def typed_position(text: str, geographic: bool) -> Position | None:
    """Coordinates that stand in place of an id or an address."""
    try:
        if geographic:
            typed = re.search(r"\d[.,°]\d", text) or _WHOLE_DEGREES.fullmatch(text)
            return parse_position(text) if typed else None
        x, y = (parse_number(half, ".") for half in re.split(r"[,;] ?| ", text.strip("()")))
    except (CellError, ValueError):
        return None
    return x, y


def parse_position(text: str, turned: bool = False) -> Position:
    """Latitude and longitude. `turned` says that a plain pair has the longitude first."""
    if point := _POINT.fullmatch(text[:300]):
        halves, turned = [half for half in point.groups() if half], True
    elif link := _LINK.fullmatch(text[:500]):
        halves, turned = list(link.groups()), False
    else:
        splits = (re.split(joint, text.strip("()[]")) for joint in _JOINTS)
        halves = next((split for split in splits if len(split) == 2), [])
    # A lone "28,46" is one number with a decimal comma.
    if not halves or re.fullmatch(r"[-−]?\d+,\d+", text):
        raise CellError(f"{quoted(text)} is not a pair of degrees. Write 28.4636, -16.2518.")
    latitude, longitude = halves[:: -1 if turned else 1]
    return _parse_angle(latitude.strip(), "latitude"), _parse_angle(longitude.strip(), "longitude")


def looks_like_positions(column: Column) -> bool:
    return bool(column.filled) and all(map(_position_in_text, column.filled[:20]))


def read_angles(table: Table, column: Column) -> list[float | None]:
    header = column.header
    # "(deg W)" turns the sign, but "(W negative)" only explains it.
    remarks = [[w for w in r.split() if w not in DEGREES] for r in header.remarks]
    sides = [header.unit, *header.words[1:], *(words[0] for words in remarks if len(words) == 1)]
    negative = any(word in _SOUTH_OR_WEST for word in sides)

    def parse(cell: Cell) -> float:
        angle = _parse_angle(cell, column.field) if isinstance(cell, str) else bounded(cell)
        return -abs(angle) if negative else angle

    angles = each_cell(table, column, parse)
    if header.words[:1] in (("x",), ("y",)):
        cause = f"{quoted(header.text)} is read as the {column.field}, in degrees."
        table.findings.note(table.place, cause)
    table.understood(column, "in degrees", spread(angles, "{:.4f}".format))
    return angles


def _lengths(table: Table, columns: list[Column]) -> list[list[float | None]]:
    axes = [numbers_in(table, column, signed=True) for column in columns]
    known = np.array([pair for pair in zip(*axes, strict=True) if None not in pair] or [(0, 0)])
    stated = [column.header.size(KILOMETRES) for column in columns]
    unit = next(filter(None, stated), 0) or _plane_unit(table, columns[0], known)
    units = [size or unit for size in stated]
    scaled = []
    for column, axis, size in zip(columns, axes, units, strict=True):
        how = (
            f"in {column.header.unit if column.header.size(KILOMETRES) else _NAMES.get(size, 'km')}"
        )
        note_unknown_unit(table, column, KILOMETRES, how)
        table.understood(column, how, spread(axis, "{:,.10g}".format))
        scaled.append([None if value is None else value * size for value in axis])
    return scaled


def _plane_unit(table: Table, column: Column, points: np.ndarray) -> float:
    """In km, where the headers name none."""
    largest, width = np.abs(points).max(axis=0), np.ptp(points, axis=0).max()
    if largest.max() > _LARGEST_KM:
        cause = "x and y are too large for km, so they are read as metres."
        table.doubt(column, f'{cause} For another unit, add "(km)" or "(ft)" to their headers.')
        return 0.001
    # Degrees have decimals, and the stops lie close together, far from 0.
    huddled = width < 3 or ((points % 1 != 0).mean() > 0.7 and width < largest.max() / 2)
    if width > 2000:
        table.doubt(column, 'x and y are read as km. For metres, add "(m)" to their headers.')
    elif 3 < largest.max() <= 180 and largest.min() <= 90 and huddled:
        table.doubt(
            column, "x and y are read as km. If they are degrees, name them longitude and latitude."
        )
    return 1


def _parse_angle(text: str, field: str) -> float:
    """-16.25, "16.25 W" or 16°15'00"W. No angle has thousands, so either mark is decimal."""
    match = _ANGLE.fullmatch(text.upper()[:60])
    if match is None:
        return parse_number(text, ".")
    degrees, minutes, seconds = (
        parse_number(part or "0", "," if "," in (part or "") else ".")
        for part in match.group(2, 3, 4)
    )
    side = (match[1] or "") + (match[5] or "")
    sides = ("", "N", "S") if field == "latitude" else ("", "E", "W", "O")
    if side not in sides or max(minutes, seconds) >= 60 or (degrees < 0 and side in ("N", "E")):
        raise CellError(f"{quoted(text)} is not a {field}. Write degrees, such as -16.2518.")
    negative = match[2][0] in "-−" or side in ("S", "W", "O")
    return (abs(degrees) + minutes / 60 + seconds / 3600) * (-1 if negative else 1)


def check_globe(stop: Stop, findings: Findings) -> None:
    """Note an impossible position, and clear it."""
    if stop.position is None:
        return
    latitude, longitude = stop.position
    if abs(latitude) > 90 and abs(latitude) <= 180 and abs(longitude) <= 90:
        cause = f"the latitude is {latitude:g}, so latitude and longitude look swapped. Swap them."
    elif abs(latitude) > 90 or abs(longitude) > 180:
        cause = (
            f"latitude {latitude:g}, longitude {longitude:g} is not on the globe. Give degrees, "
            "such as 28.4636 and -16.2518, and check that the decimal mark was not lost."
        )
    elif latitude == longitude == 0:
        cause = "the coordinates are 0, 0, which stands for an address not found. Fill them in."
    else:
        return
    findings.problem(stop.place, cause)
    stop.position = None


def check_strays(stops: list[Stop], geographic: bool, findings: Findings) -> None:
    """Note stops far from the others. One that is only swapped is put right, to check the rest."""
    measure = great_circle if geographic else straight_lines
    positions = np.array([stop.position for stop in stops])
    sample = positions[:: len(positions) // 100 + 1]
    middle = sample[[measure(sample, sample).sum(axis=1).argmin()]]
    away = measure(middle, positions)[0]
    far = max(_FAR, _FAR_FACTOR * np.sort(away)[len(away) // 2 - (len(away) == 2)])
    for row in np.flatnonzero(away > far):
        stop, swapped = stops[row], positions[[row], ::-1]
        where = f"it is {away[row]:,.0f} km from the other stops"
        if geographic and away[row] > 5 * far and measure(middle, swapped)[0, 0] <= far:
            findings.problem(stop.place, f"{where}: latitude and longitude are swapped. Swap them.")
            stop.position = (swapped[0, 0], swapped[0, 1])
        else:
            findings.warn(stop.place, f"{where}. Check its coordinates and their signs.")
    if geographic and _is_near_the_canaries(middle[0, ::-1]):
        findings.warn(
            stops[0].place,
            "this stop and the others lie in southern Africa. If they belong in the Canary "
            "Islands, the columns of latitude and longitude are swapped.",
        )


def _is_near_the_canaries(position: Floats) -> bool:
    """Two whole columns that are swapped show only against land, and this is the land we ship."""
    return bool(27.5 < position[0] < 29.5 and -18.3 < position[1] < -13.3)
