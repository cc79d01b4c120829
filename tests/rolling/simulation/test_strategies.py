"""The strategies, on demand worked by hand and against what theory says of them."""

from itertools import product as combinations

import numpy as np
import pytest

from reference.rolling.examples import item, one_product, paper_plant, replans
from selsp.core.errors import InfeasibleError
from selsp.rolling import Evaluation, Plan, Plant, Policy, evaluate
from selsp.rolling.planners.methods import clsp, hindsight, rolling, static_uncertainty
from selsp.rolling.simulation.control import FillRateControl
from selsp.rolling.simulation.demand import Demand
from selsp.rolling.simulation.simulator import simulate
from selsp.rolling.simulation.static_schedule import StaticSchedule
from selsp.rolling.solvers.solver import solve
from selsp.stochastic.streams import Streams

ROLLING = ["static_ss", "tbo_ss", "order_based", "stabilized"]
STREAMS = Streams(0, "test", "evaluate")


def policy(name, **fields):
    return Plan(policy=Policy(name=name, **fields), lots=())


def three_period_cycles(**fields):
    """Lots of 3000 less a safety stock of 23.0, which is 346.4 times the z with G(z) = 0.433."""
    fields = {"holding_cost": 2 / 9, "setup_cost": 1000, "demand_cv": 0.2} | fields
    return one_product(capacity=10_000, forecast=(1000,) * 12, repeats=True, **fields)


def lots_after(name, demand, **fields):
    (interval,), log = simulate(three_period_cycles(), policy(name, **fields), [np.array([demand])])
    return interval.lots[0], log


def test_clsp_by_hand():
    # Period 3 has room for 25 after its setup, so 15 are held for one period or for two.
    plant = one_product(capacity=30, forecast=(10, 0, 40), setup_time=5, setup_cost=20)
    plan = clsp(plant)
    assert [(lot.period, lot.quantity) for lot in plan.lots] == [(1, 25), (3, 25)]
    assert plan.cost == plan.bound == evaluate(plant, plan, STREAMS, Evaluation()).cost == 70


def test_clsp_plans_a_large_plant_and_says_how_good_the_plan_is():
    plant = paper_plant(product_count=[24])
    plan = clsp(plant)
    score = evaluate(plant.replace(repeats=False), plan, STREAMS, Evaluation(replications=1))
    assert score.figures["overtime"] == 0
    assert plan.bound < plan.cost < 1.05 * plan.bound


def test_clsp_names_the_period_that_lacks_capacity():
    with pytest.raises(InfeasibleError, match=r"up to period 2 takes at least 50 .* is 40"):
        clsp(one_product(capacity=20, forecast=(10, 40, 0)))


def test_clsp_hands_on_the_initial_stock_of_a_plant_that_repeats():
    plant = one_product(initial_stock=10, repeats=True)
    plan = clsp(plant)
    assert sum(lot.quantity for lot in plan.lots) == 30
    assert plan.cost == evaluate(plant, plan, STREAMS, Evaluation()).cost


@pytest.mark.parametrize("solver", ["fast", "mip"])
def test_clsp_sets_up_only_for_demand_however_long_the_wait(solver):
    plan = clsp(one_product(forecast=(5, *[0] * 150, 7)), solver=solver)
    assert [(lot.period, lot.quantity) for lot in plan.lots] == [(1, 5), (152, 7)]
    assert plan.cost == 30


@pytest.mark.parametrize("name", [*ROLLING, "static_uncertainty"])
def test_with_certain_demand_and_a_full_horizon_every_strategy_is_the_plain_model(name):
    products = [
        item("A", (20, 0, 35, 10, 40, 5), setup_cost=60, setup_time=4, initial_stock=20),
        item("B", (10, 25, 5, 30, 0, 20), setup_cost=45, unit_time=2),
        item("C", (0,) * 6),
    ]
    plant = Plant(products=products, capacity=(70, 60, 70, 80, 50, 50))
    score = evaluate(plant, policy(name), STREAMS, Evaluation())
    assert score.cost == pytest.approx(clsp(plant).cost)
    assert score.service == 1
    assert score.figures["nervousness"] == score.figures["aborted_cycles"] == 0


@pytest.mark.parametrize("horizon", [1, 2, 4, 7])
def test_looking_beyond_makes_the_lots_independent_of_the_horizon(horizon):
    plan = rolling(three_period_cycles(demand_cv=0), strategy="tbo_ss", horizon=horizon)
    assert [(lot.period, lot.quantity) for lot in plan.lots] == [(t, 3000) for t in (1, 4, 7, 10)]


