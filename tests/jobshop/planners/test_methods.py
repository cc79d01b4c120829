"""The methods from end to end, and the parts that only they use."""

import math

import numpy as np
import pytest

import selsp
from reference.jobshop import paper_model
from reference.jobshop.examples import bed_shop, crossing, plan_for, product
from selsp.core.errors import InfeasibleError, InputError
from selsp.jobshop import Plant
from selsp.jobshop.planners.cbc import CostModel
from selsp.jobshop.planners.queueing import carried_wait, periodic_wait, times_at_operations
from selsp.jobshop.planners.stability import is_stable
from selsp.jobshop.simulation.policy import read_plan
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams

METHODS = ["cbc", "cpp", "cpp_search"]


def coupled(cycle):
    """Two work centres that swap batches, so that each round lasts as long as the slower.

    A round is the longer of two exponential times of mean 1: 1.5 on average, against 1 planned.
    """
    slow = {"setup_time_cv": 1.0}
    a = product("A", ("saw", 1e-9, 1.0, slow), ("drill", 1e-9, 0.0))
    b = product("B", ("drill", 1e-9, 1.0, slow), ("saw", 1e-9, 0.0))
    shop = Shop(Plant(products=[a, b]))
    slots = [("saw", "A", 1), ("saw", "B", 1), ("drill", "B", 1), ("drill", "A", 1)]
    return shop, read_plan(shop, plan_for(shop.plant, cycle, 0, "sequence", slots))[0]


@pytest.mark.parametrize(("cycle", "stable"), [(1.2, False), (1.48, False), (1.85, True)])
def test_stability_is_decided_by_the_true_capacity_not_the_load(cycle, stable):
    shop, policy = coupled(cycle)
    assert shop.loads(cycle).max() < 0.85
    assert [is_stable(shop, policy, Streams(seed)) for seed in range(20)] == [stable] * 20


@pytest.mark.parametrize(("streams", "load"), [(1, 0.9), (2, 0.5), (6, 0.7), (12, 0.97)])
def test_the_periodic_wait_equals_lindleys_recursion_over_random_phases(streams, load):
    period = streams / load
    phases = np.sort(np.random.default_rng(0).uniform(0, period, (streams, 40_000)), axis=0)
    waits = [np.zeros(40_000)]
    for gap in np.diff(np.vstack([phases, phases + period]), axis=0):
        waits.append(np.maximum(waits[-1] + 1 - gap, 0))
    expected = periodic_wait(np.array([streams, 20]), np.array([load, 0.5]))[0]
    assert np.mean(waits[streams:]) == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("idle", [0.05, 0.5, 2.0])
def test_the_carried_wait_is_what_the_worst_earlier_round_adds(idle):
    clashes = np.random.default_rng(0).gumbel(0, 0.7, (200, 10_000))
    worst = (clashes - idle * np.arange(200)[:, np.newaxis]).max(axis=0)
    expected = carried_wait(np.array([0.7]), np.array([idle]), np.zeros(1))[0]
    assert np.mean(worst - clashes[0]) == pytest.approx(expected, abs=0.02)


@pytest.mark.parametrize("load", [0.55, 0.8, 0.92])
@pytest.mark.parametrize(
    "unlike_the_test_bed",
    [
        {"products": 4, "machines": 3, "operations": 2},
        {"products": 7, "machines": 7, "operations": 6},
        {"demand_share": (0.05, 3), "unit_time": (0.2, 8)},
        {"interarrival_scv": 4, "setup_scv": 4, "processing_scv": 4},
        {"interarrival_scv": 0, "setup_scv": 0, "processing_scv": 0},
    ],
)
def test_cbc_predicts_throughput_times_within_a_tenth(unlike_the_test_bed, load):
    plant = bed_shop(seed=3, load=load, **unlike_the_test_bed)
    plan = selsp.plan(plant, "cbc", precision=0.05)
    simulated = selsp.simulate(plant, plan, replications=1).figures["throughput_time"]
    assert plan.figures["approximate_throughput_time"] == pytest.approx(simulated, rel=0.1)


def test_the_network_is_near_the_simulation_of_a_flow_line():
    steps = [(machine, 0.7, 0, {"unit_time_cv": 1}) for machine in ("saw", "drill", "oven")]
    plant = Plant(products=[product("A", *steps)], processing="per_batch")
    times = times_at_operations(Shop(plant), np.ones(1))
    simulated = selsp.simulate(plant, plan_for(plant, 1, 0)).figures["throughput_time"]
    assert times.mean.sum() == pytest.approx(simulated, rel=0.1)


def test_cbc_finds_the_economic_order_interval_where_nothing_queues():
    terms = {"demand_rate": 4.0, "holding_cost": 0.5, "service_level": 0.9}
    costs = {"A": 100.0, "B": 900.0}
    products = [product(n, (n, 1e-9, 0), ordering_cost=c, **terms) for n, c in costs.items()]
    expected = [math.sqrt(2 * cost / (0.9**2 * 4.0 * 0.5)) for cost in costs.values()]
    periods = CostModel(Shop(Plant(products=products))).best_periods()
    assert periods == pytest.approx(expected, rel=0.002)


@pytest.fixture(scope="module")
def outcomes():
    plant = bed_shop(seed=5, load=0.8)
    plans = {method: selsp.plan(plant, method) for method in METHODS}
    return plant, {name: (plan, selsp.simulate(plant, plan)) for name, plan in plans.items()}


