"""The cheapest lots for a partial plan's setups, kept up to date as cycles are added.

With setups fixed, lot sizing is a minimum-cost flow. A period's overflow moves along shortest
paths: one product is made at an earlier setup, which may push another out of that period.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot, inlined, kernel
from selsp.core.timeline import Floats, Ints
from selsp.rolling.solvers.network import Network

SOURCE = 0
"""The origin of a path's first move, which is the overflow itself."""
NO_PRODUCT = -1


class Plans(NamedTuple):
    """Partial plans, one in each slot, by product and period."""

    lengths: Ints
    made: Floats
    """Production up to and including the period."""
    floor: Floats
    """The least of that which the period's cycle needs."""
    spare: Floats
    """Unused capacity by period."""


class Paths(NamedTuple):
    """For each period, the cheapest way to move a unit of overflow there."""

    distance: Floats
    origin: Ints
    """The period that the last move comes from."""
    product: Ints
    """The product that it moves."""


@kernel
def empty_plans(network: Network, slots: int) -> tuple[Plans, Paths]:
    """Room for so many plans, with the empty plan in slot 0, and for their shortest paths."""
    products, periods, _ = network.cost.shape
    shape = slots, products, periods
    plans = Plans(
        np.zeros(shape, np.int64), np.zeros(shape), np.zeros(shape), np.zeros((slots, periods))
    )
    for period in range(periods):
        plans.spare[0, period] = network.capacity[period]
    return plans, Paths(np.zeros(periods), np.zeros(periods, np.int64), np.zeros(periods, np.int64))


@hot
def copy_plan(plans: Plans, source: int, slot: int) -> None:
    _, products, periods = plans.made.shape
    for product in range(products):
        for period in range(periods):
            plans.lengths[slot, product, period] = plans.lengths[source, product, period]
            plans.made[slot, product, period] = plans.made[source, product, period]
            plans.floor[slot, product, period] = plans.floor[source, product, period]
    for period in range(periods):
        plans.spare[slot, period] = plans.spare[source, period]


@hot
def add_cycle(
    network: Network, plans: Plans, paths: Paths, slot: int, product: int, start: int, length: int
) -> tuple[float, float]:
    """Add a cycle that starts no earlier than any other.

    Returns what it costs beyond the network's figure, and how much overflowed its first period.
    """
    if start == 0:
        plans.lengths[slot, product, start] = length
        return 0.0, 0.0
    cost, setup_overflow = 0.0, _book(plans, slot, start, network.setup_time[product])
    if setup_overflow:
        cost += _push_back(network, plans, paths, slot, start, NO_PRODUCT, setup_overflow)
    level, before = network.level[product, start, length], plans.made[slot, product, start - 1]
    made = max(level, before)
    plans.lengths[slot, product, start] = length
    for period in range(start, min(start + length, len(network.capacity))):
        plans.made[slot, product, period] = made
        plans.floor[slot, product, period] = level
        left_over = made - max(level, network.requirement[product, period])
        cost += network.holding_cost[product] * max(left_over, 0.0)
    overflow = _book(plans, slot, start, made - before)
    if overflow:
        cost += _push_back(network, plans, paths, slot, start, product, overflow)
    return cost, setup_overflow + overflow


@inlined
def _book(plans: Plans, slot: int, period: int, time: float) -> float:
    """Take time from a period's spare capacity. Returns what does not fit."""
    spare = plans.spare[slot, period] - time
    plans.spare[slot, period] = max(spare, 0.0)
    return float(max(-spare, 0.0))


@hot
def _push_back(
    network: Network, plans: Plans, paths: Paths, slot: int, last: int, mover: int, overflow: float
) -> float:
    """The cost of moving a product's overflow to spare capacity, or else to overtime."""
    cost = 0.0
    while overflow > network.rounding:
        _find_paths(network, plans, paths, slot, last, mover)
        target, price = last, np.inf
        for period in range(last, 0, -1):
            is_full = plans.spare[slot, period] <= network.rounding
            offer = paths.distance[period] + (network.overtime_cost if is_full else 0.0)
            if offer < price:
                target, price = period, offer
        amount = min(overflow, _path_limit(network, plans, paths, slot, last, target))
        if plans.spare[slot, target] > network.rounding:
            amount = min(amount, plans.spare[slot, target])
            plans.spare[slot, target] -= amount
        _move(plans, paths, slot, last, target, amount)
        cost += amount * price
        overflow -= amount
    return cost


