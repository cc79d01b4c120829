"""Carry-over, backorder costs, whole-unit demand, and plans with a rule."""

import numba
import numpy as np
import pytest

import selsp
from reference.rolling.examples import (
    benchmark_plant,
    paper_plant,
    refill,
    unlike_plant,
    whole_item,
)
from reference.rolling.plain_model import total_cost
from selsp import InfeasibleError, InputError, rolling
from selsp.core.timeline import DemandHistory
from selsp.rolling import Lot, Plan, Plant, Rule
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.simulator import simulate
from selsp.stochastic.streams import Streams


@numba.njit
def answer_from_params(state, params):
    product = state.stock[99] if params[0] == 99 else params[0]
    return [(product, params[1]), (params[2], params[3])]


def plan_of(function, *params, **fields):
    return Plan(rule=Rule(function=function, params=params), **fields)


def history_of(plant, demand):
    times = np.arange(demand.shape[1])
    return DemandHistory(
        {n: (times, row) for n, row in zip(plant.names, demand, strict=True)}, len(times)
    )


def two_products(**fields):
    products = [whole_item(name, (0, 0, 1), 3, setup_time=2, setup_cost=50) for name in "AB"]
    return Plant(products=products, capacity=(8, 8, 8), **fields)


def lots(*rows):
    return Plan(lots=[Lot(product=name, period=at, quantity=size) for at, name, size in rows])


def test_a_setup_carries_over_idle_time_and_backorders_cost_by_hand():
    plan = lots((1, "B", 1), (1, "A", 3), (3, "A", 3), (3, "B", 3))
    score = selsp.simulate(two_products(carry_over=True), plan)
    # A ends the periods with 1, -1 and 0, and B with -1, -3 and -2.
    assert (score.holding_cost, score.shortage_cost, score.setup_cost) == (1, 63, 150)
    assert (score.cost, score.service_target) == (214, None)
    assert score.products[1].mean_backlog == 2
    assert plan.setups(two_products(carry_over=True)).tolist() == [[1, 0, 0], [1, 0, 1]]
    assert selsp.simulate(two_products(carry_over=True, initial_setup="B"), plan).setup_cost == 100


@pytest.mark.parametrize(("carry_over", "last"), [(False, "AB"), (True, "BA")])
def test_lots_beyond_capacity_are_refused_with_the_figures(carry_over, last):
    plan = lots((1, "A", 3), *((3, name, 3) for name in last))
    with pytest.raises(InputError, match=r"take 10 units of time.*period 3 is 8"):
        selsp.simulate(two_products(carry_over=carry_over), plan)


def test_whole_unit_demand_has_its_chances():
    plant = unlike_plant(count=3)
    demand = Demand(plant, 40_000).draw(Streams(0))[2].astype(int)
    assert np.bincount(demand) / 40_000 == pytest.approx([0.4, 0.4, 0, 0.2], abs=0.01)
    assert plant.demand_sd[2, 0] == pytest.approx(1.2**0.5)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"demand_probabilities": (0.5, 0.4)}, "add up to 0.9"),
        ({"forecast": (1.0,)}, "have the mean 0.5"),
        ({"demand_cv": 0.2}, "leave out demand_cv"),
    ],
)
def test_demand_that_contradicts_itself_is_refused(fields, message):
    with pytest.raises(InputError, match=message):
        whole_item("A", (0.5, 0.5), 1).replace(**fields)


@pytest.mark.parametrize("carry_over", [True, False])
@pytest.mark.parametrize("function", [refill, numba.njit(refill)])
def test_a_rule_costs_what_a_plain_model_says(function, carry_over):
    plant = unlike_plant(carry_over, 3)
    plan = plan_of(function, 4, base_stocks={"A": 12, "B": 6, "C": 7})
    demand = Demand(plant, 200).draw(Streams(1))
    plain = total_cost(plant, lambda *now: rolling.decide(plant, plan, *now), demand)
    assert 4 * selsp.simulate(plant, plan, history=history_of(plant, demand)).cost == pytest.approx(
        plain
    )


