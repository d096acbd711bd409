"""A day that is planned again and again on the command line, from the morning's files."""

import shutil
import zipfile
from pathlib import Path

import pytest

from vrpce import read_result, route_changes
from vrpce._cli import main
from vrpce._model.plan import schedules


@pytest.fixture(autouse=True)
def in_a_copy_of_the_cases(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).with_name("cases"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def command(orders, *flags):
    fleet = Path(f"{orders}.fleet.csv")
    given = ["--fleet", str(fleet)] if fleet.exists() else []
    return ["solve", f"{orders}.csv", *given, "--loops", "1", "--threads", "1", *flags]


def solve(orders, *flags):
    """The recommended plan. Once there is a result, it is the baseline."""
    baseline = ["--baseline", "last.json"] if Path("last.json").exists() else []
    assert main([*command(orders, *baseline, *flags), "--no-advice", "--out", "last.json"]) == 0
    return read_result("last.json").recommended


def starts(plan):
    day = plan._instance
    visits = (visit for route in schedules(day, plan) for visit in route.visits)
    return {day.ids[visit.row]: visit.start for visit in visits if visit.row >= day.depots}


def vehicle_of(plan, stop):
    return next(v for v, route in zip(plan.vehicles, plan.routes, strict=True) if stop in route)


def test_a_delay_lasts_for_a_van_that_has_not_left():
    morning = solve("one-stop")
    delayed = solve("one-stop", "--now", "09:00", "--delay", "Van=3h")
    assert starts(delayed)["a"] == pytest.approx(starts(morning)["a"] + 3 * 3600)
    assert [change.is_retimed for change in route_changes(delayed)] == [True]
    later = solve("one-stop", "--now", "09:10")
    assert starts(later) == starts(delayed) and not route_changes(later)


@pytest.mark.parametrize("times", [[], ["08:00", "08:05", "08:10"]])
def test_a_breakdown_and_a_cancellation_last(times, capsys):
    now = iter([["--now", time] for time in times] or [[]] * 3)
    van = solve("two-vans").vehicles[0]
    solve("two-vans", *next(now), "--broken", van, "--cancel", "c")
    for flags in ([], ["--broken", van, "--cancel", "c"]):
        plan = solve("two-vans", *next(now), *flags)
        assert van not in plan.vehicles and sorted(starts(plan)) == ["a", "b", "d", "e"]
        assert f"Reported earlier: {van} broken, 1 order cancelled." in capsys.readouterr().out


def test_a_broken_van_stays_where_it_is():
    van = vehicle_of(solve("two-vans"), "a")
    plans = [solve("two-vans", "--allow-unserved", "--now", "09:05", "--broken", van)]
    plans += [solve("two-vans", "--allow-unserved", "--now", now) for now in ("09:10", "13:00")]
    for plan in plans:
        assert schedules(plan._instance, plan)[plan.vehicles.index(van)].distance == 20


def test_an_added_order_lasts_until_it_is_cancelled(capsys):
    morning, orders = solve("two-vans", "--hard-windows"), Path("two-vans.csv").read_text()
    Path("two-vans.csv").write_text(f"{orders}new,30,20,3,0,,10\n")
    noon = solve("two-vans", "--hard-windows", "--now", "8:40")
    assert [stop for stop in starts(noon) if stop != "new"] == list(starts(morning))
    assert len(route_changes(noon)) == 1
    Path("two-vans.csv").write_text(orders)
    assert starts(solve("two-vans", "--hard-windows", "--now", "8:45")) == starts(noon)
    assert "kept although the orders lack it: customer new" in capsys.readouterr().err
    assert "new" not in solve("two-vans", "--now", "8:50", "--cancel", "new")._instance.ids


def test_an_open_route_to_a_cancelled_stop_is_planned_again_twice():
    solve("open-end", "--allow-unserved")
    for now in ("08:30", "08:40", "11:00"):
        plan = solve("open-end", "--allow-unserved", "--now", now, "--cancel", "a")
        assert list(starts(plan)) == ["b"]


def test_a_break_follows_a_stop_that_was_done_in_its_place():
    solve("early-done", "--hard-windows")
    plan = solve("early-done", "--hard-windows", "--now", "12:20", "--done", "b")
    (route,) = schedules(plan._instance, plan)
    assert [(rest.start, rest.before) for rest in route.rests] == [(starts(plan)["b"], 2)]


def test_a_driver_who_must_go_back_gets_a_new_page():
    (route,) = solve("five-stops", "--vehicles", "1").routes
    solve("five-stops", "--vehicles", "1", "--now", "09:20", "--not-done", route[1])
    assert main(["export", "last.json", "--changed", "--out", "new.zip"]) == 0
    assert len(zipfile.ZipFile("new.zip").namelist()) == 1


def test_a_delay_names_the_stop_that_it_costs(capsys):
    rules = ("--hard-windows", "--departure", "latest")
    delay = f"{vehicle_of(solve('two-vans', *rules), 'd')}=10m"
    again = command(
        "two-vans", *rules, "--baseline", "last.json", "--now", "8:40", "--delay", delay
    )
    assert main(again) == 2
    assert "customer d: no vehicle can be there before 09:10" in capsys.readouterr().err
    assert main([*again, "--allow-unserved"]) == 0
    assert "which is 10 min late" in capsys.readouterr().out


def test_with_no_time_a_replanned_day_is_yesterday(capsys):
    van = solve("two-vans").vehicles[0]
    solve("two-vans", "--now", "08:00", "--broken", van, "--cancel", "c")
    assert len(starts(solve("two-vans"))) == 5
    assert "this is a new day" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("text", "hours"), [("1:30", 5.5), ("1:30 PM", 5.5), ("2pm", 6), ("01:30", 0), ("7:00", 0)]
)
def test_the_time_is_read_as_in_a_table(text, hours):
    solve("one-stop")
    assert solve("one-stop", "--now", text)._instance.now == hours * 3600


def test_a_time_beyond_the_day_is_refused(capsys):
    solve("one-stop")
    assert main(command("one-stop", "--baseline", "last.json", "--now", "25:00")) == 2
    assert "no time of this day: the working day ends at 18:00" in capsys.readouterr().err


def test_promises_are_named_and_priced(capsys):
    solve("one-stop")
    Path("morning.json").write_bytes(Path("last.json").read_bytes())
    solve("one-stop", "--now", "08:00", "--delay", "Van=3h")
    said = capsys.readouterr().out
    assert "is not kept. Add --keep-promises to price them." in said and ": was told " in said
    Path("morning.json").replace("last.json")
    solve("one-stop", "--now", "08:00", "--delay", "Van=3h", "--keep-promises")
    assert "No vehicle can keep that to " in capsys.readouterr().out
