"""The Data page's other ways in, without the cost of a browser."""

from datetime import date, time

import pytest
from streamlit.testing.v1 import AppTest

import vrpce
from tests.loopback import serving
from tests.readers.samples import MATRIX, SOLOMON, TABLE, THREE_FILES, road_answer
from vrpce._paths import APP_ROOT
from vrpce._readers.tables.set_up import likely_day
from vrpce._storage.customers import read_customers
from vrpce._storage.habits import Corrections, SetUp, keep_corrections, set_ups


@pytest.fixture
def app(monkeypatch):
    monkeypatch.delenv("VRPCE_OSRM_URL", raising=False)
    monkeypatch.setattr("vrpce._ui.data.preview.go_to_plan", lambda instance: None)
    monkeypatch.setattr("vrpce._ui.data.preview.show_stops", lambda *_: None)
    app = AppTest.from_file(APP_ROOT / "pages" / "data.py", default_timeout=60)
    app.session_state["has_menu"] = True
    return app.run()


def labelled(elements, label):
    (found,) = (element for element in elements if element.label == label)
    return found


def upload(app, files):
    app.file_uploader[0].set_value([(n, text.encode(), "text/plain") for n, text in files.items()])
    assert not app.run().exception


def said(elements):
    return " ".join(element.value for element in elements).replace("\\", "")


def save(app, name):
    labelled(app.button, "Save and plan").click().run()
    return vrpce.load(name)


def another(app, files):
    labelled(app.button, "Use another file").click().run()
    upload(app, files)


def test_own_matrices_the_depot_and_the_working_day(app):
    upload(app, {"stops.csv": TABLE})
    labelled(app.selectbox, "Travel times").select("My own matrices").run()
    labelled(app.file_uploader, "Times (minutes)").set_value(
        ("min.csv", MATRIX.encode(), "text/csv")
    ).run()
    labelled(app.selectbox, "Depot").select(5).run()
    labelled(app.time_input, "Working day starts").set_value(time(6, 30)).run()
    labelled(app.time_input, "All back by").set_value(time(2)).run()
    assert "your own times (min.csv)" in said(app.caption)
    instance = save(app, "stops")
    assert (instance.ids[0], instance.travel_time[0, 1]) == ("A9", 31 * 60)
    assert (instance.opens_at, instance.closing) == (6.5 * 3600, 19.5 * 3600)
    assert labelled(app.run().button, "Replace and plan")
    labelled(app.button, "Use another file").click().run()
    labelled(app.button, "Delete for good").click().run()
    with pytest.raises(vrpce.InputError, match="no instance"):
        vrpce.load("stops")


def test_unknown_headers_can_be_mapped(app):
    upload(app, {"stops.csv": TABLE.replace("latitude,longitude", "Breite,Länge")})
    assert "No column was recognised as latitude" in said(app.error)
    labelled(app.selectbox, "Latitude").select("Breite").run()
    labelled(app.selectbox, "Longitude").select("Länge").run()
    assert save(app, "stops").coordinates[1].tolist() == [28.4636, -16.2518]


def test_a_solomon_file_is_rounded_as_chosen(app):
    upload(app, {"tiny.txt": SOLOMON})
    labelled(app.selectbox, "Distances and times").select("dimacs").run()
    instance = save(app, "tiny")
    assert (instance.distance[0, 2], instance.capacity) == (20.7, 200)


def test_the_three_files_may_come_one_by_one(app):
    upload(app, {"tinySpecs.dat": SOLOMON})
    assert "Add tinyDistanceMatrix.dat and tinyTimeMatrix.dat" in said(app.info)
    upload(app, THREE_FILES)
    assert save(app, "tiny").travel_time[2, 1] == 240


def test_a_failing_road_server_can_be_asked_again(app, monkeypatch, tmp_path):
    monkeypatch.setenv("VRPCE_CACHE", str(tmp_path))
    answers = [(404, b"", {}), road_answer()]
    with serving(lambda _: answers.pop(0)) as (url, _):
        monkeypatch.setenv("VRPCE_OSRM_URL", url)
        upload(app, {"stops.csv": TABLE})
        assert "did not answer as OSRM does" in said(app.error)
        labelled(app.button, "Ask the road server again").click().run()
        assert "OSRM" in save(app, "stops").travel_source


def test_corrections_are_remembered_for_the_same_headers(app):
    foreign = TABLE.replace("latitude,longitude", "Breite,Länge")
    upload(app, {"monday.csv": foreign})
    labelled(app.selectbox, "Latitude").select("Breite").run()
    labelled(app.selectbox, "Longitude").select("Länge").run()
    labelled(app.button, "Use another file").click().run()
    upload(app, {"tuesday.csv": foreign.replace("28.4636", "28.47")})
    assert save(app, "tuesday").coordinates[1, 0] == 28.47
    labelled(app.button, "Forget my choices for these headers").click().run()
    assert "No column was recognised" in said(app.error)


