import numpy as np
import pytest

from selsp.line.simulation.controls.coming_lots import empty_page, fill_page, page_length
from selsp.line.simulation.records import WATCH, records


@pytest.mark.parametrize(("items", "horizon"), [(1, 10), (5, 10), (40, 10), (5, 200), (5000, 3)])
def test_the_pages_make_up_a_sorted_list(items, horizon):
    """Whole numbers give many ties, which an error of rounding must not decide."""
    random, page = np.random.default_rng(0), empty_page(items)
    for _ in range(50 if items < 100 else 2):
        runouts, covers = random.integers(-3, horizon, items), random.integers(1, 6, items)
        rounded = runouts + random.normal(0, 1e-13, items)
        watches, listed = records(WATCH, items, next_time=rounded, cover=covers), []
        length = page_length(watches)
        for start in np.arange(rounded.min(), rounded.max() + length, length):
            count = fill_page(page, watches, start, length, rounded.max())
            listed += [(round(time), item) for time, item in page.lots[:count].tolist()]
        assert listed == sorted(
            (time, item)
            for item in range(items)
            for time in range(runouts[item], runouts.max() + 1, covers[item])
        )
