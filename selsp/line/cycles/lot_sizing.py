"""Bomberger's and Segerstedt's lot sizing as Brander's Paper III gives them.

They are kernels because that paper's control calls them as it simulates. An item's lot is its
demand over `multipliers * period`.
"""

import numpy as np

from selsp.core.jit import inlined, kernel
from selsp.core.timeline import Ints
from selsp.line.cycles.items import Rates
from selsp.line.cycles.periods import (
    MAX_MULTIPLIER,
    Periods,
    best_period,
    economic_period,
    period_cost,
    shortest_period,
)

TRIAL_PERIODS = 200
CELLS_AN_ITEM = 20
MAX_CELLS = 2_000


@kernel
def bomberger_periods(rates: Rates, step: float) -> Periods:
    """The cheapest multipliers whose runs all fit in one period (equations 1 to 6).

    Periods from T_min to 1.2 T_max are tried at each multiple of `step`, or at `TRIAL_PERIODS`
    even places if `step` is 0. Where there is none, the result is the common cycle.
    """
    multipliers = np.ones(len(rates.load), dtype=np.int64)
    shortest = shortest_period(rates, multipliers)
    longest = 1.2 * economic_period(rates, multipliers)
    step = step or longest / TRIAL_PERIODS
    best, least = Periods(multipliers.copy(), best_period(rates, multipliers)), np.inf
    if longest <= shortest:
        return best
    for trial in range(int(longest / step), max(int(np.ceil(shortest / step)), 1) - 1, -1):
        period = trial * step
        room = (period - shortest) * (1 - rates.load.sum())
        wanted = _choose_freely(rates, period, multipliers)
        if wanted > room and period_cost(rates, multipliers, period) < least:
            _choose_within(rates, period, room, multipliers)
        cost = period_cost(rates, multipliers, period)
        if cost < least:
            best, least = Periods(multipliers.copy(), period), cost
    return best


@inlined
def _item_cost(rates: Rates, item: int, cycle: float) -> float:
    return float(rates.setup_cost[item] / cycle + rates.holding[item] * cycle)


@kernel
def _choose_freely(rates: Rates, period: float, multipliers: Ints) -> float:
    """Give each item its cheapest multiplier; returns the time that this adds to the period."""
    added = 0.0
    for item in range(len(multipliers)):
        count, holding = 1, rates.holding[item] * period**2
        while count < MAX_MULTIPLIER and count * (count + 1) * holding < rates.setup_cost[item]:
            count += 1
        multipliers[item] = count
        added += (count - 1) * rates.load[item] * period
    return added


@kernel
def _choose_within(rates: Rates, period: float, room: float, multipliers: Ints) -> None:
    """Lower the multipliers at least cost until they add at most `room` (recursion 2)."""
    items = len(multipliers)
    cells = min(CELLS_AN_ITEM * items, MAX_CELLS)
    cells_a_load = period * cells / max(room, period * 1e-12)
    least, choice = np.zeros((items + 1, cells + 1)), np.ones((items, cells + 1), dtype=np.int64)
    for item in range(items - 1, -1, -1):
        for count in range(1, multipliers[item] + 1):
            used = int(np.ceil((count - 1) * rates.load[item] * cells_a_load))
            own = _item_cost(rates, item, count * period)
            for left in range(used, cells + 1):
                cost = own + least[item + 1, left - used]
                if count == 1 or cost < least[item, left]:
                    least[item, left], choice[item, left] = cost, count
    for item in range(items):
        multipliers[item] = choice[item, cells]
        cells -= int(np.ceil((multipliers[item] - 1) * rates.load[item] * cells_a_load))


@kernel
def segerstedt_periods(rates: Rates, max_cover: float) -> Periods:
    """Halve frequencies, by the largest ratio of setup to holding cost, while the cost falls.

    Equations 8 to 12. No lot covers more than `max_cover` (infinity for no limit), unless even the
    shortest common cycle does; that cycle is then the result.
    """
    multipliers = np.ones(len(rates.load), dtype=np.int64)
    shortest = shortest_period(rates, multipliers)
    first_frequency = min(max_cover / shortest, MAX_MULTIPLIER)
    period = max(min(best_period(rates, multipliers), max_cover), shortest)
    while True:
        item, trial = _next_halving(rates, multipliers, period, first_frequency, max_cover)
        if item < 0:
            return Periods(multipliers, period)
        multipliers[item] *= 2
        period = trial


@kernel
def _next_halving(
    rates: Rates, multipliers: Ints, period: float, first_frequency: float, max_cover: float
) -> tuple[int, float]:
    """Of the items whose halving lowers the cost, that of the largest quotient (11), or -1;
    and the period that follows."""
    setups = holding = times = highest = 0.0
    for item in range(len(multipliers)):
        setups += rates.setup_cost[item] / multipliers[item]
        holding += rates.holding[item] * multipliers[item]
        times += rates.setup_time[item] / multipliers[item]
        highest = max(highest, multipliers[item])
    cost, spare = (setups / period + holding * period) * (1 - 1e-12), 1 - rates.load.sum()
    best, best_trial, largest = -1, period, -1.0
    for item in range(len(multipliers)):
        doubled = 2 * multipliers[item]
        saved, added = rates.setup_cost[item] / doubled, rates.holding[item] * multipliers[item]
        quotient = saved / added if added else np.inf
        if quotient <= largest or doubled > first_frequency:
            continue
        shortest = (times - rates.setup_time[item] / doubled) / spare
        trial = max(np.sqrt((setups - saved) / (holding + added)), shortest)
        trial = min(trial, max_cover / max(highest, doubled))
        if trial >= shortest and (setups - saved) / trial + (holding + added) * trial < cost:
            best, best_trial, largest = item, trial, quotient
    return best, best_trial