def test_vehicles_come_as_a_second_file_and_are_offered_the_next_day(app):
    fleet = "Name,Count,Capacity,Fixed cost\nVan,2,900,40\nTruck,1,2000,90"
    upload(app, {"vans.csv": fleet, "monday.csv": TABLE})
    assert not [field for field in app.number_input if field.label == "Vehicles"]
    monday = save(app, "monday")
    assert (monday.fleet, monday.allow_unserved) == (3, True)
    labelled(app.button, "Use another file").click().run()
    upload(app, {"tuesday.csv": TABLE.replace("name", "shop")})
    assert "Last time: 2 × Van, 1 × Truck" in said(app.markdown)
    labelled(app.button, "Use these vehicles").click().run()
    assert save(app, "tuesday").vehicles == monday.vehicles


def test_three_fields_are_remembered_and_can_grow_into_a_table(app):
    upload(app, {"monday.csv": TABLE})
    labelled(app.number_input, "Vehicles").set_value(4).run()
    labelled(app.number_input, "Capacity of each").set_value(1300).run()
    save(app, "monday")
    another(app, {"tuesday.csv": TABLE})
    labelled(app.button, "Vehicles differ, or have costs or breaks").click().run()
    labelled(app.checkbox, "A break").check().run()
    assert app.dataframe[0].value.values.tolist() == [
        ["Van", "4", "1300", "07:00", "17:00", "", ""]
    ]
    (van,) = save(app, "tuesday").vehicles
    assert (van.count, van.capacity) == (4, (1300,))


def stored(home):
    return {path: path.read_bytes() for path in home.rglob("*") if path.is_file()}


def test_looking_at_vehicles_stores_nothing_and_an_unticked_rule_comes_back(app, home):
    upload(app, {"vans.csv": "Name,Count,Fixed cost\nVan,2,40\nTruck,1,90", "monday.csv": TABLE})
    monday, before = save(app, "monday"), stored(home)
    another(app, {"template.csv": "Name,Count,Fixed cost\nBike,9,1", "look.csv": TABLE})
    another(app, {"tuesday.csv": TABLE})
    labelled(app.checkbox, "Costs").uncheck().run()
    assert stored(home) == before
    labelled(app.checkbox, "Costs").check().run()
    assert save(app, "tuesday").vehicles == monday.vehicles


NUMBERED = "id,lat,lon,demand\n1,47.1,9.5,5\n2,47.2,9.5,3\n4,47.15,9.55,0\n"


def test_a_depots_row_is_remembered_by_its_place_and_not_by_its_id(app):
    upload(app, {"monday.csv": NUMBERED})
    labelled(app.selectbox, "Depot").select(4).run()
    labelled(app.number_input, "Average speed (km/h)").set_value(25).run()
    monday = save(app, "monday")
    another(app, {"tuesday.csv": NUMBERED.replace("47.15,9.55,0", "47.3,9.6,8")})
    tuesday = save(app, "tuesday")
    assert tuesday.ids == ("depot", "1", "2", "4")
    assert tuesday.travel_time[0, 1] == monday.travel_time[0, 1] and "25" in tuesday.travel_source
    another(app, {"elsewhere.csv": NUMBERED.replace("47.", "28.")})
    assert "as last time" not in said(app.caption)
    another(app, {"wednesday.csv": NUMBERED.replace("4,47.15,9.55", "depot,47.3,9.6")})
    assert "as last time" in said(app.caption)
    labelled(app.button, "Start afresh").click().run()
    wednesday = save(app, "wednesday")
    assert wednesday.coordinates[0].tolist() == [47.3, 9.6] and "25" not in wednesday.travel_source


@pytest.mark.parametrize(("load", "depot"), [("0", "4"), ("8", "1")])
def test_a_depots_id_from_an_earlier_release_never_drops_an_order(app, load, depot):
    keep_corrections(["id", "lat", "lon", "demand"], Corrections({}, "4"))
    upload(app, {"monday.csv": NUMBERED.replace("9.5,5", "9.5,0").replace("55,0", f"55,{load}")})
    assert save(app, "monday").ids[0] == depot


def test_a_depot_that_is_refused_can_be_typed_again(app):
    upload(app, {"monday.csv": NUMBERED})
    labelled(app.text_input, "Depot's address or coordinates").set_value("nowhere").run()
    assert "is no id or name" in said(app.error)
    labelled(app.text_input, "Depot's address or coordinates").set_value("47.00, 9.00").run()
    assert save(app, "monday").coordinates[0].tolist() == [47, 9]