def test_a_period_based_schedule_aborts_a_cycle_for_a_small_excess():
    lots, log = lots_after("tbo_ss", [1010.0, 1000, 1000])
    assert lots[0] == pytest.approx(3000 - 23.0, abs=0.1)
    assert np.flatnonzero(lots).tolist() == [0, 2]
    assert log.aborted_cycles == 1
    assert log.setups_changed > 0


def test_an_order_based_schedule_keeps_its_cycle_and_then_clears_the_backlog():
    lots, log = lots_after("order_based", [2500.0, 1500, 1000, 1000])
    assert lots == pytest.approx([3000 - 23.0, 0, 0, 5000], abs=0.1)
    assert log.aborted_cycles == 0


def test_the_lower_control_aborts_a_cycle_only_when_the_fill_rate_is_at_risk():
    calm, rush = [1010.0, 1000, 1000], [1300.0, 1300, 1000]
    assert np.flatnonzero(lots_after("stabilized", calm)[0]).tolist() == [0]
    assert np.flatnonzero(lots_after("stabilized", rush)[0]).tolist() == [0, 2]
    assert np.flatnonzero(lots_after("stabilized", rush, lower_control=False)[0]).tolist() == [0]


def test_the_upper_control_gives_up_surplus_service():
    plant = three_period_cycles()
    free, controlled = (
        next(simulate(plant, plan, [0.99 * plant.forecast])[0])
        for plan in (policy("order_based"), policy("stabilized", lower_control=False))
    )
    assert free.fill_rates == 1
    assert controlled.fill_rates < 0.97


def test_control_limits_by_hand():
    control = FillRateControl(one_product(forecast=(100,) * 10, demand_cv=0.2), margin=0.01)
    control.observe(0, np.array([200.0]), np.array([200.0]))
    # Demand is 1100, and the other periods fill 200 + 8 * 95 = 960 of it.
    assert control.reduced_fill_rates(1) == {}
    # The lower limit needs 0.94 * 1100 - 960 = 74. A stock of 75 fills 73.99, and 76 fills 74.88.
    assert [control.must_set_up(1, np.array([stock]))[0] for stock in (75.0, 76.0)] == [True, False]
    control.observe(1, np.array([100.0]), np.array([100.0]))
    assert control.reduced_fill_rates(2) == {0: pytest.approx((0.95999 * 1100 - 965) / 100)}


def test_the_strategies_rank_as_in_the_paper():
    plant, years = paper_plant(tbo=2), Evaluation(replications=6)
    score = {name: evaluate(plant, policy(name), STREAMS, years) for name in ROLLING[1:]}
    assert score["order_based"].cost < score["stabilized"].cost < 0.9 * score["tbo_ss"].cost
    assert score["order_based"].service == pytest.approx(0.95, abs=0.006)
    assert score["tbo_ss"].service > 0.98
    deviation = {name: it.figures["downside_deviation"] for name, it in score.items()}
    assert deviation["stabilized"] < deviation["order_based"] / 2


def test_the_beam_and_the_mip_agree_on_a_schedules_re_plans():
    plant = paper_plant(product_count=[3], periods=8, setup_time=100.0)
    for problem in replans(plant, Policy(name="stabilized", horizon=6), STREAMS):
        fast, exact = (solve(problem, solver, 40, 10_000) for solver in ("fast", "mip"))
        assert (exact.solver, exact.status) == ("mip", "optimal")
        assert fast.cost == pytest.approx(exact.cost)


def test_a_static_plan_has_the_cost_and_fill_rate_that_its_model_expects():
    plant = three_period_cycles(initial_stock=1500).replace(repeats=False)
    plan = static_uncertainty(plant)
    problem = StaticSchedule(plant, plan.policy).problem(0, plant.column("initial_stock"))
    fixed = plan.replace(policy=None)
    score = evaluate(plant, fixed, STREAMS, Evaluation(replications=3000))
    assert score.cost == pytest.approx(solve(problem, "fast", 40, 1).cost, abs=1.5 * score.cost_ci)
    # The first period is covered by stock, and every later cycle is on target.
    assert score.service == pytest.approx((1 + 11 * 0.95) / 12, abs=0.005)


def test_a_static_plan_that_misses_its_fill_rate_is_counted_and_cut_to_capacity():
    plant = one_product(capacity=1000, forecast=(1000, 500, 500), demand_cv=0.2)
    score = evaluate(plant, static_uncertainty(plant), STREAMS, Evaluation(replications=3))
    assert score.figures["infeasible_plans"] == score.figures["plans_below_target"] == 3
    assert score.figures["overtime"] == 0


