"""Shortage costs and `tune`, against the newsvendor, brute force and fresh demand."""

import itertools

import numba
import numpy as np
import pytest
from scipy.optimize import brentq
from scipy.stats import gamma

import selsp
from reference.line.examples import (
    WHEEL_CONTROLS,
    compiled_largest_gap,
    plan_with,
    priced,
    programme_for,
    three_products,
)
from selsp import DemandHistory, InfeasibleError, InputError
from selsp.line import WAIT, Control, Plan, Plant, Product, Run

SHARED = {"name": "A", "production_rate": 1e9, "holding_cost": 1, "demand_rate": 10}


def test_a_product_with_a_shortage_cost_has_a_target_only_if_it_states_one():
    assert Product(**SHARED).service_level == 0.95
    assert Product(**SHARED, backorder_cost=3).service_level is None
    assert Product(**SHARED).replace(lost_sale_cost=3).service_level is None
    assert Product(**SHARED, backorder_cost=3, service_level=0.95).service_level == 0.95
    with pytest.raises(InputError, match="Set shortage to 'lost'"):
        Plant(products=[Product(**SHARED, lost_sale_cost=3)])


def reviewed_every(time, **fields):
    """Periodic review with no lead time. The demand in t is gamma, of shape t and scale 10."""
    shortage = "lost" if "lost_sale_cost" in fields else "backorder"
    plant = Plant(products=[Product(**SHARED, demand_sd=10, **fields)], shortage=shortage)
    return plant, Plan(runs=[Run(product="A", idle=time, base_stock=0)])


def share_of_time_covered(level):
    return gamma.cdf(level, np.linspace(0, 3, 601)[1::2], scale=10).mean()


def test_the_level_for_a_backorder_cost_is_the_newsvendors_quantile():
    plant, plan = reviewed_every(3, backorder_cost=9)
    expected = brentq(lambda level: share_of_time_covered(level) - 0.9, 1, 200)
    assert selsp.tune(plant, plan).runs[0].base_stock == pytest.approx(expected, rel=0.025)


def test_the_level_for_lost_sales_balances_a_cycles_holding_and_its_lost_sale():
    plant, plan = reviewed_every(3, lost_sale_cost=20)
    expected = brentq(
        lambda level: 3 * share_of_time_covered(level) - 20 * gamma.sf(level, 3, scale=10), 1, 200
    )
    tuned = selsp.tune(plant, plan)
    level = tuned.runs[0].base_stock
    assert level == pytest.approx(expected, rel=0.04)
    lost = 30 * gamma.sf(level, 4, scale=10) - level * gamma.sf(level, 3, scale=10)
    assert selsp.simulate(plant, tuned).figures["units_lost"] == pytest.approx(lost / 3, rel=0.05)


@pytest.mark.parametrize("target", [0.5, 0.97])
def test_a_target_and_a_cost_give_the_higher_level(target):
    levels = [
        selsp.tune(*reviewed_every(3, **fields)).runs[0].base_stock
        for fields in (
            {"backorder_cost": 9},
            {"service_level": target},
            {"backorder_cost": 9, "service_level": target},
        )
    ]
    assert levels[2] == pytest.approx(max(levels[:2]), rel=0.04)


def test_a_wheel_does_not_make_the_sales_that_it_lost():
    """Stock 10 meets an order of 15 at time 1. The run at time 2 makes 10, and not 15."""
    plant = Plant(products=[Product(**SHARED, lost_sale_cost=2)], shortage="lost")
    plan = Plan(runs=[Run(product="A", idle=2, base_stock=10)], control=Control())
    score = selsp.simulate(plant, plan, history=DemandHistory({"A": ([1, 3], [15, 4])}, 4))
    assert score.figures["units_lost"] == pytest.approx(5 / 4)
    assert score.holding_cost == pytest.approx((10 + 0 + 10 + 6) / 4)
    assert score.figures["fill_rate"] == pytest.approx(14 / 19)


