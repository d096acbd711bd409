"""Which plan is exported, and what the user is told of it."""

import pytest

import vrpce
from tests.results import shops
from tests.views.samples import result_of
from vrpce._cli import main
from vrpce._model.result import Result


@pytest.fixture
def result():
    instance = shops()
    routes = ([["@3", "4", "e,5"], ["-2", "007"]], [["@3", "4"], ["e,5"], ["-2", "007"]])
    return result_of(instance, [vrpce.evaluate(instance, each) for each in routes])


def test_a_plan_is_exported_by_its_name_or_number(result, tmp_path):
    def written(plan):
        vrpce.export(result, tmp_path / "plan.csv", plan)
        return (tmp_path / "plan.csv").read_bytes()

    assert written("Recommended") == written(result.recommended)
    assert written("knee") == written(result.knee)
    assert written(2) == written("2") == written(result.plans[1]) != written(1)
    for wrong in ("best", 0, 3, ""):
        with pytest.raises(vrpce.InputError, match=r"no such plan\. Give recommended.* 1 to 2"):
            written(wrong)


def test_the_command_says_that_its_default_is_not_recommended(
    result, tmp_path, capsys, monkeypatch
):
    monkeypatch.setattr(Result, "knee", property(lambda each: each.plans[0]))
    monkeypatch.setattr(Result, "recommended", property(lambda each: each.plans[1]))
    vrpce.write_result(result, tmp_path / "result.json")
    command = ["export", str(tmp_path / "result.json"), "--out", str(tmp_path / "plan.csv")]
    assert main(command) == 0
    said = capsys.readouterr()
    assert "balanced plan" in said.err and "add --plan recommended" in said.err and not said.out
    assert main([*command, "--plan", "knee"]) == 0
    assert not capsys.readouterr().err
