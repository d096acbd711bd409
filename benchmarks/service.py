"""Drivers and customers on a service that is searching: lost reports, and the time to an answer.

    python -m benchmarks.service [--drivers 200] [--seconds 60]

It starts a service on the loopback with a folder of its own, and ends it. Every driver has ten
stops. Requests go out when they are due, whatever is still unanswered, and are timed from then.
"""

import argparse
import base64
import http.client
import io
import json
import math
import os
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import numpy as np
from PIL import Image

from tests.service.process import Service
from vrpce import Result, Settings, evaluate, load
from vrpce._engine.compiling import warm_up
from vrpce._model.objectives import parse_objectives
from vrpce._runs.dispatch import Dispatch, dispatch
from vrpce._storage.access import Links

STOPS = 10  # of a driver
DEPOT = (47.0, 9.5)
SEARCHED = 500  # orders, at most
# Seconds from one request to the next. A real driver reports every few minutes.
REPORTS, ASKS, CUSTOMERS = 20, 10, 60
WITH_PHOTO = 0.1  # of the reports
TARGET = 0.3  # seconds, for 95% of the answers


class Request(NamedTuple):
    due: float
    kind: str
    url: str
    body: dict[str, Any] | None = None


def made_up_orders(count: int, rng: np.random.Generator) -> list[dict[str, Any]]:
    """Neighbours in the list lie in one direction from the depot."""
    angles, radii = np.sort(rng.uniform(0, 2 * math.pi, count)), rng.uniform(0.05, 0.1, count)
    places = zip(DEPOT[0] + radii * np.sin(angles), DEPOT[1] + radii * np.cos(angles), strict=True)
    fields = {"demand": 1, "service (min)": 10, "window": "08:00-17:00"}
    return [{"id": f"o{n}", "lat": y, "lon": x, **fields} for n, (y, x) in enumerate(places)]


def vans(count: int) -> list[dict[str, Any]]:
    return [{"name": "Van", "count": count, "capacity": 2 * STOPS, "shift": "08:00-18:00"}]


