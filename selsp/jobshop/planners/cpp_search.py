"""Cyclical planning by local search, with cycle and slack chosen on simulated cost."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from selsp.core.errors import InfeasibleError
from selsp.core.model import Positive
from selsp.core.progress import announce
from selsp.jobshop.plan import Plan
from selsp.jobshop.planners.annealer import Annealer
from selsp.jobshop.planners.levels import tuned_cost, tuned_plan
from selsp.jobshop.planners.options import Budget, Share
from selsp.jobshop.planners.schedule import (
    TOLERANCE,
    Schedule,
    cheapest_schedule,
    cycle_ladder,
    no_schedule,
    on_grid,
    time_scale,
)
from selsp.jobshop.planners.stability import is_stable
from selsp.jobshop.plant import Plant
from selsp.jobshop.simulation.shop import Shop
from selsp.stochastic.streams import Streams

FIRST_STEP = 0.2
"""In the logarithm of the cycle. The reserve moves twice as far."""
FIRST_RESERVE, LEAST_RESERVE = 0.5, 0.1
MARGIN = 2.0
"""Standard deviations of lateness that sequences should absorb at a reserve of 1."""
MOST_TRIALS, FINALISTS = 60, 3


class Trial(NamedTuple):
    """A schedule and its cost, which is infinite if it does not fit or is unstable."""

    cost: float
    schedule: Schedule
    reserve: float
    """The share of the tightest work centre's spare time that was asked for as slack."""


def plan_cpp_search(
    plant: Plant,
    streams: Streams,
    *,
    moves: Budget = 5_000,
    trial_cycles: Budget = 1_000,
    cycle_unit: Positive | None = None,
    precision: Share = 0.004,
) -> Plan:
    """Search over cycle and slack; anneal the sequences for each pair, and simulate them."""
    shop = Shop(plant)
    search = Search(shop, streams, moves, trial_cycles, cycle_unit)
    best = search.certain_optimum() if plant.is_certain else search.simulated_optimum()
    if best is None:
        what = "a schedule that fits" + ("" if plant.is_certain else " and is stable")
        raise InfeasibleError(no_schedule(shop, search.cycles, what))
    announce("verifying service")
    plan = tuned_plan(shop, best.policy(shop, "timetable"), streams, precision)
    return plan.replace(figures=best.figures())


class Search:
    """A compass search. Each trial anneals from the best sequences so far."""

    def __init__(
        self, shop: Shop, streams: Streams, moves: int, trial_cycles: int, cycle_unit: float | None
    ) -> None:
        self.cycles = cycle_ladder(shop, cycle_unit)
        self._shop, self._streams = shop, streams.child("search")
        self._annealer = Annealer(shop, streams, moves)
        self._trial_cycles, self._cycle_unit = trial_cycles, cycle_unit
        self._trials: dict[tuple[int, int], Trial] = {}

    def certain_optimum(self) -> Schedule | None:
        """With no variation slack is useless, and the deterministic model is exact."""
        best = cheapest_schedule(self._shop, self.cycles, self._annealer, 0.0)
        if best is None:
            return None
        return self._descend(Trial(best.cost, best, 0.0), FIRST_STEP / 8, 1e-4, gain=0).schedule

    def simulated_optimum(self) -> Schedule | None:
        """Lengthen the cycle until a schedule is stable, then descend."""
        cycle = time_scale(self._shop, self._cycle_unit)
        trial = self._trial(None, on_grid(cycle, self._cycle_unit), FIRST_RESERVE)
        while math.isinf(trial.cost):
            if cycle > self.cycles[-1]:
                return None
            trial = self._trial(trial.schedule, on_grid(cycle, self._cycle_unit), reserve=0.9)
            cycle *= math.exp(FIRST_STEP)
        return self._confirmed(self._descend(trial, FIRST_STEP, FIRST_STEP / 4, gain=0.001))

    def _descend(self, best: Trial, step: float, last_step: float, gain: float) -> Trial:
        """Move to the first neighbour that saves the share `gain`, or else halve the step."""
        while step >= last_step and len(self._trials) < MOST_TRIALS:
            trials = (self._trial(best.schedule, *point) for point in self._neighbours(best, step))
            better = next((trial for trial in trials if trial.cost < best.cost * (1 - gain)), None)
            best, step = (better, step) if better else (best, step / 2)
        return best

    def _confirmed(self, best: Trial) -> Schedule:
        """The best of the leading trials on new demand, since a lead may be luck."""
        leading = sorted(self._trials.values(), key=lambda trial: trial.cost)
        streams, cycles = self._streams.child("final"), 2 * self._trial_cycles
        again = (t._replace(cost=self._cost(t.schedule, streams, cycles)) for t in leading)
        finalists = islice((trial for trial in again if trial.cost < math.inf), FINALISTS)
        return min(finalists, key=lambda trial: trial.cost, default=best).schedule

    def _neighbours(self, best: Trial, step: float) -> Iterator[tuple[float, float]]:
        """The untried pairs of cycle and reserve one step away."""
        cycle, reserve = best.schedule.cycle, best.reserve
        lengths = (max(cycle * math.exp(move), self._shop.shortest_cycle) for move in (-step, step))
        points = [(on_grid(length, self._cycle_unit), reserve) for length in lengths]
        if not self._shop.plant.is_certain:
            points.append((cycle, max(reserve - 2 * step, LEAST_RESERVE)))
            points.append((cycle, min(reserve + 2 * step, 1.0)))
        return (point for point in points if _key(*point) not in self._trials)

    def _trial(self, start: Schedule | None, cycle: float, reserve: float) -> Trial:
        announce("trying cycles and sequences", len(self._trials))
        spare = max(1 - float(self._shop.loads(cycle).max()), 0.0)
        schedule = self._annealer.improve(start, cycle, reserve * spare, reserve * MARGIN)
        trial = Trial(self._cost(schedule, self._streams, self._trial_cycles), schedule, reserve)
        self._trials[_key(cycle, reserve)] = trial
        return trial

    def _cost(self, schedule: Schedule, streams: Streams, cycles: int) -> float:
        if not schedule.leaves(0.0):
            return math.inf
        if self._shop.plant.is_certain:
            return schedule.cost
        policy = schedule.policy(self._shop, "timetable")
        if not is_stable(self._shop, policy, streams):
            return math.inf
        return tuned_cost(self._shop, policy, streams, cycles)


def _key(cycle: float, reserve: float) -> tuple[int, int]:
    return round(math.log(cycle) / TOLERANCE), round(reserve / TOLERANCE)
