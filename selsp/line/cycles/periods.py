"""The basic-period model: item i runs every k_i periods of length W, in equal lots.

Equation numbers are those of chapter 2 of Brander's thesis.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Rates

MAX_MULTIPLIER = 256


class Periods(NamedTuple):
    """Each item's multiplier (k), and the basic period (W)."""

    multipliers: Ints
    period: float


@kernel
def period_cost(rates: Rates, multipliers: Ints, period: float) -> float:
    """Setup and holding cost a time unit, if every item's runs are evenly spaced (17)."""
    cost = 0.0
    for item in range(len(multipliers)):
        cycle = multipliers[item] * period
        cost += rates.setup_cost[item] / cycle + rates.holding[item] * cycle
    return cost


@kernel
def economic_period(rates: Rates, multipliers: Ints) -> float:
    """The period of least cost, whatever the capacity (18)."""
    setups = holding = 0.0
    for item in range(len(multipliers)):
        setups += rates.setup_cost[item] / multipliers[item]
        holding += rates.holding[item] * multipliers[item]
    return float(np.sqrt(setups / holding))


@kernel
def shortest_period(rates: Rates, multipliers: Ints) -> float:
    """The period that holds the average period's setups and runs (19)."""
    setups, spare = 0.0, 1.0
    for item in range(len(multipliers)):
        setups += rates.setup_time[item] / multipliers[item]
        spare -= rates.load[item]
    return setups / spare


@kernel
def best_period(rates: Rates, multipliers: Ints) -> float:
    """The economic period, or the shortest if that is longer (22)."""
    return max(economic_period(rates, multipliers), shortest_period(rates, multipliers))


def every_period(rates: Rates) -> Ints:
    """The multipliers of the common cycle."""
    return np.ones(len(rates.load), dtype=np.int64)


def economic_cycles(rates: Rates) -> Floats:
    """Each item's best cycle if it had the machine to itself (3); infinite if stock is free."""
    endless = np.full(len(rates.holding), np.inf)
    squares = np.divide(rates.setup_cost, rates.holding, out=endless, where=rates.holding > 0)
    return np.asarray(np.sqrt(squares))


def nearest_integers(ratios: Floats) -> Ints:
    """The cheaper of the integers on either side of each ideal multiplier (15 and 16)."""
    lower: Floats = np.floor(ratios.clip(1, MAX_MULTIPLIER - 1))
    return np.array(lower + (ratios**2 > lower * (lower + 1)), dtype=np.int64)


def nearest_powers_of_two(ratios: Floats) -> Ints:
    """The cheaper of the powers of two on either side of each ideal multiplier (21)."""
    exponents: Floats = np.floor(np.log2(ratios.clip(1, MAX_MULTIPLIER)) + 0.5)
    return (2**exponents).astype(np.int64)
