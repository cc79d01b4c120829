import numpy as np
import pytest

import selsp


def test_demand_and_orders_fall_with_rank_as_stated():
    for instance in selsp.generate("skewed", count=5):
        plant = instance.plant
        ranks = np.arange(1, len(plant.products) + 1)
        demand, orders = plant.column("mean_demand"), plant.column("order_rate")
        assert demand == pytest.approx(demand[0] / ranks, rel=1e-4)
        assert orders == pytest.approx(orders[0] / ranks**0.6, rel=1e-4)
        assert 0.65 <= plant.utilisation <= 0.8
        assert 0.3 <= orders.sum() <= 1


def test_each_objective_gets_the_same_line():
    made = selsp.generate("skewed", count=1, objective=["fill_rate", "backorders", "lost_sales"])
    fill, owed, lost = (instance.plant for instance in made)
    assert fill.changeover_times == owed.changeover_times == lost.changeover_times
    assert [plant.products[0].service_level for plant in (fill, owed, lost)] == [0.98, None, None]
    holding = fill.column("holding_cost")
    assert owed.column("backorder_cost") == pytest.approx(19 * holding, rel=1e-4)
    assert lost.column("lost_sale_cost") == pytest.approx(1000 * holding, rel=1e-4)
    assert (owed.shortage, lost.shortage) == ("backorder", "lost")
