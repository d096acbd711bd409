"""The routes as driven today: how they are read and priced, and what planning saves."""

import json
from dataclasses import replace

import pytest

import vrpce
from tests.owner.days import on_a_line
from vrpce._cli import main
from vrpce._files import Document
from vrpce._model.current import current_plan
from vrpce._readers.tables.current_routes import with_current_routes
from vrpce._views.what_if.saving import routes_form, saving_sentences
from vrpce._views.words.notation import Notation

QUICK = vrpce.Settings(loops=1, threads=1)


def driven(instance, *rows, header="Driver,Stop no,Order no"):
    return with_current_routes(instance, Document("now.csv", "\n".join([header, *rows]).encode()))


def saving_of(instance):
    return vrpce.saving(vrpce.solve(instance, "cost,late-stops", QUICK), QUICK)


def test_positions_are_numbers_and_a_driver_is_named_once():
    day = driven(on_a_line([1, 2, 3]), "van 1,10,A", ",9,b", "VAN 2,1,c")
    assert day.current_routes == {"Van 1": ("b", "a"), "Van 2": ("c",)}


def test_every_faulty_row_is_named():
    rows = ("Van 1,1,a", "Van 9,1,b", "Van 1,2,zz", "Van 2,1,a", "Van 2,first,c")
    with pytest.raises(vrpce.InputError) as refusal:
        driven(on_a_line([1, 2, 3]), *rows)
    lines = str(refusal.value).splitlines()
    for line, row, cause in zip(lines, "3456", ("Van 9", "zz", "row 2 too", "first"), strict=True):
        assert line.startswith(f"now.csv, row {row}: ")
        assert cause in line


def test_with_no_vehicles_listed_each_driver_gets_one():
    day = on_a_line([1, 2, 3], vehicles=(), fleet=2)
    assert driven(day, "Ann,1,a", "Bo,1,b", "ann,2,c").current_routes == {
        "1": ("a", "c"),
        "2": ("b",),
    }
    with pytest.raises(vrpce.InputError, match='row 4: the fleet has no vehicle "Cy"'):
        driven(day, "Ann,1,a", "Bo,1,b", "Cy,1,c")
    orders = [{"id": "a", "x": 1, "y": 0, "Driver": "Ann", "Sequence": 1}]
    assert vrpce.load([{"id": "depot", "x": 0, "y": 0}, *orders]).current_routes == {"1": ("a",)}


def test_a_form_that_is_partly_filled_in_gives_no_order_to_the_driver_above():
    day = on_a_line([1, 2, 3])
    header, first, *rest = routes_form(day).decode("utf-8-sig").splitlines()
    with pytest.raises(vrpce.InputError, match="row 3: it has no position"):
        driven(day, f"Van 1,1,{first.lstrip(',')}", *rest, header=header)


def test_a_reload_goes_where_it_is_cheapest_not_where_the_van_runs_empty():
    day = on_a_line([1, 20, 21], demand=4, van={"reloads": "depot"})
    plan = current_plan(driven(day, "Van 1,1,a", "Van 1,2,b", "Van 1,3,c"))
    assert plan.routes == [["a", "depot", "b", "c"]]
    assert plan.measures["cost"] == 50 + 2 + 42


def test_a_stated_reload_stays_and_the_ends_are_no_reloads():
    day = on_a_line([1, 2], van={"reloads": "depot"})
    rows = (f"Van 1,{k},{stop}" for k, stop in enumerate(["depot", "a", "depot", "b", "depot"]))
    assert current_plan(driven(day, *rows)).routes == [["a", "depot", "b"]]


def test_the_saving_and_the_part_that_reordering_gives():
    day = driven(on_a_line([10, 1, 9, 5]), "Van 1,1,a", "Van 1,2,b", "Van 1,3,c", "Van 2,1,d")
    found = saving_of(day)
    assert found.current.measures["cost"] == 100 + 36 + 10
    assert (found.a_day, found.by_reordering, found.a_year(200)) == (76, 16, 15_200)
    assert sorted(map(sorted, found.reordered.routes)) == [["a", "b", "c"], ["d"]]


def test_an_overloaded_route_is_priced_and_keeping_the_rules_may_cost_more():
    day = driven(on_a_line([10, 1, 9], demand=4), "Van 1,1,a", "Van 1,2,b", "Van 1,3,c")
    found = saving_of(day)
    assert found.broken_rules == ("Van 1 is 2 over: it carries 12, above the capacity of 10.",)
    assert (found.a_day, found.by_reordering) == (86 - 122, 16)
    said = saving_sentences(Notation(day, currency="€"), found, 250)
    assert "costs more than today's: 36 € a day" in said[0]
    assert "still break rules" in said[1]


def test_lateness_buys_no_saving():
    day = on_a_line([-10, 10], due=[36_000, 600, 600])
    assert saving_of(driven(day, "Van 1,1,a", "Van 2,1,b")).a_day == 0


def test_routes_of_a_vehicle_that_has_gone_are_not_priced():
    day = driven(on_a_line([1, 2]), "Van 1,1,a", "Van 2,1,b")
    assert current_plan(replace(day, vehicles=(vrpce.Vehicle(name="Bike"),), fleet=-1)) is None


@pytest.mark.parametrize("header", ["Stop no", "Position", "Sequence"])
def test_the_orders_own_columns(header):
    orders = [
        {"Order no": stop, "x": x, "y": 0, "Driver": who, header: position}
        for stop, x, who, position in [("A1", 1, "Ann", 2), ("A2", 2, "Ann", 1), ("A3", 3, "Bo", 1)]
    ]
    fleet = [{"Name": "Ann"}, {"Name": "Bo"}]
    day = vrpce.load([{"Order no": "depot", "x": 0, "y": 0}, *orders], fleet=fleet)
    assert day.current_routes == {"Ann": ("A2", "A1"), "Bo": ("A3",)}
    assert not [warning for warning in day.warnings if header in warning]


def test_the_command_prints_the_saving_and_the_result_keeps_the_routes(tmp_path, capsys):
    day, routes, out = vrpce.load("example-day"), tmp_path / "now.csv", tmp_path / "out.json"
    rows = (f"{day._roster[k % 3].name},{k},{stop}" for k, stop in enumerate(day.ids[day.depots :]))
    routes.write_text("\n".join(["Van,Position,id", *rows]))
    flags = ["--current", str(routes), "--seconds", "0.4", "--out", str(out), "--no-advice"]
    assert main(["solve", "example-day", *flags]) == 0
    assert "As driven today" in capsys.readouterr().out
    current = json.loads(out.read_text("utf-8"))["current"]
    assert current["broken_rules"]
    assert current_plan(vrpce.read_result(out).instance).routes == current["routes"]
