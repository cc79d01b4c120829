"""Periodic (R, S) releases as a D/G/1 queue (Wagner and Smits, section 2).

Every distribution is a mixed Erlang fitted to two moments. As in the paper, a lot's size, its
wait and the demand during its lead time are taken to be independent.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from selsp.core.jit import hot
from selsp.core.timeline import Floats
from selsp.line.simulation.programme import Programme
from selsp.stochastic.distributions import excess

MAX_SWEEPS = 1_000
_TOLERANCE = 1e-4
_MOST_STEPS, _CLOSE = 60, 1e-7


class Moments(NamedTuple):
    """A mean and a variance for each order."""

    mean: Floats
    variance: Floats


class Prediction(NamedTuple):
    """Each order's wait and the level that meets its target, and the cost a time unit (10)."""

    waits: Moments
    levels: Floats
    cost: float


def predict(programme: Programme) -> Prediction | None:
    """What the model expects if each run is released when planned; None if waits do not settle."""
    line, made, times = programme.line, programme.sequence, programme.timetable
    reviews = (times.setup_start[times.following] - times.setup_start) % times.cycle_length
    reviews[reviews == 0] = times.cycle_length
    setup, run = _setup_times(programme), _run_times(programme, reviews)
    intervals = np.diff(times.setup_start, append=times.cycle_length)
    waits = Moments(np.zeros(len(made)), np.zeros(len(made)))
    if not iterate_waits(*_sum(setup, run), intervals, *waits):
        return None
    lead = _sum(waits, setup) if line.as_made else _sum(waits, setup, run)
    next_lead = Moments(reviews + lead.mean[times.following], lead.variance[times.following])
    first, last = _demand_in(programme, lead), _demand_in(programme, next_lead)
    levels, stock = np.empty(len(made)), np.empty(len(made))
    _set_levels(*first, *last, line.service_level[made], line.by_cycle[made], levels, stock)
    not_yet_made = line.as_made * line.demand[made] * run.mean / 2
    holding = line.holding_cost[made] * np.maximum(stock - not_yet_made, 0.0) @ reviews
    cost = (holding + line.setups_before(made)[:, 1].sum()) / times.cycle_length
    return Prediction(waits, levels, float(cost))


def _setup_times(programme: Programme) -> Moments:
    means = programme.timetable.start - programme.timetable.setup_start
    cv = programme.line.plant.column("setup_time_cv")[programme.sequence]
    return Moments(means, (means * cv) ** 2)


def _run_times(programme: Programme, reviews: Floats) -> Moments:
    """An order is for the demand since its product's last release (2)."""
    line, made, lots = programme.line, programme.sequence, programme.mean_lots
    variances = lots * line.plant.column("unit_time_cv")[made] ** 2
    variances[programme.timetable.following] += line.variance[made] * reviews
    return Moments(lots / line.production_rate[made], variances / line.production_rate[made] ** 2)


def _demand_in(programme: Programme, time: Moments) -> Moments:
    line, made = programme.line, programme.sequence
    mean, variance = line.demand[made], line.variance[made]
    return Moments(mean * time.mean, variance * time.mean + mean**2 * time.variance)


def _sum(*parts: Moments) -> Moments:
    return Moments(*np.sum(parts, axis=0))


@hot
def iterate_waits(
    work: Floats, work_variance: Floats, intervals: Floats, waits: Floats, wait_variance: Floats
) -> bool:
    """De Kok's moment iteration on Lindley's equation (3), in place. False if it never settles."""
    for _ in range(MAX_SWEEPS):
        before = waits[0]
        for order in range(len(work)):
            mean, variance = waits[order] + work[order], wait_variance[order] + work_variance[order]
            _, first, second = excess(mean, variance, intervals[order])
            following = (order + 1) % len(work)
            waits[following], wait_variance[following] = first, max(second - first**2, 0.0)
        if abs(waits[0] - before) <= _TOLERANCE * waits[0] + 1e-12 * intervals[0]:
            return True
    return False


@hot
def _set_levels(
    first: Floats,
    first_variance: Floats,
    last: Floats,
    last_variance: Floats,
    targets: Floats,
    by_cycle: NDArray[np.bool_],
    levels: Floats,
    stock: Floats,
) -> None:
    """Fill in each order's level, and the mean stock on hand until the next lot arrives (9).

    `first` is the demand from its release until its own lot arrives, `last` until the next does.
    """
    for order in range(len(levels)):
        begin, end = (first[order], first_variance[order]), (last[order], last_variance[order])
        level = levels[order] = _level(begin, end, targets[order], by_cycle[order])
        backlogs = excess(*begin, level)[1] + excess(*end, level)[1]
        stock[order] = level + (backlogs - begin[0] - end[0]) / 2


@hot
def _level(
    begin: tuple[float, float], end: tuple[float, float], target: float, by_cycle: bool
) -> float:
    """The level that gives the fill rate (7), or else the cycle service.

    The logarithm of the shortage is nearly straight, so secants find it. Halving takes over where
    a secant leaves the range in which the level is known to lie.
    """
    low, high, level = 0.0, np.inf, end[0] + math.sqrt(end[1])
    last, last_miss = end[0], math.log(0.5 / (1 - target))  # A guess, for the first secant.
    for _ in range(_MOST_STEPS):
        miss = np.log(max(_shortage(begin, end, level, by_cycle), 0.0) / (1 - target))
        if abs(miss) < _CLOSE:
            return level
        low, high = (level, high) if miss > 0 else (low, level)
        if high - low < _CLOSE * low:
            break
        last, last_miss, level = level, miss, level - miss * (level - last) / (miss - last_miss)
        if not low < level < min(high, 2 * last):
            level = min((low + high) / 2, 2 * last)
    return high


@hot
def _shortage(
    begin: tuple[float, float], end: tuple[float, float], level: float, by_cycle: bool
) -> float:
    chance, backlog, _ = excess(*end, level)
    if by_cycle:
        return chance
    return (backlog - excess(*begin, level)[1]) / (end[0] - begin[0])
