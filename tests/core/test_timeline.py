import math

import pytest

from selsp import DemandHistory, InputError


@pytest.mark.parametrize(
    ("orders", "horizon", "message"),
    [
        (([1, 2], [5, -1]), 5, "'A' has a quantity that is negative"),
        (([1], [math.nan]), 5, "'A' has a quantity that is negative or not a number"),
        (([2, 1], [5, 1]), 5, "'A' needs times in order"),
        (([-1], [1]), 5, "'A' needs times in order"),
        (([5], [1]), 5, "from 0 to below 5"),
        (([1, 2], [1]), 5, "one quantity for each time"),
        ((1, 1), 5, "one quantity for each time"),
        ([(1, 1), (2, 1), (3, 1)], 5, r"'A' must be \(times, quantities\)"),
        (([], []), 0, "horizon is 0"),
        (([], []), math.inf, "horizon is inf"),
    ],
)
def test_a_bad_history_is_refused(orders, horizon, message):
    with pytest.raises(InputError, match=message):
        DemandHistory({"A": orders}, horizon)
