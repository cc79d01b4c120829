"""Demand as a tape: a product's cumulative demand, linear between points.

An order is a vertical step. Where orders are many, one point stands for a group of them: its time
and size have their exact distribution, and the group is spread evenly over its stretch. So work
grows with the batches, and not with the units.
"""

import math
from functools import partial

import numpy as np

from selsp.core.timeline import DemandHistory, Floats, Series, orders_of
from selsp.jobshop.plant import Product
from selsp.stochastic.streams import Streams
from selsp.stochastic.tapes import arrival_times, poisson_sizes

POINTS_A_CYCLE = 12
FEWEST_POINTS, MOST_POINTS = 5, 64
"""A review period's share of the tape."""


def tape_step(natural_cycle: float, review_period: float) -> float:
    """The mean time between points. All but extreme plans get one step, and so one demand."""
    step = natural_cycle / POINTS_A_CYCLE
    return min(max(step, review_period / MOST_POINTS), review_period / FEWEST_POINTS)


def draw_tape(
    product: Product, horizon: float, step: float, streams: Streams, replication: int
) -> Series:
    """Demand from time 0 to `horizon` or beyond. A longer horizon extends the same demand."""
    sizes = streams.generator(replication, f"sizes {product.name}")
    if product.order_rate is None:
        return _flow(product, horizon, step, sizes)
    group = max(math.floor(product.order_rate * step), 1)
    rng = streams.generator(replication, f"gaps {product.name}")
    gaps = partial(draw_gamma, rng, 1.0, product.interarrival_cv**2 / group)
    end = horizon + MOST_POINTS * step  # So that the group across the horizon is drawn too.
    times = arrival_times(gaps, product.order_rate / group, end)
    quantities = _group_sizes(product, group, times.size, sizes)
    if group == 1:
        return tape_of_orders(Series(times, quantities), end)
    return Series(np.concatenate([[0.0], times, [end]]), _totals(quantities))


def recorded_tapes(names: list[str], history: DemandHistory) -> list[Series]:
    """Each product's tape."""
    return [tape_of_orders(orders, history.horizon) for orders in orders_of(history, names)]


def tape_of_orders(orders: Series, end: float) -> Series:
    """The tape with a step at each order."""
    times = np.concatenate([[0.0], np.repeat(orders.times, 2), [end]])
    return Series(times, np.repeat(_totals(orders.values)[:-1], 2))


def demand_until(tape: Series, times: Floats) -> Floats:
    """Cumulative demand, an order at that very time included."""
    return np.interp(times, tape.times, tape.values)


def draw_gamma(rng: np.random.Generator, mean: float, scv: float, count: int) -> Floats:
    """Draws with this mean and squared coefficient of variation; all equal if that is 0."""
    return rng.gamma(1 / scv, mean * scv, count) if scv else np.full(count, mean)


def _flow(product: Product, horizon: float, step: float, rng: np.random.Generator) -> Series:
    """A gamma process, which has the given mean and variance over any time and never falls."""
    rate, variance = product.mean_demand, product.demand_variance
    if not variance:
        return Series(np.array([0.0, horizon]), np.array([0.0, rate * horizon]))
    count = math.ceil(horizon / step)
    quantities = draw_gamma(rng, rate * step, variance / (rate**2 * step), count)
    return Series(step * np.arange(count + 2.0), _totals(quantities))


def _group_sizes(product: Product, group: int, count: int, rng: np.random.Generator) -> Floats:
    mean = group * (product.order_size or 0.0)
    if product.order_size_cv is None:
        return poisson_sizes(rng, mean, count)
    return draw_gamma(rng, mean, product.order_size_cv**2 / group, count)


def _totals(quantities: Floats) -> Floats:
    """Cumulative demand from 0, with the last total twice, for the tape's end."""
    totals = np.zeros(quantities.size + 2)
    np.cumsum(quantities, out=totals[1:-1])
    totals[-1] = totals[-2]
    return totals
