"""The three-level planner of quasi-fixed cycles. Here is level 1, the search over frequencies."""

from dataclasses import dataclass
from typing import Annotated, NamedTuple

import numpy as np
from pydantic import Field

from selsp.core.errors import InfeasibleError
from selsp.core.model import NonNegative, Positive
from selsp.line.control import CLOCKED_CONTROLS, Control, WheelControlName
from selsp.line.plan import Plan
from selsp.line.planners.adapting import Tuning
from selsp.line.planners.groups import Groups, groups_of
from selsp.line.planners.wheel.levels import (
    Glimpse,
    Merit,
    PaperTuner,
    PooledTuner,
    Scheme,
    Tuner,
    glimpse,
)
from selsp.line.planners.wheel.sequences import Sequence, Sequencing, candidate_sequences, rotations
from selsp.line.plant import Plant
from selsp.line.simulation.demand import window_for
from selsp.line.simulation.line import Line, line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.replications import (
    longest_time,
    replications,
    require_affordable,
    timed_window,
)
from selsp.line.simulation.service import verify_service
from selsp.stochastic.streams import Streams

MAX_GROUPS = 100
_MAX_CANDIDATES = 16
_MAX_ITERATIONS = 20
_PATIENCE = 3
_CLEARLY = 0.995
_POOLED_CYCLES = 600
_FEWEST_CYCLES_A_RUN = 4


def plan_wheel(
    plant: Plant,
    streams: Streams,
    *,
    control: WheelControlName = "no_idle",
    epsilon: Positive | None = None,
    slack: NonNegative = 0.0,
    tuning: Tuning = "verified",
    run_length: Positive = 8760.0,
    simulation_runs: Annotated[int, Field(ge=1, le=1000)] = 20,
    threshold: Annotated[float, Field(ge=1)] = 1.05,
    smoothness_step: Annotated[float, Field(ge=0.01)] = 0.1,
    full_search_up_to: Annotated[int, Field(ge=1, le=200)] = 14,
    glimpse_cycles: Annotated[int, Field(ge=10)] | None = 150,
    warm_up: NonNegative | None = None,
) -> Plan:
    """Frequencies, a sequence and base stocks for one of the six controls.

    The target cycle is the shortest feasible one, times 1 + `slack`. In the paper's symbols,
    `run_length` is P, `simulation_runs` SR, `threshold` psi and `smoothness_step` phi. Each
    simulation run has a `warm_up` in time units; without one, as long as the evaluator's.
    """
    line = line_of(plant)
    search = WheelSearch(
        Wheels(line, Control(name=control, epsilon=epsilon), slack, run_length),
        streams,
        threshold,
        smoothness_step,
        full_search_up_to,
        glimpse_cycles,
    )
    if tuning == "paper":
        return search.plan(search.paper_tuner(simulation_runs, warm_up))
    return verify_service(plant, search.plan(search.pooled_tuner()), streams)


@dataclass(frozen=True)
class Wheels:
    """Turns a sequence of groups into a programme under one control."""

    line: Line
    control: Control
    slack: float = 0.0
    run_length: float = 8760.0

    @property
    def groups(self) -> Groups:
        """The line's groups, if the planner can take them."""
        if not self.line.demand.any():
            raise InfeasibleError("no product has demand, so there is nothing to plan")
        if len(groups := groups_of(self.line)) > MAX_GROUPS:
            raise InfeasibleError(
                f"the wheel planner takes {MAX_GROUPS} groups, not {len(groups)}; "
                "give the products a group, or use the method auto"
            )
        return groups

    def programme(self, sequence: Sequence) -> Programme:
        """With the base stocks of equation 1."""
        products, control = self.groups.products(sequence), self.control
        shortest = self.line.setups_before(products)[:, 0].sum() / self.line.spare
        if not shortest > 0:
            raise InfeasibleError(
                "a wheel's cycle is as short as its setup times allow, and these take no time; "
                "use the method auto"
            )
        target = (1 + self.slack) * shortest
        if control.name != "no_idle" or self.slack:
            control = control.replace(cycle_length=target)
        if control.name in CLOCKED_CONTROLS:
            cycles = max(round(self.run_length / target), _FEWEST_CYCLES_A_RUN)
            control = control.replace(reset_cycles=cycles)
        return Programme.for_sequence(self.line, products, control).with_normal_levels()


class _Candidate(NamedTuple):
    frequencies: tuple[int, ...]
    sequence: Sequence
    scheme: Scheme
    glimpse: Glimpse


