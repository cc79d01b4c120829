"""Assign items to the periods of a cycle: Wagner and Smits's Algorithm 3."""

import math
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Rates


class Buckets(NamedTuple):
    """Item i runs in periods `first[i]`, `first[i] + k_i`, and so on."""

    first: Ints
    order: Ints
    """The order of the items within every period."""
    shortest_period: float
    """The least period in which every bucket fits; infinite if runs alone overfill one."""


def fill_buckets(rates: Rates, multipliers: Ints, period: float, first_fit: bool = True) -> Buckets:
    """Place frequent items first, long runs before short, each where most time remains.

    The schedule is feasible if its `shortest_period` is at most `period`. Where it is not,
    `first_fit` also tries the rule of Tunasar and Rajgopal: the first period with room.
    """
    loads = rates.load * multipliers
    order = np.lexsort((-(rates.setup_time + loads * period), multipliers))
    count = math.lcm(*set(multipliers.tolist()))
    first, shortest = _fill(rates.setup_time, loads, multipliers, order, period, count, 0.0)
    if first_fit and shortest > period:
        packed, needed = _fill(rates.setup_time, loads, multipliers, order, period, count, period)
        if needed <= period:
            return Buckets(packed, order, needed)
    return Buckets(first, order, shortest)


def stretch_to_fit(
    rates: Rates, multipliers: Ints, period: float, first_fit: bool = True
) -> tuple[Buckets, float]:
    """Buckets, and the shortest period found from `period` up in which they fit, or infinity."""
    buckets = fill_buckets(rates, multipliers, period, first_fit)
    if buckets.shortest_period > period:
        longer = min(buckets.shortest_period, 1e6 * period)
        refilled = fill_buckets(rates, multipliers, longer, first_fit)
        buckets = min(buckets, refilled, key=lambda option: option.shortest_period)
    return buckets, max(period, buckets.shortest_period)


@kernel
def _fill(
    setups: Floats,
    loads: Floats,
    multipliers: Ints,
    order: Ints,
    period: float,
    count: int,
    enough: float,
) -> tuple[Ints, float]:
    """Each item takes the first start whose buckets stay within `enough`, else the emptiest."""
    first = np.zeros(len(order), dtype=np.int64)
    setup_sum, load_sum, shortest = np.zeros(count), np.zeros(count), 0.0
    for item in order:
        least = np.inf
        for start in range(multipliers[item]):
            fullest = 0.0
            for bucket in range(start, count, multipliers[item]):
                fullest = max(fullest, setup_sum[bucket] + load_sum[bucket] * period)
            if fullest < least:
                first[item], least = start, fullest
            if fullest + setups[item] + loads[item] * period <= enough:
                break
        for bucket in range(first[item], count, multipliers[item]):
            setup_sum[bucket] += setups[item]
            load_sum[bucket] += loads[item]
            spare = 1 - load_sum[bucket]
            shortest = max(shortest, setup_sum[bucket] / spare if spare > 0 else np.inf)
    return first, shortest
