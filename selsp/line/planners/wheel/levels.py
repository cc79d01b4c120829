"""Level 3 of the wheel planner: base stocks by simulation (3.3)."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from selsp.core.timeline import Floats, Ints
from selsp.line.simulation.demand import Stretch
from selsp.line.simulation.line import Line
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.service import timing_follows_levels
from selsp.line.simulation.shortfalls import target_shifts
from selsp.line.simulation.simulator import Outcome, simulate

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
        """The demand that every candidate meets."""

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
    if not (by_cycle := _by_cycle_alone(line)).all():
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
        outcome = outcome.shifted(target_shifts(outcome))
        merit = Merit(_overflow(outcome, 1), _cost(outcome, 1))
        return Scheme(merit, outcome.programme.shifted(outcome.shifts))


@dataclass(frozen=True)
class PaperTuner:
    """The paper's two stages, on medians over `runs` consecutive parts of the stretch (SR)."""

    stretch: Stretch
    runs: int

    def tune(self, programme: Programme) -> Scheme:
        years = _Years(simulate(programme, self.stretch), self.runs)
        outcome = self._cover_cutbacks(self._cover_risk_periods(years)).outcome
        merit = Merit(_overflow(outcome, self.runs), _cost(outcome, self.runs))
        return Scheme(merit, outcome.programme.shifted(outcome.shifts))

    def _cover_risk_periods(self, years: "_Years") -> "_Years":
        """Stage 1: each base stock becomes the demand Q that its risk period must cover."""
        for _ in range(_MAX_ROUNDS):
            old, new = years.levels, years.risk_period_demand()
            years = self._with_levels(years, new)
            if (abs(new - old) <= _CONVERGED * abs(old)).all():
                break
        return years

    def _cover_cutbacks(self, years: "_Years") -> "_Years":
        """Stage 2: while a product misses its target, add each run's cutback to the run before."""
        programme = years.outcome.programme
        sequence, line = programme.sequence, programme.line
        by_cycle = _by_cycle_alone(line)[sequence]
        for _ in range(_MAX_ROUNDS):
            missing = years.missing_stock()[sequence]
            due = np.where(by_cycle, missing, abs(missing)) > 1e-6 * programme.levels.clip(min=0)
            if not due.any():
                break
            cutbacks = years.cutbacks()[programme.timetable.following] * by_cycle
            mean = (np.bincount(sequence, cutbacks) / np.bincount(sequence).clip(min=1))[sequence]
            # All rounds but the first add the same to every run, so they need no simulation.
            rounds = np.ceil(np.divide(missing, mean, out=np.zeros_like(mean), where=mean > 0))
            raised = np.where(mean > 0, cutbacks + (rounds - 1) * mean, missing)
            years = self._with_levels(years, years.levels + line.round_up(raised, sequence) * due)
        return years

    def _with_levels(self, years: "_Years", levels: Floats) -> "_Years":
        """Simulate again only where new levels can change the machine's timing."""
        outcome, programme = years.outcome, years.outcome.programme
        shifts, change = np.zeros(len(programme.line)), levels - years.levels
        shifts[programme.sequence] = change
        if (shifts[programme.sequence] == change).all() and not timing_follows_levels(programme):
            return _Years(outcome.shifted(shifts), self.runs)
        return _Years(simulate(programme.with_levels(levels), self.stretch), self.runs)


def _by_cycle_alone(line: Line) -> NDArray[np.bool_]:
    """The products whose levels follow from a cycle service and nothing else, as in the paper."""
    return np.asarray(line.by_cycle & (line.shortage_cost == 0))


def _cost(outcome: Outcome, runs: int) -> float:
    return float(np.median(outcome.books(runs).costs(outcome.programme.line)))


def _overflow(outcome: Outcome, runs: int) -> float:
    if outcome.programme.line.plant.storage is None:
        return 0.0
    peaks = [year.max(initial=0) for year in np.array_split(outcome.overflows(), runs)]
    return float(np.median(peaks))


class _Years:
    """A log as (year, cycle, run), where a year is one of the paper's simulation runs."""

    def __init__(self, outcome: Outcome, count: int) -> None:
        self.outcome, programme = outcome, outcome.programme
        self.levels = programme.levels + outcome.shifts[programme.sequence]
        self._runs = len(programme.sequence)
        # The last cycle is left out, because its risk periods end beyond the window.
        starts = self._cycles("setup_start")[:-2, 0]
        cuts = np.unique(
            np.searchsorted(starts, np.linspace(*outcome.stretch.window[:2], count + 1))
        )
        self._lengths = np.diff(cuts)
        self._cycle = np.minimum(cuts[:-1, None] + np.arange(self._lengths.max()), cuts[-1] - 1)
        self._held = (np.arange(self._lengths.max()) < self._lengths[:, None])[:, :, None]

    def risk_period_demand(self) -> Floats:
        """Q of each run: the median of each year's quantile."""
        programme = self.outcome.programme
        following = programme.timetable.following
        closing = self._cycles("arrival_demand")[:, following]
        closing = np.where(following <= np.arange(self._runs), closing[1:], closing[:-1])
        demand = (closing - self._cycles("gate_demand")[:-1])[self._cycle]
        found = self._median_quantile(demand[..., None], programme.sequence)
        return programme.line.round_up(found, programme.sequence)

    def cutbacks(self) -> Floats:
        """Eta of each run: the median of each year's mean."""
        totals = (self._cycles("cutback")[self._cycle] * self._held).sum(axis=1)
        return np.asarray(np.median(totals / self._lengths[:, None], axis=0))

    def missing_stock(self) -> Floats:
        """The shift at which each product's median year meets its target.

        The paper knows only cycle service, so other measures and costs are taken over all years.
        """
        line, sequence = self.outcome.programme.line, self.outcome.programme.sequence
        by_cycle, frequencies = _by_cycle_alone(line), np.bincount(sequence)
        missing = np.zeros(len(line)) if by_cycle.all() else target_shifts(self.outcome)
        shortfalls, order = self._cycles("shortfall")[self._cycle], np.argsort(sequence)
        for frequency in np.unique(frequencies[sequence]):
            runs = order[frequencies[sequence[order]] == frequency].reshape(-1, frequency)
            products = sequence[runs[:, 0]]
            found = self._median_quantile(shortfalls[:, :, runs], products)
            found -= self.outcome.shifts[products]
            missing[products] = np.where(by_cycle[products], found, missing[products])
        return missing

    def _cycles(self, field: str) -> Floats:
        values = self.outcome.log[field]
        return np.reshape(values[: len(values) // self._runs * self._runs], (-1, self._runs))

    def _median_quantile(self, values: Floats, products: Ints) -> Floats:
        """For (year, cycle, column, part): each column's quantile at its product's target."""
        values = np.where(self._held[..., None], values, np.inf).swapaxes(1, 2)
        ordered = np.sort(values.reshape(*values.shape[:2], -1))
        targets = self.outcome.programme.line.service_level[products]
        ranks = np.ceil(np.outer(self._lengths * values.shape[-1], targets) - 1e-9).astype(int) - 1
        yearly = np.take_along_axis(ordered, ranks.clip(min=0)[..., None], axis=-1)[..., 0]
        return np.asarray(np.median(yearly, axis=0))
