"""Plants and plans refuse bad input, and the generator builds the paper's plants."""

import subprocess
import sys

import pytest

from reference.rolling.examples import item, one_product, paper_plant
from selsp.core.errors import InputError
from selsp.rolling import Lot, Plan, Plant, Policy, default_method
from selsp.rolling.instances import rolling_plants


@pytest.mark.parametrize(
    ("products", "message"),
    [
        ([item(forecast=(1, 2))], "forecast of product 'A' has 2 values and capacity has 3"),
        ([item(demand_cv=(0.1,))], "demand_cv of product 'A' has 1 values"),
        ([item(unit_time=3)], "capacity is below mean demand: the forecast takes 90 .* totals 60"),
        ([item(), item()], "'A' occurs 2 times"),
    ],
)
def test_a_bad_plant_is_refused(products, message):
    with pytest.raises(InputError, match=message):
        Plant(products=products, capacity=(20, 20, 20))


def test_initial_stock_makes_up_for_capacity_only_once():
    assert one_product(capacity=5, initial_stock=15).periods == 3
    with pytest.raises(InputError, match="below mean demand"):
        one_product(capacity=5, initial_stock=15, repeats=True)


def test_too_many_forecasts_are_refused():
    products = [item(f"P{number}", forecast=(0,) * 1000) for number in range(51)]
    with pytest.raises(InputError, match="limit of 50,000"):
        Plant(products=products, capacity=(1,) * 1000)


def test_variation_may_differ_by_period():
    plant = one_product(forecast=(10, 20, 30), demand_cv=(0.1, 0, 0.5))
    assert plant.demand_sd.tolist() == [[1, 0, 15]]
    assert default_method(plant) == "stabilized"
    assert default_method(one_product()) == "clsp"


@pytest.mark.parametrize(
    ("product", "period", "message"),
    [("a", 1, "Unknown product 'a'"), ("A", 4, "period 4, but the forecast ends with period 3")],
)
def test_a_lot_outside_the_plant_is_refused(product, period, message):
    with pytest.raises(InputError, match=message):
        Plan(lots=[Lot(product=product, period=period, quantity=1)]).quantities(one_product())


def test_a_plan_survives_its_file():
    lots = [Lot(product="A", period=2, quantity=0.1)]
    plan = Plan(lots=lots, policy=Policy(name="stabilized", control_margin=0.01))
    assert Plan.model_validate_json(plan.model_dump_json()) == plan
    assert plan.rows() == [{"product": "A", "period": 2, "quantity": 0.1}]


def test_the_papers_plants():
    assert len({instance.name for instance in rolling_plants()}) == 8
    plant = paper_plant("mixed", 0.85)
    assert plant.column("holding_cost") == pytest.approx([1 / 2, 2 / 9, 2 / 25] * 2)
    assert plant.forecast.sum() / sum(plant.capacity) == pytest.approx(0.85)


def test_a_season_swings_about_the_same_mean():
    forecast = paper_plant(season=[0.3]).forecast
    assert (forecast.min(), forecast.mean(), forecast.max()) == pytest.approx((700, 1000, 1300))


def test_building_a_plant_loads_no_solver():
    code = (
        "import sys, selsp.rolling.instances; from selsp.rolling import Evaluation, Plan;"
        "sys.exit(bool({'numba', 'scipy', 'highspy'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
