"""Tables with days of the week, read as a week and as one of their days."""

from datetime import date, datetime

import pytest

import vrpce
from tests.readers.samples import SOLOMON, document, notes, read, refusal, xlsx
from vrpce import InputError
from vrpce._cli import main
from vrpce._model.instance import roster, windows_of
from vrpce._model.obstacles import obstacles
from vrpce._model.week import sets_of_days, sets_text
from vrpce._paths import DATA
from vrpce._readers.customer_list import cells_for_blanks
from vrpce._readers.example_generator import generate_week
from vrpce._readers.tables.customer_table import entries_in_file
from vrpce._readers.tables.template import week_workbook
from vrpce._readers.tables.week.choices import likely_choice
from vrpce._storage.customers import Customer

ANY = "Mon / Tue / Wed / Thu / Fri"
VANS = "Name,Days,Hours a week,Has\nVan,Mon-Fri,38,\nTruck,Tue+Thu,,fridge\n"


def orders(headers, *rows, depot=""):
    """The orders A, B, C and so on, on the rows from 3, with these further cells."""
    depot = depot or "," * headers.count(",")
    lines = [f"{chr(65 + k)},{k + 1},2,5,{row}" for k, row in enumerate(rows)]
    return "\n".join([f"id,x,y,demand,{headers}", f"depot,0,0,0,{depot}", *lines]) + "\n"


def week(content, *name, **options):
    return read(content, *name, week=True, **options)


def days(instance):
    return [sets_text(sets_of_days(instance, row)) for row in range(1, len(instance.ids))]


def hours(instance, stop, day=""):
    spans = windows_of(instance, instance.row(stop), day)
    return [tuple((time + instance.opens_at) / 3600 for time in span) for span in spans]


@pytest.mark.parametrize(
    ("cell", "meant"),
    [
        ("Mon+Thu / Tue+Fri", "Mon+Thu / Tue+Fri"),
        ("Mon+Thu, Tue+Fri", "Mon+Thu / Tue+Fri"),
        ("Mon/Thu or Tue/Fri", "Mon+Thu / Tue+Fri"),
        ("Mon, Thu or Tue, Fri", "Mon+Thu / Tue+Fri"),
        ("Thu, Mon", "Mon+Thu"),
        ("Mon Thu", "Mon+Thu"),
        ("MONDAYS AND THURSDAYS", "Mon+Thu"),
        ("every Monday & Thurs.", "Mon+Thu"),
        ("Mon, Wed & Fri", "Mon+Wed+Fri"),
        ("MWF", "Mon+Wed+Fri"),
        ("T/Th", "Tue / Thu"),
        ("L-X", "Mon+Tue+Wed"),
        ("lunes y miércoles", "Mon+Wed"),
        ("de lunes a miércoles", "Mon+Tue+Wed"),
        ("Mo., Do.", "Mon+Thu"),
        ("Montag oder Dienstag", "Mon / Tue"),
        ("Mon, Tue or Wed", "Mon / Tue / Wed"),
        ("either Mon or Tue", "Mon / Tue"),
        ("any of Mon-Wed", "Mon / Tue / Wed"),
        ("any weekday", ANY),
        ("any", ANY),
        ("daily", "Mon+Tue+Wed+Thu+Fri"),
        ("daily except Wed", "Mon+Tue+Thu+Fri"),
        ("Mon-Fri (not Wed)", "Mon+Tue+Thu+Fri"),
        ("not Wed", "Mon / Tue / Thu / Fri"),
        ("3x a week", "Mon+Wed+Fri"),
    ],
)
def test_days_as_people_write_them(cell, meant):
    assert days(week(orders("Days", f'"{cell}"'))) == [meant]


def test_visits_are_spread_over_the_week_or_over_their_days():
    rows = (",1", ",twice", ",3.0", ",daily", "Mon-Wed,2", "Tue/Thu,2", "Mon+Thu / Tue+Fri,2")
    found = week(orders("Days,Visits per week", *rows))
    twice, daily = "Mon+Thu / Mon+Fri / Tue+Fri", "Mon+Tue+Wed+Thu+Fri"
    assert days(found)[:4] == [ANY, twice, "Mon+Wed+Fri", daily]
    assert days(found)[4:] == ["Mon+Wed", "Tue+Thu", "Mon+Thu / Tue+Fri"]
    assert "is read as" not in notes(found)


def test_spellings_with_two_meanings_get_a_warning_unless_the_header_decides():
    found = notes(week(orders("Days", "Mon-Wed", "Mon/Wed", "Mon / Wed", "Mon+Wed")))
    assert 'row 3 (id A): "Mon-Wed" is read as a visit on each' in found
    assert 'row 4 (id B): "Mon/Wed" is read as one visit' in found
    assert days(week(orders("Possible days", "Mon-Wed"))) == ["Mon / Tue / Wed"]


