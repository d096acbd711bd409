"""One day in many spellings gives the same instance, and every remedy works when it is followed."""

import csv
import io
import random
import re
from datetime import time

import pytest

from tests.readers.samples import MATRIX, TABLE, document, facts, notes, ods, read, refusal, xlsx
from vrpce import InputError
from vrpce._readers.tables.travel.travel_choice import TravelChoice


def twelve(minutes, ending=""):
    half = ending and ending.replace("?", "ap"[minutes >= 720])
    return f"{(minutes // 60 - 1) % 12 + 1}:{minutes % 60:02}{half}"


CLOCKS = [
    ("", lambda m: f"{m // 60}:{m % 60:02}"),
    (" (hh:mm)", lambda m: f"{m // 60:02}:{m % 60:02}:00"),
    ("", lambda m: f"{m // 60}h{m % 60:02}"),
    ("", lambda m: f"{m // 60:02}{m % 60:02}"),
    (" (hrs)", lambda m: f"{m // 60}{m % 60:02}"),
    ("", lambda m: f"{m // 60:02}{m % 60:02} hrs"),
    (" (h.mm)", lambda m: f"{m // 60}.{m % 60:02}"),
    ("", lambda m: f"{m // 60}.{m % 60:02}"),
    (" [hours]", lambda m: f"{m / 60:g}"),
    (" (minutes after midnight)", str),
    ("_s", lambda m: str(60 * m)),
    ("", twelve),
    ("", lambda m: twelve(m, " ?.m.")),
    ("", lambda m: twelve(m, "?m").replace(":00", "").upper()),
    ("", lambda m: f"2026-03-02T{m // 60:02}:{m % 60:02}:00+01:00"),
    ("", lambda m: f"2/3/2026 {m // 60}:{m % 60:02}"),
]
SERVICES = [
    ("Service", str),
    ("Service minute(s)", str),
    ("Minutes at stop", str),
    ("Unloading (driver's guess)", str),
    ("service_time_sec", lambda m: str(60 * m)),
    ("Duración (horas)", lambda m: f"{m / 60:g}"),
    ("Service (h.mm)", lambda m: f"{m // 60}.{m % 60:02}"),
    ("Service (min:sec)", lambda m: f"{m}:00"),
    ("Dwell time", lambda m: f"{m // 60}:{m % 60:02}"),
    ("Service", lambda m: f"{m // 60} hr {m % 60} mins"),
    ("Service", lambda m: f"PT{m}M"),
    ("Service", lambda m: f"{m}'"),
]
POSITIONS = [
    (["lat", "lon"], lambda a, b: [a, b]),
    (["Customer Latitude", "Customer Longitude"], lambda a, b: [a, b]),
    (["X (lon)", "Y (lat)"], lambda a, b: [b, a]),
    (["Where"], lambda a, b: [f"{a}, {b}"]),
    (["lon/lat"], lambda a, b: [f"{b} {a}"]),
    (["geom"], lambda a, b: [f"POINT({b} {a})"]),
]
DEMANDS = ["demand", "No. of pallets", "order_qty", "Weight (kg)", "Delivery amount", "Boxes #"]


def make_day(chance):
    """Times are minutes after midnight. The depot opens at 07:00 and comes first."""
    rows = [("depot", 28.336, -16.374, 0, 420, 1200, 0)]
    for k in range(chance.randint(2, 6)):
        ready = chance.randrange(480, 960, 15)
        position = (round(28.3 + chance.random() / 9, 4), round(-16.3 - chance.random() / 9, 4))
        due, service = ready + chance.randrange(30, 180, 15), chance.choice([6, 15, 30, 75])
        rows.append((f"c{k}", *position, chance.randint(1, 9), ready, due, service))
    return rows


