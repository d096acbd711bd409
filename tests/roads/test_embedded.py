"""The OSRM that vrpce fetches, builds and starts by itself."""

import errno
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
import requests

from tests.readers.samples import read
from tests.roads.maps import Map, at, metres
from vrpce._model.errors import InputError
from vrpce._model.instance import roster
from vrpce._model.travel import travel_of
from vrpce._readers.added_orders import Order, with_order
from vrpce._readers.on_roads import moved_to_roads
from vrpce._readers.tables.travel.travel_choice import TravelChoice
from vrpce._roads import cache, crop, large_table, local_server, network, programs
from vrpce._roads.lines import route_lines, streets_around
from vrpce._roads.map_file import keep_map, open_map
from vrpce._roads.progress import reported_to
from vrpce._roads.road_table import network_for, table_from_map
from vrpce._roads.streets import streets_near, within
from vrpce._roads.ways import roads_of

CORNERS = np.array([at(0, 0), at(700, 0), at(700, 700)])


@pytest.fixture
def town(tmp_path):
    return Map().grid().save(tmp_path / "town.osm")


def steps_of(work):
    steps = []
    with reported_to(lambda step, _: steps.append(step)):
        work()
    return " ".join(steps)


def test_times_equal_those_of_osrm_on_the_untouched_map(osrm, shared_data):
    path = shared_data / "roads" / "monaco.osm.pbf"
    positions = np.random.default_rng(1).uniform((43.73, 7.41), (43.75, 7.425), (210, 2)).round(6)
    ours = table_from_map(positions, open_map(path)).travel

    plain = network.Network("car", "plain")
    plain.folder.mkdir()
    base, binaries = plain.folder / "roads.osrm", programs.installed() / "osrm" / "bin"
    for command in (
        [binaries / "osrm-extract", path, "-o", base, "-p", programs.profile_file("car")],
        [binaries / "osrm-contract", base],
    ):
        subprocess.run(command, check=True, capture_output=True)
    points = ";".join(f"{b},{a}" for a, b in positions)
    theirs = requests.get(f"{local_server.address(plain)}/table/v1/x/{points}", timeout=60).json()
    # Two builds may choose differently between ways of equal weight.
    assert np.mean(np.abs(ours.time - np.array(theirs["durations"])) > 0.11) < 0.01


def on(network):
    """As much of an instance as lines need."""
    return SimpleNamespace(coordinates=CORNERS, roads=network.label, travel_source="")


def test_each_profile_has_its_own_ways_on_one_map(osrm, tmp_path):
    town = Map().grid()
    town.way((0, 0), (500, 500), highway="cycleway", foot="no")
    town.way((0, 0), (690, 685), (700, 700), highway="steps", bicycle="no")
    town = town.save(tmp_path / "town.osm")
    orders = "\n".join(["lat,lon", *(f"{lat:.7f},{lon:.7f}" for lat, lon in CORNERS)])
    fleet = "Name,Profile\ncar,\nbicycle,bike\nfoot,walking"
    day = read(orders, choice=TravelChoice(roads=True, map_file=town), fleet=fleet)
    km = {v.name: travel_of(day, v).distance(0, 2) for v in roster(day)}
    assert km == pytest.approx({"car": 1.4, "bicycle": 1.11, "foot": 0.99}, abs=0.01)
    moved = moved_to_roads(read(orders, fleet=fleet), town, "car")
    assert {v.name: travel_of(moved, v).distance(0, 2) for v in roster(moved)} == km
    assert moved.travel_source == day.travel_source
    lines = route_lines(day, [[0, 2]] * 3, [roads_of(day, v) for v in roster(day)])
    drawn = [sum(map(metres, line, line[1:])) / 1000 for line in lines]
    assert drawn == pytest.approx(list(km.values()), abs=0.01)
    keep_map("town.osm", (tmp_path / "town.osm").read_bytes())
    more = with_order(day, Order("", "{:.7f}, {:.7f}".format(*CORNERS[2]), [0], 0))
    added = {v.name: travel_of(more, v).distance(0, len(day.ids)) for v in roster(more)}
    assert added == pytest.approx(km, abs=0.01)


def test_on_a_small_map_a_stop_keeps_off_a_quarter_that_the_edge_cuts_off(osrm, tmp_path):
    town = Map().grid().grid(east=800, size=4).save(tmp_path / "town.osm")
    table = table_from_map(np.array([at(0, 0), at(800, 100)]), town)
    assert table.travel.distance[0, 1] == pytest.approx(0.8, abs=0.01)


def test_the_same_content_builds_nothing_and_other_content_does(osrm, town, tmp_path):
    assert "Building" in steps_of(lambda: table_from_map(CORNERS, town))
    renamed = open_map(town.path.rename(tmp_path / "copy of it"))
    assert "Building" not in steps_of(lambda: table_from_map(CORNERS[:2], renamed))
    changed = Map().grid(size=9).save(town.path)
    assert "Building" in steps_of(lambda: table_from_map(CORNERS, changed))


