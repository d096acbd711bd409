"""Storage follows the model: further fields and measures need no work in it."""

import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pytest

from vrpce._model.arrays import Floats
from vrpce._model.plan import measures_of
from vrpce._model.result import history
from vrpce._storage.json_values import from_json, to_json
from vrpce._storage.measure_columns import LABELS, in_todays_order
from vrpce._storage.packing import pack_front, unpack_front
from vrpce._storage.result_file import result_from_bytes, result_to_bytes


@dataclass(frozen=True)
class Matrices:
    time: Floats
    limits: tuple[float, ...] = ()


@dataclass(frozen=True)
class Profiles:
    by_name: Mapping[str, Matrices] = field(default_factory=dict)


@pytest.mark.parametrize("corner", [7.25, -1.0, np.pi, np.inf])
def test_a_matrix_is_packed_wherever_it_stands(corner):
    time = np.arange(400.0).reshape(20, 20).T
    time[19, 0] = corner
    text = json.dumps(to_json(Profiles({"foot": Matrices(time, (1, np.inf))})), allow_nan=False)
    assert "packed" in json.loads(text)["by_name"]["foot"]["time"]
    again = from_json(json.loads(text), Profiles).by_name["foot"]
    assert np.array_equal(again.time, time) and again.limits == (1, np.inf)


def test_a_text_is_no_list():
    with pytest.raises(ValueError, match="'abc' stands where a list belongs"):
        from_json("abc", tuple[str, ...])


def test_values_are_found_by_name_and_a_missing_measure_is_nan():
    (row,) = in_todays_order(np.array([[9.0, 5, 4, 3, 2, 1]]), ["hours", *LABELS[4::-1]])
    np.testing.assert_array_equal(row[:8], [1, 2, 3, 4, 5, np.nan, 9, np.nan])


def test_a_front_and_a_history_name_their_measures(result):
    raw = zlib.decompress(pack_front(result.plans)).replace(b"Z3,Z4", b"Z4,Z3")
    turned = unpack_front(zlib.compress(raw), result.instance)
    assert measures_of(turned[0])[2:4] == measures_of(result.plans[0])[3:1:-1]
    data = result_to_bytes(result).replace(b'"Z2", "Z3"', b'"Z3", "Z2"')
    stage = history(result_from_bytes(data, "run.json"))[0]
    assert np.array_equal(stage.values[:, 1], history(result)[0].values[:, 2])
