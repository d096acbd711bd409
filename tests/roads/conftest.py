import pytest


@pytest.fixture(autouse=True)
def fresh_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("VRPCE_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("vrpce._roads.osrm._resting_until", 0.0)
