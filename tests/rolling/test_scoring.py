"""The evaluator, on a plan worked by hand and against the normal loss function."""

import numpy as np
import pytest

from reference.rolling.examples import item, one_product, paper_plant
from selsp.core.errors import InputError
from selsp.core.timeline import DemandHistory
from selsp.rolling import Evaluation, Lot, Plan, Plant, evaluate, replay, trace
from selsp.rolling.planners.methods import stabilized
from selsp.rolling.simulation.demand import Demand
from selsp.stochastic.streams import Streams

STREAMS = Streams(0, "test", "evaluate")


def typed(*quantities):
    lots = [Lot(product="A", period=t, quantity=it) for t, it in enumerate(quantities, start=1)]
    return Plan(lots=lots)


def history(times, quantities, horizon, name="A"):
    return DemandHistory({name: (times, quantities)}, horizon)


def test_typed_lots_by_hand():
    # Stock ends at 6, -4 and 11. Period 3 takes 2 + 25 of its 20.
    plant = one_product(capacity=20, setup_time=2, holding_cost=2, initial_stock=1)
    score = evaluate(plant, typed(15, 0, 25), STREAMS, Evaluation())
    assert (score.holding_cost, score.setup_cost, score.cost, score.cost_ci) == (34, 30, 64, 0)
    assert score.service == pytest.approx(26 / 30)
    assert score.products[0].mean_stock == pytest.approx(17 / 3)
    assert score.figures == pytest.approx(
        {
            "downside_deviation": 0.95 - 26 / 30,
            "overtime": 7,
            "overtime_intervals": 1,
            "lot_count": 2,
        }
    )


def test_one_period_agrees_with_the_normal_loss_function():
    plant = one_product(forecast=(100,), demand_cv=0.2)
    score = evaluate(plant, typed(100), STREAMS, Evaluation(replications=3000))
    assert score.holding_cost == pytest.approx(20 / np.sqrt(2 * np.pi), abs=1.5 * score.cost_ci)
    assert len(score.replications) == len(score.products[0].service_by_replication) == 3000


def test_a_products_demand_does_not_depend_on_the_others():
    a, b = item("A", demand_cv=0.3), item("B", demand_cv=0.3)
    alone, both = (Plant(products=it, capacity=(99,) * 3) for it in ([b], [a, b]))
    assert (Demand(alone).draw(STREAMS, 4)[0] == Demand(both).draw(STREAMS, 4)[1]).all()


def test_the_warm_up_is_left_out_of_every_figure():
    plant = paper_plant(tbo=2, periods=6)
    score = evaluate(plant, stabilized(plant), STREAMS, Evaluation(replications=2, warm_up=3))
    assert score.figures["solves"] == 12
    assert score.cost == pytest.approx(np.mean([each.cost for each in score.replications]))
    assert score.holding_cost == pytest.approx(sum(each.holding_cost for each in score.products))


def test_replay_adds_up_each_periods_orders():
    orders = history([0.0, 0.9, 2.5], [4.0, 8.0, 20.0], horizon=3)
    score = replay(one_product(), typed(30), STREAMS, orders)
    assert (score.cost, score.service) == (15 + 18 + 18, 30 / 32)


def test_a_long_history_is_cut_into_intervals_and_the_last_counts_for_its_share():
    score = replay(one_product(), typed(30), STREAMS, history([0, 1, 2, 3], [10.0] * 4, horizon=4))
    assert [each.cost for each in score.replications] == pytest.approx([45, 3 * 35])
    assert score.cost == pytest.approx((45 + 35) * 3 / 4)


def test_replaying_the_forecast_gives_a_policys_own_lots():
    plant = one_product(forecast=(10, 30, 5, 20), demand_cv=0.2)
    plan = stabilized(plant)
    score = replay(plant, plan, STREAMS, history(range(4), plant.forecast[0], horizon=4))
    assert score.cost == pytest.approx(plan.cost)


@pytest.mark.parametrize(
    ("orders", "message"),
    [
        (history([0], [1.0], 3, name="Z"), "Unknown product 'Z'"),
        (history([0], [1.0], 1e9), "at most 100,000"),
    ],
)
def test_a_bad_history_is_refused(orders, message):
    with pytest.raises(InputError, match=message):
        replay(one_product(), typed(30), STREAMS, orders)


def test_a_trace_by_hand():
    result = trace(one_product(capacity=50, setup_time=5), typed(20, 0, 10), STREAMS)
    assert result.stock["A"].times.tolist() == [0, 1, 1, 2, 2, 3]
    assert result.stock["A"].values.tolist() == [20, 10, 10, 0, 10, 0]
    assert [each.kind for each in result.activities] == ["setup", "run"] * 2
    assert [each.end for each in result.activities] == pytest.approx([0.1, 0.5, 2.1, 2.3])
