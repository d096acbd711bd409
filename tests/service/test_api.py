"""A shop's program: orders in, routes and states out."""

import csv
import io
from datetime import date, datetime, timedelta

import pytest

from tests.service.days import DEPOT, ORDERS, VEHICLES, report, send, wait_for
from vrpce._cli import main
from vrpce._runs import job_queue
from vrpce._storage.days import orders_of
from vrpce._storage.rush_hours import KeptRushHours, keep_rush_hours

DAY = {"orders": ORDERS, "vehicles": VEHICLES, "depot": DEPOT, "seconds": 0.3}
# Too many orders for a proof that would end the search early.
MANY = [
    {"Order no": n, "Latitude": 47 + n % 7 / 99, "Longitude": 9.5 + n / 999} for n in range(1, 41)
]
LONG_DAY = DAY | {"orders": MANY, "seconds": 60}
KIOSK = {
    "Order no": "shop/77",
    "Name": "Kiosk",
    "Latitude": 47.05,
    "Longitude": 9.51,
    "Crates": 3,
    "Window": "10:00-15:00",
    "Phone": "0781234567",
}


def once(api, path, **wanted):
    def found():
        day = api("GET", path).json()
        assert not day["error"]
        return day if day.items() >= wanted.items() else None

    return wait_for(found)


def stops_of(day):
    return {stop["id"]: stop for route in day["routes"] for stop in route["stops"]}


def test_from_orders_to_a_delivery(api, web, office):
    tomorrow = date.today() + timedelta(days=1)
    orders = [order | {"Delivery date": str(tomorrow)} for order in ORDERS]
    accepted = api("POST", "/v1/days", json=DAY | {"orders": orders})
    assert accepted.status_code == 202
    path = f"/v1/days/{accepted.json()['id']}"
    planned = once(api, path, status="planned")
    assert sorted(stops_of(planned)) == ["A1", "A2", "A3", "A4", "A5"]
    assert {route["link"] for route in planned["routes"]} == {None}
    assert [run.title for run in office.runs.saved()] == ["Orders from shop"]

    assert api("POST", f"{path}/send", json={"plan": 99}).status_code == 422
    sent = api("POST", f"{path}/send", json={"plan": 1}).json()
    assert (sent["status"], sent["date"]) == ("sent", str(tomorrow))
    assert api("POST", f"{path}/send").json()["routes"] == sent["routes"]
    route = sent["routes"][0]
    stop = route["stops"][0]
    assert route["vehicle"] in ("Ana", "Ben")
    assert datetime.fromisoformat(stop["eta"]).date() == tomorrow
    assert stop["window"][0] <= stop["eta"] <= stop["window"][1]

    event = {"id": "1", "stop": stop["id"], "kind": "done", "at": datetime.now().isoformat()}
    assert web.post(f"{route['link']}/events", json=event).ok
    assert stops_of(api("GET", path).json())[stop["id"]]["state"] == "done"
    assert "Delivered" in web.get(stop["link"]).text
    assert [day["sent"] for day in api("GET", "/v1/days").json()] == [True]
    assert api("DELETE", path).status_code == 204
    assert (api("GET", path).status_code, web.get(stop["link"]).status_code) == (404, 404)
    assert office.runs.saved() == []


def test_orders_join_and_leave_a_day_under_way(api, office):
    day = send(office, minutes=5)
    path = f"/v1/days/{day}"
    assert api("DELETE", f"{path}/orders/A2").ok
    assert api("DELETE", f"{path}/orders/A9").status_code == 404
    more = {"orders": [KIOSK], "seconds": 0.3}
    assert api("POST", f"{path}/orders", json=more).status_code == 202
    waiting = once(api, path, new_plan="planned")
    assert (waiting["unassigned"], waiting["cancelled"]) == (["shop/77"], ["A2"])
    kiosk = stops_of(api("POST", f"{path}/send").json())["shop/77"]
    instance = office.day(day).instance
    row = instance.row("shop/77")
    assert (instance.demand[row], instance.ready[row], instance.due[row]) == (3, 7200, 25200)

    table = api("GET", f"{path}/links.csv").content.decode("utf-8-sig")
    rows = {row["id"]: row for row in csv.DictReader(io.StringIO(table))}
    assert (rows["shop/77"]["phone"], rows["shop/77"]["link"]) == ("0781234567", kiosk["link"])
    assert (rows["A5"]["phone"], "A2" in rows) == ("004235550105", False)
    assert "10:00" <= rows["shop/77"]["from"] < rows["shop/77"]["to"]

    for used, cause in (("shop/77", "already"), ("A2", "was cancelled")):
        refused = api("POST", f"{path}/orders", json={"orders": [KIOSK | {"Order no": used}]})
        assert refused.status_code == 422 and cause in refused.json()["error"]
    api("POST", f"{path}/orders", json=more | {"orders": [KIOSK | {"Order no": 78}], "send": True})
    assert "78" in stops_of(once(api, path, new_plan=None))
    assert api("DELETE", f"{path}/orders/shop/77").ok


