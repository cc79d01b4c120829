"""Find base stocks by repeated simulation, for a plan whose timing depends on them.

That is so where sales are lost, and under a rule that reads stocks and not only their distance
from the base stocks.
"""

from dataclasses import replace

import numpy as np

from selsp.core.errors import InfeasibleError
from selsp.core.timeline import Floats, Ints
from selsp.line.simulation.demand import Stretch, sample, window_for
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.shortfalls import shortfalls_over_time, target_shifts
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.stochastic.streams import Streams

_CYCLES = 3_000
_MOST_STEPS = 25
_SETTLED = 0.02
"""A step under this share of a product's scale ends the iteration."""
_MOST_GAIN = 16.0
_TRIALS = (0.4, 0.2, 0.1)
_MOST_TRIALS = 8
_ONE_BY_ONE_UP_TO = 6


class Stepper:
    """Lengthens a product's steps while they fall short, and shortens them when they overshoot."""

    def __init__(self, line: Line) -> None:
        self._line, self._gains, self._last = line, np.ones(len(line)), np.zeros(len(line))

    def step(self, wanted: Floats) -> Floats:
        """The step to take, given the one that would be right if timing stayed as it is."""
        ratio = np.divide(wanted, self._last, out=np.zeros_like(wanted), where=self._last != 0)
        factors = np.select([ratio > 0.5, ratio < -0.5], [1.5, 0.5], 1.0)
        self._gains, self._last = np.minimum(self._gains * factors, _MOST_GAIN), wanted
        return _rounded(self._line, self._gains * wanted)


def must_iterate(outcome: Outcome) -> bool:
    """Whether other levels would have changed this simulation. A rule is simply tried with some."""
    programme = outcome.programme
    if programme.line.lost or programme.rule is None:
        return programme.line.lost
    shifts = target_shifts(outcome) + _rounded(programme.line, _scale(programme.line))
    own, other = outcome.log, simulate(programme.shifted(shifts), outcome.stretch).log
    is_same = np.array_equal(own["product"], other["product"])
    return not (is_same and np.allclose(own["end"], other["end"], rtol=1e-9, atol=0))


def settled_shifts(programme: Programme, streams: Streams) -> Floats:
    """Shifts at which one long simulation asks for no further shift."""
    line = programme.line
    stretch = sample(line.plant, window_for(programme, _CYCLES), streams)
    shifts = settle(programme, stretch, _MOST_STEPS)
    free = np.flatnonzero(~line.has_target & (line.demand > 0))
    together = [free] if len(free) > 1 else []
    for products in together + (list(free[:, None]) if len(free) <= _ONE_BY_ONE_UP_TO else []):
        shifts = _cheapened(programme, stretch, shifts, products)
    return shifts


def settle(programme: Programme, stretch: Stretch, steps: int) -> Floats:
    """Iterate on one stretch. Lost sales start from the levels that backorders would need."""
    line, stepper = programme.line, Stepper(programme.line)
    shifts, scale = np.zeros(len(line)), _scale(line)
    if line.lost:
        shifts = target_shifts(simulate(replace(programme, line=line.backordered), stretch))
    for _ in range(steps):
        outcome = simulate(programme.shifted(shifts), stretch)
        wanted = target_shifts(outcome)
        # A rule may wait for a gap that a low base stock cannot open once sales are lost.
        is_left_out = (np.bincount(outcome.visits["product"], minlength=len(line)) == 0) & line.lost
        step = stepper.step(np.where(is_left_out, np.maximum(wanted, scale), wanted))
        shifts = shifts + step
        if (abs(step) <= _SETTLED * scale).all():
            break
    return shifts


def require_steady(outcome: Outcome) -> None:
    """Refuse a rule under which a backlog only grows, since no base stock covers that for long."""
    if outcome.programme.rule is None:
        return
    line = outcome.programme.line
    for product, depths in enumerate(shortfalls_over_time(outcome)):
        quarters = depths[: len(depths) // 4 * 4].reshape(4, -1)
        means = quarters.mean(axis=1)
        least = 5 * max(quarters.std(axis=1).mean(), _scale(line)[product])
        is_served = line.has_target[product] or not line.lost
        if is_served and (np.diff(means) > 0).all() and means[-1] - means[0] > least:
            raise InfeasibleError(
                f"under this rule {line.plant.names[product]!r} falls further and further behind "
                "its demand. The rule must make it, in lots large enough to leave time for setups"
            )


def _cheapened(programme: Programme, stretch: Stretch, shifts: Floats, products: Ints) -> Floats:
    """Move some products' levels together while that lowers the simulated cost.

    The newsvendor's balance leaves out what a level does to the timing, such as the machine time
    that a lost sale frees for the other products.
    """
    line = programme.line

    def cost(at: Floats) -> float:
        return float(simulate(programme.shifted(at), stretch).books().costs(line)[0])

    direction, least = np.zeros(len(line)), cost(shifts)
    direction[products] = _scale(line)[products]
    for size in _TRIALS:
        for step in (_rounded(line, -size * direction), _rounded(line, size * direction)):
            before = least
            for _ in range(_MOST_TRIALS if step.any() else 0):
                if (found := cost(shifts + step)) >= least:
                    break
                shifts, least = shifts + step, found
            if least < before:
                break
    return shifts


def _scale(line: Line) -> Floats:
    """A change of level that matters: the spread of a cycle's demand, and a part of its mean."""
    cycle = line.typical_cycle
    return np.asarray(np.sqrt(line.variance * cycle) + 0.05 * line.demand * cycle)


def _rounded(line: Line, steps: Floats) -> Floats:
    return np.where(line.whole_units, steps.round(), steps)
