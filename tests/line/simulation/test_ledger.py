import numpy as np
import pytest

from selsp.line import Control, Plant, Product
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

FLOW = {"demand_rate": 1, "demand_sd": 4}


@pytest.mark.parametrize(
    "demand", [{"order_rate": 1, "order_size": 1}, FLOW, FLOW | {"demand_distribution": "normal"}]
)
def test_the_books_agree_with_the_stock_at_many_moments(demand):
    """Normal demand also falls, so a stock can run out and recover before its next lot."""
    shared = {"production_rate": 4, "holding_cost": 1, "setup_time": 1}
    plant = Plant(products=[Product(name=name, **demand, **shared) for name in "AB"])
    programme = Programme.for_sequence(line_of(plant), np.arange(2), Control())
    programme = programme.with_normal_levels().shifted(np.full(2, -2.0))
    outcome = simulate(programme, sample(plant, window_for(programme, 100), Streams(0)))
    moments = np.linspace(*outcome.stretch.window[:2], 1_000_001)

    lots = outcome.log[outcome.log["product"] == 0]
    supply = np.append(programme.opening_stocks()[0], lots["supplied"])
    times, totals = outcome.stretch.tapes.knots(0)
    sold = totals[times.searchsorted(moments, "right") - 1]
    if outcome.stretch.tapes.flows[0]:
        sold = np.interp(moments, times, totals)
    net = supply[lots["end"].searchsorted(moments)] - sold

    books = outcome.books()
    assert 0 < books.runs_short[0, 0] < books.runs[0, 0]
    assert books.stock_time[0, 0] / books.duration[0] == pytest.approx(net.clip(0).mean(), rel=1e-3)
    backlog = books.backlog_time[0, 0] / books.duration[0]
    assert backlog == pytest.approx((-net).clip(0).mean(), rel=1e-3)
