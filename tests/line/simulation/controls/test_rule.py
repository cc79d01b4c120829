"""Rules, against a second model, a hand trace and theory; and each way in which one can fail."""

import math

import numba
import numpy as np
import pytest
from scipy.stats import poisson

import selsp
from reference.line.examples import (
    compiled_largest_gap,
    largest_gap,
    plan_with,
    priced,
    three_products,
)
from reference.line.simpy_rule import SimPyRule
from selsp import DemandHistory, InputError, line
from selsp.api import trace
from selsp.line import WAIT, Plan, Plant, Product, Rule, Run

SHORT = {"replications": 2, "cycles": 60}


def with_products(plant, **fields):
    return plant.replace(products=[item.replace(**fields) for item in plant.products])


@pytest.mark.parametrize(
    "plant",
    [
        three_products(),
        three_products(flows=True, availability="as_made"),
        with_products(three_products(flows=True), demand_distribution="normal"),
        with_products(three_products(flows=True), demand_distribution="uniform", demand_sd=2),
        with_products(three_products(flows=True), demand_sd=0),
        with_products(three_products(), interarrival_cv=0.5, order_size_cv=1.5),
        with_products(three_products(), setup_time_cv=0.5, unit_time_cv=1),
        priced(three_products(availability="as_made"), "lost"),
    ],
)
def test_plain_python_and_compiled_give_one_score(plant):
    plain, compiled = (
        selsp.simulate(plant, plan_with(plant, function), **SHORT)
        for function in (largest_gap, compiled_largest_gap)
    )
    assert plain == compiled
    assert plain.service > 0.5


@pytest.mark.parametrize("availability", ["end_of_run", "as_made"])
@pytest.mark.parametrize("shortage", ["backorder", "lost"])
def test_a_replay_agrees_with_simpy_to_rounding(shortage, availability):
    costs = [[0, 40, 10], [30, 5, 20], [10, 60, 0]]
    plant = priced(three_products(availability=availability, changeover_costs=costs), shortage)
    rng, horizon = np.random.default_rng(0), 3_000
    orders = [
        (np.sort(rng.uniform(0, horizon, count)), rng.gamma(2, size / 2, count))
        for count, size in ((3_000, 12), (1_500, 14), (2_400, 5))
    ]
    plan = plan_with(plant, compiled_largest_gap, cover=14)
    history = DemandHistory(dict(zip(plant.names, orders, strict=True)), horizon)
    score = selsp.simulate(plant, plan, history=history)
    found = score.figures | {"cost": score.cost, "shortage_cost": score.shortage_cost}
    expected = SimPyRule(plant, plan, recorded=orders).measure(horizon)
    assert expected["shortage_cost"] > 100
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-7)


def test_sampled_demand_agrees_with_simpy():
    plant = priced(three_products(), "lost")
    plan = plan_with(plant, compiled_largest_gap)
    expected = SimPyRule(plant, plan, seed=1).measure(40_000)
    assert selsp.simulate(plant, plan).cost == pytest.approx(expected["cost"], rel=0.03)


def in_turn(state, params):
    product = (state.setup + 1) % len(state.stock)
    return product, state.base_stock[product] - state.stock[product]


def test_a_rule_that_turns_a_wheel_meets_the_same_demand_as_the_wheel():
    plant = three_products()
    plan = plan_with(plant, in_turn)
    ruled, wheel = (
        selsp.simulate(plant, each, replications=20) for each in (plan, Plan(runs=plan.runs))
    )
    # They open with different stocks, so their runs are not quite at the same times.
    costs = [[run.cost for run in score.replications] for score in (ruled, wheel)]
    assert np.corrcoef(costs)[0, 1] > 0.9
    assert ruled.cost == pytest.approx(wheel.cost, rel=0.005)


def test_a_hand_trace():
    """Lots of 10 take 1 after a setup of 1. At 3 the rule sees the order of 12 from time 2.5."""
    product = Product(
        name="A", demand_rate=1, production_rate=10, holding_cost=1, setup_time=1, setup_cost=7
    )
    plant = Plant(products=[product.replace(backorder_cost=5)])
    rule = Rule(function=lambda state, params: (0, 10) if state.stock[0] < 0 else (WAIT, 1))
    plan = Plan(runs=[Run(product="A", base_stock=8)], rule=rule)
    score = selsp.simulate(plant, plan, history=DemandHistory({"A": ([2.5], [12])}, 10))
    held, owed = 8 * 2.5 + 6 * 5, 4 * 2.5
    assert (score.holding_cost, score.setup_cost) == pytest.approx((held / 10, 0.7))
    assert score.shortage_cost == pytest.approx(5 * owed / 10)
    assert score.figures["mean_backlog"] == pytest.approx(owed / 10)
    assert score.service_target is None


@numba.njit
def one_for_one(state, params):
    if state.base_stock[0] - state.stock[0] > 0.5:
        return 0, 1.0
    return WAIT, 0.005


def unit_orders(**fields):
    """Unit orders at a rate of 0.7 for a machine that takes 1 for each: an M/D/1 queue."""
    sizes = {"order_rate": 0.7, "order_size": 1, "order_size_cv": 0}
    return Product(name="A", production_rate=1, holding_cost=1, **sizes, **fields)


def test_the_backlog_without_stock_is_the_queue_of_pollaczek_and_khinchine():
    plant = Plant(products=[unit_orders(backorder_cost=2)])
    plan = plan_with(plant, one_for_one, cover=0)
    score = selsp.simulate(plant, plan, replications=20, cycles=10_000)
    assert score.figures["mean_backlog"] == pytest.approx(0.7 + 0.7**2 / 0.6, rel=0.03)
    assert score.cost == pytest.approx(2 * score.figures["mean_backlog"])


