"""Shares of a plan's cost, and quotes for a new order."""

import numpy as np
import pandas as pd
import pytest

import vrpce
from tests.owner.days import HOUR, on_a_line
from vrpce._cli import main
from vrpce._readers.added_orders import Order, with_order
from vrpce._runs.quotes import quote_order


def shares(day, *routes):
    return {c.orders: c for c in vrpce.customer_costs(vrpce.evaluate(day, routes))}


def test_shares_add_up_and_the_far_the_slow_and_the_bulky_pay_more():
    wage = {"cost_per_hour": 60, "paid_hours": 4 * HOUR}
    day = on_a_line([5, 5, 5, 30], [1, 1, 5, 1], van=wage, service=[0, 300, 1800, 300, 300])
    found = shares(day, "abcd")
    assert sum(c.cost for c in found.values()) == pytest.approx(50 + 60 + 2 * 240)
    assert min(found.values(), key=lambda c: c.cost).orders == ("a",)
    assert found["b",].at_the_door == pytest.approx(30)


def test_one_customers_orders_have_one_share_and_a_prize_goes_to_its_own():
    day = on_a_line([5, 5, 9], customer_numbers={"a": "K1", "b": "K1"}, prize=[0, 0, 0, 3])
    assert {orders: c.cost for orders, c in shares(day, "ab").items()} == {
        ("a", "b"): 60,
        ("c",): 3,
    }


def test_a_shipment_has_one_share():
    day = on_a_line([5, 9, 2], 0, shipments=[vrpce.Shipment(pickup="a", delivery="b", amount=(3,))])
    assert list(shares(day, "cab")) == [("a", "b"), ("c",)]


def prices(day, routes, *order, **more):
    return [each.price for each in vrpce.quote(vrpce.evaluate(day, routes), *order, **more)]


def test_a_slot_costs_its_detour_or_a_vehicle_or_has_no_room():
    # The van must be at b by 08:20, which leaves no time for a call on the way.
    day = on_a_line([10, 20], due=[10 * HOUR, 10 * HOUR, 1200])
    slots = ["08:00-08:05", "08:00-08:15", "09:00-10:00"]
    assert prices(day, ["ab"], "a", 1, service=300, slots=slots) == [None, 50 + 20, 0]
    assert prices(day, ["ab"], (25, 0), 1, slots=slots[2:]) == [10]
    assert prices(day, ["ab"], "a", 9, slots=slots[2:]) == [50 + 20]
    assert prices(day, ["ab"], "a", 1, slots=slots[2:], needs="crane") == [None]


def test_a_window_that_a_customer_was_told_is_kept():
    plan = vrpce.evaluate(on_a_line([10, 20]), ["ab"])

    def price(told):
        order = Order("", "a", [1], 1800)
        return quote_order(plan, lambda day: with_order(day, order), ["8:00-8:15"], told)[0].price

    assert (price({}), price({"b": (900, 1500)})) == (0, 70)


@pytest.mark.parametrize(
    ("order", "cause"),
    [
        ({"amounts": [1, 2]}, "2 amounts"),
        ({"amounts": -1}, "numbers from 0"),
        ({"slots": ["morning"]}, "a start and an end"),
        ({"slots": ["11:00-09:00"]}, "closes before it opens"),
    ],
)
def test_an_order_that_cannot_be_quoted(order, cause):
    with pytest.raises(vrpce.InputError, match=cause):
        prices(on_a_line([10]), ["a"], "a", **order)


def test_the_commands(tmp_path, capsys):
    day, path = vrpce.load("example-day"), str(tmp_path / "result.json")
    result = vrpce.solve(day, "cost,delay", vrpce.Settings(seconds=0.3))
    vrpce.write_result(result, path)
    assert main(["costs", path, "--out", str(tmp_path / "shares.csv")]) == 0
    costs = pd.read_csv(tmp_path / "shares.csv")["Cost"]
    assert np.isclose(costs.sum(), result.recommended.measures["cost"], atol=0.01)
    assert main(["quote", path, day.ids[-1], "--amount", "10", "1"]) == 0
    assert "The cheapest slot is" in capsys.readouterr().out
