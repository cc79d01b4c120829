"""What learning changes: a network's tables at a few knots, joined by straight lines."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from selsp.core.jit import vectorised
from selsp.core.timeline import Floats, Ints
from selsp.rolling.planners.dispatch.alone import Alone
from selsp.rolling.planners.dispatch.network import COVER, KIND, LEVEL, UNITS, Network

OWN = UNITS
"""The column after the loads."""
PLAIN, SET_UP, NOISE = range(3)
"""A kind's tables: of any product, of what being set up adds, and of the control variate."""
NOISE_LOAD = 0.3
_KNOTS = 24


class Weights(NamedTuple):
    """`knots` and `head` are views of `values`, and the gradients are views of `gradient`."""

    spacing: int
    usual: Floats
    """How many products are usually at each knot. Loads count from there, which steadies them."""
    knots: Floats
    """By kind, table, knot and column."""
    head: Floats
    """The loads' biases and the mean cost of sharing, and below them the loads' weights."""
    knot_gradient: Floats
    head_gradient: Floats
    values: Floats
    gradient: Floats
    moments: Floats


def first_weights(alone: Alone, carry_over: bool, rng: np.random.Generator) -> Weights:
    """Each load begins as the count of products that fall due by, or about, some random time."""
    (kinds, points), count = alone.after.shape, len(alone.products)
    spacing = max(points // _KNOTS, 1)
    shape = kinds, 3, (points - 1) // spacing + 2, UNITS + 1
    values, gradient = np.zeros((2, np.prod(shape) + 2 * (UNITS + 1)))
    head, head_gradient = (it[: 2 * (UNITS + 1)].reshape(2, -1) for it in (values, gradient))
    knots, knot_gradient = (it[2 * (UNITS + 1) :].reshape(shape) for it in (values, gradient))
    _, firsts, members = np.unique(alone.products[:, KIND], return_index=True, return_counts=True)
    cover, level = alone.products[firsts, COVER, None], alone.products[firsts, LEVEL, None]
    due = (np.arange(shape[2]) * spacing - cover) / np.maximum(level - cover, 2 * spacing)
    early = expit((rng.uniform(-0.1, 0.9, UNITS) - due[..., None]) / rng.uniform(0.05, 0.2, UNITS))
    loads = np.where(rng.random(UNITS) < 0.4, 4 * early * (1 - early), early)
    knots[:, PLAIN, :, :UNITS] = loads / np.sqrt(count / 5)
    head[0, :UNITS] = rng.uniform(-0.3, 0.6, UNITS)
    head[1, :UNITS] = np.where(np.arange(UNITS) < UNITS // 4, -0.05, 0.1)
    is_usual = (due >= -0.05) & (due <= 1.05)
    usual = is_usual * (members / is_usual.sum(axis=1))[:, None]
    usual = np.stack([usual, usual * carry_over / count], axis=1)
    moments = np.zeros((2, len(values)))
    return Weights(
        spacing, usual, knots, head, knot_gradient, head_gradient, values, gradient, moments
    )


@vectorised
def write_network(network: Network, weights: Weights, alone: Floats, cost: float) -> None:
    """Fill the network's tables. `alone` holds the costs that the learnt ones are added to."""
    knots = weights.knots
    for unit in range(UNITS):
        network.bias[unit] = weights.head[0, unit]
        network.weights[unit] = weights.head[1, unit] * cost
    for kind, table, knot in np.ndindex(weights.usual.shape):
        for unit in range(UNITS):
            network.bias[unit] -= weights.usual[kind, table, knot] * knots[kind, table, knot, unit]
    for kind, point in np.ndindex(alone.shape):
        knot, part = point // weights.spacing, point % weights.spacing / weights.spacing
        row = 2 * kind * network.points + point
        plain = network.loads[row * UNITS :]
        set_up = network.loads[(row + network.points) * UNITS :]
        for unit in range(UNITS):
            plain[unit] = _between(knots, kind, PLAIN, knot, part, unit)
            set_up[unit] = plain[unit] + _between(knots, kind, SET_UP, knot, part, unit)
        network.own[row] = alone[kind, point] + cost * _between(knots, kind, PLAIN, knot, part, OWN)
        extra = cost * _between(knots, kind, SET_UP, knot, part, OWN)
        network.own[row + network.points] = network.own[row] + extra


@vectorised
def _between(knots: Floats, kind: int, table: int, knot: int, part: float, column: int) -> float:
    low, high = knots[kind, table, knot, column], knots[kind, table, knot + 1, column]
    return float(low + part * (high - low))


@vectorised
def add_gradient(
    weights: Weights,
    network: Network,
    points: Ints,
    setup: int,
    sums: Floats,
    swings: Floats,
    error: float,
) -> None:
    """Add the direction in which one sample's squared error falls. `sums` is overwritten."""
    gradient = weights.knot_gradient
    weights.head_gradient[0, OWN] += error
    for product in range(len(points)):
        kind, knot = int(network.products[product, KIND]), points[product] // weights.spacing
        pull = error * swings[product]
        gradient[kind, NOISE, knot, OWN] += pull
        for unit in range(UNITS):
            gradient[kind, NOISE, knot, unit] += pull * NOISE_LOAD * max(sums[unit], 0.0)
    for unit in range(UNITS):
        load = max(sums[unit], 0.0)
        sums[unit] = 2 * error * load * weights.head[1, unit]
        weights.head_gradient[0, unit] += sums[unit]
        weights.head_gradient[1, unit] += error * load * load
    for product in range(len(points)):
        kind, knot = int(network.products[product, KIND]), points[product] // weights.spacing
        part = points[product] % weights.spacing / weights.spacing
        for table in range(1 + (product == setup)):
            for side in range(2):
                share = part if side else 1 - part
                gradient[kind, table, knot + side, OWN] += share * error
                for unit in range(UNITS):
                    gradient[kind, table, knot + side, unit] += share * sums[unit]


@vectorised
def climb(weights: Weights, rate: float, update: int) -> None:
    """One step of Adam (Kingma and Ba, 2015), which uses up the gradient."""
    for kind, table, knot in np.ndindex(weights.usual.shape):
        usual = weights.usual[kind, table, knot]
        for column in range(UNITS + 1):
            weights.knot_gradient[kind, table, knot, column] -= (
                usual * weights.head_gradient[0, column]
            )
    rate *= np.sqrt(1 - 0.999**update) / (1 - 0.9**update)
    mean, square = weights.moments[0], weights.moments[1]
    for at in range(len(weights.values)):
        pull, weights.gradient[at] = weights.gradient[at] + 1e-30, 0.0  # Never denormal, so quick.
        mean[at] += 0.1 * (pull - mean[at])
        square[at] += 0.001 * (pull * pull - square[at])
        step = rate * mean[at] / (np.sqrt(square[at]) + 1e-3)
        weights.values[at] += 2 * step if at < weights.head.size else step
