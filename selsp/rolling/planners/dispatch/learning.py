"""Fit the network to its own decisions: temporal-difference learning on simulated periods.

The network starts as the sum of what each product would cost alone, so only the effect of sharing
a machine is learnt. Each sample draws a period's demand, searches for the next lots, and moves the
value of the stocks before the demand towards that of the stocks after those lots.
"""

from typing import Any, NamedTuple

import numpy as np

from selsp.core.jit import kernel, vectorised
from selsp.core.rule import read_only
from selsp.core.timeline import Floats, Ints
from selsp.rolling.planners.dispatch.alone import Alone
from selsp.rolling.planners.dispatch.network import (
    COVER,
    KIND,
    LEVEL,
    UNITS,
    Network,
    crowding,
    sum_rows,
)
from selsp.rolling.planners.dispatch.search import Period, Work, best_lots, work_for
from selsp.rolling.planners.dispatch.weights import (
    NOISE,
    NOISE_LOAD,
    OWN,
    Weights,
    add_gradient,
    climb,
    first_weights,
    write_network,
)
from selsp.rolling.plant import NO_SETUP, Plant

_PRODUCTS_AN_UPDATE, _CHAINS = 160, (8, 32)
"""A chain is a copy of the plant. Each gives one sample to every update of the weights."""
_OPTION_NOISE, _LOT_NOISE, _NOISY_SHARE = 0.3, 1 / 32, 0.35
"""The chains explore: they take options that are nearly the best, and miss some lots a little."""
_LARGEST_ERROR = 5.0
_SWING = 0.02


class _Model(NamedTuple):
    """The plant on the grid. `limits` are the cumulative chances of each kind's demand."""

    before: Floats
    after: Floats
    limits: Floats
    mean: Floats
    unit: float
    """The cost in which errors and weights are measured."""


class _Chains(NamedTuple):
    """A row a chain: its stocks after production, and what it is set up for."""

    points: Ints
    setups: Ints


class Learner:
    """A network in training."""

    def __init__(self, plant: Plant, rng: np.random.Generator) -> None:
        alone, count, self._rng = Alone.of(plant), len(plant.products), rng
        limits, mean = alone.chances.cumsum(axis=1), alone.chances @ range(alone.chances.shape[1])
        self._model = _Model(alone.before, alone.after, limits, mean, 3 * alone.cost)
        rows = 2 * alone.after.size
        tables = map(np.zeros, (UNITS, UNITS, rows, rows * UNITS))
        self.network = Network(alone.after.shape[1], alone.products, *tables)
        self.copies = int(np.clip(_PRODUCTS_AN_UPDATE // count, *_CHAINS))
        low, high = alone.products[:, COVER], alone.products[:, LEVEL]
        stocks = (low + rng.random((self.copies, count)) * (high - low)).astype(np.int64)
        self._chains = _Chains(stocks, np.full(self.copies, NO_SETUP))
        rates = (read_only(plant.column(name)) for name in Period._fields[4:])
        points = np.zeros(count, np.int64)
        self._period = Period(points, NO_SETUP, plant.carry_over, plant.capacity[0], *rates)
        self._weights = first_weights(alone, plant.carry_over, rng)

    @property
    def progress(self) -> list[Any]:
        """The arrays that hold all that has been learnt."""
        return [self._weights.values, self._weights.moments, *self._chains]

    def train(self, done: int, rates: Floats, discounts: Floats) -> None:
        """Make an update for each of these rates, after so many."""
        # Read-only, as a rule's parameters are, so that the search is compiled once.
        seen = Network(self.network.points, *map(read_only, self.network[1:]))
        parts = self._weights, self._model, self._period, self._chains
        _train(self.network, seen, *parts, done, rates, discounts, self._rng)
        write_network(self.network, self._weights, self._model.after, self._model.unit)


@kernel
def _train(
    network: Network,
    seen: Network,
    weights: Weights,
    model: _Model,
    period: Period,
    chains: _Chains,
    done: int,
    rates: Floats,
    discounts: Floats,
    rng: np.random.Generator,
) -> None:
    count = len(period.points)
    work, sums = work_for(count), np.zeros(UNITS)
    swings, noise = np.zeros(count), np.zeros(count + 1)
    for update in range(len(rates)):
        write_network(network, weights, model.after, model.unit)
        for chain in range(len(chains.setups)):
            points, setup = chains.points[chain], chains.setups[chain]
            value = sum_rows(seen, points, setup, sums) + crowding(seen, sums, 0, 0)
            alone_before, alone_after = _meet_demand(
                seen, model, points, period.points, swings, rng
            )
            for option in range(len(noise)):
                noise[option] = _OPTION_NOISE * model.unit * (2 * rng.random() - 1)
            now = Period(period.points, setup, *period[2:])
            least, chains.setups[chain] = best_lots(seen, now, work, noise)
            error = (
                discounts[update] * (least - alone_after) - (value - alone_before)
            ) / model.unit
            error -= weights.head[0, OWN] + _explained(seen, weights, points, sums, swings)
            error = min(max(error, -_LARGEST_ERROR), _LARGEST_ERROR)
            add_gradient(weights, seen, points, setup, sums, swings, error)
            _move_on(points, now, work, seen.points, rng)
        climb(weights, rates[update], done + update + 1)


@kernel
def _meet_demand(
    network: Network,
    model: _Model,
    points: Ints,
    left: Ints,
    swings: Floats,
    rng: np.random.Generator,
) -> tuple[float, float]:
    """Write the stocks that are left, and demand less its mean. Give both stocks' costs alone."""
    before = after = 0.0
    for product in range(len(points)):
        kind, draw, steps = int(network.products[product, KIND]), rng.random(), 0
        for outcome in range(model.limits.shape[1] - 1):
            steps += draw > model.limits[kind, outcome]
        left[product], swings[product] = (
            points[product] - steps,
            _SWING * (steps - model.mean[kind]),
        )
        before += model.after[kind, points[product]]
        after += model.before[kind, max(left[product], 0)]
    return before, after


@vectorised
def _explained(
    network: Network, weights: Weights, points: Ints, sums: Floats, swings: Floats
) -> float:
    """A control variate: the part of the error that is in proportion to the swings of demand."""
    total = 0.0
    for product in range(len(points)):
        kind, knot = int(network.products[product, KIND]), points[product] // weights.spacing
        slope = weights.knots[kind, NOISE, knot, OWN]
        for unit in range(UNITS):
            slope += weights.knots[kind, NOISE, knot, unit] * NOISE_LOAD * max(sums[unit], 0.0)
        total += slope * swings[product]
    return total


@kernel
def _move_on(points: Ints, period: Period, work: Work, size: int, rng: np.random.Generator) -> None:
    for product in range(len(points)):
        point = period.points[product] + work.chosen[product]
        if (work.chosen[product] or product == period.carried) and rng.random() < _NOISY_SHARE:
            point += round(_LOT_NOISE * size * rng.standard_normal())
        points[product] = min(max(point, 0), size - 1)
