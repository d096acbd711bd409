"""A study's runs as tables: the paper's Table 2, the sweeps of its Figure 2, and the methods."""

import re
from collections.abc import Sequence

import pandas as pd

from vrpce._model.objectives import PAPER_PAIRS
from vrpce._storage.study_file import PARAMETERS, StudyRow

SYMBOLS = {"alpha": "α", "sample_size": "N", "iterations": "τ", "epsilon": "ε"}

_PAIRS = ["-".join(z.label for z in pair) for pair in PAPER_PAIRS]


def scored_runs(rows: Sequence[StudyRow]) -> pd.DataFrame:
    """The runs that have a hyperarea.

    Hyperareas of different cases cannot be compared or averaged, so `share` gives each as a
    part of the best in its case. `variant` names the method and what was varied for it.
    """
    scored = [{**vars(row), "case": row.case} for row in rows if row.hyperarea is not None]
    if not scored:
        return pd.DataFrame()
    runs = pd.DataFrame(scored)
    runs["share"] = runs["hyperarea"] / runs.groupby("case", sort=False)["hyperarea"].transform(
        "max"
    )
    runs["variant"] = _variants(runs, PARAMETERS)
    return runs.sort_values(["method", *PARAMETERS], kind="stable")


def hyperarea_table(runs: pd.DataFrame) -> pd.DataFrame:
    """Table 2: three rows for each instance and variant, and one column a pair."""
    pairs = sorted(set(runs["objectives"]), key=lambda p: ([*_PAIRS, p].index(p), p))
    lines = []
    for instance in sorted(set(runs["instance"]), key=_natural_order):
        for variant, group in runs[runs["instance"] == instance].groupby("variant", sort=False):
            areas = group.groupby("objectives")["hyperarea"]
            figures = {"best": areas.max(), "average": areas.mean(), "worst": areas.min()}
            for name, by_pair in figures.items():
                cells = [_figure(by_pair[pair]) if pair in by_pair else "" for pair in pairs]
                lines.append([instance, variant, name, *cells])
    return pd.DataFrame(lines, columns=["Instance", "Method", "Hyperarea", *pairs])


def sweep(runs: pd.DataFrame, parameter: str, measure: str) -> pd.DataFrame:
    """`measure` against one parameter, in a series for each choice of the other settings.

    Only series with several values remain: the columns are series, value, mean, low, high, runs.
    """
    others = [name for name in PARAMETERS if name != parameter]
    lines = []
    for series, group in runs.groupby(_variants(runs, others), sort=False):
        if group[parameter].nunique() > 1:
            for value, at in _common_cases(group, parameter).groupby(parameter):
                by_seed = seed_means(at, measure)
                mean = at.groupby("case", sort=False)[measure].mean().mean()
                lines.append([series, value, mean, by_seed.min(), by_seed.max(), len(at)])
    return pd.DataFrame(lines, columns=["series", "value", "mean", "low", "high", "runs"])


def comparable_runs(runs: pd.DataFrame) -> pd.DataFrame:
    """The runs of the cases that every variant has tried."""
    return _common_cases(runs, "variant")


def seed_means(runs: pd.DataFrame, measure: str) -> pd.Series:
    """One figure a seed, so that the spread is that of the seeds and not that of the cases."""
    return runs.groupby("seed")[measure].mean()


def method_table(runs: pd.DataFrame) -> pd.DataFrame:
    """The variants side by side, as shares of the best run of each case."""
    lines = []
    for variant, group in comparable_runs(runs).groupby("variant", sort=False):
        seeds = seed_means(group, "share")
        shares = (
            group.groupby("case", sort=False)["share"].mean().mean(),
            seeds.min(),
            seeds.max(),
        )
        figures = [f"{share:.3f}" for share in shares]
        lines.append([variant, *figures, len(group), f"{group['elapsed'].mean():.2f}"])
    headings = ["Method", "Mean share", "Worst seed", "Best seed", "Runs", "Seconds a run"]
    return pd.DataFrame(lines, columns=headings)


def study_markdown(rows: Sequence[StudyRow]) -> str:
    runs = scored_runs(rows)
    if runs.empty:
        return "No run has a front yet."
    tables = {"Hyperarea": hyperarea_table(runs)}
    for parameter in PARAMETERS:
        if not (swept := sweep(runs, parameter, "share")).empty:
            symbol = SYMBOLS.get(parameter, parameter)
            swept["value"] = swept["value"].map("{:g}".format)
            swept[["mean", "low", "high"]] = swept[["mean", "low", "high"]].map("{:.3f}".format)
            headings = ["Method", symbol, "Mean share", "Worst seed", "Best seed", "Runs"]
            tables[f"Share of the best hyperarea, against {symbol}"] = swept.set_axis(
                headings, axis=1
            )
    tables["Methods, as shares of the best hyperarea"] = method_table(runs)
    return "\n\n".join(f"### {title}\n\n{_markdown(table)}" for title, table in tables.items())


def _variants(runs: pd.DataFrame, parameters: Sequence[str]) -> pd.Series:
    """Each run's method, with those of `parameters` that differ among that method's runs."""
    names = runs["method"].copy()
    for _, group in runs.groupby("method"):
        for name in parameters:
            if group[name].nunique(dropna=False) > 1:
                values = ["default" if pd.isna(value) else f"{value:g}" for value in group[name]]
                names[group.index] += [f", {SYMBOLS.get(name, name)} = {v}" for v in values]
    return names


def _common_cases(runs: pd.DataFrame, column: str) -> pd.DataFrame:
    tried = runs.groupby("case", sort=False)[column].transform("nunique")
    return runs[tried == runs[column].nunique()]


def _natural_order(name: str) -> list[str]:
    return [part.zfill(12) for part in re.split(r"(\d+)", name)]


def _figure(area: float) -> str:
    return f"{area:,.0f}" if area >= 1000 else f"{area:.4g}"


def _markdown(table: pd.DataFrame) -> str:
    lines: list[Sequence[object]] = [
        list(table.columns),
        ["---"] * len(table.columns),
        *table.itertuples(index=False),
    ]
    cells = ([str(cell).replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in cells)
