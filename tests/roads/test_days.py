"""From a table and a map to an instance, as users call it."""

import csv
import io
import json
import shutil
import zipfile
from dataclasses import replace

import numpy as np
import pytest

import vrpce
from tests.roads.maps import Map, at, metres
from tests.views.samples import result_of
from vrpce._cli import main
from vrpce._exports import FORMATS
from vrpce._roads import cache, lines
from vrpce._storage.address_book import Entry, remember


@pytest.fixture
def town(osrm, tmp_path):
    town = Map().grid(size=10)
    for number, east in enumerate((0, 300, 900), 1):
        town.house((east, 10), "Mill Lane", number, addr_city="Oakton", addr_postcode="01234")
    town.house((0, 900), "Twin Lane", "5")
    town.house((900, 900), "Twin Lane", "5")
    town.street("Island Road", (400, -600), (500, -600))
    town.street("Far Island Road", (400, -3000), (500, -3000))
    return town.save(tmp_path / "town.osm").path


@pytest.fixture
def table(tmp_path):
    def write(text, name="orders.csv"):
        (tmp_path / name).write_text(text, "utf-8")
        return tmp_path / name

    return write


def point(east, north):
    return "{},{}".format(*at(east, north))


def lies_at(instance, *points):
    return np.allclose(instance.coordinates, [at(*each) for each in points], atol=2e-6)


@pytest.mark.parametrize(
    "text",
    [
        "id,address\ndepot,1 Mill Lane\n7,3 mill ln Oakton",
        "id,street,number,postcode,town\ndepot,Mill Lane,1,01234,Oakton\n7,Mill Lane,3,1234,",
        "id,address,house number,city\ndepot,Mill Lane,1,Oakton\n7,Mill Lane,3,",
        "id,street,zip\ndepot,1 Mill Lane,01234\n7,Mill Lane 3,",
        f"id,address,lat,lon\ndepot,Nowhere 9,{point(0, 10)}\n7,3 Mill Lane,,",
        f'id,address\ndepot,"{point(0, 10)}"\n7,3 Mill Lane',
    ],
)
def test_addresses_in_one_column_or_several_and_beside_coordinates(town, table, text):
    instance = vrpce.load(table(text), roads=town)
    assert lies_at(instance, (0, 10), (900, 10))
    assert instance.distance[0, 1] == pytest.approx(0.9, abs=0.03)
    assert not any("doubtful" in warning for warning in instance.warnings)
    assert lines.on_roads(instance) and not lines.is_estimated(instance)


def test_a_home_may_be_an_address(town, table):
    fleet = table(
        'name,start,end\nAna,"2 Mill Lane, Oakton",depot\nBo,2 mill lane oakton,', "v.csv"
    )
    instance = vrpce.load(
        table("id,address\ndepot,1 Mill Lane\n7,3 Mill Lane"), roads=town, fleet=fleet
    )
    homes = {vehicle.start for vehicle in instance.vehicles}
    assert [metres(instance.coordinates[instance.row(h)], at(300, 10)) < 1 for h in homes] == [True]


def test_the_command_lists_doubtful_rows_and_refuses_those_not_found(town, table, capsys):
    text = "id,address\ndepot,1 Mill Lane\n7,5 Twin Lane\n8,9 Mill Lane\n"
    assert main(["check", str(table(text)), "--roads", str(town)]) == 0
    said = capsys.readouterr().out
    assert 'row 3 (id 7): "5 Twin Lane" is doubtful' in said and "Other candidates: 5 Twin" in said
    assert "row 4 (id 8)" in said and "no number 9" in said
    assert main(["check", str(table(f"{text}9,The Old Forge")), "--roads", str(town)]) == 2
    assert 'row 5 (id 9): "The Old Forge" was not found' in capsys.readouterr().err
    remember(Entry("the old forge", "", at(500, 500)))
    assert main(["check", str(table(f"{text}9,The Old Forge")), "--roads", str(town)]) == 0


def test_an_address_that_is_not_found_is_named_as_not_planned_everywhere(town, table, capsys):
    path = table("id,name,address\ndepot,,1 Mill Lane\n7,,2 Mill Lane\nX9,Forge,The Old Forge")
    with pytest.raises(vrpce.InputError, match=r"was not found.*--allow-unserved"):
        vrpce.load(path, roads=town)
    assert main(["check", str(path), "--roads", str(town), "--allow-unserved"]) == 0
    assert "row 4 (Forge): this order is not planned" in capsys.readouterr().out

    instance = vrpce.load(path, roads=town, allow_unserved=True)
    result = path.with_name("result.json")
    vrpce.write_result(result_of(instance, [vrpce.evaluate(instance, [["7"]])]), result)
    written = {}
    for extension in FORMATS:
        out = path.with_name(f"plan.{extension}")
        assert main(["export", str(result), "--out", str(out)]) == 0
        assert "Not planned: 1 order" in capsys.readouterr().err
        written[extension] = out.read_bytes()
    assert b"Unplanned: 1" in written.pop("sol")
    for extension, inner in (("xlsx", "xl/sharedStrings.xml"), ("zip", "Not planned.txt")):
        written[extension] = zipfile.ZipFile(io.BytesIO(written[extension])).read(inner)
    for data in written.values():
        assert b"X9" in data and b"The Old Forge" in data and b"not found" in data


