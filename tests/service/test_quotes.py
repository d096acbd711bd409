"""A quote for a new order."""

from tests.service.days import send

ORDER = {"Latitude": 47.045, "Longitude": 9.5, "Crates": 2, "Service (min)": 40}


def test_a_quote_repeats_keeps_what_customers_were_told_and_stores_nothing(
    api, web, service, office
):
    day = send(office, minutes=-60)
    path, body = f"/v1/days/{day}/quote", {"order": ORDER, "slots": ["8:00-8:30", "14:00-16:00"]}
    before, answer = api("GET", f"/v1/days/{day}").json(), api("POST", path, json=body).json()
    early, late = answer["slots"]
    assert (early["opens"], early["price"]) == ("08:00", None)
    assert (late["price"], late["start"]) == (0, "14:00")
    assert api("POST", path, json=body).json() == answer
    assert api("GET", f"/v1/days/{day}").json() == before
    assert web.post(service + path, json=body).status_code == 401
    assert api("POST", path, json={"order": {"Crates": 2}}).status_code == 422
    assert api("POST", "/v1/days/none/quote", json=body).status_code == 404


def test_slots_that_are_over_are_not_offered(api, office):
    answer = api("POST", f"/v1/days/{send(office, minutes=150)}/quote", json={"order": ORDER})
    assert [slot["opens"] for slot in answer.json()["slots"]] == [
        "10:30",
        "12:00",
        "14:00",
        "16:00",
    ]