@numba.njit
def emptiest(state, params):
    """It reads the stocks themselves, so that its timing depends on the base stocks."""
    shares = (state.stock + 10) / (np.abs(state.base_stock) + 20)
    product = np.argmin(shares)
    if shares[product] > 0.6:
        return WAIT, 0.5
    return product, max(state.base_stock[product] - state.stock[product], 30.0)


def plans(plant):
    return {
        "wheel": programme_for(plant).plan(),
        "rule": plan_with(plant, compiled_largest_gap, cover=0),
        "reader": plan_with(plant, emptiest, cover=0),
    }


@pytest.mark.parametrize("kind", ["wheel", "rule", "reader"])
@pytest.mark.parametrize("shortage", ["backorder", "lost"])
def test_no_neighbouring_levels_cost_clearly_less(shortage, kind):
    plant = priced(three_products(), shortage)
    plan = selsp.tune(plant, plans(plant)[kind])
    steps = itertools.product((-25, 0, 25), (-15, 0, 15), (-8, 0, 8))
    costs = {
        step: selsp.simulate(
            plant, plan.shifted(dict(zip("ABC", step, strict=True))), replications=24
        ).cost
        for step in steps
    }
    # Where levels change the timing, the search ends at other levels on other demand.
    assert costs[0, 0, 0] <= (1.02 if kind == "reader" else 1.01) * min(costs.values())
    assert max(costs.values()) > 1.02 * costs[0, 0, 0]


@pytest.mark.parametrize("kind", ["wheel", "rule", "reader"])
@pytest.mark.parametrize(
    "plant",
    [
        three_products(measure="fill"),
        three_products(measure="fill", shortage="lost"),
        three_products(measure="order", shortage="lost", availability="as_made"),
        three_products(flows=True, measure="cycle", shortage="lost"),
        three_products(flows=True, measure="fill", shortage="lost", availability="as_made"),
    ],
)
def test_tuned_targets_hold_on_fresh_demand(plant, kind):
    score = selsp.simulate(plant, selsp.tune(plant, plans(plant)[kind]))
    # Tuning aims a little above the target, and rounds levels up to whole units.
    assert all(0.945 <= product.service <= 0.959 for product in score.products)


@pytest.mark.parametrize("shortage", ["backorder", "lost"])
@pytest.mark.parametrize(
    "method", [*WHEEL_CONTROLS, "safety_stock", "stochastic_annealing", "runout"]
)
def test_every_published_method_is_tuned_to_the_costs(method, shortage):
    plant = priced(three_products(), shortage)
    plan = selsp.plan(plant, method, **({"smoothing": 0} if method == "runout" else {}))
    less, tuned, more = (
        selsp.simulate(
            plant, plan.shifted({"A": 60 * step, "B": 40 * step, "C": 20 * step}), replications=24
        )
        for step in (-1, 0, 1)
    )
    assert tuned.cost < min(less.cost, more.cost)
    assert tuned.cost == pytest.approx(tuned.holding_cost + tuned.shortage_cost)
    assert tuned.shortage_cost == pytest.approx(sum(p.shortage_cost for p in tuned.products))


@numba.njit
def only_the_first(state, params):
    return 0, state.base_stock[0] - state.stock[0] + 1


@numba.njit
def ignores_its_levels(state, params):
    product = np.argmin(state.stock)
    return (product, 150.0) if state.stock[product] < 1 else (WAIT, 1.0)


@pytest.mark.parametrize(
    ("function", "message"),
    [(only_the_first, "'B' falls further"), (ignores_its_levels, "no base stock|falls further")],
)
def test_a_rule_that_no_level_can_mend_is_refused(function, message):
    plant = three_products(measure="fill", changeover_times=np.full((3, 3), 0.2).tolist())
    with pytest.raises(InfeasibleError, match=message):
        selsp.tune(plant, plan_with(plant, function))