def test_a_column_for_each_weekday():
    table = orders("Mon,Tue,Wed,Thu,Fri", "x,,,X,", "no,yes,no,no,no", ",,,,")
    assert days(week(table)) == ["Mon+Thu", "Tue", ANY]
    assert "row 4 (id B)" in refusal(table.replace("no,yes", "maybe,yes"), week=True)
    vans = "Name,Mon,Tue,Thu\nVan,1,1,0\nTruck,0,0,1\n"
    assert [v.days for v in week(table, fleet=vans).vehicles] == [("Mon", "Tue"), ("Thu",)]


def test_a_date_is_kept_until_days_free_it():
    rows = ("12/01/2027,", "13/01/2027,any", "13/01/2027,Mon or Fri", "13/01/2027,Mon+Thu", "Fri,")
    found = week(orders("Delivery date,Days", *rows))
    assert days(found) == ["Tue", ANY, "Mon / Fri", "Mon / Thu", "Fri"]
    assert found.week_start == "2027-01-11"
    assert "row 6 (id D): an order with a date is delivered once" in notes(found)


def test_the_day_on_which_an_order_was_placed_binds_nothing():
    found = week(orders("Order date", "2027-01-04", "2027-01-12"))
    assert days(found) == [ANY, ANY] and "no order has a date or days" in notes(found)
    placed = orders("Order date,Days", "2027-01-04,Tue", "2027-01-12,Wed")
    assert read(placed, day="Tue").ids == ("depot", "A")


def test_several_days_may_stand_in_the_column_of_dates():
    assert days(week(orders("Delivery day", "Tue", "Mon+Thu"))) == ["Tue", "Mon+Thu"]


def test_one_week_of_several_is_chosen_by_any_of_its_dates():
    table = orders("Date", "2027-01-12", "2027-01-17", "2027-01-18", "", depot="2027-01-04")
    assert "2 weeks, which begin on 2027-01-11 (2), 2027-01-18 (1)" in refusal(table, week=True)
    first, second = (week(table, day=day) for day in ("2027-01-14", "24/01/2027"))
    assert (first.ids, first.week[-2:]) == (("depot", "A", "B", "D"), ("Fri", "Sun"))
    assert (second.ids, second.week_start) == (("depot", "C", "D"), "2027-01-18")
    assert "no order for the week of" in refusal(table, week=True, day="2027-02-01")
    assert '"soon" is no date' in refusal(table, week=True, day="soon")


def test_a_date_that_may_be_swapped_is_said_and_the_day_decides():
    table = orders("Date", "03/02/2027")
    assert '"03/02/2027" is read as 2027-02-03' in notes(week(table))
    assert days(week(table, day="2027-03-01")) == ["Tue"]


def test_dates_in_windows_give_the_days_and_leave_times_of_day():
    rows = (
        "2027-01-12 09:00,2027-01-12 11:00",
        "2027-01-13 14:00,2027-01-15 10:00",
        "2027-01-14 22:00,2027-01-15 01:00",
        "2027-01-15 08:00,9999-12-31 00:00",
    )
    found = week(orders("ready,due", *rows, depot="06:00,27:00"))
    assert days(found) == ["Tue", "Wed / Thu / Fri", "Thu", "Fri / Sat / Sun"]
    assert (hours(found, "A"), hours(found, "C")) == ([(9, 11)], [(22, 25)])
    assert hours(found, "B", "Wed")[0][0] == 14 and hours(found, "B", "Fri") == [(6, 10)]
    slip = orders("ready,due", "2027-01-12 09:00,soon", "2027-01-12 09:00,10:00")
    assert 'row 3 (id A): the closing time "soon"' in refusal(slip, week=True)


@pytest.mark.parametrize("day", ["9 Mar 2027", "March 9, 2027", "09-Mar-27"])
def test_a_window_s_date_may_name_its_month(day):
    found = week(orders("Window", f'"{day} 09:00-11:00"'))
    assert (days(found), found.week_start, hours(found, "A")) == (["Tue"], "2027-03-08", [(9, 11)])


def test_a_workbook_with_typed_dates_and_numbers():
    rows = [["id", "x", "y", "Date", "Visits a week"], ["depot", 0, 0]]
    rows += [["A", 1, 1, datetime(2027, 1, 13)], ["B", 2, 2, None, 3]]
    assert days(week(xlsx(rows), "week.xlsx")) == ["Wed", "Mon+Wed+Fri"]