def test_a_large_map_is_cropped_with_room_for_detours_and_for_tomorrow(osrm, tmp_path, monkeypatch):
    monkeypatch.setattr(crop, "_SMALL", 0)
    country = Map().grid().grid(east=2000).grid(east=300_000)
    country.street("Round the lake", (0, 700), (0, 12_000), (2000, 12_000), (2000, 700))
    country = country.save(tmp_path / "country.osm")
    today = np.array([at(0, 700), at(2000, 700)])
    assert table_from_map(today, country).travel.distance[0, 1] == pytest.approx(24.6, abs=0.1)
    folder = crop.crop_for(country, today)
    assert within(folder, np.array([at(2000, 0), at(300_000, 0)])).tolist() == [True, False]
    assert crop.crop_for(country, np.array([at(-6000, 0), at(8000, 5000)])) == folder
    assert crop.crop_for(country, np.array([at(300_000, 0)])) != folder


def test_streets_for_drawing_favour_the_near_and_the_large(tmp_path):
    town = Map().grid()
    town.street("Far lane", (9000, 0), (9000, 100))
    town.street("Ring", (2000, 0), (2000, 100), highway="primary")
    folder = crop.crop_for(town.save(tmp_path / "town.osm"), CORNERS)
    assert len(streets_near(folder, CORNERS)) == 18
    few = {street.name: street for street in streets_near(folder, CORNERS, most_points=34)}
    assert "Far lane" not in few and few["Ring"].major
    assert np.allclose(few["Row 0"].line, CORNERS[:2], atol=1e-5)


def test_a_network_that_is_cut_short_or_was_never_finished_is_built_again(osrm, town):
    built = network_for(CORNERS, town)
    (built.folder / "roads.osrm.hsgr").write_bytes(b"half")
    left = built.folder.with_name(f"{built.folder.name}.part")
    left.mkdir()
    (left / "roads.osrm.hsgr").write_bytes(b"half")
    assert table_from_map(CORNERS, town).travel.distance[0, 1] == pytest.approx(0.7, abs=0.01)
    assert not left.exists()


def spoil(path):
    """At the same size."""
    path.write_bytes(bytes(path.stat().st_size))


def test_files_that_are_damaged_at_the_same_size_are_made_again(osrm, town):
    built = network_for(CORNERS, town)
    spoil(built.folder / "roads.osrm.hsgr")
    assert len(route_lines(on(built), [[0, 1]])[0]) > 2
    local_server.stop_all()
    spoil(built.folder / "roads.osrm.hsgr")
    spoil(built.crop / "streets.npz")
    assert streets_around(on(built)) == {}
    assert table_from_map(CORNERS, town).travel.distance[0, 1] == pytest.approx(0.7, abs=0.01)
    assert len(streets_around(on(built))["minor"]) == 16


def test_a_folder_without_checksums_is_made_again_and_a_killed_build_is_cleared():
    earlier, killed = cache.root() / "map-0-old", cache.root() / "map-1-other.part"
    for folder in (earlier, killed):
        folder.mkdir(parents=True)
        (folder / "data").write_text("old")
        (folder / "contents.json").write_text('{"data": 3}')
    assert cache.is_whole(earlier)
    cache.built(earlier.name, lambda folder: (folder / "data").write_text("new"))
    assert (earlier / "data").read_text() == "new" and not killed.exists()


def test_a_full_disk_is_named_and_leaves_nothing():
    def build(folder):
        (folder / "first").write_text("done")
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with pytest.raises(InputError, match=r"No space left.*VRPCE_CACHE"):
        cache.built("anything", build)
    assert [path for path in cache.root().iterdir() if path.is_dir()] == []


def test_a_server_that_died_is_started_again(osrm, town):
    before = table_from_map(CORNERS, town).travel.time
    (tether,) = (server.process for server in local_server._servers.values())
    psutil.Process(tether.pid).children()[0].kill()
    assert np.array_equal(table_from_map(CORNERS, town).travel.time, before)


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")
@pytest.mark.parametrize("ending", ["SIGINT", "SIGKILL"])
def test_the_server_is_on_the_loopback_and_ends_with_its_user(osrm, town, ending):
    script = (
        "import sys, time, numpy, signal\n"
        "from vrpce._roads.road_table import table_from_map\n"
        "from vrpce._roads.map_file import open_map\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"table_from_map(numpy.array({CORNERS.tolist()}), open_map(sys.argv[1]))\n"
        "print(flush=True); time.sleep(60)"
    )
    with subprocess.Popen(
        [sys.executable, "-c", script, town.path], stdout=subprocess.PIPE
    ) as user:
        user.stdout.readline()
        (server,) = (p for p in psutil.Process(user.pid).children(True) if "routed" in p.name())
        assert {each.laddr.ip for each in server.net_connections()} == {"127.0.0.1"}
        user.send_signal(getattr(signal, ending))
    deadline = time.monotonic() + 30
    while server.is_running() and time.monotonic() < deadline:
        time.sleep(0.02)
    assert not server.is_running()


