"""Orders with more than the classic rules, and the vehicles that serve them."""

import csv
import io
import math
import re

import pytest

import vrpce
from tests.readers.samples import TABLE, document, notes, read, refusal, xlsx
from vrpce._cli import main
from vrpce._model.instance import roster
from vrpce._model.rules import fleet_rules
from vrpce._readers.tables.sheets.book import orders_and_fleet
from vrpce._readers.tables.template import fleet_template_csv, template_csv, template_workbook

H = 3600
ORDERS = """\
id,name,lat,lon,Demand (kg),Demand (crates),Pickup (crates),Window,Needs,Priority,Prize,Release,\
Phone,Notes,Address
depot,Yard,28.336,-16.374,,,,7:00-19:00,,,,,,,
a,Bar,28.4636,-16.2518,120,4,2,"9:00-10:00, 15:00-16:00",Fridge,2,,8:00,0034 600,Ring,Calle Sol 1
north,North depot,28.4874,-16.3159,,,,8:00-18:00,,,,,,,
b,Hotel,28.411,-16.548,300,0,,,"fridge; Tail lift",,25,,,,
"""
FLEET = """\
Name,Count,Capacity (crates),Capacity (KG),Shift start,Shift end,Start,End,Has,Fixed cost,\
Cost per km,Cost per hour,Cost per driving hour,Cost per service hour,Break (min),Break window,\
Max stops,Max km,Max driving (h),Max hours,Reload at,Reload (min),Speed factor
Van,2,40,800,7:30,15:00,,,"FRIDGE, tail lift",€ 40,0.25,18,2,1,30,12:00-14:00,20,250,5,7.5,\
depot; north,15,0.9
Bike,1,4,50,9:00,17:00,North depot,none,,5,,,,,,,,,,,,,
Ana,,10,100,,,"28.39, -16.52",,,0,,,,,,,,,,,,,
Broken,0,10,100,,,,,,,,,,,,,,,,,,,
"""


def vehicles(header, *rows, orders=TABLE):
    return read(orders, fleet="\n".join([header, *rows]), allow_unserved=True)


def test_every_column_of_the_orders():
    instance = read(ORDERS, fleet=FLEET)
    assert (instance.ids, instance.depots) == (("depot", "north", "base 1", "a", "b"), 3)
    assert (instance.loads, instance.demand[3:].tolist()) == (
        ("kg", "crates"),
        [[120, 4], [300, 0]],
    )
    assert instance.pickup[3].tolist() == [0, 2]
    assert instance.windows == {"a": ((2 * H, 3 * H), (8 * H, 9 * H))}
    assert instance.needs == {"a": {"fridge"}, "b": {"fridge", "tail lift"}}
    assert [instance.priority[3], instance.prize[4], instance.release[3]] == [2, 25, H]
    assert instance.details == {
        "a": {"address": "Calle Sol 1", "phone": "0034 600", "notes": "Ring"}
    }
    assert instance.departure == "safe"
    assert ["assumed to have its goods on board" in text for text in instance.warnings] == [True]


def test_every_column_of_the_vehicles():
    instance = read(ORDERS, fleet=FLEET)
    van, bike, ana = instance.vehicles
    assert [vehicle.name for vehicle in roster(instance)] == ["Van 1", "Van 2", "Bike", "Ana"]
    assert (van.capacity, van.shift, van.skills) == (
        (800, 40),
        (H / 2, 8 * H),
        {"fridge", "tail lift"},
    )
    assert (van.fixed_cost, van.cost_per_km, van.cost_per_hour) == (40, 0.25, 18)
    assert (van.cost_per_driving_hour, van.cost_per_service_hour, van.speed) == (2, 1, 0.9)
    assert [(rest.length, rest.windows) for rest in van.breaks] == [(1800, ((5 * H, 7 * H),))]
    assert (van.max_stops, van.max_distance, van.max_driving) == (20, 250, 5 * H)
    assert (van.max_hours, van.reloads, van.reload_time) == (7.5 * H, ("depot", "north"), 900)
    assert [(v.start, v.end) for v in (van, bike, ana)] == [
        ("depot", "depot"), ("north", None), ("base 1", "base 1")
    ]  # fmt: skip
    assert instance.coordinates[2].tolist() == [28.39, -16.52]


