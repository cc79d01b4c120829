"""Safety stocks against sampling, and Groff's rule and bonus payments by hand."""

import numpy as np
import pytest

from reference.rolling.examples import one_product, paper_plant
from selsp.core.errors import InputError
from selsp.rolling.simulation.look_ahead import Forecast, bonus, natural_cycles
from selsp.rolling.simulation.safety_stock import safety_stock
from selsp.rolling.solvers.problem import Rates


@pytest.mark.parametrize(
    ("length", "earlier", "fill_rate"), [(1, 0, 0.95), (5, 0, 0.95), (2, 40, 0.95), (3, 9, 0.8)]
)
def test_a_safety_stock_gives_its_fill_rate(length, earlier, fill_rate):
    mean, variance = 1000.0 * length, 200.0**2
    stock = mean + safety_stock(mean, length * variance, earlier * variance, fill_rate)
    rng = np.random.default_rng(1)
    opening = stock - rng.normal(0, np.sqrt(earlier * variance), 400_000)
    demand = rng.normal(mean, np.sqrt(length * variance), 400_000)
    filled = np.minimum(demand, np.maximum(opening, 0))
    assert filled.sum() / demand.sum() == pytest.approx(fill_rate, abs=0.001)


def test_certain_demand_needs_no_safety_stock():
    assert safety_stock(1000.0, 0.0, 0.0, 0.95) == 0


def test_only_a_cycles_last_period_may_backlog():
    stocks = Forecast(paper_plant(), horizon=12).stocks_for(0, 0, fill_rate=0.5)
    assert stocks[1] == pytest.approx(-500, abs=1)
    assert stocks[3:].tolist() == [-1000] * 11


def test_a_static_safety_stock_is_that_of_the_natural_cycle():
    by_length = Forecast(paper_plant(), 12).safety_stocks[2, 0]
    static = Forecast(paper_plant(), 12, static_stock=True).safety_stocks[2, 0]
    assert set(static[1:]) == {by_length[5]}


def test_groffs_rule_finds_the_time_between_orders():
    lengths = natural_cycles(np.full((6, 70), 1000.0), Rates.of(paper_plant()), starts=1)
    assert lengths.ravel().tolist() == [2, 3, 5, 2, 3, 5]


def test_groffs_rule_stops_before_a_peak():
    demand = np.array([[10.0, 10, 90, *[0] * 70]])
    assert natural_cycles(demand, Rates.of(one_product(setup_cost=100)), starts=1) == 2


def test_a_bonus_leaves_the_share_of_the_cycle_inside_the_horizon():
    # The cycle costs 100 + 2 * (20 + 2 * 30) = 260. Its first period is charged 100 + 2 * 50.
    assert bonus(np.array([10.0, 20, 30]), 1, 100.0, 2.0) == pytest.approx(260 / 3 - 200)


def test_a_horizon_with_too_many_cycles_is_refused():
    with pytest.raises(InputError, match="Choose a shorter horizon"):
        Forecast(paper_plant(product_count=[12]), horizon=1000)
