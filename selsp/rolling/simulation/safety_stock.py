"""Safety stocks that give each cycle a fill rate under normal demand (equations 21 to 23)."""

import math

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.stochastic.distributions import normal_loss


@kernel
def expected_backlog(variance: float, net_stock: float) -> float:
    """The mean backlog, where `net_stock` is what is left if demand equals its mean."""
    if variance <= 0:
        return max(-net_stock, 0.0)
    return math.sqrt(variance) * normal_loss(net_stock / math.sqrt(variance))


@kernel
def safety_stock(mean: float, variance: float, earlier_variance: float, fill_rate: float) -> float:
    """The least mean net stock at the end of a cycle with this demand, by bisection.

    Only backorders that arise in the cycle count. `earlier_variance` is that of the demand
    between fixing the lot and making it. Certain demand is met in full.
    """
    total = variance + earlier_variance
    if mean <= 0 or total <= 0:
        return 0.0
    low, high = -mean - 10 * math.sqrt(total), 10 * math.sqrt(total)
    for _ in range(45):
        stock = (low + high) / 2
        new = expected_backlog(total, stock) - expected_backlog(earlier_variance, stock + mean)
        if new > (1 - fill_rate) * mean:
            low = stock
        else:
            high = stock
    return high


@kernel
def by_cycle_length(
    demand: Floats, variance: Floats, earlier_variance: float, fill_rate: float
) -> Floats:
    """The safety stock of a cycle over the first so many of these periods, from none to all."""
    stocks = np.zeros(len(demand) + 1)
    mean = cycle_variance = 0.0
    for period in range(len(demand)):
        mean += demand[period]
        cycle_variance += variance[period]
        stocks[period + 1] = safety_stock(mean, cycle_variance, earlier_variance, fill_rate)
    return stocks
