from tests.readers.samples import TABLE, document
from vrpce._readers.tables.edits import Edits, apply_edits, understood
from vrpce._readers.tables.headers.columns import select_columns
from vrpce._readers.tables.sheets.book import read_book


def edited(text, changed=None, added=(), deleted=()):
    edits = Edits(changed or {}, added, deleted)
    table = select_columns(read_book(document(text)).orders, {})
    return understood(select_columns(*apply_edits(table, {}, edits)))


def test_the_editor_shows_values_not_spellings():
    shown = edited("lat;lon;qty;from;to;service (s)\n28,5;16,25 W;1.250;2 PM;soon;90")
    assert [column[0] for column in shown.values()] == [
        "",
        28.5,
        -16.25,
        1250,
        "14:00",
        "soon",
        1.5,
    ]


def test_typed_numbers_ignore_the_files_decimal_mark_and_units():
    text = "x (m);y (m);demand;service (h)\n0,5;0;1.250;0\n1;1;1;1\n"
    shown = edited(text, {1: {"x": 2.5, "demand": 1.125, "service": 7.5}})
    assert (shown["x"][1], shown["demand"], shown["service"][1]) == (2.5, [1250, 1.125], 7.5)


def test_rows_and_missing_columns_can_be_added():
    shown = edited("x,y\n0,0\n1,1\n2,2", {2: {"due": "9:30"}}, [{"x": 5, "y": 6}, {}], [1])
    assert (shown["x"], shown["due"]) == ([0, 2, 5], ["", "09:30", ""])


def test_a_shifted_row_keeps_none_of_its_shifted_values():
    shown = edited(TABLE.replace("12.5", "12,5"), {1: {"latitude": 28.4}})
    assert [column[1] for column in shown.values()] == [
        "007",
        "Bar Central",
        28.4,
        None,
        None,
        "",
        "",
        None,
    ]