def test_vehicles_keep_their_ids_and_orders_can_be_assigned_to_them(api):
    vehicles = [vehicle | {"id": n} for n, vehicle in enumerate(VEHICLES, 7)]
    orders = [order | {"Assigned to": "Ana"} for order in ORDERS]
    accepted = api("POST", "/v1/days", json=DAY | {"orders": orders, "vehicles": vehicles}).json()
    assert not any("not used" in warning for warning in accepted["warnings"])
    path, more = f"/v1/days/{accepted['id']}", [KIOSK | {"Assigned to": "Ben"}]
    api("POST", f"{path}/orders", json={"orders": more, "seconds": 0.3})
    routes = once(api, path, status="planned")["routes"]
    assert {route["vehicle"]: len(route["stops"]) for route in routes} == {"7": 5, "8": 1}


def test_a_plan_that_drops_orders_does_not_send_itself(api, office):
    day = send(office, minutes=11 * 60)  # the shift is over, and Ana is at her first stop
    report(office, day, "Ana", "arrived", "A1", 11 * 60 - 1)
    api("POST", f"/v1/days/{day}/plan", json={"seconds": 0.3, "send": True})
    waiting = once(api, f"/v1/days/{day}", new_plan="planned")
    assert (waiting["unassigned"], waiting["plans"][0]["unassigned"]) == ([], ["A2", "A3"])


def test_orders_change_before_the_day_is_out(api):
    path = f"/v1/days/{api('POST', '/v1/days', json=LONG_DAY).json()['id']}"
    assert api("POST", f"{path}/send").status_code == 409
    api("DELETE", f"{path}/orders/1")
    api("POST", f"{path}/orders", json={"orders": [KIOSK], "seconds": 0.3})
    planned = stops_of(once(api, path, status="planned"))
    assert planned.keys() == {*map(str, range(1, 41)), "shop/77"} - {"1"}


def test_each_problem_comes_with_its_row(api):
    orders = [*ORDERS[:2], ORDERS[2] | {"Crates": -1}, ORDERS[3] | {"Latitude": "north"}]
    refused = api("POST", "/v1/days", json=DAY | {"orders": orders})
    assert refused.status_code == 422
    assert {(p["table"], p["row"]) for p in refused.json()["problems"]} == {
        ("orders", 3),
        ("orders", 4),
    }


@pytest.mark.parametrize(
    "change",
    [
        {"orders": "README.md"},
        {"orders": []},
        {"orders": [7]},
        {"vehicles": "none"},
        {"seconds": 1e9},
        {"objectives": "joy"},
        {"date": "2020-01-01"},
        {"secnods": 1},
        {"depot": "Nowhere 1"},
    ],
    ids=str,
)
def test_a_misshapen_day_is_refused_in_words(api, office, change):
    refused = api("POST", "/v1/days", json=DAY | change)
    assert refused.status_code == 422 and refused.json()["problems"][0]["message"]
    assert office.days() == []


def test_a_full_queue_says_so(api, monkeypatch):
    monkeypatch.setattr(job_queue, "MAX_WAITING", 1)
    answers = [api("POST", "/v1/days", json=LONG_DAY) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [202, 202, 429]
    assert "busy" in answers[2].json()["error"] and answers[2].headers["Retry-After"]


def test_keys_are_made_stored_hashed_and_removed(service, web, database, capsys):
    def status(header):
        return web.get(f"{service}/v1/days", headers={"Authorization": header}).status_code

    assert main(["key", "add", "till"]) == 0
    key = capsys.readouterr().out.splitlines()[-1]
    assert (status(key), status(f"Bearer {key}"), status(key[:-1]), status("")) == (
        *(200, 200, 401, 401),
    )
    assert key.encode() not in database.read_bytes()
    assert main(["key", "add", "till"]) == 2
    assert main(["key", "list"]) == 0
    assert "till" in capsys.readouterr().out
    assert main(["key", "remove", "till"]) == 0
    assert status(key) == 401


def test_only_health_and_the_description_answer_without_a_key(service, web):
    described = web.get(f"{service}/openapi.json").json()["paths"]
    assert {"/", "/v1/days", "/d/{token}/events", "/c/{token}"} <= described.keys()
    for path, methods in described.items():
        for method in methods:
            status = web.request(method, service + path, data="{").status_code
            assert status == (200 if path == "/health" else 404 if "token" in path else 401)
    assert "//" not in web.get(f"{service}/docs").text
    assert "SwaggerUIBundle" in web.get(f"{service}/docs/swagger-ui-bundle.js").text


def test_a_day_has_its_own_rush_hours_or_else_the_remembered_ones(api, office):
    def factors(**more):
        accepted = api("POST", "/v1/days", json=DAY | more).json()
        hours = orders_of(office.store.load(accepted["id"])).rush_hours
        return {rush.factor for rush in hours}, "remembered" in " ".join(accepted["warnings"])

    rush = {"from": "09:00", "to": "11:00", "factor": 1.75}
    assert factors() == (set(), False)
    keep_rush_hours(KeptRushHours(choice="usual"))
    monday = date.today() + timedelta(days=7 - date.today().weekday())
    usual, is_said = factors(date=str(monday))
    assert usual
    assert is_said
    assert factors(rush_hours=[rush]) == ({1.75}, False)
    assert factors(rush_hours=[]) == (set(), False)
    weekend = [rush | {"days": "Sat-Sun"}, rush | {"days": "Mon", "factor": 2}]
    assert factors(rush_hours=weekend, date=str(monday + timedelta(days=5))) == ({1.75}, False)
    refused = api("POST", "/v1/days", json=DAY | {"rush_hours": [rush | {"factor": "slow"}]})
    assert (refused.status_code, "rush_hours" in refused.text) == (422, True)
