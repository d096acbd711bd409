"""Shipments in tables, as two rows or as one, and the vehicles' columns that came with them."""

import math

import numpy as np
import pytest

import vrpce
from tests.readers.samples import document, notes, read, refusal
from vrpce._model.handling import work_text
from vrpce._paths import DATA
from vrpce._readers.example_generator import generate_courier
from vrpce._readers.tables.template import shipments_workbook
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._views.tables.instance_tables import vehicle_list

H = 3600
TWO_ROWS = """id,type,x,y,demand,window,service,pair,max ride (min)
depot,depot,0,0,,08:00-18:00,,,
p,pickup,1,1,4,09:00-10:00,3,A,45
d,delivery,5,0,,09:00-12:00,6,A,
c,delivery,0,7,2,,5,,
"""
ONE_ROW = """Order no,Remarks,Pickup name,Pickup coordinates,Pickup window,Pickup service (s),Name,Coordinates,Window,Service,Qty,Max ride
depot,,,,,,Yard,"47.10, 9.50",08:00-18:00,,,
J1,,Clinic,"47.12, 9.51",09:00-10:00,90,Lab,"47.15, 9.52",10:00-12:00,6,4,45
J2,,,,,,Shop,"47.13, 9.53",,5,2,
"""  # noqa: E501


def shipments(instance):
    return [(s.pickup, s.delivery, s.amount, s.max_ride) for s in instance.shipments]


@pytest.mark.parametrize("amounts", [("4", ""), ("", "4"), ("4", "4"), ("0", "4")])
def test_two_rows_have_the_amount_on_either_or_both(amounts):
    text = TWO_ROWS.replace("1,1,4", f"1,1,{amounts[0]}").replace("5,0,,", f"5,0,{amounts[1]},")
    instance = read(text, capacity=9)
    assert shipments(instance) == [("p", "d", (4,), 2700)]
    assert (instance.demand.tolist(), instance.pickup) == ([0, 0, 0, 2], None)
    assert instance.warnings == ()
    assert (instance.distance[0, 1], instance.travel_time[0, 1]) == (2**0.5, 60 * 2**0.5)


def test_a_pair_may_be_the_other_rows_id_or_an_order_that_is_listed_twice():
    named = TWO_ROWS.replace("3,A", "3,d").replace("6,A", "6,p")
    for text in (named, named.replace("6,p", "6,")):
        assert shipments(read(text))[0][:2] == ("p", "d")
    assert "is read as the id of the shipment's other row" in notes(read(text))
    # Beside pairs that share a value, a value that is there once has lost its other half.
    assert 'the pair "c" has no delivery' in refusal(TWO_ROWS + "q,pickup,2,2,1,,,c,")
    twice = "Order no,type,x,y,qty\ndepot,,0,0,\nJ,pickup,1,1,4\nJ,dropoff,5,0,4\n"
    assert shipments(read(twice)) == [("1", "2", (4,), math.inf)]
    assert shipments(read(twice.replace("Order no", "Job")))[0][:2] == ("1", "2")
    assert shipments(read(twice.replace("Order no", "id")))[0][:2] == ("J pickup", "J")
    # At one place, it is a delivery and a return.
    assert not read(twice.replace("5,0", "1,1")).shipments


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("6,A", "6,", 'row 3 (id p): the pair "A" has no delivery'),
        ("3,A,45", "3,,", 'row 4 (id d): the pair "A" has no pickup'),
        ("5,,\n", "5,A,\n", 'rows 3, 4, 5: the pair "A" has 3 rows'),
        ("d,delivery", "d,pickup", 'rows 3, 4: the pair "A" has two pickups'),
        ("5,0,,", "5,0,3,", 'rows 3, 4: the shipment "A" has different amounts, 3 and 4'),
        ("09:00-12:00", "08:10-08:30", 'rows 3, 4: the delivery of "A" closes at 08:30, before'),
        ("A,45", "A,2", "row 4 (id d): the ride from customer p takes 4 min"),
    ],
)
def test_what_cannot_be_a_shipment_is_named_with_its_row(old, new, said):
    assert said in refusal(TWO_ROWS.replace(old, new))


