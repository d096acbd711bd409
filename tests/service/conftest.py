import pytest
import requests

from vrpce._runs.dispatch import Dispatch
from vrpce._service.listener import Listener


@pytest.fixture
def office(database, runs):
    return Dispatch(database, runs)


@pytest.fixture
def service(office):
    """The URL of a service in this process, on a free port of the loopback."""
    listener = Listener(office, port=0)
    listener.start()
    yield listener.url
    listener.stop()


@pytest.fixture
def web(service):
    """A caller without a key."""
    with requests.Session() as session:
        session.trust_env = False
        yield session


@pytest.fixture
def api(service, office):
    """`api("GET", "/v1/days")`, with a key."""
    with requests.Session() as session:
        session.trust_env = False
        session.headers["Authorization"] = f"Bearer {office.access.add_key('shop')}"
        yield lambda method, path, **given: session.request(method, service + path, **given)
