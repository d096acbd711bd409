"""The list of customers, as the command line and `load` use it."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import vrpce
from vrpce._cli import main
from vrpce._readers.customer_list import remember_drivers, replace_customers
from vrpce._readers.tables.customer_table import edit_customers
from vrpce._readers.tables.edits import Edits
from vrpce._storage.customers import Customer, customers_path, read_customers

LIST = """\
Customer no,Name,Address,Latitude,Longitude,Opening hours,Service (min),Needs,Notes,Phone,Driver
007,=Café,Quay 4,47.141,9.521,7-9 am,7.5,"fridge, lift",Back door,+423 555,Van 1
K2,Hotel,,47.165,9.508,"7:00-8:00, 2 PM-4 PM",,,,,
K3,Kiosk,Station 1,,,from 9:00,0,,,,Van 2
"""
CAFE = Customer(
    number="007",
    name="=Café",
    address="Quay 4",
    position=(47.141, 9.521),
    hours="07:00-09:00",
    service=450,
    needs=("fridge", "lift"),
    notes="Back door",
    phone="+423 555",
    driver="Van 1",
)


@pytest.fixture(autouse=True)
def listed(home, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("vans.csv").write_text('Name,Count,Capacity,Has\nVan,2,10,"fridge, lift"\n')
    assert imported(LIST) == 0


def imported(text):
    Path("list.csv").write_text(text, encoding="utf-8")
    return main(["customers", "import", "list.csv"])


def day(text):
    Path("day.csv").write_text(text)
    return vrpce.load("day.csv", depot="47.17, 9.51", fleet="vans.csv")


def test_an_export_gives_the_same_list_back():
    before = read_customers()
    assert before["007"] == CAFE
    assert (before["k2"].hours, before["k2"].service) == ("07:00-08:00, 14:00-16:00", None)
    assert (before["k3"].hours, before["k3"].service) == ("from 09:00", 0)
    assert main(["customers", "export", "out.csv"]) == 0
    assert "'=Café" in Path("out.csv").read_text(encoding="utf-8")
    customers_path().unlink()
    assert main(["customers", "import", "out.csv"]) == 0
    assert read_customers() == before


def test_numbers_and_amounts_are_enough():
    instance = day("Customer no,Crates\n007,4\nk2,9\n")
    assert instance.names[1:] == ("=Café", "Hotel")
    assert instance.coordinates[1:].tolist() == [[47.141, 9.521], [47.165, 9.508]]
    assert instance.opens_at + instance.due[1] == 9 * 3600
    assert instance.service[1] + instance.setup[1] == 450
    assert (instance.needs, instance.usual_drivers) == (
        {"007": {"fridge", "lift"}},
        {"007": "Van 1"},
    )
    assert "the list of customers filled in" in " ".join(instance.warnings)


def test_the_file_wins_and_loading_changes_nothing():
    before = customers_path().read_bytes()
    instance = day("Customer no,Lat,Lon,Window,Driver,Crates\n007,47.2,9.5,10:00-11:00,Van 2,4\n")
    assert instance.coordinates[1].tolist() == [47.2, 9.5]
    assert instance.opens_at + instance.due[1] == 11 * 3600
    assert instance.usual_drivers == {"007": "Van 2"}
    assert instance.details["007"]["notes"] == "Back door"
    assert customers_path().read_bytes() == before


def test_an_import_replaces_only_its_columns_and_most_rows_decide(capsys):
    orders = (
        "Order no,Customer no,Driver,Notes\n1,007,Van 1,gift\n2,007,Van 2,\n3,007,Van 2,\n4,K9,,"
    )
    assert imported(orders) == 0
    assert "1 customer added, 1 changed" in capsys.readouterr().out
    assert read_customers()["007"] == replace(CAFE, driver="Van 2", notes="")
    assert imported("Customer no,Address\n007,New Road 1") == 0
    assert read_customers()["007"].position is None


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Name,Address\nBar,Quay 1", 'Call one "Customer no"'),
        ("Customer no,Lat,Lon\nK8,47,9\nK9,47,", "longitude is missing. Fill in"),
        ("Customer no,Name", "no customer under its header"),
        ("Customer no,Lat,Lon\nK9,147,190", "row 2"),
        ("Customer no,Lat\nK9,47", "a column each"),
        ("Customer no,Opening hours\nK8,8:00-9:00\nK9,11:00-09:00", "before it opens"),
        ("Customer no,Service (min)\nK7,5\nK8,5\nK9,soon", "row 4"),
    ],
)
def test_a_file_with_a_problem_changes_nothing(text, said, capsys):
    before = read_customers()
    assert imported(text) == 2
    assert said in capsys.readouterr().err
    assert read_customers() == before


def test_deleting_is_all_or_nothing(capsys):
    assert main(["customers", "delete", "k2", "K7"]) == 2
    assert "no customer K7" in capsys.readouterr().err and len(read_customers()) == 3
    assert main(["customers", "delete", "k2"]) == 0
    assert "Hotel" not in customers_path().read_text(encoding="utf-8")


def test_a_kept_plan_gives_the_usual_drivers_of_its_own_customers():
    instance = day("Customer no,Lat,Lon,Crates\n007,,,4\nK9,47.2,9.5,9\n")
    remember_drivers(vrpce.evaluate(instance, [["007"], ["K9"]], ["Van 2", "Van 1"]))
    drivers = {key: customer.driver for key, customer in read_customers().items()}
    assert drivers == {"007": "Van 2", "k2": "", "k3": "Van 2", "k9": "Van 1"}
    assert read_customers()["007"] == replace(CAFE, driver="Van 2")
    with pytest.raises(vrpce.InputError, match="no customers' numbers"):
        remember_drivers(vrpce.evaluate(replace(instance, customer_numbers={}), [["007"], ["K9"]]))


def test_an_editor_leaves_another_windows_changes():
    shown = read_customers()
    imported("Customer no,Notes\nK2,From elsewhere\nK5,New")
    edits = Edits({0: {"Opening hours": "8:00-10:00", "Phone": None}}, [{"Customer no": "K4"}], [2])
    replace_customers(shown, edit_customers(list(shown.values()), edits))
    now = read_customers()
    assert list(now) == ["007", "k2", "k5", "k4"] and now["k2"].notes == "From elsewhere"
    assert now["007"] == replace(CAFE, hours="08:00-10:00", phone="")
    for added, said in (
        ({"Customer no": "k2"}, "Two rows"),
        ({"Name": "Bar"}, "number is missing"),
    ):
        with pytest.raises(vrpce.InputError, match=said):
            edit_customers(list(shown.values()), Edits({}, [added], []))


@pytest.mark.parametrize(
    ("change", "said"),
    [({"format": 2}, "newer"), ({"customers": [{"number": 7}]}, "damaged")],
)
def test_a_damaged_or_newer_list_is_never_written_over(change, said, capsys):
    text = json.dumps(json.loads(customers_path().read_bytes()) | change)
    customers_path().write_text(text)
    assert imported(LIST) == 2
    assert said in capsys.readouterr().err and customers_path().read_text() == text
