import pytest

from tests.roads.maps import use_cache
from vrpce._roads import lines, local_server, pacing


@pytest.fixture(autouse=True)
def fresh_cache(request, tmp_path, monkeypatch):
    use_cache(tmp_path / "cache", monkeypatch, osrm="osrm" in request.fixturenames)
    for name in ("VRPCE_OSRM_URL", "VRPCE_NOMINATIM_URL", "VRPCE_PHOTON_URL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("VRPCE_OSRM_RATE", "100000")
    monkeypatch.setattr(pacing, "_next_turn", {})
    monkeypatch.setattr(lines, "_failed_at", {})
    monkeypatch.setattr(lines, "_silences", [])
    monkeypatch.setattr(lines, "_too_many", {})


@pytest.fixture
def osrm():
    """The test builds networks, and leaves no server behind."""
    yield
    local_server.stop_all()
