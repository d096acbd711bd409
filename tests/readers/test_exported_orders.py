"""Orders as shops, order systems and other planners write them."""
# ruff: noqa: E501

import re

import pytest

import vrpce
from tests.readers.samples import document, notes, read, refusal
from vrpce._readers.tables.deliveries import read_table
from vrpce._readers.tables.headers.columns import select_columns
from vrpce._readers.tables.orders.address_columns import address_of
from vrpce._readers.tables.orders.days import days_in
from vrpce._readers.tables.orders.selection import Selection, todays_orders
from vrpce._readers.tables.sheets.book import read_book
from vrpce._readers.tables.travel.travel_choice import TravelChoice

YARD = "47.17, 9.5"


def table_of(text):
    return select_columns(read_book(document(text)).orders, {})


def orders_in(text):
    """Each order's id, name, address and amount, before any address is looked up."""
    table = todays_orders(table_of(text), Selection())
    return [
        (
            *(table.text(f, row) for f in ("id", "name")),
            address_of(table, row),
            table.text("demand", row),
        )
        for row in table.rows
    ]


def doubts(text, **selection):
    draft = read_table(document(text), TravelChoice(), selection=Selection(**selection))
    return "\n".join(draft.under(capacity=10_000).findings.warnings)


ANA, BEN = "Ana Ott", "Ben Roth"
MILL, HILL = "1 Mill Lane, 9494 Schaan", "2 Hill Road, 9490 Vaduz"
EXPORTS = {
    "shopify": """\
Name,Email,Financial Status,Paid at,Fulfillment Status,Subtotal,Shipping,Taxes,Total,Created at,\
Lineitem quantity,Lineitem name,Lineitem price,Lineitem requires shipping,Billing Name,\
Billing Street,Billing Address1,Billing City,Billing Zip,Shipping Name,Shipping Street,\
Shipping Address1,Shipping Address2,Shipping Company,Shipping City,Shipping Zip,Cancelled at,Id
A1,a@a.example,paid,2026-05-04 09:00:00 +0200,unfulfilled,9,5,1,15,2026-05-04 09:00:00 +0200,1,Tip,\
2,false,Al Pay,9 Bank St,9 Bank St,Buchs,'9470,Ana Ott,1 Mill Lane,1 Mill Lane,,,Schaan,'9494,,551
A1,a@a.example,,,,,,,,2026-05-04 09:00:00 +0200,2,Box,3,true,,,,,,,,,,,,,,
A1,a@a.example,,,,,,,,2026-05-04 09:00:00 +0200,3,Jar,3,true,,,,,,,,,,,,,,
A2,b@a.example,paid,2026-05-03 10:00:00 +0200,unfulfilled,9,5,1,15,2026-05-03 10:00:00 +0200,1,Box,\
3,true,Bo Pay,8 Bank St,8 Bank St,Buchs,'9470,Ben Roth,2 Hill Road,2 Hill Road,,,Vaduz,'9490,,552
""",
    "woocommerce": """\
Order Number,Order Status,Order Date,First Name (Billing),Last Name (Billing),Company (Billing),\
Address 1&2 (Billing),City (Billing),Postcode (Billing),First Name (Shipping),Last Name (Shipping),\
Address 1&2 (Shipping),City (Shipping),Postcode (Shipping),Order Shipping Amount,\
Order Total Amount,SKU,Item #,Item Name,Quantity (- Refund),Item Cost
A1,Processing,2026-05-04 09:10,Al,Pay,Pay AG,9 Bank St,Buchs,9470,Ana,Ott,1 Mill Lane,Schaan,9494,5,30,B,1,Box,2,4
A1,Processing,2026-05-04 09:10,Al,Pay,Pay AG,9 Bank St,Buchs,9470,Ana,Ott,1 Mill Lane,Schaan,9494,5,30,J,2,Jar,3,4
A2,Processing,2026-05-03 09:20,Bo,Pay,,8 Bank St,Buchs,9470,Ben,Roth,2 Hill Road,Vaduz,9490,5,15,B,1,Box,1,4
""",
    "woocommerce by its keys": """\
order_id,order_date,status,order_total,customer_id,billing_first_name,billing_last_name,\
billing_address_1,billing_postcode,billing_city,shipping_first_name,shipping_last_name,\
shipping_address_1,shipping_address_2,shipping_postcode,shipping_city,item_quantity
A1,2026-05-04 09:10:00,processing,30.00,0,Al,Pay,9 Bank St,9470,Buchs,Ana,Ott,1 Mill Lane,,9494,Schaan,5
A2,2026-05-04 09:20:00,processing,15.00,0,Bo,Pay,8 Bank St,9470,Buchs,Ben,Roth,2 Hill Road,,9490,Vaduz,1
""",
    "circuit": """\
Address Line 1,Address Line 2,City,State,Zip,Country,Earliest Time,Latest Time,Time at stop,\
Recipient Name,Recipient Email,Seller order ID,Package count,Products,Activity
1 Mill Lane,,Schaan,,9494,LI,08:30,15:30,5,Ana Ott,a@a.example,A1,5,Box,delivery
2 Hill Road,,Vaduz,,9490,LI,10:30,,2,Ben Roth,b@a.example,A2,1,Jar,delivery
""",
    "onfleet's history": """\
shortId,status,creationTime,destinationAddress,recipientsNames,recipientsNumbers,taskDetails,quantity
A1,unassigned,2026-05-03 18:00,"1 Mill Lane, 9494 Schaan",Ana Ott,+4230000001,two boxes,5
A2,unassigned,2026-05-03 19:00,"2 Hill Road, 9490 Vaduz",Ben Roth,+4230000002,,1
""",
    "optimoroute": """\
Order ID,Order type,Location ID,Location name,Address,TW from,TW to,Duration,Load #1,Load #2
A1,D,L1,Ana Ott,"1 Mill Lane, 9494 Schaan",08:00,12:00,10,5,
A2,D,L2,Ben Roth,"2 Hill Road, 9490 Vaduz",,,10,1,
""",
    "routific": """\
ID,Visit Name,Street,City,Zip code,From,To,Duration,Load,Types,Phone,Email,Notes,Notes 2
A1,Ana Ott,1 Mill Lane,Schaan,9494,9:00,12:00,10,5,,,,ring,
A2,Ben Roth,2 Hill Road,Vaduz,9490,,,10,1,,,,,dog
""",
    "ship to and bill to": """\
Order #,Bill To Name,Bill To Address,City,Zip,Ship To Name,Ship To Address,City,Zip,Item,Qty
A1,Al Pay,9 Bank St,Buchs,9470,Ana Ott,1 Mill Lane,Schaan,9494,Box,2
,,,,,,,,,Jar,3
A2,Bo Pay,8 Bank St,Buchs,9470,Ben Roth,2 Hill Road,Vaduz,9490,Box,1
""",
    "german": """\
Auftragsnr;Kundennr;Name;Rechnungsadresse;Rechnungs PLZ;Lieferadresse;Liefer PLZ;Lieferort;Menge
A1;7;Ana Ott;Bankweg 9;9470;1 Mill Lane;9494;Schaan;5
A2;8;Ben Roth;Bankweg 8;9470;2 Hill Road;9490;Vaduz;1
""",
    "json": """[
{"order_id": "A1", "quantity": 5, "billing": {"address_1": "9 Bank St", "city": "Buchs"},
 "shipping_address": {"name": "Ana Ott", "address1": "1 Mill Lane", "zip": 9494, "city": "Schaan"}},
{"order_id": "A2", "quantity": 1, "billing": {"address_1": "8 Bank St", "city": "Buchs"},
 "shipping_address": {"name": "Ben Roth", "address1": "2 Hill Road", "zip": 9490, "city": "Vaduz"}}]
""",
}


