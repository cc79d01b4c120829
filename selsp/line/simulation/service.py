"""Set any plan's base stocks so that every product meets its target, or costs least."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.simulation.demand import Window, sample, window_for
from selsp.line.simulation.drift import DriftError, drift, require_steady
from selsp.line.simulation.line import Line
from selsp.line.simulation.luck import ill_timing, surprises
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.scores import own_service
from selsp.line.simulation.settling import Stepper, must_iterate, settled_shifts
from selsp.line.simulation.shortfalls import (
    Shortfalls,
    cheapest_shifts,
    joined,
    services_at,
    shortfalls,
    target_shifts,
)
from selsp.line.simulation.simulator import simulate
from selsp.stochastic.intervals import controlled_mean
from selsp.stochastic.streams import Streams
from selsp.stochastic.tuning import service_at, shift_for_target

PRECISION = 0.002
"""Verification samples until every product's service has this standard error."""
_ROUNDS = (8, 16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512, 768, 1024)
_FEWEST_TO_CONTROL = np.array([16, 16, 32])
"""Fewer replications would give a regression on each control variate too little to go by."""
_ALWAYS_AFFORDABLE = 64
_MOST_EVENTS = 400_000_000
"""Orders and runs in the replications of one round. It limits the rounds beyond 64."""
_EVENTS_A_RUN = 10
_EVENTS_A_DECISION = 30
_CYCLES = 1_000
_CYCLES_TO_CONFIRM = 4_000
"""A stock that only settles slowly has come to rest in replications of this length."""
_LARGEST_MARGIN = 0.001
_MOST_CHECKS = 6


class _Sample(NamedTuple):
    """What one replication says of each product, had its levels not been shifted."""

    shortfalls: list[Shortfalls]
    cheapest: Floats
    drift: Floats
    surprises: Floats
    """How far its demand exceeded the expected."""
    ill_timing: float
    service: Floats | None
    """Where shifts are not exact, the service at the levels that were simulated."""

    def thinned(self, step: int, offset: int) -> "_Sample":
        return self._replace(shortfalls=[part.thinned(step, offset) for part in self.shortfalls])


class _Sampler(NamedTuple):
    """Replications of one plan at any shift of its levels."""

    plant: Plant
    plan: Plan
    window: Window
    streams: Streams

    def shifted(self, shifts: Floats) -> Plan:
        return self.plan.shifted(dict(zip(self.plant.names, shifts.tolist(), strict=True)))

    def fill(
        self, samples: list[_Sample], count: int, shifts: Floats, first: int, measured: bool = False
    ) -> None:
        """Draw until there are so many. Each replication's tapes are freed before the next's."""
        programme = Programme.of(self.plant, self.shifted(shifts))
        for n in range(len(samples), count):
            drawn = self._draw(programme, shifts, first + n, measured)
            samples.append(drawn.thinned(_thinning(count), n))

    def _draw(self, programme: Programme, shifts: Floats, number: int, measured: bool) -> _Sample:
        stretch = sample(self.plant, self.window, self.streams, number)
        outcome = simulate(programme, stretch)
        service = own_service(programme.line, outcome.books())[0] if measured else None
        moved, outcome = drift(outcome), outcome.shifted(-shifts)
        luck = surprises(self.plant, stretch), ill_timing(outcome)
        return _Sample(shortfalls(outcome), cheapest_shifts(outcome), moved, *luck, service)


def verify_service(
    plant: Plant, plan: Plan, streams: Streams, precision: float = PRECISION
) -> Plan:
    """Shift the plan's levels until its targets hold on demand that it has not seen.

    A product with a shortage cost gets the level that costs least, or its target's if that is
    higher. Each product aims one standard error above its target. The figure `service_error` is the
    largest standard error left, which exceeds `precision` only if the sampling budget ran out.
    A plan under which a stock drifts is refused.
    """
    programme, streams = Programme.of(plant, plan), streams.child("verify")
    window, longer = (window_for(programme, cycles) for cycles in (_CYCLES, _CYCLES_TO_CONFIRM))
    sampler = _Sampler(plant, plan if plan.has_base_stocks else programme.plan(), window, streams)
    if longer.end > window.end:
        with suppress(DriftError):
            return _verified(programme, sampler, precision)
    return _verified(programme, sampler._replace(window=longer), precision)