def test_an_id_may_come_again_on_another_day():
    table = "id,x,y,Day\ndepot,0,0,\nK1,1,1,Mon\nK1,1,1,Thu\nK2,2,2,Thu\n"
    found = week(table)
    assert found.ids == ("depot", "K1 Mon", "K1 Thu", "K2")
    assert found.customer_numbers == {"K1 Mon": "K1", "K1 Thu": "K1"}


@pytest.mark.parametrize(
    "cell",
    [
        "Mon-Tue 8-12; Thu 9:00-10:00, 14:00-15:00; Fri 8-12",
        "8:00-12:00; closed Wed; Thu 9:00-10:00 and 14:00-15:00; weekends closed",
        "Mo-Fr 08:00-12:00; We off; Th 09:00-10:00,14:00-15:00",
        "8-12 (Mon, Tue, Fri), 9:00-10:00 & 14:00-15:00 (Thu)",
    ],
)
def test_opening_hours_hold_on_their_days(cell):
    found = week(orders("Opening hours", f'"{cell}"', "9:00-11:00", depot="6:00-18:00"))
    assert days(found) == ["Mon / Tue / Thu / Fri", ANY]
    assert hours(found, "A", "Mon") == [(8, 12)]
    assert hours(found, "A", "Thu") == [(9, 10), (14, 15)]
    assert hours(found, "B", "Thu") == [(9, 11)]


def test_opening_hours_in_a_column_for_each_day():
    whole = week(orders("Mon,Tue,Wed,Thu,Fri", "8:00-12:00,closed,,8:00-12:00,9:00-10:00"))
    assert days(whole) == ["Mon / Thu / Fri"] and hours(whole, "A", "Fri") == [(9, 10)]
    one = week(orders("ready,due,Fri open,Fri close", "8:00,12:00,9:00,10:00"))
    assert [hours(one, "A", day) for day in ("Thu", "Fri")] == [[(8, 12)], [(9, 10)]]


def test_the_list_of_customers_keeps_hours_by_weekday():
    entries, _ = entries_in_file(document("Customer no,Hours\nK1,Mon 8:00-9:00; Tue 10:00-11:00\n"))
    known = cells_for_blanks([Customer(**entries["k1"])])
    table = orders("Customer no", "K1")
    assert days(week(table, customers=known)) == ["Mon / Tue"]
    assert hours(read(table, customers=known, day="Tue"), "A") == [(10, 11)]


def test_the_week_has_the_days_that_are_worked():
    unsaid = week(orders("Days", "any", "Sat"))
    assert unsaid.week[-2:] == ("Fri", "Sat") and days(unsaid) == [ANY, "Sat"]
    assert "row 4 (id B): for this, the vehicles are taken to work on Sat too" in notes(unsaid)
    assert days(week(orders("Visits a week", "6"))) == ["Mon+Tue+Wed+Thu+Fri+Sat"]
    found = week(orders("Days,Needs", "Mon,", ",fridge", "Fri or Sat,"), fleet=VANS)
    assert [(v.days, v.max_week_hours) for v in found.vehicles] == [
        ((), 38 * 3600),
        (("Tue", "Thu"), float("inf")),
    ]
    assert days(found) == ["Mon", "Tue / Thu", "Fri"]
    assert "row 5 (id C): no vehicle works on Sat, so it has its other days" in notes(found)
    assert week(orders("Hours", "", depot="Tue-Sat 6:00-18:00")).week[::4] == ("Tue", "Sat")


def test_vehicles_that_are_counted_or_given_in_python():
    table = orders("Visits a week", "2", "1", "1")
    counted = week(table, vehicles=2, capacity=7)
    assert len(roster(counted)) == 10 and {v.capacity for v in roster(counted)} == {(7,)}
    given = week(table, vehicles=[vrpce.Vehicle(days=("Tue", "Sat"))])
    assert given.week == ("Tue", "Sat") and days(given)[0] == "Tue+Sat"
    assert 'lower their "Count"' in refusal(table, week=True, fleet=VANS, vehicles=1)


def test_both_stops_of_a_shipment_have_its_days():
    rows = ("P,pickup,Tue or Wed", "P,delivery,", "Q,pickup,Mon or Thu", "Q,delivery,Thu")
    table = orders("Pair,Type,Days", *rows)
    assert days(week(table)) == ["Tue / Wed", "Tue / Wed", "Thu", "Thu"]
    apart = refusal(table.replace("Mon or Thu", "Mon"), week=True)
    assert "rows 5, 6: a pickup and its delivery are on the same day" in apart


