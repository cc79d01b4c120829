"""A product's stock under runs that are made as scheduled, whatever demand does."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from selsp.core.timeline import Floats, Series
from selsp.line.plant import Plant, Product
from selsp.line.scheduling.horizon import Horizon
from selsp.line.scheduling.outlook import Outlook
from selsp.line.simulation.demand import step_totals

BAND = (0.05, 0.95)
_POINTS_A_DAY = 4
_TRACE = 1e-6
"""A smaller shortage is rounding error."""


class Lot(NamedTuple):
    """One run, at times of the schedule."""

    product: int
    quantity: float
    setup_start: float
    start: float
    end: float
    is_fixed: bool = False


class Projection(NamedTuple):
    """Stock less backorders, linear between the times. It is never negative if sales are lost."""

    times: Floats
    expected: Floats
    low: Floats
    high: Floats
    """The quantiles of `BAND`."""
    chance: float
    """That some demand finds no stock before the schedule ends."""
    shortfall: float
    """The mean of the largest backlog, or of the sales lost."""
    runs_out: float | None
    """When expected demand first finds no stock."""


def project(
    plant: Plant,
    horizon: Horizon,
    product: Product,
    lots: Sequence[Lot],
    outlook: Outlook,
    draws: Generator,
    replications: int,
) -> Projection:
    """The stock at expected demand, and in so many draws of demand."""
    supply = _supply(plant, horizon, lots)
    times = _moments(horizon, supply, outlook, horizon.end)
    demand = np.interp(times, outlook.times, outlook.expected)
    expected = (product.stock or 0.0) + np.interp(times, *supply) - demand
    uncertain = np.diff(np.interp(times, outlook.times, outlook.uncertain), prepend=0.0)
    surprises = np.zeros((replications, len(times)))
    if product.mean_demand and product.demand_variance:
        varies = uncertain > 1e-9 * product.mean_demand * horizon.day
        steps = uncertain[varies] / product.mean_demand
        drawn = step_totals(product, draws, draws, steps, (replications, len(steps)))
        surprises[:, varies] = drawn - uncertain[varies]
    paths = expected - surprises.cumsum(axis=1)
    deepest = -paths.min(axis=1).clip(max=0)
    low, high = np.quantile(_as_held(plant, paths), BAND, axis=0)
    chance, runs_out = float(np.mean(deepest > _TRACE)), _first_shortage(times, expected)
    return Projection(
        times, _as_held(plant, expected), low, high, chance, float(deepest.mean()), runs_out
    )


def expected_stock(
    plant: Plant, horizon: Horizon, stock: float, lots: Sequence[Lot], outlook: Outlook, at: float
) -> float:
    """At one time, by which the lots have ended."""
    supply = _supply(plant, horizon, lots)
    times = _moments(horizon, supply, outlook, at)
    net = stock + np.interp(times, *supply) - np.interp(times, outlook.times, outlook.expected)
    return float(_as_held(plant, net)[-1])


def _supply(plant: Plant, horizon: Horizon, lots: Sequence[Lot]) -> Series:
    """A lot that ends as an order is due comes just after it, as in the simulator."""
    starts, ends, sizes = np.reshape(
        [(lot.start, lot.end, lot.quantity) for lot in lots], (-1, 3)
    ).T
    if plant.availability == "end_of_run" or not lots:
        return horizon.steps(ends, sizes)
    pieces = horizon.clock.pieces(starts, ends)
    totals = np.append(0.0, (sizes[pieces.owner] * pieces.share).cumsum())
    return Series(np.column_stack([pieces.start, pieces.end]).ravel(), np.repeat(totals, 2)[1:-1])


def _moments(horizon: Horizon, supply: Series, outlook: Outlook, end: float) -> Floats:
    """Every corner of the stock, and enough times between them to draw a band."""
    even = np.linspace(horizon.midnights[0], horizon.end, _POINTS_A_DAY * horizon.days + 1)
    times = np.concatenate([[0.0, end], even, supply.times, outlook.times])
    return np.unique(times.clip(0, end))


def _as_held(plant: Plant, net: Floats) -> Floats:
    """Sales that are lost take nothing from later lots."""
    if plant.shortage == "backorder":
        return net
    return np.asarray(net - np.minimum.accumulate(net, axis=-1).clip(max=0))


def _first_shortage(times: Floats, net: Floats) -> float | None:
    for first in np.flatnonzero(net < -_TRACE)[:1]:
        both = [first, max(first - 1, 0)]
        return float(np.interp(0, net[both], times[both]))
    return None
