"""Filled tables to start from: the smallest example's first shops, and two kinds of vehicle."""

import csv
import io
import re

from vrpce._paths import DATA

_CUSTOMERS = 12
_VEHICLES = [
    "Name,Count,Capacity,Shift start,Shift end,Has,Fixed cost,Cost per km,Break (min),Break window",
    "Van,3,60,07:00,15:00,,40,0.25,30,11:00-13:00",
    'Truck,1,150,07:00,17:00,"fridge, tail lift",90,0.45,45,12:00-14:00',
]
# The file of vehicles shows these too, blank. The workbooks keep to what most fleets need.
_FURTHER = (
    "Break after (h),Cost per hour,Paid hours,Overtime after,Overtime per hour,Profile,Load at,"
    "Unload at,Service factor,Days,Hours a week"
)


def template_csv() -> bytes:
    return _as_csv(_orders())


def fleet_template_csv() -> bytes:
    header, *rows = _VEHICLES
    blanks = "," * len(_FURTHER.split(","))
    return _as_csv([f"{header},{_FURTHER}", *(row + blanks for row in rows)])


def example_csv(name: str) -> bytes:
    return _as_csv(_lines(name))


def template_workbook(*, vehicles: bool = False) -> bytes:
    return _workbook([("Deliveries", _orders()), ("Vehicles", _VEHICLES)][: 1 + vehicles])


def shipments_workbook() -> bytes:
    """The depot, the courier's first shipments and last parcels, and the courier's fleet."""
    orders, vehicles = _lines("example-courier.csv"), _lines("example-courier-vehicles.csv")
    return _workbook([("Orders", orders[:8] + orders[-3:]), ("Vehicles", vehicles)])


def week_workbook() -> bytes:
    """The example week's first shops, and its vehicles."""
    orders, vehicles = _lines("example-week.csv"), _lines("example-week-vehicles.csv")
    return _workbook([("Orders", orders[: _CUSTOMERS + 2]), ("Vehicles", vehicles)])


def _workbook(sheets: list[tuple[str, list[str]]]) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        for title, lines in sheets:
            header, *rows = csv.reader(lines)
            sheet = book.add_worksheet(title)
            sheet.set_column("A:A", 10, book.add_format({"num_format": "@"}))  # so 007 stays 007
            for at, texts in list(enumerate(zip(header, *rows, strict=True)))[1:]:
                sheet.set_column(at, at, max(12, *map(len, texts)) + 2)
            sheet.freeze_panes(1, 0)
            sheet.write_row(0, 0, header, book.add_format({"bold": True}))
            for number, (first, *others) in enumerate(rows, 1):
                cells = [float(c) if re.fullmatch(r"-?[\d.]+", c) else c for c in others]
                sheet.write_row(number, 0, [first, *cells])
    return buffer.getvalue()


def _as_csv(lines: list[str]) -> bytes:
    """With a byte-order mark, without which Excel garbles accents."""
    return "".join(f"{line}\r\n" for line in lines).encode("utf-8-sig")


def _orders() -> list[str]:
    return _lines("example-50.csv")[: _CUSTOMERS + 2]


def _lines(example: str) -> list[str]:
    return (DATA / "examples" / example).read_text(encoding="utf-8").splitlines()
