"""Large matrices are shared and not copied, and have the values that small ones have."""

import json
import sqlite3
import tracemalloc
import weakref
from dataclasses import replace

import numpy as np
import pytest

from tests.instances import random_instance
from tests.readers.samples import read
from vrpce import InputError, Profile
from vrpce._model import matrices, rows
from vrpce._model.bounds import lower_bounds, reach
from vrpce._model.formula import formula_of
from vrpce._model.memory import empty_caches
from vrpce._model.prices import default_prices
from vrpce._model.rows import fields_of_rows
from vrpce._readers.added_orders import Order, with_order
from vrpce._readers.rounding import ROUNDINGS, planar_travel
from vrpce._readers.what_if import with_depot_at
from vrpce._roads.travel import estimate
from vrpce._storage.database import Database
from vrpce._storage.instance_file import (
    fingerprint,
    instance_from_json,
    instance_key,
    instance_to_json,
)
from vrpce._storage.matrices import pack_matrix, unpack_matrix

PLACES = np.random.default_rng(1).uniform((47, 9), (47.3, 9.4), (41, 2)).round(5)


def table(places):
    return "latitude,longitude\n" + "".join(f"{north},{east}\n" for north, east in places)


def stored(value):
    return json.loads(json.dumps(value))


def test_equal_matrices_are_one_array_that_copies_share_and_nobody_can_change():
    given = random_instance(1, 6).distance.copy()
    day = replace(random_instance(1, 6), distance=given, travel_time=given.tolist())
    given[1, 2] += 1
    assert day.distance is day.travel_time and day.distance[1, 2] == given[1, 2] - 1
    copy = replace(day, profiles={"van": Profile(travel_time=day.distance.copy())})
    assert copy.distance is copy.profiles["van"].travel_time is day.distance
    with pytest.raises(ValueError, match="WRITEABLE"):
        day.distance.flags.writeable = True


def test_a_transpose_does_not_pass_for_its_matrix():
    day = random_instance(2, 6)
    lower_bounds(day)
    turned = replace(day, distance=day.distance.T)
    assert turned.distance.flags.c_contiguous
    assert lower_bounds(turned) == lower_bounds(replace(day, distance=day.distance.T.tolist()))


def test_what_is_remembered_of_a_matrix_goes_by_the_times_of_the_day():
    day = random_instance(3, 8)
    reach(day)
    slower = replace(day, service=day.service + 500, ready=day.ready * 0)
    fresh = replace(slower, travel_time=day.travel_time.copy())
    np.testing.assert_equal(reach(slower), reach(fresh))
    assert not np.array_equal(reach(slower).start, reach(day).start)


def travels():
    planes = [planar_travel(PLACES * 100, rounding) for rounding in ROUNDINGS]
    return [*planes, estimate(PLACES, True), estimate(PLACES, False, 33, exact=True)]


def test_a_formula_gives_the_values_of_a_small_matrix(request):
    small = travels()
    request.getfixturevalue("as_if_large")
    for one, other in zip(small, travels(), strict=True):
        assert formula_of(other.time) and not formula_of(one.time)
        np.testing.assert_equal(one, other)


def test_a_day_from_coordinates_is_stored_without_its_matrices(as_if_large):
    day = read(table(PLACES))
    data, digests = stored(instance_to_json(day)), (instance_key(day), fingerprint(day))
    assert "packed" not in data["distance"] and "pieces" not in data["travel_time"]
    assert instance_from_json(data, "file").travel_time is day.travel_time
    assert fingerprint(read(table(PLACES[::-1]))) != digests[1]
    times, held = day.travel_time.copy(), weakref.ref(day.travel_time)
    del day
    empty_caches()
    assert held() is None
    again = instance_from_json(data, "file")
    assert np.array_equal(again.travel_time, times)
    assert (instance_key(again), fingerprint(again)) == digests


@pytest.mark.parametrize("decimals", [0, 3, 15])
@pytest.mark.parametrize("symmetric", [False, True])
def test_a_large_matrix_comes_back_bit_for_bit(as_if_large, decimals, symmetric):
    cells = np.random.default_rng(2).uniform(0, 1e6, (37, 37))
    cells = (cells + cells.T * symmetric).round(decimals)
    data = stored(pack_matrix(cells))
    assert (data["symmetric"], data["decimals"]) == (symmetric, None if decimals > 3 else decimals)
    assert np.array_equal(unpack_matrix(data), cells)


@pytest.mark.parametrize(
    "damage",
    [
        {"steps": [["exec", 1]]},
        {"steps": [["over", 0]]},
        {"points": [[1, 2]]},
        {"points": [[None, 2]] * 41},
        {"path": [0] * 41},
        {"pieces": []},
        {"pieces": ["AAAA"] * 3},
        {"pieces": [1] * 3},
    ],
)
def test_a_damaged_large_matrix_is_refused(as_if_large, damage):
    day = read(table(PLACES))
    data = stored(instance_to_json(replace(day, travel_time=day.travel_time + 1)))
    data["distance" if damage.keys() <= {"steps", "points"} else "travel_time"] |= damage
    with pytest.raises(InputError, match="file: the instance in it is damaged"):
        instance_from_json(data, "file")


def test_fewer_and_more_stops_keep_the_formula(as_if_large):
    whole = read(table(PLACES))
    fewer = replace(whole, **fields_of_rows(whole, range(40)))
    assert np.array_equal(fewer.distance, whole.distance[:40, :40])
    again = with_order(fewer, Order("Late", "{}, {}".format(*PLACES[40]), [0.0], 0.0))
    assert again.distance is whole.distance and again.travel_time is whole.travel_time


def test_a_full_day_takes_no_further_order_but_its_depot_can_move(monkeypatch):
    day = read(table(PLACES))
    for module in (rows.__name__, with_depot_at.__module__, "vrpce._model.instance_checks"):
        monkeypatch.setattr(f"{module}.MAX_CUSTOMERS", 40)
    with pytest.raises(InputError, match="41 customers, and 40 is the limit"):
        with_order(day, Order("Late", 3, [0.0], 0.0))
    assert with_depot_at(day, day.ids[7]).distance[0, 9] == day.distance[7, 9]


def test_caches_let_go_of_a_large_day_before_another_is_read(monkeypatch):
    monkeypatch.setattr(matrices, "SMALL", 3)
    first = weakref.ref(read(table(PLACES[:20])).distance)
    assert first() is not None, "the caches hold it"
    read(table(PLACES[20:]))
    assert first() is None


def test_reading_checking_and_storing_make_no_copy_of_a_matrix(monkeypatch):
    monkeypatch.setattr(matrices, "SMALL", 1000)
    text = table(np.random.default_rng(3).uniform((47, 9), (47.3, 9.4), (1500, 2)).round(5))
    tracemalloc.start()
    day = read(text, vehicles=20).with_rules(max_late=0)
    lower_bounds(day), default_prices(day), instance_key(day)
    instance_from_json(instance_to_json(day), "file")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert 2 < peak / day.distance.nbytes < 2.4


def test_a_day_too_large_for_the_database_is_not_taken_for_damage(tmp_path):
    with (
        pytest.raises(InputError, match="takes no day of over 1 GB"),
        Database(tmp_path / "runs.sqlite").writing() as db,
    ):
        db.setlimit(sqlite3.SQLITE_LIMIT_LENGTH, 2000)
        db.execute("INSERT INTO instances VALUES ('key', 'name', 'print', ?)", (bytes(3000),))
