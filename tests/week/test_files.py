"""What a week is exported as, and how a terminal shows it."""

import csv
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import vrpce
from tests.weeks import planned_week, small_week
from vrpce._cli import main
from vrpce._views.tables.terminal import fleet_lines, front_lines


@pytest.fixture(autouse=True)
def saved_week(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    vrpce.write_result(planned_week(), "week.json")


def export(flags):
    return main(["export", "week.json", "--plan", "2", *flags.split()])


def columns(name, *wanted):
    rows = csv.DictReader(Path(name).read_text(encoding="utf-8-sig").splitlines())
    return [tuple(row[column] for column in wanted) for row in rows]


def test_the_stops_have_their_day_and_that_days_window():
    assert export("--out stops.csv") == 0
    stops = columns("stops.csv", "day", "date", "vehicle", "id", "ready", "start")
    assert [stop[0] + stop[3] for stop in stops] == ["Mona", "Monc", "Mond", "Tueb", "Weda"]
    assert stops[3] == ("Tue", "2099-01-06", "Ann", "b", "08:00:00", "08:30:00")
    assert stops[4] == ("Wed", "2099-01-07", "Ann", "a", "10:00:00", "10:00:00")


def test_the_visit_days_have_a_row_a_customer():
    vrpce.write_result(planned_week(customer_numbers={"b": "K7", "d": "k7"}), "week.json")
    assert export("--visit-days --out days.csv") == 0
    assert columns("days.csv", "customer", "name", "orders", "days", "Mon", "Tue", "Wed") == [
        ("a", "Inn", "a", "Mon+Wed", "Ben", "", "Ann"),
        ("K7", "'=Bakery", "b, d", "Mon+Tue", "Ben", "Ann", ""),
        ("c", "<b>Cafe", "c", "Mon", "Ben", "", ""),
    ]


def test_the_workbook_has_the_week_the_visit_days_and_the_stops():
    assert export("--out week.xlsx") == 0
    book = openpyxl.load_workbook("week.xlsx")
    assert book.sheetnames == ["Week", "Visit days", "Stops"]
    week, visits, stops = (list(sheet.iter_rows(min_row=6, values_only=True)) for sheet in book)
    assert week[1] == ("Ben", 3, pytest.approx(110 / 60), 80, *[None] * 6, *week[1][1:4])
    assert (week[2][0], week[2][-3], week[2][-1]) == ("Total", 5, 140)
    assert (
        visits[1][1:5] == ("=Bakery", None, "b", "Tue")
        and book["Visit days"]["B7"].data_type == "s"
    )
    assert [row[:4] for row in stops if row[3]][-1] == ("Wed 7 Jan", "Ann", 1, "a")


def test_no_file_loses_an_order_that_is_left_out():
    week = small_week(allow_unserved=True, unplaced={"e": {"name": "Hut"}})
    plan = vrpce.evaluate(week, [["a", "d"], ["a"]], ["Ann"] * 2, ["Mon", "Wed"])
    result = replace(planned_week(), instance=week, plans=(plan,))
    for name in ("stops.csv", "week.xlsx", "week.html", "week.zip"):
        vrpce.export(result, name)
    vrpce.export(result, "days.csv", visit_days=True)
    lost = [row[:2] for row in columns("stops.csv", "day", "id", "kind") if row[2] == "left out"]
    assert lost == [("Tue", "b"), ("", "c"), ("", "e")]
    assert columns("days.csv", "left_out") == [("",), ("b on Tue",), ("c",), ("",), ("e",)]
    sheet = openpyxl.load_workbook("week.xlsx")["Left out"]
    assert [cell.value for cell in sheet["B"][5:]] == ["b", "c", "e"]


def test_the_report_and_the_drivers_pages():
    assert export("--out week.html") == export("--out week.zip") == 0
    report = Path("week.html").read_text(encoding="utf-8")
    assert "3 stops<br>1.8 h<br>80 km" in report and "day off" in report and "<b>Cafe" not in report
    pages = ["1 Mon 5 Jan/Ben.html", "2 Tue 6 Jan/Ann.html", "3 Wed 7 Jan/Ann.html"]
    assert zipfile.ZipFile("week.zip").namelist() == pages


@pytest.mark.parametrize(
    "flags",
    [
        *(f"--out day.{extension}" for extension in ("json", "gpx", "geojson", "sol")),
        "--out day.json --problem",
        "--out day.html --vehicle Ben",
    ],
)
def test_a_format_for_one_day_takes_a_day(flags, capsys):
    vans = (vrpce.Vehicle(name="Ann"), vrpce.Vehicle(name="Ben"))  # VROOM has no limit on hours
    vrpce.write_result(planned_week(vehicles=vans, rush_hours=()), "week.json")
    assert export(flags) == 2 and "is for one day. Open one" in capsys.readouterr().err
    assert export(f"{flags} --day Mon") == 0
    assert Path(flags.split()[1]).stat().st_size


def test_a_day_is_written_as_a_result_of_its_own():
    assert export("--day Mon --as-result --out monday.json") == 0
    (plan,) = json.loads(Path("monday.json").read_text())["solutions"]
    assert (plan["routes"], plan["vehicles"], "days" in plan) == ([["a", "c", "d"]], ["Ben"], False)
    assert main(["export", "monday.json", "--visit-days", "--out", "days.csv"]) == 2


def test_a_day_is_planned_again_from_its_own_file(capsys):
    assert export("--day Mon --as-result --out monday.json") == 0
    again = "solve monday.json --broken Ben --loops 1 --out again.json --baseline"
    assert main([*again.split(), "week.json"]) == 2 and "--as-result" in capsys.readouterr().err
    assert main([*again.split(), "monday.json"]) == 0
    plan = vrpce.read_result("again.json").recommended
    assert (plan.vehicles, sorted(plan.routes[0])) == (["Ann"], ["a", "c", "d"])


@pytest.mark.parametrize(
    ("command", "said"), [("replay", "late"), ("costs", "Dairy"), ("quote b", "08:00")]
)
def test_a_command_for_one_day_takes_a_day(command, said, capsys):
    name, *rest = command.split()
    assert main([name, "week.json", *rest]) == 2 and "--day" in capsys.readouterr().err
    assert main([name, "week.json", *rest, "--day", "Tue"]) == 0
    assert said in capsys.readouterr().out


def test_the_terminal_shows_vehicles_by_days():
    result = planned_week()
    assert "Routes  Distance  Busiest driver's week" in next(front_lines(result))
    said, *table = fleet_lines(result)
    assert said == "\nPlan 1 has 3 routes for 1 vehicle. A route is one vehicle's day."
    assert table[:4] == [
        "Vehicle  Mon 5 Jan  Tue 6 Jan  Wed 7 Jan     Week",
        "Ann         1 stop    3 stops     1 stop  5 stops",
        "             0.5 h      2.5 h      0.5 h    3.5 h",
        "             20 km      80 km      20 km   120 km",
    ]


def test_a_week_is_exported_as_solve_showed_it(capsys):
    """That is the recommended plan. Here the balanced one is the other."""
    ann, ben = small_week().vehicles
    result = planned_week(vehicles=(ann, replace(ben, fixed_cost=0)))
    assert result.knee != result.recommended
    vrpce.write_result(result, "week.json")
    vrpce.export(result, "named.csv", "recommended", visit_days=True)
    assert main(["export", "week.json", "--visit-days", "--out", "default.csv"]) == 0
    assert Path("default.csv").read_bytes() == Path("named.csv").read_bytes()
    assert "balanced" not in capsys.readouterr().err