@pytest.mark.parametrize("program", EXPORTS)
def test_an_untouched_export_gives_its_orders_without_a_warning(program):
    assert orders_in(EXPORTS[program]) == [("A1", ANA, MILL, "5"), ("A2", BEN, HILL, "1")]
    assert doubts(EXPORTS[program], depot=YARD) == ""


def test_an_address_is_never_put_together_from_two():
    text = EXPORTS["woocommerce"].replace("2 Hill Road,Vaduz,9490", "2 Hill Road,,")
    assert orders_in(text)[1][2] == "2 Hill Road"
    text = text.replace("Ben,Roth,2 Hill Road", ",,")
    assert orders_in(text)[1] == ("A2", "Bo Pay", "8 Bank St, 9470 Buchs", "1")
    assert 'is blank, so this goes to "Address 1&2 (Billing)"' in doubts(text, depot=YARD)


@pytest.mark.parametrize(
    ("program", "old", "new"),
    [
        ("shopify", "'9490,,552", "'9490,2026-05-04,552"),
        ("shopify", "3,true,Bo", "3,false,Bo"),
        ("woocommerce", "A2,Processing", "A2,Cancelled"),
    ],
)
def test_an_order_with_nothing_to_deliver_is_left_out_aloud(program, old, new):
    text = EXPORTS[program].replace(old, new)
    assert [order[0] for order in orders_in(text)] == ["A1"]
    assert "(Ben Roth)" in doubts(text, depot=YARD).replace("(Ben)", "(Ben Roth)")


