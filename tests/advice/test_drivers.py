import io
import zipfile
from dataclasses import replace
from datetime import time
from html.parser import HTMLParser

import openpyxl
import pytest

from tests.advice.days import bakery_round, dealt, mixed_day, street
from vrpce import InputError, Vehicle, evaluate
from vrpce._exports.driver_pages import driver_page, driver_pages_zip, phone_parts
from vrpce._exports.workbook import plan_xlsx
from vrpce._model.fleet import Cargo
from vrpce._views.tables.instance_tables import stop_list

ODD = '=1+1 <a href="javascript:x">{{7*7}}</a></style><script>x</script> http://a.example'


class Page(HTMLParser):
    def __init__(self, data):
        super().__init__()
        self.tags, self.links, self.pieces = [], [], []
        self.feed(data.decode())
        self.text = " ".join("".join(self.pieces).split())

    def handle_starttag(self, tag, attrs):
        self.tags.append(tag)
        self.pieces.append(" " if tag == "p" else "")
        self.links += [value for name, value in attrs if name in ("href", "src")]

    def handle_data(self, data):
        self.pieces.append(data)

    def has_in_order(self, *texts):
        rest = self.text
        for text in texts:
            assert text in rest
            rest = rest.partition(text)[2]
        return True


def workbook(instance, plan):
    return openpyxl.load_workbook(io.BytesIO(plan_xlsx(instance, plan)))


def table(sheet):
    headings, *rows = sheet.iter_rows(min_row=5, values_only=True)
    return dict(zip(headings, zip(*rows, strict=True), strict=True))


def test_a_page_has_the_driver_s_day_in_order():
    page = Page(driver_page(*bakery_round(), "Van 1"))
    assert page.has_in_order(
        "Van 1 4 stops · 110.0 km · 08:00 to 11:40",
        "2. Hotel Adler 80 kg, 9 crates 1. Café Mühle 12.5 kg, 2 crates",
        "08:10 Stop 1 Café Mühle Städtle 12, 9490 Vaduz Deliver 12.5 kg, 2 crates Open 08:00–09:00",
        "09:00 Stop 2 Hotel Adler Deliver 80 kg, 9 crates Collect 3 crates",
        "Open 08:00–08:12, 09:00–11:00 No. b · Arrive 08:35 · Leave 09:10 Back door. Ring twice.",
        "Stop 3 School Collect 15 kg Open 08:00–09:00 Planned 25 min late",
        "10:15 Reload Bakery 15 min, until 10:30",
        "4. Bar Sol 30 kg, 4 crates",
        "10:30 Break Lunch 30 min, until 11:00",
        "11:40 End Bakery",
        "made up for the tests",
    )
    assert "Kiosk" not in page.text
    assert page.links[:2] == [
        "https://www.google.com/maps/dir/?api=1&destination=47.110000%2C9.500000&travelmode=driving",
        "tel:+4235550123",
    ]


