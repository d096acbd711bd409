import json
import random
from datetime import time
from pathlib import Path

import pytest

import vrpce
from tests.readers.samples import SOLOMON, xlsx
from tests.readers.test_mutations import mutate
from tests.readers.test_vroom import line
from vrpce._cli import main
from vrpce._files import Document
from vrpce._model.plan import schedules
from vrpce._model.rush_table import USUAL_TOWN, RushSpan
from vrpce._readers.draft import Findings
from vrpce._readers.tables.cells.weekdays import parse_weekdays, weekdays_text
from vrpce._readers.tables.sheets.book import read_rush_sheet
from vrpce._readers.tables.travel.rush_sheet import read_rush_table, rush_hours_csv
from vrpce._storage.rush_hours import KeptRushHours, keep_rush_hours, read_rush_hours
from vrpce._views.words.notation import data_note

HOUR = 3600
LEG = "id,x,y,window\ndepot,0,0,7:00-18:00\na,60,0,\n"
MORNING = "from,to,factor\n07:30,09:00,1.5\n"
WEEK = "from,to,factor,days\n07:30,09:00,1.5,Mon-Fri\n10:00,12:00,2,Sat\n"


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(rush=MORNING, orders=LEG, **options):
        (tmp_path / "rush.csv").write_text(rush)
        (tmp_path / "day.txt").write_text(orders)
        return vrpce.load("day.txt", **{"rush_hours": "rush.csv"} | options)

    return load


def hours(instance):
    """By the clock, where the next day goes on from 24."""
    opens = instance.opens_at or 0
    return [
        ((opens + r.start) / HOUR, (opens + r.end) / HOUR, r.factor) for r in instance.rush_hours
    ]


def spans(data):
    said, data = Findings(), data.encode() if isinstance(data, str) else data
    table = read_rush_table(read_rush_sheet(Document("rush.csv", data)), "", said)
    said.refuse_problems()
    return table.spans


def test_a_leg_slows_down_as_the_rush_hour_begins(load):
    instance = load(departure="opening")
    (route,) = schedules(instance, vrpce.evaluate(instance, [["a"]]))
    assert route.visits[0].arrival == 1.25 * HOUR
    assert "(rush.csv): driving takes 1.5 times as long from 07:30 to 09:00." in data_note(instance)


@pytest.mark.parametrize(
    "text",
    [
        "Desde;Hasta;Factor\n16h30;18h;1,250\n",
        "Traffic in town\n\nStart\tEnd\tMultiplier\n4:30 PM\t6 PM\tx1.25\n",
        "hours,factor\n16:30-18:00,1.25\n",
        "factor,to,from\n1.25,1800,1630\n",
        "from (h),to (h),factor\n16.5,18,1.25\n",
        '[{"from": "16:30", "to": "18:00", "factor": 1.25}]',
    ],
)
def test_times_and_numbers_are_read_as_in_any_table(text):
    assert spans(text) == (RushSpan(16.5 * HOUR, 18 * HOUR, 1.25),)


def test_a_night_shift_meets_yesterday_s_span_and_tomorrow_s(load):
    night = LEG.replace("7:00-18:00", "22:00-08:00")
    rush = "from,to,factor,days\n21:00,01:00,0.8,Fri\n07:00,09:00,2,Sat\n06:00,07:00,3,Fri\n"
    assert hours(load(rush, night, day="Friday")) == [(22, 25, 0.8), (31, 33, 2)]
    early = LEG.replace("7:00-18:00", "00:30-04:00")
    assert hours(load(rush, early, day="Saturday")) == [(0.5, 1, 0.8), (7, 9, 2)]


def test_days_apply_by_the_planned_date_or_else_an_assumption_is_said(load):
    dated = "id,x,y,window,date\ndepot,0,0,7:00-18:00,\na,6,0,,2027-01-15\nb,9,0,,2027-01-16\n"
    friday, saturday = (load(WEEK, dated, day=day) for day in ("2027-01-15", "Sat"))
    assert (hours(friday), hours(saturday)) == ([(7.5, 9, 1.5)], [(10, 12, 2)])
    in_window = LEG.replace("a,60,0,", "a,60,0,2027-01-16 9:00-12:00")
    assert hours(load(WEEK, in_window)) == [(10, 12, 2)]
    assert "assumed" not in str(saturday.warnings) and "on a Saturday" in data_note(saturday)
    assert "rush hours of a Monday are assumed" in str(load(WEEK).warnings)
    assert "assumed" in str(load(WEEK, in_window.replace("2027-01-16", "02/01/2027")).warnings)
    assert "none of the rush hours" in str(load(WEEK, day="Sunday").warnings)


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("Mon-Fri", [0, 1, 2, 3, 4]),
        ("Saturday to Monday", [0, 5, 6]),
        ("Tues, Thurs & weekends", [1, 3, 5, 6]),
        ("Mo - Do", [0, 1, 2, 3]),
        ("lunes y miércoles", [0, 2]),
        ("Mon Wed", [0, 2]),
    ],
)
def test_days_of_the_week(text, days):
    assert list(parse_weekdays(text)) == days == list(parse_weekdays(weekdays_text(days)))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("07:00,09:00,1.5,\n08:30,10:00,2,", "row 3: this overlaps 07:00 to 09:00 on row 2"),
        ("23:00,02:00,1.5,Sun\n01:00,03:00,2,Mon", "row 3: this overlaps"),
        ("07:00,09:00,1.5,\n07:00,09:00,2,Sat", "row 3: this overlaps"),
        ("07:00,09:00,1.5,\n10:00,11:00,12,", "row 3: the factor is 12. Give 0.2 to 10"),
        ("07:00,09:00,0,", "row 2: the factor is 0."),
        ("07:00,09:00,,", "row 2: the factor is missing"),
        ("07:00,09:00,30%,", "is a percentage"),
        ("07:00,,2,", "row 2: a time is missing"),
        ("07:00,07:00,2,", "row 2: it ends as it begins"),
        ("07:00,09:00,2,1-5", 'row 2: the day "1-5" is not known'),
        ("07:00,09:00,2,Sat,Sun", "row 2: it has more cells"),
        ("soon,09:00,2,", 'row 2: the start "soon" is not a time'),
    ],
)
def test_a_fault_is_refused_once_with_its_row(load, rows, cause):
    with pytest.raises(vrpce.InputError) as refusal:
        load(f"from,to,factor,days\n{rows}\n")
    (problem,) = (text for text in str(refusal.value).splitlines() if text.startswith("rush.csv"))
    assert cause in problem


