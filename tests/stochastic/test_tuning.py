import pytest
from hypothesis import given
from hypothesis import strategies as st

from selsp.stochastic.tuning import service_at, shift_for_target

orders = st.lists(st.tuples(st.integers(-50, 50), st.integers(1, 20)), min_size=1, max_size=30)
targets = st.floats(0.05, 0.999)


def test_counted_service_takes_the_covering_quantile():
    shortfalls = [4, -3, 9, 0, -7]
    assert service_at(0, shortfalls) == 0.6
    assert shift_for_target(0.8, shortfalls) == 4
    assert shift_for_target(0.81, shortfalls) == 9
    assert shift_for_target(0.07, range(100)) == 6


def test_fill_rate_by_hand():
    # From a stock of 10, orders of 6, 8 and 6 leave 4, -4 and -10: half of the 20 units wait.
    shortfalls, quantities = [-4, 4, 10], [6, 8, 6]
    assert service_at(0, shortfalls, quantities) == 0.5
    assert shift_for_target(0.9, shortfalls, quantities) == pytest.approx(8)
    assert shift_for_target(0.9, [10], [20]) == pytest.approx(8)


def test_no_demand_needs_no_shift():
    assert shift_for_target(0.9, []) == shift_for_target(0.9, [3], [0]) == 0
    assert service_at(0, []) == service_at(0, [3], [0]) == 1


@given(orders, targets, st.booleans())
def test_the_shift_is_the_least_that_meets_the_target(orders, target, by_units):
    shortfalls, sizes = zip(*orders, strict=True)
    quantities = sizes if by_units else None
    shift = shift_for_target(target, shortfalls, quantities)
    assert service_at(shift, shortfalls, quantities) >= target - 1e-9
    assert service_at(shift - 1e-3, shortfalls, quantities) < target
