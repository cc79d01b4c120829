"""Our scheduler: simulated annealing over the work centres' sequences, each timed optimally."""

import math

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.schedule import TOLERANCE, Schedule, appraise
from selsp.jobshop.shop import Routings, Shop
from selsp.jobshop.timing import best_starts, good_starts, least_span, waiting_cost
from selsp.stochastic.streams import Streams

# Costs are in units of one average product waiting for a whole cycle.
HOT, COLD = 1.0, 0.03
OVERRUN_COST = 5.0
"""For each product, of a span that is one whole cycle too long."""
MOVES_TO_COOL = 150
"""An operation's moves that undo a hot start. A search with fewer starts cooler."""
EXACT_UP_TO = 60
"""Operations. A larger shop times its moves by `good_starts`, and only the result optimally."""


class Annealer:
    """Schedules any cycle. Called as a `Scheduler`, it goes on from its last sequences."""

    def __init__(self, shop: Shop, streams: Streams, moves: int) -> None:
        self._shop = shop
        self._rng = streams.child("annealing").generator()
        self._moves = moves
        self._last: Schedule | None = None

    def __call__(self, cycle: float, slack: float) -> Schedule | None:
        self._last = self.improve(self._last, cycle, slack)
        return self._last if self._last.leaves(slack) else None

    def improve(self, start: Schedule | None, cycle: float, slack: float) -> Schedule:
        """The cheapest schedule met that leaves the slack; failing that, the nearest to it."""
        found = self._anneal_from(start, cycle, slack)
        if start is None or found.leaves(slack):
            return found
        # Sequences with little waiting can be far from any with little idle time.
        afresh = self._anneal_from(None, cycle, slack)
        return afresh if afresh.slack > found.slack + TOLERANCE else found

    def _anneal_from(self, start: Schedule | None, cycle: float, slack: float) -> Schedule:
        routings = in_cycles(self._shop, cycle)
        order = np.argsort(_steps(routings) if start is None else start.starts, kind="stable")
        draws = self._rng.random((self._moves, 5))
        starts = cycle * _anneal(routings, order, 1 - slack, draws)
        costs, slacks = appraise(self._shop, cycle, starts[np.newaxis])
        return Schedule(cycle, starts, float(costs[0]), float(slacks[0]))


def in_cycles(shop: Shop, cycle: float) -> Routings:
    """The routings in the units of `selsp.jobshop.timing`: a cycle is 1, as is a mean WIP rate."""
    routings = shop.routings
    rate = routings.wip_rate.mean() or 1.0
    return routings._replace(setup=routings.setup / cycle, wip_rate=routings.wip_rate / rate)


def _steps(routings: Routings) -> Ints:
    """Each operation's place in its routing. All first steps first leaves little idle time."""
    return np.arange(routings.product.size) - np.searchsorted(routings.product, routings.product)


@kernel
def _anneal(routings: Routings, order: Ints, span: float, draws: Floats) -> Floats:
    """The best start times met in one move for each row of `draws`."""
    hot = max(HOT * min(len(draws) / order.size / MOVES_TO_COOL, 1.0) ** 2, COLD)
    penalty = OVERRUN_COST * (routings.product[-1] + 1)
    overrun = _overrun(routings, order, span)
    starts = best = _timed(routings, order, span + overrun)
    cost = waiting_cost(routings, starts) + penalty * overrun
    best_overrun, best_cost = overrun, cost
    for move in range(len(draws)):
        temperature = hot * (COLD / hot) ** (move / len(draws))
        limit = cost - temperature * math.log(1 - draws[move, 4])
        new_order = _sorted(order, _moved(routings, starts, draws[move]))
        overrun = _overrun(routings, new_order, span)
        if penalty * overrun > limit:
            continue
        new_starts = _timed(routings, new_order, span + overrun)
        new_cost = waiting_cost(routings, new_starts) + penalty * overrun
        if _is_better(overrun, new_cost, best_overrun, best_cost):
            best, best_overrun, best_cost = new_starts, overrun, new_cost
        if new_cost <= limit:
            order, starts, cost = _sorted(new_order, new_starts), new_starts, new_cost
    return best_starts(routings, _sorted(order, best), span + best_overrun)


@kernel
def _timed(routings: Routings, order: Ints, span: float) -> Floats:
    if order.size <= EXACT_UP_TO:
        return best_starts(routings, order, span)
    return good_starts(routings, order, span)


@kernel
def _overrun(routings: Routings, order: Ints, span: float) -> float:
    return max(least_span(routings, order) - span, 0.0)


@kernel
def _is_better(overrun: float, cost: float, best_overrun: float, best_cost: float) -> bool:
    """Less overrun comes first, then less cost."""
    if abs(overrun - best_overrun) > TOLERANCE / 10:
        return overrun < best_overrun
    return cost < best_cost


@kernel
def _moved(routings: Routings, starts: Floats, draw: Floats) -> Floats:
    """Times whose order has one operation just past a rival for its work centre.

    The rest of its routing either moves as far, or gives way only as far as it must.
    """
    operation = int(draw[0] * starts.size)
    rival = _rival(routings.machine, operation, draw[1])
    shift = starts[rival] - starts[operation]
    shift += math.copysign(TOLERANCE, shift)
    times = starts.copy()
    times[operation] += shift
    whole = draw[2] < 0.5
    step = operation
    while routings.previous[step] >= 0:
        step -= 1
        latest = times[step + 1] - draw[3] * routings.work[step]
        times[step] = min(times[step] + shift if whole else times[step], latest)
    step = operation
    while routings.following[step] >= 0:
        step += 1
        earliest = times[step - 1] + draw[3] * routings.work[step - 1]
        times[step] = max(times[step] + shift if whole else times[step], earliest)
    return times


@kernel
def _rival(machine: Ints, operation: int, draw: float) -> int:
    """Another operation of the same work centre; itself if there is none."""
    rivals = -1
    for other in range(machine.size):
        rivals += machine[other] == machine[operation]
    skip = int(draw * rivals)
    for other in range(machine.size):
        if machine[other] == machine[operation] and other != operation:
            if skip == 0:
                return other
            skip -= 1
    return operation


@kernel
def _sorted(order: Ints, times: Floats) -> Ints:
    """The operations by time, by insertion, since few are out of place. Ties keep their order."""
    result = order.copy()
    for place in range(1, result.size):
        operation = result[place]
        while place > 0 and times[result[place - 1]] > times[operation]:
            result[place] = result[place - 1]
            place -= 1
        result[place] = operation
    return result
