"""Orders beside a depot that the user gives."""

import pytest

import vrpce

DEPOT = "47, 9.5"


def orders(first=0, **more):
    """The first lies at the depot."""
    return [{"id": first + n, "latitude": 47 + n / 99, "longitude": 9.5, **more} for n in range(3)]


@pytest.mark.parametrize("first", [0, 7])
@pytest.mark.parametrize("more", [{}, {"demand": 0}, {"demand": 2}, {"window": "9:00-12:00"}])
def test_an_order_at_the_depot_s_place_is_kept(first, more):
    day = vrpce.load(orders(first, **more), depot=DEPOT)
    assert day.ids == ("depot", *(str(first + n) for n in range(3)))


def test_a_row_that_is_named_like_a_depot_stands_for_it():
    rows = orders(name="Shop")
    rows[0] |= {"name": "Warehouse", "window": "6:00-15:00"}
    day = vrpce.load(rows, depot=DEPOT)
    assert (day.ids, day.opens_at) == (("depot", "1", "2"), 6 * 3600)


def test_the_only_row_without_an_amount_stands_for_it_with_a_warning():
    rows = orders(demand=2)
    rows[0]["demand"] = 0
    day = vrpce.load(rows, depot=DEPOT)
    assert day.ids == ("depot", "1", "2")
    assert "If it is an order, give it an amount" in " ".join(day.warnings)