def test_a_sheet_of_vehicles_reads_as_their_file_does(tmp_path):
    def add_vehicles(book):
        sheet = book.create_sheet("Vehicles", 0)
        for row in csv.reader(io.StringIO(FLEET)):
            sheet.append(row)

    (path := tmp_path / "day.xlsx").write_bytes(xlsx(csv.reader(io.StringIO(ORDERS)), add_vehicles))
    assert vrpce.load(path).vehicles == read(ORDERS, fleet=FLEET).vehicles
    assert not vrpce.load(path, fleet="none").vehicles


def test_check_describes_the_fleet_and_each_column(tmp_path, capsys):
    (tmp_path / "day.csv").write_text(ORDERS, encoding="utf-8")
    (tmp_path / "vans.csv").write_text(FLEET, encoding="utf-8")
    main(["check", str(tmp_path / "day.csv"), "--fleet", str(tmp_path / "vans.csv")])
    said = capsys.readouterr().out
    assert "2 × Van: carries 800 kg and 40 crates; has fridge, tail lift; 07:30 to 15:00" in said
    assert "1 × Bike: carries 50 kg and 4 crates; 09:00 to 17:00; from North depot to its" in said
    assert '"Break (min)" → break, in minutes: 30' in said
    assert "Warning" not in said


def test_both_templates_of_vehicles_are_clean():
    instance = read(template_workbook(vehicles=True), "deliveries.xlsx")
    assert instance.vehicles == read(template_csv(), fleet=fleet_template_csv()).vehicles
    assert (instance.fleet, instance.warnings) == (4, ())


def test_vehicles_that_are_all_alike_leave_a_table_classic():
    instance = vehicles("Name,Count,Capacity", "Van,3,2000")
    assert (fleet_rules(instance), instance.departure, instance.fleet) == ([], "safe", 3)


def test_the_fleet_chooses_among_the_loads():
    orders = "x,y,Pallets,Weight,Volume (m3)\n0,0,,,\n3,4,2,500,1"
    instance = vehicles("Max weight (kg),Pallets", "900,8", orders=orders)
    assert (instance.loads, instance.vehicles[0].capacity) == (("pallets", "weight"), (8, 900))


def test_shifts_are_the_day_of_a_depot_without_hours():
    orders = "id,x,y,window\ndepot,0,0,\n1,3,4,2-4"
    instance = vehicles(
        "Name,Shift,Break,Break window", "A,6-2,30,12-1", "B,10-6,30,1-2", orders=orders
    )
    assert (instance.opens_at, instance.closing, instance.ready[1]) == (6 * H, 12 * H, 8 * H)
    assert [v.breaks[0].windows for v in instance.vehicles] == [
        ((6 * H, 7 * H),),
        ((7 * H, 8 * H),),
    ]


def test_a_driver_may_leave_home_before_the_depot_opens():
    instance = vehicles("Name,Start,End,Shift", 'Ana,"28.39, -16.52",depot,6:00-15:00')
    assert (instance.opens_at, instance.vehicles[0].shift) == (6 * H, (0, 9 * H))
    assert instance.ready[instance.row("depot")] == H


@pytest.mark.parametrize(
    ("header", "cells", "rule", "value"),
    [
        ("Start,End", "8:00,4 PM", "shift", (H, 9 * H)),
        ("Turno", "0800-1600", "shift", (H, 9 * H)),
        ("Cost per mile", "1.609344", "cost_per_km", 1),
        ("Cost (€/km)", '"0,35"', "cost_per_km", 0.35),
        ("Max distance (miles)", "100", "max_distance", 160.9344),
        ("Max hours", "7:30", "max_hours", 7.5 * H),
        ("Max driving (min)", "270", "max_driving", 4.5 * H),
        ("Reload", "yes", "reloads", ("depot",)),
        ("Reload (min)", "20", "reloads", ("depot",)),
        ("End", "last stop", "end", None),
        ("Capacity", "", "capacity", (math.inf,)),
    ],
)
def test_other_spellings_of_a_rule(header, cells, rule, value):
    assert getattr(vehicles(f"Name,{header}", f"Van,{cells}").vehicles[0], rule) == value


