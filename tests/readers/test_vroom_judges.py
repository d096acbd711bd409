"""VROOM itself judges how its format is read, planned and written, on small random problems."""

import json
import random
import subprocess
import sys

import pytest

import vrpce
from tests.readers.samples import read
from vrpce._exports.vroom_problem import instance_vroom
from vrpce._exports.vroom_solution import plan_vroom

pytest.importorskip("vroom")

PLACES = 6
SEEDS = range(10)
# Every problem has both matrices, so VROOM asks no road server.
SOLVER = """
import json, pathlib, sys, vroom
for path in pathlib.Path(sys.argv[1]).glob("*.json"):
    try:
        answer = vroom.Input.from_json(path).solve(5, nb_threads=1).to_dict()
    except vroom._vroom.VroomInputException as error:
        answer = {"error": str(error)}
    path.with_suffix(".out").write_text(json.dumps(answer))
"""


def random_problem(seed):
    chance = random.Random(seed)

    def some(**keys):
        return {key: value for key, value in keys.items() if chance.random() < 0.4}

    def window(earliest, latest, length):
        opens = chance.randint(earliest, latest)
        return [opens, opens + chance.randint(length, 2 * length)]

    def amounts(least, most):
        return [chance.randint(least, most) for _ in range(2)]

    def task(number):
        return {"id": number, "location_index": chance.randrange(PLACES)} | some(
            service=chance.randint(0, 600),
            setup=chance.randint(0, 400),
            service_per_type={"small": chance.randint(0, 900)},
            setup_per_type={"large": chance.randint(0, 900)},
            time_windows=[window(0, 4000, 900), window(7000, 9000, 900)][: chance.randint(1, 2)],
        )

    def asks():
        return some(skills=[chance.randint(1, 2)], priority=chance.randint(1, 9))

    def vehicle(number):
        profile, ends = chance.choice(["car", "bike", "tolls"]), ["start_index", "end_index"]
        rates = {} if profile == "tolls" else some(per_hour=chance.randint(900, 7200), per_km=30)
        rest = {"id": 8, "service": 600} | some(
            time_windows=[window(3000, 5000, 900)], max_load=amounts(0, 4)
        )
        return {
            "id": number,
            "profile": profile,
            "capacity": amounts(3, 8),
            "skills": chance.sample([1, 2], chance.randint(1, 2)),
            "costs": rates | some(fixed=chance.randint(0, 2000), per_task_hour=1200),
            **{end: chance.randrange(PLACES) for end in chance.sample(ends, chance.randint(1, 2))},
            **some(
                type=chance.choice(["small", "large"]),
                time_window=window(0, 2000, 8000),
                breaks=[rest],
                speed_factor=chance.choice([0.7, 0.85, 1.3, 1.6]),
                max_tasks=chance.randint(2, 6),
                max_travel_time=chance.randint(2000, 6000),
                max_distance=chance.randint(20_000, 60_000),
            ),
        }

    def matrices(*names):
        """The last two places have no way between them."""
        points = [complex(chance.random(), chance.random()) for _ in range(PLACES - 1)]
        points.append(points[-1])
        sizes = {"durations": 1500, "distances": 12_000, "costs": 3000}
        return {n: [[round(sizes[n] * abs(a - b)) for b in points] for a in points] for n in names}

    goods = [some(delivery=amounts(0, 3), pickup=amounts(0, 3)) for _ in range(3)]
    return {
        "vehicles": [vehicle(number) for number in range(chance.randint(1, 3))],
        "jobs": [task(k) | asks() | some(amount=amounts(0, 3)) | goods[k] for k in range(3)],
        "shipments": [
            {"pickup": task(k), "delivery": task(k), "amount": amounts(0, 3)} | asks()
            for k in range(chance.randint(1, 2))
        ],
        "matrices": {
            "car": matrices("durations", "distances"),
            "bike": matrices("durations", "distances"),
            "tolls": matrices("durations", "distances", "costs"),
        },
    }


def tasks(route):
    return [
        (s["type"], s["id"]) for s in route["steps"] if s["type"] not in ("start", "break", "end")
    ]


def rank(solution):
    """VROOM's order of solutions."""
    summary = solution["summary"]
    return -summary["priority"], summary["unassigned"], summary["cost"]


def follow(problem, solution):
    """Without the breaks: VROOM places them by a rule of thumb that misses some schedules."""
    for route in solution["routes"]:
        steps = [{"type": kind, "id": number} for kind, number in tasks(route)]
        problem["vehicles"][route["vehicle"]] |= {"steps": steps, "breaks": []}


def slack(solution):
    """VROOM searches by exact speed factors, and then reports a cost by the rounded ones."""
    return 2 * len(solution["routes"]) + 0.008 * solution["summary"]["cost"]


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    """For each seed: the instance, our solution, and VROOM's answer to each problem."""
    folder, ours = tmp_path_factory.mktemp("vroom"), {}
    for seed in SEEDS:
        problem = random_problem(seed)
        (folder / f"{seed}.own.json").write_text(json.dumps(problem))
        instance = read(json.dumps(problem), "day.json")
        plans = vrpce.solve(instance, "cost", vrpce.Settings(loops=1, seed=seed, threads=1)).plans
        solution = min((json.loads(plan_vroom(instance, plan)) for plan in plans), key=rank)
        follow(problem, solution)
        (folder / f"{seed}.from-ours.json").write_text(json.dumps(problem))
        (folder / f"{seed}.written.json").write_bytes(instance_vroom(instance))
        ours[seed] = instance, solution
    subprocess.run([sys.executable, "-c", SOLVER, folder], check=True, timeout=120)
    names = ("own", "from-ours", "written")
    return {
        seed: (*both, {n: json.loads((folder / f"{seed}.{n}.out").read_text()) for n in names})
        for seed, both in ours.items()
    }


def as_plan(instance, solution):
    routes = [
        [str(i) if kind == "job" else f"{kind} {i}" for kind, i in tasks(route)]
        for route in solution["routes"]
    ]
    return vrpce.evaluate(instance, routes, [route["vehicle"] for route in solution["routes"]])


@pytest.mark.parametrize("seed", SEEDS)
def test_vroom_accepts_our_routes_and_finds_none_better(verdicts, seed):
    _, ours, answers = verdicts[seed]
    assert "error" not in answers["from-ours"]
    *served, cost = rank(ours)
    assert (*served, cost - slack(ours)) <= rank(answers["own"])


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("problem", ["own", "written"])
def test_vroom_s_routes_keep_our_rules_and_have_its_totals(verdicts, seed, problem):
    instance, _, answers = verdicts[seed]
    theirs = answers[problem]
    ours = json.loads(plan_vroom(instance, as_plan(instance, theirs)))
    for key in ("routes", "unassigned", "priority", "delivery", "pickup", "setup", "service"):
        assert ours["summary"][key] == theirs["summary"][key], key
    for key, most in (("cost", slack(ours)), ("duration", len(ours["routes"]))):
        assert ours["summary"][key] == pytest.approx(theirs["summary"][key], abs=most), key
    for our_route, their_route in zip(ours["routes"], theirs["routes"], strict=True):
        assert our_route.keys() >= their_route.keys()
        our_steps = {(step["type"], step.get("id")): step for step in our_route["steps"]}
        for step in their_route["steps"]:
            assert our_steps[step["type"], step.get("id")].keys() >= step.keys()
