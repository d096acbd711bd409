"""A mutated file gives a result or a clear message, never another exception."""

import json
import random
from pathlib import Path

import pytest

from tests.results import fleet_result
from vrpce import InputError, evaluate
from vrpce._exports import FORMATS
from vrpce._storage.result_file import RunFile, run_from_bytes, run_to_bytes
from vrpce._storage.store import Store
from vrpce._storage.study_file import PARAMETERS, study_from_bytes
from vrpce._views.charts.study_charts import methods_chart, sweep_chart
from vrpce._views.tables.study_tables import scored_runs, study_markdown, sweep

FIXTURES = Path(__file__).parent / "fixtures"

ODD_VALUES = [
    None,
    True,
    -1,
    0,
    2.5,
    1e308,
    10**400,
    float("nan"),
    "",
    "Z9",
    "\ud800",
    [],
    [[]],
    {},
]
ODD_CELLS = ["", "-1", "0", "nan", "1e308", "9" * 400, "x", "../x", '"', "Z1-Z1", "Z3-Z1", "\0"]


def scrambled(data, rng):
    start = rng.randrange(len(data))
    end = start + rng.choice([1, 1, 4, 40])
    noise = rng.choice([rng.randbytes(end - start), bytes(end - start)])
    return data[:start] if rng.random() < 0.1 else data[:start] + noise + data[end:]


def with_odd_value(data, rng):
    node = document = json.loads(data)
    while True:
        key = rng.choice(list(node) if isinstance(node, dict) else range(len(node)))
        if not (isinstance(node[key], dict | list) and node[key] and rng.random() < 0.85):
            break
        node = node[key]
    if rng.random() < 0.15:
        del node[key]
    else:
        node[key] = rng.choice(ODD_VALUES)
    return json.dumps(document).encode()


def with_odd_cell(data, rng):
    rows = [line.split(",") for line in data.decode().splitlines()]
    row = rng.choice(rows)
    row[rng.randrange(len(row))] = rng.choice(ODD_CELLS)
    return "\n".join(map(",".join, rows)).encode()


def try_mutants(fixture, mutate, use, count):
    data = fixture if isinstance(fixture, bytes) else (FIXTURES / fixture).read_bytes()
    refused = 0
    for seed in range(count):
        try:
            use(mutate(data, random.Random(seed)))
        except InputError as error:
            refused += 1
            assert "mutant" in str(error) or "no such run" in str(error), seed
    assert 0 < refused < count


@pytest.mark.parametrize("mutate", [scrambled, with_odd_value])
def test_result_files(mutate):
    def use(data):
        run = run_from_bytes(data, "mutant.json")
        instance, plan = run.result.instance, run.result.knee
        assert evaluate(instance, plan.routes, plan.vehicles) == plan
        assert run_to_bytes(run) and FORMATS["csv"].write(instance, plan)

    try_mutants("result-1.json", mutate, use, 400)
    try_mutants(run_to_bytes(RunFile(fleet_result())), mutate, use, 400)


def test_databases(tmp_path):
    """Most of a small database is empty space, so the damage aims at what is not."""
    path = tmp_path / "mutant.sqlite"

    def mutate(data, rng):
        at = rng.choice([k for k in range(0, len(data), 3) if data[k]])
        return data[:at] + rng.randbytes(1) + data[at + 1 :]

    def use(data):
        path.write_bytes(data)
        store = Store(path)
        for entry in store.summaries():
            assert isinstance(entry.title, str) and isinstance(entry.seconds, float)
            run = store.load(entry.id)
            assert evaluate(run.result.instance, run.result.knee.routes) == run.result.knee

    try_mutants("runs-1.sqlite", mutate, use, 400)


@pytest.mark.parametrize("mutate", [scrambled, with_odd_cell])
def test_study_files(mutate):
    def use(data):
        rows = study_from_bytes(data, "mutant.csv")
        assert study_markdown(rows)
        if not (runs := scored_runs(rows)).empty:
            assert methods_chart(runs, "hyperarea").json
            assert sweep_chart(sweep(runs, PARAMETERS[0], "hyperarea"), "alpha", "hyperarea").json

    try_mutants("study-1.csv", mutate, use, 60)