@dataclass(frozen=True)
class WheelSearch:
    """Section 3.1: from a pure rotation, raise one group's frequency at a time."""

    wheels: Wheels
    streams: Streams
    threshold: float = 1.05
    smoothness_step: float = 0.1
    full_search_up_to: int = 14
    glimpse_cycles: int | None = 150

    def paper_tuner(self, runs: int, warm_up: float | None = None) -> Tuner:
        """SR independent runs of P time units. All are held at once, so memory may shorten them."""
        rotation, plant = self._rotation(), self.wheels.line.plant
        fewest = window_for(rotation, _FEWEST_CYCLES_A_RUN)
        length = min(self.wheels.run_length, longest_time(rotation) / runs)
        window = timed_window(fewest, max(length, fewest.end - fewest.start), warm_up)
        require_affordable(rotation, window)
        years = tuple(replications(plant, window, self.streams.child("years"), runs))
        return PaperTuner(self.pooled_tuner(1.1 * (self.glimpse_cycles or 1)).stretch, years)

    def pooled_tuner(self, cycles: float = _POOLED_CYCLES) -> PooledTuner:
        """One stretch of demand, which every candidate meets."""
        window, plant = window_for(self._rotation(), cycles), self.wheels.line.plant
        return PooledTuner(*replications(plant, window, self.streams.child("tuning"), 1))

    def _rotation(self) -> Programme:
        return self.wheels.programme(self._sequences((1,) * len(self.wheels.groups))[0])

    def plan(self, tuner: Tuner) -> Plan:
        """The best scheme met, with the number of groups that it makes more than once a cycle."""
        rotation = (1,) * len(self.wheels.groups)
        current = best = self._best_of([rotation], tuner, None)
        assert current is not None
        assert best is not None
        stalled = 0
        for _ in range(_MAX_ITERATIONS if len(rotation) > 1 else 0):
            current = self._best_of(self._neighbours(current.frequencies), tuner, best)
            stalled += 1
            if current is not None and current.scheme.merit < best.scheme.merit:
                best, stalled = current, 0
            if current is None or stalled == _PATIENCE:
                break
        plan = best.scheme.programme.plan(best.scheme.merit.cost)
        return plan.replace(figures={"repeated_groups": sum(f > 1 for f in best.frequencies)})

    def _neighbours(self, frequencies: tuple[int, ...]) -> list[tuple[int, ...]]:
        """One more run of one group, in order of the priority gamma."""
        priority = np.argsort(-self.wheels.groups.holding / frequencies, kind="stable")
        steps = np.eye(len(frequencies), dtype=int)[priority[:_MAX_CANDIDATES]]
        return [tuple(row) for row in (frequencies + steps).tolist()]

    def _best_of(
        self, candidates: list[tuple[int, ...]], tuner: Tuner, benchmark: _Candidate | None
    ) -> _Candidate | None:
        """The best scheme within the thresholds, which tighten as better ones turn up.

        Early abort: a sequence is tuned only if its glimpse is clearly better than those before.
        """
        best, limit, bar = None, Merit(np.inf, np.inf), Glimpse(np.inf, np.inf)
        if benchmark is not None:
            limit = Merit(*(self.threshold * value for value in benchmark.scheme.merit))
            bar = Glimpse(*(self.threshold * value for value in benchmark.glimpse))
        for frequencies in candidates:
            for found in self._sequences(frequencies):
                for turn, sequence in enumerate(self._turns(found, best or benchmark)):
                    programme = self.wheels.programme(sequence)
                    seen = self._glimpse(programme, tuner)
                    if seen.beats(bar, in_space=0 < limit.overflow < np.inf):
                        bar = Glimpse(*(_CLEARLY * value for value in seen))
                        if (scheme := tuner.tune(programme)).merit < limit:
                            best = _Candidate(frequencies, sequence, scheme, seen)
                            limit = scheme.merit
                    elif turn == 0:
                        break
        return best

    def _sequences(self, frequencies: tuple[int, ...]) -> list[Sequence]:
        streams = self.streams.child("sequencing")
        settings = Sequencing(streams, self.smoothness_step, self.full_search_up_to)
        return candidate_sequences(self.wheels.groups, frequencies, settings)

    def _turns(self, sequence: Sequence, leader: _Candidate | None) -> list[Sequence]:
        """Strategy 2 tries every first group, starting with a cycle that ends as the leader's."""
        if self.wheels.control.name != "bounded_cycle":
            return [sequence]
        last = leader.sequence[-1] if leader else None
        return sorted(rotations(sequence), key=lambda turned: turned[-1] != last)

    def _glimpse(self, programme: Programme, tuner: Tuner) -> Glimpse:
        if self.glimpse_cycles is None:
            return Glimpse(0.0, 0.0)
        return glimpse(programme, tuner.stretch, self.glimpse_cycles)
