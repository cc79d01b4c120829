"""Level 3 of the wheel planner: base stocks by simulation (3.3)."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from selsp.core.timeline import Floats
from selsp.line.planners.wheel.years import Years, by_cycle_alone
from selsp.line.simulation.demand import Stretch
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.service import timing_follows_levels
from selsp.line.simulation.shortfalls import target_shifts
from selsp.line.simulation.simulator import simulate

_CONVERGED = 0.01
_MAX_ROUNDS = 4


class Merit(NamedTuple):
    """Less is better, and storage comes before cost."""

    overflow: float
    cost: float


class Scheme(NamedTuple):
    """A programme with its levels set."""

    merit: Merit
    programme: Programme


class Tuner(Protocol):
    """A way to set base stocks."""

    @property
    def stretch(self) -> Stretch:
        """The demand on which every candidate is glimpsed."""

    def tune(self, programme: Programme) -> Scheme:
        """Start from the programme's levels."""


class Glimpse(NamedTuple):
    """The mean space and cost of a short simulation. It compares only with another glimpse."""

    space: float
    cost: float

    def beats(self, other: "Glimpse", in_space: bool) -> bool:
        """Space decides while the storage overflows, and otherwise cost."""
        return self.space <= other.space if in_space else self.cost <= other.cost


def glimpse(programme: Programme, stretch: Stretch, cycles: float) -> Glimpse:
    """Simulate the start of a stretch, with safety stocks from two moments of the shortfalls.

    So few cycles give a quantile poorly, but a mean and a variance well enough to rank plans.
    """
    line, window = programme.line, stretch.window
    end = min(1.1 * cycles * window.cycle, window.end)
    outcome = simulate(programme, replace(stretch, window=window._replace(start=end / 11, end=end)))
    made = ~outcome.visits["skipped"]
    products, shortfalls = outcome.visits["product"][made], outcome.visits["shortfall"][made]
    runs = np.bincount(products, minlength=len(line)).clip(min=1)
    mean = np.bincount(products, shortfalls, len(line)) / runs
    variance = np.bincount(products, (shortfalls - mean[products]) ** 2, len(line)) / runs
    shifts = mean + ndtri(line.service_level) * np.sqrt(variance)
    if not (by_cycle := by_cycle_alone(line)).all():
        shifts = np.where(by_cycle, shifts, target_shifts(outcome))
    books = outcome.shifted(shifts).books()
    space = books.stock_time[0] @ line.space / books.duration[0]
    return Glimpse(float(space), float(books.costs(line)[0]))


@dataclass(frozen=True)
class PooledTuner:
    """Shifts each product's levels to meet its target over one long simulation."""

    stretch: Stretch

    def tune(self, programme: Programme) -> Scheme:
        outcome = simulate(programme, self.stretch)
        if programme.line.lost:
            outcome = simulate(programme.shifted(target_shifts(outcome)), self.stretch)
        return _scheme(Years([outcome.shifted(target_shifts(outcome))]))


@dataclass(frozen=True)
class PaperTuner:
    """The paper's two stages, on medians over independent simulation runs (SR)."""

    stretch: Stretch
    runs: tuple[Stretch, ...]

    def tune(self, programme: Programme) -> Scheme:
        years = Years.of(programme, self.runs)
        return _scheme(self._cover_cutbacks(self._cover_risk_periods(years)))

    def _cover_risk_periods(self, years: Years) -> Years:
        """Stage 1: each base stock becomes the demand Q that its risk period must cover."""
        for _ in range(_MAX_ROUNDS):
            old, new = years.programme.levels, years.risk_period_demand()
            years = self._with_levels(years, new)
            if (abs(new - old) <= _CONVERGED * abs(old)).all():
                break
        return years

    def _cover_cutbacks(self, years: Years) -> Years:
        """Stage 2: while a product misses its target, add each run's cutback to the run before."""
        sequence, line = years.programme.sequence, years.programme.line
        by_cycle, following = by_cycle_alone(line)[sequence], years.programme.timetable.following
        for _ in range(_MAX_ROUNDS):
            missing, levels = years.missing_stock()[sequence], years.programme.levels
            due = np.where(by_cycle, missing, abs(missing)) > 1e-6 * levels.clip(min=0)
            if not due.any():
                break
            cutbacks = years.cutbacks()[following] * by_cycle
            mean = (np.bincount(sequence, cutbacks) / np.bincount(sequence).clip(min=1))[sequence]
            # All rounds but the first add the same to every run, so they need no simulation.
            rounds = np.ceil(np.divide(missing, mean, out=np.zeros_like(mean), where=mean > 0))
            raised = np.where(mean > 0, cutbacks + (rounds - 1) * mean, missing)
            years = self._with_levels(years, levels + line.round_up(raised, sequence) * due)
        return years

    def _with_levels(self, years: Years, levels: Floats) -> Years:
        """Simulate again only where new levels can change the machine's timing."""
        programme = years.programme
        shifts, change = np.zeros(len(programme.line)), levels - programme.levels
        shifts[programme.sequence] = change
        if (shifts[programme.sequence] == change).all() and not timing_follows_levels(programme):
            return years.shifted(shifts)
        return Years.of(programme.with_levels(levels), self.runs)


def _scheme(years: Years) -> Scheme:
    return Scheme(Merit(years.overflow(), years.cost()), years.programme)
