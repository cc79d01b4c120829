"""A method: a rule of thumb that planners use."""

from selsp import InfeasibleError, line


def cycles_of_cover(plant: line.Plant, *, cover: float) -> line.Plan:
    """Make each product once a cycle, up to `cover` cycles of its mean demand."""
    cycle = sum(product.setup_time for product in plant.products) / (1 - plant.utilisation)
    if cycle == 0:
        raise InfeasibleError("the rule needs setup times")
    runs = [
        line.Run(product=product.name, base_stock=cover * cycle * product.mean_demand)
        for product in plant.products
    ]
    return line.Plan(runs=runs)
