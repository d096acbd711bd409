import pytest

from tests.runs.samples import shops_result
from vrpce._runs.desk import Desk


@pytest.fixture(scope="session")
def result():
    return shops_result()


@pytest.fixture
def database(home):
    return home / "runs.sqlite"


@pytest.fixture
def desk(database):
    """A desk with one slot, so that a second run has to wait."""
    desk = Desk(database, slots=1)
    yield desk
    desk.close()
