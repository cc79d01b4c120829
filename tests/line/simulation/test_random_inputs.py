"""Demand and times have the distributions that the plant states."""

import numpy as np
import pytest
from scipy import stats

from selsp.core.errors import InputError
from selsp.line import Calendar, Plan, Plant, Product, Run, Shift
from selsp.line.calendar import WEEKDAYS
from selsp.line.simulation.demand import Window, sample
from selsp.line.simulation.luck import surprises
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.streams import Streams

FLOW = {"demand_rate": 10, "demand_sd": 4}
RENEWAL = {"order_rate": 2, "order_size": 5, "interarrival_cv": 0.5, "order_size_cv": 1.5}
DEMANDS = [
    FLOW,
    FLOW | {"demand_distribution": "normal"},
    FLOW | {"demand_distribution": "uniform"},
    RENEWAL,
    RENEWAL | {"interarrival_cv": 2, "order_size_cv": None},
    RENEWAL | {"order_rate": 100, "order_size": 0.1},
]


def one_product(setup_distribution="weibull", **fields):
    product = Product(name="A", production_rate=20, holding_cost=1, setup_time=2, **fields)
    return Plant(products=[product], setup_distribution=setup_distribution)


def knots(plant, end):
    return sample(plant, Window(0, end, 8), Streams(0)).tapes.knots(0)


def log_of(plant):
    programme = Programme.of(plant, Plan(runs=[Run(product="A", base_stock=100)]))
    return simulate(programme, sample(plant, Window(0, 80_000, 8), Streams(0))).log


@pytest.mark.parametrize("demand", DEMANDS)
def test_demand_has_the_stated_mean_and_variance(demand):
    plant = one_product(**demand)
    totals = np.diff(np.interp(np.arange(0, 100_000, 40), *knots(plant, 100_000)))
    assert totals.mean() == pytest.approx(400, rel=0.015)
    assert totals.var() == pytest.approx(40 * plant.products[0].demand_variance, rel=0.1)


@pytest.mark.parametrize("demand", DEMANDS)
def test_a_longer_stretch_begins_with_the_same_demand(demand):
    short, long = (np.array(knots(one_product(**demand), end)) for end in (100, 1_000))
    np.testing.assert_array_equal(short[:, :90], long[:, :90])


@pytest.mark.parametrize("sales", [None, {}, {"sales_hour": 10}])
@pytest.mark.parametrize("demand", [FLOW, RENEWAL, {"order_rate": 20, "order_size": 0.5}])
def test_surprises_in_demand_average_nothing(demand, sales):
    plant = one_product(**demand)
    if sales is not None:  # The window holds two weekends but only one week of sales.
        shifts = [Shift(day=day, start="00:00", end="23:00") for day in WEEKDAYS]
        plant = plant.replace(calendar=Calendar(shifts=shifts, sales_days=WEEKDAYS[:5], **sales))
    stretches = (sample(plant, Window(12, 21, 8), Streams(0), number) for number in range(200))
    found = [surprises(plant, stretch)[0] for stretch in stretches]
    assert stats.ttest_1samp(found, 0).pvalue > 0.001
    assert np.var(found) > 4 * plant.products[0].demand_variance


@pytest.mark.parametrize(
    ("name", "expected"),
    [("normal", stats.norm(2.5, 2)), ("uniform", stats.uniform(10 - 48**0.5, 2 * 48**0.5))],
)
def test_each_step_of_a_flow_has_the_named_shape(name, expected):
    _, totals = knots(one_product(demand_distribution=name, **FLOW), 3_000)
    assert stats.kstest(np.diff(totals), expected.cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("name", "cv", "expected"),
    [
        ("weibull", 1.0, stats.expon(scale=2)),
        ("weibull", 5**0.5, stats.weibull_min(0.5, scale=1)),
        ("normal", 0.2, stats.norm(2, 0.4)),
    ],
)
def test_setups_have_the_named_shape(name, cv, expected):
    log = log_of(one_product(name, demand_rate=10, setup_time_cv=cv))
    assert stats.kstest(log["start"] - log["setup_start"], expected.cdf).pvalue > 0.001


def test_the_variance_of_a_run_grows_with_its_lot():
    log = log_of(one_product(unit_time_cv=0.5, **FLOW))
    scaled = ((log["end"] - log["start"]) * 20 - log["lot"]) / np.sqrt(log["lot"])
    assert stats.kstest(scaled, stats.norm(0, 0.5).cdf).pvalue > 0.001


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        (FLOW | {"demand_sd": 6, "demand_distribution": "uniform"}, "under 5.7735"),
        (FLOW | {"order_size_cv": 1}, "need order_rate"),
        (RENEWAL | {"demand_distribution": "normal"}, "needs demand_rate"),
        (FLOW | {"setup_time_cv": -1}, "setup_time_cv"),
    ],
)
def test_a_shape_that_does_not_fit_the_demand_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        one_product(**fields)
