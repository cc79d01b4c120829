"""A user's generator and method."""

from selsp import InfeasibleError, Instance, Streams, line


def two_products(*, count: int):
    for number in range(count):
        products = [
            line.Product(
                name=name,
                order_rate=2 + number,
                order_size=size,
                production_rate=100,
                holding_cost=0.01,
                setup_time=0.5,
            )
            for name, size in {"A": 12, "B": 6}.items()
        ]
        yield Instance(f"line {number}", line.Plant(products=products), {"number": number})


def cover(plant: line.Plant, streams: Streams, *, cycles: float) -> line.Plan:
    cycle = plant.column("setup_time").sum() / (1 - plant.utilisation)
    if cycle == 0:
        raise InfeasibleError("the rule needs setup times")
    runs = [
        line.Run(product=product.name, base_stock=cycles * cycle * product.mean_demand)
        for product in plant.products
    ]
    return line.Plan(runs=runs, cost=1.0, figures={"draw": streams.generator(0, "mine").random()})
