"""A rule, and the method that tunes it for a plant."""

import numba
import numpy as np

import selsp
from selsp import line


@numba.njit
def gap_for_the_change(state, params):
    """Refill the product with the largest gap for the changeover that it needs."""
    gap = state.base_stock - state.stock
    change = state.setup_times[state.setup] + params[0]
    product = np.argmax(gap / np.sqrt(state.mean_demand) / change)
    if gap[product] <= 0:
        return line.WAIT, 1.0
    return product, gap[product]


def my_rule(plant: line.Plant, *, restlessness: float) -> line.Plan:
    runs = [line.Run(product=name, base_stock=0) for name in plant.names]
    rule = line.Rule(function=gap_for_the_change, params=(restlessness,))
    return selsp.tune(plant, line.Plan(runs=runs, rule=rule))
