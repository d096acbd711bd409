"""A program written against a release keeps working."""

import json
from pathlib import Path

import pytest

import vrpce
from tests.release.surface import surface
from vrpce._cli import main

RELEASE = Path(__file__).parent / "9fc768e"
SURFACES = {p.parent.name: json.loads(p.read_text()) for p in RELEASE.parent.glob("*/surface.json")}


def released(part):
    each = sorted(SURFACES.items())
    return [pytest.param(k, v, id=f"{r}-{k}") for r, then in each for k, v in then[part].items()]


@pytest.fixture(scope="module")
def now():
    return surface()


@pytest.mark.parametrize(("name", "old"), released("names"))
def test_a_public_name_keeps_its_members_and_signatures(name, old, now):
    new = now["names"][name]
    assert set(old["members"]) <= set(new["members"])
    assert set(old["bases"]) <= set(new["bases"])
    for member, before in old["parameters"].items():
        after = {parameter[0]: parameter for parameter in new["parameters"][member]}
        positional = [key for key, kind, _ in before if kind != "KEYWORD_ONLY"]
        assert list(after)[: len(positional)] == positional
        for key, kind, default in before:
            _, kind_now, default_now = after.pop(key)
            assert kind_now == kind
            assert default in (None, default_now)
        assert [key for key, _, default in after.values() if default is None] == []


@pytest.mark.parametrize(("command", "old"), released("flags"))
def test_a_command_keeps_its_flags(command, old, now):
    new = dict(now["flags"][command])
    for flag, before in old.items():
        after = new.pop(flag)
        assert (after["default"], after["values"]) == (before["default"], before["values"])
        assert set(before["choices"]) <= set(after["choices"]) or not after["choices"]
        assert before["required"] or not after["required"]
    assert [flag for flag, added in new.items() if added["required"]] == []


def test_objectives_and_values_keep_their_five_members():
    assert [(z.label, z.name.lower()) for z in vrpce.Objective] == [
        (f"Z{number}", name) for number, name in enumerate(vrpce.Values._fields, 1)
    ]
    assert vrpce.Values._fields == ("vehicles", "distance", "makespan", "waiting", "delay")


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("instances", 0),
        ("check example-50", 0),
        ("check no-such-file.csv", 2),
        ("solve example-50 --vehicles 1", 2),
        ("solve example-50 --objectives speed,delay", 2),
        ("export no-such-file.json --out plan.csv", 2),
    ],
)
def test_exit_statuses(line, status):
    assert main(line.split()) == status


def test_a_misspelt_flag_exits_with_2():
    with pytest.raises(SystemExit, match="2"):
        main(["solve", "example-50", "--second-s", "1"])


def test_the_papers_method_gives_the_released_front_for_the_released_seed():
    stored = json.loads((RELEASE / "result.json").read_text())
    settings = vrpce.Settings(method="paper", seed=stored["seed"], **stored["settings"])
    result = vrpce.solve(vrpce.load("example-50"), stored["objectives"], settings)
    assert [plan.routes for plan in result.plans] == [s["routes"] for s in stored["solutions"]]
