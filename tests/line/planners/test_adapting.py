"""The methods of Brander and of Wagner and Smits take any line."""

from functools import partial

import pytest

import selsp
from reference.line.examples import three_products
from selsp.core.errors import InfeasibleError
from selsp.line import Evaluation, Plant, Product, evaluate, trace
from selsp.line.planners.control.runout import runout
from selsp.line.planners.control.safety_stock import safety_stock
from selsp.line.planners.control.stochastic_annealing import stochastic_annealing
from selsp.stochastic.streams import Streams

PLAN, FRESH = Streams(0, purpose="plan"), Streams(0, purpose="evaluate")
METHODS = {
    "safety_stock": safety_stock,
    "stochastic_annealing": partial(stochastic_annealing, plateaus=2),
    "segerstedt": runout,
    "bomberger": partial(runout, lots="bomberger"),
}
each_method = pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)


def item(name, **fields):
    usual = {"demand_rate": 20, "demand_sd": 8, "production_rate": 100, "holding_cost": 0.1}
    return Product(name=name, **usual | {"setup_time": 0.2, "setup_cost": 50} | fields)


PLANTS = {
    "one product": Plant(products=[item("A")]),
    "no demand": Plant(products=[item("Z", demand_rate=0, demand_sd=0), item("A"), item("B")]),
    "no setup time": Plant(products=[item(name, setup_time=0) for name in "AB"]),
    "no setup cost": Plant(products=[item(name, setup_cost=0) for name in "AB"]),
    "free stock": Plant(products=[item("A"), item("B", holding_cost=0)]),
    "certain": Plant(products=[item(name, demand_sd=0) for name in "AB"], availability="as_made"),
    "changeovers": three_products(storage=500),
}


@each_method
@pytest.mark.parametrize("plant", PLANTS.values(), ids=PLANTS)
def test_every_plant_gets_a_plan_that_keeps_up_with_demand(method, plant):
    plan = method(plant, PLAN, tuning="paper")
    score = evaluate(plant, plan, FRESH, Evaluation(replications=2, cycles=100))
    assert min(product.fill_rate for product in score.products) > 0.5  # A drift would leave none.
    assert {bar.product for bar in trace(plant, plan, FRESH).activities} >= {"A"}


@pytest.mark.parametrize(
    "method",
    [
        safety_stock,
        METHODS["stochastic_annealing"],
        partial(runout, smoothing=0),
        pytest.param(runout, marks=pytest.mark.slow),
    ],
)
@pytest.mark.parametrize("availability", ["as_made", "end_of_run"])
def test_verified_plans_meet_each_target_in_its_own_measure(method, availability):
    orders = {"demand_rate": None, "demand_sd": 0, "order_rate": 4, "order_size": 5}
    products = [
        item("A", service_level=0.9, setup_time_cv=0.5),
        item("B", service_measure="fill", service_level=0.98, unit_time_cv=2, setup_cost=200),
        item("C", service_measure="order", **orders),
    ]
    plant = Plant(products=products, availability=availability)
    score = evaluate(plant, method(plant, PLAN), FRESH, Evaluation(replications=20))
    assert score.service == pytest.approx(score.service_target, abs=0.005)
    assert score.service_gap > -0.01


@pytest.mark.parametrize("method", [safety_stock, METHODS["stochastic_annealing"]])
def test_a_slow_mover_does_not_stretch_the_sequence(method):
    plant = Plant(products=[item("A"), item("B", demand_rate=1e-4, demand_sd=0.01)])
    assert len(method(plant, PLAN, tuning="paper").runs) == 16 + 1


@each_method
@pytest.mark.parametrize(
    ("fields", "message"),
    [({"holding_cost": 0}, "holding_cost"), ({"setup_time": 0, "setup_cost": 0}, "setup_time")],
)
def test_a_plant_with_no_best_cycle_is_refused_with_the_reason(method, fields, message):
    with pytest.raises(InfeasibleError, match=message):
        method(Plant(products=[item(name, **fields) for name in "AB"]), PLAN)


def test_run_out_control_meets_its_targets_where_certain_demand_gives_ties():
    plant = selsp.generate("elsp_published", names=["bom4"])[0].plant
    score = selsp.simulate(plant, runout(plant, PLAN), replications=2)
    assert min(product.service for product in score.products) > 0.94


def test_a_sporadic_product_does_not_make_run_out_control_pile_up_the_others():
    plant = selsp.generate("pharma_2", products=8, groups=4)[0].plant
    papers = selsp.tune(plant, runout(plant, PLAN, tuning="paper"))
    ours, theirs = (selsp.simulate(plant, p, replications=4) for p in (runout(plant, PLAN), papers))
    assert ours.cost < 0.6 * theirs.cost