def _verified(programme: Programme, sampler: _Sampler, precision: float) -> Plan:
    plant, _, window, streams = sampler
    shifts, counts, is_inexact = _pilot(programme, sampler)
    if is_inexact:
        shifts = settled_shifts(programme, streams.child("settle"))
        shifts, error = _checked(programme, sampler, shifts, counts, precision)
    else:
        shifts, error = _pooled_rounds(programme, sampler, shifts, counts, precision)
    plan = sampler.shifted(shifts)
    outcome = simulate(Programme.of(plant, plan), sample(plant, window, streams))
    figures = plan.figures | {"service_error": error}
    return plan.replace(cost=float(outcome.books().costs(programme.line)[0]), figures=figures)


def timing_follows_levels(programme: Programme) -> bool:
    """Whether a shift is only near exact under a built-in control.

    More stock leaves less room to overproduce, and wins sales that then have to be made.
    """
    is_cramped = programme.control.traits.overproduces and programme.line.plant.storage is not None
    return is_cramped or programme.line.lost


def _pilot(programme: Programme, sampler: _Sampler) -> tuple[Floats, list[int], bool]:
    """First shifts, the rounds that the budget allows, and whether shifts need iterating."""
    stretch = sample(sampler.plant, sampler.window, sampler.streams)
    outcome = simulate(programme, stretch)
    per_visit = _EVENTS_A_RUN if programme.rule is None else _EVENTS_A_DECISION
    events = stretch.tapes.times.size + per_visit * len(outcome.log)
    counts = [count for count in _ROUNDS if count <= max(_MOST_EVENTS / events, _ALWAYS_AFFORDABLE)]
    shifts = target_shifts(outcome)
    return shifts, counts, must_iterate(outcome, shifts)


def _pooled_rounds(
    programme: Programme, sampler: _Sampler, shifts: Floats, counts: list[int], precision: float
) -> tuple[Floats, float]:
    """Add replications until they are precise enough. Earlier ones count again."""
    line, samples = programme.line, list[_Sample]()
    for count in counts:
        if timing_follows_levels(programme):
            samples.clear()
        step = _thinning(count) // _thinning(len(samples))
        samples = [drawn.thinned(step, n) for n, drawn in enumerate(samples)]
        sampler.fill(samples, count, shifts, first=1)
        shifts, errors = _pooled(line, samples, line.service_level, is_controlled=True)
        if _is_steady(programme, samples) and errors.max() <= precision:
            break
    return shifts, float(errors.max())