def test_one_row_gives_each_side_its_own_place_hours_and_units():
    instance = read(ONE_ROW, capacity=9)
    assert instance.ids == ("depot", "J1 pickup", "J1", "J2")
    assert instance.names == ("Yard", "Clinic", "Lab", "Shop")
    assert instance.coordinates[1:3].tolist() == [[47.12, 9.51], [47.15, 9.52]]
    assert [instance.ready[1], instance.due[1], instance.ready[2]] == [H, 2 * H, 2 * H]
    assert instance.service.tolist() == [0, 90, 360, 300]
    assert shipments(instance) == [("J1 pickup", "J1", (4,), 2700)]
    assert instance.demand.tolist() == [0, 0, 0, 2]
    assert instance.description == "1 shipment and 1 other stop from stops.csv"


@pytest.mark.parametrize(
    "header",
    [
        "Pickup latitude,Pickup longitude,Pickup from,Pickup until,Latitude,Longitude,From,Until",
        "pickup_lat,pickup_lng,pickup_after,pickup_before,dropoff_lat,dropoff_lng,dropoff_after,dropoff_before",
        "PU Lat,PU Lon,PU Earliest,PU Latest,DO Lat,DO Lon,DO Earliest,DO Latest",
        "from_lat,from_lon,Collect after,Collect by,to_lat,to_lon,Deliver after,Deliver by",
        "originLat,originLng,Pickup window start,Pickup window end,destinationLat,destinationLng,Delivery window start,Delivery window end",  # noqa: E501
        "Collection Lat,Collection Long,Collection From,Collection To,Drop Lat,Drop Long,Drop From,Drop To",  # noqa: E501
        "Latitud recogida,Longitud recogida,Recogida desde,Recogida hasta,Latitud entrega,Longitud entrega,Entrega desde,Entrega hasta",  # noqa: E501
    ],
)
def test_the_spellings_of_couriers_exports(header):
    rows = "depot,,,,,47.1,9.5,08:00,18:00\nJ,47.12,9.51,09:00,10:00,47.15,9.52,11:00,12:00"
    instance = read(f"id,{header}\n{rows}")
    assert instance.coordinates[1:].tolist() == [[47.12, 9.51], [47.15, 9.52]]
    assert [*instance.ready[1:], *instance.due[1:]] == [H, 3 * H, 2 * H, 4 * H]


@pytest.mark.parametrize(
    "header",
    [
        "Pickup address,Delivery address",
        "From,To",
        "Pickup,Dropoff",
        "Origin,Destination",
        "Sender address,Recipient address",
        "Pick-up location,Drop-off location",
        "Ship from,Ship to",
        "Collection address,Address",
        "pickupaddress,dropoffaddress",
        "Start address,End address",
        "Pickup street,Pickup city,Delivery street,Delivery city",
        "Abholadresse,Lieferadresse",
        "Dirección de recogida,Dirección de entrega",
    ],
)
def test_a_file_with_two_addresses_keeps_its_collections(header):
    text = f'id,{header}\nJ1,"Gapont 6, Triesen","Duxgass 59, Schaan"'
    text = text.replace('"', "") if "city" in header else text
    assert "2 stops have an address" in refusal(text, depot="47, 9")


def test_what_is_said_once_on_a_row_serves_both_stops():
    text = """id,Customer,Pickup,Dropoff,Ready,Due,Service,Qty,Prize,Needs,Phone
J,Lab,"47.120, 9.510","47.150, 9.520",09:00,12:00,5,1,30,cold,555 0100"""
    instance = read(text, depot="47.1, 9.5", fleet="Name,Has,Shift\nVan,cold,08:00-18:00")
    assert (instance.names[1:], instance.ready[1], instance.due[2]) == (("Lab", "Lab"), H, 4 * H)
    assert (instance.service[1:].tolist(), instance.prize[1:].tolist()) == ([300] * 2, [15] * 2)
    assert instance.needs.keys() == {"J", "J pickup"}
    assert instance.details["J pickup"]["phone"] == "555 0100"


def test_half_a_row_is_named():
    assert 'row 3 (Lab): "Pickup name" is filled in, but the pickup has no place' in refusal(
        ONE_ROW.replace('"47.12, 9.51"', "")
    )
    assert "row 3 (Lab): the delivery's position is missing" in refusal(
        ONE_ROW.replace('"47.15, 9.52"', "")
    )
    assert '"Pickup lat" has no longitude' in refusal("Pickup lat,lat,lon\n47.1,47.2,9.5")


def test_with_only_a_pickups_place_the_goods_go_to_the_depot():
    instance = read("id,Pickup lat,Pickup lon,Qty\ndepot,47.1,9.5,\na,47.2,9.5,3")
    assert (instance.demand.tolist(), instance.pickup.tolist()) == ([0, 0], [0, 3])
    assert '"Pickup lat" is the only place' in notes(instance)


