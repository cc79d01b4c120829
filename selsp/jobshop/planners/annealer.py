"""Our scheduler: simulated annealing over the work centres' sequences, each timed optimally."""

import math
from typing import NamedTuple

import numpy as np

from selsp.core.jit import kernel
from selsp.core.timeline import Floats, Ints
from selsp.jobshop.planners.schedule import TOLERANCE, Schedule, appraise
from selsp.jobshop.planners.timing import best_starts, good_starts, least_span, waiting_cost
from selsp.jobshop.simulation.shop import Routings, Shop
from selsp.stochastic.streams import Streams

# Costs are in units of one average product waiting for a whole cycle.
HOT, COLD = 1.0, 0.03
OVERRUN_COST = 5.0
"""For each product, of a span that is one whole cycle too long."""
MOVES_TO_COOL = 150
"""An operation's moves that undo a hot start. A search with fewer starts cooler."""
EXACT_UP_TO = 60
"""Operations. A larger shop times its moves by `good_starts`, and only the result optimally."""


class Goal(NamedTuple):
    """The span that sequences should keep within, at these transfer times."""

    span: float
    transfer: Floats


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

    def improve(
        self, start: Schedule | None, cycle: float, slack: float, margin: float = 0.0
    ) -> Schedule:
        """The cheapest schedule met that leaves the slack; failing that, the nearest to it.

        Its sequences should leave the slack even if each batch reached its next work centre
        `margin` standard deviations of its time late. Sequences in which work centres hand
        batches back and forth just in time lose much more to variation than their slack shows.
        """
        deviations = np.sqrt(self._shop.job_times(cycle).variance)
        goal = Goal(1 - slack, margin * deviations / cycle)
        routings = in_cycles(self._shop, cycle)
        starts, overrun = self._anneal_from(routings, goal, start)
        if start and overrun > TOLERANCE:
            # Sequences with little waiting can be far from any with little idle time.
            afresh, less = self._anneal_from(routings, goal, None)
            starts = afresh if less < overrun - TOLERANCE else starts
        costs, slacks = appraise(self._shop, cycle, cycle * starts[np.newaxis])
        return Schedule(cycle, cycle * starts, float(costs[0]), float(slacks[0]))

    def _anneal_from(
        self, routings: Routings, goal: Goal, start: Schedule | None
    ) -> tuple[Floats, float]:
        order = np.argsort(_steps(routings) if start is None else start.starts, kind="stable")
        return _anneal(routings, order, goal, self._rng.random((self._moves, 5)))


def in_cycles(shop: Shop, cycle: float) -> Routings:
    """The routings in the units of `timing.py`: a cycle is 1, as is a mean WIP rate."""
    routings = shop.routings
    rate = routings.wip_rate.mean() or 1.0
    return routings._replace(setup=routings.setup / cycle, wip_rate=routings.wip_rate / rate)


def _steps(routings: Routings) -> Ints:
    """Each operation's place in its routing. All first steps first leaves little idle time."""
    return np.arange(routings.product.size) - np.searchsorted(routings.product, routings.product)


@kernel
def _anneal(routings: Routings, order: Ints, goal: Goal, draws: Floats) -> tuple[Floats, float]:
    """The best start times met in one move for each row of `draws`, and their overrun."""
    hot = max(HOT * min(len(draws) / order.size / MOVES_TO_COOL, 1.0) ** 2, COLD)
    penalty, exact = OVERRUN_COST * (routings.product[-1] + 1), order.size <= EXACT_UP_TO
    overrun = _overrun(routings, order, goal)
    starts = _timed(routings, order, goal, overrun, exact)
    cost = waiting_cost(routings, starts) + penalty * overrun
    best, best_overrun, best_cost = order, overrun, cost
    for move in range(len(draws)):
        temperature = hot * (COLD / hot) ** (move / len(draws))
        limit = cost - temperature * math.log(1 - draws[move, 4])
        new_order = _sorted(order, _moved(routings, starts, draws[move]))
        overrun = _overrun(routings, new_order, goal)
        if penalty * overrun > limit:
            continue
        new_starts = _timed(routings, new_order, goal, overrun, exact)
        new_cost = waiting_cost(routings, new_starts) + penalty * overrun
        if _is_better(overrun, new_cost, best_overrun, best_cost):
            best, best_overrun, best_cost = new_order, overrun, new_cost
        if new_cost <= limit:
            order, starts, cost = _sorted(new_order, new_starts), new_starts, new_cost
    return _timed(routings, best, goal, best_overrun, True), best_overrun


@kernel
def _overrun(routings: Routings, order: Ints, goal: Goal) -> float:
    return max(least_span(routings, order, goal.transfer) - goal.span, 0.0)


@kernel
def _timed(routings: Routings, order: Ints, goal: Goal, overrun: float, exact: bool) -> Floats:
    """Start times within the goal's span, or within the least that these sequences allow."""
    span = goal.span
    if overrun > 0:
        span = max(span, least_span(routings, order, np.zeros(order.size)))
    return best_starts(routings, order, span) if exact else good_starts(routings, order, span)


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
