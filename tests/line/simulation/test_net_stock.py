import numpy as np
import pytest

from reference.line.examples import programme_for, three_products
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.net_stock import mean_net_stocks
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams
from tests.line.simulation.batches import books_in_batches


@pytest.mark.parametrize("flows", [False, True])
@pytest.mark.parametrize("plant", [{}, {"shortage": "lost"}, {"availability": "as_made"}])
def test_mean_net_stocks_agree_with_the_ledger(flows, plant):
    """Only a run that flows in across a batch's edge makes them differ.

    Each of the two edges errs by at most an eighth of the run's lot times its length.
    """
    plant = three_products(flows, **plant)
    programme = programme_for(plant)
    outcome = simulate(programme, sample(plant, window_for(programme, 400), Streams(0)))
    books = books_in_batches(outcome, 4)
    booked = (books.stock_time - books.backlog_time) / books.duration[:, None]
    found = np.array([mean_net_stocks(outcome, batch, 4) for batch in range(4)])
    log = outcome.log
    error = (log["lot"] * (log["end"] - log["arrival"])).max() / 4 / books.duration[0]
    assert books.backlog_time.any()
    assert error < 0.01 * booked.mean()
    assert found == pytest.approx(booked, abs=error + 1e-8)
