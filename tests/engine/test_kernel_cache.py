"""Compiled kernels are never stale, and never lost in silence."""

import os
import shutil

import pytest

from vrpce._engine.kernel_cache import COMPILED, cache_folder


@pytest.fixture
def package(tmp_path):
    for name, text in {
        "_engine/moves.py": "from vrpce._engine.jit import K\nfrom vrpce._engine.data import A",
        "_engine/data.py": "from vrpce._model.limits import MOST",
        "_model/limits.py": "MOST = 1",
        "_engine/report.py": "C = 1",
    }.items():
        (tmp_path / "vrpce" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "vrpce" / name).write_text(text)
    return tmp_path / "vrpce"


def test_a_constant_that_kernels_read_through_two_imports_makes_a_new_cache(package, tmp_path):
    first = cache_folder(package, tmp_path / "cache")
    (package / "_engine/report.py").write_text("C = 2")
    assert cache_folder(package, tmp_path / "cache") == first
    (package / "_model/limits.py").write_text("MOST = 2")
    second = cache_folder(package, tmp_path / "cache")
    assert second != first
    assert list(second.parent.iterdir()) == [second]


def test_another_installations_cache_stays_until_it_is_long_unused(package, tmp_path):
    for name in ("recent", "forgotten"):
        (tmp_path / "cache" / name).mkdir(parents=True)
    os.utime(tmp_path / "cache" / "forgotten", (0, 0))
    ours = cache_folder(package, tmp_path / "cache")
    assert {path.name for path in ours.parent.iterdir()} == {"recent", ours.name}


def test_a_copy_of_the_sources_takes_over_a_complete_cache_only(package, tmp_path):
    first = cache_folder(package, tmp_path / "cache")
    (first / "kernel").write_text("code")
    early = cache_folder(shutil.copytree(package, tmp_path / "early"), tmp_path / "cache")
    (first / COMPILED).touch()
    late = cache_folder(shutil.copytree(package, tmp_path / "late"), tmp_path / "cache")
    assert list(early.iterdir()) == []
    assert late != first and (late / "kernel").read_text() == "code"


def test_a_cache_that_cannot_be_written_is_reported_with_a_way_out(package, tmp_path, caplog):
    (tmp_path / "file").touch()
    assert cache_folder(package, tmp_path / "file" / "cache").is_dir()
    assert "every start compiles it again. Set VRPCE_CACHE" in caplog.text


def test_a_cache_from_another_processor_does_not_count_as_compiled(package, tmp_path, monkeypatch):
    (cache_folder(package, tmp_path / "cache") / COMPILED).touch()
    monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: "another")
    assert not (cache_folder(package, tmp_path / "cache") / COMPILED).exists()
