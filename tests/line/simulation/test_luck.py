import numpy as np
import pytest
from scipy import stats

from selsp.line import Control, Plant, Product
from selsp.line.simulation.demand import sample, window_for
from selsp.line.simulation.line import line_of
from selsp.line.simulation.luck import ill_timing, surprises
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.intervals import controlled_mean
from selsp.stochastic.streams import Streams

ORDERS = {"order_rate": 1, "order_size": 3}
FLOW = {"demand_rate": 3, "demand_sd": 3}


def queues(first, second, cycles, count):
    """Simulations of two products whose releases leave the line 7% of its time to catch up."""
    shared = {"production_rate": 8, "holding_cost": 1, "setup_time": 1}
    products = [Product(name="A", **first, **shared), Product(name="B", **second, **shared)]
    plant, control = Plant(products=products), Control(name="periodic_release")
    programme = Programme.for_sequence(line_of(plant), np.arange(2), control, np.full(2, 0.4))
    window = window_for(programme, cycles)
    return [simulate(programme, sample(plant, window, Streams(0), n)) for n in range(count)]


@pytest.mark.parametrize(
    "other", [ORDERS, FLOW, FLOW | {"demand_step": 30}, ORDERS | {"interarrival_cv": 5}]
)
def test_ill_timing_averages_nothing(other):
    """The last two kinds of demand remember their past, and would bias it if they counted."""
    found = [ill_timing(outcome) for outcome in queues(ORDERS, other, 200, 300)]
    assert stats.ttest_1samp(found, 0).pvalue > 0.001


def test_ill_timing_explains_the_waits_that_the_sum_of_demand_does_not():
    outcomes = queues(ORDERS, FLOW, 500, 60)
    waits = [outcome.waits()["wait"] for outcome in outcomes]
    sums = [surprises(outcome.programme.line.plant, outcome.stretch) for outcome in outcomes]
    timing = [ill_timing(outcome) for outcome in outcomes]
    _, without = controlled_mean(waits, sums)
    _, error = controlled_mean(waits, np.column_stack([sums, timing]))
    assert error**2 < without**2 / 2