WEEK = """\
Order No,Delivery date,Customer No,Customer,Lat,Lon,Kg,Service (min),Driver,Assigned to
S1,11/01/2027,K1,Cafe,47.1,9.5,10,9,Ana,
S2,12/01/2027,K1,Cafe,47.1,9.5,20,9,Van B,
S3,12/01/2027,K1,Cafe,47.1,9.5,30,9,Ana,van b
S3,,,,,,5,,,
S4,12/01/2027,K2,Shop,47.2,9.5,40,5,Zoe,
S5,13/01/2027,K2,Shop,47.2,9.5,50,5,,
"""
VANS = "Name,Driver,Capacity\nVan A,Ana,100\nVan B,Bob,100"


@pytest.mark.parametrize(
    "day", ["2027-01-12", "12/01/2027", "12 Jan 2027", "tue", "2027-01-12 00:00"]
)
def test_one_day_of_a_week(day):
    instance = read(WEEK, depot=YARD, day=day, fleet=VANS)
    assert instance.ids == ("depot", "S2", "S3", "S4")
    assert instance.coordinates[0].tolist() == [47.17, 9.5]
    assert instance.demand.tolist() == [0, 20, 35, 40]
    assert instance.customer_numbers == {"S2": "K1", "S3": "K1", "S4": "K2"}
    assert instance.usual_drivers == {"S2": "Van B", "S3": "Van A"}
    assert instance.locks == {"S3": "Van B"}
    assert re.search(r"row 6 \(Shop\).* names Zoe, not in the fleet", notes(instance))


@pytest.mark.parametrize(
    "spell",
    [
        "2027-01-{}",
        "01/{}/2027",
        "{}.1.27",
        "{}-Jan-2027",
        '"Jan {}, 2027"',
        "202701{}",
        "2027-01-{}T06:00",
    ],
)
def test_the_days_are_listed_however_they_are_written(spell):
    text = re.sub(r"(\d\d)/01/2027", lambda match: spell.format(match[1]), WEEK)
    assert days_in(table_of(text)) == {"2027-01-11": 1, "2027-01-12": 3, "2027-01-13": 1}


def test_a_day_is_asked_for_and_must_be_there():
    assert "--day DATE" in doubts(WEEK, depot=YARD)
    assert "Choose one of 2027-01-11, 2027-01-12, 2027-01-13" in refusal(WEEK, day="2027-02-01")
    assert "no dates were found" in refusal("x,y\n0,0\n1,1", day="2027-02-01")


def test_the_day_may_be_in_the_windows_and_the_depot_serves_every_day():
    text = """id,x,y,from,to
depot,0,0,2027-01-11 07:00,2027-01-11 18:00
a,1,0,2027-01-11 09:00,2027-01-11 10:00
b,2,0,2027-01-12 11:00,2027-01-12 12:00"""
    instance = read(text, day="2027-01-12")
    assert (instance.ids, instance.due.tolist()) == (("depot", "b"), [11 * 3600, 5 * 3600])


