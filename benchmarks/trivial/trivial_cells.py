"""The cheapest real cell: one product, one lot, and the exact evaluator."""

import time

from selsp import Instance, line


def plants(*, count: int) -> list[Instance]:
    return [Instance(f"p{n}", _plant(n + 1), {"band": n % 10}) for n in range(count)]


def fixed_lot(plant: line.Plant, *, lot: float) -> line.Plan:
    idle = lot / plant.products[0].mean_demand / 2
    return line.Plan(runs=[line.Run(product="A", quantity=lot, idle=idle)])


def sleeping(plant: line.Plant, *, seconds: float) -> line.Plan:
    time.sleep(seconds)
    return fixed_lot(plant, lot=1)


def _plant(demand: float) -> line.Plant:
    product = line.Product(
        name="A", demand_rate=demand, production_rate=2 * demand, holding_cost=1, setup_cost=50
    )
    return line.Plant(products=[product])
