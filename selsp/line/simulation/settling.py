"""Find base stocks by repeated simulation, for a plan whose timing depends on them.

That is so where sales are lost, and under a rule that reads stocks and not only their distance
from the base stocks.
"""

from dataclasses import replace
from typing import NamedTuple, Self

import numpy as np

from selsp.core.timeline import Floats, Ints
from selsp.line.simulation.demand import Stretch, sample, window_for
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.scores import own_service
from selsp.line.simulation.shortfalls import target_shifts
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.stochastic.streams import Streams

_CYCLES = 5_000
_MOST_STEPS = 25
_SETTLED = 0.02
"""A step under this share of a product's scale ends the iteration."""
_MOST_GAIN = 8.0
_NEAR = 0.005
_TRIALS = (0.4, 0.2, 0.1)
_MOST_TRIALS = 8
_MOST_SWEEPS = 3
_ONE_BY_ONE_UP_TO = 6


class Stepper:
    """Lengthens a product's steps while they fall short, and shortens them when they overshoot."""

    def __init__(self, programme: Programme) -> None:
        line = self._line = programme.line
        self._gains, self._last, self._levels = np.ones(len(line)), *np.zeros((2, len(line)))
        self._levels[programme.sequence] = programme.levels

    def step(self, shifts: Floats, wanted: Floats) -> Floats:
        """The step from `shifts`, given the one that would be right if timing stayed as it is.

        It at most halves a level, because a line with too little stock may cease to work at all.
        """
        ratio = np.divide(wanted, self._last, out=np.zeros_like(wanted), where=self._last != 0)
        factors = np.select([ratio > 0.5, ratio < -0.5], [1.5, 0.5], 1.0)
        self._gains, self._last = np.minimum(self._gains * factors, _MOST_GAIN), wanted
        lowest = -np.maximum((self._levels + shifts) / 2, level_scale(self._line) / 4)
        return _rounded(self._line, np.maximum(self._gains * wanted, lowest))


class _Trial(NamedTuple):
    """One simulation at some shifts."""

    shifts: Floats
    wanted: Floats
    """The further shift that it asks for."""
    merit: tuple[float, float]
    """How far service is from the targets, and then the cost."""

    @classmethod
    def of(cls, programme: Programme, stretch: Stretch, shifts: Floats) -> Self:
        line, outcome = programme.line, simulate(programme.shifted(shifts), stretch)
        books, wanted = outcome.books(), target_shifts(outcome)
        is_left_out = (books.runs[0] == 0) & (books.units_short[0] > 0)
        wanted = np.where(
            is_left_out, _rounded(line, level_scale(line) + 0.5 * line.whole_units), wanted
        )
        missed = np.nan_to_num(line.target - own_service(line, books)[0]).clip(min=_NEAR).max()
        return cls(shifts, wanted, (float(missed), float(books.costs(line)[0])))


def must_iterate(outcome: Outcome, wanted: Floats) -> bool:
    """Whether other levels would have changed this simulation. A rule is tried above `wanted`."""
    programme = outcome.programme
    if programme.line.lost or programme.rule is None:
        return programme.line.lost
    shifts = wanted + _rounded(programme.line, level_scale(programme.line))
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
    moves = together + (list(free[:, None]) if len(free) <= _ONE_BY_ONE_UP_TO else [])
    for _ in range(_MOST_SWEEPS if len(moves) > 1 else 1):
        before = shifts
        for products in moves:
            shifts = _cheapened(programme, stretch, shifts, products)
        if shifts is before:
            break
    return shifts


def settle(programme: Programme, stretch: Stretch, steps: int) -> Floats:
    """Iterate on one stretch, and return the best shifts met if they do not come to rest."""
    line, stepper = programme.line, Stepper(programme)
    starts, negligible = [np.zeros(len(line))], _SETTLED * level_scale(line)
    if line.lost:  # A rule may wait for a gap that a low base stock never opens.
        starts.append(target_shifts(simulate(replace(programme, line=line.backordered), stretch)))
    trials = [_Trial.of(programme, stretch, shifts) for shifts in starts]
    trial = min(trials, key=lambda trial: trial.merit)
    for _ in range(steps):
        step = stepper.step(trial.shifts, trial.wanted)
        if line.has_target.any() and (abs(trial.wanted) <= negligible).all():
            return trial.shifts + trial.wanted
        if (abs(step) <= negligible).all():
            break
        trials.append(trial := _Trial.of(programme, stretch, trial.shifts + step))
    return min(trials, key=lambda trial: trial.merit).shifts


def _cheapened(programme: Programme, stretch: Stretch, shifts: Floats, products: Ints) -> Floats:
    """Move some products' levels together while that lowers the simulated cost.

    The newsvendor's balance leaves out what a level does to the timing, such as the machine time
    that a lost sale frees for the other products.
    """
    line = programme.line

    def cost(at: Floats) -> float:
        return float(simulate(programme.shifted(at), stretch).books().costs(line)[0])

    direction, least = np.zeros(len(line)), cost(shifts)
    direction[products] = level_scale(line)[products]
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


def level_scale(line: Line) -> Floats:
    """A change of level that matters: the spread of a cycle's demand, and a part of its mean."""
    cycle = line.typical_cycle
    return np.asarray(np.sqrt(line.variance * cycle) + 0.05 * line.demand * cycle)


def _rounded(line: Line, steps: Floats) -> Floats:
    return np.where(line.whole_units, steps.round(), steps)
