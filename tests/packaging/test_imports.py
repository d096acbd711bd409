"""Imports point one way."""

import ast
from pathlib import Path

import pytest

import vrpce

PACKAGE = Path(vrpce.__file__).parent

LAYERS = [
    "_paths __version__",
    "_model",
    "_files",
    "_engine _roads",
    "_planning",
    "_exports",
    "_storage",
    "_readers",
    "_runs _views",
    "_service",
    "_ui _cli",
]
LEVEL = {name: level for level, names in enumerate(LAYERS) for name in names.split()}


def imported_by(part):
    for path in (PACKAGE / part).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                yield from (alias.name.split(".") for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                yield from ([*node.module.split("."), alias.name] for alias in node.names)


@pytest.mark.parametrize("part", sorted(path.parent.name for path in PACKAGE.glob("*/__init__.py")))
def test_a_part_imports_only_from_below(part):
    names = list(imported_by(part))
    ours = {name[1] for name in names if name[0] == "vrpce"} - {part}
    assert {other for other in ours if LEVEL.get(other, 99) >= LEVEL[part]} == set()
    assert part in ("_ui", "_cli") or not any(name[0] == "streamlit" for name in names)


def test_the_solver_cannot_read_the_shipped_fronts():
    reached = {".".join(name) for part in ("_engine", "_model") for name in imported_by(part)}
    assert not any("_storage" in name or name.endswith("DATA") for name in reached)