@pytest.mark.parametrize(
    ("last", "today", "day"),
    [(None, 1, 11), (None, 12, 12), (12, 12, 12), (11, 1, 12), (11, 13, 14), (14, 20, 11)],
)
def test_the_day_that_is_offered(last, today, day):
    days = [f"2027-01-{number}" for number in (11, 12, 14)]
    assert likely_day(days, last and f"2027-01-{last}", date(2027, 1, today)) == f"2027-01-{day}"
    assert likely_day(days, "", date(2027, 1, today)) == ""


def test_new_customers_join_the_list_on_saving_and_known_ones_stay(app):
    orders = "Order no,Customer no,Lat,Lon,Crates,Window\n1,K1,47.1,9.5,2,8:00-12:00\n"
    upload(app, {"monday.csv": orders + "2,K2,47.2,9.5,2,"})
    labelled(app.text_input, "Depot's address or coordinates").set_value("47.00, 9.00").run()
    labelled(app.checkbox, "Add 2 new customers to my list").check().run()
    assert read_customers() == {}
    save(app, "monday")
    another(app, {"tuesday.csv": orders.replace("12:00", "9:00") + "2,K3,47.3,9.5,2,"})
    save(app, "tuesday")
    hours = {key: customer.hours for key, customer in read_customers().items()}
    assert hours == {"k1": "08:00-12:00", "k2": "", "k3": ""}
    labelled(app.button, "Customers").click().run()
    app.multiselect[0].select("k2").run()
    labelled(app.button, "Delete them").click().run()
    assert list(read_customers()) == ["k1", "k3"]
    labelled(app.button, "Undo my changes").click().run()
    assert len(read_customers()) == 3


def test_a_list_is_imported_on_the_page(app):
    labelled(app.button, "Customers").click().run()
    upload(app, {"list.csv": "Name\nBar"})
    assert 'Call one "Customer no"' in said(app.error)
    upload(app, {"list.csv": "Customer no,Name\nK1,Bar\n,Nobody"})
    assert "1 customer added" in said(app.info) and "row 3 (Nobody): left out" in said(app.info)
    assert app.dataframe[0].value["Name"].tolist() == ["Bar"]


def test_a_week_is_offered_beside_its_days_and_is_remembered(app):
    rows = "id,x,y,Date\ndepot,0,0,\nA,1,1,2027-01-12\nB,2,2,2027-01-13\nC,3,3,2027-01-19\n"
    upload(app, {"orders.csv": rows, "vans.csv": "Name,Count,Days\nVan,2,Mon-Thu\n"})
    day = labelled(app.selectbox, "Day")
    assert day.options[3:] == [
        "Week of 11 Jan 2027 · 2 orders",
        "Week of 18 Jan 2027 · 1 order",
        "All days as one",
    ]
    day.select("week 2027-01-11").run()
    labelled(app.selectbox, "Rush hours").select("usual").run()
    assert "a week of 2 customers" in said(app.success)
    week = save(app, "orders week of 2027-01-11")
    assert week.visit_days == {"A": (("Tue",),), "B": (("Wed",),)}
    assert week.week == ("Mon", "Tue", "Wed", "Thu") and week.rush_hours
    another(app, {"orders.csv": rows})
    assert save(app, "orders week of 2027-01-18").ids == ("depot", "C")


def test_standing_orders_open_as_a_week_and_one_day_can_be_chosen(app):
    upload(app, {"shops.csv": "id,x,y,Days\ndepot,0,0,\nA,1,1,Mon+Thu\nB,2,2,Tue\n"})
    labelled(app.number_input, "Vehicles").set_value(1).run()
    assert save(app, "shops week").vehicles[0].count == 1
    labelled(app.selectbox, "Day").select("Thursday").run()
    assert save(app, "shops Thursday").ids == ("depot", "A")


def test_minutes_at_a_stop_are_asked_where_a_file_has_none_and_remembered(app):
    orders = "id,latitude,longitude\ndepot,47.1,9.5\na,47.2,9.5\n"
    upload(app, {"monday.csv": orders})
    labelled(app.number_input, "Minutes at a stop").set_value(4).run()
    assert save(app, "monday").service.tolist() == [0, 240]
    another(app, {"tuesday.csv": orders})
    assert save(app, "tuesday").service.tolist() == [0, 240]


def test_a_set_up_from_before_there_was_a_default_time_is_recalled(home):
    stored = '{"format": 1, "layouts": {"k": {"speed": 30, "fleet": {"table": [["Name"], ["Van"]], '
    home.mkdir(exist_ok=True)
    (home / "last-set-ups.json").write_text(stored + '"working_day": null, "separator": null}}}}')
    assert set_ups()["k"][0] == SetUp(speed=30)
