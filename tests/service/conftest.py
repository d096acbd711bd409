import pytest

from vrpce._runs.dispatch import Dispatch


@pytest.fixture
def office(database, runs):
    return Dispatch(database, runs)
