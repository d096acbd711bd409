"""A fleet's files through `vrpce solve`."""

import json
from pathlib import Path

import pytest

import vrpce
from tests.readers.test_vroom import changed
from tests.readers.test_vrplib_fleets import FLEET
from vrpce._cli import main


@pytest.fixture
def solve(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("day.json").write_text(changed("jobs.1.skills", [99]))
    Path("fleet.vrp").write_text(FLEET)

    def solve(line):
        assert main(f"solve {line} --loops 1 --out result.json".split()) == 0
        return json.loads(Path("result.json").read_text("utf-8")), capsys.readouterr().out

    return solve


def test_a_vroom_file_is_solved_for_cost_and_says_what_is_left_out(solve):
    result, text = solve("day.json")
    (plan,) = result["solutions"]
    assert (result["objectives"], plan["unserved"]) == (["cost"], ["3"])
    assert "van 7" in text and "No vehicle has skill 99" in text
    assert vrpce.read_result("result.json").status == result["status"] == "finished"
    assert solve("day.json --no-advice")[1].endswith("Left out: 3.\n")


def test_objectives_that_are_given_replace_the_usual_ones(solve):
    assert solve("fleet.vrp")[0]["objectives"] == ["cost", "Z5"]
    assert solve("fleet.vrp --objectives distance,delay")[0]["objectives"] == ["Z2", "Z5"]
    result, text = solve("fleet.vrp --rounding exact --objectives cost,hours,late-stops")
    # The small vehicle drives to node 3 and back, and node 4's prize is given up.
    assert result["solutions"][0]["values"]["cost"] == pytest.approx(7 + 2 * 9.055 + 25)
    assert "Hours worked" in text


def test_a_question_that_ignores_lateness_says_so(capsys):
    line = ["solve", "example-50", "--objectives", "cost,longest-day", "--seconds", "0.1"]
    assert main(line) == 0
    assert "do not weigh lateness" in capsys.readouterr().err
    assert main([*line, "--max-late", "600min"]) == 0
    assert "do not weigh lateness" not in capsys.readouterr().err
