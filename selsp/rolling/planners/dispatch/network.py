"""What the stocks after production will cost, as a small network that is quick to update.

Stock is counted in steps from the low end of a grid. Each product, by its kind and its stock, picks
one row of a table, and the product that is set up picks its row from a second table. A row holds a
cost of its own and `UNITS` loads. The network's value is the sum of the own costs, plus a weighted
square of each summed load that is positive. The loads are how products that will soon want the
machine together make each other dearer.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import Index, kernel, vectorised
from selsp.core.timeline import Floats, Ints

UNITS = 32

KIND, LOWEST, STEP, LEVEL, COVER, STEEPNESS, WHOLE = range(7)
"""The columns of `Network.products`."""
FIGURES = 7


class Network(NamedTuple):
    """Views of a rule's parameters."""

    points: int
    products: Floats
    """A row a product. `LEVEL` and `COVER` are the points that last a cycle and a period."""
    bias: Floats
    weights: Floats
    own: Floats
    """By kind, then by whether the product is set up, then by point."""
    loads: Floats
    """`UNITS` for each entry of `own`."""


def parameters(network: Network) -> list[float]:
    """The network as one list. Learnt numbers keep six digits, which halves a plan's file."""
    learnt = [float(f"{value:.6g}") for value in np.concatenate(network[2:]).tolist()]
    return [len(network.products), network.points, *network.products.ravel().tolist(), *learnt]


@kernel
def network_in(params: Floats, products: int) -> Network:
    """The inverse of `parameters`."""
    bias = 2 + FIGURES * products
    own = bias + 2 * UNITS
    rows = (len(params) - own) // (UNITS + 1)
    is_sound = rows > 0 and params[0] == products and params[1] >= 1 and params[1] % 1 == 0
    for at in range(2, bias * is_sound, FIGURES):
        kind = params[at + KIND]
        is_sound &= kind >= 0 and 2 * (kind + 1) * params[1] <= rows and params[at + STEP] > 0
    if not is_sound:
        raise ValueError("the parameters are not those of dispatch_periods for this plant")
    loads = own + rows
    return Network(
        int(params[1]),
        params[2:bias].reshape(products, FIGURES),
        params[bias : bias + UNITS],
        params[bias + UNITS : own],
        params[own:loads],
        params[loads:],
    )


@vectorised
def row_of(network: Network, product: int, point: int, is_set_up: bool) -> int:
    table = 2 * int(network.products[product, KIND]) + is_set_up
    return table * network.points + min(max(point, 0), network.points - 1)


@vectorised
def own_cost(network: Network, product: int, point: int, row: int) -> float:
    """Below the grid it grows with the square of the backlog, as the time to clear that does."""
    cost: float = network.own[Index(row)]
    if point < 0:
        cost += network.products[product, STEEPNESS] * point * (point - network.points / 2)
    return cost


@vectorised
def crowding(network: Network, sums: Floats, old: int, new: int) -> float:
    """What the summed loads would cost with one row replaced by another."""
    total, loads = 0.0, network.loads
    out, into = Index(old * UNITS), Index(new * UNITS)
    for unit in range(UNITS):
        at = Index(unit)
        load = sums[at] - loads[out + at] + loads[into + at]
        load = load if load > 0.0 else 0.0
        total += network.weights[at] * load * load
    return total


@vectorised
def replace_row(network: Network, sums: Floats, old: int, new: int) -> None:
    out, into = Index(old * UNITS), Index(new * UNITS)
    for unit in range(UNITS):
        at = Index(unit)
        sums[at] += network.loads[into + at] - network.loads[out + at]


@vectorised
def sum_rows(network: Network, points: Ints, setup: int, sums: Floats) -> float:
    """Write the summed loads of these stocks, and return the sum of their own costs."""
    total = 0.0
    for unit in range(UNITS):
        sums[unit] = network.bias[unit]
    for product in range(len(points)):
        row = row_of(network, product, points[product], product == setup)
        total += own_cost(network, product, points[product], row)
        for unit in range(UNITS):
            sums[unit] += network.loads[Index(row * UNITS + unit)]
    return total