@pytest.mark.parametrize("function", [answer_from_params, answer_from_params.py_func])
@pytest.mark.parametrize(
    ("params", "message"),
    [
        (
            (0, 20, 1, 11),
            "take 31 units of time, setups included, and the capacity of period 1 is 30",
        ),
        ((1, 2, 1, 3), "made 'P2' twice"),
        ((5, 2, 1, 3), "named the product 5"),
        ((0.5, 2, 1, 3), "named the product 0.5"),
        ((0, 2, 1, -3), "gave 'P2' the lot -3"),
        ((99, 2, 1, 3), "raised IndexError"),
    ],
)
def test_a_rules_fault_is_named_with_the_state(function, params, message):
    with pytest.raises(InputError, match=f"{message}.*setup was 0 .'P1'.*'P5' 36 of 0"):
        selsp.simulate(benchmark_plant(), plan_of(function, *params))


@pytest.mark.parametrize("answer", [None, (0, 3), [("P1", 3)], [(0, 1, 2)]])
def test_an_answer_of_another_shape_is_refused(answer):
    with pytest.raises(InputError, match="must return a list of pairs"):
        selsp.simulate(benchmark_plant(), plan_of(lambda state, params: answer))


def test_decide_takes_names_and_says_what_is_wrong():
    plant, plan = unlike_plant(), plan_of(refill, 4, base_stocks={"A": 12, "B": 6})
    assert rolling.decide(plant, plan, {"B": -9, "A": 9}, "A") == [(0, 3), (1, 2)]
    assert rolling.decide(plant, plan, [9, -9], None) == [(1, 3)]
    for arguments, message in [
        (([1], 0), "needs one a product"),
        (([1, 1], 2), "index from 0 to 1"),
    ]:
        with pytest.raises(InputError, match=message):
            rolling.decide(plant, plan, *arguments)
    with pytest.raises(InputError, match="no rule to ask"):
        rolling.decide(plant, lots(), [1, 1], 0)


def test_tuned_base_stocks_meet_a_target_or_cost_least():
    first, second = unlike_plant().products
    plant = unlike_plant().replace(products=(first, second.replace(service_level=0.995)))
    plan = selsp.tune(plant, plan_of(numba.njit(refill), 4))

    def score(name, shift):
        levels = plan.base_stocks | {name: plan.base_stocks[name] + shift}
        return selsp.simulate(plant, plan.replace(base_stocks=levels), replications=400)

    assert score("A", 0).cost < min(score("A", -1).cost, score("A", 1).cost)
    assert score("B", -1).service < 0.995 <= score("B", 0).service


def test_tuning_refuses_a_rule_that_falls_behind():
    with pytest.raises(InfeasibleError, match="no steady state"):
        selsp.tune(benchmark_plant(), plan_of(answer_from_params, 0, 3, 1, 3))


@pytest.mark.parametrize("method", ["static_ss", "stabilized", "static_uncertainty", "hindsight"])
def test_a_strategy_makes_whole_lots_that_fit_and_gains_from_carry_over(method):
    plant = benchmark_plant(3, 1.5, (3, 5), periods=12, setup_time=1)
    plan = selsp.plan(plant, method)
    (interval,), _ = simulate(plant, plan, [Demand(plant).draw(Streams(0))])
    assert (interval.lots % 1 == 0).all()
    assert (interval.lots.sum(axis=0) + interval.setups.sum(axis=0) <= 18).all()
    assert 0 < interval.setups.sum() < np.count_nonzero(interval.lots)


def test_only_a_plan_that_needs_a_solver_is_scored_on_fewer_intervals():
    plant, settings = paper_plant(periods=6), {"replications": 5, "solver_replications": 2}
    scores = (selsp.simulate(plant, it, **settings) for it in (selsp.plan(plant), lots()))
    assert [len(score.replications) for score in scores] == [2, 5]
