"""The service as a process: it is killed in mid-flight, and started again."""

import itertools
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import requests

from tests.service.days import DEPOT, ROUTES, VEHICLES, send, wait_for
from tests.service.process import Service
from vrpce._cli import main
from vrpce._service import listener

NO_PROXY = {"proxies": {"http": ""}, "timeout": 60}


def test_what_was_acknowledged_survives_a_kill(office, home):
    day, acknowledged = send(office, minutes=30), []
    key = {"Authorization": office.access.add_key("shop")}

    def post(vehicle, number):
        event = {"id": str(number), "kind": "done", "stop": ROUTES[vehicle][0]}
        answer = requests.post(f"{links.drivers[vehicle]}/events", json=event, **NO_PROXY)
        return answer.ok and answer.json()

    def drive(vehicle):
        with suppress(requests.RequestException):
            for number in itertools.count():
                if post(vehicle, number):
                    acknowledged.append((vehicle, str(number)))

    with ThreadPoolExecutor() as pool, Service(home) as service:
        links = office.access.links(day)
        assert listener.running_at() == service.url
        orders = [{"id": n, "lat": 47 + n % 7 / 99, "lon": 9.5 + n / 999} for n in range(1, 41)]
        body = {"orders": orders, "vehicles": VEHICLES, "depot": DEPOT, "seconds": 2}
        for vehicle in ROUTES:
            pool.submit(drive, vehicle)
        wait_for(lambda: len(acknowledged) >= 30)
        days = f"{service.url}/v1/days"
        searched = requests.post(days, json=body, headers=key, **NO_PROXY).json()["id"]
        service.kill()
        pool.shutdown()
        assert listener.running_at() is None

        service.start()
        assert {(r.vehicle, r.id) for r in office.day(day).reports} >= set(acknowledged)
        assert post(*acknowledged[-1])["new"] is False
        wait_for(
            lambda: requests.get(f"{days}/{searched}", headers=key, **NO_PROXY).json()["routes"]
        )
    assert "Traceback" not in service.said
    assert not any(link.rpartition("/")[2] in service.said for link in links.drivers.values())


def test_a_port_in_use_and_a_misshapen_url_are_refused_in_words(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "Choose another port" in capsys.readouterr().err
    assert main(["serve", "--url", "vans.example.com"]) == 2
    assert "https://vans.example.com" in capsys.readouterr().err


def test_the_dashboard_starts_and_stops_it_and_links_follow_the_public_url(office):
    day, url = send(office), listener.start_in_background(port=0)
    try:
        assert listener.running_at() == url
        assert requests.get(office.access.links(day).drivers["Ana"], **NO_PROXY).ok
    finally:
        listener.stop_in_background()
    assert (listener.running_at(), listener.is_in_background()) == (None, False)
    office.access.change_settings(public_url="https://vans.example.com/")
    assert office.access.links(day, url).stops["A1"].startswith("https://vans.example.com/c/")
