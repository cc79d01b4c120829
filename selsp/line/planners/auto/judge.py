"""How `auto` compares plans: on the same demand, each shifted to the same service."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from selsp.core.errors import InputError
from selsp.core.timeline import Floats
from selsp.line.planners.auto.moves import Design
from selsp.line.simulation.demand import Stretch
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.scores import stability
from selsp.line.simulation.service import timing_follows_levels
from selsp.line.simulation.shortfalls import target_shifts
from selsp.line.simulation.simulator import Outcome, simulate

INTERVALS = (1 / 4, 8)
"""The mean time between a product's runs stays in this range, in typical cycles."""
_MOST_VISITS = 6
"""A product and typical cycle, skipped ones included. More would make a plan slow to score."""
_CV_HEADROOM = 0.97
_HEAT, _FEWEST_HEAT_CYCLES, _PROMISING = 0.1, 250, 1.02
_WORTHWHILE = 0.998
"""A smaller gain is mostly sampling error."""


class Verdict(NamedTuple):
    """A programme at its service targets, and how it fared."""

    programme: Programme
    cost: float
    mean_stocks: Floats
    overflow: float
    variation: float
    excess: float
    """How far it lies beyond the limits on storage and variation, as shares of them."""

    @property
    def merit(self) -> tuple[float, float]:
        """Less is better, and the limits come before cost."""
        return self.excess, self.cost

    def clearly_beats(self, other: "Verdict") -> bool:
        """Whether it is better by more than chance would make it."""
        return self.merit < (_WORTHWHILE * other.excess, _WORTHWHILE * other.cost)


@dataclass(frozen=True)
class Judge:
    """One stretch of demand, and the designs that have already met it."""

    stretch: Stretch
    max_cv: float | None
    tried: set[tuple[object, ...]] = field(default_factory=set)

    def shortened(self, share: float) -> "Judge":
        """A judge on the first part of the same demand."""
        start, end, _ = window = self.stretch.window
        window = window._replace(end=start + share * (end - start))
        return Judge(replace(self.stretch, window=window), self.max_cv)

    def weigh(self, programme: Programme) -> Verdict:
        """Simulate a programme, and shift it to its service targets."""
        return self._read(self._simulate(programme))

    def verdict(self, programme: Programme) -> Verdict | None:
        """None for a programme whose pace is too far from the plant's to simulate."""
        line, window = programme.line, self.stretch.window
        if not INTERVALS[0] <= programme.mean_interval / line.typical_cycle <= INTERVALS[1]:
            return None
        with suppress(InputError):  # It made more runs than a log holds.
            outcome = self._simulate(programme)
            if len(outcome.log) <= _MOST_VISITS * len(line) * window.end / window.cycle:
                return self._read(outcome)
        return None

    def best(self, leader: Verdict, designs: Iterable[Design]) -> Verdict:
        """The best of the designs, if it clearly beats the leader."""
        programmes = [design.programme() for design in designs if self._is_new(design)]
        found = map(self.verdict, self._promising(leader, programmes))
        best = min(filter(None, found), key=lambda verdict: verdict.merit, default=leader)
        return best if best.clearly_beats(leader) else leader

    def _promising(self, leader: Verdict, programmes: list[Programme]) -> list[Programme]:
        """Those that a short heat does not show to be clearly dearer than one within the limits."""
        start, end, cycle = self.stretch.window
        share = max(_HEAT, _FEWEST_HEAT_CYCLES * cycle / (end - start))
        if leader.excess or len(programmes) < 2 or share > 1 / 3:
            return programmes
        heat = self.shortened(share)
        verdicts = list(map(heat.verdict, programmes))
        costs = [heat.weigh(leader.programme).cost]
        if self.max_cv is None and leader.programme.line.plant.storage is None:
            costs += [verdict.cost for verdict in verdicts if verdict]
        pairs = zip(programmes, verdicts, strict=True)
        return [each for each, seen in pairs if seen and seen.cost <= _PROMISING * min(costs)]

    def _is_new(self, design: Design) -> bool:
        waits = (design.waits / design.line.typical_cycle).round(9)
        key = (design.sequence.tobytes(), waits.tobytes(), *design[3:])
        # With no slack, the orders of a fixed release schedule would queue up without end.
        settles = design.control != "periodic_release" or bool(waits.any())
        is_new = key not in self.tried and design.cycle_length > 0 and settles
        self.tried.add(key)
        return is_new

    def _simulate(self, programme: Programme) -> Outcome:
        outcome = simulate(programme, self.stretch)
        if timing_follows_levels(programme):
            outcome = simulate(programme.shifted(target_shifts(outcome)), self.stretch)
        return outcome

    def _read(self, outcome: Outcome) -> Verdict:
        outcome = outcome.shifted(target_shifts(outcome))
        line, books = outcome.programme.line, outcome.books()
        overflow, variation = float(outcome.overflows().max(initial=0)), 0.0
        excess = overflow / (line.plant.storage or 1.0)
        if self.max_cv is not None:
            figures = stability(outcome)
            variation = max(figures.get("cycle_cv", 0.0), figures.get("interval_cv", 0.0))
            excess += max(variation / (_CV_HEADROOM * self.max_cv) - 1, 0.0)
        programme = outcome.programme.shifted(outcome.shifts)
        cost, stocks = books.costs(line)[0], books.stock_time[0] / books.duration[0]
        return Verdict(programme, float(cost), stocks, overflow, variation, excess)