def test_where_produce_was_grown_is_no_pickup():
    assert not read('lat,lon,Origin\n47.1,9.5,\n47.2,9.5,"Almería, Spain"').shipments


def test_the_pickups_can_be_chosen_and_left_out():
    text = 'id,A,lat,lon\ndepot,,47.1,9.5\nJ,"47.120, 9.510",47.2,9.5'
    assert "--column pickup-address=HEADER" in notes(read(text))
    assert read(text, columns={"pickup-address": "A"}).ids == ("depot", "J pickup", "J")
    assert read(ONE_ROW, columns={"pickup-position": ""}).ids == ("depot", "J1", "J2")


def test_the_vehicles_further_columns():
    orders = "id,x,y,demand\ndepot,0,0,\nhome,9,0,\na,5,5,1"
    fleet = """Name,Shift,Capacity,Start,Load at,Unload at,Service factor,Cost per hour,Paid hours,Overtime after,Overtime per hour,Break (min),Break after (h)
Van,08:00-17:00,5,home,depot,yes,1.2,20,6,8 h,30,30,4.5"""  # noqa: E501
    instance = read(orders, fleet=fleet)
    assert vehicle_list(instance) == [
        "1 × Van: carries 5; 08:00 to 17:00; from home and back; a break of 30 min, starting "
        "within 4 h 30 min of work; loads at depot; unloads at depot; 1.2 times as long at stops; "
        "costs 20 an hour worked; paid for 6 h at least; 30 an hour after 8 h"
    ]
    assert "assumed" not in notes(instance)
    assert "row 2 (Van): it does not start at the depot, and is assumed to have its goods" in notes(
        read(orders, fleet=fleet.replace("home,depot", "home,"))
    )
    assert "was read as 17 h of work" in notes(read(orders, fleet=fleet.replace("8 h", "17:00")))
    assert "but no length" in refusal(orders, fleet=fleet.replace("30,4.5", ",4.5"))
    assert "overtime has a rate, but no start" in refusal(orders, fleet=fleet.replace("6,8 h", ","))


FLEET = "Name,Capacity,Profile\nVan,9,\nBike,9,Cargo bike\nLorry,9,HGV"
PLAIN = "id,x,y,demand\ndepot,0,0,\na,3,4,1"


def test_a_profile_is_a_way_to_travel_or_a_matrix_beside_the_vehicles(tmp_path):
    assert 'row 4 (Lorry): the profile "HGV" is not known' in refusal(PLAIN, fleet=FLEET)
    files = {"orders": PLAIN, "fleet": FLEET, "hgv": ",depot,a\ndepot,0,11\na,12,0"}
    files["HGV distances"] = ",depot,a\ndepot,0,7\na,8,0"
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    instance = vrpce.load(tmp_path / "orders.csv", fleet=tmp_path / "fleet.csv")
    assert [kind.profile for kind in instance.vehicles] == ["", "bicycle", "hgv"]
    lorry, bike = instance.profiles["hgv"], instance.profiles["bicycle"]
    assert np.array_equal(lorry.travel_time, [[0, 660], [720, 0]])
    assert np.array_equal(lorry.distance, [[0, 7], [8, 0]])
    assert bike.travel_time[0, 1] == 1200
    assert "Bicycle: the same distances, at an estimated 15 km/h" in instance.travel_source


def test_a_bad_cell_of_a_profiles_matrix_is_named():
    choice = TravelChoice(others=(document(",depot,a\ndepot,0,x\na,12,0", "hgv times.csv"),))
    said = refusal(PLAIN, fleet=FLEET, choice=choice)
    assert "in hgv times.csv, the value from depot to a is missing" in said


def test_the_couriers_day_and_its_template():
    written = (DATA / "examples" / "example-courier.csv").read_text(encoding="utf-8")
    assert written == generate_courier()
    assert work_text(vrpce.load("example-courier")) == "14 shipments and 20 other stops"
    template = read(shipments_workbook(), "shipments.xlsx")
    assert work_text(template) == "6 shipments and 3 other stops"
    assert template.profiles.keys() == {"car", "bicycle"}


def test_orders_are_not_counted_as_customers():
    instance = read("Order no,Customer no,x,y\ndepot,,0,0\nS1,K1,1,1\nS2,K1,1,1\nS3,K2,2,2")
    assert instance.description == "3 orders for 2 customers from stops.csv"
