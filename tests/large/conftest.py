import pytest

from vrpce._model import matrices


@pytest.fixture
def as_if_large(monkeypatch):
    """From 4 stops on, matrices go the way of the largest: in many blocks and tiles."""
    monkeypatch.setattr(matrices, "SMALL", 3)
    monkeypatch.setattr(matrices, "_BLOCK_CELLS", 100)
    monkeypatch.setattr(matrices, "_TILE", 3)
    monkeypatch.setattr(matrices, "empty_caches", lambda: None)  # which takes a while
