"""A table gives one result however it was saved, and never a wrong one in silence."""

import math
import re

import pytest

from tests.readers.samples import TABLE, facts, notes, read, refusal

HEADER, DEPOT, *CUSTOMERS = TABLE.splitlines()
EUROPEAN = TABLE.replace(",", ";").replace(".", ",")


def with_header(header):
    return TABLE.replace(HEADER, header)


def one_stop(header, cells):
    """A depot that is open all day, and one customer with `cells` under `header`."""
    blanks = "," * header.count(",")
    return f"id,lat,lon,{header}\ndepot,28.3,-16.4,{blanks}\n1,28.4,-16.3,{cells}\n"


def window(instance, row=1):
    """In hours after midnight."""
    return tuple((instance.opens_at + t[row]) / 3600 for t in (instance.ready, instance.due))


def test_a_clean_table_is_read_cell_for_cell():
    instance = read(TABLE, capacity=2000)
    assert instance.ids == ("depot", "007", "8", "A9")
    assert instance.names[3] == "Panadería Ñandú"
    assert instance.coordinates[1].tolist() == [28.4636, -16.2518]
    assert instance.demand.tolist() == [0, 12.5, 1250, 3]
    assert instance.service.tolist() == [0, 600, 450, 900]
    assert [window(instance, k) for k in range(4)] == [(7, 17), (8.5, 11), (9, 14.5), (7, math.inf)]
    assert (instance.departure, instance.warnings) == ("safe", ())


FORMS = {
    **{
        encoding: TABLE.encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "mac_roman",
            "cp850",
        )
    },
    "one letter from another encoding": TABLE.encode().replace("Café".encode(), b"Caf\xe9"),
    "windows lines": TABLE.replace("\n", "\r\n"),
    "old mac lines": TABLE.replace("\n", "\r"),
    "tabs": TABLE.replace(",", "\t"),
    "semicolons and decimal commas": EUROPEAN,
    "thousands": EUROPEAN.replace("1250", "1.250"),
    "excel's separator hint": "sep=;\n" + EUROPEAN,
    "quoted decimal commas": re.sub(r"(-?\d+)\.(\d+)", r'"\1,\2"', TABLE),
    "titles": "Deliveries, Monday\n\nPrinted 3/3/2025,,,\n" + TABLE,
    "empty rows": TABLE.replace("\n", "\n,,,,,,,\n\n"),
    "stray spaces": TABLE.replace(",", " ,\u00a0"),
    "a margin": re.sub("(?m)^(?=.)", ",", TABLE),
    "trailing separators": TABLE.replace("\n", ",\n"),
    "a repeated header": TABLE.replace("A9", f"{HEADER}\nA9"),
    "a total": TABLE + "Total,,,,1265.5,,,\n",
    "a total of every column": TABLE + "Total,,113.6776,-65.4648,1265.5,,,32.5\n",
    "a row of units": with_header(HEADER + "\n,,(deg),(deg),kg,hh:mm,hh:mm,min"),
    "a pasted block": f"```csv\n{TABLE}```\n",
    "protected zeros": TABLE.replace("007", '="007"'),
    "the depot last": "\n".join([HEADER, *CUSTOMERS, DEPOT]),
    "short headers": with_header("ID,Name,LAT,Lng,Qty,From,To,Service time (min)"),
    "spanish": with_header(
        "Código,Nombre,Latitud,Longitud,Cantidad,Desde,Hasta,Tiempo de servicio"
    ),
    "opens and closes": with_header(
        "customer_id,customerName,lat,long,demand,Opens,Closes,service"
    ),
    "one cell a window": re.sub(
        r"(:\d\d),(\d\d:)",
        r"\1 - \2",
        with_header(HEADER.replace("ready,due", "Horario")).replace("3,,,", "3,,"),
    ),
    "one cell a position": re.sub(
        r"(28\.\d+),(-16\.\d+)",
        r'"\1, \2"',
        with_header(HEADER.replace("latitude,longitude", "GPS")),
    ),
    "west in the header": with_header(HEADER.replace("longitude", "Long. (°W)")).replace(
        "-16", "16"
    ),
    "compass points": re.sub(r"(28\.\d+),-(16\.\d+)", r"\1° N,\2° W", TABLE),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_usual_form_gives_the_same_instance(form):
    assert facts(read(FORMS[form])) == facts(read(TABLE))


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("ready,due", "8:30,2 PM", (8.5, 14)),
        ("ready,due", "08:30:00,12:15 p.m.", (8.5, 12.25)),
        ("ready,due", "8h30,noon", (8.5, 12)),
        ("ready,due", "510,840", (8.5, 14)),
        ("ready (h),due (hours)", "8.5,14", (8.5, 14)),
        ("ready_s,due_s", "30600,50400", (8.5, 14)),
        ("ready,due", "23:00,01:00", (23, 25)),
        ("ready,due", "18:00,00:00", (18, 24)),
        ("ready,due", "31/03/2025 23:00,01/04/2025 01:00", (23, 25)),
        ("window", "2:00-5:00 PM", (14, 17)),
        ("window", "11 to 1pm", (11, 13)),
        ("opening hours", "9-12", (9, 12)),
        ("ready,due", "9,17", (9, 17)),
        ("ready,due", "0.375,0.5", (9, 12)),
        ("ready,due", "8.30 h,14 h", (8.5, 14)),
        ("ready,due", "830,1130", (8.5, 11.5)),
        ("ready,due", "9:00,5:00", (9, 17)),
        ("ready,due", "12 m.,3 p.m.", (12, 15)),
        ("ready,due", "PT08H30M00S,PT24H00M00S", (8.5, 24)),
        ("ready,due", "46083.375,46083.5", (9, 12)),
        ("window", "de 9 a 14h", (9, 14)),
        ("window", "2026-03-02 09:00-11:00", (9, 11)),
        ("window", "before noon", (8, 12)),
    ],
)
def test_times(header, cells, expected):
    assert window(read(one_stop(header, cells))) == expected