def spell(day, chance=None):
    choose = chance.choice if chance else lambda options: options[0]
    (unit, clock), (service, span) = choose(CLOCKS), choose(SERVICES)
    (axes, position), joint = choose(POSITIONS), choose([None, None, "-", " to ", " – "])
    ends = ["Window"] if joint else choose([["ready", "due"], ["Opens", "Closes"]])
    header = [
        choose(["id", "Store ID"]),
        *axes,
        choose(DEMANDS),
        *(e + unit for e in ends),
        service,
    ]
    rows = [
        [
            code,
            *position(a, b),
            load,
            *([joint.join(map(clock, w))] if joint else map(clock, w)),
            span(s),
        ]
        for code, a, b, load, *w, s in day
    ]
    order = chance.sample(range(len(header)), len(header)) if chance else range(len(header))
    text = io.StringIO()
    writer = csv.writer(text, delimiter=choose(",;\t"))
    writer.writerows([row[k] for k in order] for row in [header, *rows])
    return text.getvalue()


def test_one_day_in_many_spellings():
    for seed in range(400):
        day = make_day(chance := random.Random(seed))
        text = spell(day, chance)
        assert facts(read(text)) == facts(read(spell(day))), text


def spell_matrix(ids, values, chance):
    top, side = chance.choice([(1, 1), (1, 0), (0, 1), (0, 0), (None, None)])
    if top is None:
        pairs = [(a, b) for a in range(len(ids)) for b in range(len(ids)) if a != b]
        rows = [[ids[a], ids[b], 1, values[a][b]] for a, b in chance.sample(pairs, len(pairs))]
        return [["Origin", "Destination", "minutes", "km"], *rows]
    order = chance.sample(range(len(ids)), len(ids)) if top or side else range(len(ids))
    rows = [[ids[a]] * side + [values[a][b] for b in order] for a in order]
    if values == [list(column) for column in zip(*values, strict=True)]:
        keep, filler = chance.choice([int.__le__, int.__ge__]), chance.choice(["", 0])
        for a, row in enumerate(rows):
            row[side:] = [v if keep(a, b) else filler for b, v in enumerate(row[side:])]
    corner = [chance.choice(["", "km", "From \\ To"])] * side
    return (
        [["Road distances"]] * chance.randrange(2) + [corner + [ids[a] for a in order]] * top + rows
    )


def test_one_matrix_in_many_layouts():
    for seed in range(300):
        size = (chance := random.Random(seed)).randint(3, 15)
        ids = chance.choice([list(range(size)), ["depot", *(f"c{k}" for k in range(1, size))]])
        values = [[chance.randint(1, 30) * (a != b) for b in range(size)] for a in range(size)]
        if seed % 2:
            values = [[values[max(a, b)][min(a, b)] for b in range(size)] for a in range(size)]
        table = "id,x,y\n" + "".join(f"{code},{k},0\n" for k, code in enumerate(ids))
        text = "\n".join(",".join(map(str, row)) for row in spell_matrix(ids, values, chance))
        instance = read(table, choice=TravelChoice(None, document(text, "km.csv")))
        assert instance.distance.tolist() == values, text


def day(header, *cells, depot=None):
    rows = [f"{k},28.{40 + k},-16.3,{cell}" for k, cell in enumerate(cells, 1)]
    blanks = depot or "," * header.count(",")
    return "\n".join([f"id,lat,lon,{header}", f"depot,28.3,-16.4,{blanks}", *rows])


def said(table, **options):
    try:
        return notes(read(table, **options))
    except InputError as error:
        return str(error)


@pytest.mark.parametrize(
    ("table", "remedy", "change", "field", "value"),
    [
        (day("window", "900-1200"), '"(hhmm)"', ("window", "window (hhmm)"), "due", 4 * 3600),
        (day("due", "36000"), '"(min)"', ("36000", "10:00"), "due", 2 * 3600),
        (
            day("window", "9:00-11:00", "1:00-3:00"),
            "AM or PM",
            ("3:00", "3:00 PM"),
            "due",
            7 * 3600,
        ),
        (
            day("service", "10:00", "12:00"),
            '"(h:mm)"',
            ("service", "service (h:mm)"),
            "service",
            43200,
        ),
        (day("service", "2:30"), "(mm:ss)", ("service", "service (mm:ss)"), "service", 150),
        (day("service", "300"), "(s)", ("service", "service (s)"), "service", 300),
        (day("service (h)", "1.30"), "write 1:30", ("1.30", "1:30"), "service", 5400),
        (day("service (uur)", "1"), "(h)", ("uur", "h"), "service", 3600),
        (day("type,demand", "both,4"), '"Pickup"', ("demand", "Pickup"), "pickup", 4),
    ],
)
def test_a_remedy_in_the_file_works(table, remedy, change, field, value):
    assert remedy in said(table)
    mended = read(table.replace(*change))
    assert getattr(mended, field)[-1] == value
    assert remedy not in notes(mended)