def test_a_week_may_have_more_rows_than_a_day_may():
    rows = (f"{k},2027-01-{10 + k % 20},{k % 50},{k // 50}" for k in range(2400))
    assert read("\n".join(["id,date,x,y", *rows]), depot="0, 0", day="2027-01-12").customers == 120


def test_service_once_moves_the_time_to_the_call():
    assert "--service-once" in notes(read(WEEK, depot=YARD, day="tue"))
    instance = read(
        WEEK.replace("Assigned to", "Setup (min)").replace("van b", "1"),
        depot=YARD,
        day="tue",
        service_once=True,
    )
    assert (instance.service.tolist(), instance.setup.tolist()) == ([0] * 4, [0, 540, 600, 300])


@pytest.mark.parametrize(
    ("header", "rows", "ids"),
    [
        ("Customer No,Order No", ["K1,S1", "K2,S2"], ("S1", "S2")),
        ("id,Order No", ["a,S1", "b,S2"], ("a", "b")),
        ("Customer ID,Ref", ["K1,r", "K1,s", "K2,t"], ("r", "s", "t")),
        ("Customer No,Order No", ["K1,S1", "K2,S1"], ("K1", "K2")),
        ("Customer No,Zone", ["K1,N", "K1,N"], ("K1", "K1/2")),
        ("Order No,Zone", ["S1,N", "S1,N", "S2,N"], ("1", "2", "3")),
    ],
)
def test_the_id_is_a_unique_column_and_the_order_s_comes_first(header, rows, ids):
    text = "\n".join([f"{header},x,y", *(f"{row},{k},1" for k, row in enumerate(rows))])
    assert read(text, depot="0, 0").ids[1:] == ids


def test_customer_numbers_that_name_the_depot_stay_the_ids():
    assert read("Customer ID,Order No,x,y\ndepot,,0,0\nK1,S1,1,1").ids == ("depot", "K1")


def test_an_order_s_total_on_each_line_counts_once():
    text = "Order No,x,y,Item,Total weight\nS1,1,1,a,12\nS1,1,1,b,12\nS2,2,2,a,5"
    assert read(text, depot="0,0").demand.tolist() == [0, 12, 5]
    assert read(text.replace("Total w", "W"), depot="0,0").demand.tolist() == [0, 24, 5]
    assert "is added up" in doubts(text.replace("Total w", "W"), depot="0,0")


def test_a_line_that_cannot_be_read_is_named_by_its_own_row():
    assert "row 5 (id S3): the demand" in refusal(WEEK.replace(",5,,,", ",five,,,"), depot=YARD)


DEPOTS = (
    "id,type,lat,lon,demand,window\nN,depot,47.2,9.5,,6-18\nS,depot,47.1,9.5,,7-19\na,,47.15,9.5,1,"
)


@pytest.mark.parametrize(
    ("depot", "latitude", "opens"), [("S", 47.1, 7), ("47.1, 9.5", 47.1, 7), (YARD, 47.17, 6)]
)
def test_a_given_depot_takes_the_hours_of_its_row(depot, latitude, opens):
    instance = read(DEPOTS, depot=depot)
    assert instance.ids == ("depot", "a")
    assert (instance.coordinates[0, 0], instance.opens_at) == (latitude, opens * 3600)


@pytest.mark.parametrize(
    ("depot", "cause"),
    [("W", '"W" is no id or name'), ("9.5, 470.1", "not on the globe"), (MILL, "Give a map")],
)
def test_a_depot_that_cannot_be_found_is_refused(depot, cause):
    assert cause in refusal(DEPOTS, depot=depot)


KNOWN = {
    "k1": {
        "name": "Cafe",
        "latitude": 47.1,
        "longitude": 9.5,
        "window": "09:00-12:00",
        "service": "7 min",
    },
    "K2": {"name": "Shop", "latitude": 47.2, "longitude": 9.5, "driver": "Van A"},
}


