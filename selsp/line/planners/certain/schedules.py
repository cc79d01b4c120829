"""From multipliers and a basic period to a sequence with idle times."""

import math

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.cycles.items import Items, before_each_run
from selsp.line.cycles.periods import Periods
from selsp.line.cycles.timing import Schedule
from selsp.line.planners.certain.buckets import Buckets, fill_buckets
from selsp.line.planners.rotation import best_rotation
from selsp.line.planners.tours import tour_length

MAX_RUNS = 4_000


def bucket_schedule(items: Items, periods: Periods, buckets: Buckets | None = None) -> Schedule:
    """The schedule of these buckets; without any, they are filled here."""
    multipliers = within_run_limit(periods.multipliers)
    if buckets is None or (multipliers != periods.multipliers).any():
        buckets = fill_buckets(items.rates, multipliers, periods.period)
    order = cheapest_rotation(items) if items.sequence_dependent else buckets.order
    return back_to_back(items, Periods(multipliers, periods.period), buckets.first, order)


def back_to_back(items: Items, periods: Periods, first: Ints, order: Ints) -> Schedule:
    """Each period's runs from its start, with its idle time at its end."""
    multipliers = periods.multipliers
    bucket, sequence = lay_out(multipliers, first, order)
    lengths = _run_lengths(items, sequence, periods)
    elapsed = lengths.cumsum() - lengths
    starts = bucket * periods.period + elapsed - elapsed[np.searchsorted(bucket, bucket)]
    return timed(sequence, starts, lengths, math.lcm(*multipliers) * periods.period)


def slot_schedule(items: Items, periods: Periods) -> Schedule:
    """Bomberger's schedule: each item has its own slot in every period, used or not."""
    multipliers, order = within_run_limit(periods.multipliers), cheapest_rotation(items)
    bucket, sequence = lay_out(multipliers, np.zeros_like(multipliers), order)
    periods = Periods(multipliers, periods.period)
    slots = _run_lengths(items, order, periods)
    opens = (slots.cumsum() - slots)[np.argsort(order)]
    starts = bucket * periods.period + opens[sequence]
    lengths = _run_lengths(items, sequence, periods)
    return timed(sequence, starts, lengths, math.lcm(*multipliers) * periods.period)


def lay_out(multipliers: Ints, first: Ints, order: Ints) -> tuple[Ints, Ints]:
    """The period and the item of each run of the cycle."""
    periods = np.arange(math.lcm(*multipliers))[:, None]
    period, place = np.nonzero(periods % multipliers[order] == first[order])
    return period, order[place]


def timed(sequence: Ints, starts: Floats, lengths: Floats, cycle: float) -> Schedule:
    """The idle times that start each setup when planned, or as soon after as the line is free."""
    if lengths.sum() >= cycle:
        return Schedule(sequence, np.zeros(len(sequence)))
    # The first lap only finds how late the second begins.
    work = np.append(0.0, np.tile(lengths, 2).cumsum())
    planned = np.concatenate([starts, starts + cycle, [starts[0] + 2 * cycle]])
    idle = np.diff(np.maximum.accumulate(planned - work))[len(sequence) :]
    return Schedule(sequence, np.where(idle > 1e-12 * cycle, idle, 0.0))


def within_run_limit(multipliers: Ints) -> Ints:
    """The multipliers, or the nearest whose cycle has at most `MAX_RUNS` runs."""
    if math.lcm(*multipliers.tolist()) <= min(MAX_RUNS, MAX_RUNS / (1 / multipliers).sum()):
        return multipliers
    best, least = np.ones_like(multipliers), np.inf
    for count in range(1, min(MAX_RUNS, int(2 * MAX_RUNS / (1 / multipliers).sum())) + 1):
        divisors = np.flatnonzero(count % np.arange(1, count + 1) == 0) + 1
        errors = divisors / multipliers[:, None] + multipliers[:, None] / divisors
        nearest, error = divisors[errors.argmin(axis=1)], errors.min(axis=1).sum()
        if error < least and (count // nearest).sum() <= MAX_RUNS:
            best, least = nearest, error
    return best


def rotation_by(items: Items, weights: Floats) -> Ints:
    """The rotation with the least total weight; any order, where the order cannot matter."""
    return best_rotation(weights) if items.sequence_dependent else np.arange(len(items))


def cheapest_rotation(items: Items) -> Ints:
    """The rotation of least setup time or of least setup cost, whichever runs cheaper."""
    rotations = rotation_by(items, items.times), rotation_by(items, items.costs)
    return min(rotations, key=lambda rotation: rotation_cycle(items, rotation)[1])


def rotation_cycle(items: Items, rotation: Ints) -> tuple[float, float]:
    """A rotation's best length (the thesis's equation 10), and its cost at that length."""
    setups, holding = tour_length(items.costs, rotation), float(items.holding.sum())
    length = max(math.sqrt(setups / holding), tour_length(items.times, rotation) / items.spare)
    return length, (setups / length + holding * length if length else 0.0)


def _run_lengths(items: Items, sequence: Ints, periods: Periods) -> Floats:
    making = items.load * periods.multipliers * periods.period
    return before_each_run(items.times, sequence) + making[sequence]