@inlined
def _find_paths(
    network: Network, plans: Plans, paths: Paths, slot: int, last: int, mover: int
) -> None:
    """Bellman and Ford's method, one product at a time until none shortens a path."""
    for period in range(last):
        paths.distance[period] = np.inf
    paths.distance[last], paths.origin[last], paths.product[last] = 0.0, SOURCE, mover
    products = len(network.holding_cost)
    product, settled = max(mover, 0), 0
    while settled < products:
        settled += 1
        if _make_earlier(network, plans, paths, slot, last, product, product == mover):
            settled = 1
        if _make_later(network, plans, paths, slot, last, product):
            settled = 1
        product = product + 1 if product + 1 < products else 0


@inlined
def _make_earlier(
    network: Network, plans: Plans, paths: Paths, slot: int, last: int, product: int, moves: bool
) -> bool:
    """Shorten paths by moving the product to an earlier setup. Filling a backlog is free."""
    distance, origin, shortened = 0.0 if moves else np.inf, SOURCE, False
    for period in range(last, 0, -1):
        before = plans.made[slot, product, period - 1]
        if plans.lengths[slot, product, period] and not (moves and period == last):
            if _shorten(network, paths, period, distance, origin, product):
                shortened = True
            elif paths.distance[period] < distance and _has_lot(
                network, plans, slot, product, period
            ):
                distance, origin = paths.distance[period], period
        if before >= network.requirement[product, period - 1] - network.rounding:
            distance += network.holding_cost[product]
    return shortened


@inlined
def _make_later(
    network: Network, plans: Plans, paths: Paths, slot: int, last: int, product: int
) -> bool:
    """Shorten paths by moving what was made early back to a later setup."""
    distance, origin, shortened = np.inf, SOURCE, False
    for period in range(1, last + 1):
        made = plans.made[slot, product, period]
        if plans.lengths[slot, product, period]:
            if _shorten(network, paths, period, distance, origin, product):
                shortened = True
            elif paths.distance[period] < distance and _has_lot(
                network, plans, slot, product, period
            ):
                distance, origin = paths.distance[period], period
        if made <= plans.floor[slot, product, period] + network.rounding:
            distance = np.inf
        elif made > network.requirement[product, period] + network.rounding:
            distance -= network.holding_cost[product]
    return shortened


@inlined
def _shorten(
    network: Network, paths: Paths, period: int, distance: float, origin: int, product: int
) -> bool:
    if not distance + network.cost_rounding < paths.distance[period]:
        return False
    paths.distance[period], paths.origin[period], paths.product[period] = distance, origin, product
    return True


@inlined
def _has_lot(network: Network, plans: Plans, slot: int, product: int, period: int) -> bool:
    lot = plans.made[slot, product, period] - plans.made[slot, product, period - 1]
    return bool(lot > network.rounding)


@inlined
def _path_limit(
    network: Network, plans: Plans, paths: Paths, slot: int, last: int, target: int
) -> float:
    """How much can move before a lot or a surplus runs out, or a net stock changes sign."""
    limit = np.inf
    while target != SOURCE:
        origin, product = paths.origin[target] or last, paths.product[target]
        if paths.origin[target] != SOURCE:
            lot = plans.made[slot, product, origin] - plans.made[slot, product, origin - 1]
            limit = min(limit, lot)
        for period in range(min(origin, target), max(origin, target)):
            made = plans.made[slot, product, period]
            to_zero = made - network.requirement[product, period]
            if target < origin:
                to_zero = -to_zero
            else:
                limit = min(limit, made - plans.floor[slot, product, period])
            if to_zero > network.rounding:
                limit = min(limit, to_zero)
        target = paths.origin[target]
    return limit


@inlined
def _move(plans: Plans, paths: Paths, slot: int, last: int, target: int, amount: float) -> None:
    while target != SOURCE:
        origin, product = paths.origin[target] or last, paths.product[target]
        for period in range(min(origin, target), max(origin, target)):
            plans.made[slot, product, period] += amount if target < origin else -amount
        target = paths.origin[target]