def test_one_unit_of_stock_loses_erlangs_share():
    plant = Plant(products=[unit_orders(lost_sale_cost=3)], shortage="lost")
    score = selsp.simulate(plant, plan_with(plant, one_for_one, cover=1.4), cycles=2_000)
    blocked = poisson.pmf(1, 0.7) / poisson.cdf(1, 0.7)
    assert score.figures["units_lost"] == pytest.approx(0.7 * blocked, rel=0.02)
    assert score.cost == pytest.approx(1 - blocked + 3 * 0.7 * blocked, rel=0.02)
    assert score.figures["mean_backlog"] == 0
    assert min(trace(plant, plan_with(plant, one_for_one, cover=1.4)).stock["A"].values) == 0


def answers(state, params):
    """Well at first, and then whatever the parameters say."""
    if state.time < 5:
        return -1.0, 2.0
    if params[0] == 77:
        return 0.0, state.stock[int(params[1])]
    if params[0] == 88:
        raise ArithmeticError("no idea")
    return params[0], params[1] / params[2]


@pytest.mark.parametrize("function", [answers, numba.njit(answers)], ids=["plain", "compiled"])
@pytest.mark.parametrize(
    ("params", "message"),
    [
        ((3, 1, 1), "named the product 3"),
        ((-2, 1, 1), "named the product -2"),
        ((1.5, 1, 1), r"named the product 1\.5"),
        ((1, -4, 1), "amount -4 for a lot of 'B'"),
        ((1, 0, 0), "amount nan"),
        ((WAIT, 1, 0), "amount inf for a wait"),
        ((WAIT, 0, 1), "lets no time pass"),
        ((WAIT, 1e-13, 1), "lets no time pass"),
        ((2, 0, 1), "lets no time pass"),
        ((77, 3, 1), "raised IndexError"),
        ((88, 1, 1), "raised ArithmeticError: no idea"),
        ((0,), "raised IndexError"),
    ],
)
@pytest.mark.filterwarnings("ignore::RuntimeWarning")
def test_a_fault_is_named_with_its_state(function, params, message):
    plant = three_products()
    with pytest.raises(InputError, match=message) as raised:
        selsp.simulate(plant, plan_with(plant, function, params))
    assert "The time was 6, and the setup was 2 ('C')" in str(raised.value)
    assert "of 240, 'B'" in str(raised.value)


@pytest.mark.parametrize("answer", [None, 3, (0, 1, 2), ("0", 1), (0, None), (math.nan, 1)])
def test_an_answer_must_be_a_product_and_an_amount(answer):
    plant = three_products()
    with pytest.raises(InputError, match=r"two numbers|named the product nan"):
        selsp.simulate(plant, plan_with(plant, lambda state, params: answer))


def cheats(state, params):
    state.stock[0] = 1e6
    return WAIT, 1.0


@pytest.mark.parametrize("function", [cheats, numba.njit(cheats)], ids=["plain", "compiled"])
def test_a_rule_cannot_write_to_the_state(function):
    plant = three_products()
    with pytest.raises(InputError, match=r"read-only|write to none"):
        selsp.simulate(plant, plan_with(plant, function))


@pytest.mark.parametrize("function", [lambda state: (0, 1.0), lambda state, params: None])
def test_a_compiled_rule_of_the_wrong_form_is_refused(function):
    plant = three_products()
    with pytest.raises(InputError, match="must take a state and params"):
        selsp.simulate(plant, plan_with(plant, numba.njit(function)))


def test_a_product_that_is_never_made_has_no_cycle_service():
    plant = three_products()
    score = selsp.simulate(plant, plan_with(plant, lambda state, params: (WAIT, 50)), **SHORT)
    assert score.service == 0


@pytest.mark.parametrize("function", [largest_gap, compiled_largest_gap])
def test_decide_gives_the_rules_answer(function):
    plant = three_products()
    plan = plan_with(plant, function)  # The base stocks are 240, 140 and 80.
    assert line.decide(plant, plan, [200, 70, 80], 0) == (1, 70)
    assert line.decide(plant, plan, {"C": -4, "B": 70, "A": 200}, "B") == (2, 84)
    assert line.decide(plant, plan, [200, 140, 80], 0) == (WAIT, 0.37)


@pytest.mark.parametrize(
    ("stock", "setup", "message"),
    [
        ([1, 2], 0, "needs one a product"),
        ([1, 2, math.nan], 0, "stock of 'C'"),
        ({"A": 1, "B": 2}, 0, "stock of 'C' is missing"),
        ({"a": 1}, 0, "Unknown product"),
        ([1, 2, 3], 3, "from 0 to 2"),
        ([1, 2, 3], "D", "Unknown product"),
    ],
)
def test_decide_refuses_a_wrong_state(stock, setup, message):
    plant = three_products()
    with pytest.raises(InputError, match=message):
        line.decide(plant, plan_with(plant, largest_gap), stock, setup)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"control": line.Control(name="run_clock")}, "replaces the control"),
        ({"runs": [Run(product="A"), Run(product="A")]}, "'A' has 2"),
        ({"runs": [Run(product="A", idle=1)]}, "idle times"),
        ({"rule": None}, "needs a rule"),
    ],
)
def test_a_plan_holds_nothing_that_its_rule_would_ignore(changes, message):
    with pytest.raises(InputError, match=message):
        plan_with(three_products(), largest_gap).replace(**changes)
