"""Plants with random demand, and a method that plans them at once."""

from selsp import Instance, Streams, line


def random_demand(*, count: int, backorder_cost: float):
    for number in range(count):
        product = line.Product(
            name="A",
            demand_rate=number + 1,
            demand_sd=2 * (number + 1),
            production_rate=3 * (number + 1),
            holding_cost=1,
            setup_time=1,
            backorder_cost=backorder_cost,
        )
        yield Instance(f"r{number}", line.Plant(products=[product]))


def order_up_to(plant: line.Plant, streams: Streams, *, cover: float, jitter: float):
    """Stock for `cover` time units, give or take a share `jitter` that depends on the seed."""
    demand = plant.products[0].demand_rate
    level = cover * demand * (1 + jitter * streams.generator().standard_normal())
    return line.Plan(runs=[line.Run(product="A", quantity=1.5 * demand, base_stock=level)])
