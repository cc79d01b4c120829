"""Small plants and plans that several test modules share."""

import numpy as np

from selsp.line import Control, Plant, Product
from selsp.line.control import BOUNDED_CONTROLS
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme

WHEEL_CONTROLS = [*BOUNDED_CONTROLS, "cycle_clock", "run_clock", "no_idle"]
ORDERS = [(1.0, 12), (0.5, 14), (0.8, 5)]


def three_products(flows=False, measure="cycle", **plant):
    """Utilisation 0.72, with setups that depend on the sequence."""
    demands = [
        {"demand_rate": rate * size, "demand_sd": size * rate**0.5}
        if flows
        else {"order_rate": rate, "order_size": size}
        for rate, size in ORDERS
    ]
    products = [
        Product(name=name, production_rate=32, holding_cost=cost, service_measure=measure, **demand)
        for name, cost, demand in zip("ABC", (3, 1, 2), demands, strict=True)
    ]
    times = [[0, 1.0, 0.5], [0.7, 0, 1.5], [1.2, 0.9, 0]]
    return Plant(**{"products": products, "changeover_times": times} | plant)


def programme_for(plant, name="no_idle", sequence=(0, 1, 0, 2), epsilon=0.25, **control):
    """A wheel with the base stocks of the normal approximation."""
    control = Control(name=name, epsilon=epsilon if name in BOUNDED_CONTROLS else None, **control)
    return Programme.for_sequence(line_of(plant), np.array(sequence), control).with_normal_levels()