def test_a_speed_is_not_taken_for_a_factor():
    with pytest.raises(vrpce.InputError, match='no column "factor"'):
        spans("from,to,speed factor\n7:00,9:00,0.7\n")


def test_a_workbook_s_sheet_is_read_unless_another_table_is_given(load, tmp_path):
    orders = [row.split(",") for row in LEG.splitlines()]
    rush = [["From", "To", "Factor"], [time(16), time(0), 1.2]]

    def add_orders(book):
        book.active.title, sheet = "Rush hours", book.create_sheet("Tuesday")
        for row in orders:
            sheet.append(row)

    (tmp_path / "day.xlsx").write_bytes(xlsx(rush, add_orders))
    instance = vrpce.load("day.xlsx")
    assert hours(instance) == [(16, 24, 1.2)] and "was read, and not" not in str(instance.warnings)
    assert hours(load(rush_hours="day.xlsx")) == [(16, 24, 1.2)]
    assert hours(vrpce.load("day.xlsx", rush_hours="rush.csv")) == [(7.5, 9, 1.5)]
    assert not vrpce.load("day.xlsx", rush_hours="none").rush_hours


def test_any_source_with_a_clock_takes_them(load):
    example = vrpce.load("example-50", rush_hours="usual", day="Tuesday")
    assert (16, 18.5, 1.3) in hours(example) and "an assumption" in data_note(example)
    problem = line()
    problem["vehicles"][0]["time_window"] = [1800057600 + 7 * HOUR, 1800057600 + 15 * HOUR]
    instance = load(WEEK, json.dumps(problem))
    assert hours(instance) == [(10, 12, 2)] and "taken to be in UTC" in str(instance.warnings)
    with pytest.raises(vrpce.InputError, match="not by the clock"):
        load(orders=SOLOMON)


def test_the_commands_take_them_and_the_result_keeps_them(load, capsys):
    load()
    assert main(["check", "day.txt", "--rush-hours", "rush.csv"]) == 0
    assert "Rush hours (rush.csv)" in capsys.readouterr().out
    solve = ["solve", "day.txt", "--rush-hours", "rush.csv", "--loops", "1", "--out", "run.json"]
    assert main(solve) == 0 and "Rush hours (rush.csv)" in capsys.readouterr().out
    assert main(["export", "run.json", "--out", "report.html"]) == 0
    assert "Rush hours (rush.csv)" in Path("report.html").read_text(encoding="utf-8")


def test_what_is_written_or_remembered_reads_back(load):
    own = (*USUAL_TOWN.spans, RushSpan(19 * HOUR, 30 * HOUR, 0.8, (0, 2, 3)))
    long = (RushSpan(9 * HOUR, 31 * HOUR, 2), RushSpan(7 * HOUR, 8 * HOUR + 30, 1))
    for table in (own, long, (RushSpan(0, 24 * HOUR, 3),)):
        assert spans(rush_hours_csv(table)) == table
    assert "none are remembered" in str(load(rush_hours="remembered").warnings)
    keep_rush_hours(KeptRushHours(choice="own", spans=own))
    assert read_rush_hours().spans == own
    assert hours(load(rush_hours="remembered", day="Mon"))[-1] == (19, 30, 0.8)


@pytest.mark.parametrize("text", ['{"format": 2}', '{"format": 1, "choice": "own", "spans": [1]}'])
def test_a_newer_or_damaged_file_is_not_written_over(text):
    keep_rush_hours(KeptRushHours())
    (path := vrpce._paths.home() / "rush-hours.json").write_text(text)
    with pytest.raises(vrpce.InputError, match="move it away"):
        keep_rush_hours(KeptRushHours(choice="usual"))
    assert path.read_text() == text


def test_damage_gives_a_message():
    for seed in range(300):
        try:
            assert all(
                span.start < span.end for span in spans(mutate(WEEK.encode(), random.Random(seed)))
            )
        except vrpce.InputError as error:
            assert "rush.csv" in str(error)
