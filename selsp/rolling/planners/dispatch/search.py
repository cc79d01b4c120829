"""Search for the lots that leave the stocks which a network values lowest.

An option names the products to make and the last of them. Its lots are found by climbing from a
guess in ever smaller strides. Options add products in order of urgency while that pays.
"""

from typing import NamedTuple

import numpy as np

from selsp.core.jit import hot, kernel, vectorised
from selsp.core.timeline import Floats, Ints
from selsp.rolling.planners.dispatch.network import (
    COVER,
    KIND,
    LEVEL,
    STEP,
    UNITS,
    Network,
    crowding,
    own_cost,
    replace_row,
    row_of,
    sum_rows,
)
from selsp.rolling.plant import NO_SETUP

_MOST_MOVES = 24


class Period(NamedTuple):
    """The decision to make. `points` are the stocks on the network's grid."""

    points: Ints
    carried: int
    """The product that needs no setup, or `NO_SETUP`."""
    carry_over: bool
    capacity: float
    unit_time: Floats
    setup_time: Floats
    setup_cost: Floats


class Work(NamedTuple):
    """Room for one search. An option's lots are those of its first `count` members."""

    members: Ints
    """The carried product, and then the others in order of urgency."""
    gains: Floats
    steps: Ints
    rows: Ints
    base_sums: Floats
    sums: Floats
    chosen: Ints
    """The steps to make of each product."""


@kernel
def work_for(products: int) -> Work:
    whole, real = np.zeros((4, products), np.int64), np.zeros(products + 2 * UNITS)
    sums = real[products:]
    return Work(whole[0], real[:products], whole[1], whole[2], sums[:UNITS], sums[UNITS:], whole[3])


@hot
def best_lots(network: Network, period: Period, work: Work, noise: Floats) -> tuple[float, int]:
    """The least setup cost plus value, and the product left set up by the lots in `work.chosen`.

    Those lots are the best after `noise[n]` is added to each option with n setups.
    """
    own = sum_rows(network, period.points, NO_SETUP, work.base_sums)
    carried = int(period.carried != NO_SETUP)
    start = count = _rank(network, period, work)
    least = least_noisy = np.inf
    setup, way = period.carried, 1
    while True:
        before, kind = least, -1.0
        for last in range(carried, count) if count > carried else range(count - 1, count):
            if last >= 0 and network.products[work.members[last], KIND] == kind:
                continue  # Of alike products, the emptiest can leave the most until next period.
            value = own + _option(network, period, work, count, last if period.carry_over else -1)
            least = min(least, value)
            if value + noise[count - carried] < least_noisy:
                least_noisy = value + noise[count - carried]
                setup = work.members[last] if last >= 0 and period.carry_over else NO_SETUP
                _choose(work, count)
            if last < 0 or not period.carry_over:
                break
            kind = network.products[work.members[last], KIND]
        goes_on = least < before or (least == np.inf and way < 0)
        if way > 0 and not (goes_on and count < len(period.points)):
            if count > start + 1 or (count > start and goes_on):
                return least, setup
            count, way, goes_on = start, -1, True
        count += way
        if count < carried or not goes_on:
            return least, setup


@vectorised
def _choose(work: Work, count: int) -> None:
    for place in range(len(work.members)):
        work.chosen[work.members[place]] = work.steps[place] if place < count else 0


@hot
def _rank(network: Network, period: Period, work: Work) -> int:
    """Order the products by what a full lot would gain, and guess how many to make."""
    now, count = crowding(network, work.base_sums, 0, 0), 0
    for product in range(len(period.points)):
        point, level = period.points[product], int(network.products[product, LEVEL])
        old, new = row_of(network, product, point, False), row_of(network, product, level, False)
        gain = (
            own_cost(network, product, point, old) - network.own[new] - period.setup_cost[product]
        )
        gain += now - crowding(network, work.base_sums, old, new)
        if product == period.carried:
            gain = np.inf
        elif 2 * point > level + network.products[product, COVER] + 1:
            gain = min(gain, 0.0) - period.setup_cost[product]
        place = product
        while place and work.gains[place - 1] < gain:
            work.gains[place], work.members[place] = work.gains[place - 1], work.members[place - 1]
            place -= 1
        work.gains[place], work.members[place] = gain, product
    room = period.capacity
    while count < len(period.points) and work.gains[count] > 0 and (room > 0 or not count):
        product = work.members[count]
        lack = max(network.products[product, LEVEL] - period.points[product], 0.0)
        room -= lack * _step_time(network, period, product) + period.setup_time[product]
        count += 1
    return count


@vectorised
def _step_time(network: Network, period: Period, product: int) -> float:
    return float(period.unit_time[product] * network.products[product, STEP])


@vectorised
def _fewest(period: Period, product: int) -> int:
    return int(product != period.carried)