@pytest.mark.parametrize(
    ("positions", "cause"),
    [(CORNERS + 3, "a map of another place"), (CORNERS[:, ::-1], "are swapped. Swap")],
)
def test_a_map_of_the_wrong_place_is_named_before_anything_is_built(town, positions, cause):
    with pytest.raises(InputError, match=f"town.osm: .*{cause}"):
        table_from_map(positions, town)


def test_a_damaged_map_is_named(town, tmp_path):
    whole = (crop.crop_for(town, CORNERS) / crop.ROADS).read_bytes()
    for content, cause in (
        (b"", "not an OpenStreetMap file"),
        (b"<html>Not found</html>", "not an OpenStreetMap file"),
        (whole[:-40], "damaged or cut short"),
        (whole[:200] + bytes(60) + whole[260:], "damaged or cut short"),
        (town.path.read_bytes()[:900], "damaged or cut short"),
        (b'<osm version="0.6"></osm>', "holds no roads"),
    ):
        (tmp_path / "bad.osm.pbf").write_bytes(content)
        with pytest.raises(InputError, match=f"bad.osm.pbf: .*{cause}"):
            table_from_map(CORNERS, open_map(tmp_path / "bad.osm.pbf"))


def test_a_platform_with_no_build_is_told_the_other_ways(monkeypatch):
    monkeypatch.setattr(programs.platform, "machine", lambda: "riscv64")
    with pytest.raises(InputError, match=r"no build .*riscv64.*VRPCE_OSRM_URL.*matrices"):
        programs.installed()


def test_pip_is_used_as_it_is_set_up_and_a_failure_says_what_to_do(monkeypatch, tmp_path):
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", str(tmp_path))
    with pytest.raises(InputError, match=r"could not get osrm-bindings==26.*No matching distrib"):
        programs.installed()


def test_an_environment_without_pip_finds_debians_or_else_uses_uv(monkeypatch, tmp_path):
    monkeypatch.setattr(programs, "find_spec", lambda _: None)
    monkeypatch.setattr(programs.sysconfig, "get_config_var", lambda _: str(tmp_path))
    monkeypatch.setattr(programs.shutil, "which", {"uv": "/bin/uv"}.get)
    assert programs._pip()[:3] == ["/bin/uv", "tool", "run"]
    (wheel := tmp_path / "pip-23.0.1-py3-none-any.whl").touch()
    assert programs._pip() == [sys.executable, str(wheel / "pip")]


def test_a_shipment_with_one_address_not_found_is_set_aside_whole(osrm, tmp_path):
    town = Map().grid()
    for number in (1, 2, 3):
        town.house((200 * number, 10), "Mill Lane", str(number))
    orders = """id,Pickup address,Delivery address
depot,,1 Mill Lane
J1,2 Mill Lane,3 Mill Lane
J2,9 Nowhere Road,3 Mill Lane"""
    choice = TravelChoice(roads=True, map_file=town.save(tmp_path / "town.osm"))
    with pytest.raises(InputError, match=r"row 4 \(id J2\), pickup: .*Nowhere"):
        read(orders, choice=choice)
    day = read(orders, choice=choice, allow_unserved=True)
    assert (day.ids, set(day.unplaced)) == (("depot", "J1 pickup", "J1"), {"J2 pickup", "J2"})
    assert day.distance[1, 2] == pytest.approx(0.2, abs=0.03)


def test_a_large_table_has_the_same_values_and_is_asked_for_once(osrm, tmp_path, monkeypatch):
    town = Map().grid().save(tmp_path / "town.osm")
    places = np.array([at(*p) for p in np.random.default_rng(1).uniform(0, 700, (11, 2))])
    places = np.vstack([places, places[:1]])
    small = table_from_map(places, town)
    monkeypatch.setattr("vrpce._model.matrices.SMALL", 3)
    monkeypatch.setattr(large_table, "_ORIGINS", 5)
    assert "travel times" in steps_of(lambda: table_from_map(places, town))
    assert "travel times" not in steps_of(lambda: table_from_map(places, town))
    np.testing.assert_equal(table_from_map(places, town), small)


def test_a_large_table_knows_where_there_is_no_way(osrm, tmp_path, monkeypatch):
    towns = Map().grid().grid(east=3000).save(tmp_path / "towns.osm")
    places = np.array([at(0, 0), at(700, 0), at(3000, 0), at(3700, 700), at(0, 0)])
    small = table_from_map(places, towns)
    monkeypatch.setattr("vrpce._model.matrices.SMALL", 3)
    assert np.isnan(small.travel.time).any()
    np.testing.assert_equal(table_from_map(places, towns), small)
