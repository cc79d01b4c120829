"""The one judge of every line plan: exact where nothing is random, and otherwise a simulation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import lru_cache
from statistics import fmean

import numpy as np

from selsp.core.errors import InputError
from selsp.core.progress import announced
from selsp.core.score import Score
from selsp.core.timeline import DemandHistory, Trace
from selsp.line.cycles.bounds import capacity_bound
from selsp.line.cycles.exact import score_exactly, trace_exactly
from selsp.line.cycles.items import Items
from selsp.line.plan import Plan
from selsp.line.plant import Plant
from selsp.line.settings import Evaluation
from selsp.line.simulation.demand import recorded, sample, window_for
from selsp.line.simulation.line import line_of
from selsp.line.simulation.programme import Programme
from selsp.line.simulation.replications import replications, require_affordable, timed_window
from selsp.line.simulation.scores import score
from selsp.line.simulation.service import timing_follows_levels
from selsp.line.simulation.shortfalls import pooled_shifts
from selsp.line.simulation.simulator import Outcome, simulate
from selsp.line.simulation.tracing import trace_of
from selsp.stochastic.streams import Streams

_TRACED_CYCLES = 4
_ROUNDS_WITH_FULL_STORAGE = 4


def evaluate(
    plant: Plant, plan: Plan, streams: Streams, evaluation: Evaluation | None = None
) -> Score:
    """Score a plan on demand drawn from `streams`."""
    if is_exact(plant, plan):
        return score_exactly(plant, plan)
    evaluation = evaluation or Evaluation()
    programme = Programme.of(plant, plan)
    usual = window_for(programme, evaluation.cycles)
    window = timed_window(usual, evaluation.length, evaluation.warm_up)
    if evaluation.length or evaluation.warm_up:
        require_affordable(programme, window)

    def outcomes(programme: Programme) -> Iterator[Outcome]:
        stretches = iter(replications(plant, window, streams, evaluation.replications))
        numbers = announced("simulating", range(evaluation.replications))
        # A loop variable would keep each stretch in memory while the next is drawn.
        return (simulate(programme, next(stretches)) for _ in numbers)

    found = score(programme.line, outcomes(programme), _bound(plant))
    if not evaluation.equal_service:
        return found
    figure = {"cost_at_target": _cost_at_target(programme, outcomes)}
    return replace(found, figures={**found.figures, **figure})


def replay(plant: Plant, plan: Plan, streams: Streams, history: DemandHistory) -> Score:
    """Score a plan on recorded demand, from the stocks that it plans to start a cycle with."""
    programme = Programme.of(plant, plan)
    return score(programme.line, [simulate(programme, recorded(plant, history, streams))], None)


def trace(plant: Plant, plan: Plan, streams: Streams) -> Trace:
    """Run a plan for a few cycles."""
    if is_exact(plant, plan):
        return trace_exactly(plant, plan)
    programme = Programme.of(plant, plan)
    end = max(_TRACED_CYCLES * programme.mean_interval, programme.timetable.cycle_length)
    window = window_for(programme, 1)
    start = 0.0 if plan.rule is None else window.start  # A rule opens with every stock full.
    window = window._replace(start=start, end=start + end)
    return trace_of(simulate(programme, sample(plant, window, streams)))


def default_method(plant: Plant) -> str:
    """The config name of the method for a user who names none."""
    return "time_varying" if plant.is_certain and plant.is_ideal else "auto"


def is_exact(plant: Plant, plan: Plan) -> bool:
    """Lots that the plan leaves open may have to be rounded, which only the simulator does."""
    has_lots = not plant.has_lot_rules or any(run.quantity for run in plan.runs)
    return plant.is_certain and not plan.has_base_stocks and plant.calendar is None and has_lots


def _cost_at_target(
    programme: Programme, outcomes: Callable[[Programme], Iterator[Outcome]]
) -> float:
    """The cost at the levels that these very replications ask for."""
    if programme.line.lost or programme.rule is not None:
        raise InputError(
            "equal_service takes neither lost sales nor a rule, where base stocks change what the "
            "line does; leave it out, and give each plan its base stocks with selsp.tune"
        )
    for _ in range(_ROUNDS_WITH_FULL_STORAGE if timing_follows_levels(programme) else 0):
        programme = programme.shifted(pooled_shifts(outcomes(programme)))
    shifts = pooled_shifts(outcomes(programme))
    return fmean(
        one.shifted(shifts).books().costs(programme.line)[0] for one in outcomes(programme)
    )


@lru_cache(maxsize=2)
def _bound(plant: Plant) -> float | None:
    """The bound for certain demand, where serving only a share s at once saves 1 - s^2 of stock.

    With a backorder cost b in place of a target, the best share leaves b / (b + h) of the cost.
    A plan that loses sales makes less than is demanded, so no such bound holds for it. Nor
    does one with a calendar, where a plan can time its lots to the days that sell.
    """
    items, line = Items.of(plant), line_of(plant)
    if not len(items) or line.lost or plant.calendar:
        return None
    kept = np.where(line.has_target, line.service_level**2, line.service_level)[items.products]
    return capacity_bound(replace(items, holding=items.holding * kept)).cost
