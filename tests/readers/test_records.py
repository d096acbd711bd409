"""Orders that come from a program: a DataFrame, a list of dicts, JSON, or standard input."""

import io
import json
from datetime import date, time, timedelta

import numpy as np
import pandas as pd
import pytest

import vrpce
from tests.readers.samples import TABLE, facts, read, refusal
from vrpce._cli import main

FRAME = pd.read_csv(io.StringIO(TABLE), dtype={"id": str})
JSON = FRAME.to_json(orient="records")


@pytest.mark.parametrize(
    "source",
    [
        FRAME,
        FRAME.set_index("id"),
        FRAME.convert_dtypes(),
        FRAME.to_dict("records"),
        json.loads(JSON),
    ],
)
def test_records_read_as_the_table_does(source):
    assert facts(vrpce.load(source)) == facts(read(TABLE))


def test_python_s_own_types_are_understood():
    order = {
        "id": 12345678901234567,
        "date": date(2027, 1, 12),
        "lat": np.float32(47.25),
        "lon": np.int64(9),
        "windows": [(time(9), time(10)), ("14:00", "15:00")],
        "service": timedelta(minutes=5),
        "needs": {"lift", "fridge"},
    }
    fleet = [{"name": "Van", "has": ["fridge", "lift"]}]
    instance = vrpce.load([order], fleet=fleet, depot=(47, 9), day=date(2027, 1, 12))
    stop = "12345678901234567"
    assert instance.coordinates.tolist() == [[47, 9], [47.25, 9]]
    assert (instance.service[1], len(instance.windows[stop])) == (300, 2)
    assert instance.needs == {stop: {"fridge", "lift"}}


def test_json_may_hold_the_vehicles_too():
    text = f'{{"orders": {JSON}, "vehicles": [{{"name": "Van", "lat": 28.3, "lon": -16.4}}]}}'
    instance = read(text, "day.json")
    assert (instance.customers, instance.vehicles[0].name) == (3, "Van")


@pytest.mark.parametrize("text", [TABLE, JSON])
def test_standard_input(text, monkeypatch, capsys):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
    assert main(["check", "-"]) == 0
    assert "3 customers from standard input" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("[]", "there is no list of orders"),
        ('[{"x": 0, "y": 0}, 7]', "row 2: it has no keys"),
        ('[{"x": 0, "y": 0}, {"x": 1, "y": "far"}]', 'row 2: the y "far" is not a number'),
        ('[{"x": 0, "y": 0}', "not valid JSON"),
    ],
)
def test_a_bad_list_is_refused_with_its_place(text, cause):
    assert cause in refusal(text, "day.json")


def test_what_is_no_table_is_refused():
    with pytest.raises(vrpce.InputError, match="a DataFrame or a list of dicts"):
        vrpce.load({"x": 1})