def test_users_text_makes_no_tag_and_no_link():
    details = {"a": dict.fromkeys(("address", "phone", "notes"), ODD)}
    vehicles = [Vehicle(name=ODD, count=2, reloads=["depot"]), Vehicle(name="Bike")]
    day = bakery_round(
        name=ODD, names=(ODD,) * 7, details=details, vehicles=vehicles, geographic=False
    )
    page = Page(driver_page(*day, f"{ODD} 1"))
    assert page.tags.count("script") == 1 and page.text.count(ODD) > 10
    (link,) = page.links
    assert link.startswith("https://www.google.com/maps/dir/?api=1&destination=%3D1%2B1%20%3Ca")
    cells = [cell for sheet in workbook(*day) for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


@pytest.mark.parametrize(
    ("typed", "dialled"),
    [
        ("030/123456", ["030123456"]),
        ("555 01 24 / 555 01 25", ["5550124", "5550125"]),
        ("Ana: (922) 55-50-12, ext. 4", ["922555012"]),
        ("+41 (0)79 555 01 23", ["+41795550123"]),
        ("*21*555#", []),
        ("ask at the gate", []),
    ],
)
def test_only_phone_numbers_can_be_dialled(typed, dialled):
    parts = phone_parts(typed)
    assert [number for _, number in parts if number] == dialled
    assert "".join(text for text, _ in parts) == typed


def test_any_names_give_files_and_sheets_of_their_own():
    names = ["../a/b", "A:B", "summary", "'[?]'", "x" * 40, "x" * 41]
    instance = street(range(1, 7), vehicles=[Vehicle(name=name) for name in names])
    plan = evaluate(instance, "abcdef")
    archive = zipfile.ZipFile(io.BytesIO(driver_pages_zip(instance, plan)))
    safe = ["a b", "A B (2)", "summary", "Vehicle", "x" * 24, "x" * 24 + " (2)"]
    assert archive.namelist() == [f"{name}.html" for name in safe]
    assert archive.read("A B (2).html") == driver_page(instance, plan, "A:B")
    assert workbook(instance, plan).sheetnames[1:4] == ["a b", "A B (2)", "summary (2)"]


def test_a_vehicle_that_stays_at_home_has_no_page():
    with pytest.raises(InputError, match=r"Van 2 has no route.*Van 1, Bike"):
        driver_page(*bakery_round(), "Van 2")


def test_a_vehicle_under_way_has_nothing_to_load():
    instance = street([5], vehicles=[Vehicle(cargo=Cargo(stops=("a",)))])
    assert "Loading" not in Page(driver_page(instance, evaluate(instance, "a"), "1")).text


def test_the_printed_sheets_hold_the_same_day():
    book = workbook(*bakery_round())
    assert book.sheetnames == ["Summary", "Van 1", "Bike", "Loading", "Left out"]
    assert table(book["Summary"])["Stops"] == (4, 1, 5)
    van = table(book["Van 1"])
    assert van["Stop"] == ("Start", 1, 2, 3, "Reload", "Break", 4, "End")
    assert (van["Opens"][2], van["Leave"][5], van["Deliver (crates)"][2]) == (time(9), time(11), 9)
    assert van["Address and notes"][1].startswith("Städtle 12, 9490 Vaduz")
    assert van["Address and notes"][2].splitlines() == [
        "Collect 3 crates",
        "Open 08:00–08:12, 09:00–11:00",
        "Tel. 555 01 24 / 555 01 25",
        "Back door.",
        "Ring twice.",
    ]
    loading = table(book["Loading"])
    assert loading["Id"] == ("b", "a", "d", "e")
    assert loading["Load at"] == ("08:00", "08:00", "10:15", "08:00")
    assert [page.id for page in book["Loading"].row_breaks.brk] == [8]
    assert table(book["Left out"])["Customer"] == ("Farm",)
    assert "Bike" in table(book["Left out"])["Why"][0]


@pytest.mark.parametrize("seed", range(12))
def test_every_stop_is_on_one_page_and_one_sheet(seed):
    instance = replace(mixed_day(seed), names=tuple(f"<{row}>" for row in range(11)))
    plan = dealt(instance, seed, feasible=True) if seed else evaluate(instance, [])
    book = workbook(instance, plan)
    for vehicle, route in zip(plan.vehicles, plan.routes, strict=True):
        page = Page(driver_page(instance, plan, vehicle))
        stops = [stop for stop in route if stop != "0"]
        assert page.has_in_order(*(f"Stop {n} <{stop}>" for n, stop in enumerate(stops, 1)))
        assert [stop for stop in table(book[vehicle])["Id"] if stop in stops] == stops
    assert table(book["Summary"])["Stops"][-1] == instance.customers - len(plan.unserved)


def test_the_stop_list_adds_a_column_for_each_rule_in_use():
    headings, _, _, hotel, *_ = stop_list(bakery_round()[0])
    listed = dict(zip(headings, hotel, strict=True))
    assert (listed["Demand (kg)"], listed["Pickup (crates)"]) == ("80", "3")
    assert listed["Windows"] == "08:00–08:12, 09:00–11:00" and "Needs" not in listed
    assert stop_list(street([5]))[0][4:] == [
        "Demand",
        "Ready",
        "Due",
        "Service",
        "From depot",
        "Drive",
    ]
