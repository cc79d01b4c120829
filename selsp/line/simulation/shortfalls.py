"""Read from one simulation how far each product's levels should move.

A shortfall is minus the net stock. `selsp.stochastic.tuning` turns shortfalls into a shift.
"""

from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from selsp.core.jit import Index, hot
from selsp.core.timeline import Floats, Ints
from selsp.line.simulation.demand import Window
from selsp.line.simulation.records import Records
from selsp.line.simulation.simulator import Outcome
from selsp.stochastic.tuning import cheapest_shift, shift_for_target

_FEWEST_KEPT = 50
"""Thinning further would lose the tail of a product that is seldom made."""
_PROBES_A_RUN = 3
_FEWEST_RUNS, _ENOUGH_RUNS = 200, 1_000
"""A product that is seldom made is probed as if it ran once a cycle, within these numbers."""
_GOLDEN = (5**0.5 - 1) / 2


class Shortfalls(NamedTuple):
    """One product's shortfalls in its own measure, as `selsp.stochastic.tuning` takes them."""

    depths: Floats
    quantities: Floats | None = None

    def thinned(self, step: int, offset: int) -> "Shortfalls":
        """One in so many by depth, which keeps their distribution in less memory."""
        step = min(step, len(self.depths) // _FEWEST_KEPT)
        if step <= 1:
            return self
        if self.quantities is None:
            return Shortfalls(np.sort(self.depths)[offset % step :: step].copy())
        kept = np.argsort(self.depths)[offset % step :: step]
        return Shortfalls(self.depths[kept], self.quantities[kept])


def joined(parts: Sequence[Shortfalls]) -> Shortfalls:
    """One product's shortfalls in several simulations, as one sample."""
    sizes = [part.quantities for part in parts if part.quantities is not None]
    depths = np.concatenate([part.depths for part in parts])
    return Shortfalls(depths, np.concatenate(sizes) if sizes else None)


def services_at(shift: float, parts: Sequence[Shortfalls], pooled: Shortfalls) -> Floats:
    """`service_at` of each part, given what `joined` made of them."""
    counts = np.array([len(part.depths) for part in parts])
    starts, sizes = (counts.cumsum() - counts)[counts > 0], pooled.quantities
    short, asked = np.zeros(len(parts)), counts.astype(float)
    if sizes is None:
        short[counts > 0] = np.add.reduceat(pooled.depths > shift, starts, dtype=int)
    else:
        short[counts > 0] = np.add.reduceat(np.clip(pooled.depths - shift, 0, sizes), starts)
        asked[counts > 0] = np.add.reduceat(sizes, starts)
    return np.asarray(1 - np.divide(short, asked, out=np.zeros(len(parts)), where=asked > 0))


def target_shifts(outcome: Outcome) -> Floats:
    """The shift of each product's levels that costs least in this one simulation, or the least
    that meets its target if that is more."""
    return pooled_shifts([outcome])


def pooled_shifts(outcomes: Iterable[Outcome]) -> Floats:
    """The same for several simulations of one programme, taken together."""
    read = [(one.programme.line, shortfalls(one), cheapest_shifts(one)) for one in outcomes]
    (line, *_), samples, cheapest = zip(*read, strict=True)
    found = zip(line.service_level, zip(*samples, strict=True), strict=True)
    needed = np.array([shift_for_target(target, *joined(parts)) for target, parts in found])
    needed[~line.has_target] = -np.inf
    return np.asarray(line.round_up(np.maximum(needed, np.median(cheapest, axis=0))))


def shortfalls(outcome: Outcome) -> list[Shortfalls]:
    """Each product's shortfalls in the window; none for a product that has no target."""
    line, log = outcome.programme.line, outcome.log
    found = []
    for product, own in enumerate(_runs_by_product(outcome)):
        measure, counted = line.service_measure[product], _is_counted(outcome, own)
        by_orders = measure == "order" and not outcome.stretch.tapes.flows[product]
        if not line.has_target[product]:
            part = Shortfalls(np.empty(0))
        elif measure == "cycle":
            part = Shortfalls(log["shortfall"][own[counted]])
        elif by_orders or line.as_made:
            part = Shortfalls(_probe(outcome, product, log.take(own), by_orders))
        else:
            between = np.diff(log["arrival_demand"][own], prepend=0.0)
            part = Shortfalls(log["shortfall"][own[counted]], between[counted])
        found.append(Shortfalls(part.depths - outcome.shifts[product], part.quantities))
    return found


def cheapest_shifts(outcome: Outcome) -> Floats:
    """The shifts that balance holding and shortage costs; minus infinity with no shortage cost."""
    line, log, (start, end, _) = outcome.programme.line, outcome.log, outcome.stretch.window
    shifts = np.full(len(line), -np.inf)
    if not line.shortage_cost.any():
        return shifts
    for product, own in enumerate(_runs_by_product(outcome)):
        if cost := line.shortage_cost[product]:
            over_time = short = _probe_time(outcome, product, log.take(own))
            if line.lost:  # One more unit saves a sale in each cycle that runs out.
                short = log["shortfall"][own[_is_counted(outcome, own)]]
                cost *= len(short) / (end - start)
            shifts[product] = cheapest_shift(line.holding_cost[product], over_time, cost, short)
    return np.asarray(shifts - outcome.shifts)


def _runs_by_product(outcome: Outcome) -> list[Ints]:
    """The places in the log of each product's runs."""
    places, ends = np.empty(len(outcome.log), np.int64), np.zeros(len(outcome.programme.line), int)
    _sort_by_product(outcome.log, places, ends)
    return [places[start:end] for start, end in pairwise([0, *ends.tolist()])]


@hot
def _sort_by_product(log: Records, places: Ints, ends: Ints) -> None:
    """A counting sort. `ends` holds first the counts, then the starts, and at last the ends."""
    for visit in log:
        ends[visit.product] += not visit.skipped
    start = 0
    for product in range(len(ends)):
        ends[product], start = start, start + ends[product]
    for place, visit in enumerate(log):
        if not visit.skipped:
            places[ends[visit.product]] = place
            ends[visit.product] += 1


def _is_counted(outcome: Outcome, places: Ints) -> slice:
    return slice(
        places.searchsorted(outcome.counted.start), places.searchsorted(outcome.counted.stop)
    )


def _probe(outcome: Outcome, product: int, runs: Records, by_orders: bool) -> Floats:
    """The shortfalls that an even sample of the orders, or of the units demanded, meet."""
    times, totals = outcome.stretch.tapes.knots(product)
    window, flows = outcome.stretch.window, outcome.stretch.tapes.flows[product]
    shares = _even_shares(len(runs), window)
    if not len(runs) or not totals[-1] > 0:
        return np.empty(0)
    if by_orders:
        first = np.searchsorted(times, window.start, side="right")
        knots = np.unique(first + (shares * (len(times) - first)).astype(int))
        knots = knots[knots < len(times)]
        moments, units = times[knots], totals[knots]
    else:
        if outcome.programme.line.plant.products[product].demand_distribution == "normal":
            totals = np.maximum.accumulate(totals)
        low, high = np.interp(window[:2], times, totals)
        units, moments = low + shares * (high - low), np.empty(len(shares))
        _find_moments(times, totals, bool(flows), units, moments)
    return _depths(outcome, product, runs, moments, units)


@hot
def _find_moments(
    times: Floats, totals: Floats, flows: bool, units: Floats, moments: Floats
) -> None:
    """When cumulative demand first reaches each of some rising numbers of units."""
    knot, last = 1, len(times) - 1
    for probe in range(len(units)):
        while knot < last and totals[Index(knot)] < units[probe]:
            knot += 1
        moments[probe] = times[knot]
        step = totals[knot] - totals[knot - 1]
        if flows and step > 0:
            moments[probe] -= (totals[knot] - units[probe]) / step * (times[knot] - times[knot - 1])


def _probe_time(outcome: Outcome, product: int, runs: Records) -> Floats:
    """The shortfalls at an even sample of moments."""
    times, totals = outcome.stretch.tapes.knots(product)
    start, end, _ = window = outcome.stretch.window
    moments = start + _even_shares(len(runs), window) * (end - start)
    if outcome.stretch.tapes.flows[product]:
        units = np.interp(moments, times, totals)
    else:
        units = totals[np.searchsorted(times, moments, side="right") - 1]
    return _depths(outcome, product, runs, moments, units)


def _even_shares(runs: int, window: Window) -> Floats:
    """Rising numbers in (0, 1) that fall into step with no cycle."""
    cycles = round((window.end - window.start) / window.cycle)
    count = _PROBES_A_RUN * max(runs, min(max(cycles, _FEWEST_RUNS), _ENOUGH_RUNS))
    return _jittered_counts(1 << count.bit_length())[:count] / count


@lru_cache(maxsize=8)
def _jittered_counts(count: int) -> Floats:
    return np.arange(count) + np.arange(count) * _GOLDEN % 1


def _depths(
    outcome: Outcome, product: int, runs: Records, moments: Floats, units: Floats
) -> Floats:
    return np.asarray(units * (1 - 1e-12) - np.interp(moments, *outcome.supply(product, runs)))
