from dataclasses import replace
from pathlib import Path

import pytest

from vrpce._runs.study.record import read_study
from vrpce._views.tables.study_tables import hyperarea_table, method_table, scored_runs, sweep


def runs_of(*entries):
    """From (instance, alpha, seed, hyperarea)."""
    model = read_study(Path(__file__).parents[1] / "storage" / "fixtures" / "study-1.csv")[0]
    names = ("instance", "alpha", "seed", "hyperarea")
    return scored_runs([replace(model, **dict(zip(names, e, strict=True))) for e in entries])


def test_table_2_gives_best_average_and_worst_without_the_failed_runs():
    runs = runs_of(
        *[("250_a", 0.9, 1, 5), ("50_a", 0.9, 1, 1000), ("50_a", 0.9, 2, 4000)],
        ("50_a", 0.9, 3, None),
    )
    assert hyperarea_table(runs).to_numpy().tolist()[:4] == [
        ["50_a", "paper", "best", "4,000"],
        ["50_a", "paper", "average", "2,500"],
        ["50_a", "paper", "worst", "1,000"],
        ["250_a", "paper", "best", "5"],
    ]


def test_a_case_with_large_areas_does_not_outvote_the_others():
    """α = 0.5 wins a little on the large case and loses by half on the small one."""
    runs = runs_of(
        *[("large", 0.5, 1, 1000), ("large", 0.9, 1, 900)],
        *[("small", 0.5, 1, 1), ("small", 0.9, 1, 2)],
        ("tried with one value only", 0.5, 1, 7),
    )
    assert list(sweep(runs, "alpha", "share")["mean"]) == pytest.approx([0.75, 0.95])
    assert list(method_table(runs)["Mean share"]) == ["0.750", "0.950"]
    assert sweep(runs, "sample_size", "share").empty
