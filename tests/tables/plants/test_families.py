"""A plant's tables tell its family."""

import pytest

from selsp import jobshop, rolling
from selsp.tables.plants.reader import load_plant, read_plant
from selsp.tables.reading import Reading

SHOP = "product,holding_cost,demand_rate\nA,2,10\nB,3,5"
OPERATIONS = (
    "product,step,work centre,unit_time,setup_time,setup_cost\n"
    "A,20,Mill,0.02,0.2,7\nB,1,mill,0.03,0,0\nA,10,Saw,0.01,0.1,5"
)
ITEMS = "product,unit_time,holding_cost,setup_cost,demand_cv\nA,1,2,30,20%\nB,0.5,1,40,0.1"
FORECAST = "period,capacity,B,A,Total\n1,100,10,20,30\n2,90,,25,25"


def test_operations_make_a_job_shop_in_step_order(folder):
    saw = jobshop.Operation(machine="Saw", unit_time=0.01, setup_time=0.1, setup_cost=5)
    mill = jobshop.Operation(machine="Mill", unit_time=0.02, setup_time=0.2, setup_cost=7)
    only = jobshop.Operation(machine="Mill", unit_time=0.03)
    assert read_plant(folder(products=SHOP, operations=OPERATIONS)) == jobshop.Plant(
        products=[
            jobshop.Product(name="A", holding_cost=2, demand_rate=10, operations=[saw, mill]),
            jobshop.Product(name="B", holding_cost=3, demand_rate=5, operations=[only]),
        ]
    )


def test_a_forecast_makes_it_lot_sizing(folder):
    assert read_plant(folder(products=ITEMS, forecast=FORECAST)) == rolling.Plant(
        capacity=[100, 90],
        products=[
            rolling.Product(
                name="A",
                forecast=[20, 25],
                unit_time=1,
                holding_cost=2,
                setup_cost=30,
                demand_cv=0.2,
            ),
            rolling.Product(
                name="B",
                forecast=[10, 0],
                unit_time=0.5,
                holding_cost=1,
                setup_cost=40,
                demand_cv=0.1,
            ),
        ],
    )


def test_lot_sizing_has_a_unit_for_capacity_and_one_for_periods(folder):
    items = "product,unit time (min),holding cost (per year),setup_cost\nA,6,365,30"
    product = read_plant(folder(products=items, forecast="week,capacity (h),A\n1,40,20")).products[
        0
    ]
    assert (product.unit_time, product.holding_cost) == pytest.approx((0.1, 7))


def test_lot_sizing_takes_backorder_costs_and_carry_over(folder):
    items = "product,unit_time,holding_cost,setup_cost,backlog cost (per year)\nA,1,2,30,730"
    settings = "setting,value\ncarry_over,yes\ninitial_setup,A"
    plant = read_plant(
        folder(products=items, forecast="week,capacity,A\n1,40,20", settings=settings)
    )
    assert (plant.carry_over, plant.first_setup) == (True, 0)
    assert (plant.products[0].backorder_cost, plant.products[0].service_level) == (14, None)


def test_a_replay_needs_the_length_of_a_period(folder, save, refusal):
    files = folder(products=ITEMS, forecast=FORECAST), Reading(), save("date,A\n2024-01-01,1")
    assert "time_unit=week" in refusal(*files, replay=True, reader=load_plant)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"products": SHOP + "\nC,1,1", "operations": OPERATIONS},
            "row 4: Product 'C': its routing is empty",
        ),
        (
            {"products": SHOP, "operations": OPERATIONS + "\nZ,1,Saw,1,1,1"},
            "row 5: Unknown product 'Z'",
        ),
        (
            {"products": SHOP, "operations": OPERATIONS + "\nA,10,Drill,1,1,1"},
            "row 5: the same step as",
        ),
        ({"products": SHOP, "operations": OPERATIONS, "forecast": FORECAST}, "cannot have both"),
        (
            {"products": ITEMS, "forecast": FORECAST.replace(",B,", ",b2,")},
            "no column for product 'B'",
        ),
        (
            {"products": ITEMS, "forecast": FORECAST + "\n4,90,1,1,2"},
            "'4' does not follow the period above",
        ),
        (
            {"products": ITEMS.replace("unit_time", "unit time (s)"), "forecast": FORECAST},
            "as in 'capacity (h)'",
        ),
        (
            {"products": ITEMS.replace("holding_cost", "holding cost/year"), "forecast": FORECAST},
            "time_unit=week",
        ),
        ({"products": SHOP, "items": SHOP}, "both 'items.csv' and 'products.csv' are products"),
        ({"a": SHOP, "b": SHOP}, "there is no table named products"),
    ],
)
def test_refusal(folder, refusal, tables, expected):
    assert expected in refusal(folder(**tables))