@pytest.mark.parametrize(
    ("cells", "cause"),
    [
        ("Sun,,,,,", "it is due on Sun, but no vehicle works on Sun"),
        ("Mon+Sat,,,,,", "no vehicle works on Sat"),
        (",,2027-01-16,,,", "no vehicle works on Sat"),
        ("Mon,,,,fridge,", "no vehicle with fridge works on Mon"),
        ("Mon,,,,,Truck", "Truck does not work on Mon"),
        ("Wed,,,closed Wed,,", "it is closed on Wed"),
        ("Mon+Thu,3,,,,", "more visits than days: 3 visits a week, on 2 days (Mon+Thu)"),
        (",6,,,,", "more visits than days: 6 visits a week, on 5 days"),
        (",8,,,,", "more visits than a week has days"),
        (",0,,,,", "is 0"),
        (",1.5,,,,", '"1.5" is no whole number'),
        (",-2,,,,", '"-2" is no whole number'),
        (",fortnightly,,,,", '"fortnightly" is no whole number'),
        ("Funday,,,,,", '"Funday" is not known'),
        ("Mon + + / ?,,,,,", "is not known"),
        ("2,,,,,", "has no day's name"),
        (",,2027-02-30,,,", 'the date "2027-02-30" is not known'),
        (",,,Mon 8-12; Tue soon,,", '"soon" lacks a clear start and end'),
        (",,,Mon 8-12; Tue,,", "does not say which hours are for which days"),
    ],
)
def test_what_cannot_be_is_refused_with_its_row(cells, cause):
    table = orders("Days,Visits a week,Date,Hours,Needs,Assigned to", "Tue,1,,8-12,,", cells)
    problems = [p for p in refusal(table, week=True, fleet=VANS).splitlines() if p[:5] != "Note:"]
    assert len(problems) == 1
    assert problems[0].startswith("stops.csv, row 4 (id B): ") and cause in problems[0]


@pytest.mark.parametrize(
    ("cells", "cause"),
    [("Mon-Fry,38", '"Mon-Fry" is not known'), ("Mon,0", "is 0"), ("Mon,lots", '"lots"')],
)
def test_a_vehicle_s_bad_cell_is_refused_with_its_row(cells, cause):
    vans = f"Name,Days,Hours per week\nVan,Mon,38\nTruck,{cells}\n"
    said = refusal(orders("Days", "Mon"), week=True, fleet=vans)
    assert said.startswith("fleet.csv, row 3 (Truck): ") and cause in said


def test_visits_a_month_are_not_taken_for_a_week_s():
    assert "not count the visits of one week" in refusal(orders("Visits per month", "4"), week=True)


def test_one_day_has_its_own_orders_hours_and_vehicles():
    rows = ("Mon+Thu,", "Tue,", "Mon or Tue,", ",Tue 9:00-10:00", "Mon,8:00-9:00; Mon 10:00-11:00")
    table = orders("Days,Hours", *rows)
    monday = read(table, day="Monday", fleet=VANS)
    assert monday.ids == ("depot", "A", "C", "E") and hours(monday, "E") == [(10, 11)]
    assert not monday.week and [(v.name, v.days) for v in monday.vehicles] == [("Van", ())]
    assert "row 5 (id C): this has a choice of days" in notes(monday)
    assert "row 6 (id D): it is closed on Monday, so it is left out" in notes(monday)
    assert len(read(table, day="2027-01-12", fleet=VANS).vehicles) == 2
    assert "no vehicle works on Sunday" in refusal(orders("Notes", ""), day="Sun", fleet=VANS)
    assert "no order for" in refusal(orders("Days", "Tue"), day="Wed")
    whole = read(table, fleet=VANS)
    assert whole.customers == 5 and "the orders' days are not used" in notes(whole)


def test_a_driver_s_day_off_is_no_stranger_and_a_closing_day_moves_the_visits():
    table = orders("Driver,Visits a week,Hours", "Truck,1,", ",2,closed Mon")
    monday, thursday = (read(table, day=day, fleet=VANS) for day in ("Mon", "Thu"))
    assert "does not work on this day" in notes(monday) and "not in the fleet" not in notes(monday)
    assert monday.ids == thursday.ids == ("depot", "A")  # B has Tue+Fri
    assert thursday.usual_drivers == {"A": "Truck"}


def test_a_date_decides_for_one_day_whatever_else_its_row_says():
    table = orders("Date,Days", "2027-01-12,30", "2027-01-13,Tue", ",Tue+Thu")
    assert read(table, day="Tue").ids == ("depot", "A", "C")
    assert read(table, day="2027-01-14").ids == ("depot", "C")