@pytest.mark.parametrize("header", ["Minutes at stop", "Time on site (min)", "Dwell time"])
def test_a_service_time_goes_by_many_names(header):
    assert read(one_stop(header, "12")).service[1] == 720


def test_a_night_shift_puts_early_hours_on_the_next_day():
    table = "id,x,y,ready,due\ndepot,0,0,22:00,06:00\n1,3,4,01:00,02:00\n"
    assert window(read(table)) == (25, 26)


def test_a_row_of_units_sets_the_unit():
    assert read("x,y,service\nm,m,s\n0,0,0\n3000,4000,90\n").service[1] == 90
    assert read("x,y,service\nm,m,s\n0,0,0\n3000,4000,90\n").distance[0, 1] == 5


@pytest.mark.parametrize(
    ("header", "cells"),
    [("type", ("shop", "Depot", "warehouse")), ("tipo", ("", "Almacén", "")), ("is_depot", "010")],
)
def test_the_depot_may_stand_anywhere(header, cells):
    rows = [f"{name},{k},0,{cell}" for k, (name, cell) in enumerate(zip("abc", cells, strict=True))]
    assert read("\n".join([f"id,x,y,{header}", *rows])).ids == ("b", "a", "c")


@pytest.mark.parametrize(
    ("table", "note"),
    [
        ("lat,lon\n28.3,-16.4\n28.4,-16.3", "row 2: no id or type says .* first row"),
        ("name,x,y\nBar,0,0\nMain depot,1,9", "If it is row 3"),
        (one_stop("Zone,Owner", "1,Ana"), "columns not used: Zone, Owner"),
        (
            one_stop("Pallets,Weight", "1,400"),
            '"Pallets" was taken as the demand, and not "Weight"',
        ),
        (one_stop("ready,due", "9,17"), "are read in hours"),
        (one_stop("ready,due", "0.375,0.5"), "read as a spreadsheet's days"),
        (one_stop("ready,due", "8.30 h,14 h"), "read as h.mm"),
        (one_stop("ready,due", "0,0"), "leave it blank, not 0"),
        ("id,x,y\n1,0,0\nBase,1,9", "its id, name or type makes this row the depot"),
        (one_stop("ready,due", "830,1130"), "read as hhmm"),
        (one_stop("ready,due", "900,1200"), "If 830 means 8:30"),
        (one_stop("ready,due", "9,17:00"), r"row 3 \(id 1\): the bare numbers"),
        (one_stop("service", "2:30"), "the service was read as 2.5 h"),
        (one_stop("demand,note", "12,5,"), "row 3: there are more separators"),
        (one_stop("demand", "12"), "no capacity is given"),
        (FORMS["thousands"], '"1.250" was read as 1250'),
        (FORMS["cp1252"], "was read as cp1252"),
        (with_header(HEADER.replace("latitude,longitude", "lon,lat")), "are swapped"),
        ("x,y\n0,0\n1,2\n3,1\n2,2\n0,90", "row 6: it is 88 km from the other stops"),
    ],
)
def test_whatever_was_assumed_is_said(table, note):
    assert re.search(note, notes(read(table)))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("x;y;demand\n0;0;0\n1;1;1,250", "could mean 1250 or a little over 1"),
        (TABLE.replace("Bar Central", "Bar, Central"), r"row 3 \(Bar\): there are more cells"),
        (TABLE.replace("Bar Central", '"Bar Central'), "row 3: a quote"),
        (TABLE.replace("28.4636", "284636"), "the decimal mark was not lost"),
        (TABLE.replace("08:30", "08:75"), '"08:75" is not a time'),
        (TABLE.replace("12.5", "#N/A"), '"#N/A" is not a number'),
        (TABLE.replace("A9", "Depot 2"), "several depots, and no vehicle uses this one"),
        (one_stop("type", "pick-up and delivery"), 'Add a column "Pickup"'),
        (one_stop("window", "9:00"), "lacks a clear start and end"),
        (one_stop("window", "Closed"), "leaves no time for a visit"),
        (one_stop("demand,Demand", "1,2"), "could each be the demand"),
        ("name,address\nBar,Calle Mayor 1", "an address and no coordinates. Give a map"),
        (HEADER, "there is no customer"),
        ("<html><table>", "web page"),
        (b"\x89PNG\0\0\xff", "neither text nor a workbook"),
        ("", "the file is empty"),
    ],
)
def test_what_cannot_be_read_is_refused_with_its_cause(table, cause):
    assert re.search(cause, refusal(table))