@pytest.mark.parametrize("header", ["Customer no", "Customer", "id"])
def test_known_customers_need_only_their_numbers(header):
    instance = read(f"{header},Qty\nK1,3\nK2,4", depot=YARD, customers=KNOWN, fleet=VANS)
    assert instance.names[1:] == ("Cafe", "Shop")
    assert instance.coordinates[1:, 0].tolist() == [47.1, 47.2]
    assert (instance.service[1], instance.opens_at + instance.due[1]) == (420, 12 * 3600)
    assert list(instance.usual_drivers.values()) == ["Van A"]
    assert "the list of customers filled in the name (2), the place (2)" in notes(instance)


def test_the_file_wins_over_what_is_known_and_a_stranger_is_named():
    text = "Customer no,GPS,Opens,Closes,Service (s)\nK1,47.3 9.5,,11:00,\nK2,,,,30"
    instance = read(text, depot=YARD, customers=KNOWN)
    assert instance.coordinates[1:, 0].tolist() == [47.3, 47.2]
    assert (instance.ready[1], instance.service.tolist()) == (0, [0, 420, 30])
    stranger = refusal("Customer no,Qty\nK1,3\nK9,4", depot=YARD, customers=KNOWN)
    assert re.search('row 3 .* no place for "K9"', stranger)


def with_column(header, first, second):
    return f"id,lat,lon,demand,{header}\ndepot,47,9,,\na,47.1,9,1,{first}\nb,47.2,9,2,{second}"


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Anlieferung", "08:00", "9:30"),
        ("Zeit", "8-12", "13-17"),
        ("Promised", "2027-01-11 10:00", "2027-01-11 12:00"),
        ("When", "morning", "afternoon"),
        ("Kisten", "4", "12"),
        ("Extra", "2 pallets", "1 pallet"),
        ("Vehicle", "Van A", "Van B"),
        ("Usual driver", "Ana", "Bob"),
        ("Collect at", "12 Mill Lane", "Hauptstrasse 4"),
        ("Opens", "08:00", "09:00"),
        ("Status", "open", "Delivered"),
    ],
)
def test_an_unused_column_is_judged_by_its_contents(header, first, second):
    assert f'"{header}"' in doubts(with_column(header, first, second))


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("Price", "4.50", "12.00"),
        ("Created at", "2027-01-11 10:00", "2027-01-10 12:00"),
        ("Zone", "4", "1"),
        ("Email", "a@a.example", "b@a.example"),
        ("Product", "Veg box 2", "Jar"),
    ],
)
def test_a_column_that_is_no_concern_of_a_plan_is_only_a_note(header, first, second):
    assert doubts(with_column(header, first, second)) == ""


def test_a_column_of_the_fleet_s_names_is_a_warning():
    assert '"Tour" is not used, and' in notes(read(with_column("Tour", "Ana", "Bob"), fleet=VANS))


@pytest.mark.parametrize(
    "rows", ["A,47.1,9.5\nB,47.2,9.5", 'A,"1 Mill Lane, Leeds"\nB,"2 Hill Road, Ely"']
)
def test_a_missing_header_row_is_named(rows):
    assert "no header row" in refusal(rows)


def test_a_pickup_may_be_a_yes():
    instance = read(with_column("Pickup", "FALSE", "TRUE"))
    assert (instance.demand.tolist(), instance.pickup.tolist()) == ([0, 1, 0], [0, 0, 2])


def test_vehicles_understand_the_headers_of_orders():
    fleet = (
        "ID,LAT,LNG,End lat,End lng,Cages,TW_START,TW_END,AMOUNT\nvan,47.5,9,47.6,9,4,8:00,12:00,3"
    )
    instance = read(with_column("Zone", "", "").replace("demand", "Cages"), fleet=fleet)
    (van,) = instance.vehicles
    assert (van.count, van.capacity, van.shift[1] - van.shift[0]) == (3, (4,), 4 * 3600)
    assert [instance.coordinates[instance.row(at), 0] for at in (van.start, van.end)] == [
        47.5,
        47.6,
    ]