@pytest.mark.parametrize("method", METHODS)
def test_fill_rates_on_fresh_demand_are_within_a_point(outcomes, method):
    plan, score = outcomes[1][method]
    assert [each.service for each in score.products] == pytest.approx([0.95] * 10, abs=0.01)
    assert plan.cost == pytest.approx(score.cost, rel=0.02)
    assert all(review.base_stock.is_integer() for review in plan.reviews)


def test_cpp_search_is_cheaper_than_cpp_within_the_same_constraints(outcomes):
    plant, results = outcomes
    assert results["cpp_search"][1].cost < results["cpp"][1].cost
    for method in ("cpp", "cpp_search"):
        plan = results[method][0]
        assert not paper_model.violations(plant, plan, plan.figures["schedule_slack"])


def test_simulation_finds_little_to_gain_on_cbcs_periods_at_high_load():
    plant = bed_shop(load=0.85, setup_cost=(0, 0))
    plans = (selsp.plan(plant, "cbc", rescale=flag, precision=0.05) for flag in (False, True))
    published, rescaled = (selsp.simulate(plant, plan, replications=2).cost for plan in plans)
    assert rescaled == pytest.approx(published, rel=0.02)


def erratic():
    """Batch times vary so much that the two work centres mostly wait for each other."""
    a = product("A", ("saw", 0.45, 1), ("drill", 0.45, 1))
    b = product("B", ("drill", 0.45, 1, {"unit_time_cv": 3}), ("saw", 0.45, 1))
    c = product("C", ("saw", 0.05, 1, {"unit_time_cv": 3}))
    return Plant(products=[a, b, c], processing="per_batch")


@pytest.mark.parametrize("method", ["cpp", "cpp_search"])
def test_a_shop_that_no_fixed_sequence_can_run_is_infeasible(method):
    keys = {"moves": 200} if method == "cpp_search" else {"samples": 50}
    with pytest.raises(InfeasibleError, match=r"stable.*'saw'.*cbc"):
        selsp.plan(erratic(), method, **keys)


@pytest.mark.parametrize("unit", [7.0, 0.25])
def test_the_default_runs_such_a_shop_first_come_and_keeps_to_the_unit(unit):
    plan = selsp.plan(erratic(), moves=200, cycle_unit=unit, precision=0.05)
    assert plan.control == "fcfs"
    assert not any(review.review_period % unit or review.offset % unit for review in plan.reviews)
    assert selsp.simulate(erratic(), plan, replications=2).figures["peak_load"] < 1


@pytest.mark.parametrize(("load", "cheaper"), [(0.5, "cpp_search"), (0.78, "cbc")])
def test_the_default_gives_the_cheaper_of_the_two_controls(load, cheaper):
    plant = bed_shop(seed=1, load=load, products=6, machines=6, operations=5)
    keys = {"moves": 1_000, "trial_cycles": 300}
    plans = {
        "cbc": selsp.plan(plant, "cbc", precision=0.05),
        "cpp_search": selsp.plan(plant, "cpp_search", precision=0.05, **keys),
    }
    costs = {name: selsp.simulate(plant, plan, replications=1).cost for name, plan in plans.items()}
    assert min(costs, key=costs.get) == cheaper
    assert selsp.plan(plant, precision=0.05, **keys).reviews == plans[cheaper].reviews


USERS_DEMAND = {
    "millions a day": {"demand_rate": 3e6, "demand_sd": 2e6},
    "many orders": {"order_rate": 2e4, "order_size": 150.0},
    "a few a month": {"order_rate": 0.05, "order_size": 2.0},
    "cycle service": {"demand_rate": 40.0, "demand_sd": 25.0, "service_measure": "cycle"},
    "certain, cycle service": {"demand_rate": 0.3, "service_measure": "cycle"},
}


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("kind", USERS_DEMAND)
def test_a_users_shop_meets_its_targets_at_any_scale(kind, method):
    rate = product("A", ("saw", 1, 0), **USERS_DEMAND[kind]).mean_demand
    terms = USERS_DEMAND[kind] | {"holding_cost": 1 / rate, "ordering_cost": 60}
    a = product("A", ("saw", 0.1 / rate, 0.5), ("drill", 0.15 / rate, 0.2), **terms)
    b = product("B", ("drill", 0.2, 0.3), demand_sd=0.0 if "certain" in kind else 0.5)
    plant = Plant(products=[a, b])
    plan = selsp.plan(plant, method, **({"moves": 100} if method == "cpp_search" else {}))
    assert selsp.simulate(plant, plan).service_gap > -0.01


@pytest.mark.parametrize("method", ["cpp", "cpp_search"])
def test_the_cycle_is_a_multiple_of_the_unit_and_repeats_with_the_seed(method):
    plant = crossing(demand_sd=0.5)
    plan = selsp.plan(plant, method, cycle_unit=7.0, precision=0.05)
    assert not paper_model.violations(plant, plan, cycle_unit=7.0)
    assert plan == selsp.plan(plant, method, cycle_unit=7.0, precision=0.05)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("made", "message"),
    [
        (product("A", ("saw", 0.1, 1), holding_cost=0), "Every holding_cost is 0"),
        (product("A", ("saw", 0.1, 0)), "No operation has a setup_time"),
    ],
)
def test_costs_that_give_no_best_cycle_are_explained(method, made, message):
    with pytest.raises(InputError, match=message):
        selsp.plan(Plant(products=[made]), method)
