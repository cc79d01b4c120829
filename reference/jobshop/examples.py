"""Small shops and plans for the tests."""

import numpy as np

from selsp.jobshop import Operation, Plan, Plant, Product, Review, Slot
from selsp.jobshop.instances import job_shops


def product(name, *steps, **fields):
    """Steps are (machine, unit_time, setup_time), with an optional dict of other fields."""
    operations = [
        Operation(machine=machine, unit_time=unit, setup_time=setup, **dict(*more))
        for machine, unit, setup, *more in steps
    ]
    demand = {} if "order_rate" in fields else {"demand_rate": 1.0}
    return Product(name=name, operations=operations, **{"holding_cost": 1.0} | demand | fields)


def crossing(**fields):
    """A goes from the saw to the drill, and B the other way."""
    fields = {"ordering_cost": 50.0} | fields
    return Plant(
        products=[
            product("A", ("saw", 0.2, 1.0), ("drill", 0.3, 1.0), **fields),
            product("B", ("drill", 0.1, 2.0), ("saw", 0.2, 1.0), **fields),
        ]
    )


def plan_for(plant, period, base_stock, control="fcfs", slots=()):
    reviews = [Review(product=n, review_period=period, base_stock=base_stock) for n in plant.names]
    slots = [Slot(machine=machine, product=name, start=start) for machine, name, start in slots]
    return Plan(control=control, reviews=reviews, slots=slots)


CROSSING_SLOTS = [("saw", "A", 1.0), ("saw", "B", 4.0), ("drill", "B", 2.0), ("drill", "A", 4.0)]


def bed_shop(seed=0, load=0.75, setup_cost=(20, 40), fill_rate=0.95, **keys):
    """One instance of the test bed."""
    levels = {"net_utilisation": [load], "setup_cost": [setup_cost], "fill_rate": [fill_rate]}
    return next(job_shops(seed=seed, **levels | keys)).plant


def certain_shop(seed, products=3, machines=3):
    """Random routings, with holding costs that may rise or fall along them."""
    rng = np.random.default_rng(seed)
    made = []
    for index in range(products):
        route = rng.permutation(machines)[: rng.integers(2, machines + 1)]
        steps = [
            (
                f"W{machine}",
                rng.uniform(0.2, 1.0) / products,
                rng.uniform(0.0, 2.0),
                {"holding_cost": rng.uniform(0.2, 2.0), "setup_cost": rng.uniform(0, 100)},
            )
            for machine in route
        ]
        made.append(product(f"P{index}", *steps, holding_cost=2.0, service_level=0.9))
    return Plant(products=made)