def test_a_matrix_of_customers_serves_every_day_s_orders():
    matrix = document("km,depot,K1,K2\ndepot,0,9,4\nK1,9,0,13\nK2,4,13,0", "km.csv")
    instance = read(WEEK, depot=YARD, day="tue", choice=TravelChoice(distances=matrix))
    assert instance.distance[1].tolist() == [9, 0, 0, 13]


def test_an_order_split_between_two_places_leaves_the_lines_of_the_others_joined():
    text = "Order No,x,y,Qty\nS1,1,1,1\nS1,,,2\nS2,2,2,4\nS2,3,3,5\nS3,4,4,6"
    instance = read(text, depot="0, 0")
    assert instance.ids[1:] == ("S1", "S2", "S2/2", "S3")
    assert instance.demand[1:].tolist() == [3, 4, 5, 6]


def test_ship_to_may_be_a_name_and_ship_via_is_no_street():
    text = f'Ship To,Ship Via,Address\n{ANA},Own van,"{MILL}"\n{BEN},Own van,"{HILL}"'
    assert [order[1:3] for order in orders_in(text)] == [(ANA, MILL), (BEN, HILL)]


def test_a_vehicle_s_number_is_no_count_and_its_cap_no_postcode():
    (van,) = read(with_column("Zone", "", ""), fleet="Name,Number,Cap\nVan,17,40").vehicles
    assert (van.count, van.capacity) == (1, (40,))


def test_numbered_loads_are_in_their_order_and_numbers_lose_a_spreadsheet_s_point():
    text = "Customer no,x,y,Load #2,Load #1,Assigned to\n17.0,1,1,2,1,2.0"
    instance = read(text, depot="0, 0", fleet="Name\n001\n002")
    assert instance.demand[1].tolist() == [1, 2]
    assert [*instance.customer_numbers.values(), *instance.locks.values()] == ["17", "002"]


def test_the_total_of_one_vehicle_is_no_second_one():
    fleet = "Name,Lat,Lng,Capacity\nVan,47.5,9,40\nTotal,47.5,9,40"
    assert len(read(with_column("Zone", "", ""), fleet=fleet).vehicles) == 1


@pytest.mark.parametrize(
    ("header", "cell"), [("Setup", "table 2"), ("Open to", "all"), ("Bags", "2 big")]
)
def test_a_header_with_another_meaning_does_not_refuse_the_file(header, cell):
    text = f"Invoice no,Name,x,y,{header}\n,Depot,0,0,\nI1,Bar,1,1,{cell}"
    assert read(text).ids == ("depot", "1")


def test_the_recipient_s_name_and_phone_come_before_the_buyer_s():
    text = "Customer,Phone,Ship to name,Shipping phone,x,y\nAl,1,Ana,2,1,1\nBo,3,,,2,2"
    instance = read(text, depot="0, 0")
    assert instance.names[1:] == ("Ana", "Bo")
    assert [instance.details[stop]["phone"] for stop in "12"] == ["2", "3"]


def test_a_pickup_s_yes_counts_beside_a_column_of_types():
    instance = read("Type,Pickup,Qty,x,y\ndepot,,,0,0\nshop,yes,2,1,1\nshop,no,3,2,2")
    assert instance.pickup.tolist() == [0, 2, 0]


def test_a_default_time_is_for_the_stops_without_one_of_their_own():
    text = "id,x,y,Service,Setup\ndepot,0,0,,\na,1,0,3,\nb,2,0,,\nc,3,0,,2\nd,4,0,0,\n"
    instance = read(text, default_service=300)
    assert instance.service.tolist() == [0, 180, 300, 0, 0]
    assert "row 4 (id b): no time at the stop is given, so it takes 5 min" in notes(instance)
    shipments = "id,Pickup x,Pickup y,x,y\na,1,0,2,0\n"
    assert read(shipments, depot="0, 0", default_service=60).service.tolist() == [0, 60, 60]
    for wrong in (-1, float("nan"), "5", 1e9):
        with pytest.raises(vrpce.InputError, match="default time at a stop"):
            vrpce.load([{"x": 0, "y": 0}, {"x": 1, "y": 1}], default_service=wrong)