def test_a_static_plan_that_lacks_only_its_closing_stock_keeps_its_fill_rates():
    terms = {"demand_cv": 0.2, "initial_stock": 5000, "repeats": True}
    plant = one_product(capacity=1000, forecast=(1000,) * 3, **terms)
    (_, _), log = simulate(
        plant, policy("static_uncertainty"), [1.1 * plant.forecast, plant.forecast]
    )
    assert (log.infeasible_plans, log.plans_below_target) == (1, 0)


@pytest.mark.parametrize(("lot", "misses"), [(2970.0, True), (2980.0, False)])
def test_a_cycle_misses_its_fill_rate_just_below_the_lot_worked_out_by_hand(lot, misses):
    schedule = StaticSchedule(three_period_cycles(), Policy(name="static_uncertainty"))
    assert schedule.misses_a_fill_rate(0, np.zeros(1), np.array([[lot, 0, 0]])) == misses


def test_a_static_plan_hands_on_the_initial_stock():
    plant = three_period_cycles(initial_stock=2000)
    assert sum(lot.quantity for lot in static_uncertainty(plant).lots) == pytest.approx(12_000)


def test_hindsight_equals_a_search_over_all_whole_lots():
    forecast = np.array([2, 1, 4, 3])
    plant = one_product(capacity=6, forecast=tuple(forecast), setup_cost=3, service_level=0.7)
    lots = np.array([*combinations(range(7), repeat=4)])
    stock = (lots - forecast).cumsum(axis=1)
    meets_target = np.minimum(np.maximum(-stock, 0), forecast).sum(axis=1) <= 3
    costs = np.maximum(stock, 0).sum(axis=1) + 3 * (lots > 0).sum(axis=1)
    best = costs[meets_target & (stock[:, -1] >= 0)].min()
    assert hindsight(plant, solver="mip", node_limit=1000).cost == pytest.approx(best)
    assert best < clsp(plant).cost


def test_hindsight_meets_every_target_for_less_than_any_strategy():
    plant, years = paper_plant(product_count=[3], periods=16), Evaluation(replications=3)
    score = evaluate(plant, policy("hindsight"), STREAMS, years)
    assert min(min(each.service_by_replication) for each in score.products) > 0.95 - 1e-6
    assert score.cost < evaluate(plant, policy("order_based"), STREAMS, years).cost


@pytest.mark.parametrize("name", [*ROLLING, "static_uncertainty"])
def test_no_strategy_sees_demand_before_it_comes(name):
    plant = paper_plant(product_count=[3], periods=12)
    demand = Demand(plant).draw(STREAMS, 0)
    other = demand * np.where(np.arange(12) < 6, 1, 1.3)
    lots, other_lots = (next(simulate(plant, policy(name), [it])[0]).lots for it in (demand, other))
    assert (lots[:, :7] == other_lots[:, :7]).all()


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("name", [*ROLLING, "static_uncertainty", "hindsight"])
def test_any_forecast_is_planned_and_its_stock_balances(name, seed):
    rng = np.random.default_rng(seed)
    periods, scale = rng.integers(1, 9), 10.0 ** rng.integers(-1, 6)
    products = [
        item(
            f"P{number}",
            tuple(scale * rng.uniform(-0.4, 1, periods).clip(0)),
            unit_time=rng.uniform(1, 3) / scale,
            holding_cost=rng.choice([0, 1, 3]) / scale,
            setup_cost=rng.choice([0, 2, 20]),
            setup_time=rng.choice([0, 0.2]),
            initial_stock=scale * rng.choice([0, 1, 30]),
            demand_cv=tuple(rng.choice([0, 0.2, 1], periods)),
            service_level=rng.choice([0.6, 0.95, 0.999]),
        )
        for number in range(rng.integers(1, 4))
    ]
    load = sum(each.unit_time * np.mean(each.forecast) for each in products)
    capacity = tuple(load * rng.uniform(1, 2, periods))
    plant = Plant(products=products, capacity=capacity, repeats=bool(seed % 2))
    plan = policy(name, horizon=int(rng.integers(1, 7)))
    demands = [Demand(plant).draw(STREAMS, year) for year in range(2)]
    (first, second), _ = simulate(plant, plan, demands)
    opening = first.stock[:, -1] if plant.repeats else plant.column("initial_stock")
    closing = opening + (second.lots - second.demand).sum(axis=1)
    assert second.stock[:, -1] == pytest.approx(closing, abs=1e-7 * scale)