def test_all_problems_are_reported_at_once_with_row_and_name():
    rows = {
        "007,Twin,28.4,-16.3,1,,,5": "the id 007 is also on row 3",
        "b,Nowhere,,-16.3,1,,,5": "the latitude is missing",
        "c,Swapped,-16.3,28.4,1,,,5": "latitude and longitude are swapped",
        "d,Backwards,28.4,-16.3,1,11:00,09:00,5": "closes at 09:00, before it opens at 11:00",
        "e,Heavy,28.4,-16.3,1500,,,5": "above a vehicle's capacity",
        "f,Evening,28.4,-16.3,1,16:59,18:00,5": "after the depot closes at 17:00",
        "g,Early,28.4,-16.3,1,07:00,07:01,5": "above the lateness cap",
    }
    lines = refusal(TABLE + "\n".join(rows), capacity=1300, max_late=0).splitlines()
    for number, (row, cause) in enumerate(rows.items(), 6):
        place = f"stops.csv, row {number} ({row.split(',')[1]}): "
        assert [line for line in lines if line.startswith(place) and cause in line]
    assert len(lines) == len(rows)


def test_a_small_fleet_is_told_the_least_it_needs():
    assert "At least 2 vehicles are needed" in refusal(TABLE, capacity=1250, vehicles=1)


def test_the_user_can_correct_the_mapping():
    table = one_stop("Pallets,Kilos brutos,From", "2,400,Madrid")
    instance = read(table, columns={"demand": "kilos brutos", "ready": ""})
    assert instance.demand[1] == 400
    assert "columns not used: Pallets, From" in notes(instance)
    assert "there is no column" in refusal(table, columns={"demand": "Tons"})


@pytest.mark.parametrize(
    "spell", ["{0:02}:00-{0:02}:15", "2026-03-02 {0}:00 to 2026-03-02 {0}:15", "{0}:00,{0}:15"]
)
def test_sixteen_windows_fit_in_a_cell(spell):
    cell = " and ".join(map(spell.format, range(7, 23)))
    assert len(read(one_stop("window", f'"{cell}"')).windows["1"]) == 16


def ranked(words):
    rows = [f"{k},{k % 50},{k // 50},{word}" for k, word in enumerate(words, 1)]
    return read("\n".join(["id,x,y,priority", "depot,0,0,", *rows])).priority[1:]


@pytest.mark.parametrize("counts", [(3, 3, 3, 3), (1, 999, 999, 1), (0, 5, 0, 1)])
def test_a_priority_in_words_outranks_all_lower_ones_together(counts):
    words = [w for w, n in zip(("low", "", "H", "Urgent"), counts, strict=True) for _ in range(n)]
    weights = ranked(words)
    for first in {words.index(word) for word in words} - {0}:
        assert weights[first] > weights[:first].sum()


def test_priorities_in_numbers_stay_as_they_are():
    assert ranked(["3", "", "2"]).tolist() == [3, 0, 2]


@pytest.mark.parametrize(
    ("header", "longitude"),
    [
        ("Longitude (deg W)", -16.3),
        ("Longitude (degrees west)", -16.3),
        ("Longitude W", -16.3),
        ("Longitude (W negative)", 16.3),
    ],
)
def test_a_header_may_say_west(header, longitude):
    assert read(f"lat,{header}\n28.3,16.4\n28.4,16.3").coordinates[1, 1] == longitude
