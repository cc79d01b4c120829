import numpy as np
import pytest

from selsp.line.simulation.controls.coming_lots import relist, room_for_lots
from selsp.line.simulation.records import WATCH, records


@pytest.mark.parametrize(("items", "horizon"), [(1, 10), (5, 10), (40, 10), (5, 200)])
def test_the_repaired_list_equals_a_sorted_one(items, horizon):
    """Whole numbers give many ties, and the long horizon more lots than the list holds."""
    random, lots, listed = np.random.default_rng(0), room_for_lots(items), 0
    for _ in range(50):
        runouts, covers = random.integers(-3, horizon, items), random.integers(1, 6, items)
        watches = records(WATCH, items, next_time=runouts, lot=2 * covers, rate=2)
        listed = relist(lots, random.integers(2), listed, watches)
        expected = sorted(
            (time, item)
            for item in range(items)
            for time in range(runouts[item], runouts.max() + 1, covers[item])
        )
        assert lots[:listed].tolist() == expected[: len(lots)]