def test_rush_hours_hold_on_their_days():
    stops = [{"id": "depot", "x": 0, "y": 0, "hours": "6:00-18:00"}, {"id": "A", "x": 1, "y": 1}]
    rush = [
        {"from": "7:00", "to": "8:00", "factor": 2, "days": "Mon-Thu"},
        {"from": "7:00", "to": "9:00", "factor": 1.5, "days": "Fri"},
        {"from": "16:00", "to": "17:00", "factor": 1.2, "days": ""},
    ]
    found = vrpce.load(stops, week=True, rush_hours=rush).rush_hours
    assert {(hour.start / 3600, hour.factor, hour.days) for hour in found} == {
        (1, 2, ("Mon", "Tue", "Wed", "Thu")),
        (1, 1.5, ("Fri",)),
        (10, 1.2, ()),
    }


def test_what_is_about_one_day_is_refused_for_a_week(tmp_path, capsys):
    (tmp_path / "tiny.txt").write_text(SOLOMON)
    with pytest.raises(InputError, match="the option week is only for a table"):
        vrpce.load(tmp_path / "tiny.txt", week=True)
    with pytest.raises(InputError, match="compared with one day"):
        vrpce.load("example-week", week=True, current=[{"Driver": "Van A", "Order no": "1"}])
    with pytest.raises(InputError, match="example-day is one day"):
        vrpce.load("example-day", week=True)
    with pytest.raises(InputError, match="example-week is a week"):
        vrpce.load("example-week", day="Tue")
    assert main(["solve", "example-week", "--baseline", "earlier.json"]) != 0
    assert "--baseline plans one day again" in capsys.readouterr().err


def test_today_s_routes_are_refused_with_each_row_that_names_a_stranger():
    driven = [("Van 1", "nobody"), ("Bus", "2")]
    rows = [{"Driver": who, "Stop no": 1, "Order no": order} for who, order in driven]
    with pytest.raises(InputError) as caught:
        vrpce.load("example-day", current=rows)
    unknown_order, unknown_vehicle = str(caught.value).splitlines()
    assert "row 1" in unknown_order and 'has no order "nobody"' in unknown_order
    assert "row 2" in unknown_vehicle and 'has no vehicle "Bus"' in unknown_vehicle


def test_check_shows_the_days(tmp_path, capsys):
    (tmp_path / "week.csv").write_text(orders("Days,Hours", "Mon+Thu,8-12; Thu 9-11", ","))
    assert main(["check", str(tmp_path / "week.csv"), "--week", "--vehicles", "1"]) == 0
    shown = capsys.readouterr().out
    assert "Mon+Thu  Mon 08:00–12:00; Thu 09:00–11:00" in shown
    assert "The demand is 15 in all. The week has 3 visits." in shown


def test_the_example_week_and_its_template():
    assert (DATA / "examples" / "example-week.csv").read_text(encoding="utf-8") == generate_week()
    example = vrpce.load("example-week", max_late=0)
    assert len(example.usual_drivers) == example.customers and not obstacles(example)
    assert "Mon+Thu / Tue+Fri" in days(example) and example.windows_by_day
    assert days(week(week_workbook(), "week.xlsx")) == days(example)[:12]


def test_the_page_starts_on_what_was_planned_last_time():
    weeks, today = ["week 2027-01-11", "week 2027-01-18"], date(2027, 1, 12)
    dated = ["2027-01-12", "2027-01-19", *weeks, ""]
    assert likely_choice(dated, None, today) == "2027-01-12"
    assert likely_choice(dated, "week 2027-01-04", today) == weeks[0]
    assert likely_choice(dated, weeks[0], today) == weeks[1]
    assert likely_choice(["2027-01-12", weeks[0]], "", today) == "2027-01-12"
    standing = ["week", "Monday", "Tuesday", ""]
    assert [likely_choice(standing, last, today) for last in (None, "Monday")] == [
        "week",
        "Tuesday",
    ]


@pytest.mark.parametrize("header", ["Works", "Works on", "Working days"])
def test_a_vehicles_days_under_other_headers(header):
    assert week(orders("Days", "any"), fleet=f"Name,{header}\nVan,Tue+Thu\n").week == ("Tue", "Thu")


def test_a_week_on_a_plane_has_unrounded_distances(tmp_path):
    path = tmp_path / "orders.csv"
    path.write_text("id,type,x,y,days\n0,depot,0,0,\n1,delivery,1,1,Mon+Wed\n")
    assert vrpce.load(path, week=True).distance[0, 1] == pytest.approx(2**0.5, abs=1e-12)
