"""The rule of `dispatch_periods`: put the stocks on the network's grid, and search."""

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats
from selsp.rolling.planners.dispatch.network import LOWEST, STEP, WHOLE, network_in
from selsp.rolling.planners.dispatch.search import Period, best_lots, work_for
from selsp.rolling.plant import NO_SETUP
from selsp.rolling.rule import State

_FARTHEST = 1e9


@kernel
def dispatch_periods_rule(state: State, params: Floats) -> Floats:
    """`params` holds a network."""
    count = len(state.stock)
    network, work, points = network_in(params, count), work_for(count), np.empty(count, np.int64)
    for product in range(count):
        above = state.stock[product] - state.base_stock[product] - network.products[product, LOWEST]
        point = above / network.products[product, STEP]
        points[product] = round(min(max(point, -_FARTHEST), _FARTHEST))
    carried = state.setup if state.carry_over else NO_SETUP
    rates = state.unit_time, state.setup_time, state.setup_cost
    period = Period(points, carried, state.carry_over, state.capacity, *rates)
    _, last = best_lots(network, period, work, np.zeros(count + 1))
    made = [product for product in work.members if work.chosen[product] and product != last]
    if last != NO_SETUP and work.chosen[last]:
        made.append(last)
    lots, free = np.empty((len(made), 2)), state.capacity
    for place, product in enumerate(made):
        step = network.products[product, STEP]
        lots[place, 0], lots[place, 1] = product, work.chosen[product] * step
        free -= lots[place, 1] * state.unit_time[product]
        free -= state.setup_time[product] * (product != carried)
        rest = free / state.unit_time[product]
        if place == len(made) - 1 and 0 < rest < step:  # Too short for a step, it would be lost.
            lots[place, 1] += np.floor(rest) if network.products[product, WHOLE] else rest
    return lots