@pytest.mark.parametrize(
    ("header", "cells", "cause"),
    [
        ("Count", "1.5", "Give a whole number"),
        ("Count", "0", "every count is 0"),
        ("Start", "Bar Central", "has a demand, so it is a customer"),
        ("Start", "Madrid", '"Madrid" is no id or name'),
        ("Break (min)", "30", "a break needs a length and a window"),
        ("Shift,Break,Break window", "7:00-11:00,30,12:00-14:00", "does not fit in its shift"),
        ("Shift,Break,Break window", "13:00-17:00,30,09:00-10:00", "does not fit in its shift"),
        ("Shift", "18:00-22:00", "outside its depot's hours"),
        ("Speed (km/h)", "50", "no speed in km/h"),
        ("Max stops", "0", "For no limit, leave it blank"),
        ("Fixed cost", "-4", "is negative"),
        ("Count", "1\nVan,2", 'two rows are called "Van"'),
    ],
)
def test_an_impossible_vehicle_is_named(header, cells, cause):
    message = refusal(TABLE, fleet=f"Name,{header}\nVan,{cells}")
    assert re.search(rf"fleet.csv(, row \d \(Van\))?: .*{cause}", message)


def test_loads_in_other_units_do_not_match():
    orders = "x,y,Weight (kg)\n0,0,\n3,4,500"
    assert "Use one name and unit" in refusal(orders, fleet="Name,Max weight (t)\nVan,1")


@pytest.mark.parametrize(
    ("fleet", "doubt"),
    [
        ("Name,Shift\nVan,6:00-15:00", "the shift is cut to its depot's hours"),
        ("Name,Height limit\nVan,2.1", '"Height limit" is not used'),
        ("Name,Fixed cost\nVan,40\nTruck,", '(Truck): "Fixed cost" is blank, so it is free'),
        ("Name,Max hours\nVan,480", "the limit on hours was read as 480 h"),
        ("Name,Capacity\nVan,1000", "Otherwise it will be left out"),
    ],
)
def test_doubts_about_vehicles_are_said(fleet, doubt):
    assert doubt in notes(read(TABLE, fleet=fleet, allow_unserved=True))


@pytest.mark.parametrize(("zero", "unit"), [("0", " kg"), ("0.0", "kg"), ("0", " m3")])
def test_a_depots_demand_of_zero_may_carry_its_unit(zero, unit):
    rows = [f"a,28.46,-16.25,10{unit}", f"yard,28.33,-16.37,{zero}{unit}", f"b,28.4,-16.5,5{unit}"]
    orders = "\n".join([f"id,lat,lon,Demand ({unit.strip()})", *rows])
    day = vehicles("Name,Start", "Van,yard", orders=orders)
    assert (day.ids[0], day.vehicles[0].start, day.demand.sum()) == ("yard", "yard", 15)


@pytest.mark.parametrize("other", ["0.3", "n/a"])
def test_a_cost_that_is_not_given_is_said(other):
    fleet = f"Name,Fixed cost,Cost per km\nVan,40,n/a\nTruck,90,{other}"
    assert '"Cost per km" says "n/a"' in notes(read(TABLE, fleet=fleet))


@pytest.mark.parametrize(
    "orders", [TABLE, "Kunde,Breite,Länge\nA,47.1,9.5\nB,47.2,9.5\nC,47.3,9.5"]
)
@pytest.mark.parametrize("fleet", ["Name,Count,Capacity\nVan,2,9", "Van,Pallets\nv,4"])
def test_the_vehicles_are_told_from_orders_with_any_headers(orders, fleet):
    files = [document(orders, "a.csv"), document(fleet, "b.csv")]
    assert orders_and_fleet(files) == orders_and_fleet(files[::-1]) == (files[:1], files[1])


def test_a_shift_that_has_only_an_end_is_cut_to_the_depots_hours():
    orders = "id,x,y,window\ndepot,0,0,8:00-16:00\nA,1,1,\n"
    instance = read(orders, fleet="Name,Shift end\nVan,18:00\n")
    assert instance.vehicles[0].shift == (0, 8 * 3600)


@pytest.mark.parametrize("blank", ["", "-", "n/a", "NaN"])
def test_every_limit_takes_the_same_cells_for_none(blank):
    fleet = "Name,Hours a week,Max hours,Max km\nVan,38,8,90\nTruck" + f",{blank}" * 3
    truck = read("id,x,y\ndepot,0,0\nA,1,1\n", fleet=fleet, week=True).vehicles[1]
    assert {truck.max_week_hours, truck.max_hours, truck.max_distance} == {float("inf")}
