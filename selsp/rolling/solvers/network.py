"""Each product's cycles as a network of shortest paths, and the dynamic programme over it.

Quantities here are in units of capacity, so that those of different products can be added.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot, inlined, kernel
from selsp.core.timeline import Floats
from selsp.rolling.solvers.problem import LONGEST_CYCLE, Cycles, Problem


class Network(NamedTuple):
    """A `Problem` for the kernels."""

    level: Floats
    """By product, first period and length: the least production so far that the cycle needs."""
    cost: Floats
    """The cycle's cost at that level, and infinity if it is forbidden."""
    requirement: Floats
    holding_cost: Floats
    setup_cost: Floats
    setup_time: Floats
    capacity: Floats
    overtime_cost: float
    rounding: float
    """Quantities that differ by less than this are equal."""
    cost_rounding: float
    """The same for the cost of moving one unit."""


def network_of(problem: Problem) -> Network:
    rates = problem.rates
    cycles = problem.cycles or _plain_cycles(problem)
    requirement = problem.requirement * rates.unit_time[:, None]
    network = Network(
        level=cycles.safety_stock * rates.unit_time[:, None, None],
        cost=cycles.extra_cost.copy(),
        requirement=requirement,
        holding_cost=rates.holding_cost / rates.unit_time,
        setup_cost=rates.setup_cost,
        setup_time=rates.setup_time,
        capacity=problem.capacity,
        overtime_cost=problem.overtime_cost,
        rounding=1e-12 * float(problem.capacity.max() + np.abs(requirement).max()),
        cost_rounding=1e-11 * float((rates.holding_cost / rates.unit_time).max()),
    )
    _cost_cycles(network)
    return network


def _plain_cycles(problem: Problem) -> Cycles:
    periods = np.arange(problem.horizon + 1)
    lengths = np.arange(min(problem.horizon + 1, LONGEST_CYCLE) + 1)
    allowed = (lengths > 0) & (periods[:, None] + lengths <= problem.horizon + 1)
    safety_stock = np.tile(np.where(allowed, 0.0, np.inf), (len(problem.stock), 1, 1))
    return Cycles(safety_stock, np.zeros_like(safety_stock))


@hot
def _cost_cycles(network: Network) -> None:
    """Turn safety stocks into levels, and add setup and holding to the extra costs."""
    for product, start, length in np.ndindex(network.level.shape):
        cycle = product, start, length
        level = float(network.level[cycle])
        if level < np.inf:
            level = max(level + float(network.requirement[product, start + length - 1]), 0.0)
        if level == np.inf or (start == 0 and level > network.rounding):
            network.level[cycle] = network.cost[cycle] = np.inf
            continue
        network.level[cycle] = level = level if start else 0.0
        network.cost[cycle] += _holding(network, product, start, length, level)
        network.cost[cycle] += network.setup_cost[product] if start else 0.0


@inlined
def _holding(network: Network, product: int, start: int, length: int, made: float) -> float:
    """The cost of a cycle's stock within the horizon, if so much has been made so far."""
    stock = 0.0
    for period in range(max(start, 1), min(start + length, len(network.capacity))):
        stock += max(made - network.requirement[product, period], 0.0)
    return float(network.holding_cost[product] * stock)


@kernel
def regrets(network: Network) -> tuple[Floats, float]:
    """The dynamic programme, which ignores capacity.

    Returns what each cycle costs above the best way on from its first period, and the cost of
    all the products' best paths, which is a lower bound.
    """
    products, periods, lengths = network.cost.shape
    regret = np.empty(network.cost.shape)
    to_go, total = np.zeros(periods + 1), 0.0
    for product in range(products):
        for start in range(periods - 1, -1, -1):
            to_go[start] = np.inf
            for length in range(lengths):
                cycle = product, start, length
                regret[cycle] = network.cost[cycle] + to_go[min(start + length, periods)]
                to_go[start] = min(to_go[start], regret[cycle])
            for length in range(lengths):
                regret[product, start, length] -= to_go[start]
        total += to_go[0]
    return regret, total


def least_overtime(network: Network) -> float:
    """A lower bound on any plan's overtime, from products that cannot start before a period."""
    periods = len(network.capacity)
    covering = np.minimum.accumulate(network.level[:, :, ::-1], axis=2)[:, :, ::-1]
    least = np.full((len(covering), periods), np.inf)
    for age in range(min(periods, covering.shape[2] - 1)):
        least[:, age:] = np.minimum(least[:, age:], covering[:, : periods - age, age + 1])
    least += network.setup_time[:, None] * (least > network.rounding)
    earliest = np.isfinite(network.cost[:, 0]).argmax(axis=1)
    overtime = 0.0
    for first in np.unique(earliest):
        load = least[earliest >= first, first:].sum(axis=0)
        overtime = (load - network.capacity[first:].cumsum()).max(initial=overtime)
    return float(overtime)
