"""Small valid files, and ways to read them without a disk."""

import csv
import io
import json
from datetime import time

import openpyxl
import pytest

from vrpce import InputError
from vrpce._files import Document
from vrpce._readers.formats import read_standard
from vrpce._readers.tables.deliveries import read_table
from vrpce._readers.tables.orders.selection import Selection
from vrpce._readers.tables.travel.travel_choice import TravelChoice

TABLE = """\
id,name,latitude,longitude,demand,ready,due,service
depot,Almacén Güímar,28.336,-16.374,0,07:00,17:00,0
007,Bar Central,28.4636,-16.2518,12.5,08:30,11:00,10
8,Café Niño,28.4874,-16.3159,1250,09:00,14:30,7.5
A9,Panadería Ñandú,28.3906,-16.5231,3,,,15
"""

MATRIX = """\
,depot,007,8,A9
depot,0,21.5,22.25,30.125
007,20.5,0,9,33
8,23,8.5,0,25
A9,31,34,26,0
"""

SOLOMON = """\
tiny

VEHICLE
NUMBER     CAPACITY
  2         200

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0      40         50          0          0       1236          0
    1      43         54         10        912        967         90
    2      45.5       70         30        825        870         90
"""

VRPLIB = """\
NAME : tiny
TYPE : VRPTW
DIMENSION : 3
VEHICLES : 2
CAPACITY : 50
SERVICE_TIME : 10
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 4
3 -6 8.5
DEMAND_SECTION
1 0
2 12
3 7
TIME_WINDOW_SECTION
1 0 1000
2 10 200
3 30 400
DEPOT_SECTION
1
-1
EOF
"""

THREE_FILES = {
    "tinySpecs.dat": SOLOMON,
    "tinyDistanceMatrix.dat": "0 1.5 2\n1.25 0 3\n2 4 0\n",
    "tinyTimeMatrix.dat": "0 60 120\n70 0 180\n130 240 0\n",
}


def road_answer(island=None):
    """What a road server might say of `TABLE`. No way leads to or from the row `island`."""
    cells = [[None if island in (a, b) and a != b else 900 for b in range(4)] for a in range(4)]
    body = {"code": "Ok", "distances": cells, "durations": cells, "sources": [{"distance": 5}] * 4}
    return 200, json.dumps(body).encode(), {}


def document(content, name="stops.csv"):
    return Document(name, content.encode() if isinstance(content, str) else content)


def read(content, name="stops.csv", *, choice=None, rounding="none", fleet=None, **options):
    """As `vrpce.load` reads a file."""
    file, vehicles = document(content, name), fleet is None or document(fleet, "fleet.csv")
    own = {key: options.pop(key) for key in ("columns", "sheet") if key in options}
    chosen = Selection(**{key: options.pop(key) for key in Selection._fields if key in options})
    draft = read_standard([file], rounding) or read_table(
        file, choice or TravelChoice(), fleet=vehicles, selection=chosen, **own
    )
    return draft.finish_under(**options)


def refusal(*arguments, **options):
    with pytest.raises(InputError) as caught:
        read(*arguments, **options)
    return str(caught.value)


def facts(instance):
    """What two readings of the same deliveries must share."""
    arrays = ("coordinates", "demand", "ready", "due", "service", "distance", "travel_time")
    return {
        **{key: getattr(instance, key).tolist() for key in arrays},
        **{
            key: getattr(instance, key) for key in ("ids", "names", "opens_at", "capacity", "fleet")
        },
    }


def notes(instance):
    return "\n".join(instance.warnings)


def typed_rows():
    """`TABLE` with the cell types that a spreadsheet program gives it."""
    header, *rows = csv.reader(io.StringIO(TABLE))
    return [header] + [
        [
            *row[:2],
            *map(float, row[2:5]),
            *(time.fromisoformat(t) if t else None for t in row[5:7]),
            float(row[7]),
        ]
        for row in rows
    ]


def xlsx(rows, change=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    if change:
        change(book)
    return saved(book)


def saved(book):
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def xls(rows):
    import xlwt

    book = xlwt.Workbook()
    sheet, clock = book.add_sheet("Stops"), xlwt.easyxf(num_format_str="hh:mm")
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            sheet.write(r, c, cell, *([clock] if isinstance(cell, time) else []))
    return saved(book)


def ods(rows):
    from odf import opendocument, table, text

    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Stops")
    book.spreadsheet.addElement(sheet)
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            if isinstance(value, time):
                cell = table.TableCell(valuetype="time", timevalue=value.strftime("PT%HH%MM%SS"))
            elif isinstance(value, float):
                cell = table.TableCell(valuetype="float", value=value)
            else:
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value or ""))
            line.addElement(cell)
    return saved(book)
