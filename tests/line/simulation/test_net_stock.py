import numpy as np
import pytest

from reference.line.examples import programme_for, three_products
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.net_stock import mean_net_stocks
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams


@pytest.mark.parametrize("flows", [False, True])
@pytest.mark.parametrize(
    ("plant", "units"),
    [({}, 1e-8), ({"shortage": "lost"}, 1e-8), ({"availability": "as_made"}, 0.1)],
)
def test_mean_net_stocks_agree_with_the_ledger(flows, plant, units):
    """Only a run that flows in across the edge of a batch can make them differ."""
    plant = three_products(flows, **plant)
    programme = programme_for(plant)
    outcome = simulate(programme, sample(plant, window_for(programme, 400), Streams(0)))
    books = outcome.books(4)
    booked = (books.stock_time - books.backlog_time) / books.duration[:, None]
    found = np.array([mean_net_stocks(outcome, batch, 4) for batch in range(4)])
    assert books.backlog_time.any()
    assert found == pytest.approx(booked, abs=units)
