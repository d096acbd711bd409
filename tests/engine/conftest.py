import pytest

from vrpce._engine.hybrid import method


@pytest.fixture(scope="module")
def short_loops():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(method, "STEPS_PER_LOOP", 8_000)
        yield