@hot
def _option(network: Network, period: Period, work: Work, count: int, last: int) -> float:
    """Write the best steps of the first members, and return what they add to the own costs."""
    free, value, wanted = period.capacity * (1 + 1e-12), 0.0, 0.0
    for place in range(count):
        product = work.members[place]
        point, time = period.points[product], _step_time(network, period, product)
        fewest = _fewest(period, product)
        free -= fewest * (period.setup_time[product] + time)
        value += fewest * period.setup_cost[product]
        goal = int(network.products[product, COVER if place == last else LEVEL])
        work.steps[place] = max(goal - point - fewest, 0)
        wanted += work.steps[place] * time
    if free < 0:
        return np.inf
    share = min(free / wanted, 1.0) if wanted else 0.0
    for unit in range(UNITS):
        work.sums[unit] = work.base_sums[unit]
    for place in range(count):
        product, steps = work.members[place], int(share * work.steps[place])
        free -= steps * _step_time(network, period, product)
        work.steps[place] = steps + _fewest(period, product)
        point, after = period.points[product], period.points[product] + work.steps[place]
        old = row_of(network, product, point, False)
        work.rows[place] = new = row_of(network, product, after, place == last)
        value += own_cost(network, product, after, new) - own_cost(network, product, point, old)
        replace_row(network, work.sums, old, new)
    now = crowding(network, work.sums, 0, 0)
    value += now
    stride = max(network.points // 16, 1)
    if last >= 0:
        time = _step_time(network, period, work.members[last])
        best, change = 0, 0.0
        for move in range(stride, int(min(free / time, network.points)) + 1, stride):
            trial = _change(network, period, work, last, last, move) - now
            if trial < change:
                best, change = move, trial
        _move(network, work, period, last, last, best)
        free, value = free - best * time, value + change
    for _ in range(_MOST_MOVES * count):
        change, free = _climb(network, period, work, count, last, stride, free)
        value += change
        if change == 0.0 and not (stride := stride // 2):
            break
    return float(value)


@vectorised
def _climb(
    network: Network, period: Period, work: Work, count: int, last: int, stride: int, free: float
) -> tuple[float, float]:
    """Make the best move of one stride, if any gains. Return its change and the time left free."""
    now = crowding(network, work.sums, 0, 0)
    best, best_place, best_move = -1e-9, -1, 0
    taker, taker_rate = -1, 0.0
    giver = second_giver = -1
    giver_rate = second_rate = np.inf
    for place in range(count):
        time = stride * _step_time(network, period, work.members[place])
        more = _change(network, period, work, place, last, stride) - now
        less = _change(network, period, work, place, last, -stride) - now
        if time <= free and more < best:
            best, best_place, best_move = more, place, stride
        if less < best:
            best, best_place, best_move = less, place, -stride
        if more < taker_rate * time:
            taker, taker_rate = place, more / time
        if less < giver_rate * time:
            second_giver, second_rate, giver, giver_rate = giver, giver_rate, place, less / time
        elif less < second_rate * time:
            second_giver, second_rate = place, less / time
    if best_place >= 0:
        _move(network, work, period, best_place, last, best_move)
        return best, free - best_move * _step_time(network, period, work.members[best_place])
    giver = second_giver if giver == taker else giver
    if taker < 0 or giver < 0:
        return 0.0, free
    taken = stride * _step_time(network, period, work.members[taker])
    given = _step_time(network, period, work.members[giver])
    steps = int(np.ceil((taken - free) / given))
    change = _change(network, period, work, taker, last, stride) - now
    _move(network, work, period, taker, last, stride)
    change += _change(network, period, work, giver, last, -steps) - crowding(
        network, work.sums, 0, 0
    )
    if change < -1e-9:
        _move(network, work, period, giver, last, -steps)
        return change, free - taken + steps * given
    _move(network, work, period, taker, last, -stride)
    return 0.0, free


@vectorised
def _change(
    network: Network, period: Period, work: Work, place: int, last: int, move: int
) -> float:
    """The crowding after a member's lot moves by so many steps, plus its own cost's change."""
    product, steps, old = work.members[place], work.steps[place], work.rows[place]
    point = period.points[product] + steps
    if steps + move < _fewest(period, product) or (move > 0 and point + move >= network.points):
        return np.inf
    new = row_of(network, product, point + move, place == last)
    own = own_cost(network, product, point + move, new) - own_cost(network, product, point, old)
    return own + crowding(network, work.sums, old, new)


@vectorised
def _move(network: Network, work: Work, period: Period, place: int, last: int, move: int) -> None:
    product = work.members[place]
    work.steps[place] += move
    new = row_of(network, product, period.points[product] + work.steps[place], place == last)
    replace_row(network, work.sums, work.rows[place], new)
    work.rows[place] = new