@pytest.mark.parametrize(
    ("table", "header", "field", "value"),
    [
        (day("Load #", "7"), "Load #", "demand", 7),
        (day("Kisten", "7"), "Kisten", "demand", 7),
        (day("Pallets,Weight", "1,400"), "Weight", "demand", 400),
        (day("Parking minutes", "7"), "Parking minutes", "service", 420),
        (day("When", "9:00-10:00"), "When", "due", 7200),
        (day("From", "Madrid", "Bilbao"), "", "ready", 0),
        ("code,x,y\nA,0,0\nB,1,1\nB,2,2", "", "ids", "2"),
        (day("opens,closes,slot", "8:00,20:00,9:00-10:00"), "", "due", 13 * 3600),
    ],
)
def test_a_remedy_on_the_command_line_works(table, header, field, value):
    flag = re.search(r"--column (\w+)=", said(table, capacity=500))
    assert getattr(read(table, columns={flag[1]: header}), field)[-1] == value


def test_the_sheet_that_is_shown_is_read_unless_another_is_named():
    def add_tuesday(book):
        book.active = book.copy_worksheet(book.active)
        book.active.title, book.active["A3"] = "Tuesday", "T"

    book = xlsx(csv.reader(io.StringIO(TABLE)), add_tuesday)
    assert (read(book).ids[1], read(book, sheet="sheet").ids[1]) == ("T", "007")
    assert "--sheet NAME" in notes(read(book))
    assert "Choose from Sheet, Tuesday" in refusal(book, sheet="Friday")


def test_hidden_rows_and_merged_amounts_are_said():
    def change(book):
        book.active.row_dimensions[3].hidden = True
        book.active.merge_cells("E4:E5")

    text = notes(read(xlsx(csv.reader(io.StringIO(TABLE)), change)))
    assert "row 3 (Bar Central): hidden or filtered" in text
    assert 'rows 4, 5: a merged cell of "demand"' in text


def test_an_ods_day_may_end_at_24_00():
    class Midnight(time):
        def strftime(self, _):
            return "PT24H00M00S"

    assert (
        read(ods([["x", "y", "due"], [0.0, 0.0, Midnight()], [1.0, 1.0, None]])).closing
        == 16 * 3600
    )


def test_a_stray_quote_is_told_from_an_address_of_two_lines():
    assert (
        read(TABLE.replace("Bar Central", '"Bar Central\nCalle Sol 1, 2, Güímar"')).customers == 3
    )
    stray = TABLE.replace("Bar Central", '"Bar Central').replace("Niño", 'Niño 12"')
    assert "row 3: a quote" in refusal(stray)


@pytest.mark.parametrize(
    ("distances", "times", "cause"),
    [
        (MATRIX.replace(",33", ",0"), None, "from 007 to A9 is 0"),
        (MATRIX.replace(",33", ",3"), None, "from 007 to A9 is shorter than the straight line"),
        (
            None,
            MATRIX.replace(",33", ",1"),
            "from 007 to A9 is shorter than the straight line takes",
        ),
        (None, "km" + MATRIX, 'its label says "km"'),
        ("To \\ From" + MATRIX, None, "a column is read as where from"),
    ],
)
def test_travel_that_cannot_be_is_said(distances, times, cause):
    choice = TravelChoice(None, *(text and document(text, "m.csv") for text in (distances, times)))
    assert cause in said(TABLE, choice=choice)
