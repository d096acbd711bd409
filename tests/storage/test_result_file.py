import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from tests.results import fleet_result
from vrpce import InputError, Settings
from vrpce._model.result import history
from vrpce._storage import result_file
from vrpce._storage.result_file import (
    Pin,
    RunFile,
    read_result,
    result_from_bytes,
    result_to_bytes,
    run_from_bytes,
    run_to_bytes,
    write_result,
)


@pytest.fixture
def document(result):
    return json.loads(result_to_bytes(result))


def reread(document):
    return result_from_bytes(json.dumps(document).encode(), "run.json")


def test_the_file_has_the_documented_entries(result, document):
    assert (document["format"], document["objectives"]) == (4, ["Z2", "Z5"])
    assert (document["method"], document["seed"]) == ("hybrid", 7)
    assert (document["seconds"], document["evaluations"]) == (1.5, 240)
    assert document["travel_source"] == "measured for the tests"
    assert len(document["solutions"]) == len(result.plans) > 2
    first = document["solutions"][0]
    assert (first["routes"], first["vehicles"]) == (result.plans[0].routes, ["1", "2"])
    assert list(first["values"].values())[:5] == list(result.plans[0].values)


def test_a_fleet_s_plans_keep_their_vehicles_reloads_and_gaps(monkeypatch):
    result = fleet_result()
    data = result_to_bytes(result)
    first = json.loads(data)["solutions"][0]
    assert first["routes"] == [["-2", "007", "@3"], ["e,5"]]
    assert (first["vehicles"], first["unserved"]) == (["Van 2", "=Lorry"], ["4"])
    assert (first["values"]["unserved"], first["values"]["lost-priority"]) == (1, 3)
    assert reread(json.loads(data) | {"checksum": ""}).plans == result.plans
    monkeypatch.delattr(result_file, "plan_from_json")  # an unchanged file needs no evaluation
    again = result_from_bytes(data, "run.json")
    assert again.plans == result.plans and result_to_bytes(again) == data


def test_a_proof_by_enumeration_outlasts_saving_but_not_editing(result):
    document = json.loads(result_to_bytes(replace(result, status="optimal")))
    assert reread(document).status == "optimal"
    assert reread({**document, "solutions": document["solutions"][1:]}).status == "finished"
    document["instance"]["capacity"] = 99
    assert reread(document).status == "finished"


def test_format_1_gains_the_new_measures_and_keeps_its_proof():
    document = json.loads((Path(__file__).parent / "fixtures" / "result-1.json").read_text())
    result = reread({**document, "status": "optimal"})
    assert result.status == "optimal" and result.plans[0].measures["hours"] > 0
    (stage,), (stored,) = (
        history(result_from_bytes(result_to_bytes(result), "")),
        document["history"],
    )
    (five,) = stored["values"]
    np.testing.assert_array_equal(stage.values[:, :12], [[*five, five[1], *[np.nan] * 3, 0, 0, 0]])


def test_a_run_reopens_without_its_input(result, tmp_path):
    write_result(result, tmp_path / "run.json")
    again = read_result(tmp_path / "run.json")
    assert (again.plans, again.settings, again.loops) == (result.plans, result.settings, 3)
    assert again.instance.names == result.instance.names
    assert np.array_equal(history(again)[0].values, history(result)[0].values, equal_nan=True)
    assert result_to_bytes(again) == result_to_bytes(result)


def test_settings_made_of_numpy_numbers_are_written(result):
    """A script may well take its seeds from `np.arange`."""
    settings = Settings(seed=np.int64(3), alpha=np.float32(0.5))
    assert (
        result_from_bytes(result_to_bytes(replace(result, settings=settings)), "").settings.seed
        == 3
    )


def test_claims_are_recomputed_not_trusted(result, document):
    """Flattering values, a repeated plan, a dominated one and a false proof all disappear."""
    document["solutions"][0]["values"]["Z2"] = 1
    document["solutions"].append(document["solutions"][1])
    document["solutions"].append({"routes": [["e,5", "007", "4"], ["@3", "-2"]]})
    document["status"] = "optimal"
    again = reread(document)
    assert (again.plans, again.status) == (result.plans, "finished")


def test_an_infeasible_plan_is_refused_by_its_number(document):
    document["solutions"][1] = {"routes": [["007", "-2", "@3", "4", "e,5"]], "vehicles": ["1"]}
    with pytest.raises(InputError, match=r"run\.json: plan 2 is not feasible.*capacity"):
        reread(document)


def test_a_newer_format_is_refused(document):
    with pytest.raises(InputError, match=r"run\.json.*newer.*format 5"):
        reread({**document, "format": 5})


def test_an_entry_added_by_a_later_release_is_passed_over(result, document):
    assert reread({**document, "colour": "red"}).plans == result.plans


def test_title_and_shortlist_travel_with_the_run(result):
    run = RunFile(result, "Tuesday", (Pin("B", result.plans[1], "ask Ana"),))
    assert run_from_bytes(run_to_bytes(run), "run.json")[1:] == run[1:]