def day_under_way(office: Dispatch, orders: list[dict[str, Any]]) -> str:
    instance = load(orders, fleet=vans(len(orders) // STOPS), depot=DEPOT, speed=30)
    ids = instance.ids[instance.depots :]
    plan = evaluate(instance, [ids[k : k + STOPS] for k in range(0, len(ids), STOPS)])
    aims = parse_objectives("cost,delay")
    result = Result(instance=instance, objectives=aims, settings=Settings(), plans=(plan,))
    day = office.send_out(office.runs.add(result), plan, date.today())
    clock = replace(office.day(day).clock, opening=time.time() - 1800)
    office.store.change(day, lambda stored: (replace(stored.facts, clock=clock), {}))
    return day


def traffic(
    links: Links, routes: dict[str, tuple[str, ...]], seconds: float, rng: np.random.Generator
) -> list[Request]:
    def times(every: float) -> list[float]:
        return np.arange(rng.uniform(0, min(every, seconds)), seconds, every).tolist()

    file = io.BytesIO()
    noise = rng.integers(0, 256, (240, 320, 3), dtype=np.uint8)
    Image.fromarray(noise).resize((1280, 960)).save(file, "JPEG", quality=80)
    photo = {"photo": base64.b64encode(file.getvalue()).decode()}
    due = [
        Request(t, "a customer's page", u) for u in links.stops.values() for t in times(CUSTOMERS)
    ]
    for vehicle, link in links.drivers.items():
        due.append(Request(rng.uniform(0, seconds), "a driver's page", link))
        due += [Request(t, "his stops' states", f"{link}/state") for t in times(ASKS)]
        for n, t in enumerate(times(REPORTS)):
            stop, kind = routes[vehicle][n // 2 % STOPS], ("arrived", "done")[n % 2]
            event = {"id": f"{vehicle} {n}", "stop": stop, "kind": kind}
            extra = photo if rng.random() < WITH_PHOTO else {}
            due.append(Request(t, "a report", f"{link}/events", event | extra))
    return sorted(due, key=lambda request: request.due)


def ask(url: str, body: object = None, key: str = "") -> tuple[int, bytes]:
    """The status is 0 where no answer came."""
    parts = urlsplit(url)
    headers = {"Content-Type": "application/json", "Authorization": key}
    try:
        with closing(http.client.HTTPConnection(parts.netloc, timeout=10)) as connection:
            data = None if body is None else json.dumps(body)
            connection.request("POST" if data else "GET", parts.path, data, headers)
            answer = connection.getresponse()
            return answer.status, answer.read()
    except (OSError, http.client.HTTPException):
        return 0, b""


def drive(requests: list[Request]) -> list[tuple[int, float]]:
    """Each one's status and seconds. Those that are half a minute overdue are given up."""
    began = time.monotonic()

    def timed(request: Request) -> tuple[int, float]:
        is_given_up = time.monotonic() - began - request.due > 30
        status = 0 if is_given_up else ask(request.url, request.body)[0]
        return status, time.monotonic() - began - request.due

    with ThreadPoolExecutor(64) as pool:
        answers = []
        for request in requests:
            time.sleep(max(0.0, began + request.due - time.monotonic()))
            answers.append(pool.submit(timed, request))
    return [answer.result() for answer in answers]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--drivers", type=int, default=200, choices=range(2, 201), metavar="N")
    parser.add_argument("--seconds", type=int, default=60, choices=range(1, 241), metavar="S")
    args, rng = parser.parse_args(), np.random.default_rng(1)
    warm_up()
    with tempfile.TemporaryDirectory() as home, Service(Path(home)) as service:
        os.environ["VRPCE_HOME"] = home
        office = dispatch()
        day = day_under_way(office, made_up_orders(args.drivers * STOPS, rng))
        key, links = office.access.add_key("benchmark"), office.access.links(day)
        requests = traffic(links, dict(office.day(day).facts.assigned), args.seconds, rng)
        ask(requests[0].url.removesuffix("/events"))  # the service reads the day once
        orders = made_up_orders(min(SEARCHED, args.drivers * STOPS), rng)
        body = {"orders": orders, "vehicles": vans(len(orders) // STOPS), "depot": DEPOT}
        accepted = ask(f"{service.url}/v1/days", body | {"seconds": args.seconds + 45}, key)[1]
        answers = drive(requests)
        search = ask(f"{service.url}/v1/days/{json.loads(accepted)['id']}", key=key)[1]
        service.kill()
        stored = {report.id for report in office.day(day).reports}
    print(f"{args.drivers} drivers and {len(links.stops):,} customers for {args.seconds} s.")
    print(f"At the end, the search for {len(orders)} orders was: {json.loads(search)['status']}.")
    return report(requests, answers, stored)


def report(requests: list[Request], answers: list[tuple[int, float]], stored: set[str]) -> int:
    """Returns 1 if a target is missed."""
    seconds = defaultdict(list)
    for request, (_, took) in zip(requests, answers, strict=True):
        seconds[request.kind].append(took)
    seconds["all"] = [took for _, took in answers]
    print("\n| Request | Count | Median | 95% within | Slowest |\n|---|---|---|---|---|")
    for kind, taken in seconds.items():
        figures = " | ".join(f"{x:.3f} s" for x in np.percentile(taken, [50, 95, 100]))
        print(f"| {kind.capitalize()} | {len(taken):,} | {figures} |")
    sent = {request.body["id"] for request in requests if request.body}
    failed = sum(status != 200 for status, _ in answers)
    print(
        f"\nReports lost: {len(sent - stored)} of {len(sent):,}. Answers other than 200: {failed}."
    )
    return int(bool(sent - stored or failed or np.percentile(seconds["all"], 95) > TARGET))


if __name__ == "__main__":
    raise SystemExit(main())