def test_addresses_from_the_map_are_credited_where_the_travel_is_not_from_it(town, table):
    def credited(text):
        times = table(",depot,7\ndepot,0,5\n7,5,0", "minutes.csv")
        instance = vrpce.load(table(text), roads=town, times=times)
        instance = replace(instance, warnings=())
        plan = vrpce.evaluate(instance, [["7"]])
        return [
            b"OpenStreetMap" in FORMATS[key].write(instance, plan) for key in ("geojson", "gpx")
        ]

    assert credited("id,address\ndepot,1 Mill Lane\n7,2 Mill Lane") == [True, True]
    assert credited(f"id,lat,lon\ndepot,{point(0, 0)}\n7,{point(900, 0)}") == [False, False]


def test_without_a_map_or_with_another_place_there_is_one_message(town, table):
    path = table("id,address\ndepot,Rue Basse 1\n7,Quai Neuf 2\n8,Rue Haute 3\n9,Rue du Port 4")
    for options, cause in (({}, "--roads"), ({"roads": town}, "a map of another place")):
        with pytest.raises(vrpce.InputError, match=cause) as refused:
            vrpce.load(path, **options)
        assert len([line for line in str(refused.value).split("\n") if line[:5] != "Note:"]) == 1


def test_an_island_and_a_field_are_told_apart(town, table):
    def load(east, north):
        text = f"id,lat,lon\ndepot,{point(0, 0)}\n7,{point(900, 0)}\n8,{point(east, north)}"
        return vrpce.load(table(text), roads=town)

    assert "(id 8): its road is not connected" in load(450, -600).warnings[0]
    assert "(id 8): it is 500 m from any road" in load(450, 1400).warnings[0]
    with pytest.raises(vrpce.InputError, match=r"\(id 8\): .*as on an island.*3\.0 km"):
        load(450, -3000)
    with pytest.raises(vrpce.InputError, match=r"\(id 8\): it is 2\.1 km from any road"):
        load(450, 3000)


def test_options_that_would_be_ignored_are_refused(town, table):
    path = table(f"id,lat,lon\ndepot,{point(0, 0)}\n7,{point(900, 0)}")
    for source, options, cause in (
        (path, {"profile": "bicycle"}, "needs a map"),
        (path, {"roads": town, "profile": "boat"}, "'boat' is no profile"),
        (table("x,y\n0,0\n1,1", "plane.csv"), {"roads": town}, "x and y"),
        ("example-50", {"roads": town}, "only for a table"),
    ):
        with pytest.raises(vrpce.InputError, match=cause):
            vrpce.load(source, **options)


def test_exports_follow_the_roads_and_a_result_opens_without_its_map(town, table, tmp_path):
    path = table(f"id,lat,lon\ndepot,{point(50, 0)}\n7,{point(900, 850)}")
    result, layer = (str(tmp_path / name) for name in ("result.json", "plan.geojson"))

    def drawn():
        assert main(["export", result, "--out", layer]) == 0
        document = json.loads((tmp_path / "plan.geojson").read_bytes())
        assert "OpenStreetMap" in document["attribution"]
        return document["features"][-1]["geometry"]["coordinates"]

    instance = vrpce.load(path, roads=town)
    vrpce.write_result(result_of(instance, [vrpce.evaluate(instance, [["7"]])]), result)
    town.unlink()
    assert len(drawn()) > 30
    for folder in cache.root().glob("map-*[!k]"):
        shutil.rmtree(folder)
    assert len(drawn()) == 3


def test_the_orders_of_liechtenstein_are_at_their_places(osrm, shared_data):
    folder = shared_data / "roads"
    instance = vrpce.load(
        folder / "liechtenstein-orders.csv", roads=folder / "liechtenstein.osm.pbf"
    )
    with (folder / "liechtenstein-orders.truth.csv").open() as file:
        truth = [(float(row["latitude"]), float(row["longitude"])) for row in csv.DictReader(file)]
    assert max(map(metres, instance.coordinates, truth)) < 50