def _thinning(count: int) -> int:
    """One in so many shortfalls are kept, so that more replications need no more memory."""
    return 1 << (max(count - 1, 0) // _ALWAYS_AFFORDABLE).bit_length()


def _checked(
    programme: Programme, sampler: _Sampler, shifts: Floats, counts: list[int], precision: float
) -> tuple[Floats, float]:
    """Correct the shifts on fresh replications, until those at the new levels meet the targets.

    A product with no target keeps the shift that a search on simulated cost gave it.
    """
    line = programme.line
    if not line.has_target.any():
        _draw_until_steady(programme, sampler, [], shifts, counts, first=1)
        return shifts, 0.0
    stepper, count, first = Stepper(programme), counts[0], 1
    for _ in range(len(counts) + _MOST_CHECKS):
        samples: list[_Sample] = []
        sampler.fill(samples, count, shifts, first, measured=True)
        served = np.mean([drawn.service for drawn in samples if drawn.service is not None], axis=0)
        # Shortfalls overstate the sales lost while output flows in. The ledger has the last word.
        room = (1 - line.service_level) / 2
        bias = (served - _service(samples, shifts)).clip(-room, room)
        wanted, errors = _pooled(line, samples, line.service_level - bias, is_controlled=False)
        wanted = np.where(line.has_target, wanted, shifts)
        hoped = _service(samples, wanted) + bias
        noise, error, first = 2 * errors + precision / 2, float(errors.max()), first + count
        misses = ((hoped - served) / noise)[line.has_target]
        if error > precision and count < counts[-1]:
            count = min(2 * count, counts[-1]) if abs(misses).max() <= 3 else count
        elif misses.max() <= 1 and misses.min() >= -2:
            _draw_until_steady(programme, sampler, samples, shifts, counts, first)
            return wanted, error
        checked, shifts = shifts, shifts + stepper.step(shifts, wanted - shifts)
    _draw_until_steady(programme, sampler, samples, checked, counts, first)
    for product in np.flatnonzero(served < line.target - 1.5 * noise):
        raise InfeasibleError(
            f"no base stock was found at which {line.plant.names[product]!r} meets its target of "
            f"{line.target[product]:.1%}; the last tried serves {served[product]:.1%}. "
            "A higher base stock must lead the plan to hold more stock"
        )
    return checked, error


def _draw_until_steady(
    programme: Programme,
    sampler: _Sampler,
    samples: list[_Sample],
    shifts: Floats,
    counts: list[int],
    first: int,
) -> None:
    """Add replications at the same shifts while a drift is suspected, and refuse one that shows."""
    for count in counts:
        sampler.fill(samples, count, shifts, first)
        if _is_steady(programme, samples):
            return


def _is_steady(programme: Programme, samples: Sequence[_Sample]) -> bool:
    return require_steady(programme, [drawn.drift for drawn in samples])


def _by_product(samples: Sequence[_Sample]) -> Iterator[Sequence[Shortfalls]]:
    return zip(*(drawn.shortfalls for drawn in samples), strict=True)


def _service(samples: Sequence[_Sample], shifts: Floats) -> Floats:
    found = zip(shifts, _by_product(samples), strict=True)
    return np.array([service_at(shift, *joined(parts)) for shift, parts in found])


def _pooled(
    line: Line, samples: Sequence[_Sample], targets: Floats, is_controlled: bool
) -> tuple[Floats, Floats]:
    """Each product's shift, and the standard error of its service.

    A replication serves a product worse if it drew more than the expected demand for it, more
    work for the whole line, or that work at the wrong times. These are its control variates.
    """
    luck = np.array([drawn.surprises for drawn in samples]) * (line.variance > 0)
    shared = luck @ (1 / line.production_rate), [drawn.ill_timing for drawn in samples]
    used = is_controlled & (len(samples) >= _FEWEST_TO_CONTROL)
    controls = (np.column_stack([own, *shared])[:, used] for own in luck.T)
    found = zip(targets, _by_product(samples), controls, strict=True)
    shifts, errors = np.array([_pooled_shift(*product) for product in found]).T
    shifts[~line.has_target] = -np.inf
    cheapest = np.median([drawn.cheapest for drawn in samples], axis=0)
    return line.round_up(np.maximum(shifts, cheapest)), errors


def _pooled_shift(
    target: float, parts: Sequence[Shortfalls], controls: Floats
) -> tuple[float, float]:
    """The shift for one standard error above the target, and that error, from replications."""
    pooled = joined(parts)
    shift = shift_for_target(target, *pooled)
    services = services_at(shift, parts, pooled)
    expected, error = controlled_mean(services, controls)
    room = min(target, 1 - target) / 2
    flattery = float(np.clip(np.mean(services) - expected, -room, room / 2))
    margin = min(error, _LARGEST_MARGIN, (1 - target) / 2)
    return shift_for_target(target + flattery + margin, *pooled), error
