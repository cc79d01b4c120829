"""Set any plan's safety stocks so that every product meets its service target."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from selsp.core.timeline import Floats
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.simulation.demand import Stretch, Window, sample, window_for
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.records import Records
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.stochastic.streams import Streams
from selsp.stochastic.tuning import service_at, shift_for_target

PRECISION = 0.002
"""Verification samples until every product's service has this standard error."""
_ROUNDS = (8, 16, 32, 64, 128, 256, 512, 1024)
_ALWAYS_AFFORDABLE = 64
_MOST_EVENTS = 400_000_000
"""Orders and runs in the replications of one round. It limits the rounds beyond 64."""
_EVENTS_A_RUN = 10
_CYCLES = 1_000
_LARGEST_MARGIN = 0.001
_PROBES_A_RUN = 3
_GOLDEN = (5**0.5 - 1) / 2


class Shortfalls(NamedTuple):
    """One product's shortfalls in its own measure, as `selsp.stochastic.tuning` takes them."""

    depths: Floats
    quantities: Floats | None = None

    def thinned(self, step: int, offset: int) -> "Shortfalls":
        """One in so many by depth, which keeps their distribution in less memory."""
        if step == 1:
            return self
        kept = np.argsort(self.depths)[offset % step :: step]
        return Shortfalls(*(part[kept] for part in self if part is not None))


def verify_service(
    plant: Plant, plan: Plan, streams: Streams, precision: float = PRECISION
) -> Plan:
    """Shift the plan's levels until its targets hold on demand that it has not seen.

    Each product aims one standard error above its target. The figure `service_error` is the
    largest standard error left, which exceeds `precision` only if the sampling budget ran out.
    """
    programme, streams = Programme.of(plant, plan), streams.child("verify")
    line, window = programme.line, window_for(programme, _CYCLES)
    plan = plan if plan.has_base_stocks else programme.plan()

    def shifted(shifts: Floats) -> Plan:
        return plan.shifted(dict(zip(plant.names, shifts.tolist(), strict=True)))

    shifts, affordable = _pilot(programme, sample(plant, window, streams))
    samples: list[list[Shortfalls]] = []
    for count in (count for count in _ROUNDS if count <= affordable):
        programme = Programme.of(plant, shifted(shifts))
        step = max(count // _ALWAYS_AFFORDABLE, 1)
        if timing_follows_levels(programme):
            samples.clear()
        elif step > 1:
            samples = [[part.thinned(2, n) for part in parts] for n, parts in enumerate(samples)]
        for n in range(len(samples), count):
            parts = _drawn(programme, window, streams, count + n, shifts)
            samples.append([part.thinned(step, n) for part in parts])
        found = zip(line.service_level, zip(*samples, strict=True), strict=True)
        shifts, errors = np.array([_pooled_shift(target, parts) for target, parts in found]).T
        shifts = line.round_up(shifts)
        if errors.max() <= precision:
            break
    plan = shifted(shifts)
    books = simulate(Programme.of(plant, plan), sample(plant, window, streams)).books()
    figures = plan.figures | {"service_error": float(errors.max())}
    return plan.replace(cost=float(books.costs(line.holding_cost)[0]), figures=figures)


def _pilot(programme: Programme, stretch: Stretch) -> tuple[Floats, float]:
    """First shifts, for controls whose timing depends on them, and the affordable replications."""
    outcome = simulate(programme, stretch)
    events = stretch.tapes.times.size + _EVENTS_A_RUN * len(outcome.log)
    return target_shifts(outcome), max(_MOST_EVENTS / events, _ALWAYS_AFFORDABLE)


def _drawn(
    programme: Programme, window: Window, streams: Streams, replication: int, shifts: Floats
) -> list[Shortfalls]:
    """One replication's shortfalls without the shifts. Its tapes are freed before the next's."""
    stretch = sample(programme.line.plant, window, streams, replication)
    return shortfalls(simulate(programme, stretch).shifted(-shifts))


def timing_follows_levels(programme: Programme) -> bool:
    """Whether a shift is only near exact, because more stock leaves less room to overproduce."""
    return programme.control.name == "overproduce" and programme.line.plant.storage is not None


def target_shifts(outcome: Outcome) -> Floats:
    """The least shift of each product's levels that meets its target in this one simulation."""
    line = outcome.programme.line
    found = zip(line.service_level, shortfalls(outcome), strict=True)
    return line.round_up(np.array([shift_for_target(target, *part) for target, part in found]))


def shortfalls(outcome: Outcome) -> list[Shortfalls]:
    """Each product's shortfalls in the window."""
    line, log = outcome.programme.line, outcome.log
    owners = np.where(log["skipped"], len(line), log["product"]).astype(np.int16)
    order = np.argsort(owners, kind="stable")
    bounds = np.searchsorted(owners[order], np.arange(len(line) + 1))
    counted = (order >= outcome.counted.start) & (order < outcome.counted.stop)
    depths, demand = log["shortfall"][order], log["arrival_demand"][order]
    found = []
    for product, measure in enumerate(line.service_measure):
        own = slice(bounds[product], bounds[product + 1])
        by_orders = measure == "order" and not outcome.stretch.tapes.flows[product]
        if measure == "cycle":
            part = Shortfalls(depths[own][counted[own]])
        elif by_orders or line.as_made:
            part = Shortfalls(_probe(outcome, product, log[order[own]], by_orders))
        else:
            between = np.diff(demand[own], prepend=0.0)
            part = Shortfalls(depths[own][counted[own]], between[counted[own]])
        found.append(Shortfalls(part.depths - outcome.shifts[product], part.quantities))
    return found


def _probe(outcome: Outcome, product: int, runs: Records, by_orders: bool) -> Floats:
    """The shortfalls that an even sample of the orders, or of the units demanded, meet."""
    times, totals = outcome.stretch.tapes.knots(product)
    window, flows = outcome.stretch.window, outcome.stretch.tapes.flows[product]
    count = _PROBES_A_RUN * max(len(runs), _CYCLES)
    shares = (np.arange(count) + np.arange(count) * _GOLDEN % 1) / count
    if not len(runs) or not totals[-1] > 0:
        return np.empty(0)
    if by_orders:
        first = np.searchsorted(times, window.start, side="right")
        knots = np.unique(first + (shares * (len(times) - first)).astype(int))
        knots = knots[knots < len(times)]
        moments, units = times[knots], totals[knots]
    else:
        totals = np.maximum.accumulate(totals)
        low, high = np.interp(window[:2], times, totals)
        units = low + shares * (high - low)
        reached = np.searchsorted(totals, units)
        moments = np.interp(units, totals, times) if flows else times[reached]
    steps = np.column_stack([runs["arrival"], runs["end"]]).ravel()
    supplied = np.column_stack([runs["supplied"] - runs["lot"], runs["supplied"]]).ravel()
    return np.asarray(units * (1 - 1e-12) - np.interp(moments, steps, supplied))


def _pooled_shift(target: float, parts: Sequence[Shortfalls]) -> tuple[float, float]:
    """The shift for one standard error above the target, and that error, from replications."""
    depths = np.concatenate([part.depths for part in parts])
    sizes = [part.quantities for part in parts if part.quantities is not None]
    quantities = np.concatenate(sizes) if sizes else None
    shift = shift_for_target(target, depths, quantities)
    services = [service_at(shift, *part) for part in parts]
    error = float(np.std(services, ddof=1) / np.sqrt(len(parts)))
    margin = min(error, _LARGEST_MARGIN, (1 - target) / 2)
    return shift_for_target(target + margin, depths, quantities), error
